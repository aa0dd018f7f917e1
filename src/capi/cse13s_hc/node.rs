//! node.h

use crate::capi::boundary::console::{die_of, print};
use crate::capi::boundary::pointers::{allocate, reclaim};
use crate::error::Grow;
use crate::format::label::Label;
use std::ptr::null_mut;

/// A node of a Huffman tree. Your program sets left, right, code and code_length itself.
#[repr(C)]
pub struct Node {
    /// A leaf's byte.
    pub symbol: u8,
    /// How often the symbols at or below this node occur.
    pub weight: u32,
    /// The path from the root, with its first step in the lowest bit.
    pub code: u64,
    /// The number of bits in code.
    pub code_length: u8,
    /// The child for bit 0.
    pub left: *mut Node,
    /// The child for bit 1.
    pub right: *mut Node,
}

/// Makes a leaf with malloc, with its other fields zero. Returns NULL if there is no memory.
#[unsafe(export_name = "hc__node_create")]
pub extern "C" fn node_create(symbol: u8, weight: u32) -> *mut Node {
    allocate(Node { symbol, weight, code: 0, code_length: 0, left: null_mut(), right: null_mut() })
}

/// Frees the node and every node below it, however deep the tree is, and sets *node to NULL.
#[unsafe(export_name = "hc__node_free")]
pub unsafe extern "C" fn node_free(node: Option<&mut *mut Node>) {
    let mut top = node.map_or(null_mut(), |node| std::mem::replace(node, null_mut()));
    // Rotating left children up needs no stack and no memory.
    // SAFETY: by the C contract, the caller owns the tree, and each node is from `malloc`.
    unsafe {
        while let Some(left) = top.as_ref().map(|node| node.left) {
            if left.is_null() {
                top = reclaim(top).map_or(null_mut(), |node| node.right);
            } else {
                (*top).left = std::mem::replace(&mut (*left).right, top);
                top = left;
            }
        }
    }
}

/// Prints the tree sideways on stdout, a line for each node, with the right subtree on top.
#[unsafe(export_name = "hc__node_print_tree")]
pub unsafe extern "C" fn node_print_tree(tree: *mut Node) {
    let (mut waiting, mut next) = (Vec::new(), (tree, 0, '<'));
    loop {
        // SAFETY: by the C contract, a pointer in the tree is NULL or a node.
        while let Some(node) = unsafe { next.0.as_ref() } {
            waiting
                .try_push((node, next.1, next.2))
                .unwrap_or_else(|error| die_of("node_print_tree: ", error));
            next = (node.right, next.1 + 1, '/');
        }
        let Some((node, depth, edge)) = waiting.pop() else { return };
        (0..depth).for_each(|_| print("   "));
        print(&format!("  {edge}weight = {}", node.weight));
        if node.left.is_null() && node.right.is_null() {
            print(&format!(", symbol = {}", node.symbol.label()));
        }
        print("\n");
        next = (node.left, depth + 1, '\\');
    }
}
