// The course's way to report an error: one line, and exit 1.
#ifndef EXPECT_EXIT_H
#define EXPECT_EXIT_H

#include "../check.h"

#define EXPECT_EXIT(message, call)                                                                 \
    do {                                                                                           \
        int status;                                                                                \
        if (fork() == 0) {                                                                         \
            redirect(STDERR_FILENO, "errors");                                                     \
            call;                                                                                  \
            _exit(0);                                                                              \
        }                                                                                          \
        wait(&status);                                                                             \
        size_t size;                                                                               \
        char *line = read_file("errors", &size);                                                   \
        EXPECT(strncmp(line, "error: " message "\n", strlen("error: " message "\n")) == 0);        \
        free(line);                                                                                \
        EXPECT_EQ(1, WEXITSTATUS(status));                                                         \
    } while (0)

#endif
