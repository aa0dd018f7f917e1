// The files that a program reads.
#ifndef INPUT_H
#define INPUT_H

#include "system.h"

#include <stddef.h>
#include <stdint.h>
#include <sys/stat.h>

typedef struct Input {
    int fd;
    const char *name; // for messages
    struct stat status;
    mode_t bits; // the permission bits, less any that an ACL makes untrue
} Input;

// Opens path, or takes standard input if it is NULL. A program has at most two inputs.
const Input *open_input(const char *path);

// Notes an input that the library will open by name. A FIFO cannot be opened twice.
const Input *note_input(const char *path);

// The input that is the same file as status describes, or NULL.
const Input *find_input(const struct stat *status);

// The input that was opened after n others, or NULL.
const Input *nth_input(size_t n);

// The bytes of a regular file that are still to read, and 0 for anything else.
uint64_t bytes_left(int fd);

#endif
