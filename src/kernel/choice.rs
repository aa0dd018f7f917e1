//! Which way to decode a chunk. It is decided here alone, and changes nothing but the speed.

use super::decode_table::DecodeTable;
use super::solo;
use super::table_size::ENOUGH_FOR_WALKERS;

/// Below this, a bold attempt that fails is too large a part of the work.
const ENOUGH_TO_BE_BOLD: usize = 96 << 10;
/// The chunks for which a method rests after it has failed, at first and at most.
const SHORTEST_REST: u8 = 1;
const LONGEST_REST: u8 = 8;

/// The ways to decode a chunk.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Method {
    /// No guesses: one cursor, which skips what repeats, or else the translation of 8-bit codes.
    #[default]
    Solo,
    /// Six cursors, which look up several codes at a time.
    Cursors,
    /// 256 tree walkers, where the path and the table have them.
    Walkers,
    /// The same, in the hope that the chunk has no code under three bits, as the text in a file with
    /// many zeros has none. That needs as little as a third of the rows.
    BoldWalkers,
}

/// How the last chunks went.
#[derive(Default)]
pub struct History {
    bold_walkers: Record,
    walkers: Record,
    cursors: Record,
}

#[derive(Default)]
struct Record {
    rests_for: u8,
    last_rest: u8,
}

impl Record {
    fn is_ready(&mut self) -> bool {
        let is_ready = self.rests_for == 0;
        self.rests_for = self.rests_for.saturating_sub(1);
        is_ready
    }

    fn note(&mut self, has_failed: bool) {
        self.last_rest = if has_failed { (2 * self.last_rest).clamp(SHORTEST_REST, LONGEST_REST) } else { 0 };
        self.rests_for = self.last_rest;
    }
}

impl History {
    /// The method for the next chunk.
    pub fn choose(&mut self, table: &DecodeTable, input: &[u8]) -> Method {
        if table.translation().is_some() || solo::mostly_repeats(input) {
            Method::Solo
        } else if table.has_walkers() && input.len() >= ENOUGH_FOR_WALKERS && self.walkers.is_ready() {
            if table.shortest() < 3 && input.len() >= ENOUGH_TO_BE_BOLD && self.bold_walkers.is_ready() {
                Method::BoldWalkers
            } else {
                Method::Walkers
            }
        } else if self.cursors.is_ready() {
            Method::Cursors
        } else {
            Method::Solo
        }
    }

    /// Notes that `redone` of a chunk's bytes had to be decoded again, by one cursor.
    pub fn note(&mut self, method: Method, redone: usize, bytes: usize) {
        match method {
            Method::Solo => {}
            Method::Cursors => self.cursors.note(redone > bytes / 4 * 3),
            Method::BoldWalkers => self.bold_walkers.note(redone > bytes / 6),
            Method::Walkers => self.walkers.note(redone > bytes / 6),
        }
    }
}
