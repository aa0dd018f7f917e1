//! Ctrl-C and its relatives. They only set a flag, so that every run is ended and cleared away.

use std::sync::atomic::{AtomicI32, Ordering};

static CAUGHT: AtomicI32 = AtomicI32::new(0);

extern "C" fn note(signal: i32) {
    CAUGHT.store(signal, Ordering::Relaxed);
}

pub fn catch() {
    for signal in [libc::SIGHUP, libc::SIGINT, libc::SIGQUIT, libc::SIGTERM] {
        // SAFETY: the handler only stores to an atomic.
        unsafe {
            // What the parent ignores, as nohup does, stays ignored.
            if libc::signal(signal, note as *const () as libc::sighandler_t) == libc::SIG_IGN {
                libc::signal(signal, libc::SIG_IGN);
            }
        }
    }
    // SAFETY: no memory is passed. With this signal ignored, no child could be waited for.
    unsafe { libc::signal(libc::SIGCHLD, libc::SIG_DFL) };
}

pub fn was_interrupted() -> bool {
    CAUGHT.load(Ordering::Relaxed) != 0
}

/// Dying of the signal itself tells the shell what happened.
pub fn die_if_interrupted() {
    if was_interrupted() {
        let signal = CAUGHT.load(Ordering::Relaxed);
        // SAFETY: no memory is passed.
        unsafe {
            libc::signal(signal, libc::SIG_DFL);
            libc::raise(signal);
        }
    }
}
