//! huffman.h of COMP2521. It reaches the Counter and the File through `linked`: either may be a user's.

use super::fatal::{self, about, allocated, or_exit};
use super::linked;
use super::nodes;
use crate::capi::boundary::pointers::{allocate_array, slice};
use crate::error::{Error, Grow, Result};
use crate::format::comp2521::character::{Character, LONGEST};
use crate::format::comp2521::counter::LARGEST_COUNT;
use crate::format::comp2521::{encoding, optimal_tree};
use crate::sys::msan;
use std::ffi::{c_char, c_int};

/// A node of a Huffman tree. The node and its character are each from malloc.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct huffmanTree {
    /// A leaf's character. NULL in an interior node.
    pub character: *mut c_char,
    /// How often the characters at or below this node occur.
    pub freq: c_int,
    /// The child for digit 0.
    pub left: *mut huffmanTree,
    /// The child for digit 1.
    pub right: *mut huffmanTree,
}

/// Writes the text that an encoding spells to a file, which a bad encoding leaves untouched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode(tree: *mut huffmanTree, encoding: *mut c_char, outputFilename: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says. The rest are calls by File.h.
    unsafe {
        or_exit(fatal::string("the file name", outputFilename));
        let mut text = or_exit(decoded_string(tree, encoding));
        msan::mark_written(&text[..]);
        let file = linked::FileOpenToWrite(outputFilename);
        linked::FileWrite(file, text.as_mut_ptr().cast());
        linked::FileClose(file);
    }
}

/// Returns an optimal tree for the text in a file. The caller frees each node and each character.
/// A text with fewer than two distinct characters gets unused leaves of frequency 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn createHuffmanTree(inputFilename: *mut c_char) -> *mut huffmanTree {
    // SAFETY: by the C contract, `inputFilename` is NULL or a string.
    let outcome = unsafe { count_characters(inputFilename) }.and_then(optimal_tree);
    or_exit(outcome.and_then(|(tree, weights)| nodes::export(&tree, &weights)))
}

/// Returns the encoding of the text in a file, as a string of '0' and '1' that the caller frees.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode(tree: *mut huffmanTree, inputFilename: *mut c_char) -> *mut c_char {
    // SAFETY: by the C contract, each is NULL or what its type says.
    or_exit(unsafe { encoded_string(tree, inputFilename) })
}

unsafe fn decoded_string(tree: *mut huffmanTree, digits: *mut c_char) -> Result<Vec<u8>> {
    // SAFETY: the caller's arguments are NULL or valid.
    let (tree, digits) = unsafe { (nodes::import(tree)?, fatal::string("the encoding", digits)?) };
    let _unchecked = msan::Unchecked::new();
    let mut text = encoding::decode(&tree, digits.to_bytes())?;
    text.try_push(0)?;
    Ok(text)
}

unsafe fn encoded_string(tree: *mut huffmanTree, filename: *mut c_char) -> Result<*mut c_char> {
    // SAFETY: the caller's tree is NULL or valid.
    let mut encoder = encoding::Encoder::new(&unsafe { nodes::import(tree) }?)?;
    // SAFETY: the caller's file name is NULL or valid.
    unsafe { for_each_character(filename, |character, _| encoder.push(character)) }?;
    let mut digits = encoder.finish();
    digits.try_push(0)?;
    allocated(allocate_array(digits.iter().map(|&digit| digit as c_char)))
}

unsafe fn count_characters(filename: *mut c_char) -> Result<Vec<(Character, u64)>> {
    let (mut characters, mut offset, mut len) = (0, 0, 0);
    let mut counts = Vec::new();
    // SAFETY: the caller's file name is NULL or valid. The rest are calls by Counter.h.
    unsafe {
        let counter = linked::CounterNew();
        let counted = for_each_character(filename, |character, string| {
            if characters == LARGEST_COUNT {
                let reason =
                    "takes the count of characters past 2147483647, the most that a COMP2521 tree holds";
                return Err(Error::unsupported_byte(character.terminated()[0], offset, reason));
            }
            (characters, offset) = (characters + 1, offset + character.size() as u64);
            linked::CounterAdd(counter, string);
            Ok(())
        });
        let items = linked::CounterItems(counter, &mut len);
        let copied = slice(items, len.max(0) as usize).unwrap_or(&[]).iter().try_for_each(|item| {
            counts.try_push((fatal::character(item.character.as_ptr())?, item.freq.max(0) as u64))
        });
        libc::free(items.cast());
        linked::CounterFree(counter);
        counted.and(copied)?;
    }
    // Sorted, the tree is the same whichever Counter is linked.
    counts.sort_unstable();
    Ok(counts)
}

/// Passes each character of a file to `take`, also as a C string.
unsafe fn for_each_character(
    filename: *mut c_char,
    mut take: impl FnMut(Character, *mut c_char) -> Result<()>,
) -> Result<()> {
    let mut buffer: [c_char; LONGEST + 1] = [0; _];
    msan::mark_written(&buffer);
    // SAFETY: the caller's file name is NULL or valid. The rest are calls by File.h.
    unsafe {
        let name = fatal::string("the file name", filename)?;
        let file = linked::FileOpenToRead(filename);
        let mut outcome = Ok(());
        while outcome.is_ok() && linked::FileReadCharacter(file, buffer.as_mut_ptr()) {
            buffer[LONGEST] = 0;
            outcome =
                fatal::character(buffer.as_ptr()).and_then(|character| take(character, buffer.as_mut_ptr()));
        }
        linked::FileClose(file);
        outcome.map_err(|error| about(name, error))
    }
}
