//! The limit on a run's processes. The kernel counts them by user, so a run that has neither a user nor
//! a user namespace of its own must start from the number that its user has already.

use super::child::{check, in_child, reap};
use std::io;

/// Threads count too.
pub const MOST_PROCESSES: u64 = 256;

/// The processes that the kernel counts against the caller, itself included, or 0 if it sets no limit.
///
/// /proc does not show those outside a container, so this searches for the lowest limit under which
/// a child can start. It changes the caller's limit, and so is only for a child.
pub fn counted_processes() -> io::Result<u64> {
    let mut inherited = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a local of the right type.
    check(unsafe { libc::getrlimit(libc::RLIMIT_NPROC, &mut inherited) })?;
    let allows_child = |limit: u64| {
        // SAFETY: the pointer is to a value of the right type.
        unsafe { libc::setrlimit(libc::RLIMIT_NPROC, &libc::rlimit { rlim_cur: limit, ..inherited }) };
        in_child::<{ 32 << 10 }>(&|| Ok(())).and_then(reap).is_ok()
    };
    let most = inherited.rlim_max.min(1 << 22);
    let (mut too_low, mut enough) = (0, 1);
    while enough < most && !allows_child(enough) {
        (too_low, enough) = (enough, most.min(2 * enough));
    }
    while enough - too_low > 1 {
        let middle = too_low.midpoint(enough);
        if allows_child(middle) { enough = middle } else { too_low = middle }
    }
    Ok(too_low)
}
