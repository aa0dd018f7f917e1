#include "output.h"

#include "access.h"
#include "destination.h"
#include "io.h"
#include "path.h"
#include "program.h"
#include "progress.h"
#include "temporary.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <limits.h>
#include <stdbool.h>
#include <string.h>
#include <unistd.h>

// How the output reaches its destination. All but DIRECT go through a temporary file.
typedef enum Delivery {
    DIRECT,    // It is written as it is made.
    CREATE,    // It takes a name that no file has.
    REPLACE,   // It takes an old file's name if it can, and is copied over that file if not.
    OVERWRITE, // It is copied over an old file.
} Delivery;

static const char *output_name;
static Destination destination;
static Delivery delivery = DIRECT;
// What the program writes to: the destination itself, or the temporary file.
static int output_fd;
// For REPLACE and OVERWRITE, the old file, and how many of its first bytes stay.
static int old_fd = -1;
static off_t kept_size;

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

static void refuse_if_unusable(const struct stat *status) {
    if (is_closed_descriptor(status)) {
        fail_to_create(EBADF);
    }
    refuse_if_input(status, output_name);
}

static struct stat status_of_usable(int fd) {
    struct stat status;
    if (fstat(fd, &status) < 0) {
        fail_to_create(errno);
    }
    refuse_if_unusable(&status);
    return status;
}

static int open_destination(void) {
    int fd = open(destination.path, O_WRONLY | O_NOCTTY);
    if (fd < 0) {
        fail_to_create(errno);
    }
    return fd;
}

static void prepare_to_overwrite(void) {
    delivery = OVERWRITE;
    output_fd = create_temporary_elsewhere();
    if (output_fd < 0) {
        fail("%s: cannot create a temporary file in %sTMPDIR: %s", output_name,
             destination.kind == FOLDER_ENTRY ? "its folder or in " : "", strerror(errno));
    }
}

// Whoever has the file open must see the output, so no other file can take its place.
static void prepare_open_file(int fd, const struct stat *status) {
    bool appends = (fcntl(fd, F_GETFL) & O_APPEND) != 0;
    off_t offset = lseek(fd, 0, SEEK_CUR);
    if (S_ISREG(status->st_mode) && !appends && offset >= 0 && offset < status->st_size) {
        old_fd = fd;
        kept_size = offset;
        prepare_to_overwrite();
    } else {
        output_fd = fd;
    }
}

// Sharing the descriptor keeps its offset and its O_APPEND, and works for a socket too.
static void prepare_own_descriptor(void) {
    struct stat status = status_of_usable(destination.fd);
    bool is_read_only = (fcntl(destination.fd, F_GETFL) & O_ACCMODE) == O_RDONLY;
    int fd = is_read_only && S_ISREG(status.st_mode) ? open_destination() : dup(destination.fd);
    if (fd < 0) {
        fail_to_create(errno);
    }
    prepare_open_file(fd, &status);
}

static void prepare_to_replace(void) {
    // A rename would succeed on a file that its owner has protected. A program that is running
    // cannot be written, but can be replaced.
    old_fd = open(destination.path, O_WRONLY | O_NOCTTY);
    if (old_fd < 0 && errno == ETXTBSY) {
        old_fd = open(destination.path, O_RDONLY);
    }
    if (old_fd < 0) {
        fail_to_create(errno);
    }
    delivery = REPLACE;
    output_fd = create_temporary(destination.path);
    if (output_fd < 0) {
        prepare_to_overwrite();
    }
}

static void prepare_to_create(void) {
    delivery = CREATE;
    output_fd = create_temporary(destination.path);
    if (output_fd < 0) {
        fail_to_create(errno);
    }
}

int open_output(const char *path) {
    if (path == NULL) {
        output_name = "standard output";
        output_fd = STDOUT_FILENO;
        status_of_usable(output_fd);
        return output_fd;
    }
    output_name = path;
    // The system follows the links first, since it may forbid one that we could read.
    struct stat status;
    bool exists = stat(path, &status) == 0;
    if (exists) {
        refuse_if_unusable(&status);
    } else if (errno != ENOENT || path[0] == '\0') {
        fail_to_create(errno);
    }
    if (!find_destination(path, &destination)) {
        fail_to_create(errno);
    }

    if (destination.kind == OWN_DESCRIPTOR) {
        prepare_own_descriptor();
    } else if (!exists) {
        prepare_to_create();
    } else if (destination.kind == FOREIGN_DESCRIPTOR || !S_ISREG(status.st_mode)) {
        prepare_open_file(open_destination(), &status);
    } else {
        prepare_to_replace();
    }
    return output_fd;
}

void set_output_mode(mode_t mode) {
    ask_for_mode(mode);
    if (delivery == DIRECT) {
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

// For a system that will not give the temporary file a name.
static bool copy_to_new_file(const char *folder) {
    remove_temporary();
    int fd = open(destination.path, O_WRONLY | O_CREAT | O_EXCL, 0600);
    if (fd < 0) {
        return false;
    }
    if (copy_temporary(output_fd, fd, 0) == 0) {
        admit_to_new(fd, folder);
        if (close(fd) == 0) {
            return true;
        }
    }
    int cause = errno;
    unlink(destination.path);
    errno = cause;
    return false;
}

static bool create_file(void) {
    char folder[PATH_MAX];
    copy_folder(destination.path, folder);
    admit_to_new(output_fd, folder);
    return keep_temporary(destination.path) == 0 || copy_to_new_file(folder);
}

static bool overwrite_old_file(void) {
    remove_temporary();
    narrow_access(old_fd);
    if (copy_temporary(output_fd, old_fd, kept_size) < 0) {
        return false;
    }
    if (kept_size == 0) {
        admit_to_rewritten(old_fd);
    }
    // Whatever is written to a shared descriptor next must come after the output.
    lseek(old_fd, 0, SEEK_END);
    return close(old_fd) == 0;
}

// A rename is all or nothing, but makes another file. If that cannot be the old one's like, or the
// name cannot be taken, the old file gets the content, as from cp.
static bool put_in_place(void) {
    if (delivery == CREATE) {
        return create_file();
    }
    if (delivery == REPLACE && admit_to_replacement(output_fd, old_fd) &&
        keep_temporary(destination.path) == 0) {
        close(old_fd);
        return true;
    }
    return overwrite_old_file();
}

void finish_output(void) {
    stop_progress();
    // A network file system may report a full disk only when a descriptor is closed.
    int spare = dup(output_fd);
    if (spare >= 0 && close(spare) < 0 && errno != EINTR) {
        fail_to_write();
    }
    if (delivery != DIRECT) {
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
