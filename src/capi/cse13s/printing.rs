//! What CSE 13S's functions print.

use super::linked;
use super::node::Node;
use crate::capi::boundary::console::{complain, print};
use crate::error::{Error, Kind};
use crate::sys::msan;
use std::io;
use std::sync::atomic::{AtomicBool, Ordering};

/// Prints `[node, node]` and a newline.
pub unsafe fn print_nodes(nodes: impl Iterator<Item = *mut Node>) {
    print("[");
    for (at, node) in nodes.enumerate() {
        print(if at == 0 { "" } else { ", " });
        // SAFETY: the caller's nodes are live.
        unsafe { linked::node_print(node) };
    }
    print("]\n");
}

/// Reports the process's first failed write by a function that cannot return an error.
#[cold]
pub fn report_lost_write(function: &str, fd: i32, cause: &io::Error) {
    static REPORTED: AtomicBool = AtomicBool::new(false);
    if !REPORTED.swap(true, Ordering::Relaxed) {
        let _unchecked = msan::Unchecked::new();
        let action = format!("libhuffman: {function} cannot write to descriptor {fd}");
        complain(&[&Error::from_io(Kind::WriteFailed, &action, cause).message]);
    }
}

/// Says why one of our functions must give up, if a function of the user's is the cause.
#[cold]
pub fn report_refusal(caller: &str, is_users: bool, function: &str, what_it_did: &str) {
    if is_users {
        complain(&["libhuffman: ", caller, " fails, because your ", function, " ", what_it_did]);
    }
}
