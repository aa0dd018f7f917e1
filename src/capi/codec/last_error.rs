//! Turns a `Result` into a status, and keeps its message for `huffman_error_message`.

use super::huffman_codec::HuffmanStatus;
use crate::error::{Kind, Result};
use crate::sys::msan;
use std::cell::RefCell;
use std::ffi::c_char;

const CAPACITY: usize = 1024;

thread_local! {
    // An array has no destructor, so a thread's end has nothing to free and valgrind nothing to report.
    static MESSAGE: RefCell<[u8; CAPACITY]> = const { RefCell::new([0; CAPACITY]) };
}

/// Runs the body of an export that returns a status.
pub fn status_of(body: impl FnOnce() -> Result<()>) -> HuffmanStatus {
    let _unchecked = msan::Unchecked::new();
    let error = body().err();
    let text = error.as_ref().map_or("", |error| &error.message);
    let len = text.floor_char_boundary(CAPACITY - 1);
    MESSAGE.with_borrow_mut(|message| {
        message[..len].copy_from_slice(&text.as_bytes()[..len]);
        message[len] = 0;
        msan::mark_written(&message[..=len]);
    });
    error.map_or(HuffmanStatus::Ok, |error| status_for(error.kind))
}

/// The message of this thread's latest call, as a C string.
pub fn message() -> *const c_char {
    MESSAGE.with(|message| message.as_ptr().cast_const().cast())
}

fn status_for(kind: Kind) -> HuffmanStatus {
    match kind {
        Kind::BadArgument => HuffmanStatus::BadArgument,
        Kind::NoMemory => HuffmanStatus::NoMemory,
        Kind::ReadFailed => HuffmanStatus::ReadFailed,
        Kind::WriteFailed => HuffmanStatus::WriteFailed,
        Kind::SpoolFailed => HuffmanStatus::SpoolFailed,
        Kind::BadHeader => HuffmanStatus::BadHeader,
        Kind::BadTree => HuffmanStatus::BadTree,
        Kind::BadPayload => HuffmanStatus::BadPayload,
        Kind::Truncated => HuffmanStatus::Truncated,
        Kind::UnsupportedInput => HuffmanStatus::UnsupportedInput,
        Kind::InputChanged => HuffmanStatus::InputChanged,
        Kind::OutputTooSmall => HuffmanStatus::OutputTooSmall,
    }
}
