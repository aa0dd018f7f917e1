//! Follows a file's codes through its own tree.

use super::bits::{agreement, bit_at, bits_from, wrong_bits};
use super::defect::{Defect, Mismatch};
use super::tree::Tree;

pub const CODES: &str = "codes";

/// The symbol whose code starts at bit `at`, and the bit after that code.
fn next_symbol(mut tree: &Tree, file: &[u8], mut at: usize) -> Option<(u8, usize)> {
    loop {
        match tree {
            Tree::Leaf(symbol) => return Some((*symbol, at)),
            Tree::Parent(children) => tree = &children[usize::from(bit_at(file, at)?)],
        }
        at += 1;
    }
}

/// Returns the bit after the last code. The tree must have a code for each byte of the input.
pub fn follow(tree: &Tree, file: &[u8], start: usize, input: &[u8]) -> Result<usize, Defect> {
    let mut at = start;
    for (index, &expected) in input.iter().enumerate() {
        match next_symbol(tree, file, at) {
            Some((symbol, next)) if symbol == expected => at = next,
            _ => return Err(wrong_code(tree, file, at, input, index)),
        }
    }
    Ok(at)
}

/// Says how the bits from `start` fail to be the code of the input's byte at `index`.
fn wrong_code(tree: &Tree, file: &[u8], start: usize, input: &[u8], index: usize) -> Defect {
    // 17 codes have more bits than are shown, and more than a last byte holds.
    let right: Vec<bool> =
        input[index..].iter().take(17).flat_map(|&byte| tree.code(byte).unwrap_or_default()).collect();
    let (wrong, end) = (start + agreement(file, start, &right), 8 * file.len());
    let is_filling = end - wrong < 8 && bits_from(file, wrong).all(|bit| !bit);
    if is_filling && start + right.len() > end {
        return Defect { bit: wrong as u64, ..Defect::ends_early(CODES, file) };
    }
    match next_symbol(tree, file, start) {
        Some((got, _)) => {
            let mismatch = Mismatch::Decodes { index, expected: input[index], got };
            Defect { field: CODES, bit: wrong as u64, mismatch }
        }
        None => wrong_bits(CODES, file, start, &right),
    }
}
