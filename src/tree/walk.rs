//! The one depth-first walk. Its stack is on the heap, so it takes a tree of any depth.

use super::{Node, NodeId};
use crate::error::{Grow, Result};

/// What a node, known by a handle of type `N`, turns out to be.
pub enum Shape<N, S> {
    /// A leaf and its symbol.
    Leaf(S),
    /// A branch and its children, in the order to visit them.
    Branch([N; 2]),
}

impl<S> From<Node<S>> for Shape<NodeId, S> {
    fn from(node: Node<S>) -> Self {
        match node {
            Node::Leaf(symbol) => Self::Leaf(symbol),
            Node::Branch(children) => Self::Branch(children),
        }
    }
}

/// One event of a walk.
#[derive(Clone, Copy)]
pub enum Step<N, S> {
    /// A leaf and its symbol.
    Leaf(N, S),
    /// A branch, before its first child.
    Enter(N),
    /// A branch, between its children.
    Between(N),
    /// A branch, after its second child.
    Leave(N),
}

/// Walks the tree below `root`, calling `open` once for each node. The first error ends the walk.
pub fn walk<N: Copy, S>(
    root: N,
    mut open: impl FnMut(N) -> Result<Shape<N, S>>,
    mut visit: impl FnMut(Step<N, S>) -> Result<()>,
) -> Result<()> {
    // Each branch above the current node, with its second child while that is still to come.
    let mut above: Vec<(N, Option<N>)> = Vec::new();
    let mut node = root;
    loop {
        match open(node)? {
            Shape::Branch([first, second]) => {
                visit(Step::Enter(node))?;
                above.try_push((node, Some(second)))?;
                node = first;
                continue;
            }
            Shape::Leaf(symbol) => visit(Step::Leaf(node, symbol))?,
        }
        node = loop {
            let Some((branch, second)) = above.last_mut() else {
                return Ok(());
            };
            if let Some(second) = second.take() {
                visit(Step::Between(*branch))?;
                break second;
            }
            visit(Step::Leave(*branch))?;
            above.pop();
        };
    }
}
