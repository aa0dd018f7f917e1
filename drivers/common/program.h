// How a program starts, and how it ends with a message.
#ifndef PROGRAM_H
#define PROGRAM_H

#include <stdint.h>

// Call this first. name starts each message, and help is what -h prints.
void start_program(const char *name, const char *help);

// Returns the next option, or -1 after the last. It deals with -h and with mistakes itself.
// options is as for getopt, and starts with ":h".
int next_option(int argc, char **argv, const char *options);

// For a program without options: deals with -h, and returns the number of operands, which is from
// least to most. *operands points to the first.
int take_operands(int argc, char **argv, int least, int most, char ***operands);

// Prints one line and exits with 1. Control characters, as in odd file names, are escaped.
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

// As fail, followed by the help.
_Noreturn void fail_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Prints the last line of -v.
void print_saving(uint64_t compressed, uint64_t original);

#endif
