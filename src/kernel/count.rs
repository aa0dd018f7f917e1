//! Counting bytes.

use super::Path;
use crate::error::Grow;
use crate::tree::{Histogram, SYMBOLS};
use std::ops::AddAssign;

/// Below this, setting up any method costs more than it saves.
const ENOUGH_FOR_TABLES: usize = 2048;
/// The input that repays adding up a table of every pair of bytes.
const ENOUGH_FOR_PAIRS: usize = 128 << 10;
/// The same for the pairs of ASCII characters, whose table is smaller.
const ENOUGH_FOR_ASCII_PAIRS: usize = 32 << 10;
const ASCII: usize = 128;
/// The most bytes that 32-bit counters are trusted with.
const PIECE: usize = 1 << 30;

/// Counts bytes, and keeps its scratch memory from one call to the next.
#[derive(Default)]
pub struct Counter {
    /// The count of each pair of bytes. It is all zeros between calls.
    pairs: Vec<u32>,
    /// The same for ASCII text that is too short for `pairs`, and so for a counter to overflow.
    ascii_pairs: Vec<u16>,
    #[cfg(target_arch = "x86_64")]
    queues: Vec<u8>,
}

impl Counter {
    /// Adds the bytes of `input` to `histogram`.
    pub fn count(&mut self, path: Path, input: &[u8], histogram: &mut Histogram) {
        for piece in input.chunks(PIECE) {
            let (blocks, mut rest) = piece.as_chunks::<64>();
            match path {
                _ if piece.len() < ENOUGH_FOR_TABLES => rest = piece,
                #[cfg(target_arch = "x86_64")]
                Path::Avx512(cpu) if self.queues.try_grow_to(super::x86::QUEUE_BYTES).is_ok() => {
                    cpu.count(blocks, &mut self.queues, histogram)
                }
                _ if piece.len() >= ENOUGH_FOR_PAIRS && self.pairs.try_grow_to(SYMBOLS * SYMBOLS).is_ok() => {
                    let pairs = self
                        .pairs
                        .first_chunk_mut::<{ SYMBOLS * SYMBOLS }>()
                        .expect("the table has just grown");
                    count_pairs(blocks, pairs);
                    path.run(
                        #[inline(always)]
                        || drain_pairs::<_, SYMBOLS>(pairs, histogram),
                    );
                }
                _ if (ENOUGH_FOR_ASCII_PAIRS..ENOUGH_FOR_PAIRS).contains(&piece.len())
                    && piece.is_ascii()
                    && self.ascii_pairs.try_grow_to(ASCII * SYMBOLS).is_ok() =>
                {
                    let pairs = self
                        .ascii_pairs
                        .first_chunk_mut::<{ ASCII * SYMBOLS }>()
                        .expect("the table has just grown");
                    count_pairs(blocks, pairs);
                    path.run(
                        #[inline(always)]
                        || drain_pairs::<_, ASCII>(pairs, histogram),
                    );
                }
                _ => count_interleaved(blocks, histogram),
            }
            for &byte in rest {
                histogram[usize::from(byte)] += 1;
            }
        }
    }
}

/// Neighbouring bytes use different tables, so a repeated byte does not wait for its own store.
#[inline(never)] // Its tables would be on the stack during the other methods too.
fn count_interleaved(blocks: &[[u8; 64]], histogram: &mut Histogram) {
    const TABLES: usize = 4;
    // The padding keeps one symbol's counters from sharing the low bits of their addresses.
    let mut tables = [[0u32; SYMBOLS + 16]; TABLES];
    for block in blocks {
        for bytes in block.as_chunks::<TABLES>().0 {
            for (table, &byte) in tables.iter_mut().zip(bytes) {
                table[usize::from(byte)] += 1;
            }
        }
    }
    for (symbol, total) in histogram.iter_mut().enumerate() {
        *total += u64::from(tables.iter().map(|table| table[symbol]).sum::<u32>());
    }
}

/// A counter in a table of pairs.
trait Count: Copy + Default + AddAssign + From<u8> + Into<u64> {}
impl Count for u16 {}
impl Count for u32 {}

/// Stores set the pace of counting, and this needs half as many.
fn count_pairs<C: Count, const PAIRS: usize>(blocks: &[[u8; 64]], pairs: &mut [C; PAIRS]) {
    for block in blocks {
        // In a run, each addition would wait for the last.
        let words = block.as_chunks::<8>().0;
        if words[0] == words[7] && block[..62] == block[2..] {
            pairs[usize::from(u16::from_le_bytes([block[0], block[1]])) % PAIRS] += C::from(32);
            continue;
        }
        for pair in block.as_chunks().0 {
            pairs[usize::from(u16::from_le_bytes(*pair)) % PAIRS] += C::from(1);
        }
    }
}

/// A row holds the pairs with one second byte, and a column those with one first byte.
/// Only the first `COLUMNS` of a row are in use.
#[inline(always)]
fn drain_pairs<C: Count, const COLUMNS: usize>(pairs: &mut [C], histogram: &mut Histogram) {
    let mut columns = [C::default(); COLUMNS];
    for (row, total) in pairs.as_chunks_mut::<SYMBOLS>().0.iter_mut().zip(histogram.iter_mut()) {
        let mut sum = C::default();
        row[..COLUMNS].iter().for_each(|&count| sum += count);
        if sum.into() > 0 {
            *total += sum.into();
            for (column, count) in columns.iter_mut().zip(row) {
                *column += std::mem::take(count);
            }
        }
    }
    for (total, column) in histogram.iter_mut().zip(columns) {
        *total += column.into();
    }
}
