#include "temporary.h"

#include "path.h"
#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#define NAME ".huffman-XXXXXX"

static char temporary_path[PATH_MAX + sizeof NAME];
static volatile sig_atomic_t exists;
// How a file without a name can be given one.
static char nameless_path[32];

sigset_t block_signals(void) {
    sigset_t all, before;
    sigfillset(&all);
    sigprocmask(SIG_BLOCK, &all, &before);
    return before;
}

// Not even SIGKILL can leave such a file behind.
static int create_nameless(const char *path) {
    int fd = -1;
    copy_folder(path, temporary_path);
#ifdef O_TMPFILE
    fd = open(temporary_path, O_TMPFILE | O_RDWR, 0600);
#endif
    snprintf(nameless_path, sizeof nameless_path, "/proc/self/fd/%d", fd);
    if (fd >= 0 && access(nameless_path, F_OK) < 0) {
        close(fd);
        fd = -1;
    }
    return fd;
}

int create_temporary(const char *path) {
    int fd = create_nameless(path);
    if (fd >= 0) {
        return fd;
    }
    clean_up_at_every_signal();
    snprintf(temporary_path, sizeof temporary_path, "%.*s" NAME, (int)folder_length(path), path);
    // No signal may come between making the file and noting that it is there.
    sigset_t before = block_signals();
    fd = mkstemp(temporary_path);
    int cause = errno;
    exists = fd >= 0;
    sigprocmask(SIG_SETMASK, &before, NULL);
    errno = cause;
    return fd;
}

int create_temporary_elsewhere(void) {
    char path[PATH_MAX];
    const char *folder = getenv("TMPDIR");
    snprintf(path, sizeof path, "%s/", folder != NULL && folder[0] != '\0' ? folder : "/tmp");
    return create_temporary(path);
}

static int link_to(const char *path) {
    return linkat(AT_FDCWD, nameless_path, AT_FDCWD, path, AT_SYMLINK_FOLLOW);
}

int keep_temporary(const char *path) {
    enum { MOST_ATTEMPTS = 100 };
    if (!exists && link_to(path) == 0) {
        return 0;
    }
    // A link cannot replace a file, so it takes a name of its own first.
    for (unsigned attempt = 0; !exists; attempt++) {
        if (errno != EEXIST || attempt == MOST_ATTEMPTS) {
            return -1;
        }
        snprintf(temporary_path, sizeof temporary_path, "%.*s.huffman-%06x",
                 (int)folder_length(path), path, ((unsigned)getpid() + attempt) & 0xffffff);
        exists = link_to(temporary_path) == 0;
    }
    int result = rename(temporary_path, path);
    exists = result < 0;
    return result;
}

static bool has_room(int fd, off_t start, off_t size) {
#ifdef FALLOC_FL_KEEP_SIZE
    return fallocate(fd, FALLOC_FL_KEEP_SIZE, start, size) == 0 ||
           (errno != ENOSPC && errno != EDQUOT && errno != EFBIG);
#else
    return fd >= 0 && start >= 0 && size >= 0;
#endif
}

int copy_temporary(int fd, int to, off_t start) {
    static char piece[128 << 10];
    struct stat status;
    if (fstat(fd, &status) < 0 || !has_room(to, start, status.st_size)) {
        return -1;
    }
    for (off_t done = 0; done < status.st_size;) {
        ssize_t got = pread(fd, piece, sizeof piece, done);
        ssize_t put = got > 0 ? pwrite(to, piece, (size_t)got, start + done) : -1;
        if (put <= 0) {
            return -1;
        }
        done += put;
    }
    return ftruncate(to, start + status.st_size);
}

void remove_temporary(void) {
    if (exists) {
        unlink(temporary_path);
        exists = false;
    }
}
