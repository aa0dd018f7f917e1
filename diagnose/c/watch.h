// The runtime that is linked into coursework, and tells diagnose/src/observe what it did.
//
// Every name begins with watch_, to stay clear of the student's. Its large buffers are mappings,
// which LeakSanitizer does not search and a snapshot does not copy.
#ifndef WATCH_H
#define WATCH_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

// The exit status of a run that the runtime ended.
enum { WATCH_STATUS = 99 };

// watch_system.c: system calls that leave errno alone and that no sanitizer intercepts.

long watch_system(long number, long a, long b, long c, long d);
_Noreturn void watch_quit(int status);
void watch_copy(void *to, const void *from, size_t size);
size_t watch_length(const char *text);
bool watch_is_readable(uintptr_t address);
// The number in an environment variable, or 0.
uint64_t watch_setting(const char *name);

void watch_find_records(void);
// False if there is no folder for the records, and in a forked child.
bool watch_has_records(void);
// Opens a record for appending. The result is negative if it cannot.
int watch_open(const char *name);
void watch_append(const char *name, const void *bytes, size_t size);
void *watch_allocate(size_t size);
// Zeroed memory that is also the named record, if there can be one.
void *watch_map(const char *name, size_t size);
// In a forked child: puts zeroed memory of its own in place of each mapped record.
void watch_leave_records(void);

// watch.c: the start, the end, and signals.

// The record "state". records.rs reads it.
struct watch_state {
    uint64_t has_started;
    uint64_t steps;
    uint64_t stack_base;
    uint64_t deepest_stack;
    uint64_t deepest_pc;
    uint64_t could_not_find_leaks;
    // The calls that closed standard output and standard error.
    uint64_t closers[2];
};

extern struct watch_state *watch_state;
extern uintptr_t watch_lowest_frame;
void watch_deepen(uintptr_t pc, const uintptr_t *hook_frame);
// Gives a forked check a whole budget of steps.
void watch_restart(void);

// watch_plain.c or watch_steps.c: what differs between the two styles of build.

extern const bool watch_has_values;
void watch_start_style(void);

// watch_stop.c: ends a run that goes on too long, in the loop that is at fault.

// From this count on, each step must call watch_overrun.
extern volatile uint64_t watch_step_limit;
void watch_overrun(uintptr_t pc, uintptr_t frame);
void watch_ask_to_stop(void);
void watch_record_stop(void);

// watch_samples.c: where a slow run spends its time.

// After this, SIGPROF comes until there are enough samples, and the run is then asked to stop.
void watch_start_samples(void);
void watch_take_sample(void);

// Counts a step. `hook_frame` is the frame of the hook that the student's code called at `pc`.
static inline void watch_step(uintptr_t pc, const uintptr_t *hook_frame) {
    if ((uintptr_t)hook_frame < watch_lowest_frame) {
        watch_deepen(pc, hook_frame);
    }
    if (++watch_state->steps >= watch_step_limit) {
        watch_overrun(pc, hook_frame[0]);
    }
}

// watch_entry.c: builds one entry of a record. An entry is a row of parts, and a part is its kind,
// an address and a size, as 64-bit words, and then that many bytes, padded to a whole word.

enum watch_part {
    WATCH_END,
    // Begins an entry. The address is a watch_moment, and the bytes are words that depend on it.
    WATCH_MOMENT,
    // The address is in the current instruction. Then the CFA, and pairs of register and value.
    WATCH_FRAME,
    // The stack has more frames than were walked.
    WATCH_CUT,
    WATCH_TEXT,
    WATCH_SITES,
    // A call's arguments and result.
    WATCH_ARGUMENTS,
    WATCH_BYTES,
    // Bytes that are known to end where their object does.
    WATCH_OBJECT,
    // One word: how many bytes are 0.
    WATCH_ZEROS,
    WATCH_FREED,
    WATCH_OUT_OF_SCOPE,
};

enum watch_moment {
    WATCH_SIGNAL, // its number, its code, the address and the stack pointer
    WATCH_ADDRESS_ERROR,
    WATCH_UNDEFINED,
    WATCH_STOP, // whether it was over its budget
    WATCH_EXIT,
    WATCH_RETURN,
    WATCH_WRITE,
    WATCH_CALL,   // its serial number and its caller
    WATCH_RESULT, // the same
    WATCH_SAMPLE,
};

struct watch_entry {
    unsigned char *bytes;
    size_t size;
    // Copies of memory must fit in this size.
    size_t limit;
    volatile bool is_open;
};

extern struct watch_entry watch_entry;
// False if nothing can be recorded.
bool watch_begin(enum watch_moment moment, const uint64_t *words, size_t count);
// Returns the copy, or NULL if there is no room.
const void *watch_add(enum watch_part part, uintptr_t address, const void *bytes, size_t size);
void watch_finish(const char *record);

// watch_memory.c: copies memory, and what it seems to point to, without faulting.

void watch_begin_copies(size_t budget);
void watch_copy_range(uintptr_t start, uintptr_t end);
void watch_copy_globals(size_t most);
// `size` is 0 if it is not known.
void watch_copy_object(uintptr_t address, size_t size);
void watch_copy_fake_frame(uintptr_t address);
// Copies what the copies since the last call point to, and so on.
void watch_follow_pointers(int levels);

// watch_snapshot.c: adds the stack, and the memory that its variables need, to the entry.

enum watch_detail { WATCH_NO_VALUES, WATCH_INNERMOST_VALUES, WATCH_ALL_VALUES };

void watch_add_snapshot(enum watch_detail detail);
// Makes a whole entry in the record "snapshots".
void watch_snapshot(enum watch_moment moment, const uint64_t *words, size_t count);
// In a handler of faults: does not return if it was the walk of a ruined stack that faulted.
void watch_abandon_walk(void);
// The stack pointer of the code that a signal interrupted.
extern uintptr_t watch_interrupted_stack;

// watch_sanitizers.c

void watch_start_sanitizers(void);
void watch_find_leaks(int status);

#endif
