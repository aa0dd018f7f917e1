//! Checks the pointer arguments of huffman_codec.h, and converts them to the engine's types.

use crate::capi::boundary::pointers::{required, slice};
use crate::capi::cse13s::code::Code;
use crate::capi::cse13s::defines::ALPHABET;
use crate::capi::cse13s::header::Header;
use crate::capi::cse13s::node::Node;
use crate::error::{Result, fail};
use crate::format::cse13s;
use crate::format::recognise::{self, FileType, Sample};
use crate::tree::Tree;
use crate::tree::code::{CodeTable, empty_table};
use crate::tree::walk::Shape;
use std::ffi::c_uint;

/// A `HuffmanFormat` from C, which may be any integer. The header shows the enum.
pub type FormatArgument = c_uint;
/// A `HuffmanStyle` from C, likewise.
pub type StyleArgument = c_uint;

/// A header as it was read from a file, if it is sound. Its first `nread` bytes must be set.
pub unsafe fn checked_header(header: *const Header, nread: usize) -> Result<cse13s::Header> {
    // SAFETY: the caller's promise, and the struct has no padding.
    let bytes = unsafe { slice(header.cast::<u8>(), nread.min(size_of::<Header>())) };
    let bytes = required("header", bytes)?;
    let checked = cse13s::Header::parse(bytes).and_then(|header| header.check().map(|()| header));
    checked.map_err(|error| recognise::explain(error, FileType::Cse13s, Sample { head: bytes, size: None }))
}

/// The codes of the symbols that `hist` counts. The other entries may be uninitialised.
pub unsafe fn code_table(hist: *const u64, table: *const Code) -> Result<Box<CodeTable>> {
    // SAFETY: by the C contract, both have ALPHABET entries.
    let (counts, table) =
        unsafe { (slice(hist, ALPHABET), slice(table.cast::<std::mem::MaybeUninit<Code>>(), ALPHABET)) };
    let (counts, table) = (required("hist", counts)?, required("table", table)?);
    let mut codes = empty_table()?;
    for symbol in (0..ALPHABET).filter(|&symbol| counts[symbol] > 0) {
        // SAFETY: by the C contract, a symbol that is counted has its entry set.
        let code = unsafe { table[symbol].assume_init() };
        if !(1..=ALPHABET).contains(&(code.top as usize)) {
            fail!(
                BadArgument,
                "the code of symbol {symbol:#04x} has {} bits, but needs 1 to {ALPHABET}: a tree needs two leaves",
                code.top
            );
        }
        codes[symbol] = code.to_engine();
    }
    Ok(codes)
}

/// A copy of a tree of C nodes.
pub unsafe fn tree(root: *const Node) -> Result<Tree<u8>> {
    required("root", (!root.is_null()).then_some(()))?;
    let mut branches = 0;
    Tree::copy_of(root, |node| {
        // SAFETY: by the C contract, a pointer in the tree is NULL or a node.
        let Some(node) = (unsafe { node.as_ref() }) else {
            fail!(BadTree, "a node of the tree has only one child");
        };
        if node.left.is_null() && node.right.is_null() {
            return Ok(Shape::Leaf(node.symbol));
        }
        branches += 1;
        if branches == ALPHABET {
            fail!(BadTree, "the tree has more than {ALPHABET} leaves, or a cycle");
        }
        Ok(Shape::Branch([node.left.cast_const(), node.right.cast_const()]))
    })
}
