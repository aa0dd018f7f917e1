//! COMP2521: trees over Unicode characters, and encodings spelled in ASCII digits.

pub mod character;
pub mod counter;
pub mod encoding;
pub mod tree_file;

use crate::error::{Result, fail};
use crate::tree::{Tree, build};
use character::Character;

/// An optimal tree for these counts. Unused leaves make up a second, so every character has a code.
/// Also returns the weight of each leaf, by id.
pub fn optimal_tree(mut counts: Vec<(Character, u64)>) -> Result<(Tree<Character>, Vec<u64>)> {
    for spare in [b'a', b'b'].map(Character::from_byte) {
        if counts.len() < 2 && counts.iter().all(|&(character, _)| character != spare) {
            counts.push((spare, 0));
        }
    }
    let weights = counts.iter().map(|&(_, count)| count).collect();
    Ok((build::by_insertion(&counts)?, weights))
}

/// The offset of the content of a `.tree` or `.enc` file, after any mark that an editor put first.
fn content_start(file: &[u8]) -> Result<usize> {
    match file {
        [0xEF, 0xBB, 0xBF, ..] => Ok(3),
        [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..] | [0, ..] | [_, 0, ..] => {
            fail!(BadHeader, "the file is UTF-16 or binary: save it as UTF-8")
        }
        _ => Ok(0),
    }
}
