#include "temporary.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define NAME ".huffman-XXXXXX"

static char temporary_path[PATH_MAX + sizeof NAME];
static volatile sig_atomic_t exists;

size_t folder_length(const char *path) {
    const char *slash = strrchr(path, '/');
    return slash == NULL ? 0 : (size_t)(slash + 1 - path);
}

int create_temporary(const char *path) {
    sigset_t all, before;
    snprintf(temporary_path, sizeof temporary_path, "%.*s" NAME, (int)folder_length(path), path);
    // No signal may come between making the file and noting that it is there.
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    int fd = mkstemp(temporary_path);
    int cause = errno;
    exists = fd >= 0;
    sigprocmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return fd;
}

int keep_temporary(const char *path) {
    int result = rename(temporary_path, path);
    exists = result < 0;
    return result;
}

void remove_temporary(void) {
    if (exists) {
        unlink(temporary_path);
    }
}
