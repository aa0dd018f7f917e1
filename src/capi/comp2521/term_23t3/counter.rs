//! Counter.h of 23T3.

use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::capi::boundary::pointers::{allocate_array, pass_back, string};
use crate::capi::comp2521::fatal::{allocated, or_exit};
use crate::error::Grow;
use crate::format::comp2521::counter::Counter as SearchTree;
use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

/// The private state of a Counter.
pub struct counter {}

/// Each token has its NUL.
type Counts = SearchTree<Vec<u8>>;

impl Private for Counts {
    type Handle = counter;
    const TAG: [u8; 8] = *b"huff:ct\xfe";
    const MODULE: &str = "Counter.c";
}

/// Counts of tokens, which are strings of any length, in a balanced binary search tree.
pub type Counter = *mut counter;

/// A token and its count.
#[repr(C)]
pub struct item {
    /// A copy of the token, from malloc.
    pub token: *mut c_char,
    /// How often it was added.
    pub freq: c_int,
}

/// Returns a new, empty counter.
#[unsafe(export_name = "comp2521_23t3__CounterNew")]
pub extern "C" fn CounterNew() -> Counter {
    if is_replaced!("comp2521_23t3__", CounterAdd) && !is_replaced!("comp2521_23t3__", CounterNew) {
        Counts::die_without("CounterNew");
    }
    or_exit(allocated(Counts::default().into_handle()))
}

/// Frees the counter.
#[unsafe(export_name = "comp2521_23t3__CounterFree")]
pub unsafe extern "C" fn CounterFree(c: Counter) {
    // SAFETY: by the C contract, `c` is NULL or from `CounterNew`.
    unsafe { Counts::close("CounterFree", c) };
}

/// Adds 1 to the count of a token. The counter keeps its own copy of the string.
#[unsafe(export_name = "comp2521_23t3__CounterAdd")]
pub unsafe extern "C" fn CounterAdd(c: Counter, token: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says.
    if let (Some(counts), Ok(token)) = unsafe { (Counts::open("CounterAdd", c), string("token", token)) } {
        let (token, mut copy) = (token.to_bytes_with_nul(), Vec::new());
        or_exit(counts.add(token, || copy.try_extend(token).map(|()| copy)));
    }
}

/// Returns the number of distinct tokens.
#[unsafe(export_name = "comp2521_23t3__CounterNumItems")]
pub unsafe extern "C" fn CounterNumItems(c: Counter) -> c_int {
    // SAFETY: by the C contract, `c` is NULL or a counter.
    unsafe { Counts::open("CounterNumItems", c) }.map_or(0, |counts| counts.items().len() as c_int)
}

/// Returns how often a token was added, which may be 0.
#[unsafe(export_name = "comp2521_23t3__CounterGet")]
pub unsafe extern "C" fn CounterGet(c: Counter, token: *mut c_char) -> c_int {
    // SAFETY: by the C contract, each is NULL or what its type says.
    let (counts, token) = unsafe { (Counts::open("CounterGet", c), string("token", token).ok()) };
    counts.zip(token).map_or(0, |(counts, token)| counts.get(token.to_bytes_with_nul()) as c_int)
}

/// Returns an array of the tokens and their counts, and stores its length in *numItems.
/// The caller frees each token, and then the array.
#[unsafe(export_name = "comp2521_23t3__CounterItems")]
pub unsafe extern "C" fn CounterItems(c: Counter, numItems: Option<&mut MaybeUninit<c_int>>) -> *mut item {
    let empty = Counts::default();
    // SAFETY: by the C contract, `c` is NULL or a counter.
    let items = unsafe { Counts::open("CounterItems", c) }.map_or(&empty, |counts| counts).items();
    pass_back(numItems, items.len() as c_int);
    or_exit(allocated(allocate_array(items.map(|(token, count)| item {
        token: or_exit(allocated(allocate_array(token.iter().copied()))).cast(),
        freq: count as c_int,
    }))))
}
