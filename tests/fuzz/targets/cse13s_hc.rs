//! The decoder of CSE 13S from 2023.
#![no_main]

libfuzzer_sys::fuzz_target!(|file: &[u8]| huffman_fuzz::check_decoder(
    huffman::format::Format::Cse13sHc,
    file
));
