//! The twin of `kernel::cursors::run_rounds`, with its state in registers and no bounds checks.
//!
//! A lookup is six instructions of assembly. Left to itself, the compiler reorders the lookups and
//! spills the cursors; docs/performance.md has the difference.

use super::Bmi2;
use crate::kernel::cursors::{Cursor, Job, LOOKUPS, ROUND_BITS};
use crate::kernel::decode_table::DecodeTable;
use crate::kernel::unroll::unrolled;
use std::arch::asm;
use std::arch::x86_64::{_MM_HINT_T0, _MM_HINT_T1, _mm_prefetch};

impl Bmi2 {
    /// Runs up to `most` of the rounds that are sure, or until a cursor stalls. Returns that cursor's index.
    pub(in crate::kernel) fn run_rounds<const N: usize>(
        self,
        job: &mut Job,
        team: &mut [Cursor; N],
        most: usize,
    ) -> Option<usize> {
        // SAFETY: `self` exists, so `detect` found the features.
        unsafe { run_rounds(job, team, most) }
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
fn run_rounds<const N: usize>(job: &mut Job, team: &mut [Cursor; N], most: usize) -> Option<usize> {
    let mut rounds = InMemory(job.sure_rounds(team).min(most));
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
    let (mut stalled, mut ahead) = (InMemory(N), InMemory(job.ahead));
    let (ahead_step, table) = (
        InMemory(if job.ahead == 0 { 0 } else { 64 * N / 6 }),
        InMemory(std::ptr::from_ref(job.table).expose_provenance()),
    );
    loop {
        unrolled!(lookup in LOOKUPS, at most 4 => {
            unrolled!(at in N, at most 8 => {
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
                        entries = in(reg) entries.as_ptr(),
                        unmask = in(reg) !mask,
                        out("rax") count,
                        options(nostack),
                    );
                }
                if lookup == LOOKUPS - 1 {
                    let mut bit = bits[at].get() + words[at].leading_zeros() as usize;
                    if count == 0 {
                        crate::sys::cold_path();
                        // SAFETY: it is the address of `job.table`.
                        let table: &DecodeTable = unsafe { &*std::ptr::with_exposed_provenance(table.get()) };
                        // A long code uses up a round that would have come later.
                        match table.long_code::<ROUND_BITS>(marked_word_at(bit)).filter(|_| rounds.get() > 1) {
                            Some((symbol, len)) => {
                                // SAFETY: the lookup has just stored eight bytes there.
                                unsafe { outs[at].write(symbol) };
                                (outs[at], bit) = (outs[at].wrapping_add(1), bit + len);
                                rounds.set(rounds.get() - 1);
                            }
                            None => {
                                stalled.set(at);
                                rounds.set(1);
                            }
                        }
                    }
                    bits[at].set(bit);
                    words[at] = marked_word_at(bit);
                }
            });
        });
        let next = ahead.get();
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(next));
        ahead.set(next + ahead_step.get());
        let left = rounds.get() - 1;
        rounds.set(left);
        if left == 0 {
            break;
        }
    }
    unrolled!(at in N, at most 8 => {
        (team[at].bit, team[at].out) = (bits[at].get() - first_bit, outs[at].addr() - start.addr());
    });
    job.ahead = ahead.get();
    Some(stalled.get()).filter(|&at| at < N)
}
