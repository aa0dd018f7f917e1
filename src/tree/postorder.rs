//! CSE 13S's tree dump: `L` and the symbol for a leaf, `I` for a branch, children first.

use super::walk::Step;
use super::{Assembler, Node, Tree};
use crate::error::{Result, with_room};
use std::fmt;

const LEAF: u8 = b'L';
const BRANCH: u8 = b'I';

/// The bytes that one step of a walk adds to a dump.
pub fn bytes_of<N>(step: Step<N, u8>) -> impl Iterator<Item = u8> {
    let (bytes, len) = match step {
        Step::Leaf(_, symbol) => ([LEAF, symbol], 2),
        Step::Leave(_) => ([BRANCH, 0], 1),
        Step::Enter(_) | Step::Between(_) => ([0, 0], 0),
    };
    bytes.into_iter().take(len)
}

/// Appends the dump of `tree` to `out`.
pub fn write(tree: &Tree<u8>, out: &mut Vec<u8>) -> Result<()> {
    // A walk's every turn is a guess for the CPU. From the sizes, each node's place is known.
    let (nodes, mut sizes) = (tree.nodes(), with_room(tree.nodes().len())?);
    sizes.resize(nodes.len(), 2);
    for (id, node) in nodes.iter().enumerate() {
        if let Node::Branch([left, right]) = *node {
            sizes[id] = sizes[left] + sizes[right] + 1;
        }
    }
    let (start, size) = (out.len(), sizes[tree.root()]);
    out.try_reserve(size)?;
    out.resize(start + size, BRANCH);
    // From the root down, each node's size gives way to the place where it starts.
    let (dump, places) = (&mut out[start..], &mut sizes[..]);
    places[tree.root()] = 0;
    for (id, node) in nodes.iter().enumerate().rev() {
        let place = places[id];
        match *node {
            Node::Leaf(symbol) => dump[place..place + 2].copy_from_slice(&[LEAF, symbol]),
            Node::Branch([left, right]) => (places[left], places[right]) = (place, place + places[left]),
        }
    }
    Ok(())
}

/// One node of a dump.
#[derive(Clone, Copy)]
pub enum Item {
    /// A leaf and its symbol.
    Leaf(u8),
    /// The parent of the two newest subtrees.
    Branch,
}

/// Where a dump goes wrong, and how.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fault {
    /// The offset in the dump.
    pub offset: usize,
    flaw: Flaw,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Flaw {
    NoSymbol,
    TooFewSubtrees(usize),
    NotAMarker(u8),
    NotOneRoot(usize),
    EndedEarlier(usize),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.flaw {
            Flaw::NoSymbol => write!(f, "it ends after an 'L', without the symbol"),
            Flaw::TooFewSubtrees(count) => write!(f, "'I' needs 2 subtrees to join and has {count}"),
            Flaw::NotAMarker(byte) => write!(f, "expected 'L' or 'I', found {byte:#04x}"),
            Flaw::NotOneRoot(count) => write!(f, "it ends with {count} roots instead of 1"),
            Flaw::EndedEarlier(size) => {
                write!(f, "the tree is complete after {size} bytes, so tree_size may be too large")
            }
        }
    }
}

/// The nodes of `dump`, once it is known to hold exactly one tree. This allocates nothing.
pub fn items(dump: &[u8]) -> std::result::Result<impl Iterator<Item = Item>, Fault> {
    check(dump)?;
    let mut bytes = dump.iter().copied();
    Ok(std::iter::from_fn(move || match bytes.next()? {
        LEAF => bytes.next().map(Item::Leaf),
        _ => Some(Item::Branch),
    }))
}

/// The tree in `dump`, or where it goes wrong.
pub fn parse(dump: &[u8]) -> Result<std::result::Result<Tree<u8>, Fault>> {
    let (mut tree, mut rest) = (Assembler::with_room(dump.len().div_ceil(3))?, dump);
    loop {
        rest = match rest {
            [LEAF, symbol, rest @ ..] => tree.leaf(*symbol).map(|()| rest)?,
            [BRANCH, rest @ ..] if tree.subtrees() >= 2 => tree.join().map(|()| rest)?,
            [] if tree.subtrees() == 1 => return Ok(Ok(tree.finish())),
            _ => return Ok(check(dump).map(|()| unreachable!("a sound dump is one tree"))),
        };
    }
}

fn check(dump: &[u8]) -> std::result::Result<(), Fault> {
    let (mut offset, mut subtrees) = (0, 0);
    let flaw = loop {
        match dump[offset..] {
            [] if subtrees == 1 => return Ok(()),
            [] => break Flaw::NotOneRoot(subtrees),
            [LEAF] => break Flaw::NoSymbol,
            [LEAF, ..] => (offset, subtrees) = (offset + 2, subtrees + 1),
            [BRANCH, ..] if subtrees >= 2 => (offset, subtrees) = (offset + 1, subtrees - 1),
            _ if subtrees == 1 && offset > 2 => break Flaw::EndedEarlier(offset),
            [BRANCH, ..] => break Flaw::TooFewSubtrees(subtrees),
            [byte, ..] => break Flaw::NotAMarker(byte),
        }
    };
    Err(Fault { offset, flaw })
}
