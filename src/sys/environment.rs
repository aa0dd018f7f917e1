//! The environment, read without the copy that `std::env` makes and may abort for.

use crate::error::Result;
use std::ffi::CStr;

/// Passes a variable's value to `take`, if it is set and not empty.
pub fn with(name: &CStr, take: impl FnOnce(&[u8]) -> Result<()>) -> Result<()> {
    // SAFETY: the value is NULL or a string, and C may not change the environment during a call.
    let value = unsafe { libc::getenv(name.as_ptr()).as_ref().map(|value| CStr::from_ptr(value).to_bytes()) };
    value.filter(|value| !value.is_empty()).map_or(Ok(()), take)
}
