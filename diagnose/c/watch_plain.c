// The hook of a plain build, which only counts steps.
#include "watch.h"

const bool watch_has_values = false;

void watch_start_style(void) {
}

void __sanitizer_cov_trace_pc(void) {
    watch_step((uintptr_t)__builtin_return_address(0), __builtin_frame_address(0));
}
