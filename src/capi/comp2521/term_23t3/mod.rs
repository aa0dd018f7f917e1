//! What differs in 23T3, whose headers are in include/comp2521-23t3. It has a library of its own.

pub mod counter;
pub mod file;
pub mod huffman;
