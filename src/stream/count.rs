//! The first pass: a histogram of the input.

use super::pipeline::{self, Chunk, MORE};
use super::{Source, Tuning};
use crate::error::{Error, Result};
use crate::kernel;
use crate::tree::{Histogram, SYMBOLS};

/// Counts the rest of `source`.
pub fn count(tuning: &Tuning, source: &mut Source) -> Result<Histogram> {
    count_checked(tuning, source, u64::MAX, |_, _| None)
}

/// Counts up to `limit` bytes for a format that cannot hold every input.
/// `objection(byte, count)` says why the format cannot hold that many of a byte.
pub fn count_checked(
    tuning: &Tuning,
    source: &mut Source,
    limit: u64,
    objection: impl Fn(u8, u64) -> Option<&'static str> + Sync,
) -> Result<Histogram> {
    let mut totals = [0; SYMBOLS];
    let prepare = |counts: &mut Counts, chunk: Chunk| {
        *counts = Counts::default();
        kernel::count::count(tuning.path, chunk.bytes, &mut counts.0);
        Ok(())
    };
    pipeline::run(tuning, source, limit, prepare, |Counts(counts), chunk| {
        let sums: Histogram = std::array::from_fn(|symbol| totals[symbol] + counts[symbol]);
        if (0..=u8::MAX).zip(sums).any(|(byte, sum)| sum > 0 && objection(byte, sum).is_some()) {
            // Go through the chunk again to find the very byte.
            for (&byte, offset) in chunk.bytes.iter().zip(chunk.offset..) {
                totals[usize::from(byte)] += 1;
                if let Some(reason) = objection(byte, totals[usize::from(byte)]) {
                    return Err(Error::unsupported_byte(byte, offset, reason));
                }
            }
        }
        totals = sums;
        MORE
    })?;
    Ok(totals)
}

struct Counts(Histogram);

impl Default for Counts {
    fn default() -> Self {
        Self([0; SYMBOLS])
    }
}
