// The folder part of a path.
#ifndef PATH_H
#define PATH_H

#include "system.h"

#include <limits.h>
#include <stddef.h>

// The length of path up to and including its last slash.
size_t folder_length(const char *path);

// Stores the folder that path is in, with a final slash. A path with no slash gives "./".
void copy_folder(const char *path, char folder[static PATH_MAX]);

#endif
