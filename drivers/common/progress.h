// One line on a terminal that shows how far a long run has come.
#ifndef PROGRESS_H
#define PROGRESS_H

#include "system.h"

#include <stdint.h>

// Lets the line appear after a second, if standard error is a terminal and the data is not on one.
void allow_progress(int infile, int outfile);

// Starts a stage, which is done when *counter has grown by total. A total of 0 is unknown.
void begin_stage(const char *stage, const uint64_t *counter, uint64_t total);

// Erases the line for good. A signal handler may call this.
void stop_progress(void);

#endif
