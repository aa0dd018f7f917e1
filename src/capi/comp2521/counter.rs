//! Counter.h

use super::character::MAX_CHARACTER_LEN;
use super::fatal::{self, allocated, or_exit};
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::capi::boundary::pointers::{allocate_array, pass_back};
use crate::format::comp2521::{character::Character, counter::Counter as SearchTree};
use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;

/// The private state of a Counter.
pub struct counter {}

type Counts = SearchTree<Character>;

impl Private for Counts {
    type Handle = counter;
    const TAG: [u8; 8] = *b"huff:cc\xfe";
    const MODULE: &str = "Counter.c";
}

/// Counts of characters, in a balanced binary search tree.
pub type Counter = *mut counter;

/// A character and its count.
#[repr(C)]
pub struct item {
    /// The character, as a string: MAX_CHARACTER_LEN bytes and a NUL.
    pub character: [c_char; 5],
    /// How often it was added.
    pub freq: c_int,
}

// cbindgen cannot write a sum as an array's length, so the length above is spelled out.
const _: () = assert!(MAX_CHARACTER_LEN + 1 == 5);

/// Returns a new, empty counter.
#[unsafe(no_mangle)]
pub extern "C" fn CounterNew() -> Counter {
    if is_replaced!("", CounterAdd) && !is_replaced!("", CounterNew) {
        Counts::die_without("CounterNew");
    }
    or_exit(allocated(Counts::default().into_handle()))
}

/// Frees the counter.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn CounterFree(c: Counter) {
    // SAFETY: by the C contract, `c` is NULL or from `CounterNew`.
    unsafe { Counts::close("CounterFree", c) };
}

/// Adds 1 to the count of a character. The counter keeps its own copy of the string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn CounterAdd(c: Counter, character: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says.
    if let (Some(counts), false) = (unsafe { Counts::open("CounterAdd", c) }, character.is_null()) {
        // SAFETY: as above.
        or_exit(
            unsafe { fatal::character(character) }
                .and_then(|character| counts.add(&character, || Ok(character))),
        );
    }
}

/// Returns the number of distinct characters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn CounterNumItems(c: Counter) -> c_int {
    // SAFETY: by the C contract, `c` is NULL or a counter.
    unsafe { Counts::open("CounterNumItems", c) }.map_or(0, |counts| counts.items().len() as c_int)
}

/// Returns how often a character was added, which may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn CounterGet(c: Counter, character: *mut c_char) -> c_int {
    // SAFETY: by the C contract, each is NULL or what its type says.
    let (counts, character) = unsafe { (Counts::open("CounterGet", c), fatal::character(character).ok()) };
    counts.zip(character).map_or(0, |(counts, character)| counts.get(&character) as c_int)
}

/// Returns an array of the characters and their counts, and stores its length in *numItems.
/// The caller frees the array.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn CounterItems(c: Counter, numItems: Option<&mut MaybeUninit<c_int>>) -> *mut item {
    let empty = Default::default();
    // SAFETY: by the C contract, `c` is NULL or a counter.
    let items = unsafe { Counts::open("CounterItems", c) }.map_or(&empty, |counts| counts).items();
    pass_back(numItems, items.len() as c_int);
    or_exit(allocated(allocate_array(items.map(|(character, count)| item {
        character: character.terminated().map(|byte| byte as c_char),
        freq: count as c_int,
    }))))
}
