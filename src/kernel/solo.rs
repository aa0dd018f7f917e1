//! The one cursor that knows where it is. It decodes whatever no guess got right.

use super::Path;
use super::cursors::{Cursor, Job, SLACK};
use super::decode_table::DecodeTable;
use super::translate::translate;
use crate::error::{Grow, Result};

/// The most bits to decode between two looks for repeats, and so the most symbols in a piece.
const PIECE: usize = 4096;
/// The longest period to look for, in bytes. A run of one code has a period of its length at most.
const LONGEST_PERIOD: usize = 24;
/// Fewer repeating bytes are as soon decoded.
const FEWEST_REPEATING: usize = 64;

/// Takes the true symbols, in order.
pub trait Emit: FnMut(&[u8]) -> Result<()> {}
impl<F: FnMut(&[u8]) -> Result<()>> Emit for F {}

/// The period with which `bytes` start to repeat.
fn period(bytes: &[u8]) -> Option<usize> {
    let start = bytes.first_chunk::<{ LONGEST_PERIOD + 16 }>()?;
    (1..=LONGEST_PERIOD).find(|&period| start[..16] == start[period..period + 16])
}

/// Whether samples of `input` repeat. A wrong guess stays wrong there, and none is needed.
pub fn mostly_repeats(input: &[u8]) -> bool {
    const SAMPLES: usize = 16;
    let mut others = (0..SAMPLES).filter(|at| period(&input[input.len() * at / SAMPLES..]).is_none());
    others.nth(1).is_none()
}

pub struct Solo<'a> {
    path: Path,
    job: Job<'a>,
    /// Where the next code starts.
    pub bit: usize,
    /// The bits that were decoded a lookup at a time.
    pub bits_decoded: usize,
}

impl<'a> Solo<'a> {
    pub fn new(path: Path, table: &'a DecodeTable, input: &'a [u8], buffer: &'a mut Vec<u8>) -> Result<Self> {
        buffer.try_grow_to(PIECE + 2 * SLACK)?;
        Ok(Self { path, job: Job { table, input, out: buffer, ahead: 0 }, bit: 0, bits_decoded: 0 })
    }

    /// Emits the codes that start before `limit` and are whole, and more if they repeat.
    pub fn advance(&mut self, limit: usize, emit: &mut impl Emit) -> Result<()> {
        while self.bit < limit {
            self.translate(emit)?;
            if limit.saturating_sub(self.bit) > 8 * 32 {
                self.skip_repeats(emit)?;
            }
            let mut cursor = Cursor { bit: self.bit, out: 0, limit: limit.min(self.bit + PIECE) };
            self.job.finish(self.path, &mut cursor);
            if cursor.out == 0 {
                break;
            }
            self.bits_decoded += cursor.bit - self.bit;
            self.bit = cursor.bit;
            emit(&self.job.out[..cursor.out])?;
        }
        Ok(())
    }

    /// Emits all whole codes, if each has 8 bits.
    fn translate(&mut self, emit: &mut impl Emit) -> Result<()> {
        let Some(table) = self.job.table.translation() else { return Ok(()) };
        let (bytes, shift) = (&self.job.input[self.bit / 8..], self.bit % 8);
        let whole = bytes.len() - shift.min(1);
        let (shifted, out) = self.job.out[..PIECE].split_at_mut(PIECE / 2);
        for start in (0..whole).step_by(PIECE / 2) {
            let len = (whole - start).min(PIECE / 2);
            let mut codes = &bytes[start..start + len];
            if shift > 0 {
                let pairs = codes.iter().zip(&bytes[start + 1..]);
                self.path.run(
                    #[inline(always)]
                    || {
                        shifted
                            .iter_mut()
                            .zip(pairs)
                            .for_each(|(code, (low, high))| *code = low >> shift | high << (8 - shift))
                    },
                );
                codes = &shifted[..len];
            }
            translate(self.path, table, codes, &mut out[..len]);
            emit(&out[..len])?;
        }
        self.bit += 8 * whole;
        Ok(())
    }

    /// Where the input repeats, the symbols do too, once a code starts a whole number of periods on.
    fn skip_repeats(&mut self, emit: &mut impl Emit) -> Result<()> {
        const LONGEST_PATTERN: usize = 256;
        let bytes = &self.job.input[self.bit / 8..];
        let Some(period) = period(bytes) else { return Ok(()) };
        let repeats =
            |len: usize| bytes.get(period..period + len).is_some_and(|later| later == &bytes[..len]);
        if !repeats(FEWEST_REPEATING) {
            return Ok(());
        }
        let (mut after, mut len) = (self.bit, 0);
        while len == 0 || !(after - self.bit).is_multiple_of(8 * period) {
            let (Ok((symbol, next)), true) =
                (self.job.table.next_code(self.job.input, after), len < LONGEST_PATTERN)
            else {
                return Ok(());
            };
            self.job.out[len] = symbol;
            (after, len) = (next, len + 1);
        }
        let blocks = bytes.as_chunks::<32>().0.iter().zip(bytes[period..].as_chunks::<32>().0);
        let repeating = 32 * blocks.take_while(|(block, later)| block == later).count();
        let patterns = 8 * repeating / (after - self.bit);
        self.bit += patterns * (after - self.bit);
        let (mut left, piece) = (patterns * len, (PIECE / len).min(patterns) * len);
        while len < piece {
            self.job.out.copy_within(..len.min(piece - len), len);
            len *= 2;
        }
        while left > 0 {
            emit(&self.job.out[..piece.min(left)])?;
            left -= piece.min(left);
        }
        Ok(())
    }
}
