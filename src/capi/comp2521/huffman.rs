//! huffman.h of COMP2521.

use super::coding::{self, Counts, Term};
use super::fatal::{self, or_exit};
use super::{linked, nodes};
use crate::capi::boundary::linking::Opaque;
use crate::error::{Grow, Result};
use std::ffi::{c_char, c_int};

/// A node of a Huffman tree. The node and its character are two separate blocks from malloc.
#[repr(C)]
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

/// Decodes a string of '0' and '1' with the tree, and writes the text to the named file. If the
/// encoding is invalid, the file is not touched.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn decode(tree: *mut huffmanTree, encoding: *mut c_char, outputFilename: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says. A node has `CourseNode`'s layout.
    or_exit(unsafe { coding::decode(tree.cast(), encoding, outputFilename) })
}

/// Returns an optimal tree for the text in the named file. You must free each node and each
/// character. If the text has fewer than two distinct characters, unused leaves of frequency 0 are
/// added so that the tree has two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn createHuffmanTree(inputFilename: *mut c_char) -> *mut huffmanTree {
    // SAFETY: by the C contract, `inputFilename` is NULL or a string.
    or_exit(unsafe { coding::create_tree::<From24T2>(inputFilename) }).cast()
}

/// Returns the encoding of the text in the named file, as a string of '0' and '1'. You must free the
/// string.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn encode(tree: *mut huffmanTree, inputFilename: *mut c_char) -> *mut c_char {
    // SAFETY: by the C contract, each is NULL or what its type says. A node has `CourseNode`'s layout.
    or_exit(unsafe {
        nodes::import(tree.cast()).and_then(|tree| coding::encode::<From24T2>(&tree, inputFilename))
    })
}

struct From24T2;

impl Term for From24T2 {
    const READ: unsafe fn(Opaque, *mut c_char) -> bool = linked::FileReadCharacter;
    const NEW: unsafe fn() -> Opaque = linked::CounterNew;
    const ADD: unsafe fn(Opaque, *mut c_char) = linked::CounterAdd;
    const FREE: unsafe fn(Opaque) = linked::CounterFree;

    unsafe fn counts(counter: Opaque) -> Result<Counts> {
        let (mut counts, mut len) = (Vec::new(), 0);
        // SAFETY: these are calls by Counter.h.
        unsafe {
            coding::with_items(linked::CounterItems(counter, &mut len), len, |item| {
                counts.try_push((fatal::character(item.character.as_ptr())?, item.freq.max(0) as u64))
            })?;
        }
        Ok(counts)
    }
}
