#include "progress.h"

#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/time.h>
#include <unistd.h>

enum { WIDTH = 64, MEGABYTE = 1000 * 1000 };

static volatile sig_atomic_t is_allowed;
static volatile sig_atomic_t is_shown;
// NULL while the other fields change, so the handler never sees half a stage.
static const char *volatile stage_name;
static const uint64_t *volatile stage_counter;
static volatile uint64_t stage_start;
static volatile uint64_t stage_total;

// A signal handler may not use printf, so the line is put together by hand.
static char *append(char *end, const char *text) {
    while (*text != '\0') {
        *end++ = *text++;
    }
    return end;
}

static char *append_number(char *end, uint64_t number) {
    if (number >= 10) {
        end = append_number(end, number / 10);
    }
    *end = (char)('0' + number % 10);
    return end + 1;
}

// Overwrites the line with the text from start to end, and leaves the cursor at its start.
static void replace_line(const char *start, const char *end) {
    char line[WIDTH + 2];
    memset(line, ' ', sizeof line);
    memcpy(line + 1, start, (size_t)(end - start));
    line[0] = line[WIDTH + 1] = '\r';
    if (write(STDERR_FILENO, line, sizeof line) < 0) {
        is_allowed = 0;
    }
}

static void show_progress(int signal_number) {
    (void)signal_number;
    int saved_errno = errno;
    pid_t foreground = tcgetpgrp(STDERR_FILENO);
    if (is_allowed && stage_name != NULL && (foreground < 0 || foreground == getpgrp())) {
        char text[WIDTH];
        char *end = append(append(text, stage_name), ": ");
        end = append_number(end, (__atomic_load_n(stage_counter, __ATOMIC_RELAXED) - stage_start) /
                                     MEGABYTE);
        if (stage_total > 0) {
            end = append_number(append(end, " of "), stage_total / MEGABYTE);
        }
        replace_line(text, append(end, " MB"));
        is_shown = 1;
    }
    errno = saved_errno;
}

void allow_progress(int infile, int outfile) {
    if (isatty(STDERR_FILENO) && !isatty(infile) && !isatty(outfile)) {
        struct sigaction action = {.sa_handler = show_progress, .sa_flags = SA_RESTART};
        struct itimerval timer = {.it_value = {.tv_sec = 1}, .it_interval = {.tv_usec = 200000}};
        is_allowed = 1;
        sigaction(SIGALRM, &action, NULL);
        setitimer(ITIMER_REAL, &timer, NULL);
    }
}

void begin_stage(const char *stage, const uint64_t *counter, uint64_t total) {
    stage_name = NULL;
    stage_counter = counter;
    stage_start = *counter;
    stage_total = total;
    stage_name = stage;
}

void stop_progress(void) {
    is_allowed = 0;
    if (is_shown) {
        const char *nothing = "";
        is_shown = 0;
        replace_line(nothing, nothing);
    }
}
