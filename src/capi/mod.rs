//! The C boundary: a folder for each course, with a file for each header.
//!
//! The doc comments on exports become the headers' comments. Every export has the same safety
//! contract, so it is stated only here and in docs/c-api.md: a pointer is NULL, or valid for what
//! its type and the header say.
//!
//! An export never calls another as a Rust function. Either it shares a private helper, or it goes
//! through its course's `linked`, so that a user's replacement is the one that runs.

#![allow(clippy::missing_safety_doc)]

pub mod codec;
pub mod comp2521;
pub mod cse13s;
pub mod cse13s_hc;

mod boundary;
