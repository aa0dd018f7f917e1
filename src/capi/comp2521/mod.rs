//! The headers of COMP2521, in include/comp2521.

#![allow(non_camel_case_types, non_snake_case)]

pub mod character;
pub mod counter;
pub mod file;
pub mod huffman;

mod fatal;
mod linked;
pub(super) mod nodes;
