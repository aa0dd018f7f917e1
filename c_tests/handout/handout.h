// Checks of what a hand-out demands of anyone's module. The tests run them on libhuffman, and
// huffman-diagnose runs them on coursework, so their words are for a student: they speak of the
// assignment's functions and never of a check's own variables.
//
// A check uses as few functions as it can, so that one bug does not hide another. It gets a process
// of its own, since a hand-out lets a module keep state for ever.
#ifndef HANDOUT_H
#define HANDOUT_H

#include "../check.h"

// What a failure means.
typedef enum Weight {
    ROUND_TRIP, // an ordinary file may not come back
    HANDOUT,    // the hand-out demands it, but most programs work without it
    LEAK,       // the check frees all that is its own, and the leak checker judges the rest
    PRINT,      // a debug function
    SPEED,      // the check is judged by its time
} Weight;

typedef struct Check {
    const char *name, *file;
    int line;
    void (*run)(void);
    // The function to blame. Of several, it is the first whose code has one of the clues.
    const char *function;
    Weight weight;
    // What the function does wrong, to follow its name, and the usual cause. Never the code.
    const char *problem, *hint;
    const char *clues;
    // The checks whose failure would explain this one's.
    const char *after;
    // A global that the program may add to elsewhere, which makes a failure mere advice.
    const char *counter;
    // Pieces of a line, which make a failure mere advice if a driver has one with them all.
    const char *unless;
} Check;

// usage: CHECK(name, function, weight, problem, hint, [.field = value]...) { body }
#define CHECK(check, ...)                                                                          \
    static void check(void);                                                                       \
    __attribute__((constructor)) static void add_##check(void) {                                   \
        add_check((Check){.name = #check, __FILE__, __LINE__, check, __VA_ARGS__});                \
    }                                                                                              \
    static void check(void)

#define STORES_NULL_HINT                                                                           \
    "The parameter points to the caller's pointer. Which of the two is set to NULL, and is it "    \
    "set?"

#define PRINTF_LIKE(at) __attribute__((format(printf, at, at + 1)))

void add_check(Check check);

// With no argument, runs every check. With a name, runs that one. --list prints them all.
int run_checks(int argc, char **argv);

// Says which calls make the case, to follow "after". Call it first, in case they crash.
void calls(const char *format, ...) PRINTF_LIKE(1);

// Where a symptom is known, replaces the check's function, problem and hint. NULL keeps one.
void suspect(bool has_symptom, const char *function, const char *problem, const char *hint);

// Of the failures that name the same cause, only the first is reported.
void shared_cause(bool has_symptom, const char *cause);

// Fails. The words follow "expected".
_Noreturn void expected(const char *format, ...) PRINTF_LIKE(1);

// Gives up because a step that another check covers has failed.
_Noreturn void blocked(void);

#define NEED(condition) ((condition) ? (void)0 : blocked())

void want_number(const char *what, long long right, long long got);
void want_bool(const char *what, bool right, bool got);
void want_null(const char *what, const void *got);
void want_bytes(const void *right, size_t right_size, const void *got, size_t got_size);
void want_file(const char *name, const void *right, size_t size);

// A copy in a block of exactly this size, so that a sanitizer sees any step past its end.
void *exact_copy(const void *bytes, size_t size);

#endif
