//! A chunk's symbols as they were guessed, in lanes that each began without knowing where a code starts.

use crate::error::{Grow, Result};

/// A piece of a stream of codes, of less than 256 MiB.
#[derive(Clone, Copy)]
pub struct Codes<'a> {
    /// Its bytes.
    pub bytes: &'a [u8],
    /// The number of bits in the stream before them.
    pub bits_before: u64,
}

/// A place at which a lane believed that a code starts.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct Mark {
    /// The bit in the chunk.
    pub bit: u32,
    /// Where that code's symbol is, in `symbols`.
    pub out: u32,
}

/// What a method of guessing leaves. If one of a lane's marks is true, so is all after it.
#[derive(Default)]
pub struct Lanes {
    pub symbols: Vec<u8>,
    /// Rows with a mark for each lane. The first row has their starts, and the last their ends.
    marks: Vec<Mark>,
    used: usize,
    count: usize,
}

impl Lanes {
    /// Starts afresh, with `count` lanes and room for `symbols`.
    pub fn reset(&mut self, count: usize, symbols: usize) -> Result<()> {
        (self.used, self.count) = (0, count);
        // Small inputs need no more rows than this, and growing costs more than the rows do.
        self.marks.try_grow_to(8 * count)?;
        self.symbols.try_grow_to(symbols)
    }

    /// Adds a row of marks, for the caller to set.
    #[inline(always)]
    pub fn add_row(&mut self) -> Result<&mut [Mark]> {
        self.used += self.count;
        self.marks.try_grow_to(self.used)?;
        Ok(&mut self.marks[self.used - self.count..self.used])
    }

    /// Withdraws all of a lane's symbols so far.
    #[cfg(target_arch = "x86_64")]
    pub fn keep_only_last_mark(&mut self, lane: usize) {
        let last = self.marks[self.used - self.count + lane];
        self.marks[lane..self.used].iter_mut().step_by(self.count).for_each(|mark| *mark = last);
    }

    /// The marks of each lane, in order, and the last of them again.
    pub fn iter(&self) -> impl Iterator<Item = (impl Iterator<Item = Mark>, Mark)> {
        let (marks, count) = (&self.marks[..self.used], self.count);
        (0..count).map(move |lane| {
            (marks[lane..].iter().step_by(count).copied(), marks[marks.len() - count + lane])
        })
    }
}

/// Memory that will be used next, for a kernel to fetch while it computes. These are only addresses,
/// and any will do.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ahead {
    /// Where the chunk's symbols will be copied to, or 0.
    pub output: usize,
    /// About how many there will be.
    pub symbols: usize,
    /// Whether no earlier chunk has fetched this one.
    pub is_first: bool,
}
