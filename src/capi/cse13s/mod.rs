//! The headers of CSE 13S, at the top of include/.

pub mod code;
pub mod defines;
pub mod header;
pub mod huffman;
pub mod io;
pub mod node;
pub mod pq;
pub mod stack;

pub(super) mod bit_streams;
mod forest;
pub(super) mod linked;
mod printing;
