//! Reads a compressed file that coursework wrote, and says which field is wrong.
//!
//! A decoder would stop at the first fault. These readers go on, and find the tree even if the header
//! is wrong about its size.

mod bits;
mod codes;
mod cse13s;
mod defect;
mod dump;
mod hc;
mod header;
mod tree;

pub use defect::{Defect, Mismatch, Reading};
pub use dump::TREE;
use std::collections::BTreeMap;

/// A layout of compressed files, by the name that a course gives it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, serde::Deserialize)]
pub enum Format {
    #[serde(rename = "cse13s")]
    Cse13s,
    #[serde(rename = "cse13s-hc")]
    Cse13sHc,
}

impl Format {
    /// Judges `file` as a compressed form of `input`. `macros` are those of the student's headers.
    pub fn read(self, file: &[u8], input: &[u8], macros: &BTreeMap<String, u64>) -> Reading {
        match self {
            Format::Cse13s => cse13s::read(file, input, macros.get("MAGIC").copied()),
            Format::Cse13sHc => hc::read(file, input),
        }
    }
}
