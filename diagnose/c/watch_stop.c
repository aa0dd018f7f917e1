// Ends a run that goes on too long. It first watches some more steps, to learn the outermost frame
// that takes any, and then stops at that frame's next step.
#include "watch.h"

enum { STEPS_OVER_BUDGET = 100000, STEPS_AFTER_SIGNAL = 20000, MOST_ROUNDS = 3, SITE_SLOTS = 8192 };

volatile uint64_t watch_step_limit = UINT64_MAX;

static volatile bool was_asked;
static bool is_over_budget;
static uint64_t steps_in_round;
static int rounds;
static uintptr_t outermost_frame;
// A hash set of the sites that ran in this round.
static uint64_t *sites;

void watch_ask_to_stop(void) {
    was_asked = true;
    watch_step_limit = 0;
}

void watch_record_stop(void) {
    uint64_t word = is_over_budget;
    if (!watch_begin(WATCH_STOP, &word, 1)) {
        return;
    }
    if (sites != NULL) {
        watch_add(WATCH_SITES, 0, sites, SITE_SLOTS * sizeof *sites);
    }
    watch_add_snapshot(WATCH_ALL_VALUES);
    watch_finish("snapshots");
}

static void note_site(uintptr_t pc) {
    for (size_t i = 0; sites != NULL && i < SITE_SLOTS; i++) {
        uint64_t *slot = &sites[(pc / 4 + i) % SITE_SLOTS];
        if (*slot == 0 || *slot == pc) {
            *slot = pc;
            return;
        }
    }
}

void watch_overrun(uintptr_t pc, uintptr_t frame) {
    if (steps_in_round++ == 0) {
        is_over_budget = is_over_budget || !was_asked;
        outermost_frame = 0;
        sites = watch_allocate(SITE_SLOTS * sizeof *sites);
        rounds++;
    }
    uint64_t half = was_asked ? STEPS_AFTER_SIGNAL : STEPS_OVER_BUDGET;
    note_site(pc);
    if (steps_in_round <= half) {
        outermost_frame = frame > outermost_frame ? frame : outermost_frame;
    } else if (frame == outermost_frame || (steps_in_round > 2 * half && rounds == MOST_ROUNDS)) {
        watch_record_stop();
        watch_quit(WATCH_STATUS);
    } else if (steps_in_round > 2 * half) {
        // That frame was only on its way to the loop.
        steps_in_round = 0;
    }
}
