//! System calls and the sanitizer's hooks, behind safe functions.

pub mod descriptor;
pub mod environment;
pub mod lock;
pub mod msan;
pub mod temporary;
pub mod threads;

/// Tells the compiler that the branch which calls this is rare.
#[cold]
#[inline]
pub fn cold_path() {}
