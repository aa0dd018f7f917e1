//! `rebuild_tree`: it takes exactly the dumps that hold one tree, and builds that tree.
#![no_main]

use huffman::capi::cse13s::huffman::{build_codes, delete_tree, rebuild_tree};
use huffman::capi::cse13s::{code::Code, node::Node};

/// The dump of a tree, and none for NULL.
fn dump_of(root: *mut Node) -> Vec<u8> {
    let (mut reversed, mut pending) = (Vec::new(), vec![root]);
    // SAFETY: the nodes are from `rebuild_tree`, and live.
    while let Some(node) = pending.pop().and_then(|node| unsafe { node.as_ref() }) {
        if node.left.is_null() {
            reversed.extend([node.symbol, b'L']);
        } else {
            reversed.push(b'I');
            pending.extend([node.left, node.right]);
        }
    }
    reversed.into_iter().rev().collect()
}

fn holds_one_tree(dump: &[u8]) -> bool {
    let (mut bytes, mut subtrees) = (dump.iter(), 0);
    while let Some(marker) = bytes.next() {
        match marker {
            b'L' if bytes.next().is_some() => subtrees += 1,
            b'I' if subtrees > 1 => subtrees -= 1,
            _ => return false,
        }
    }
    subtrees == 1
}

libfuzzer_sys::fuzz_target!(|dump: &[u8]| {
    let Ok(size) = u16::try_from(dump.len()) else { return };
    // SAFETY: the size is the dump's, which is only read, and the table has 256 entries.
    unsafe {
        let mut root = rebuild_tree(size, dump.as_ptr().cast_mut());
        assert_eq!(dump_of(root), if holds_one_tree(dump) { dump } else { &[] });
        build_codes(root, [Code::default(); 256].as_mut_ptr());
        delete_tree(Some(&mut root));
    }
});
