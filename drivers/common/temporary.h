// The private file that holds the output until it is complete.
#ifndef TEMPORARY_H
#define TEMPORARY_H

#include "system.h"

#include <signal.h>
#include <sys/types.h>

// Creates the file, with mode 0600, in the folder of path. Where the system allows, it has no name.
// Returns its descriptor, or -1.
int create_temporary(const char *path);

// As create_temporary, in TMPDIR.
int create_temporary_elsewhere(void);

// Makes the file the one at path. Returns 0, or -1. Signals must be blocked.
int keep_temporary(const char *path);

// Replaces all that the file behind to holds from offset start on with the content of fd. Returns
// 0, or -1. A lack of room is found before anything changes, where the file system can say so.
int copy_temporary(int fd, int to, off_t start);

// Removes the file, unless it was kept. A signal handler may call this.
void remove_temporary(void);

// Returns the signals that were blocked before.
sigset_t block_signals(void);

#endif
