//! stack.h

use super::node::Node;
use super::printing::print_nodes;
use crate::capi::boundary::pointers::{allocate, destroy, pass_back};
use crate::error::Grow;
use std::mem::MaybeUninit;

/// A stack of nodes.
pub struct Stack {
    nodes: Vec<*mut Node>,
    capacity: u32,
}

impl Stack {
    fn is_full(&self) -> bool {
        self.nodes.len() >= self.capacity as usize
    }
}

/// Makes an empty stack for up to capacity nodes. Returns NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn stack_create(capacity: u32) -> *mut Stack {
    allocate(Stack { nodes: Vec::new(), capacity })
}

/// Frees the stack and sets *s to NULL. Nodes still on it remain the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_delete(s: Option<&mut *mut Stack>) {
    // SAFETY: by the C contract, the stack is from `stack_create`.
    unsafe { destroy(s) }
}

/// Returns whether the stack holds no nodes.
#[unsafe(no_mangle)]
pub extern "C" fn stack_empty(s: Option<&mut Stack>) -> bool {
    s.is_none_or(|stack| stack.nodes.is_empty())
}

/// Returns whether the stack is at its capacity.
#[unsafe(no_mangle)]
pub extern "C" fn stack_full(s: Option<&mut Stack>) -> bool {
    s.is_some_and(|stack| stack.is_full())
}

/// Returns the number of nodes on the stack.
#[unsafe(no_mangle)]
pub extern "C" fn stack_size(s: Option<&mut Stack>) -> u32 {
    s.map_or(0, |stack| stack.nodes.len() as u32)
}

/// Puts a node on top. Returns false if the stack is full.
#[unsafe(no_mangle)]
pub extern "C" fn stack_push(s: Option<&mut Stack>, n: *mut Node) -> bool {
    s.is_some_and(|stack| !n.is_null() && !stack.is_full() && stack.nodes.try_push(n).is_ok())
}

/// Moves the top node to *n. Returns false if the stack is empty.
#[unsafe(no_mangle)]
pub extern "C" fn stack_pop(s: Option<&mut Stack>, n: Option<&mut MaybeUninit<*mut Node>>) -> bool {
    let top = s.filter(|_| n.is_some()).and_then(|stack| stack.nodes.pop());
    top.map(|node| pass_back(n, node)).is_some()
}

/// Prints the nodes from the bottom up, as [('a', 3), ('b', 4)] and a newline, on stdout.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_print(s: Option<&mut Stack>) {
    if let Some(stack) = s {
        // SAFETY: by the C contract, the nodes on a stack are live.
        unsafe { print_nodes(stack.nodes.iter().copied()) }
    }
}
