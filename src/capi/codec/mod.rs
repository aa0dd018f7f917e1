//! Our own headers, huffman_codec.h and huffman_text.h, over the courses' types.

pub mod huffman_codec;
pub mod huffman_text;

mod arguments;
mod last_error;
mod last_trailer;
