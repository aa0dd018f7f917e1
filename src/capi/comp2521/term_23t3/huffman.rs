//! huffman.h of 23T3.

use super::counter::item;
use crate::capi::boundary::linking::{Opaque, functions};
use crate::capi::comp2521::coding::{self, Counts, Term};
use crate::capi::comp2521::fatal::{self, or_exit};
use crate::capi::comp2521::nodes;
use crate::error::{Grow, Result};
use crate::format::comp2521::character::Character;
use std::ffi::{c_char, c_int};

/// A node of a Huffman tree. The node and its token are two separate blocks from malloc.
#[repr(C)]
pub struct huffmanTree {
    /// A leaf's token. NULL in an interior node.
    pub token: *mut c_char,
    /// How often the tokens at or below this node occur.
    pub freq: c_int,
    /// The child for digit 0.
    pub left: *mut huffmanTree,
    /// The child for digit 1.
    pub right: *mut huffmanTree,
}

/// Decodes a string of '0' and '1' with the tree, and writes the text to the named file. If the
/// encoding is invalid, the file is not touched.
#[unsafe(export_name = "comp2521_23t3__decode")]
pub unsafe extern "C" fn decode(tree: *mut huffmanTree, encoding: *mut c_char, outputFilename: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says. A node has `CourseNode`'s layout.
    or_exit(unsafe { coding::decode(tree.cast(), encoding, outputFilename) })
}

/// Returns an optimal tree for the text in the named file. You must free each node and each token.
/// If the text has fewer than two distinct tokens, unused leaves of frequency 0 are added so that
/// the tree has two.
#[unsafe(export_name = "comp2521_23t3__createHuffmanTree")]
pub unsafe extern "C" fn createHuffmanTree(inputFilename: *mut c_char) -> *mut huffmanTree {
    // SAFETY: by the C contract, `inputFilename` is NULL or a string.
    or_exit(unsafe { coding::create_tree::<Term23T3>(inputFilename) }).cast()
}

/// Returns the encoding of the text in the named file, as a string of '0' and '1'. You must free the
/// string.
#[unsafe(export_name = "comp2521_23t3__encode")]
pub unsafe extern "C" fn encode(tree: *mut huffmanTree, inputFilename: *mut c_char) -> *mut c_char {
    // SAFETY: by the C contract, each is NULL or what its type says. A node has `CourseNode`'s layout.
    or_exit(unsafe {
        // A longer token is never read, and neither is the empty character.
        nodes::import_with(tree.cast(), |token| {
            Ok(Character::from_bytes(token.to_bytes()).unwrap_or_default())
        })
        .and_then(|tree| coding::encode::<Term23T3>(&tree, inputFilename))
    })
}

mod linked {
    use super::{Opaque, c_char, c_int, item};

    super::functions! {
        "comp2521_23t3__";
        fn CounterNew() -> Opaque;
        fn CounterFree(c: Opaque);
        fn CounterAdd(c: Opaque, token: *mut c_char);
        fn CounterItems(c: Opaque, count: *mut c_int) -> *mut item;
        fn FileReadToken(file: Opaque, buffer: *mut c_char) -> bool;
    }
}

struct Term23T3;

impl Term for Term23T3 {
    const READ: unsafe fn(Opaque, *mut c_char) -> bool = linked::FileReadToken;
    const NEW: unsafe fn() -> Opaque = linked::CounterNew;
    const ADD: unsafe fn(Opaque, *mut c_char) = linked::CounterAdd;
    const FREE: unsafe fn(Opaque) = linked::CounterFree;

    unsafe fn counts(counter: Opaque) -> Result<Counts> {
        let (mut counts, mut len) = (Vec::new(), 0);
        // SAFETY: these are calls by Counter.h, whose caller frees each token.
        unsafe {
            coding::with_items(linked::CounterItems(counter, &mut len), len, |item| {
                let character = fatal::character(item.token);
                libc::free(item.token.cast());
                counts.try_push((character?, item.freq.max(0) as u64))
            })?;
        }
        Ok(counts)
    }
}
