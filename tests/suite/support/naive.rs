//! A coder that moves one bit at a time, to compare the kernels with.

use huffman::error::Grow;
use huffman::kernel::decode_table::{Branch, DecodeTable};
use huffman::kernel::pack::{Packed, Packer};
use huffman::kernel::unpack::{Ahead, Codes, Unpacker};
use huffman::kernel::{Method, Path, bits::PartialByte};
use huffman::tree::{Assembler, Node, Tree};

/// A tree with a leaf for each symbol. `split(n)` puts 1 to n - 1 of n leaves on the left.
pub fn shaped_tree(symbols: &[u8], split: &mut impl FnMut(usize) -> usize) -> Tree<u8> {
    fn add(tree: &mut Assembler<u8>, symbols: &[u8], split: &mut impl FnMut(usize) -> usize) {
        if let [symbol] = *symbols {
            return tree.leaf(symbol).unwrap();
        }
        let (left, right) = symbols.split_at(split(symbols.len()));
        add(tree, left, split);
        add(tree, right, split);
        tree.join().unwrap();
    }
    let mut tree = Assembler::default();
    add(&mut tree, symbols, split);
    tree.finish()
}

/// The codes of `input`, low bit first, filled with zeros to a whole byte.
pub fn encode(tree: &Tree<u8>, input: &[u8]) -> Vec<u8> {
    let mut codes = vec![Vec::new(); 256];
    let mut pending = vec![(tree.root(), Vec::new())];
    while let Some((id, path)) = pending.pop() {
        match tree.nodes()[id] {
            Node::Leaf(symbol) => codes[usize::from(symbol)] = path,
            Node::Branch(children) => {
                pending.extend((0..2).map(|bit| (children[bit], [&path[..], &[bit as u8]].concat())))
            }
        }
    }
    let bits: Vec<u8> = input.iter().flat_map(|&symbol| &codes[usize::from(symbol)]).copied().collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| sum << 1 | bit)).collect()
}

/// Every symbol that `payload` holds whole, low bit first.
pub fn decode(tree: &Tree<u8>, payload: &[u8]) -> Vec<u8> {
    let (mut symbols, mut id) = (Vec::new(), tree.root());
    for at in 0..8 * payload.len() {
        if let Node::Branch(children) = tree.nodes()[id] {
            id = children[usize::from(payload[at / 8] >> (at % 8) & 1)];
        }
        if let Node::Leaf(symbol) = tree.nodes()[id] {
            symbols.push(symbol);
            id = tree.root();
        }
    }
    symbols
}

/// Every path and method must unpack and pack `payload` as this coder does, with the tables that it would
/// build for `symbols` symbols. That reaches a large input's tables with a small one.
pub fn compare_kernels(tree: &Tree<u8>, payload: &[u8], symbols: u64) {
    let text = decode(tree, payload);
    let (codes, expected) = (tree.codes().unwrap(), encode(tree, &text));
    for path in Path::available() {
        let table = DecodeTable::new(path, tree, symbols).unwrap();
        let mut unpacker = Unpacker::default();
        for method in [Method::Solo, Method::Cursors, Method::Walkers, Method::BoldWalkers] {
            let (mut branch, mut got) = (Branch::ROOT, Vec::new());
            unpacker
                .guess_by(method, path, &table, Codes { bytes: payload, bits_before: 0 }, Ahead::default())
                .unwrap();
            let emit = |symbols: &[u8]| got.try_extend(symbols);
            unpacker.confirm(path, &table, payload, &mut branch, emit).unwrap();
            assert!(got == text, "{method:?} unpacks wrongly on {path:?}");
        }

        let mut packed = Packed::default();
        assert!(Packer::new(path, &codes, symbols).pack(PartialByte::default(), &text, &mut packed).unwrap());
        let last = packed.prepend_to_partial(PartialByte::default());
        let bytes = packed.bytes().iter().copied().chain((last.len > 0).then_some(last.bits));
        assert!(bytes.eq(expected.iter().copied()), "{path:?} packs wrongly");
    }
}
