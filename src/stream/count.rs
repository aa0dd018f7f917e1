//! The first pass: a histogram of the input.

use super::pipeline::{self, Chunk, MORE};
use super::{Source, Tuning};
use crate::error::{Error, Result, boxed};
use crate::kernel::count::Counter;
use crate::tree::{Histogram, SYMBOLS};

/// Counts the rest of `source`.
pub fn count(tuning: &Tuning, source: &mut Source) -> Result<Box<Histogram>> {
    count_checked(tuning, source, u64::MAX, |_, _| None)
}

/// Counts up to `limit` bytes for a format that cannot hold every input.
/// `objection(byte, count)` says why the format cannot hold that many of a byte.
pub fn count_checked(
    tuning: &Tuning,
    source: &mut Source,
    limit: u64,
    objection: impl Fn(u8, u64) -> Option<&'static str> + Sync,
) -> Result<Box<Histogram>> {
    // A caller's stack may be small.
    let mut totals: Box<Histogram> = boxed(0)?;
    let prepare = |Scratch { counter, counts }: &mut Scratch, chunk: Chunk| {
        counts.fill(0);
        counter.count(tuning.path, chunk.bytes, counts);
        Ok(())
    };
    // With no output to keep in the cache, a chunk can be twice the usual size.
    let doubled = Tuning { chunk_bytes: 2 * tuning.chunk_bytes, ..*tuning };
    pipeline::run(&doubled, source, limit, prepare, |Scratch { counts, .. }, chunk| {
        let sums = totals.iter().zip(&*counts).map(|(total, count)| total + count);
        if (0..=u8::MAX).zip(sums).any(|(byte, sum)| sum > 0 && objection(byte, sum).is_some()) {
            // Go through the chunk again to find the very byte.
            for (&byte, offset) in chunk.bytes.iter().zip(chunk.offset..) {
                totals[usize::from(byte)] += 1;
                if let Some(reason) = objection(byte, totals[usize::from(byte)]) {
                    return Err(Error::unsupported_byte(byte, offset, reason));
                }
            }
        }
        totals.iter_mut().zip(counts).for_each(|(total, count)| *total += *count);
        MORE
    })?;
    Ok(totals)
}

struct Scratch {
    counter: Counter,
    /// The counts of one chunk.
    counts: Histogram,
}

impl Default for Scratch {
    fn default() -> Self {
        Self { counter: Counter::default(), counts: [0; SYMBOLS] }
    }
}
