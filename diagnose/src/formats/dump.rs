//! Finds a tree that was dumped in post-order, without trusting the header about its size.

use super::bits::{agreement, bit_at, bits_from, byte_at};
use super::codes;
use super::defect::{Defect, Mismatch};
use super::tree::{Histogram, Tree};

pub const TREE: &str = "tree";

/// Twice as many as a sound tree has. It bounds the depth of every walk.
const MOST_NODES: usize = 1024;

/// How a format writes its dump. A leaf's mark is followed by the 8 bits of its symbol.
pub struct Layout {
    /// The dump's first bit.
    pub start: usize,
    pub leaf_mark: &'static [bool],
    pub parent_mark: &'static [bool],
}

/// A tree that the dump could be, and the bit at which it would end.
pub struct Dump {
    pub tree: Tree,
    pub end: usize,
}

/// The dump, read for as long as it makes sense.
pub struct Scan {
    /// Each point at which the nodes so far are one tree.
    dumps: Vec<Dump>,
    /// It made sense up to the end of the file.
    pub is_cut_short: bool,
}

impl Layout {
    pub fn bits_of(&self, tree: &Tree) -> Vec<bool> {
        match tree {
            Tree::Leaf(symbol) => self.leaf_mark.iter().copied().chain(bits_from(&[*symbol], 0)).collect(),
            Tree::Parent(children) => {
                [&self.bits_of(&children[0]), &self.bits_of(&children[1]), self.parent_mark].concat()
            }
        }
    }

    /// How many of the dump's first bits are those of this tree.
    pub fn agreement(&self, file: &[u8], tree: &Tree) -> usize {
        agreement(file, self.start, &self.bits_of(tree))
    }

    pub fn scan(&self, file: &[u8]) -> Scan {
        let (mut dumps, mut stack, mut at) = (Vec::new(), Vec::new(), self.start);
        for _ in 0..MOST_NODES {
            let has = |mark: &[bool]| agreement(file, at, mark) == mark.len();
            if has(self.leaf_mark) {
                let Some(symbol) = byte_at(file, at + self.leaf_mark.len()) else {
                    return Scan { dumps, is_cut_short: true };
                };
                stack.push(Tree::Leaf(symbol));
                at += self.leaf_mark.len() + 8;
            } else if has(self.parent_mark)
                && let (Some(right), Some(left)) = (stack.pop(), stack.pop())
            {
                stack.push(Tree::join(left, right));
                at += self.parent_mark.len();
            } else {
                break;
            }
            if let [tree] = &stack[..] {
                dumps.push(Dump { tree: tree.clone(), end: at });
            }
        }
        Scan { dumps, is_cut_short: bit_at(file, at).is_none() }
    }
}

impl Scan {
    /// The dump that was meant, if there is a reason to believe in one. `declared_end` is by the header.
    pub fn likeliest(
        &self,
        file: &[u8],
        input: &[u8],
        counts: &Histogram,
        declared_end: usize,
    ) -> Option<&Dump> {
        let declared = self.dumps.iter().find(|dump| dump.end == declared_end);
        if input.is_empty() {
            let is_last = |dump: &&Dump| dump.end.div_ceil(8) == file.len();
            return declared.or(self.dumps.iter().skip(1).rfind(is_last));
        }
        let is_usable = |dump: &&Dump| dump.tree_mismatch(counts).is_none();
        let usable = || declared.into_iter().chain(self.dumps.iter().rev()).filter(is_usable);
        let decoding = usable().find(|dump| codes::follow(&dump.tree, file, dump.end, input).is_ok());
        if decoding.is_none() && self.is_cut_short && declared_end > 8 * file.len() {
            // Unless it ends with the file, a tree so far is only a part of the one that was cut.
            return usable().find(|dump| dump.end.div_ceil(8) == file.len());
        }
        decoding.or(usable().next()).or(declared)
    }
}

impl Dump {
    fn tree_mismatch(&self, counts: &Histogram) -> Option<Mismatch> {
        if let Some(byte) = self.tree.missing_byte(counts) {
            return Some(Mismatch::NoLeaf { byte });
        }
        let needs_codes = counts.iter().any(|&count| count > 0);
        (needs_codes && matches!(self.tree, Tree::Leaf(_))).then_some(Mismatch::LoneLeaf)
    }

    /// Returns the bit after the last code. A tree that cannot code the input is said to go wrong at
    /// the bit `departs_at`.
    pub fn decode(
        &self,
        file: &[u8],
        input: &[u8],
        counts: &Histogram,
        departs_at: usize,
    ) -> Result<usize, Defect> {
        match self.tree_mismatch(counts) {
            Some(mismatch) => Err(Defect { field: TREE, bit: departs_at as u64, mismatch }),
            None => codes::follow(&self.tree, file, self.end, input),
        }
    }
}
