//! A coder that moves one bit at a time, to compare the kernels with.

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
