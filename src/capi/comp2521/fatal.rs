//! The course's convention for functions that cannot return an error: one line, and exit 1.

use crate::capi::boundary::console::die_of;
use crate::capi::boundary::pointers::string;
use crate::error::{Error, Result, fail, one_line};
use crate::format::comp2521::character::{Character, LONGEST};
use crate::sys::msan;
use std::ffi::{CStr, c_char};

/// The value in `outcome`. On an error, the process exits.
#[inline]
pub fn or_exit<T>(outcome: Result<T>) -> T {
    outcome.unwrap_or_else(|error| die_of("error: ", error))
}

/// A pointer from `allocate`, unless that failed.
pub fn allocated<T>(pointer: *mut T) -> Result<*mut T> {
    if pointer.is_null() { Err(Error::NO_MEMORY) } else { Ok(pointer) }
}

/// The character in `text`, which is NULL or a C string.
#[inline]
pub unsafe fn character(text: *const c_char) -> Result<Character> {
    // Most characters are one byte that has just been stored, for which `strlen` would have to wait.
    // SAFETY: the caller's promise. A byte that is not NUL has another after it.
    if !text.is_null() && unsafe { *text != 0 && *text.add(1) == 0 } {
        // SAFETY: as above.
        return Ok(Character::from_byte(unsafe { *text.cast::<u8>() }));
    }
    // SAFETY: the caller's promise.
    let bytes = unsafe { string("a character", text) }?.to_bytes();
    match Character::from_bytes(bytes) {
        Some(character) => Ok(character),
        None => fail!(BadArgument, "\"{}\" is longer than a character's {LONGEST} bytes", one_line(bytes)),
    }
}

/// Puts the name of a file in front of an error about it.
pub fn about(filename: &CStr, error: Error) -> Error {
    let _unchecked = msan::Unchecked::new();
    Error::new(error.kind, format!("{}: {error}", one_line(filename.to_bytes())))
}
