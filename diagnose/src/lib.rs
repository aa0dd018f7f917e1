//! huffman-diagnose: shows a student where their C assignment goes wrong.
//!
//! Each module below uses only those above it. docs/design.md describes the stages and the terms.

#![deny(unsafe_code)]
// Only the program and its tests use this crate.
#![allow(missing_docs)]

pub mod parallel;

pub mod source;

#[allow(unsafe_code)]
pub mod sandbox;

pub mod formats;

pub mod course;

pub mod submission;

pub mod observe;

pub mod build;

pub mod search;

pub mod trial;

pub mod findings;

pub mod examine;

pub mod render;
