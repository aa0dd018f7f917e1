//! Codes: the paths from the root of a tree of bytes to its leaves.

use super::{Node, SYMBOLS, Tree};
use crate::error::{Grow, Result, boxed};
use std::fmt;

/// Up to 256 bits. Bit 0 is sent first, and the bits past the length are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Code {
    words: [u64; 4],
    /// A whole word, so that there is no padding and a table is cleared at once.
    len: u64,
}

/// The code of each byte value. An empty code means that the value has none.
pub type CodeTable = [Code; SYMBOLS];

/// A table with no codes. It is too large for a caller's stack.
pub fn empty_table() -> Result<Box<CodeTable>> {
    boxed(Code::default())
}

impl Code {
    /// The most bits that a code holds.
    pub const MAX_LEN: u32 = 256;

    /// The first `len` bits of `bytes`, least significant first.
    pub fn from_bytes(bytes: &[u8; 32], len: u32) -> Self {
        let len = len.min(Self::MAX_LEN);
        let mut words = [0; 4];
        for (word, start) in words.iter_mut().zip((0..len).step_by(64)) {
            let kept = (len - start).min(64);
            *word = u64::from_le_bytes(bytes.as_chunks().0[start as usize / 64]) & (u64::MAX >> (64 - kept));
        }
        Self { words, len: len.into() }
    }

    /// The number of bits.
    pub fn len(&self) -> u32 {
        self.len as u32
    }

    /// Whether there are no bits.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// The first 64 bits.
    pub fn low_bits(&self) -> u64 {
        self.words[0]
    }

    /// This code with one more bit. It must not be full.
    pub fn then(mut self, bit: bool) -> Self {
        // An index would put the words in memory, where reading them back whole must wait.
        let (word, value) = (self.len / 64, u64::from(bit) << (self.len % 64));
        self.words = [0, 1, 2, 3].map(|at| self.words[at] | if word as usize == at { value } else { 0 });
        self.len += 1;
        self
    }

    /// The bits in the order that they are sent.
    pub fn bits(&self) -> impl Iterator<Item = bool> {
        (0..self.len as usize).map(|at| self.words[at / 64] >> (at % 64) & 1 == 1)
    }

    /// The code as `(bits, length)` pieces of at most 32 bits.
    pub fn pieces(&self) -> impl Iterator<Item = (u64, u32)> {
        (0..self.len()).step_by(32).map(|start| {
            let piece = (self.words[start as usize / 64] >> (start % 64)) as u32;
            (u64::from(piece), (self.len() - start).min(32))
        })
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits().try_for_each(|bit| write!(f, "{}", u8::from(bit)))
    }
}

impl Tree<u8> {
    /// The code of each symbol, in a tree of at most 256 leaves. A lone leaf has none.
    pub fn codes(&self) -> Result<Box<CodeTable>> {
        let (mut table, mut paths) = (empty_table()?, Vec::<Code>::new());
        paths.try_grow_to(self.nodes.len())?;
        for (id, node) in self.nodes.iter().enumerate().rev() {
            match *node {
                Node::Leaf(symbol) => table[usize::from(symbol)] = paths[id],
                Node::Branch([left, right]) => {
                    paths[left] = paths[id].then(false);
                    paths[right] = paths[id].then(true);
                }
            }
        }
        Ok(table)
    }
}
