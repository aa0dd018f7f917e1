//! stack.h

use super::node::Node;
use super::printing::print_nodes;
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::capi::boundary::pointers::pass_back;
use crate::error::Grow;
use std::mem::MaybeUninit;

/// A stack of nodes.
pub struct Stack {}

struct Pile {
    nodes: Vec<*mut Node>,
    capacity: u32,
}

impl Private for Pile {
    type Handle = Stack;
    const TAG: [u8; 8] = *b"huff:st\xfe";
    const MODULE: &str = "stack.c";
}

impl Pile {
    fn is_full(&self) -> bool {
        self.nodes.len() >= self.capacity as usize
    }
}

/// Makes an empty stack for up to capacity nodes. Returns NULL if there is no memory.
#[unsafe(no_mangle)]
pub extern "C" fn stack_create(capacity: u32) -> *mut Stack {
    if is_replaced!("", stack_push) && !is_replaced!("", stack_create) {
        Pile::die_without("stack_create");
    }
    Pile { nodes: Vec::new(), capacity }.into_handle()
}

/// Frees the stack and sets *s to NULL. It does not free any nodes that are still on the stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_delete(s: Option<&mut *mut Stack>) {
    // SAFETY: by the C contract, the stack is from `stack_create`.
    unsafe { Pile::destroy("stack_delete", s) };
}

/// Returns whether the stack holds no nodes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_empty(s: *mut Stack) -> bool {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_empty", s) };
    s.is_none_or(|stack| stack.nodes.is_empty())
}

/// Returns whether the stack is at its capacity.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_full(s: *mut Stack) -> bool {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_full", s) };
    s.is_some_and(|stack| stack.is_full())
}

/// Returns the number of nodes on the stack.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_size(s: *mut Stack) -> u32 {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_size", s) };
    s.map_or(0, |stack| stack.nodes.len() as u32)
}

/// Puts a node on top. Returns false if the stack is full.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_push(s: *mut Stack, n: *mut Node) -> bool {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_push", s) };
    s.is_some_and(|stack| !n.is_null() && !stack.is_full() && stack.nodes.try_push(n).is_ok())
}

/// Removes the top node, and stores it in *n. Returns false if the stack is empty.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_pop(s: *mut Stack, n: Option<&mut MaybeUninit<*mut Node>>) -> bool {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_pop", s) };
    let top = s.filter(|_| n.is_some()).and_then(|stack| stack.nodes.pop());
    top.map(|node| pass_back(n, node)).is_some()
}

/// Prints the nodes on stdout from the bottom up, in the form [('a', 3), ('b', 4)] and with a
/// newline.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn stack_print(s: *mut Stack) {
    // SAFETY: by the C contract, it is NULL or from `stack_create`.
    let s = unsafe { Pile::open("stack_print", s) };
    if let Some(stack) = s {
        // SAFETY: by the C contract, the nodes on a stack are live.
        unsafe { print_nodes(stack.nodes.iter().copied()) }
    }
}
