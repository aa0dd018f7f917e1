//! The CSE 13S decoder.
#![no_main]

use huffman::format::Format;

libfuzzer_sys::fuzz_target!(|file: &[u8]| huffman_fuzz::check_decoder(
    Format::Cse13s(huffman::format::cse13s::Edition::S21),
    file
));
