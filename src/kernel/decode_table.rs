//! A tree, prepared for decoding: what each window of bits starts with.

use super::lanes::{Ahead, Lanes};
#[cfg(target_arch = "x86_64")]
use super::x86::WalkTable;
use super::{Path, choice};
use crate::error::{Grow, Result, boxed};
use crate::tree::{Node, SYMBOLS, Tree};

/// The most bits that one lookup examines. The table then takes 32 KiB.
pub(super) const WIDEST: usize = 12;
const ENTRIES: usize = 1 << WIDEST;
/// The bits that the table of single codes examines.
const NARROWEST: usize = 8;
pub(super) const MOST_SYMBOLS: usize = 6;

/// The whole codes in a window. From the lowest byte up: the bits that they take, their count, and
/// their symbols, with the first on top. If the first code is longer than the window, it takes no
/// bits and has the branch that the window leads to, in its third byte.
pub(super) type Entry = u64;

fn entry_of(symbol: u8, bits: usize) -> Entry {
    Entry::from(symbol) << 56 | 1 << 8 | bits as Entry
}

/// A symbol if below 256, and otherwise a branch.
pub(super) type Link = u16;
pub(super) const ROOT: Link = SYMBOLS as Link;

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
    first: Box<[(Link, u16); 1 << NARROWEST]>,
    children: Box<[[Link; 2]; SYMBOLS]>,
    /// The depth of each link. For a symbol in several leaves, it is that of the deepest.
    depths: Box<[u8; 2 * SYMBOLS]>,
    shortest: usize,
    length_gcd: usize,
    /// The symbol of each code, if all have 8 bits.
    translation: Option<Box<[u8; SYMBOLS]>>,
    #[cfg(target_arch = "x86_64")]
    walk_table: Option<Box<[WalkTable; 1]>>,
}

/// A code that fits the widest window, or the start of a longer one.
#[derive(Clone, Copy, Default)]
struct Prefix {
    link: Link,
    len: u16,
    bits: u16,
}

impl DecodeTable {
    /// Prepares a tree of 2 to 256 leaves, with the tables that `symbols` of output repay.
    pub fn new(path: Path, tree: &Tree<u8>, symbols: u64) -> Result<Self> {
        assert!((2..=SYMBOLS).contains(&tree.leaf_count()));
        let mut table = Self {
            entries: Vec::new(),
            window: NARROWEST,
            first: boxed((0, 0))?,
            children: boxed([0; 2])?,
            depths: boxed(0)?,
            shortest: usize::MAX,
            length_gcd: 0,
            translation: None,
            #[cfg(target_arch = "x86_64")]
            walk_table: None,
        };
        let (codes, branches) = table.index(tree)?;
        if table.shortest == NARROWEST {
            let mut translation = boxed(0)?;
            translation.iter_mut().zip(&*table.first).for_each(|(symbol, &(link, _))| *symbol = link as u8);
            table.translation = Some(translation);
        } else {
            if choice::wants_walkers(path, table.length_gcd, symbols) {
                #[cfg(target_arch = "x86_64")]
                if let Path::Avx512(cpu) = path {
                    let children = &table.children[..branches.len()];
                    table.walk_table =
                        Some(boxed(WalkTable::new(cpu, children, &table.depths[SYMBOLS..], table.shortest))?);
                }
            }
            table.window = choice::window(symbols, table.has_walkers()).clamp(NARROWEST, WIDEST);
        }
        table.fill_entries(&codes)?;
        for branch in branches.iter().filter(|branch| usize::from(branch.len) == table.window) {
            table.entries[usize::from(branch.bits)] = Entry::from(branch.link as u8) << 16;
        }
        Ok(table)
    }

    /// Fills `first`, `children` and `depths`, level by level. Returns the codes and the branches,
    /// each shortest first.
    fn index(&mut self, tree: &Tree<u8>) -> Result<(Vec<Prefix>, Vec<Prefix>)> {
        let (mut codes, mut branches, mut ids) = (Vec::new(), Vec::new(), [0; SYMBOLS]);
        // There is one spare, since each child is stored in both and counted in one.
        codes.try_grow_to(tree.leaf_count() + 1)?;
        branches.try_grow_to(tree.leaf_count())?;
        (branches[0], ids[0]) = (Prefix { link: ROOT, len: 0, bits: 0 }, tree.root() as u16);
        let (mut code_count, mut branch_count) = (0, 1);
        for parent in 0..tree.leaf_count() - 1 {
            let Prefix { len, bits, .. } = branches[parent];
            let Node::Branch(children) = tree.nodes()[usize::from(ids[parent])] else {
                unreachable!("only branches are queued")
            };
            for (bit, child) in (0..2).zip(children) {
                let (link, is_leaf) = match tree.nodes()[child] {
                    Node::Leaf(symbol) => (Link::from(symbol), true),
                    Node::Branch(_) => (ROOT + branch_count as Link, false),
                };
                let prefix = Prefix { link, len: len + 1, bits: bits | bit << len.min(WIDEST as u16) };
                (codes[code_count], branches[branch_count], ids[branch_count]) =
                    (prefix, prefix, child as u16);
                (code_count, branch_count) =
                    (code_count + usize::from(is_leaf), branch_count + usize::from(!is_leaf));
                self.children[parent][usize::from(bit)] = link;
                self.depths[usize::from(link)] = prefix.len as u8;
            }
        }
        codes.truncate(code_count);
        branches.truncate(branch_count);
        self.shortest = codes[0].len.into();
        self.length_gcd = codes.iter().fold(0, |divisor, code| gcd(divisor, code.len.into()));
        self.fill_first(&codes, &branches);
        Ok((codes, branches))
    }

    /// The table for one more bit is two copies of the last, with the codes of that length added.
    fn fill_first(&mut self, codes: &[Prefix], branches: &[Prefix]) {
        let deepest = branches.iter().filter(|branch| usize::from(branch.len) == NARROWEST);
        let mut size = 1 << self.shortest.min(NARROWEST);
        for prefix in codes.iter().take_while(|code| usize::from(code.len) <= NARROWEST).chain(deepest) {
            while size < 1 << prefix.len {
                self.first.copy_within(..size, size);
                size *= 2;
            }
            self.first[usize::from(prefix.bits as u8)] = (prefix.link, prefix.len);
        }
        while size < self.first.len() {
            self.first.copy_within(..size, size);
            size *= 2;
        }
    }

    /// A window is one code and then a narrower window, so the tables are built narrowest first.
    fn fill_entries(&mut self, codes: &[Prefix]) -> Result<()> {
        let widest_rest = self.window - self.shortest;
        let mut entries = Vec::new();
        entries.try_grow_to(ENTRIES.max((1 << self.window) + (2 << widest_rest)))?;
        let (whole, narrower) = entries.split_at_mut(1 << self.window);
        for width in self.shortest..=widest_rest {
            let (done, table) = narrower.split_at_mut(1 << width);
            self.fill_width(width, codes, done, table);
        }
        self.fill_width(self.window, codes, narrower, whole);
        self.entries = entries;
        Ok(())
    }

    /// Fills the table for one width. `narrower` has the table for each width `w` at `1 << w`.
    fn fill_width(&self, width: usize, codes: &[Prefix], narrower: &[Entry], table: &mut [Entry]) {
        let joined = |head: Entry, tail: Entry| head + (tail & 0xffff) + (tail >> 24 << 16);
        // In a small table, a loop for each code would be mostly its start and its end.
        if width < NARROWEST && width <= MOST_SYMBOLS * self.shortest {
            for (window, (slot, &(link, len))) in table[..1 << width].iter_mut().zip(&*self.first).enumerate()
            {
                let taken = usize::from(len).min(width);
                let tail = narrower[(1 << (width - taken)) + (window >> taken)];
                *slot = if usize::from(len) <= width { joined(entry_of(link as u8, taken), tail) } else { 0 };
            }
            return;
        }
        for code in codes.iter().take_while(|code| usize::from(code.len) <= width) {
            let (len, bits) = (usize::from(code.len), usize::from(code.bits));
            let head = entry_of(code.link as u8, len);
            let tails = &narrower[1 << (width - len)..2 << (width - len)];
            let slots = table[bits..].chunks_mut(1 << len).map(|slots| &mut slots[0]);
            if width - len < MOST_SYMBOLS * self.shortest {
                slots.zip(tails).for_each(|(slot, &tail)| *slot = joined(head, tail));
                continue;
            }
            for ((slot, &tail), rest) in slots.zip(tails).zip(0..) {
                let is_full = usize::from((tail >> 8) as u8) == MOST_SYMBOLS;
                *slot = if is_full { self.full_entry(bits | rest << len) } else { joined(head, tail) };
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

    pub(super) fn translation(&self) -> Option<&[u8; SYMBOLS]> {
        self.translation.as_deref()
    }

    pub(super) fn has_walkers(&self) -> bool {
        #[cfg(target_arch = "x86_64")]
        return self.walk_table.is_some();
        #[cfg(not(target_arch = "x86_64"))]
        false
    }

    /// Has the walkers fill `lanes`, if there are any.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub(super) fn walk(&self, input: &[u8], is_bold: bool, ahead: Ahead, lanes: &mut Lanes) -> Result<bool> {
        #[cfg(target_arch = "x86_64")]
        if let Some([table]) = self.walk_table.as_deref() {
            return table.walk(input, is_bold, ahead, lanes);
        }
        Ok(true)
    }

    /// The symbol and the length of the code that `word` starts with, which is longer than a window.
    /// Gives `None` if it has more than `MOST` bits.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub(super) fn long_code<const MOST: usize>(&self, word: u64) -> Option<(u8, usize)> {
        let mut link = (*self.entries.get(word as usize & ((1 << self.window) - 1))? >> 16) as Link;
        let mut len = self.window;
        while len < MOST {
            link = self.children[usize::from(link as u8)][(word >> len & 1) as usize];
            len += 1;
            if link < ROOT {
                return Some((link as u8, len));
            }
        }
        None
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
