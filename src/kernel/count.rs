//! Counting bytes.

use super::Path;
use crate::tree::{Histogram, SYMBOLS};

/// Below this, setting up the faster methods costs more than they save.
const SHORT_INPUT: usize = 2048;

/// Adds the bytes of `input` to `histogram`.
pub fn count(path: Path, input: &[u8], histogram: &mut Histogram) {
    let (blocks, rest) = if input.len() < SHORT_INPUT { (&[][..], input) } else { input.as_chunks::<64>() };
    match path {
        #[cfg(target_arch = "x86_64")]
        Path::Avx512(cpu) if !blocks.is_empty() => cpu.count(blocks, histogram),
        // The pieces are short enough for 32-bit counters.
        _ => blocks.chunks(1 << 24).for_each(|piece| count_interleaved(piece, histogram)),
    }
    for &byte in rest {
        histogram[usize::from(byte)] += 1;
    }
}

/// Neighbouring bytes use different tables, so a repeated byte does not wait for its own store.
fn count_interleaved(blocks: &[[u8; 64]], histogram: &mut Histogram) {
    const TABLES: usize = 8;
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
