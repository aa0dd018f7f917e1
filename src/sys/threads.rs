//! Helper threads that end before their caller goes on.
//!
//! `std::thread::scope` would do, but on a C program's main thread it leaves a block that
//! valgrind reports.

use super::msan::Unchecked;
use std::thread::{Builder, JoinHandle};

const STACK_BYTES: usize = 512 << 10;

/// Joins on drop, so the threads end even if the caller unwinds.
struct Helpers(Vec<JoinHandle<()>>);

impl Drop for Helpers {
    fn drop(&mut self) {
        for helper in self.0.drain(..) {
            if helper.join().is_err() {
                std::process::abort();
            }
        }
    }
}

/// Runs `work` on this thread and on as many of `helpers` others as can be started.
pub fn run_with_helpers(helpers: usize, work: &(dyn Fn() + Sync)) {
    let mut started = Helpers(Vec::with_capacity(helpers));
    for _ in 0..helpers {
        let helper = move || {
            let _unchecked = Unchecked::new();
            work();
        };
        // SAFETY: `started` joins the thread before this function ends, so `work` outlives it.
        match unsafe { Builder::new().stack_size(STACK_BYTES).spawn_unchecked(helper) } {
            Ok(handle) => started.0.push(handle),
            Err(_) => break,
        }
    }
    work();
}
