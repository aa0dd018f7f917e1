//! The library's own exports, as the linker resolves them: a user's definition wins over ours.
//!
//! A plain Rust call would be inlined, or merged with another export of the same body. A name that
//! starts with `\x01` is opaque to LLVM, and is bound only at link time.

#![allow(non_snake_case)]

use super::code::Code;
use super::node::Node;
use crate::sys::msan;
use std::ffi::{c_char, c_int, c_void};
use std::sync::atomic::AtomicU64;

/// A pointer to a struct that is private to whoever implements its module.
pub type Opaque = *mut c_void;

#[cfg(not(target_vendor = "apple"))]
macro_rules! symbol {
    ($name:ident) => {
        concat!("\x01", stringify!($name))
    };
}

#[cfg(target_vendor = "apple")]
macro_rules! symbol {
    ($name:ident) => {
        concat!("\x01_", stringify!($name))
    };
}

macro_rules! functions {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        pub unsafe fn $name($($argument: $type),*) $(-> $result)? {
            unsafe extern "C" {
                #[link_name = symbol!($name)]
                fn bound($($argument: $type),*) $(-> $result)?;
            }
            msan::mark_arguments(<[&str]>::len(&[$(stringify!($argument)),*]));
            // SAFETY: the signature is the header's, and the caller keeps the header's contract.
            unsafe { bound($($argument),*) }
        }
    )*};
}

// Only functions that every edition has: under the later names, a program may have anything.
functions! {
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

    fn CounterNew() -> Opaque;
    fn CounterFree(c: Opaque);
    fn CounterAdd(c: Opaque, character: *mut c_char);
    fn CounterItems(c: Opaque, count: *mut c_int) -> *mut super::comp2521::counter::item;

    fn FileOpenToRead(filename: *mut c_char) -> Opaque;
    fn FileOpenToWrite(filename: *mut c_char) -> Opaque;
    fn FileClose(file: Opaque);
    fn FileReadCharacter(file: Opaque, buffer: *mut c_char) -> bool;
    fn FileWrite(file: Opaque, text: *mut c_char);
}

// SAFETY: each is a `uint64_t`, which has the layout of an `AtomicU64` on the supported targets.
unsafe extern "C" {
    #[link_name = symbol!(bytes_read)]
    pub safe static BYTES_READ: AtomicU64;
    #[link_name = symbol!(bytes_written)]
    pub safe static BYTES_WRITTEN: AtomicU64;
}
