#include "destination.h"

#include "path.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#ifdef __linux__
#include <sys/vfs.h>
#endif

// The number that a name in /dev/fd spells, or -1.
static int descriptor_number(const char *name) {
    size_t digits = strspn(name, "0123456789");
    bool has_leading_zero = digits > 1 && name[0] == '0';
    if (digits == 0 || digits > 9 || name[digits] != '\0' || has_leading_zero) {
        return -1;
    }
    return atoi(name);
}

static bool is_same_folder(const char *first, const char *second) {
    char first_real[PATH_MAX], second_real[PATH_MAX];
    // Where /proc is not mounted, only the spelling can tell.
    if (strcmp(first, second) == 0) {
        return true;
    }
    return realpath(first, first_real) != NULL && realpath(second, second_real) != NULL &&
           strcmp(first_real, second_real) == 0;
}

static bool lists_own_descriptors(const char *folder) {
    return is_same_folder(folder, "/dev/fd/") || is_same_folder(folder, "/proc/self/fd/") ||
           is_same_folder(folder, "/proc/thread-self/fd/");
}

// A link in /proc leads straight to an open file. Its text only describes that file.
static bool is_in_proc(const char *folder) {
#ifdef __linux__
    enum { PROC_FILE_SYSTEM = 0x9fa0 };
    struct statfs status;
    return statfs(folder, &status) == 0 && status.f_type == PROC_FILE_SYSTEM;
#else
    (void)folder;
    return false;
#endif
}

bool find_destination(const char *path, Destination *destination) {
    enum { MOST_LINKS = 40 };
    char folder[PATH_MAX], target[PATH_MAX];
    char *found = destination->path;
    // A relative link is read from the folder that it is in, so that much of the path is kept.
    size_t kept = 0;
    for (int links = 0; links <= MOST_LINKS; links++) {
        if (kept + strlen(path) >= sizeof destination->path) {
            errno = ENAMETOOLONG;
            return false;
        }
        memcpy(found + kept, path, strlen(path) + 1);
        copy_folder(found, folder);

        destination->fd = descriptor_number(found + folder_length(found));
        if (destination->fd >= 0 && lists_own_descriptors(folder)) {
            destination->kind = OWN_DESCRIPTOR;
            return true;
        }
        ssize_t length = readlink(found, target, sizeof target - 1);
        if (length < 0) {
            destination->kind = FOLDER_ENTRY;
            return true;
        }
        if (is_in_proc(folder)) {
            destination->kind = FOREIGN_DESCRIPTOR;
            return true;
        }
        target[length] = '\0';
        path = target;
        kept = target[0] == '/' ? 0 : folder_length(found);
    }
    errno = ELOOP;
    return false;
}
