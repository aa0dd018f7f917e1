// Runs the checks. All that it says is lines of "check: KEY: TEXT" on standard error.
#include "handout.h"

#include <stdarg.h>

static Check checks[256];
static size_t check_count;
static const Check *current;

void add_check(Check check) {
    EXPECT(check_count < COUNT(checks));
    checks[check_count++] = check;
}

// The module under test may have left a line unfinished.
static void say(const char *key, const char *text) {
    if (text != NULL) {
        fprintf(stderr, "\ncheck: %s: %s\n", key, text);
    }
}

static void say_formatted(const char *key, const char *format, va_list arguments) {
    char text[512];
    vsnprintf(text, sizeof text, format, arguments);
    say(key, text);
}

void calls(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_formatted("calls", format, arguments);
    va_end(arguments);
}

void suspect(bool has_symptom, const char *function, const char *problem, const char *hint) {
    if (has_symptom) {
        say("function", function);
        say("problem", problem);
        say("hint", hint);
    }
}

void shared_cause(bool has_symptom, const char *cause) {
    say("cause", has_symptom ? cause : NULL);
}

void expected(const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    say_formatted("expected", format, arguments);
    va_end(arguments);
    _exit(1);
}

void blocked(void) {
    say("end", "blocked");
    _exit(1);
}

void want_number(const char *what, long long right, long long got) {
    if (right != got) {
        expected("%s to be %lld, and got %lld", what, right, got);
    }
}

void want_bool(const char *what, bool right, bool got) {
    if (right != got) {
        expected("%s to return %s, and got %s", what, right ? "true" : "false",
                 got ? "true" : "false");
    }
}

void want_null(const char *what, const void *got) {
    if (got != NULL) {
        expected("%s to be NULL, and it is not", what);
    }
}

enum { SHORT_RUN = 8 };

// "2 bytes, 4c 61", or the size alone if there are many.
static void describe(char text[static 64], const uint8_t *bytes, size_t size) {
    int length = snprintf(text, 64, "%zu byte%s", size, size == 1 ? "" : "s");
    for (size_t i = 0; size <= SHORT_RUN && i < size; i++) {
        length += snprintf(text + length, 5, "%s %02x", i == 0 ? "," : "", bytes[i]);
    }
}

void want_bytes(const void *right, size_t right_size, const void *got, size_t got_size) {
    const uint8_t *ours = right, *theirs = got;
    size_t same = 0;
    while (same < right_size && same < got_size && ours[same] == theirs[same]) {
        same++;
    }
    if (same < right_size && same < got_size && (right_size > SHORT_RUN || got_size > SHORT_RUN)) {
        expected("byte %zu to be %02x, and got %02x", same, ours[same], theirs[same]);
    } else if (same < right_size || same < got_size) {
        char texts[2][64];
        describe(texts[0], ours, right_size);
        describe(texts[1], theirs, got_size);
        expected("%s, and got %s", texts[0], texts[1]);
    }
}

void want_file(const char *name, const void *right, size_t size) {
    size_t got_size;
    char *got = read_file(name, &got_size);
    want_bytes(right, size, got, got_size);
    free(got);
}

void *exact_copy(const void *bytes, size_t size) {
    void *copy = malloc(size);
    EXPECT(copy != NULL);
    return memcpy(copy, bytes, size);
}

static int in_source_order(const void *a, const void *b) {
    const Check *first = a, *second = b;
    int by_file = strcmp(first->file, second->file);
    return by_file != 0 ? by_file : first->line - second->line;
}

static void list(const Check *check) {
    static const char *const weights[] = {"round trip", "handout", "leak", "print", "speed"};
    const char *fields[] = {check->name,    check->function, weights[check->weight],
                            check->problem, check->hint,     check->clues,
                            check->after,   check->counter,  check->unless};
    for (size_t i = 0; i < COUNT(fields); i++) {
        printf("%s%c", fields[i] != NULL ? fields[i] : "", i + 1 < COUNT(fields) ? '\t' : '\n');
    }
}

static void run_current(void) {
    current->run();
    fflush(stdout);
    say("end", "passed");
    // Only a leak check frees all that it makes, so only it lets the leak checker run.
    if (current->weight != LEAK) {
        _exit(0);
    }
}

int run_checks(int argc, char **argv) {
    qsort(checks, check_count, sizeof *checks, in_source_order);
    for (current = checks; current < checks + check_count; current++) {
        if (argc == 1) {
            run_case(current->name, run_current);
        } else if (strcmp(argv[1], "--list") == 0) {
            list(current);
        } else if (strcmp(argv[1], current->name) == 0) {
            run_current();
            return 0;
        }
    }
    return argc == 1 || strcmp(argv[1], "--list") == 0 ? 0 : 2;
}
