//! ECE 368's stored tree: 0 for a branch, 1 and the symbol's 8 bits for a leaf, parents first.

use super::Tree;
use super::walk::{Shape, Step};
use crate::error::{Result, fail};

/// The number of bits that a tree with this many leaves takes.
pub fn bit_count(leaves: usize) -> usize {
    10 * leaves - 1
}

/// The bits of `tree`, with each symbol's most significant first.
pub fn write(tree: &Tree<u8>) -> Result<Vec<bool>> {
    let mut bits = Vec::new();
    tree.walk(|step| {
        match step {
            Step::Enter(_) => bits.push(false),
            Step::Leaf(_, symbol) => {
                bits.push(true);
                bits.extend((0..8).rev().map(|at| symbol >> at & 1 == 1));
            }
            Step::Between(_) | Step::Leave(_) => {}
        }
        Ok(())
    })?;
    Ok(bits)
}

/// Reads a tree of exactly `leaves` leaves from the start of `bits`.
pub fn read(bits: &mut impl Iterator<Item = bool>, leaves: usize) -> Result<Tree<u8>> {
    let mut bits = bits.take(bit_count(leaves));
    let mut next = || match bits.next() {
        Some(bit) => Ok(bit),
        None => fail!(BadTree, "the tree has more than the {leaves} leaves that the header gives"),
    };
    let tree = Tree::copy_of((), |()| {
        if !next()? {
            return Ok(Shape::Branch([(), ()]));
        }
        let symbol = (0..8).try_fold(0, |symbol, _| next().map(|bit| symbol << 1 | u8::from(bit)));
        symbol.map(Shape::Leaf)
    })?;
    if tree.leaf_count() != leaves {
        fail!(
            BadTree,
            "the tree ends after {} of the {leaves} leaves that the header gives",
            tree.leaf_count()
        );
    }
    Ok(tree)
}
