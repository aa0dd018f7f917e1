//! Turning one stream of codes into symbols, from several places at once.
//!
//! A chunk is cut into lanes, and each lane is decoded from a guess at where a code starts. A wrong
//! guess soon falls into step with the true codes. Once the true position at the start of a lane is
//! known, it is stepped until it meets the guessed one, and the lane's symbols hold from there on.
//! If they do not meet soon, the lane is decoded again. So luck decides the speed, never the result.

use super::Path;
use super::cursors::{CURSORS, Cursor, Job, OVERRUN, SLACK};
use super::decode_table::{Branch, DecodeTable};
use crate::error::{Grow, Result};

/// The most symbols to decode one at a time while looking for the meeting point.
const LONGEST_BRIDGE: usize = 512;
/// The chunks to decode with one cursor, after one in which nearly every guess failed.
const CHUNKS_WITHOUT_GUESSES: usize = 4;
/// Shorter lanes cost more to join than they save.
const SHORTEST_LANE_BYTES: usize = 64;

/// The symbols of one chunk, first as guessed and then as confirmed.
#[derive(Default)]
pub struct Unpacker {
    /// For each lane, room for a bridge and then for its symbols.
    symbols: Vec<u8>,
    starts: [Cursor; CURSORS],
    ends: [Cursor; CURSORS],
    lanes: usize,
    /// While this is not 0, guessing has lately been a waste, and `confirm` does all the work.
    chunks_to_skip: usize,
}

impl Unpacker {
    /// Decodes `input`, which starts `bits_before` bits into its stream, from guesses.
    /// This needs nothing from earlier chunks, so any thread can do it at any time.
    pub fn guess(&mut self, path: Path, table: &DecodeTable, input: &[u8], bits_before: u64) -> Result<()> {
        self.lanes = (input.len() / SHORTEST_LANE_BYTES).clamp(1, CURSORS);
        let lane_bits = input.len().div_ceil(self.lanes) * 8;
        let room = LONGEST_BRIDGE + lane_bits / table.shortest() + 1 + OVERRUN;
        self.symbols.try_grow_to(room * self.lanes + 2 * SLACK)?;
        let step = table.length_gcd() as u64;
        for lane in 0..self.lanes {
            let edge = lane * lane_bits;
            let to_boundary = (step - (bits_before + edge as u64) % step) % step;
            self.starts[lane] = Cursor {
                bit: edge + to_boundary as usize,
                out: lane * room + LONGEST_BRIDGE,
                limit: (edge + lane_bits).min(input.len() * 8),
            };
        }
        self.ends = self.starts;
        if self.chunks_to_skip == 0 {
            Job { table, input, out: &mut self.symbols }.advance(path, &mut self.ends[..self.lanes]);
        }
        Ok(())
    }

    /// Confirms the guesses about `input`, and returns its symbols in order.
    /// `branch` is how far into a code the previous chunk ended, and becomes the same for this one.
    pub fn confirm(
        &mut self,
        path: Path,
        table: &DecodeTable,
        input: &[u8],
        branch: &mut Branch,
    ) -> impl Iterator<Item = &[u8]> {
        let mut bridge = Bridge { symbols: [0; LONGEST_BRIDGE], len: 0, bit: 0 };
        if *branch != Branch::ROOT {
            match table.finish_code(*branch, input, 0) {
                Ok(code) => bridge.push(code),
                Err(reached) => (*branch, self.lanes) = (reached, 0),
            }
        }
        let mut misses = 0;
        for (start, end) in self.starts.iter_mut().zip(&mut self.ends).take(self.lanes) {
            if let Some(wrong) = bridge.extend_to_meet(table, input, start, end) {
                start.out += wrong;
            } else {
                *end = Cursor { bit: bridge.bit, ..*start };
                misses += 1;
            }
            Job { table, input, out: &mut self.symbols }.advance(path, std::slice::from_mut(end));
            start.out -= bridge.len;
            self.symbols[start.out..][..bridge.len].copy_from_slice(&bridge.symbols[..bridge.len]);
            (bridge.len, bridge.bit) = (0, end.bit);
        }
        self.chunks_to_skip = match self.chunks_to_skip {
            0 if misses >= CURSORS - 1 => CHUNKS_WITHOUT_GUESSES,
            left => left.saturating_sub(1),
        };
        if self.lanes > 0 {
            // The last lane ran until no whole code was left.
            *branch = table.next_code(input, bridge.bit).expect_err("only part of a code remains");
        }
        let lanes = self.starts.iter().zip(&self.ends).take(self.lanes);
        lanes.map(|(start, end)| &self.symbols[start.out..end.out])
    }
}

/// The true symbols between the end of one lane and the point where the next becomes right.
struct Bridge {
    symbols: [u8; LONGEST_BRIDGE],
    len: usize,
    /// The true position after them.
    bit: usize,
}

impl Bridge {
    fn push(&mut self, (symbol, after): (u8, usize)) {
        self.symbols[self.len] = symbol;
        (self.len, self.bit) = (self.len + 1, after);
    }

    /// Steps the true or the guessed position, whichever is behind, until they are equal.
    /// Returns how many of the lane's symbols come before that point.
    fn extend_to_meet(
        &mut self,
        table: &DecodeTable,
        input: &[u8],
        start: &Cursor,
        end: &Cursor,
    ) -> Option<usize> {
        let (mut guessed, mut wrong) = (start.bit, 0);
        while guessed != self.bit {
            if guessed >= end.bit || self.len == LONGEST_BRIDGE {
                return None;
            }
            if guessed < self.bit {
                guessed = table.next_code(input, guessed).ok()?.1;
                wrong += 1;
            } else {
                self.push(table.next_code(input, self.bit).ok()?);
            }
        }
        Some(wrong)
    }
}
