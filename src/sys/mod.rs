//! System calls and the sanitizer's hooks, behind safe functions.

pub mod descriptor;
pub mod msan;
pub mod temporary;
pub mod threads;
