// Logs calls, with what their arguments point to before and after.
#include "watch_calls.h"

enum {
    MOST_FUNCTIONS = 256,
    LOGGED_CALLS = 300,
    // A function's first calls get room for a whole tree, and later ones less.
    FIRST_CALLS = 16,
    FIRST_BUDGET = 128 << 10,
    LATER_BUDGET = 6 << 10,
    // Past this size of the record, only a little of what the arguments point to is kept.
    ROOMY_SIZE = 16 << 20,
    LEAST_BUDGET = 512,
    LARGEST_SIZE = 30 << 20,
    POINTER_LEVELS = 260,
};

// A row of the record "call-counts".
struct watch_count {
    char name[120];
    uint64_t calls;
};

int watch_wants_calls;

static struct watch_count *counts;
static size_t function_count;
static size_t record_size;

void watch_start_calls(void) {
    if (watch_setting("WATCH_LOGS_CALLS")) {
        counts = watch_map("call-counts", MOST_FUNCTIONS * sizeof *counts);
    }
    watch_wants_calls = watch_start_output() || counts != NULL;
}

static void log_call(enum watch_moment moment, const struct watch_call *call) {
    uint64_t words[] = {call->serial, (uintptr_t)call->caller};
    if (record_size > LARGEST_SIZE || !watch_begin(moment, words, 2)) {
        return;
    }
    watch_add(WATCH_TEXT, 0, call->function->name, watch_length(call->function->name));
    watch_add(WATCH_ARGUMENTS, 0, call->values, call->values_size);
    size_t budget = call->function->count->calls <= FIRST_CALLS ? FIRST_BUDGET : LATER_BUDGET;
    watch_begin_copies(record_size < ROOMY_SIZE ? budget : LEAST_BUDGET);
    for (size_t i = 0; i < call->object_count; i++) {
        watch_copy_object((uintptr_t)call->objects[i].start, call->objects[i].size);
    }
    watch_follow_pointers(POINTER_LEVELS);
    record_size += watch_entry.size;
    watch_finish("calls");
}

void watch_enter(struct watch_call *call) {
    static unsigned long serial;
    struct watch_function *function = call->function;
    if (function->count == NULL && counts != NULL && function_count < MOST_FUNCTIONS) {
        size_t length = watch_length(function->name);
        function->count = &counts[function_count++];
        watch_copy(function->count->name, function->name,
                   length < sizeof counts->name ? length : sizeof counts->name);
    }
    if (function->count != NULL && ++function->count->calls <= LOGGED_CALLS) {
        call->serial = ++serial;
        log_call(WATCH_CALL, call);
    }
    watch_output_before(call);
}

void watch_leave(struct watch_call *call) {
    if (call->serial != 0) {
        log_call(WATCH_RESULT, call);
    }
    watch_output_after(call);
}
