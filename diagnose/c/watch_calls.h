// The parts of the runtime that watch calls.
#ifndef WATCH_CALLS_H
#define WATCH_CALLS_H

#include "watch.h"
#include "watch_wrapper.h"

#include <stdio.h>

// watch_calls.c

void watch_start_calls(void);

// watch_output.c: finds the call that appends a given bit to a file.

// False if no bit was asked for.
bool watch_start_output(void);
void watch_output_before(struct watch_call *call);
void watch_output_after(const struct watch_call *call);
// A stream's buffer counts as part of its file.
void watch_add_stream(FILE *stream);
void watch_remove_stream(const FILE *stream);
// A pipe has no size, so what is written to one must be counted.
void watch_count_written(long file, long size);

#endif
