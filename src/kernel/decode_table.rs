//! A tree, prepared for decoding: what each window of bits starts with.

use super::lanes::{Ahead, Lanes};
use super::unroll::unrolled;
#[cfg(target_arch = "x86_64")]
use super::x86::WalkTable;
use super::{Path, table_size};
use crate::error::{Grow, Result, boxed};
use crate::tree::{Node, SYMBOLS, Tree};
use std::hint::select_unpredictable;

/// The most bits that one lookup examines. The table then takes 32 KiB.
pub(super) const WIDEST: usize = 12;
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

/// Stands for a code that is longer than a window, while the tables are built. It shifts any window
/// to the index 0, whose tail cancels it.
const TOO_LONG: Entry = WIDEST as Entry + 1;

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
    /// The entry for each window.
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

/// The way from the root to a node: a whole code, or the start of some. From the lowest byte up, it has the
/// number of its bits, the node's number, and its bits as far as the widest window holds them.
#[derive(Clone, Copy, Default)]
struct Prefix(u32);

impl Prefix {
    fn len(self) -> usize {
        usize::from(self.0 as u8)
    }

    /// A leaf's symbol, or a branch's place among the branches.
    fn number(self) -> u8 {
        (self.0 >> 8) as u8
    }

    fn bits(self) -> usize {
        (self.0 >> 16) as usize
    }

    /// The prefix of a child, without its number.
    fn then(self, bit: u32) -> Self {
        Self((self.0 & !0xff00 | bit << 16 << self.len().min(WIDEST)) + 1)
    }

    fn numbered(self, number: u8) -> Self {
        Self(self.0 | u32::from(number) << 8)
    }
}

/// The prefixes of a tree's codes and of its branches, each shortest first.
struct Levels {
    codes: [Prefix; SYMBOLS],
    branches: [Prefix; SYMBOLS],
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
        let mut levels =
            Levels { codes: [Prefix::default(); SYMBOLS], branches: [Prefix::default(); SYMBOLS] };
        table.index(tree, &mut levels);
        let (codes, branches) =
            (&levels.codes[..tree.leaf_count()], &levels.branches[..tree.leaf_count() - 1]);
        table.shortest = codes[0].len();
        let divisors = |divisor, code: &Prefix| Some(gcd(divisor, code.len())).filter(|&next| next > 1);
        table.length_gcd = codes.iter().try_fold(0, divisors).unwrap_or(1);
        if table_size::wants_walkers(path, codes.iter().map(|code| code.len()), table.length_gcd, symbols) {
            #[cfg(target_arch = "x86_64")]
            if let Path::Avx512(cpu) = path {
                let (children, depths) = (&table.children[..branches.len()], &table.depths[SYMBOLS..]);
                table.walk_table = Some(boxed(WalkTable::new(cpu, children, depths, table.shortest))?);
            }
        }
        if table.shortest < NARROWEST {
            table.window = table_size::window(symbols, table.has_walkers()).clamp(NARROWEST, WIDEST);
        }
        path.run(
            #[inline(always)]
            || table.fill(codes, branches),
        )?;
        if table.shortest == NARROWEST {
            let mut translation = boxed(0)?;
            translation.iter_mut().zip(&*table.first).for_each(|(symbol, &(link, _))| *symbol = link as u8);
            table.translation = Some(translation);
        }
        Ok(table)
    }

    /// Fills `children`, `depths` and `levels`, level by level.
    fn index(&mut self, tree: &Tree<u8>, levels: &mut Levels) {
        let (nodes, children, depths) = (tree.nodes(), &mut *self.children, &mut *self.depths);
        let mut ids = [0u16; SYMBOLS];
        ids[0] = tree.root() as u16;
        let (mut code_count, mut branch_count) = (0u8, 1u8);
        for parent in 0..(tree.leaf_count() - 1).min(SYMBOLS) {
            let Node::Branch(pair) = &nodes[usize::from(ids[parent])] else {
                unreachable!("only branches are queued")
            };
            let above = levels.branches[parent];
            unrolled!(bit in 2, at most 4 => {
                // Which children are leaves is not for a branch to predict, so each is stored as both,
                // and counted as one.
                let child = &nodes[pair[bit]];
                let is_leaf = matches!(child, Node::Leaf(_));
                let Node::Leaf(symbol) = *select_unpredictable(is_leaf, child, &Node::Leaf(0)) else {
                    unreachable!("both are leaves")
                };
                let prefix = above.then(bit as u32);
                levels.codes[usize::from(code_count)] = prefix.numbered(symbol);
                levels.branches[usize::from(branch_count)] = prefix.numbered(branch_count);
                ids[usize::from(branch_count)] = pair[bit] as u16;
                let link = select_unpredictable(is_leaf, symbol.into(), ROOT + Link::from(branch_count));
                children[parent][bit] = link;
                depths[usize::from(link)] = prefix.len() as u8;
                code_count = code_count.wrapping_add(is_leaf.into());
                branch_count = branch_count.wrapping_add((!is_leaf).into());
            });
        }
    }

    /// Fills `first` and `entries`. A window is one code and then a narrower window.
    #[inline(always)]
    fn fill(&mut self, codes: &[Prefix], branches: &[Prefix]) -> Result<()> {
        let narrower = self.shortest..self.window - self.shortest + 1;
        let mut entries = Vec::new();
        entries.try_grow_to((1 << self.window) + (1 << narrower.end))?;
        // `tails` has the table for each narrower width `w` at `1 << w`.
        let (whole, tails) = entries.split_at_mut(1 << self.window);
        (whole[0], tails[0]) = (TOO_LONG, TOO_LONG.wrapping_neg());
        let at_depth = |depth| {
            let start = branches.partition_point(|branch| branch.len() < depth);
            branches[start..].iter().take_while(move |branch| branch.len() == depth)
        };

        // The first codes for one more bit are two copies of the last, and the codes of that length.
        let mut codes = codes.iter().peekable();
        for width in 1..self.window + 1 {
            let size = 1 << width;
            whole.copy_within(..size / 2, size / 2);
            while let Some(code) = codes.next_if(|code| code.len() == width) {
                whole[code.bits()] = entry_of(code.number(), width);
            }
            if narrower.contains(&width) {
                tails[size..2 * size].copy_from_slice(&whole[..size]);
            }
            if width == NARROWEST {
                let pairs = self.first.iter_mut().zip(&*whole);
                pairs.for_each(|(first, &entry)| *first = ((entry >> 56) as Link, u16::from(entry as u8)));
            }
        }
        at_depth(NARROWEST).for_each(|branch| {
            self.first[branch.bits()] = (ROOT + Link::from(branch.number()), NARROWEST as u16)
        });

        for width in narrower {
            let (done, table) = tails[..2 << width].split_at_mut(1 << width);
            self.add_tails(table, done);
            // This makes room for one more symbol on top.
            table.iter_mut().for_each(|entry| *entry = (*entry & 0xffff) + (*entry >> 24 << 16));
        }
        self.add_tails(whole, tails);
        for branch in at_depth(self.window) {
            whole[branch.bits()] = Entry::from(branch.number()) << 16;
        }
        entries.truncate(1 << self.window);
        self.entries = entries;
        Ok(())
    }

    /// Adds the codes that follow the first in each window.
    #[inline(always)]
    fn add_tails(&self, table: &mut [Entry], tails: &[Entry]) {
        let (size, last) = (table.len(), tails.len().checked_sub(1).expect("the tails have a width of 0"));
        // A window's bits, under a 1 that marks their width, index the tails once a code is shifted out.
        for (entry, marked) in table.iter_mut().zip(size..2 * size) {
            *entry = entry.wrapping_add(tails[marked.wrapping_shr(*entry as u32) & last]);
        }
        if size.ilog2() as usize > MOST_SYMBOLS * self.shortest {
            for (window, entry) in table.iter_mut().enumerate() {
                if usize::from((*entry >> 8) as u8) > MOST_SYMBOLS {
                    *entry = self.full_entry(window);
                }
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
    pub(super) fn entries(&self) -> (&[Entry], usize) {
        (&self.entries, self.entries.len().checked_sub(1).expect("`new` fills the table"))
    }

    pub(super) fn translation(&self) -> Option<&[u8; SYMBOLS]> {
        self.translation.as_deref()
    }

    /// Whether the path has walkers, and the tree and the size repay them.
    pub fn has_walkers(&self) -> bool {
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
