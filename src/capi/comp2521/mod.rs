//! The headers of COMP2521, in include/comp2521. Those of 23T3 are a folder further down.

#![allow(non_camel_case_types, non_snake_case)]

pub mod character;
pub mod counter;
pub mod file;
pub mod huffman;
pub mod term_23t3;

mod coding;
mod fatal;
mod linked;
pub(super) mod nodes;
