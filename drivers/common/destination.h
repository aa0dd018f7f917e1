// Where the name of an output leads, once its symbolic links are followed.
#ifndef DESTINATION_H
#define DESTINATION_H

#include "system.h"

#include <limits.h>
#include <stdbool.h>

typedef enum DestinationKind {
    // A name in a folder, whether or not a file has it yet.
    FOLDER_ENTRY,
    // A descriptor of this process, such as /dev/stdout or /dev/fd/3.
    OWN_DESCRIPTOR,
    // A file that another process has open, such as /proc/123/fd/3. It may have no name left.
    FOREIGN_DESCRIPTOR,
} DestinationKind;

typedef struct Destination {
    DestinationKind kind;
    char path[PATH_MAX];
    int fd; // only for OWN_DESCRIPTOR
} Destination;

// Returns false, and sets errno, if the links form a loop or the path grows too long.
bool find_destination(const char *path, Destination *destination);

#endif
