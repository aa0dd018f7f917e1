//! A C library for Huffman coding assignments: the headers of CSE 13S and COMP2521, and the file
//! formats of those two courses, CS 246 and ECE 368.
//!
//! Imports go one way: `capi` → `format` → `stream` → `kernel` → `tree`, over `sys` and `error`.
//! The modules are public for the tests, benchmarks and fuzzers; only the C headers are stable.

#![deny(unsafe_code)]

#[allow(unsafe_code)]
pub mod capi;
#[forbid(unsafe_code)]
pub mod error;
#[forbid(unsafe_code)]
pub mod format;
pub mod kernel;
#[forbid(unsafe_code)]
pub mod stream;
#[allow(unsafe_code)]
mod sys;
#[forbid(unsafe_code)]
pub mod tree;
