// The files that a program reads.
#ifndef INPUT_H
#define INPUT_H

#include <stdint.h>
#include <sys/stat.h>

typedef struct Input {
    int fd;
    const char *name; // for messages
    struct stat status;
} Input;

// Opens path, or takes standard input if it is NULL. A program has at most two inputs.
const Input *open_input(const char *path);

// Notes an input that the library will open by name. A FIFO cannot be opened twice.
const Input *note_input(const char *path);

// The input that is the same file as status describes, or NULL.
const Input *find_input(const struct stat *status);

// The permission bits that no input withholds from its group or from others.
mode_t shareable_bits(void);

// The bytes of a regular file that are still to read, and 0 for anything else.
uint64_t bytes_left(int fd);

#endif
