//! A tree, numbered so that a walker's branch fits a byte and a step is a lookup in registers.

use super::Avx512;
use crate::kernel::decode_table::{Link, ROOT};

/// The most leaves for which a byte also has room to tell a leaf from a branch.
const FEW: usize = 128;

/// The tables of the walkers. Only a CPU that can walk has one.
#[derive(Clone)]
pub struct WalkTable {
    pub(super) has_few_leaves: bool,
    /// With few leaves: the left child of each branch, and from 128 on the right one. The root is
    /// 0, and leaves count from 128. With more: the branch at the end of each edge to a branch.
    pub(super) next: [u8; 256],
    /// The symbol of each leaf's number.
    pub(super) symbols: [u8; 256],
    /// The depth of each branch.
    pub(super) depths: [u8; 256],
    pub(super) root: u8,
    /// With more leaves, an edge's number is its branch's, plus this for bit 1.
    pub(super) right_offset: u8,
    /// An edge ends in a leaf if its number is below this for bit 0, and if it is not for bit 1.
    pub(super) left_leaves: u8,
    pub(super) shortest: usize,
}

impl WalkTable {
    /// `children` and `depths` have an entry for each branch, the root first.
    pub fn new(_: Avx512, children: &[[Link; 2]], depths: &[u8], shortest: usize) -> Self {
        let has_few_leaves = children.len() < FEW;
        let mut table = Self {
            has_few_leaves,
            next: [0; 256],
            symbols: [0; 256],
            depths: [0; 256],
            root: 0,
            right_offset: 0,
            left_leaves: 0,
            shortest,
        };
        if has_few_leaves {
            table.number_few(children, depths)
        } else {
            table.number_many(children, depths)
        }
        table
    }

    fn number_few(&mut self, children: &[[Link; 2]], depths: &[u8]) {
        self.depths[..children.len()].copy_from_slice(&depths[..children.len()]);
        let mut leaves = 0;
        for (branch, links) in children.iter().enumerate() {
            for (bit, &link) in links.iter().enumerate() {
                self.symbols[leaves] = link as u8;
                self.next[FEW * bit + branch] = if link < ROOT { (FEW + leaves) as u8 } else { link as u8 };
                leaves += usize::from(link < ROOT);
            }
        }
    }

    /// The branches go in four classes: a leaf on the left alone, two leaves, a leaf on the right
    /// alone, and none. The last class ends just before 256, and is one smaller than the second.
    /// Adding the second's size for bit 1 then gives each edge to a leaf its own number, and
    /// likewise each edge to a branch.
    fn number_many(&mut self, children: &[[Link; 2]], depths: &[u8]) {
        let class = |&[left, right]: &[Link; 2]| {
            [[3, 2], [0, 1]][usize::from(left < ROOT)][usize::from(right < ROOT)]
        };
        let mut sizes = [0u8; 4];
        children.iter().for_each(|links| sizes[class(links)] += 1);
        (self.right_offset, self.left_leaves) = (sizes[1], sizes[0] + sizes[1]);
        let (mut unused, mut numbers) = ([0, sizes[0], self.left_leaves, sizes[1].wrapping_neg()], [0; 256]);
        for (number, links) in numbers.iter_mut().zip(children) {
            *number = unused[class(links)];
            unused[class(links)] += 1;
        }
        self.root = numbers[0];
        for ((links, number), &depth) in children.iter().zip(numbers).zip(depths) {
            self.depths[usize::from(number)] = depth;
            for (&link, edge) in links.iter().zip([number, number.wrapping_add(self.right_offset)]) {
                match u8::try_from(link) {
                    Ok(symbol) => self.symbols[usize::from(edge)] = symbol,
                    Err(_) => self.next[usize::from(edge)] = numbers[usize::from(link as u8)],
                }
            }
        }
    }
}
