//! The twin of `kernel::cursors::run_rounds` for AArch64, with its state in registers and no bounds checks.
//!
//! It uses only instructions that every AArch64 CPU has, so it is part of the portable path there.

use super::cursors::{Cursor, Job, LOOKUPS};
use super::unroll::unrolled;

/// Runs up to `most` of the rounds that are sure, or until a cursor stalls. Returns that cursor's index.
#[inline(never)]
pub fn run_rounds<const N: usize>(job: &mut Job, team: &mut [Cursor; N], most: usize) -> Option<usize> {
    let rounds = job.sure_rounds(team).min(most);
    if rounds == 0 {
        return None;
    }
    let (entries, mask) = job.table.entries();
    let (input, start) = (job.input.as_ptr(), job.out.as_mut_ptr());
    // The bit on top sinks as the word is shifted, and so counts the bits taken from that address on.
    let marked_word_at = |address: *const u8, taken: usize| {
        // SAFETY: `sure_rounds` leaves eight bytes of input at every position that is reached.
        (u64::from_le_bytes(unsafe { address.cast::<[u8; 8]>().read() }) | 1 << 63) >> (taken % 8)
    };
    let mut addresses = team.map(|cursor| input.wrapping_add(cursor.bit / 8));
    let mut words: [u64; N] = std::array::from_fn(|at| marked_word_at(addresses[at], team[at].bit));
    let mut outs = team.map(|cursor| start.wrapping_add(cursor.out));
    let mut stalled = None;
    'rounds: for _ in 0..rounds {
        unrolled!(lookup in LOOKUPS, at most 4 => {
            // The loads come first, so that a narrow CPU has work to do while it waits for them.
            let mut found = [0; N];
            unrolled!(at in N, at most 8 => { found[at] = entries[words[at] as usize & mask]; });
            unrolled!(at in N, at most 8 => {
                let entry = found[at];
                let count = usize::from((entry >> 8) as u8);
                // SAFETY: an entry's count is at most MOST_SYMBOLS, so `sure_rounds` leaves eight bytes
                // of output for every store.
                unsafe { outs[at].cast::<[u8; 8]>().write(entry.to_be_bytes()) };
                words[at] = words[at].wrapping_shr(entry as u32);
                outs[at] = outs[at].wrapping_add(count);
                if lookup == LOOKUPS - 1 {
                    if count == 0 {
                        crate::sys::cold_path();
                        stalled = Some(at);
                        break 'rounds;
                    }
                    let taken = words[at].leading_zeros() as usize;
                    addresses[at] = addresses[at].wrapping_add(taken / 8);
                    words[at] = marked_word_at(addresses[at], taken);
                }
            });
        });
    }
    unrolled!(at in N, at most 8 => {
        team[at].bit = 8 * (addresses[at].addr() - input.addr()) + words[at].leading_zeros() as usize;
        team[at].out = outs[at].addr() - start.addr();
    });
    stalled
}
