//! A tree, prepared for decoding: what each window of bits starts with.

use crate::error::{Grow, Result};
use crate::tree::{Node, SYMBOLS, Tree};

/// The most bits that one lookup examines. The table then takes 32 KiB.
pub(super) const WIDEST: usize = 12;
const ENTRIES: usize = 1 << WIDEST;
/// The bits that the table of single codes examines.
const NARROWEST: usize = 8;
pub(super) const MOST_SYMBOLS: usize = 6;

/// The whole codes in a window. From the lowest byte up: the bits that they take, their count, and
/// their symbols, with the first on top. It is 0 if the first code is longer than the window.
pub(super) type Entry = u64;

fn entry_of(symbol: u8, bits: usize) -> Entry {
    Entry::from(symbol) << 56 | 1 << 8 | bits as Entry
}

/// A symbol if below 256, and otherwise a branch.
type Link = u16;
const ROOT: Link = SYMBOLS as Link;

/// The branch that the bits of an unfinished code have led to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch(Link);

impl Branch {
    /// Where every code starts.
    pub const ROOT: Self = Self(ROOT);
}

/// A symbol and the bit after its code, or else the branch at which the bits ran out.
pub(super) type Decoded = std::result::Result<(u8, usize), Branch>;

/// The lookup tables for one tree.
pub struct DecodeTable {
    /// The table for whole windows, then the tables for narrower ones that it was built from.
    entries: Vec<Entry>,
    window: usize,
    /// Where each byte's bits lead from the root, and how many of them that takes.
    first: [(Link, u16); 1 << NARROWEST],
    children: [[Link; 2]; SYMBOLS],
    /// The depth of each link. For a symbol in several leaves, it is that of the deepest.
    depths: [u8; 2 * SYMBOLS],
    shortest: usize,
    length_gcd: usize,
}

/// A code that fits a window.
struct ShortCode {
    symbol: u8,
    len: usize,
    bits: usize,
}

impl DecodeTable {
    /// Prepares a tree of 2 to 256 leaves, with as wide a table as `symbols` of output repay.
    pub fn new(tree: &Tree<u8>, symbols: u64) -> Result<Self> {
        assert!((2..=SYMBOLS).contains(&tree.leaf_count()));
        let mut table = Self {
            entries: Vec::new(),
            window: ((symbols | 1).ilog2() as usize / 2 + 4).clamp(NARROWEST, WIDEST),
            first: [(0, 0); _],
            children: [[0; 2]; _],
            depths: [0; _],
            shortest: usize::MAX,
            length_gcd: 0,
        };
        let short_codes = table.index(tree);
        table.fill_entries(&short_codes)?;
        Ok(table)
    }

    /// Fills all but `entries`, level by level. Returns the short codes, shortest first.
    fn index(&mut self, tree: &Tree<u8>) -> Vec<ShortCode> {
        let mut short_codes = Vec::with_capacity(tree.leaf_count());
        // The branches in the order of their links, each with its depth and the start of its path.
        let mut branches = Vec::with_capacity(tree.leaf_count());
        branches.push((tree.root(), 0, 0));
        for parent in 0..tree.leaf_count() - 1 {
            let (id, depth, path) = branches[parent];
            let Node::Branch(children) = tree.nodes()[id] else { unreachable!("only branches are queued") };
            for (bit, child) in children.into_iter().enumerate() {
                let (len, bits) = (depth + 1, path | bit << usize::min(depth, WIDEST));
                let link = if let Node::Leaf(symbol) = tree.nodes()[child] {
                    self.shortest = self.shortest.min(len);
                    self.length_gcd = gcd(self.length_gcd, len);
                    short_codes.extend((len <= self.window).then_some(ShortCode { symbol, len, bits }));
                    Link::from(symbol)
                } else {
                    branches.push((child, len, bits));
                    ROOT + branches.len() as Link - 1
                };
                self.children[parent][bit] = link;
                self.depths[usize::from(link)] = len as u8;
                if len == NARROWEST || (len < NARROWEST && link < ROOT) {
                    self.first[bits..]
                        .iter_mut()
                        .step_by(1 << len)
                        .for_each(|slot| *slot = (link, len as u16));
                }
            }
        }
        short_codes
    }

    /// A window is one code and then a narrower window, so the tables are built narrowest first.
    fn fill_entries(&mut self, short_codes: &[ShortCode]) -> Result<()> {
        let widest_rest = self.window - self.shortest;
        let mut entries = Vec::new();
        entries.try_grow_to(ENTRIES + (2 << widest_rest))?;
        let (whole, narrower) = entries.split_at_mut(ENTRIES);
        for width in self.shortest..=widest_rest {
            let (done, table) = narrower.split_at_mut(1 << width);
            self.fill_width(width, short_codes, done, table);
        }
        self.fill_width(self.window, short_codes, narrower, whole);
        self.entries = entries;
        Ok(())
    }

    /// Fills the table for one width. `narrower` has the table for each width `w` at `1 << w`.
    fn fill_width(&self, width: usize, short_codes: &[ShortCode], narrower: &[Entry], table: &mut [Entry]) {
        for code in short_codes.iter().take_while(|code| code.len <= width) {
            let head = entry_of(code.symbol, code.len);
            let tails = &narrower[1 << (width - code.len)..2 << (width - code.len)];
            for (rest, &tail) in tails.iter().enumerate() {
                let window = code.bits | rest << code.len;
                table[window] = if usize::from((tail >> 8) as u8) < MOST_SYMBOLS {
                    head + (tail & 0xffff) + (tail >> 24 << 16)
                } else {
                    self.full_entry(window)
                };
            }
        }
    }

    /// The entry for a window of more codes than an entry holds, all of which must be short.
    #[cold]
    fn full_entry(&self, window: usize) -> Entry {
        (0..MOST_SYMBOLS).fold((MOST_SYMBOLS as Entry) << 8, |entry, at| {
            let (symbol, bits) = self.first[(window >> entry as u8) % self.first.len()];
            entry + (Entry::from(symbol) << (56 - 8 * at)) + Entry::from(bits)
        })
    }

    /// The table for whole windows, and the mask that takes a window from a word.
    /// No entry takes more than `WIDEST` bits or counts more than `MOST_SYMBOLS`.
    #[inline(always)]
    pub(super) fn entries(&self) -> (&[Entry; ENTRIES], usize) {
        (self.entries.first_chunk().expect("`new` fills the table"), ((1 << self.window) - 1) % ENTRIES)
    }

    /// The length of the shortest code.
    pub fn shortest(&self) -> usize {
        self.shortest
    }

    /// The length of the longest code of `symbol`.
    pub fn length(&self, symbol: u8) -> usize {
        self.depths[usize::from(symbol)].into()
    }

    /// The number of bits that lead to `branch`.
    pub fn depth(&self, Branch(branch): Branch) -> usize {
        self.depths[usize::from(branch)].into()
    }

    /// The bytes of `input` that its first `codes` codes reach into. The first goes on from `branch`.
    pub fn bytes_of_codes(&self, branch: Branch, input: &[u8], codes: u64) -> usize {
        let first = self.finish_code(branch, input, 0);
        let last = (1..codes).fold(first, |code, _| code.and_then(|(_, after)| self.next_code(input, after)));
        last.map_or(input.len(), |(_, after)| after.div_ceil(8))
    }

    /// Every code starts a multiple of this many bits into the stream.
    pub(super) fn length_gcd(&self) -> usize {
        self.length_gcd
    }

    /// Follows one bit, to a symbol or to another branch.
    #[inline(always)]
    pub fn follow(&self, Branch(branch): Branch, bit: bool) -> std::result::Result<u8, Branch> {
        let link = self.children[usize::from(branch as u8)][usize::from(bit)];
        u8::try_from(link).map_err(|_| Branch(link))
    }

    /// Finishes a code from `branch`, starting at bit `at`.
    #[inline(always)]
    pub(super) fn finish_code(&self, mut branch: Branch, input: &[u8], mut at: usize) -> Decoded {
        while let Some(byte) = input.get(at / 8) {
            let bit = byte >> (at % 8) & 1 == 1;
            at += 1;
            match self.follow(branch, bit) {
                Ok(symbol) => return Ok((symbol, at)),
                Err(next) => branch = next,
            }
        }
        Err(branch)
    }

    /// Decodes the one code at bit `at`.
    #[inline(always)]
    pub(super) fn next_code(&self, input: &[u8], at: usize) -> Decoded {
        let Some(&[low, high]) = input.get(at / 8..at / 8 + 2) else {
            return self.finish_code(Branch::ROOT, input, at);
        };
        let (link, len) = self.first[usize::from((u16::from_le_bytes([low, high]) >> (at % 8)) as u8)];
        let after = at + usize::from(len);
        u8::try_from(link)
            .map_or_else(|_| self.finish_code(Branch(link), input, after), |symbol| Ok((symbol, after)))
    }
}

fn gcd(mut a: usize, mut b: usize) -> usize {
    while a > 1 {
        (a, b) = (b % a, a);
    }
    if a == 1 { 1 } else { b }
}
