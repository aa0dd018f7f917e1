//! huffman_text.h: the `.tree` and `.enc` files, which the course leaves to its drivers.

use super::arguments::{self, StyleArgument};
use super::huffman_codec::HuffmanStatus;
use super::last_error::status_of;
use crate::capi::boundary::pointers::{pass_back, required};
use crate::capi::comp2521::huffman::huffmanTree;
use crate::capi::comp2521::nodes;
use crate::format::comp2521::{encoding, tree_file};
use crate::format::view;
use crate::stream::{Sink, Source};
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// Reads a .tree file of any depth into *tree, with every freq 0.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_text_read_tree(
    infile: c_int,
    tree: Option<&mut MaybeUninit<*mut huffmanTree>>,
) -> HuffmanStatus {
    status_of(|| {
        let out = required("tree", tree)?;
        pass_back(Some(out), std::ptr::null_mut());
        let parsed = tree_file::parse(&Source::Descriptor(infile, None).read_to_end()?)?;
        pass_back(Some(out), nodes::export(&parsed, &[])?);
        Ok(())
    })
}

/// Writes a tree as a .tree file.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_write_tree(outfile: c_int, tree: *const huffmanTree) -> HuffmanStatus {
    // SAFETY: by the C contract, `tree` is NULL or a tree.
    status_of(|| Sink::Descriptor(outfile, None).write(&tree_file::write(&unsafe { nodes::import(tree) }?)?))
}

/// Frees every node and character of a tree of any depth.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_free_tree(tree: *mut huffmanTree) {
    // SAFETY: by the C contract, `tree` is NULL or a tree that the caller owns.
    unsafe { nodes::free(tree) }
}

/// Decodes the .enc file in infile to outfile. A bad encoding writes nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_text_decode(
    tree: *const huffmanTree,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `tree` is NULL or a tree.
        let tree = unsafe { nodes::import(tree) }?;
        let text = encoding::decode(&tree, &Source::Descriptor(infile, None).read_to_end()?)?;
        Sink::Descriptor(outfile, None).write(&text)
    })
}

/// Shows the tree of the .tree file in infile on outfile.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_text_print_tree(
    style: StyleArgument,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    let (mut source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    status_of(|| view::show_tree_file(arguments::style(style)?, &mut source, &mut sink))
}
