// Takes a snapshot at each of the sanitizers' reports, and keeps their text off standard error.
#define _GNU_SOURCE

#include "watch.h"

#include <dlfcn.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/syscall.h>

enum { REPORTS_WITH_VALUES = 4, MOST_REPORTS = 32, HIGH_DESCRIPTOR = 200 };

int __real_fflush(FILE *stream);
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *dso);
__attribute__((weak)) void __sanitizer_set_report_fd(void *file);
__attribute__((weak)) void __sanitizer_set_death_callback(void (*callback)(void));
__attribute__((weak)) int __lsan_do_recoverable_leak_check(void);
__attribute__((weak)) void __ubsan_get_current_report_data(const char **kind, const char **message,
                                                           const char **file, unsigned *line,
                                                           unsigned *column, char **address);

static long report_file = -1;
// With gcc, UBSan is a library of its own, with its own copy of this function.
static void (*set_ubsan_report_fd)(void *file);
static bool is_child;
static bool halts;
static bool finds_leaks;
static int exit_status;

// This is done again before each report: the program may have closed the file, and gcc's UBSan
// sets it back to standard error when it starts.
static void redirect_reports(void) {
    if (__sanitizer_set_report_fd == NULL) {
        return;
    }
    if (watch_system(SYS_fcntl, report_file, F_GETFD, 0, 0) < 0) {
        long file = is_child ? watch_system(SYS_openat, AT_FDCWD, (long)"/dev/null", O_WRONLY, 0)
                             : watch_open("sanitizers");
        report_file = watch_system(SYS_fcntl, file, F_DUPFD_CLOEXEC, HIGH_DESCRIPTOR, 0);
        if (report_file < 0) {
            report_file = file;
        } else {
            watch_system(SYS_close, file, 0, 0, 0);
        }
    }
    if (report_file >= 0) {
        __sanitizer_set_report_fd((void *)report_file);
        if (set_ubsan_report_fd != NULL) {
            set_ubsan_report_fd((void *)report_file);
        }
    }
}

static void after_fork(void) {
    watch_system(SYS_close, report_file, 0, 0, 0);
    report_file = -1;
    is_child = true;
    redirect_reports();
}

void watch_start_sanitizers(void) {
    halts = watch_setting("WATCH_HALTS");
    finds_leaks = watch_setting("WATCH_FINDS_LEAKS");
    if (__sanitizer_set_report_fd == NULL || !watch_has_records()) {
        return;
    }
    Dl_info owner;
    uintptr_t ubsan_function = (uintptr_t)dlsym(RTLD_NEXT, "__ubsan_get_current_report_data");
    if (ubsan_function != 0 && dladdr((void *)ubsan_function, &owner) != 0) {
        void *library = dlopen(owner.dli_fname, RTLD_LAZY | RTLD_NOLOAD);
        if (library != NULL) {
            void *function = dlsym(library, "__sanitizer_set_report_fd");
            watch_copy(&set_ubsan_report_fd, &function, sizeof function);
        }
    }
    redirect_reports();
    __register_atfork(NULL, NULL, after_fork, NULL);
}

void __asan_on_error(void) {
    redirect_reports();
    watch_snapshot(WATCH_ADDRESS_ERROR, NULL, 0);
}

void __ubsan_on_report(void) {
    static int reports;
    redirect_reports();
    if (__ubsan_get_current_report_data != NULL && ++reports <= MOST_REPORTS &&
        watch_begin(WATCH_UNDEFINED, NULL, 0)) {
        const char *kind, *message, *file;
        unsigned line, column;
        char *address;
        __ubsan_get_current_report_data(&kind, &message, &file, &line, &column, &address);
        watch_add(WATCH_TEXT, 0, message, watch_length(message));
        watch_add_snapshot(reports <= REPORTS_WITH_VALUES ? WATCH_ALL_VALUES : WATCH_NO_VALUES);
        watch_finish("snapshots");
    }
    if (halts) {
        watch_quit(WATCH_STATUS);
    }
}

// LeakSanitizer dies where it may not use ptrace. That is no fault of the program's.
static void keep_exit_status(void) {
    watch_quit(exit_status);
}

void watch_find_leaks(int status) {
    if (!finds_leaks) {
        return;
    }
    watch_state->could_not_find_leaks = true;
    if (__lsan_do_recoverable_leak_check == NULL) {
        return;
    }
    __real_fflush(NULL);
    redirect_reports();
    exit_status = status;
    __sanitizer_set_death_callback(keep_exit_status);
    bool has_leaked = __lsan_do_recoverable_leak_check() != 0;
    watch_state->could_not_find_leaks = false;
    if (has_leaked && halts) {
        watch_quit(WATCH_STATUS);
    }
}
