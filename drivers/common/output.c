#include "output.h"

#include "access.h"
#include "io.h"
#include "program.h"
#include "progress.h"
#include "temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *output_name;
static int output_fd;
// Whether output_fd is a temporary file, whose content is for final_path.
static bool is_staged;
static bool is_staged_elsewhere;
static char final_path[PATH_MAX];
// The file that is at final_path already, or -1.
static int old_fd = -1;

static _Noreturn void fail_to_create(int cause) {
    fail_to_open(WRITING, output_name, cause);
}

static _Noreturn void fail_to_write(void) {
    fail("%s: cannot write: %s", output_name, strerror(errno));
}

// A terminal, a socket or /dev/null may well be both input and output.
static void refuse_if_input(const struct stat *status, const char *name) {
    const Input *input = find_input(status);
    if (input != NULL && !S_ISCHR(status->st_mode) && !S_ISSOCK(status->st_mode)) {
        fail("%s: the output is the same file as the input, %s", name, input->name);
    }
}

void refuse_input_as_output(int fd, const char *name) {
    struct stat status;
    if (fstat(fd, &status) == 0) {
        refuse_if_input(&status, name);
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
            fail_to_create(ENAMETOOLONG);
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
    fail_to_create(ELOOP);
}

static void stage_output(bool exists) {
    // A rename would succeed on a file that its owner has protected. A program that is running
    // cannot be written, but can be replaced.
    if (exists && (old_fd = open(final_path, O_WRONLY | O_NOCTTY)) < 0 &&
        (errno != ETXTBSY || (old_fd = open(final_path, O_RDONLY)) < 0)) {
        fail_to_create(errno);
    }
    is_staged = true;
    output_fd = create_temporary(final_path);
    if (output_fd < 0 && exists) {
        is_staged_elsewhere = true;
        if ((output_fd = create_temporary_elsewhere()) < 0) {
            fail("%s: cannot create a temporary file in its folder or in TMPDIR: %s", output_name,
                 strerror(errno));
        }
    }
}

int open_output(const char *path) {
    struct stat status;
    output_name = path != NULL ? path : "standard output";
    bool exists = (path != NULL ? stat(path, &status) : fstat(STDOUT_FILENO, &status)) == 0;
    if (exists && is_closed_descriptor(&status)) {
        fail_to_create(EBADF);
    } else if (exists) {
        refuse_if_input(&status, output_name);
    } else if (errno != ENOENT || path == NULL || path[0] == '\0') {
        fail_to_create(errno);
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
        stage_output(exists);
    }
    if (output_fd < 0) {
        fail_to_create(errno);
    }
    return output_fd;
}

void set_output_mode(mode_t mode) {
    ask_for_mode(mode);
    if (!is_staged) {
        admit_to_redirected(output_fd);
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

// A rename is all or nothing, but makes another file. If that cannot be the old one's like, or the
// name cannot be taken, the old file gets the content, as from cp.
static bool put_in_place(void) {
    if (old_fd < 0) {
        admit_to_new(output_fd);
        return keep_temporary(final_path) == 0;
    }
    if (!is_staged_elsewhere && admit_to_replacement(output_fd, old_fd) &&
        keep_temporary(final_path) == 0) {
        close(old_fd);
        return true;
    }
    remove_temporary();
    narrow_access(old_fd);
    if (copy_temporary(output_fd, old_fd) < 0) {
        return false;
    }
    admit_to_rewritten(old_fd);
    return close(old_fd) == 0;
}

void finish_output(void) {
    stop_progress();
    // A network file system may report a full disk only when a descriptor is closed.
    int spare = dup(output_fd);
    if (spare >= 0 && close(spare) < 0 && errno != EINTR) {
        fail_to_write();
    }
    if (is_staged) {
        sigset_t before = block_signals();
        if (!put_in_place()) {
            fail_to_write();
        }
        sigprocmask(SIG_SETMASK, &before, NULL);
    }
    close(output_fd);
}

void check(HuffmanStatus status, const Input *input) {
    if (status == HUFFMAN_BAD_ARGUMENT) {
        fail("%s", huffman_error_message());
    } else if (status != HUFFMAN_OK) {
        bool blames_output = status == HUFFMAN_WRITE_FAILED && output_name != NULL;
        fail("%s: %s", blames_output ? output_name : input->name, huffman_error_message());
    }
}

uint64_t warn_of_trailer(const Input *input) {
    HuffmanTrailer trailer;
    check(huffman_find_trailer(input->fd, &trailer), input);
    if (trailer.size > 0) {
        print_message("%s: warning: ignored %s%" PRIu64 " byte%s at offset %" PRIu64
                      ", after the end of the compressed file%s",
                      input->name, trailer.is_lower_bound ? "at least " : "", trailer.size,
                      trailer.size == 1 ? "" : "s", trailer.offset,
                      trailer.starts_file ? "; they start another compressed file" : "");
    }
    return trailer.offset;
}

void compress_file(HuffmanFormat format, const Input *input, const char *out_path) {
    check(huffman_compress_fd(format, input->fd, open_output(out_path)), input);
    finish_output();
}

void decompress_file(HuffmanFormat format, const Input *input, const char *out_path) {
    check(huffman_decompress_fd(format, input->fd, open_output(out_path)), input);
    warn_of_trailer(input);
    finish_output();
}
