//! huffman.h of CSE 13S. It reaches the other modules through `linked`, since any may be a user's.

use super::code::Code;
use super::defines::{ALPHABET, MAX_TREE_SIZE};
use super::forest::{Forest, delete_nodes};
use super::linked;
use super::node::Node;
use super::printing::{report_lost_write, report_refusal};
use crate::capi::boundary::pointers::slice;
use crate::error::Result;
use crate::sys::msan;
use crate::tree::postorder::{self, Item};
use crate::tree::walk::{self, Shape, Step};
use std::ffi::c_int;
use std::io;
use std::ptr::null_mut;

/// Builds the Huffman tree for the symbols whose counts are not 0, and returns its root. It does not
/// pad the counts, so one symbol gives a tree that is a single leaf. Returns NULL if every count is
/// 0, or if there is no memory. Free the tree with delete_tree.
///
/// cbindgen:ptrs-as-arrays=[[hist; static ALPHABET]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn build_tree(hist: *mut u64) -> *mut Node {
    // SAFETY: by the C contract, `hist` has ALPHABET counts. The rest are calls by their headers.
    unsafe {
        let Some(counts) = slice(hist, ALPHABET) else { return null_mut() };
        Forest::in_queue(ALPHABET as u32).grow(|forest| {
            for (symbol, &count) in (0..=u8::MAX).zip(counts).filter(|&(_, &count)| count > 0) {
                forest.plant(symbol, count)?;
            }
            while forest.queue_has_two()? {
                forest.join_two(|first, second| [first, second])?;
            }
            Some(())
        })
    }
}

/// Stores the code of each leaf in table[symbol]. It neither reads nor writes the other entries.
///
/// cbindgen:ptrs-as-arrays=[[table; static ALPHABET]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn build_codes(root: *mut Node, table: *mut Code) {
    if root.is_null() || table.is_null() {
        return;
    }
    // SAFETY: by the C contract, `root` is a tree and `table` has ALPHABET entries.
    unsafe {
        let mut code = linked::code_init();
        msan::mark_written(&code);
        // The levels that did not fit the code. A leaf that deep gets no entry.
        let (mut depth, mut excess, mut refusal) = (0, 0usize, None);
        let _out_of_memory = walk_nodes(root, |step| {
            if let Step::Between(_) | Step::Leave(_) = step {
                depth -= 1;
                match excess.checked_sub(1) {
                    Some(less) => excess = less,
                    None => _ = linked::code_pop_bit(&mut code, &mut 0),
                }
            }
            match step {
                Step::Enter(_) | Step::Between(_) => {
                    depth += 1;
                    if !linked::code_push_bit(&mut code, matches!(step, Step::Between(_)).into()) {
                        excess += 1;
                        refusal = refusal
                            .or((depth < ALPHABET).then_some("returned false, though the code is not full"));
                    }
                }
                Step::Leaf(_, symbol) if excess == 0 => {
                    table.add(symbol.into()).write(code);
                    msan::mark_written(&*table.add(symbol.into()));
                }
                Step::Leaf(..) | Step::Leave(_) => {}
            }
        });
        refusal.inspect(|what_it_did| report_refusal("build_codes", true, "code_push_bit", what_it_did));
    }
}

/// Writes the tree to outfile, children before their parent: 'L' and the symbol for a leaf, and 'I'
/// for an interior node. The first write that fails prints a line on standard error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn dump_tree(outfile: c_int, root: *mut Node) {
    let send = |bytes: &mut [u8]| {
        msan::mark_written(bytes);
        // SAFETY: the length is the buffer's own.
        if unsafe { linked::write_bytes(outfile, bytes.as_mut_ptr(), bytes.len() as c_int) }
            < bytes.len() as c_int
        {
            report_lost_write("dump_tree", outfile, &io::Error::last_os_error());
        }
    };
    let (mut buffer, mut len) = ([0; MAX_TREE_SIZE], 0);
    let append = |step| {
        for byte in postorder::bytes_of(step) {
            if len == buffer.len() {
                send(&mut buffer);
                len = 0;
            }
            buffer[len] = byte;
            len += 1;
        }
    };
    // SAFETY: by the C contract, `root` is NULL or a tree.
    match unsafe { walk_nodes(root, append) } {
        Ok(()) if len > 0 => send(&mut buffer[..len]),
        Ok(()) => {}
        Err(_) => report_lost_write("dump_tree", outfile, &io::ErrorKind::OutOfMemory.into()),
    }
}

/// Builds the tree that dump_tree wrote, with every frequency 0.
/// Returns NULL if the dump is not exactly one tree, or if there is no memory.
///
/// cbindgen:ptrs-as-arrays=[[tree; static nbytes]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn rebuild_tree(nbytes: u16, tree: *mut u8) -> *mut Node {
    // SAFETY: by the C contract, `tree` holds `nbytes`. The rest are calls by their headers.
    unsafe {
        let Some(Ok(mut items)) = slice(tree, nbytes.into()).map(postorder::items) else { return null_mut() };
        Forest::on_stack(nbytes.into()).grow(|forest| {
            items.try_for_each(|item| match item {
                Item::Leaf(symbol) => forest.plant(symbol, 0),
                Item::Branch => forest.join_two(|first, second| [second, first]),
            })
        })
    }
}

/// Frees every node of the tree, and sets *root to NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn delete_tree(root: Option<&mut *mut Node>) {
    if let Some(root) = root {
        // SAFETY: by the C contract, `*root` is NULL or a tree that the caller owns.
        unsafe { delete_nodes(std::mem::replace(root, null_mut())) }
    }
}

/// Walks a tree of C nodes. A missing child has no step.
unsafe fn walk_nodes(root: *mut Node, mut visit: impl FnMut(Step<(), u8>)) -> Result<()> {
    // SAFETY: the caller's tree is live.
    let open = |node: *mut Node| match unsafe { node.as_ref() } {
        None => Ok(Shape::Leaf(None)),
        Some(node) if node.left.is_null() && node.right.is_null() => Ok(Shape::Leaf(Some(node.symbol))),
        Some(node) => Ok(Shape::Branch([node.left, node.right])),
    };
    walk::walk(root, open, |step| {
        match step {
            Step::Leaf(_, None) => {}
            Step::Leaf(_, Some(symbol)) => visit(Step::Leaf((), symbol)),
            Step::Enter(_) => visit(Step::Enter(())),
            Step::Between(_) => visit(Step::Between(())),
            Step::Leave(_) => visit(Step::Leave(())),
        }
        Ok(())
    })
}
