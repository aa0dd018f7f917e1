//! The functions of CSE 13S that ours call, and its counters. Any may be a user's.

use super::code::Code;
use super::node::Node;
use crate::capi::boundary::linking::{Opaque, functions, symbol};
use std::ffi::c_int;
use std::sync::atomic::AtomicU64;

// Only functions that every edition has: under the later names, a program may have anything.
functions! {
    "";
    fn node_create(symbol: u8, frequency: u64) -> *mut Node;
    fn node_delete(n: *mut *mut Node);
    fn node_join(left: *mut Node, right: *mut Node) -> *mut Node;
    fn node_print(n: *mut Node);

    fn pq_create(capacity: u32) -> Opaque;
    fn pq_delete(q: *mut Opaque);
    fn pq_size(q: Opaque) -> u32;
    fn enqueue(q: Opaque, n: *mut Node) -> bool;
    fn dequeue(q: Opaque, n: *mut *mut Node) -> bool;

    fn code_init() -> Code;
    fn code_push_bit(c: *mut Code, bit: u8) -> bool;
    fn code_pop_bit(c: *mut Code, bit: *mut u8) -> bool;

    fn write_bytes(outfile: c_int, buf: *mut u8, nbytes: c_int) -> c_int;

    fn stack_create(capacity: u32) -> Opaque;
    fn stack_delete(s: *mut Opaque);
    fn stack_push(s: Opaque, n: *mut Node) -> bool;
    fn stack_pop(s: Opaque, n: *mut *mut Node) -> bool;
}

// SAFETY: each is a `uint64_t`, which has the layout of an `AtomicU64` on the supported targets.
unsafe extern "C" {
    #[link_name = symbol!("", bytes_read)]
    pub safe static BYTES_READ: AtomicU64;
    #[link_name = symbol!("", bytes_written)]
    pub safe static BYTES_WRITTEN: AtomicU64;
}
