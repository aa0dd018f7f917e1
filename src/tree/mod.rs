//! Code trees: from weights to a tree, from a tree to codes, and a tree's stored forms.

pub mod ancestry;
pub mod build;
pub mod code;
pub mod heap;
pub mod postorder;
pub mod preorder;
pub mod walk;

use crate::error::{Grow, Result, with_room};
use walk::Step;

/// The number of byte values, and so the most leaves that a tree of bytes may have.
pub const SYMBOLS: usize = 256;

/// How often each byte value occurs.
pub type Histogram = [u64; SYMBOLS];

/// The place of a node in its tree.
pub type NodeId = usize;

/// One node of a tree with symbols of type `S`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Node<S> {
    /// A symbol.
    Leaf(S),
    /// The children for bit 0 and bit 1.
    Branch([NodeId; 2]),
}

/// A full binary tree. Children come before their parents, so the root is the last node.
#[derive(Clone, Debug)]
pub struct Tree<S> {
    nodes: Vec<Node<S>>,
}

impl<S: Copy> Tree<S> {
    /// Every node, children first. A node's index is its id.
    pub fn nodes(&self) -> &[Node<S>] {
        &self.nodes
    }

    /// The id of the root.
    pub fn root(&self) -> NodeId {
        self.nodes.len() - 1
    }

    /// The number of leaves.
    pub fn leaf_count(&self) -> usize {
        self.nodes.len().div_ceil(2)
    }

    /// Each leaf's symbol and id.
    pub fn leaves(&self) -> impl Iterator<Item = (S, NodeId)> {
        self.nodes.iter().enumerate().filter_map(|(id, node)| match *node {
            Node::Leaf(symbol) => Some((symbol, id)),
            Node::Branch(_) => None,
        })
    }

    /// Visits the nodes depth first, left to right.
    pub fn walk(&self, visit: impl FnMut(Step<NodeId, S>) -> Result<()>) -> Result<()> {
        walk::walk(self.root(), |id| Ok(self.nodes[id].into()), visit)
    }

    /// Copies a tree that is stored some other way, and which `open` reads a node at a time.
    pub fn copy_of<N: Copy>(root: N, open: impl FnMut(N) -> Result<walk::Shape<N, S>>) -> Result<Self> {
        let mut assembler = Assembler::default();
        walk::walk(root, open, |step| match step {
            Step::Leaf(_, symbol) => assembler.leaf(symbol),
            Step::Leave(_) => assembler.join(),
            Step::Enter(_) | Step::Between(_) => Ok(()),
        })?;
        Ok(assembler.finish())
    }
}

/// Puts a tree together from its nodes in post-order.
pub struct Assembler<S> {
    nodes: Vec<Node<S>>,
    roots: Vec<NodeId>,
}

impl<S> Default for Assembler<S> {
    fn default() -> Self {
        Self { nodes: Vec::new(), roots: Vec::new() }
    }
}

impl<S> Assembler<S> {
    /// One that need not grow for a tree of this many leaves.
    pub fn with_room(leaves: usize) -> Result<Self> {
        Ok(Self { nodes: with_room(2 * leaves)?, roots: with_room(leaves)? })
    }

    /// The number of subtrees that have no parent yet.
    pub fn subtrees(&self) -> usize {
        self.roots.len()
    }

    /// Adds a leaf.
    #[inline]
    pub fn leaf(&mut self, symbol: S) -> Result<()> {
        self.add(Node::Leaf(symbol))
    }

    /// Joins the two newest subtrees. There must be two.
    #[inline]
    pub fn join(&mut self) -> Result<()> {
        let kept = self.roots.len() - 2;
        let children = [self.roots[kept], self.roots[kept + 1]];
        self.roots.truncate(kept);
        self.add(Node::Branch(children))
    }

    /// The tree. There must be exactly one subtree.
    pub fn finish(self) -> Tree<S> {
        assert_eq!(self.roots.len(), 1);
        Tree { nodes: self.nodes }
    }

    #[inline]
    fn add(&mut self, node: Node<S>) -> Result<()> {
        self.roots.try_push(self.nodes.len())?;
        self.nodes.try_push(node)
    }
}
