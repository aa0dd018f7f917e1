//! node.h

use crate::capi::boundary::console::print;
use crate::capi::boundary::pointers::{allocate, destroy};
use crate::format::label::Label;
use std::ptr::null_mut;

/// A node of a Huffman tree. It is a leaf if it has no children, whatever its symbol.
#[repr(C)]
pub struct Node {
    /// The child for bit 0.
    pub left: *mut Node,
    /// The child for bit 1.
    pub right: *mut Node,
    /// A leaf's byte.
    pub symbol: u8,
    /// How often the symbols at or below this node occur.
    pub frequency: u64,
}

/// Makes a leaf with malloc. Returns NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn node_create(symbol: u8, frequency: u64) -> *mut Node {
    allocate(Node { left: null_mut(), right: null_mut(), symbol, frequency })
}

/// Frees one node and sets *n to NULL. It does not free the node's children.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn node_delete(n: Option<&mut *mut Node>) {
    // SAFETY: by the C contract, the node is from `malloc`.
    unsafe { destroy(n) }
}

/// Makes the parent of two nodes, with symbol '$' and the sum of their frequencies.
/// Returns NULL if either is NULL or there is no memory.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn node_join(left: *mut Node, right: *mut Node) -> *mut Node {
    // SAFETY: by the C contract, each is NULL or a node.
    let (Some(first), Some(second)) = (unsafe { (left.as_ref(), right.as_ref()) }) else {
        return null_mut();
    };
    allocate(Node { left, right, symbol: b'$', frequency: first.frequency.wrapping_add(second.frequency) })
}

/// Returns whether n's frequency is greater than m's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn node_cmp(n: *mut Node, m: *mut Node) -> bool {
    // SAFETY: by the C contract, each is NULL or a node.
    unsafe { n.as_ref().zip(m.as_ref()) }.is_some_and(|(n, m)| n.frequency > m.frequency)
}

/// Prints the node's symbol and frequency on stdout, in the form ('a', 3) or (0x00, 1), with no
/// newline.
#[unsafe(no_mangle)]
pub extern "C" fn node_print(n: Option<&mut Node>) {
    if let Some(node) = n {
        print(&format!("({}, {})", node.symbol.label(), node.frequency));
    }
}

/// Prints the node's symbol on stdout, in the form 'a' or 0x00, with a newline.
#[unsafe(no_mangle)]
pub extern "C" fn node_print_sym(n: Option<&mut Node>) {
    if let Some(node) = n {
        print(&format!("{}\n", node.symbol.label()));
    }
}
