//! huffman_text.h: the `.tree` and `.enc` files, which the course leaves to its drivers.

use super::arguments::StyleArgument;
use super::huffman_codec::{HuffmanStatus, status_of, style_of};
use crate::capi::boundary::pointers::{pass_back, required};
use crate::capi::comp2521::huffman::huffmanTree;
use crate::capi::comp2521::nodes;
use crate::format::comp2521::{encoding, tree_file};
use crate::format::recognise::{self, FileType};
use crate::format::view;
use crate::stream::{Sink, Source};
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// Reads a .tree file of any depth from infile, and stores its root in *tree. Every freq is 0. Free
/// the tree with huffman_text_free_tree.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_text_read_tree(
    infile: c_int,
    tree: Option<&mut MaybeUninit<*mut huffmanTree>>,
) -> HuffmanStatus {
    status_of(|| {
        let out = required("tree", tree)?;
        pass_back(Some(out), std::ptr::null_mut());
        let parsed = recognise::reading(FileType::Tree, Source::Descriptor(infile, None), tree_file::read)?;
        pass_back(Some(out), nodes::export(&parsed, &[])?.cast());
        Ok(())
    })
}

/// Writes a tree to outfile, in the form of a .tree file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_write_tree(outfile: c_int, tree: *const huffmanTree) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `tree` is NULL or a tree.
        let tree = unsafe { nodes::import(tree.cast()) }?;
        Sink::Descriptor(outfile, None).write(&tree_file::write(&tree)?)
    })
}

/// Frees every node and character of a tree of any depth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_free_tree(tree: *mut huffmanTree) {
    // SAFETY: by the C contract, `tree` is NULL or a tree that the caller owns.
    unsafe { nodes::free(tree.cast()) }
}

/// Encodes the text in infile, and writes the .enc file to outfile. A longer text needs no more
/// memory. If the text cannot be encoded, nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_encode(
    tree: *const huffmanTree,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    let (source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    // SAFETY: by the C contract, `tree` is NULL or a tree.
    status_of(|| encoding::encode_file(&unsafe { nodes::import(tree.cast()) }?, source, &mut sink))
}

/// Stores in *length the number of digits that huffman_text_encode would write.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_measure(
    tree: *const huffmanTree,
    infile: c_int,
    length: Option<&mut MaybeUninit<u64>>,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `tree` is NULL or a tree.
        let (tree, out) = (unsafe { nodes::import(tree.cast()) }?, required("length", length)?);
        pass_back(Some(out), encoding::Encoder::new(&tree)?.measure(Source::Descriptor(infile, None))?);
        Ok(())
    })
}

/// Decodes the .enc file in infile, and writes the text to outfile. A longer file needs no more
/// memory. If the encoding is invalid, nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_decode(
    tree: *const huffmanTree,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    let (source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    // SAFETY: by the C contract, `tree` is NULL or a tree.
    status_of(|| encoding::decode_file(&unsafe { nodes::import(tree.cast()) }?, source, &mut sink))
}

/// Reads the .tree file in infile, and prints it to outfile in the given style. If its codes have
/// over 50 million digits in all, only HUFFMAN_STYLE_DOT is allowed.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_text_print_tree(
    style: StyleArgument,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    let (source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    status_of(|| view::show_tree_file(style_of(style)?, source, &mut sink))
}
