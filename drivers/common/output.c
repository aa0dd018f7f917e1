#include "output.h"

#include "io.h"
#include "program.h"
#include "progress.h"
#include "temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *output_name;
static int output_fd;
// Whether output_fd is a temporary file that will become final_path, with final_mode.
static bool is_staged;
static char final_path[PATH_MAX];
static mode_t final_mode;

static _Noreturn void fail_to_open(int cause) {
    fail("failed to open '%s' for writing: %s", output_name, strerror(cause));
}

static _Noreturn void fail_to_write(void) {
    fail("%s: cannot write: %s", output_name, strerror(errno));
}

// A terminal, a socket or /dev/null may well be both input and output.
static void refuse_if_input(const struct stat *status) {
    const Input *input = find_input(status);
    if (input != NULL && !S_ISCHR(status->st_mode) && !S_ISSOCK(status->st_mode)) {
        fail("%s: the output is the same file as the input, %s", output_name, input->name);
    }
}

// The descriptor that a name such as /dev/fd/1 stands for, or -1.
static int named_descriptor(const char *path) {
    int fd = -1, length = 0;
    bool matches = sscanf(path, "/dev/fd/%9d%n", &fd, &length) == 1 ||
                   sscanf(path, "/proc/self/fd/%9d%n", &fd, &length) == 1;
    return matches && path[length] == '\0' ? fd : -1;
}

// Sets final_path to where the symbolic links from path lead, whether or not a file is there.
// A rename onto a link would replace the link.
static void follow_links(const char *path) {
    enum { MOST_LINKS = 40 };
    char target[PATH_MAX];
    size_t kept = 0;
    for (int links = 0; links <= MOST_LINKS; links++) {
        if (kept + strlen(path) >= sizeof final_path) {
            fail_to_open(ENAMETOOLONG);
        }
        memcpy(final_path + kept, path, strlen(path) + 1);
        ssize_t length = readlink(final_path, target, sizeof target - 1);
        if (length < 0 || named_descriptor(final_path) >= 0) {
            return;
        }
        target[length] = '\0';
        path = target;
        kept = target[0] == '/' ? 0 : folder_length(final_path);
    }
    fail_to_open(ELOOP);
}

static void stage_output(const struct stat *existing) {
    // The rename would succeed on a file that its owner has protected.
    if (existing != NULL && access(final_path, W_OK) < 0) {
        fail_to_open(errno);
    }
    output_fd = create_temporary(final_path);
    if (output_fd < 0 && existing == NULL) {
        fail_to_open(errno);
    } else if (output_fd < 0) {
        fail("%s: cannot create its replacement in the same folder: %s", output_name,
             strerror(errno));
    }
    is_staged = true;
    mode_t mask = umask(0);
    umask(mask);
    final_mode = (existing != NULL ? existing->st_mode : 0666 & ~mask) & shareable_bits();
    // Only root can give a file away. If the group cannot be kept either, it loses its access.
    if (existing != NULL && fchown(output_fd, existing->st_uid, existing->st_gid) < 0 &&
        fchown(output_fd, (uid_t)-1, existing->st_gid) < 0) {
        final_mode &= 0707;
    }
}

int open_output(const char *path) {
    struct stat status;
    output_name = path != NULL ? path : "standard output";
    bool exists = (path != NULL ? stat(path, &status) : fstat(STDOUT_FILENO, &status)) == 0;
    if (exists) {
        refuse_if_input(&status);
    } else if (errno != ENOENT || path == NULL || path[0] == '\0') {
        fail_to_open(errno);
    }
    if (path == NULL) {
        return output_fd = STDOUT_FILENO;
    }
    follow_links(path);
    if (named_descriptor(final_path) >= 0) {
        output_fd = dup(named_descriptor(final_path));
    } else if (exists && !S_ISREG(status.st_mode)) {
        output_fd = open(path, O_WRONLY | O_NOCTTY);
    } else {
        stage_output(exists ? &status : NULL);
    }
    if (output_fd < 0) {
        fail_to_open(errno);
    }
    return output_fd;
}

// A failed fchmod is let pass here and below: some file systems have no modes, and a redirected
// output may be someone else's file.
void set_output_mode(mode_t mode) {
    struct stat status;
    final_mode = mode & 0777;
    if (!is_staged && fstat(output_fd, &status) == 0 && S_ISREG(status.st_mode)) {
        fchmod(output_fd, final_mode);
    }
}

void write_output(void *bytes, size_t size) {
    for (size_t done = 0; done < size;) {
        int piece = size - done < INT_MAX ? (int)(size - done) : INT_MAX;
        if (write_bytes(output_fd, (uint8_t *)bytes + done, piece) < piece) {
            fail_to_write();
        }
        done += (size_t)piece;
    }
}

void finish_output(void) {
    stop_progress();
    if (is_staged) {
        fchmod(output_fd, final_mode);
    }
    // A network file system may report a full disk only now.
    if ((close(output_fd) < 0 && errno != EINTR) || (is_staged && keep_temporary(final_path) < 0)) {
        fail_to_write();
    }
}

void check(HuffmanStatus status, const Input *input) {
    if (status == HUFFMAN_BAD_ARGUMENT) {
        fail("%s", huffman_error_message());
    } else if (status != HUFFMAN_OK) {
        bool blames_output = status == HUFFMAN_WRITE_FAILED && output_name != NULL;
        fail("%s: %s", blames_output ? output_name : input->name, huffman_error_message());
    }
}

void convert_file(HuffmanStatus (*convert)(HuffmanFormat, int, int), HuffmanFormat format,
                  const char *from, const char *to) {
    const Input *input = open_input(from);
    check(convert(format, input->fd, open_output(to)), input);
    finish_output();
}
