//! Codes on demand, for trees so deep that a table of them all would not fit in memory.

use super::{Node, NodeId, Tree};
use crate::error::{Grow, Result};

/// The way up from each node of a tree.
pub struct Ancestry {
    /// For each node but the root, its parent and the digit of the edge between them.
    edges: Vec<(NodeId, u8)>,
    depths: Vec<usize>,
}

impl Ancestry {
    /// Records the edges of `tree`.
    pub fn of<S: Copy>(tree: &Tree<S>) -> Result<Self> {
        let (mut edges, mut depths) = (Vec::new(), Vec::<usize>::new());
        depths.try_grow_to(tree.nodes().len())?;
        edges.try_grow_to(tree.root())?;
        for (parent, node) in tree.nodes().iter().enumerate().rev() {
            if let Node::Branch([left, right]) = *node {
                edges[left] = (parent, b'0');
                edges[right] = (parent, b'1');
                (depths[left], depths[right]) = (depths[parent] + 1, depths[parent] + 1);
            }
        }
        Ok(Self { edges, depths })
    }

    /// The length of the code of `node`.
    pub fn depth(&self, node: NodeId) -> usize {
        self.depths[node]
    }

    /// Appends the code of `node` to `digits`, as ASCII `0` and `1`.
    pub fn append_code(&self, mut node: NodeId, digits: &mut Vec<u8>) -> Result<()> {
        let start = digits.len();
        while let Some(&(parent, digit)) = self.edges.get(node) {
            digits.try_push(digit)?;
            node = parent;
        }
        digits[start..].reverse();
        Ok(())
    }
}
