// Extended attributes, of which a file's ACL is one. Only Linux's are known.
#ifndef ATTRIBUTES_H
#define ATTRIBUTES_H

#include "system.h"

#include <stdbool.h>
#include <sys/stat.h>

bool has_acl(int fd);

// Returns whether the file is now without one.
bool remove_acl(int fd);

// The file's permission bits, less those that its ACL denies to anyone whom they would cover.
// fd may be -1, and then path is used.
mode_t bits_within_acl(int fd, const char *path, mode_t mode);

// If the folder has a default ACL, stores the permission bits that it allows a new file, and
// returns true.
bool find_default_bits(const char *folder, mode_t *bits);

// Returns whether every attribute could be copied.
bool copy_attributes(int from, int to);

#endif
