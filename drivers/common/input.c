#include "input.h"

#include "program.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

static Input inputs[2];
static size_t input_count;

static _Noreturn void fail_to_open(const char *name, int cause) {
    fail("failed to open '%s' for reading: %s", name, strerror(cause));
}

static const Input *add_input(const char *name, int fd) {
    Input *input = &inputs[input_count++];
    *input = (Input){.fd = fd, .name = name};
    if ((fd < 0 ? stat(name, &input->status) : fstat(fd, &input->status)) < 0) {
        fail_to_open(name, errno);
    }
    if (S_ISDIR(input->status.st_mode)) {
        fail_to_open(name, EISDIR);
    }
    return input;
}

const Input *open_input(const char *path) {
    if (path == NULL) {
        return add_input("standard input", STDIN_FILENO);
    }
    int fd = open(path, O_RDONLY | O_NOCTTY);
    if (fd < 0) {
        fail_to_open(path, errno);
    }
    return add_input(path, fd);
}

const Input *note_input(const char *path) {
    if (access(path, R_OK) < 0) {
        fail_to_open(path, errno);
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

mode_t shareable_bits(void) {
    mode_t bits = 0777;
    for (size_t i = 0; i < input_count; i++) {
        bits &= inputs[i].status.st_mode & S_IRGRP ? 0777 : 0707;
        bits &= inputs[i].status.st_mode & S_IROTH ? 0777 : 0770;
    }
    return bits;
}

uint64_t bytes_left(int fd) {
    struct stat status;
    off_t at = lseek(fd, 0, SEEK_CUR);
    if (at < 0 || fstat(fd, &status) < 0 || !S_ISREG(status.st_mode) || status.st_size < at) {
        return 0;
    }
    return (uint64_t)(status.st_size - at);
}
