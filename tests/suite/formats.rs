//! The byte formats, in memory.

use crate::support::engine::{compress, decompress, tunings};
use crate::support::{data, hex, seeded};
use huffman::error::Kind;
use huffman::format::Format::{self, Cs246, Cse13s, Cse13sHc, Ece368};
use huffman::format::cse13s::Edition;
use huffman::stream::Tuning;
use huffman::tree::build;
use proptest::collection::vec;
use proptest::prelude::*;
use std::cmp::Reverse;
use std::collections::BinaryHeap;

const FORMATS: [Format; 5] = [Cse13s(Edition::S21), Cse13s(Edition::F22), Cse13sHc, Cs246, Ece368];

/// `input`, with the bytes that `format` cannot hold replaced.
fn holdable(format: Format, input: &[u8]) -> Vec<u8> {
    let largest = match format {
        Cse13s(_) | Cse13sHc => 255,
        Ece368 => 254,
        Cs246 => 127,
    };
    input.iter().map(|&byte| byte.min(largest)).collect()
}

fn assert_round_trips(input: &[u8], chunk: usize) {
    for format in FORMATS {
        let input = holdable(format, input);
        let file = compress(format, &Tuning::default(), &input).unwrap();
        for tuning in tunings(chunk) {
            assert!(compress(format, &tuning, &input).unwrap() == file, "{format:?} {tuning:?}");
            assert!(
                decompress(format, &tuning, &file, input.len()).unwrap() == input,
                "{format:?} {tuning:?}"
            );
        }
    }
}

/// The length that any optimal tree gives: the sum of the weights of its branches.
fn optimal_length(weights: &[u64]) -> u128 {
    let mut heap: BinaryHeap<_> = weights.iter().map(|&weight| Reverse(u128::from(weight))).collect();
    let mut length = 0;
    while let (Some(Reverse(a)), Some(Reverse(b))) = (heap.pop(), heap.pop()) {
        length += a + b;
        heap.push(Reverse(a + b));
    }
    length
}

fn length_under(
    builder: impl Fn(&[(u8, u64)]) -> huffman::error::Result<huffman::tree::Tree<u8>>,
    weights: &[u64],
) -> (u128, u32) {
    let leaves: Vec<(u8, u64)> = (0..=255).zip(weights.iter().copied()).collect();
    let codes = builder(&leaves).unwrap().codes().unwrap();
    let length =
        codes.iter().zip(weights).map(|(code, &weight)| u128::from(code.len()) * u128::from(weight)).sum();
    (length, codes.iter().map(|code| code.len()).max().unwrap())
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn any_input_round_trips(input in prop_oneof![vec(any::<u8>(), 0..3000), vec(0..3u8, 0..40)], chunk in 1..500usize) {
        assert_round_trips(&input, chunk);
    }

    #[test]
    fn every_tie_break_is_optimal(weights in vec(prop_oneof![1..4u64, 1..1u64 << 50], 1..=256)) {
        for builder in [build::by_insertion, build::by_heapify, build::by_newest_first, build::by_oldest_first] {
            prop_assert_eq!(length_under(builder, &weights).0, optimal_length(&weights));
        }
    }
}

#[test]
fn the_classic_hard_inputs_round_trip() {
    let every_byte: Vec<u8> = (0..=255).collect();
    let windows_text = b"\xef\xbb\xbfcaf\xe9\r\nno final newline".to_vec();
    for input in [
        vec![],
        vec![0],
        vec![255; 9],
        vec![b'a'; 70_000],
        every_byte,
        windows_text,
        data::runs(99_999),
        data::noise(300_000),
    ] {
        assert_round_trips(&input, 4096);
    }
}

#[test]
fn fibonacci_counts_give_codes_past_64_bits() {
    let weights: Vec<u64> =
        std::iter::successors(Some((1, 2)), |&(a, b)| Some((b, a + b))).map(|pair| pair.0).take(80).collect();
    assert_eq!(length_under(build::by_insertion, &weights), (optimal_length(&weights), 79));
}

#[test]
fn small_inputs_give_the_courses_bytes() {
    let file = |format, input: &str| compress(format, &Tuning::default(), input.as_bytes()).unwrap();
    assert_eq!(file(Cse13s(Edition::S21), ""), hex("efbeadde 8081 0500 0000000000000000 4c00 4cff 49"));
    assert_eq!(
        file(Cse13s(Edition::F22), "a"),
        hex("adbbefbe 8081 0800 0100000000000000 4c01 4c00 4c61 4949 03")
    );
    assert_eq!(file(Cs246, "abracadabra")[512..], hex("798d78"));
    assert_eq!(file(Cs246, "abcdef")[512..], hex("1de5"));
    assert_eq!(file(Cs246, "\0\0\0"), [&[3][..], &[0; 511]].concat());
    assert_eq!(file(Ece368, "aaa\n"), hex("03000000 215ffb0f10"));
    assert_eq!(file(Ece368, ""), hex("01000000 ff80"));
}

#[test]
fn a_byte_that_the_format_cannot_hold_is_found_on_every_path() {
    let mut input = data::text(50_000);
    (input[31_234], input[40_000], input[49_000]) = (0x80, 0xff, 0xff);
    for (format, place) in [(Cs246, "0x80 at offset 31234 "), (Ece368, "0xff at offset 40000 ")] {
        for tuning in tunings(1000) {
            let error = compress(format, &tuning, &input).unwrap_err();
            assert!(error.kind == Kind::UnsupportedInput && error.message.contains(place), "{error}");
        }
    }
}

#[test]
fn a_false_size_is_not_offered_as_the_size_needed() {
    let mut file = crate::support::banana();
    file[14] = 1;
    assert_eq!(decompress(FORMATS[0], &Tuning::default(), &file, 0).unwrap_err().kind, Kind::Truncated);
}
