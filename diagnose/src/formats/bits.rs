//! A file as a stream of bits, in which each byte's lowest bit comes first.

use super::defect::{Defect, Mismatch};

const MOST_SHOWN: usize = 16;

pub fn bit_at(file: &[u8], at: usize) -> Option<bool> {
    file.get(at / 8).map(|byte| byte >> (at % 8) & 1 == 1)
}

pub fn bits_from(file: &[u8], start: usize) -> impl Iterator<Item = bool> {
    (start..).map_while(|at| bit_at(file, at))
}

/// The number that these bits make, the first being the lowest.
pub fn byte_of(bits: &[bool]) -> u8 {
    bits.iter().rev().fold(0, |byte, &bit| byte << 1 | u8::from(bit))
}

/// The eight bits from `start`, if the file has them all.
pub fn byte_at(file: &[u8], start: usize) -> Option<u8> {
    let bits: Vec<bool> = bits_from(file, start).take(8).collect();
    (bits.len() == 8).then(|| byte_of(&bits))
}

/// How many of the bits from `start` are as expected, before the first that is wrong or missing.
pub fn agreement(file: &[u8], start: usize, expected: &[bool]) -> usize {
    bits_from(file, start).zip(expected).take_while(|(got, expected)| got == *expected).count()
}

/// Shows the first bits that differ, in a field that starts at `start` and is not as expected.
pub fn wrong_bits(field: &'static str, file: &[u8], start: usize, expected: &[bool]) -> Defect {
    let same = agreement(file, start, expected);
    let expected: Vec<bool> = expected[same..].iter().copied().take(MOST_SHOWN).collect();
    let got: Vec<bool> = bits_from(file, start + same).take(expected.len()).collect();
    if got.is_empty() {
        return Defect::ends_early(field, file);
    }
    Defect { field, bit: (start + same) as u64, mismatch: Mismatch::Bits { expected, got } }
}

/// The bytes that hold these bits, with zeros to fill the last.
pub fn packed(bits: &[bool]) -> Vec<u8> {
    bits.chunks(8).map(byte_of).collect()
}
