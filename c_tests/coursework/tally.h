// These modules stand for a student's own: sound, and unlike the library's in every private way.
// TALLY() notes each call on standard error, which shows whose function ran.
#pragma once

#ifdef TALLY_CALLS
#include <stdio.h>
#define TALLY() fprintf(stderr, "CALL %s\n", __func__)
#else
#define TALLY() (void)0
#endif
