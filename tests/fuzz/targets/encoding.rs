//! The `.enc` reader. The input is a `.tree` file, a NUL, and the encoding.
#![no_main]

use huffman::format::comp2521::{encoding, tree_file};
use huffman::stream::{Sink, Source};
use huffman::tree::Node;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let (tree, digits) = input.split_at(input.iter().position(|&byte| byte == 0).map_or(0, |nul| nul + 1));
    let tree = tree_file::parse(tree).or_else(|_| tree_file::parse("((a,é),\n)".as_bytes())).unwrap();
    let decode = |sink: &mut Sink| encoding::decode_file(&tree, Source::Memory(digits), sink);
    let Ok(text) = huffman_fuzz::output_of(4 * digits.len(), decode) else { return };
    let (mut expected, mut id) = (Vec::new(), tree.root());
    for digit in digits.iter().filter(|digit| b"01".contains(digit)) {
        if let Node::Branch(children) = tree.nodes()[id] {
            id = children[usize::from(digit - b'0')];
        }
        if let Node::Leaf(character) = tree.nodes()[id] {
            expected.extend(character.bytes());
            id = tree.root();
        }
    }
    assert_eq!((text, id), (expected, tree.root()));
});
