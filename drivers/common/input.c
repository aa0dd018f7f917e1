#include "input.h"

#include "attributes.h"
#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

static Input inputs[2];
static size_t input_count;

static const Input *add_input(const char *name, int fd) {
    Input *input = &inputs[input_count++];
    *input = (Input){.fd = fd, .name = name};
    if ((fd < 0 ? stat(name, &input->status) : fstat(fd, &input->status)) < 0) {
        fail_to_open(READING, name, errno);
    }
    if (S_ISDIR(input->status.st_mode)) {
        fail_to_open(READING, name, EISDIR);
    }
    if (is_closed_descriptor(&input->status)) {
        fail_to_open(READING, name, EBADF);
    }
    input->bits = bits_within_acl(fd, name, input->status.st_mode);
    return input;
}

const Input *open_input(const char *path) {
    if (path == NULL) {
        return add_input("standard input", STDIN_FILENO);
    }
    int fd = open(path, O_RDONLY | O_NOCTTY);
    if (fd < 0) {
        fail_to_open(READING, path, errno);
    }
    return add_input(path, fd);
}

const Input *note_input(const char *path) {
    if (access(path, R_OK) < 0) {
        fail_to_open(READING, path, errno);
    }
    return add_input(path, -1);
}

const Input *find_input(const struct stat *status) {
    for (size_t i = 0; i < input_count; i++) {
        if (inputs[i].status.st_dev == status->st_dev &&
            inputs[i].status.st_ino == status->st_ino) {
            return &inputs[i];
        }
    }
    return NULL;
}

const Input *nth_input(size_t n) {
    return n < input_count ? &inputs[n] : NULL;
}

uint64_t bytes_left(int fd) {
    struct stat status;
    off_t at = lseek(fd, 0, SEEK_CUR);
    if (at < 0 || fstat(fd, &status) < 0 || !S_ISREG(status.st_mode) || status.st_size < at) {
        return 0;
    }
    return (uint64_t)(status.st_size - at);
}
