// Walks the stack, and copies the memory that its variables are in.
#define _GNU_SOURCE

#include "watch.h"

#include <setjmp.h>
#include <unwind.h>

enum {
    // Enough for a walk down the tallest tree of bytes.
    MOST_FRAMES = 320,
    // The runtime's own frames are among these.
    INNERMOST_FRAMES = 5,
    // Of a deep stack, this many frames at each end have their values copied.
    FRAMES_AT_AN_END = 24,
    POINTER_LEVELS = 3,
};

// DWARF's numbers for the registers that a call preserves.
#if defined(__x86_64__)
static const int preserved[] = {3, 6, 12, 13, 14, 15};
enum { STACK_POINTER = 7 };
#elif defined(__aarch64__)
static const int preserved[] = {19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29};
enum { STACK_POINTER = 31 };
#else
#error "The runtime is written for x86-64 and AArch64."
#endif
enum { PRESERVED = sizeof preserved / sizeof *preserved };

struct saved_register {
    uint64_t number, value;
};

struct frame {
    uint64_t pc;
    // The stack pointer of its caller, or 0 if the walk did not get so far.
    uint64_t cfa;
    struct saved_register stack_pointer, registers[PRESERVED];
};

uintptr_t watch_interrupted_stack;

static struct frame *frames;
static volatile size_t frame_count;
static size_t frame_limit;
static sigjmp_buf *volatile escape;

static _Unwind_Reason_Code visit(struct _Unwind_Context *context, void *unused) {
    (void)unused;
    int was_interrupted = 0;
    uintptr_t pc = _Unwind_GetIPInfo(context, &was_interrupted);
    // The unwinder gives the CFA of the frame that it has just left.
    uintptr_t stack = was_interrupted ? watch_interrupted_stack : _Unwind_GetCFA(context);
    if (frame_count > 0 && !was_interrupted) {
        frames[frame_count - 1].cfa = stack;
    }
    if (frame_count == frame_limit || pc == 0) {
        return _URC_END_OF_STACK;
    }
    struct frame *frame = &frames[frame_count];
    frame->pc = was_interrupted ? pc : pc - 1;
    frame->cfa = 0;
    frame->stack_pointer = (struct saved_register){STACK_POINTER, stack};
    for (size_t i = 0; i < PRESERVED; i++) {
        frame->registers[i].number = (uint64_t)preserved[i];
        frame->registers[i].value = _Unwind_GetGR(context, preserved[i]);
    }
    frame_count++;
    return _URC_NO_REASON;
}

void watch_abandon_walk(void) {
    if (escape != NULL) {
        siglongjmp(*escape, 1);
    }
}

static void walk(void) {
    sigjmp_buf here;
    frame_count = 0;
    if (sigsetjmp(here, 0) == 0) {
        escape = &here;
        _Unwind_Backtrace(visit, NULL);
    }
    escape = NULL;
}

static void copy_frame(const struct frame *frame) {
    extern char __executable_start[], _etext[];
    enum { SEARCHED = 8192 };
    uintptr_t start = frame->stack_pointer.value;
    if (frame->pc < (uintptr_t)__executable_start || frame->pc >= (uintptr_t)_etext) {
        return;
    }
    watch_copy_range(start, frame->cfa);
    // gcc keeps the end of a fake frame in a register, and clang keeps its start in the real one.
    for (size_t i = 0; i < PRESERVED; i++) {
        watch_copy_fake_frame(frame->registers[i].value - 1);
    }
    if (frame->cfa > start && frame->cfa - start <= SEARCHED && watch_is_readable(start)) {
        for (uintptr_t at = start; at < frame->cfa; at += sizeof at) {
            watch_copy_fake_frame(*(const uintptr_t *)at);
        }
    }
}

static void follow_pointers(enum watch_detail detail) {
    bool is_brief = detail == WATCH_INNERMOST_VALUES;
    watch_entry.limit = watch_entry.size + (is_brief ? 8 << 10 : 128 << 10);
    watch_follow_pointers(is_brief ? 1 : POINTER_LEVELS);
}

void watch_add_snapshot(enum watch_detail detail) {
    if (frames == NULL && (frames = watch_allocate(MOST_FRAMES * sizeof *frames)) == NULL) {
        return;
    }
    bool is_brief = detail == WATCH_INNERMOST_VALUES;
    frame_limit = is_brief ? INNERMOST_FRAMES : MOST_FRAMES;
    walk();
    for (size_t i = 0; i < frame_count; i++) {
        watch_add(WATCH_FRAME, frames[i].pc, &frames[i].cfa, sizeof *frames - sizeof frames->pc);
    }
    if (frame_count == frame_limit) {
        watch_add(WATCH_CUT, 0, NULL, 0);
    }
    if (detail == WATCH_NO_VALUES || !watch_has_values) {
        return;
    }
    watch_begin_copies(is_brief ? 64 << 10 : 512 << 10);
    for (size_t i = 0; i < frame_count; i++) {
        if (i < FRAMES_AT_AN_END || frame_count - i <= FRAMES_AT_AN_END) {
            copy_frame(&frames[i]);
        }
    }
    follow_pointers(detail);
    watch_entry.limit = watch_entry.size + (is_brief ? 64 << 10 : 192 << 10);
    watch_copy_globals(is_brief ? 64 << 10 : SIZE_MAX);
    follow_pointers(detail);
}

void watch_snapshot(enum watch_moment moment, const uint64_t *words, size_t count) {
    if (watch_begin(moment, words, count)) {
        watch_add_snapshot(WATCH_ALL_VALUES);
        watch_finish("snapshots");
    }
}
