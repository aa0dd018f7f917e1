//! Turning one stream of codes into symbols, from several places at once.
//!
//! A chunk is cut into lanes, and each lane is decoded from a guess at where a code starts. A wrong
//! guess soon falls into step with the true codes. Once the true position at the start of a lane is
//! known, one cursor goes on from there until it lands on one of the lane's marks, and the lane's
//! symbols hold from that mark on. So luck decides the speed, never the result.

use super::choice::{History, Method};
use super::decode_table::{Branch, DecodeTable};
use super::lanes::Lanes;
pub use super::lanes::{Ahead, Codes};
use super::solo::{Emit, Solo};
use super::{Path, cursors};
use crate::error::Result;

/// The symbols of one chunk, first as guessed and then as confirmed.
#[derive(Default)]
pub struct Unpacker {
    lanes: Lanes,
    method: Method,
    history: History,
    redone: Vec<u8>,
}

impl Unpacker {
    /// Decodes `codes` from guesses. This needs nothing from earlier chunks, so any thread can do
    /// it at any time.
    pub fn guess(&mut self, path: Path, table: &DecodeTable, codes: Codes, ahead: Ahead) -> Result<()> {
        let method = self.history.choose(table, codes.bytes);
        if !self.guess_by(method, path, table, codes, ahead)? {
            self.history.note(method, codes.bytes.len(), codes.bytes.len());
            self.guess_by(Method::Walkers, path, table, codes, ahead)?;
        }
        Ok(())
    }

    /// As `guess`, by a given method. One that the table or the size does not allow guesses nothing.
    /// Returns false if the method gave up.
    pub fn guess_by(
        &mut self,
        method: Method,
        path: Path,
        table: &DecodeTable,
        codes: Codes,
        ahead: Ahead,
    ) -> Result<bool> {
        assert!(codes.bytes.len() < 1 << 28);
        self.method = method;
        self.lanes.reset(0, 0)?;
        match method {
            Method::Solo => Ok(true),
            Method::Cursors => cursors::guess(path, table, codes, ahead, &mut self.lanes).map(|()| true),
            Method::Walkers | Method::BoldWalkers => {
                table.walk(codes.bytes, method == Method::BoldWalkers, ahead, &mut self.lanes)
            }
        }
    }

    /// Confirms the guesses about `input`, and emits its symbols in order.
    /// `branch` is how far into a code the previous chunk ended, and becomes the same for this one.
    pub fn confirm(
        &mut self,
        path: Path,
        table: &DecodeTable,
        input: &[u8],
        branch: &mut Branch,
        mut emit: impl Emit,
    ) -> Result<()> {
        let mut solo = Solo::new(path, table, input, &mut self.redone)?;
        if *branch != Branch::ROOT {
            match table.finish_code(*branch, input, 0) {
                Ok((symbol, after)) => {
                    emit(&[symbol])?;
                    solo.bit = after;
                }
                Err(reached) => {
                    *branch = reached;
                    return Ok(());
                }
            }
        }
        for (marks, end) in self.lanes.iter() {
            for (at, mark) in marks.enumerate() {
                // A lane's start is too seldom right to be worth a stop.
                if solo.bit < mark.bit as usize && at > 0 {
                    solo.advance(mark.bit as usize, &mut emit)?;
                }
                if solo.bit == mark.bit as usize {
                    emit(&self.lanes.symbols[mark.out as usize..end.out as usize])?;
                    solo.bit = end.bit as usize;
                    break;
                }
            }
        }
        solo.advance(8 * input.len(), &mut emit)?;
        self.history.note(self.method, solo.bits_decoded / 8, input.len());
        *branch = table.next_code(input, solo.bit).expect_err("only part of a code remains");
        Ok(())
    }
}
