// How a program starts, and how it ends with a message.
#ifndef PROGRAM_H
#define PROGRAM_H

#include "system.h"

#include <stdbool.h>
#include <stdint.h>
#include <sys/stat.h>

// Call this first. name starts each message, and help is what -h prints.
void start_program(const char *name, const char *help);

// Words the help and the messages as the reference of CSE 13S's huff and dehuff does.
void use_hc_wording(void);

// Whether this is the file that stands in for a standard descriptor which was closed at the start.
bool is_closed_descriptor(const struct stat *status);

// Only a temporary file with a name needs more signals handled than the usual ones.
void clean_up_at_every_signal(void);

// Returns the next option, or -1 after the last. It deals with -h, --version and mistakes.
// options is as for getopt, and starts with ":h".
int next_option(int argc, char **argv, const char *options);

// For a program without options: deals with -h, and returns the number of operands, which is from
// least to most. *operands points to the first.
int take_operands(int argc, char **argv, int least, int most, char ***operands);

// Prints one line and exits with 1. Control characters, as in odd file names, are escaped.
_Noreturn void fail(const char *format, ...) __attribute__((format(printf, 1, 2)));

// As fail, followed by the help.
_Noreturn void fail_usage(const char *format, ...) __attribute__((format(printf, 1, 2)));

typedef enum Purpose { READING, WRITING } Purpose;

// As fail, for a file that cannot be opened. cause is a value of errno.
_Noreturn void fail_to_open(Purpose purpose, const char *name, int cause);

// As fail, without the exit.
void print_message(const char *format, ...) __attribute__((format(printf, 1, 2)));

// Prints the last line of -v.
void print_saving(uint64_t compressed, uint64_t original);

#endif
