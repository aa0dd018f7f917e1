// Finds out where a slow run spends its time. Counting steps cannot, since one call of the C
// library may take as long as a million of them. It begins only when the run is told to stop, so
// that it never disturbs one that ends in time.
#define _GNU_SOURCE

#include "watch.h"

#include <sys/syscall.h>
#include <sys/time.h>

enum { SAMPLES = 24, MICROSECONDS_APART = 3000 };

static void set_timer(long microseconds) {
    struct itimerval timer = {{0, microseconds}, {0, microseconds}};
    watch_system(SYS_setitimer, ITIMER_PROF, (long)&timer, 0, 0);
}

void watch_start_samples(void) {
    set_timer(MICROSECONDS_APART);
}

void watch_take_sample(void) {
    static int taken;
    if (++taken == SAMPLES) {
        set_timer(0);
        watch_ask_to_stop();
    }
    if (watch_begin(WATCH_SAMPLE, NULL, 0)) {
        watch_add_snapshot(WATCH_NO_VALUES);
        watch_finish("samples");
    }
}
