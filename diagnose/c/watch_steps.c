// The hooks of a watched build: which steps ran, and the values when a function returns.
#define _GNU_SOURCE

#include "watch_calls.h"

#include <stdlib.h>

enum { EDGE_SLOTS = 32768, TRAIL_SLOTS = 4096, TRAIL_LENGTH = 16, MOST_RANGES = 4 };

// No return is known to be the last, so each overwrites the one before. To bound the cost, they are
// kept in full for so many bytes, then briefly for so many more, and then not at all.
enum { FULL_BYTES = 16 << 20, BRIEF_BYTES = 128 << 20, RETURN_SIZE = 1 << 20 };

// How often one site followed another in the same frame. The record "edges" is a list of
// these. A site is the address after a call of the hook, and fits 32 bits without PIE.
struct edge {
    uint32_t from, to;
    uint64_t count;
};

// The last sites that ran in a frame.
struct trail {
    uintptr_t frame;
    uint32_t count;
    uint32_t sites[TRAIL_LENGTH];
};

const bool watch_has_values = true;

static struct edge *edges;
static uint16_t edge_count;
// A hash table of places in that list, counted from 1. The list has no gaps, so it is quick to
// read.
static uint16_t *edge_numbers;
static struct trail *trails;

// The code of the functions that have the name asked for.
static struct { uintptr_t start, end; } ranges[MOST_RANGES];
static uint64_t *last_return;
static bool has_main_returned;

int main(int argc, char **argv);

static struct trail *trail_of(uintptr_t frame) {
    struct trail *trail = &trails[frame / 16 % TRAIL_SLOTS];
    if (trail->frame != frame) {
        trail->frame = frame;
        trail->count = 0;
    }
    return trail;
}

static void count_edge(uint32_t from, uint32_t to) {
    for (size_t i = 0; i < EDGE_SLOTS; i++) {
        uint16_t *number = &edge_numbers[(to / 8 + i) % EDGE_SLOTS];
        if (*number == 0) {
            edges[edge_count].from = from;
            edges[edge_count].to = to;
            *number = ++edge_count;
        }
        struct edge *edge = &edges[*number - 1];
        if (edge->to == to && edge->from == from) {
            edge->count++;
            return;
        }
    }
}

void __sanitizer_cov_trace_pc(void) {
    uintptr_t pc = (uintptr_t)__builtin_return_address(0);
    const uintptr_t *hook_frame = __builtin_frame_address(0);
    if (edges != NULL) {
        struct trail *trail = trail_of(hook_frame[0]);
        uint32_t from = trail->count == 0 ? 0 : trail->sites[(trail->count - 1) % TRAIL_LENGTH];
        trail->sites[trail->count++ % TRAIL_LENGTH] = (uint32_t)pc;
        count_edge(from, (uint32_t)pc);
    }
    watch_step(pc, hook_frame);
}

// Adds the frame's last sites, the latest first. They show which return statement was taken.
static void add_trail(uintptr_t frame) {
    const struct trail *trail = trail_of(frame);
    uint64_t sites[TRAIL_LENGTH];
    uint32_t count = 0;
    for (; count < TRAIL_LENGTH && count < trail->count; count++) {
        sites[count] = trail->sites[(trail->count - 1 - count) % TRAIL_LENGTH];
    }
    watch_add(WATCH_SITES, 0, sites, count * sizeof *sites);
}

static void keep_return(uintptr_t frame) {
    static uint64_t bytes_so_far;
    last_return[0] = WATCH_END;
    if (bytes_so_far > BRIEF_BYTES || !watch_begin(WATCH_RETURN, NULL, 0)) {
        return;
    }
    add_trail(frame);
    watch_add_snapshot(bytes_so_far < FULL_BYTES ? WATCH_ALL_VALUES : WATCH_INNERMOST_VALUES);
    bytes_so_far += watch_entry.size;
    if (watch_entry.size < RETURN_SIZE) {
        // The first word comes last, so that a run that is killed leaves no half of an entry.
        watch_copy(last_return + 1, watch_entry.bytes + 8, watch_entry.size - 8);
        last_return[watch_entry.size / 8] = WATCH_END;
        last_return[0] = WATCH_MOMENT;
    }
    watch_entry.is_open = false;
}

void __cyg_profile_func_enter(void *function, void *caller) {
    (void)function;
    (void)caller;
}

void __cyg_profile_func_exit(void *function, void *caller) {
    (void)caller;
    uintptr_t pc = (uintptr_t)__builtin_return_address(0);
    uintptr_t frame = *(const uintptr_t *)__builtin_frame_address(0);
    if (edges == NULL) {
        return;
    }
    for (size_t i = 0; last_return != NULL && i < MOST_RANGES; i++) {
        if (ranges[i].start < pc && pc <= ranges[i].end) {
            keep_return(frame);
        }
    }
    if ((uintptr_t)function == (uintptr_t)main && watch_begin(WATCH_RETURN, NULL, 0)) {
        has_main_returned = true;
        add_trail(frame);
        watch_add_snapshot(WATCH_ALL_VALUES);
        watch_finish("snapshots");
    }
    // The next function that is called here begins a trail of its own.
    trail_of(frame)->count = 0;
}

static void at_exit(int status, void *unused) {
    (void)unused;
    if (!has_main_returned) {
        watch_snapshot(WATCH_EXIT, NULL, 0);
    }
    watch_find_leaks(status);
}

void __wrap__exit(int status) {
    watch_snapshot(WATCH_EXIT, NULL, 0);
    watch_quit(status);
}

void __wrap__Exit(int status) {
    __wrap__exit(status);
}

void watch_start_style(void) {
    static const char *const names[MOST_RANGES][2] = {{"WATCH_START_0", "WATCH_END_0"},
                                                      {"WATCH_START_1", "WATCH_END_1"},
                                                      {"WATCH_START_2", "WATCH_END_2"},
                                                      {"WATCH_START_3", "WATCH_END_3"}};
    for (size_t i = 0; i < MOST_RANGES; i++) {
        ranges[i].start = watch_setting(names[i][0]);
        ranges[i].end = watch_setting(names[i][1]);
    }
    if (ranges[0].end != 0) {
        last_return = watch_map("return", RETURN_SIZE);
    }
    // A run that halts only has to pass or fail, and recording its steps would be most of its time.
    if (!watch_setting("WATCH_HALTS")) {
        trails = watch_allocate(TRAIL_SLOTS * sizeof *trails);
        edge_numbers = watch_allocate(EDGE_SLOTS * sizeof *edge_numbers);
    }
    if (trails != NULL && edge_numbers != NULL) {
        edges = watch_map("edges", EDGE_SLOTS * sizeof *edges);
    }
    watch_start_sanitizers();
    watch_start_calls();
    on_exit(at_exit, NULL);
}
