//! Keeps the message of this thread's latest call, for `huffman_error_message`.

use crate::error::{Kind, Result};
use crate::sys::msan;
use std::cell::RefCell;
use std::ffi::c_char;

const CAPACITY: usize = 1024;

thread_local! {
    // An array has no destructor, so a thread's end has nothing to free and valgrind nothing to report.
    static MESSAGE: RefCell<[u8; CAPACITY]> = const { RefCell::new([0; CAPACITY]) };
}

/// Runs the body of an export, keeps its message, and returns its kind of failure, if any.
pub fn record(body: impl FnOnce() -> Result<()>) -> Option<Kind> {
    let _unchecked = msan::Unchecked::new();
    let error = body().err();
    let text = error.as_ref().map_or("", |error| &error.message);
    let len = text.floor_char_boundary(CAPACITY - 1);
    MESSAGE.with_borrow_mut(|message| {
        message[..len].copy_from_slice(&text.as_bytes()[..len]);
        message[len] = 0;
        msan::mark_written(&message[..=len]);
    });
    error.map(|error| error.kind)
}

/// The message of this thread's latest call, as a C string.
pub fn message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}
