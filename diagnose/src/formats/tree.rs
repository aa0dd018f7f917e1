//! A code tree.

use std::rc::Rc;

/// A leaf with its symbol, or a parent with its left and right subtrees.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tree {
    Leaf(u8),
    Parent(Rc<[Tree; 2]>),
}

/// How often each byte occurs.
pub type Histogram = [u64; 256];

pub fn histogram(input: &[u8]) -> Histogram {
    let mut counts = [0; 256];
    for &byte in input {
        counts[usize::from(byte)] += 1;
    }
    counts
}

impl Tree {
    pub fn join(left: Tree, right: Tree) -> Tree {
        Tree::Parent(Rc::new([left, right]))
    }

    /// Those of the leaves, from left to right.
    pub fn symbols(&self) -> Vec<u8> {
        match self {
            Tree::Leaf(symbol) => vec![*symbol],
            Tree::Parent(children) => children.iter().flat_map(Tree::symbols).collect(),
        }
    }

    /// The lowest byte that has a count and no leaf.
    pub fn missing_byte(&self, counts: &Histogram) -> Option<u8> {
        let symbols = self.symbols();
        (0..=255).find(|byte| counts[usize::from(*byte)] > 0 && !symbols.contains(byte))
    }

    /// The path to the symbol's first leaf, with true for right.
    pub fn code(&self, symbol: u8) -> Option<Vec<bool>> {
        let children = match self {
            Tree::Leaf(own) => return (*own == symbol).then(Vec::new),
            Tree::Parent(children) => children,
        };
        for (child, step) in children.iter().zip([false, true]) {
            if let Some(mut code) = child.code(symbol) {
                code.insert(0, step);
                return Some(code);
            }
        }
        None
    }

    /// As ((a, b), 0x00).
    pub fn drawing(&self) -> String {
        match self {
            Tree::Leaf(symbol) if symbol.is_ascii_alphanumeric() => char::from(*symbol).to_string(),
            Tree::Leaf(symbol) => format!("{symbol:#04x}"),
            Tree::Parent(children) => format!("({}, {})", children[0].drawing(), children[1].drawing()),
        }
    }
}
