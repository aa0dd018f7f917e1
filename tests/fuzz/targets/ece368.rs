//! The ECE 368 decoder.
#![no_main]

use huffman::format::Format;

libfuzzer_sys::fuzz_target!(|file: &[u8]| huffman_fuzz::check_decoder(Format::Ece368, file));
