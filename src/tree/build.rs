//! Huffman's algorithm, with each course's way of breaking ties.
//!
//! Every function takes at least one `(symbol, weight)` pair, and weights whose sum fits 64 bits.

use super::heap::Heap;
use super::{Histogram, Node, NodeId, SYMBOLS, Tree};
use crate::error::{Grow, Result, with_room};

/// The symbols that occur, in order, with their counts.
pub fn weights(histogram: &Histogram) -> Result<Vec<(u8, u64)>> {
    let (mut symbols, mut len) = ([0; SYMBOLS], 0);
    for (eight, first) in histogram.as_chunks::<8>().0.iter().zip((0..=u8::MAX).step_by(8)) {
        if eight.iter().fold(0, |any, count| any | count) == 0 {
            continue;
        }
        // Which symbols occur is not for a branch to predict.
        for (&count, place) in eight.iter().zip(0..8) {
            symbols[len % SYMBOLS] = first + place;
            len += usize::from(count > 0);
        }
    }
    let mut leaves = with_room(len)?;
    leaves.extend(symbols[..len].iter().map(|&symbol| (symbol, histogram[usize::from(symbol)])));
    Ok(leaves)
}

/// Each key with its place, in a vector with room for one more.
fn numbered<K>(keys: impl ExactSizeIterator<Item = K>) -> Result<Vec<(K, NodeId)>> {
    let mut slots = with_room(keys.len() + 1)?;
    slots.extend(keys.zip(0..));
    Ok(slots)
}

/// CSE 13S and COMP2521: the leaves enter the heap one at a time.
pub fn by_insertion<S: Copy>(leaves: &[(S, u64)]) -> Result<Tree<S>> {
    let mut heap = Heap::with_room(leaves.len())?;
    for (id, &(_, weight)) in leaves.iter().enumerate() {
        heap.push(weight, id)?;
    }
    join_all(leaves, heap, |left, right, _| left + right)
}

/// ECE 368: all leaves but the last are heapified at once, and then the last is inserted.
pub fn by_heapify<S: Copy>(leaves: &[(S, u64)]) -> Result<Tree<S>> {
    let mut slots = numbered(leaves.iter().map(|leaf| leaf.1))?;
    let last = slots.pop();
    let mut heap = Heap::heapify(slots);
    if let Some((weight, id)) = last {
        heap.push(weight, id)?;
    }
    join_all(leaves, heap, |left, right, _| left + right)
}

/// CS 246: on a tie, the newest branch comes first, and then the leaves in symbol order.
pub fn by_newest_first(leaves: &[(u8, u64)]) -> Result<Tree<u8>> {
    let keys = leaves.iter().map(|&(symbol, weight)| (weight, isize::from(symbol)));
    let heap = Heap::heapify(numbered(keys)?);
    join_all(leaves, heap, |left, right, id| (left.0 + right.0, -(id as isize)))
}

/// CSE 13S from 2023: on a tie, leaf 0 comes first, then the branches, oldest first, and then the
/// other leaves in symbol order.
pub fn by_oldest_first(leaves: &[(u8, u64)]) -> Result<Tree<u8>> {
    let keys = leaves.iter().map(|&(symbol, weight)| (weight, symbol, 0));
    let heap = Heap::heapify(numbered(keys)?);
    join_all(leaves, heap, |left, right, id| (left.0 + right.0, 0, id))
}

/// Joins the two least subtrees, the first on the left, until one remains.
fn join_all<S: Copy, K: Ord + Copy>(
    leaves: &[(S, u64)],
    mut heap: Heap<K, NodeId>,
    branch_key: impl Fn(K, K, NodeId) -> K,
) -> Result<Tree<S>> {
    assert!(!leaves.is_empty());
    let mut nodes = with_room(2 * leaves.len() - 1)?;
    nodes.extend(leaves.iter().map(|leaf| Node::Leaf(leaf.0)));
    while let (Some(left), Some(right)) = (heap.pop(), heap.pop()) {
        heap.push(branch_key(left.0, right.0, nodes.len()), nodes.len())?;
        nodes.try_push(Node::Branch([left.1, right.1]))?;
    }
    Ok(Tree { nodes })
}
