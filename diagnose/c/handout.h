// Checks of what a hand-out demands of a student's functions. A course keeps its checks in the .c
// files of its checks/ folder, each of which includes this header and the course's own.
//
//     CHECK(a_new_queue_is_empty, "pq_is_empty", ROUND_TRIP, "is false for a new queue") {
//         calls("pq_create");
//         PriorityQueue *q = pq_create();
//         NEED(q != NULL);
//         want_bool("pq_is_empty", true, pq_is_empty(q));
//     }
//
// If that fails, the student reads "pq_is_empty is false for a new queue", and then "after
// pq_create, expected pq_is_empty to return true, and got false". So a check's words speak of the
// assignment's functions, and never of the check's own variables.
//
// Write many small checks that each call as few functions as they can. The faulty function is found
// from which functions ran in the checks that passed and in those that failed. Try the smallest
// case first, since a check ends at its first failure.
//
// Each check has a process of its own, so a module may keep state for ever. It may make files in
// the working folder, and only a LEAK check has to free anything.
#ifndef HANDOUT_H
#define HANDOUT_H

#include <fcntl.h>
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

// What a failure means.
typedef enum CheckWeight {
    ROUND_TRIP, // an ordinary file may not come back
    HANDOUT,    // the hand-out demands it, but most programs work without it
    LEAK,       // the check frees all that is its own, and the leak checker judges the rest
    PRINT,      // a debug function
    SPEED,      // the check is judged by its time
} CheckWeight;

// One check. The arguments of CHECK are its name and the fields from `function` on.
typedef struct Check {
    const char *name, *file;
    int line;
    void (*run)(void);
    // The one function that the title speaks of.
    const char *function;
    CheckWeight weight;
    // The rest of the title. It says what the check saw, and must be true even if the fault is in
    // another function: "does not give back the node that was enqueued". A LEAK check may give
    // NULL, for "leaves memory that is never freed".
    const char *problem;
    // Optional. A question that leads to the cause, and never the fix. Give one here only if the
    // failure can hardly have another cause. Otherwise use suspect.
    const char *hint;
    // Optional. The checks whose failure would explain this one's, with spaces between their names.
    const char *after;
    // Optional. The name of one of the course's program checks, or "the sanitizers find nothing".
    // If the student's own programs pass that, a failure of this check is only advice.
    const char *unless;
    struct Check *next;
} Check;

// usage: CHECK(name, function, weight, problem[, hint][, .field = value]...) { body }
#define CHECK(check, ...)                                                                          \
    static void check(void);                                                                       \
    __attribute__((constructor)) static void add_##check(void) {                                   \
        static Check entry = {.name = #check, __FILE__, __LINE__, check, __VA_ARGS__};             \
        add_check(&entry);                                                                         \
    }                                                                                              \
    static void check(void)

#define COUNT(array) (sizeof(array) / sizeof *(array))

// The linker knows these functions by longer names, so that a student may have a read_file too.
#define LINKED_AS(name) __asm__("handout_" #name)
#define PRINTF_LIKE __attribute__((format(printf, 1, 2)))

// ---- Saying what happens ----

// Says which calls make the case, to follow "after". Call it before them, in case they crash. It
// starts a new case, so what suspect said of the last one is forgotten.
void calls(const char *format, ...) LINKED_AS(calls) PRINTF_LIKE;

// Fails. The words follow "expected", and give both values: "3 nodes, and got 2".
_Noreturn void expected(const char *format, ...) LINKED_AS(expected) PRINTF_LIKE;

// Call it just before a failure, with a test for the symptom of a usual mistake. If the test is
// true, the other arguments replace the check's function, problem and hint. NULL keeps one.
void suspect(bool has_symptom, const char *function, const char *problem, const char *hint)
    LINKED_AS(suspect);

// Of the failures that name the same cause, only the first is reported.
void shared_cause(bool has_symptom, const char *cause) LINKED_AS(shared_cause);

// Gives up with no finding, because a step that another check covers has failed.
_Noreturn void blocked(void);

#define NEED(condition) ((condition) ? (void)0 : blocked())

// ---- Comparing. Each fails, with both values, unless they agree ----

// "expected WHAT to be 3, and got 2"
void want_number(const char *what, long long right, long long got) LINKED_AS(want_number);

// "expected WHAT to return true, and got false"
void want_bool(const char *what, bool right, bool got) LINKED_AS(want_bool);

// "expected WHAT to be NULL, and it is not"
void want_null(const char *what, const void *got) LINKED_AS(want_null);

// "expected WHAT, and got NULL". Returns got.
void *want_pointer(const char *what, void *got) LINKED_AS(want_pointer);

// "expected 2 bytes, 4c 61, and got 1 byte, 4c". Of many bytes, it gives the first wrong one.
void want_bytes(const void *right, size_t right_size, const void *got, size_t got_size)
    LINKED_AS(want_bytes);

// The same for a stream of bits, which fills each byte from its low end. It gives the number of the
// first wrong bit too.
void want_bits(const void *right, size_t right_size, const void *got, size_t got_size)
    LINKED_AS(want_bits);

// The same, but more bytes may follow the right ones.
void want_leading_bits(const void *right, size_t right_size, const void *got, size_t got_size)
    LINKED_AS(want_leading_bits);

// want_bytes, for all that a file holds.
void want_file(const char *name, const void *right, size_t size) LINKED_AS(want_file);

// Copies from a pointer that may be wild or freed, to describe it. Returns false if it cannot.
bool peek(void *to, const void *from, size_t size) LINKED_AS(peek);

// ---- Making a case ----

// Returns a descriptor for reading and writing a new, empty file.
int create_file(const char *name) LINKED_AS(create_file);

// Returns a descriptor at the start of a new file with these bytes.
int file_with(const char *name, const void *bytes, size_t size) LINKED_AS(file_with);

// Returns a file's bytes and a NUL, for the caller to free. Fails if there is no such file.
void *read_file(const char *name, size_t *size) LINKED_AS(read_file);

// A copy in a block of exactly this size, so that a sanitizer sees any step past its end.
void *exact_copy(const void *bytes, size_t size) LINKED_AS(exact_copy);

// The same numbers on every run.
uint32_t next_random(void) LINKED_AS(next_random);

// ---- For CHECK and the program that runs the checks ----

void add_check(Check *check) LINKED_AS(add_check);

// The checks are linked by `next`, in the order of their files and lines.
const Check *first_check(void) LINKED_AS(first_check);

// Gives a line "check: KEY: TEXT" to whoever runs the checks. That program defines it.
void say_of_check(const char *key, const char *text) LINKED_AS(say_of_check);

#endif
