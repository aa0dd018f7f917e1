// The program that runs a course's checks.
//
//     checks                 runs them all, and fails if one does
//     checks NAME            runs one, in this process
//     checks --list          prints a row for each, with tabs between the fields
//     checks --each NAME...  runs each in a process and a folder of its own, and notes the names of
//                            those that pass, exit with 0 and print nothing. It stops at the first
//                            other one, unless that is a check of printing
//
// What a check says goes to ../records/check, and the names go to ../records/passed. If there is no
// such folder, both go to standard error.
#define _DEFAULT_SOURCE

#include "handout.h"

#include <errno.h>
#include <limits.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/wait.h>

// The runtime that watches coursework, if it is linked in, must hear of each new process.
__attribute__((weak)) void watch_restart(void);

// The whole path, since coursework may change its folder. It is empty if there is none.
static char records[PATH_MAX];

// Set under --each, where the checks say nothing. It points to memory that the children share.
static volatile bool *has_passed;

// The file is opened anew each time, since coursework may close any descriptor. These are bare
// system calls, so that they are not watched as if they were the coursework's.
static void record(const char *file, const char *line) {
    char path[PATH_MAX + 16];
    int old_errno = errno;
    long fd = -1;
    if (records[0] != '\0') {
        snprintf(path, sizeof path, "%s/%s", records, file);
        fd =
            syscall(SYS_openat, (long)AT_FDCWD, path, (long)(O_WRONLY | O_CREAT | O_APPEND), 0644L);
    }
    if (fd >= 0) {
        syscall(SYS_write, fd, line, strlen(line));
        syscall(SYS_close, fd);
    } else {
        // The coursework may have left a line unfinished.
        fprintf(stderr, "\n%s", line);
    }
    errno = old_errno;
}

// A tab or a line break would be taken for the end of the text.
static char printable(char c) {
    return (unsigned char)c < ' ' ? ' ' : c;
}

void say_of_check(const char *key, const char *text) {
    if (text == NULL || has_passed != NULL) {
        return;
    }
    char line[1024];
    snprintf(line, sizeof line, "check: %s: %.900s\n", key, text);
    for (size_t i = 0; line[i + 1] != '\0'; i++) {
        line[i] = printable(line[i]);
    }
    record("check", line);
}

static void list(const Check *check) {
    static const char *const weights[] = {"round trip", "handout", "leak", "print", "speed"};
    const char *problem = check->problem;
    if (problem == NULL && check->weight == LEAK) {
        problem = "leaves memory that is never freed";
    }
    const char *weight = (size_t)check->weight < COUNT(weights) ? weights[check->weight] : NULL;
    const char *fields[] = {check->name, check->function, weight,       problem,
                            check->hint, check->after,    check->unless};
    for (size_t i = 0; i < COUNT(fields); i++) {
        for (const char *c = fields[i]; c != NULL && *c != '\0'; c++) {
            putchar(printable(*c));
        }
        putchar(i + 1 < COUNT(fields) ? '\t' : '\n');
    }
}

static const Check *check_named(const char *name) {
    for (const Check *check = first_check(); check != NULL; check = check->next) {
        if (strcmp(check->name, name) == 0) {
            return check;
        }
    }
    fprintf(stderr, "There is no check named %s. --list prints the names.\n", name);
    exit(2);
}

static _Noreturn void run(const Check *check) {
    check->run();
    fflush(stdout);
    say_of_check("end", "passed");
    if (has_passed != NULL) {
        *has_passed = true;
    }
    // Only a leak check frees all that it makes, so only it lets the leak checker run.
    if (check->weight == LEAK) {
        exit(0);
    }
    _exit(0);
}

static _Noreturn void fail(const char *what) {
    perror(what);
    _exit(2);
}

static pid_t start_child(void) {
    pid_t child = fork();
    if (child < 0) {
        fail("fork");
    }
    if (child == 0 && watch_restart != NULL) {
        watch_restart();
    }
    return child;
}

static bool exits_with_0(pid_t child) {
    int status = 0;
    while (waitpid(child, &status, 0) < 0) {
        if (errno != EINTR) {
            fail("waitpid");
        }
    }
    return WIFEXITED(status) && WEXITSTATUS(status) == 0;
}

static int run_all(void) {
    int status = 0;
    for (const Check *check = first_check(); check != NULL; check = check->next) {
        fprintf(stderr, "CASE %s\n", check->name);
        pid_t child = start_child();
        if (child == 0) {
            run(check);
        }
        if (!exits_with_0(child)) {
            status = 1;
        }
    }
    return status;
}

static bool passes_silently(const Check *check) {
    char folder[] = "check-XXXXXX", printed_name[] = "printed-XXXXXX";
    int printed = mkstemp(printed_name);
    if (printed < 0 || mkdtemp(folder) == NULL) {
        fail("the working folder");
    }
    *has_passed = false;
    pid_t child = start_child();
    if (child == 0) {
        if (dup2(printed, STDOUT_FILENO) < 0 || dup2(printed, STDERR_FILENO) < 0 ||
            close(printed) < 0 || chdir(folder) < 0) {
            fail(folder);
        }
        run(check);
    }
    bool has_succeeded = exits_with_0(child) && *has_passed;
    bool is_silent = lseek(printed, 0, SEEK_END) == 0;
    close(printed);
    return has_succeeded && is_silent;
}

static _Noreturn void run_each(char **names) {
    void *shared = mmap(NULL, 1, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (shared == MAP_FAILED) {
        fail("mmap");
    }
    has_passed = shared;
    for (; *names != NULL; names++) {
        const Check *check = check_named(*names);
        if (passes_silently(check)) {
            char line[1024];
            snprintf(line, sizeof line, "%.1000s\n", *names);
            record("passed", line);
        } else if (check->weight != PRINT) {
            // To explain one failure, every check is run by itself anyway.
            break;
        }
    }
    _exit(0);
}

int main(int argc, char **argv) {
    if (realpath("../records", records) == NULL) {
        records[0] = '\0';
    }
    if (argc == 1) {
        return run_all();
    }
    if (strcmp(argv[1], "--each") == 0) {
        run_each(argv + 2);
    }
    if (strcmp(argv[1], "--list") != 0) {
        run(check_named(argv[1]));
    }
    for (const Check *check = first_check(); check != NULL; check = check->next) {
        list(check);
    }
    return 0;
}
