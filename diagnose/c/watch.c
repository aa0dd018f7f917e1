// Starts the runtime before main, and records how the program ends.
#define _GNU_SOURCE

#include "watch.h"

#include <errno.h>
#include <signal.h>
#include <stdlib.h>
#include <sys/syscall.h>
#include <ucontext.h>

enum { SIGNAL_STACK_SIZE = 256 << 10, LARGE_FRAME = 4096 };

// What pthread_atfork calls. An old glibc has that function only in libpthread.
int __register_atfork(void (*prepare)(void), void (*parent)(void), void (*child)(void), void *dso);

static struct watch_state early_state;
struct watch_state *watch_state = &early_state;
uintptr_t watch_lowest_frame;

static uintptr_t stack_base;
static bool takes_samples;

// The place that is kept is where the stack last doubled: the owner of a huge array or a deep
// recursion, and not some small function that was called from there.
void watch_deepen(uintptr_t pc, const uintptr_t *hook_frame) {
    static uint64_t depth_at_place;
    uintptr_t growth = watch_lowest_frame - (uintptr_t)hook_frame;
    watch_lowest_frame = (uintptr_t)hook_frame;
    watch_state->deepest_stack = stack_base - watch_lowest_frame;
    if (watch_state->deepest_stack < 2 * depth_at_place) {
        return;
    }
    const uintptr_t *frame = (const uintptr_t *)hook_frame[0];
    bool grew_in_caller = depth_at_place != 0 && growth > LARGE_FRAME &&
                          (uintptr_t)frame - watch_lowest_frame < growth / 2;
#if defined(__aarch64__)
    // Here a frame pointer may be at the bottom of its frame, so that it tells nothing of its size.
    grew_in_caller = false;
#endif
    watch_state->deepest_pc = grew_in_caller ? frame[1] : pc;
    depth_at_place = watch_state->deepest_stack;
}

void watch_restart(void) {
    watch_state->steps = 0;
}

static uintptr_t stack_pointer(const ucontext_t *context) {
#if defined(__x86_64__)
    return (uintptr_t)context->uc_mcontext.gregs[REG_RSP];
#elif defined(__aarch64__)
    return context->uc_mcontext.sp;
#else
    (void)context;
    return 0;
#endif
}

// Whether the signal broke off a system call, which has now failed or is about to start again.
static bool was_waiting(const ucontext_t *context) {
#if defined(__x86_64__)
    const unsigned char *next = (const unsigned char *)context->uc_mcontext.gregs[REG_RIP];
    return context->uc_mcontext.gregs[REG_RAX] == -EINTR || (next[0] == 0x0f && next[1] == 0x05);
#elif defined(__aarch64__)
    const uint32_t *next = (const uint32_t *)context->uc_mcontext.pc;
    return (long)context->uc_mcontext.regs[0] == -EINTR || *next == 0xd4000001;
#else
    (void)context;
    return false;
#endif
}

static void die_of(int number) {
    struct sigaction usual = {.sa_handler = SIG_DFL};
    sigaction(number, &usual, NULL);
    watch_system(SYS_kill, watch_system(SYS_getpid, 0, 0, 0, 0), number, 0, 0);
    watch_quit(WATCH_STATUS);
}

static void on_fault(int number, siginfo_t *info, void *context) {
    watch_abandon_walk();
    watch_interrupted_stack = stack_pointer(context);
    uint64_t words[] = {(uint64_t)number, (uint64_t)info->si_code, (uintptr_t)info->si_addr,
                        watch_interrupted_stack};
    watch_snapshot(WATCH_SIGNAL, words, 4);
    die_of(number);
}

static void on_tick(int number, siginfo_t *info, void *context) {
    (void)number;
    (void)info;
    if (!watch_entry.is_open) {
        watch_interrupted_stack = stack_pointer(context);
        watch_take_sample();
    }
}

static void handle(int number, void (*handler)(int, siginfo_t *, void *)) {
    struct sigaction action = {.sa_flags = SA_SIGINFO | SA_ONSTACK | SA_NODEFER | SA_RESTART};
    struct sigaction old;
    action.sa_sigaction = handler;
    if (sigaction(number, &action, &old) == 0 && number == SIGXFSZ && old.sa_handler == SIG_IGN) {
        sigaction(number, &old, NULL);
    }
}

// The program may never take another step, so this snapshot stands until a better one follows.
static void on_stop(int number, siginfo_t *info, void *context) {
    (void)info;
    if (!takes_samples) {
        watch_ask_to_stop();
    }
    if (!watch_entry.is_open) {
        watch_interrupted_stack = stack_pointer(context);
        watch_record_stop();
    }
    if (number == SIGXFSZ) {
        die_of(number);
    }
    if (was_waiting(context)) {
        watch_quit(WATCH_STATUS);
    }
    if (takes_samples) {
        handle(SIGPROF, on_tick);
        watch_start_samples();
    }
}

static void handle_signals(void) {
    stack_t stack = {.ss_sp = watch_allocate(SIGNAL_STACK_SIZE), .ss_size = SIGNAL_STACK_SIZE};
    if (stack.ss_sp != NULL) {
        watch_system(SYS_sigaltstack, (long)&stack, 0, 0, 0);
    }
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP};
    for (size_t i = 0; i < sizeof faults / sizeof *faults; i++) {
        handle(faults[i], on_fault);
    }
    handle(SIGUSR2, on_stop);
    handle(SIGXFSZ, on_stop);
}

static void after_fork(void) {
    uint64_t steps = watch_state->steps;
    watch_leave_records();
    watch_state->steps = steps;
}

__attribute__((constructor(101))) static void start(void) {
    int saved = errno;
    watch_find_records();
    struct watch_state *state = watch_map("state", sizeof *state);
    if (state != NULL) {
        watch_state = state;
    }
    stack_base = (uintptr_t)__builtin_frame_address(0);
    watch_lowest_frame = stack_base;
    watch_state->stack_base = stack_base;
    watch_state->has_started = true;
    uint64_t budget = watch_setting("WATCH_STEP_BUDGET");
    if (budget != 0) {
        watch_step_limit = budget;
    }
    takes_samples = watch_setting("WATCH_TAKES_SAMPLES");
    if (watch_has_records()) {
        handle_signals();
        __register_atfork(NULL, NULL, after_fork, NULL);
    }
    watch_start_style();
    errno = saved;
}
