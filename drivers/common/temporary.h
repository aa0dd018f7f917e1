// The private file that holds the output until it is complete.
#ifndef TEMPORARY_H
#define TEMPORARY_H

#include <stddef.h>

// Creates the file, with mode 0600, in the folder of path. Returns its descriptor, or -1.
int create_temporary(const char *path);

// Renames the file to path. Returns 0, or -1.
int keep_temporary(const char *path);

// Removes the file, unless it was kept. A signal handler may call this.
void remove_temporary(void);

// The length of path up to and including its last slash.
size_t folder_length(const char *path);

#endif
