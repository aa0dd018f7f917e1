//! The C boundary: one file for each header, and the helpers that they share.
//!
//! The doc comments on exports become the headers' comments. Every export has the same safety
//! contract, so it is stated only here and in docs/c-api.md: a pointer is NULL, or valid for what
//! its type and the header say.
//!
//! An export never calls another as a Rust function. Either it shares a private helper, or it goes
//! through `linked`, so that a user's replacement is the one that runs.

#![allow(clippy::missing_safety_doc)]

pub mod code;
pub mod comp2521;
pub mod defines;
pub mod header;
pub mod huffman;
pub mod huffman_codec;
pub mod io;
pub mod node;
pub mod pq;
pub mod stack;

mod arguments;
mod bit_streams;
mod console;
mod forest;
mod last_error;
mod linked;
mod pointers;
