// The harness of the C tests. Each makes its files in the current folder.
//
// These tests are of what libhuffman promises. The checks of what a hand-out demands of
// anyone are in diagnose/courses.
#ifndef CHECK_H
#define CHECK_H

#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define RUN(test) run_case(#test, test)
#define EXPECT_EQ(expected, got)                                                                   \
    expect_number(#got, (long long)(expected), (long long)(got), __LINE__)
#define EXPECT_TEXT(expected, got) expect_text(#got, expected, got, __LINE__)
#define EXPECT_FILE(name, bytes, size) expect_file(name, bytes, size, __LINE__)
#define EXPECT(condition)                                                                          \
    ((condition) ? (void)0 : fail_check(#condition, "true", "false", __LINE__))
#define REFUTE(condition)                                                                          \
    ((condition) ? fail_check(#condition, "false", "true", __LINE__) : (void)0)

// _exit, so that no leak report buries the failure.
static inline _Noreturn void fail_check(const char *what, const char *expected, const char *got,
                                        int line) {
    fprintf(stderr, "FAILED at line %d: %s: expected %.60s, got %.60s\n", line, what, expected,
            got);
    _exit(1);
}

static inline void expect_number(const char *what, long long expected, long long got, int line) {
    if (expected != got) {
        char texts[2][24];
        snprintf(texts[0], sizeof texts[0], "%lld", expected);
        snprintf(texts[1], sizeof texts[1], "%lld", got);
        fail_check(what, texts[0], texts[1], line);
    }
}

static inline void expect_text(const char *what, const char *expected, const char *got, int line) {
    if (got == NULL || strcmp(expected, got) != 0) {
        fail_check(what, expected, got == NULL ? "NULL" : got, line);
    }
}

static inline int create_file(const char *name) {
    int fd = open(name, O_RDWR | O_CREAT | O_TRUNC, 0644);
    EXPECT(fd >= 0);
    return fd;
}

// Returns a descriptor at the start of a new file with these bytes.
static inline int file_with(const char *name, const void *bytes, size_t size) {
    int fd = create_file(name);
    EXPECT_EQ(size, pwrite(fd, bytes, size, 0));
    return fd;
}

// Returns the file's bytes and a NUL, for the caller to free.
static inline char *read_file(const char *name, size_t *size) {
    int fd = open(name, O_RDONLY);
    bool file_exists = fd >= 0;
    EXPECT(file_exists);
    *size = (size_t)lseek(fd, 0, SEEK_END);
    char *bytes = calloc(*size + 1, 1);
    EXPECT(bytes != NULL);
    EXPECT_EQ(*size, pread(fd, bytes, *size, 0));
    close(fd);
    return bytes;
}

static inline void expect_file(const char *name, const void *expected, size_t size, int line) {
    size_t got_size;
    char *got = read_file(name, &got_size);
    expect_number("the size of the output", (long long)size, (long long)got_size, line);
    for (size_t i = 0; i < size; i++) {
        if (got[i] != ((const char *)expected)[i]) {
            char what[48];
            snprintf(what, sizeof what, "byte %zu of the output", i);
            expect_number(what, ((const uint8_t *)expected)[i], (uint8_t)got[i], line);
        }
    }
    free(got);
}

// Sends a standard descriptor to a file.
static inline void redirect(int fd, const char *name) {
    int file = create_file(name);
    dup2(file, fd);
    close(file);
}

// Checks all that was printed since redirect(STDOUT_FILENO, "printed").
#define EXPECT_PRINTED(text) (fflush(stdout), EXPECT_FILE("printed", text, strlen(text)))

// Runs a function in a process of its own, and returns its exit status.
static inline int exit_status_of(void (*function)(void)) {
    int status = 0;
    pid_t child = fork();
    EXPECT(child >= 0);
    if (child == 0) {
        function();
        exit(0);
    }
    EXPECT_EQ(child, waitpid(child, &status, 0));
    return WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status);
}

// A case gets its own process, since the hand-out lets a module keep state for ever.
static inline void run_case(const char *name, void (*test)(void)) {
    fprintf(stderr, "CASE %s\n", name);
    int status = exit_status_of(test);
    if (status != 0) {
        exit(status);
    }
}

// The same numbers on every run.
static inline uint32_t next_random(void) {
    static uint64_t state = 1;
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (uint32_t)(state >> 33);
}

// A NULL that the compiler does not see, for parameters that may not be given one.
static inline void *hidden_null(void) {
    static void *volatile null;
    return null;
}

#endif
