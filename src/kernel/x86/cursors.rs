//! The twin of `kernel::cursors::run_rounds`, with its state in registers and no bounds checks.
//!
//! A lookup is six instructions of assembly. Left to itself, the compiler reorders the lookups and
//! spills the cursors; docs/performance.md has the difference.

use super::Bmi2;
use crate::kernel::cursors::{Cursor, Job, LOOKUPS, unrolled};
use std::arch::asm;
use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

impl Bmi2 {
    /// Runs the rounds that are sure, or until a cursor stalls. Returns that cursor's index.
    pub(in crate::kernel) fn run_rounds<const N: usize>(
        self,
        job: &mut Job,
        team: &mut [Cursor; N],
    ) -> Option<usize> {
        // SAFETY: `self` exists, so `detect` found the features.
        unsafe { run_rounds(job, team) }
    }
}

/// A value that stays in memory, and so leaves the registers to the cursors.
struct InMemory(usize);

impl InMemory {
    #[inline(always)]
    fn get(&self) -> usize {
        // SAFETY: it is a reference.
        unsafe { (&raw const self.0).read_volatile() }
    }

    #[inline(always)]
    fn set(&mut self, value: usize) {
        // SAFETY: it is a reference.
        unsafe { (&raw mut self.0).write_volatile(value) }
    }
}

#[inline(never)]
#[target_feature(enable = "bmi1,bmi2,lzcnt,movbe,sse")]
fn run_rounds<const N: usize>(job: &mut Job, team: &mut [Cursor; N]) -> Option<usize> {
    let mut rounds = InMemory(job.sure_rounds(team));
    if rounds.get() == 0 {
        return None;
    }
    let (entries, mask) = job.table.entries();
    // Positions count bits from address 0, which saves a register. User addresses have 57 bits.
    let first_bit = job.input.as_ptr().expose_provenance() * 8;
    // The bit on top sinks as the word is shifted, and so counts the bits taken.
    let marked_word_at = |bit: usize| {
        let address = std::ptr::with_exposed_provenance::<u64>(bit / 8);
        _mm_prefetch::<_MM_HINT_T0>(address.wrapping_byte_add(256).cast());
        // SAFETY: `sure_rounds` leaves eight bytes of input at every position that is reached.
        let mut word = unsafe { address.read_unaligned() } >> (bit % 8);
        // SAFETY: it touches one register. As Rust, the constant would hold another.
        unsafe { asm!("bts {0}, 63", inout(reg) word, options(pure, nomem, nostack)) };
        word
    };
    let start = job.out.as_mut_ptr();
    let mut bits = team.map(|cursor| InMemory(first_bit + cursor.bit));
    let mut outs = team.map(|cursor| start.wrapping_add(cursor.out));
    let mut words = team.map(|cursor| marked_word_at(first_bit + cursor.bit));
    let mut stalled = InMemory(N);
    loop {
        unrolled!(lookup in LOOKUPS => {
            unrolled!(at in N => {
                let count: usize;
                // SAFETY: the mask keeps the index in the table. An entry's count is at most
                // MOST_SYMBOLS, so `sure_rounds` leaves eight bytes of output for every store.
                unsafe {
                    asm!(
                        "andn eax, {unmask:e}, {word:e}",
                        "mov rax, [{entries} + 8 * rax]",
                        "shrx {word}, {word}, rax",
                        "movbe [{out}], rax",
                        "movzx eax, ah",
                        "add {out}, rax",
                        word = inout(reg) words[at],
                        out = inout(reg) outs[at],
                        entries = in(reg) entries,
                        unmask = in(reg) !mask,
                        out("rax") count,
                        options(nostack),
                    );
                }
                if lookup == LOOKUPS - 1 {
                    if count == 0 {
                        crate::sys::cold_path();
                        stalled.set(at);
                        rounds.set(1);
                    }
                    let bit = bits[at].get() + words[at].leading_zeros() as usize;
                    bits[at].set(bit);
                    words[at] = marked_word_at(bit);
                }
            });
        });
        let left = rounds.get() - 1;
        rounds.set(left);
        if left == 0 {
            break;
        }
    }
    unrolled!(at in N => {
        (team[at].bit, team[at].out) = (bits[at].get() - first_bit, outs[at].addr() - start.addr());
    });
    Some(stalled.get()).filter(|&at| at < N)
}
