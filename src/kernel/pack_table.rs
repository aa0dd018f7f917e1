//! Codes, prepared for packing: a word for each symbol, or for each pair of symbols.

use super::bits::BitWriter;
use crate::tree::code::CodeTable;
use crate::tree::{Node, SYMBOLS, Tree};

/// A code above a byte with its length, so one load gives both.
pub type Entry = u32;
const LONGEST_IN_ENTRY: u32 = 24;
/// The entry of a code that is missing or too long. No group with one fits a store.
pub const UNFIT: Entry = BitWriter::MOST + 1;

/// The entry of each symbol.
pub type Entries = [Entry; SYMBOLS];

pub const PAIRS: usize = SYMBOLS * SYMBOLS;
/// The input that repays the memory for a table of pairs, however few symbols there are.
const ENOUGH_FOR_PAIRS: u64 = 48 << 10;
/// The symbols of input that repay working out the entry of one pair.
const SYMBOLS_A_PAIR: u64 = 6;

pub fn of_table(codes: &CodeTable) -> Entries {
    codes.each_ref().map(|code| match code.len() {
        len @ 1..=LONGEST_IN_ENTRY => (code.low_bits() as Entry) << 8 | len,
        _ => UNFIT,
    })
}

/// The entries for a tree of 2 to 256 leaves, and the length of its longest code, if every code fits an entry.
pub fn of_tree(tree: &Tree<u8>) -> Option<(Entries, usize)> {
    const NODES: usize = 2 * SYMBOLS;
    if !(2..=SYMBOLS).contains(&tree.leaf_count()) {
        return None;
    }
    let (mut entries, mut paths, mut deepest_branch) = ([UNFIT; SYMBOLS], [0; NODES], 0);
    for (id, node) in tree.nodes().iter().enumerate().rev() {
        let path: Entry = paths[id % NODES];
        match *node {
            Node::Leaf(symbol) => entries[usize::from(symbol)] = path,
            Node::Branch([left, right]) => {
                let depth = path % 256;
                if depth == LONGEST_IN_ENTRY {
                    return None;
                }
                paths[left % NODES] = path + 1;
                paths[right % NODES] = path + 1 + (256 << depth);
                deepest_branch = deepest_branch.max(depth);
            }
        }
    }
    Some((entries, deepest_branch as usize + 1))
}

/// The entry for each two symbols, with the second in the high byte of the index. It is empty if `symbols`
/// of input would not repay it, or if there is no memory for it.
#[inline(always)]
pub fn of_pairs(entries: &Entries, symbols: u64) -> Vec<Entry> {
    let mut pairs = Vec::new();
    if symbols < ENOUGH_FOR_PAIRS {
        return pairs;
    }
    let used = entries.iter().filter(|&&entry| entry != UNFIT).count() as u64;
    if symbols < SYMBOLS_A_PAIR * used * used || pairs.try_reserve_exact(PAIRS).is_err() {
        return pairs;
    }
    // Text leaves most rows unfit, and the same stretches of the other rows.
    const STRETCH: usize = 32;
    let stretches = entries.as_chunks::<STRETCH>().0;
    let is_used: [bool; SYMBOLS / STRETCH] = std::array::from_fn(|at| stretches[at] != [UNFIT; STRETCH]);
    for &second in entries {
        if second == UNFIT {
            pairs.extend([UNFIT; SYMBOLS]);
            continue;
        }
        for (firsts, is_used) in stretches.iter().zip(is_used) {
            let mut stretch = [UNFIT; STRETCH];
            if is_used {
                stretch.iter_mut().zip(firsts).for_each(|(pair, &first)| *pair = pair_entry(first, second));
            }
            pairs.extend(stretch);
        }
    }
    pairs
}

#[inline(always)]
fn pair_entry(first: Entry, second: Entry) -> Entry {
    let len = first % 256 + second % 256;
    if len <= LONGEST_IN_ENTRY { (first & !0xff) | (second & !0xff) << (first % 32) | len } else { UNFIT }
}
