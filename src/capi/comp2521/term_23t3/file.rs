//! File.h of 23T3. Its other functions are those of the later terms.

use crate::capi::comp2521::file::{File, read};
use std::ffi::c_char;

/// The most bytes that FileReadToken gives, without the NUL. A Counter takes longer tokens too.
pub const MAX_TOKEN_LEN: usize = 4;

/// Stores the next UTF-8 character and a NUL in arr, which needs MAX_TOKEN_LEN + 1 bytes.
/// Returns false at the end. A byte that is not part of a UTF-8 sequence is a token by itself.
///
/// cbindgen:ptrs-as-arrays=[[arr;]]
#[unsafe(export_name = "comp2521_23t3__FileReadToken")]
pub unsafe extern "C" fn FileReadToken(file: File, arr: *mut c_char) -> bool {
    // SAFETY: by the C contract, each is NULL or what the header says.
    unsafe { read("FileReadToken", file, arr) }
}
