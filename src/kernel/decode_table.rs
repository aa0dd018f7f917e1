//! A tree, prepared for decoding: what each window of bits starts with.

use crate::error::{Grow, Result};
use crate::tree::{Node, SYMBOLS, Tree};

/// The bits that one lookup examines.
pub(super) const WINDOW: usize = 11;
pub(super) const ENTRIES: usize = 1 << WINDOW;

/// The whole codes in a window: up to six symbols, their count, and the bits that they take.
/// An entry is all zeros if the first code is longer than the window.
pub(super) type Entry = [u8; 8];
pub(super) const COUNT: usize = 6;
pub(super) const BITS: usize = 7;
const MOST_SYMBOLS: u8 = 6;

/// A symbol if below 256, and otherwise a branch.
type Link = u16;
const FIRST_BRANCH: Link = SYMBOLS as Link;

/// The branch that the bits of an unfinished code have led to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Branch(Link);

/// Where a window's bits lead from the root, and how many of them that takes.
#[derive(Clone, Copy, Default)]
struct FirstCode {
    link: Link,
    bits: u16,
}

/// The lookup tables for one tree.
pub struct DecodeTable {
    /// The table for whole windows, then the tables for narrower ones that it was built from.
    entries: Vec<Entry>,
    first: [FirstCode; ENTRIES],
    children: [[Link; 2]; SYMBOLS],
    root: Link,
    shortest: usize,
    length_gcd: usize,
}

impl DecodeTable {
    /// Prepares a tree of 2 to 256 leaves.
    pub fn new(tree: &Tree<u8>) -> Result<Self> {
        assert!((2..=SYMBOLS).contains(&tree.leaf_count()));
        let mut table = Self {
            entries: Vec::new(),
            first: [FirstCode::default(); ENTRIES],
            children: [[0; 2]; SYMBOLS],
            root: FIRST_BRANCH,
            shortest: usize::MAX,
            length_gcd: 0,
        };
        let short_codes = table.index(tree);
        table.fill_entries(&short_codes)?;
        Ok(table)
    }

    /// Fills all but `entries`. Returns the codes that fit a window, shortest first.
    fn index(&mut self, tree: &Tree<u8>) -> Vec<ShortCode> {
        let mut short_codes = Vec::with_capacity(tree.leaf_count());
        let mut branches = 0;
        // Breadth first: each node with its depth, the start of its path, and its parent's slot.
        let mut queue = Vec::with_capacity(tree.nodes().len());
        queue.push((tree.root(), 0, 0, None));
        let mut next = 0;
        while let Some(&(id, depth, path, slot)) = queue.get(next) {
            next += 1;
            let link = match tree.nodes()[id] {
                Node::Leaf(symbol) => {
                    self.shortest = self.shortest.min(depth);
                    self.length_gcd = gcd(self.length_gcd, depth);
                    if depth <= WINDOW {
                        short_codes.push(ShortCode { symbol, len: depth, bits: path });
                    }
                    Link::from(symbol)
                }
                Node::Branch(children) => {
                    for (bit, child) in children.into_iter().enumerate() {
                        queue.push((
                            child,
                            depth + 1,
                            path | bit << depth.min(WINDOW),
                            Some((branches, bit)),
                        ));
                    }
                    branches += 1;
                    FIRST_BRANCH + branches as Link - 1
                }
            };
            if let Some((parent, bit)) = slot {
                self.children[parent][bit] = link;
            }
            if depth == WINDOW || (depth < WINDOW && link < FIRST_BRANCH) {
                let first = FirstCode { link, bits: depth as u16 };
                self.first[path..].iter_mut().step_by(1 << depth).for_each(|slot| *slot = first);
            }
        }
        short_codes
    }

    /// A window is one code and then a narrower window, so the tables are built narrowest first.
    fn fill_entries(&mut self, short_codes: &[ShortCode]) -> Result<()> {
        let widest_rest = WINDOW.saturating_sub(self.shortest);
        let start = |width: usize| if width == WINDOW { 0 } else { ENTRIES + (1 << width) };
        let mut entries = Vec::new();
        entries.try_grow_to(start(widest_rest) + (1 << widest_rest))?;
        for width in (1..=widest_rest).chain([WINDOW]) {
            for code in short_codes.iter().take_while(|code| code.len <= width) {
                let head = u64::from(code.symbol) | 1 << (8 * COUNT) | (code.len as u64) << (8 * BITS);
                let (from, to) = (start(width - code.len), start(width));
                for rest in 0..1 << (width - code.len) {
                    let window = code.bits | rest << code.len;
                    let tail: Entry = entries[from + rest];
                    entries[to + window] = if tail[COUNT] < MOST_SYMBOLS {
                        let tail = u64::from_le_bytes(tail);
                        let symbols = tail & ((1 << (8 * COUNT)) - 1);
                        (head + (tail - symbols) + (symbols << 8)).to_le_bytes()
                    } else {
                        self.full_entry(window)
                    };
                }
            }
        }
        self.entries = entries;
        Ok(())
    }

    /// The entry for a window that holds more codes than an entry can.
    fn full_entry(&self, window: usize) -> Entry {
        let mut entry = Entry::default();
        for at in 0..usize::from(MOST_SYMBOLS) {
            let first = self.first[window >> entry[BITS]];
            entry[at] = first.link as u8;
            entry[BITS] += first.bits as u8;
        }
        entry[COUNT] = MOST_SYMBOLS;
        entry
    }

    pub(super) fn entries(&self) -> &[Entry; ENTRIES] {
        self.entries.first_chunk().expect("`new` fills the table")
    }

    /// The length of the shortest code.
    pub fn shortest(&self) -> usize {
        self.shortest
    }

    /// Every code starts a multiple of this many bits into the stream.
    pub fn length_gcd(&self) -> usize {
        self.length_gcd
    }

    /// Where every code starts.
    pub fn root(&self) -> Branch {
        Branch(self.root)
    }

    /// Follows one bit, to a symbol or to another branch.
    #[inline(always)]
    pub fn follow(&self, Branch(branch): Branch, bit: bool) -> std::result::Result<u8, Branch> {
        let link = self.children[usize::from(branch as u8)][usize::from(bit)];
        u8::try_from(link).map_err(|_| Branch(link))
    }

    /// Finishes a code from `branch`, starting at bit `at`. Gives the symbol and the bit after it,
    /// or the branch reached when the input ran out.
    #[inline(always)]
    pub(super) fn finish_code(
        &self,
        mut branch: Branch,
        input: &[u8],
        mut at: usize,
    ) -> std::result::Result<(u8, usize), Branch> {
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

    /// Decodes the one code at bit `at`, as [`Self::finish_code`] does from the root.
    #[inline(always)]
    pub(super) fn next_code(&self, input: &[u8], at: usize) -> std::result::Result<(u8, usize), Branch> {
        let Some(bytes) = input.get(at / 8..).and_then(<[u8]>::first_chunk) else {
            return self.finish_code(self.root(), input, at);
        };
        let first = self.first[(u32::from_le_bytes(*bytes) >> (at % 8)) as usize % ENTRIES];
        let after = at + usize::from(first.bits);
        match u8::try_from(first.link) {
            Ok(symbol) => Ok((symbol, after)),
            Err(_) => self.finish_code(Branch(first.link), input, after),
        }
    }
}

struct ShortCode {
    symbol: u8,
    len: usize,
    bits: usize,
}

fn gcd(a: usize, b: usize) -> usize {
    if a <= 1 { if a == 0 { b } else { 1 } } else { gcd(b % a, a) }
}
