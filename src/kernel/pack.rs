//! Turning symbols into their codes.

use super::Path;
use super::bits::{BitWriter, PartialByte, shift_in};
use super::pack_table::{self, Entries, Entry, PAIRS, UNFIT};
use super::translate::translate;
#[cfg(target_arch = "x86_64")]
use super::x86::VectorTable;
use crate::error::{Grow, Result};
use crate::tree::code::CodeTable;
use crate::tree::{SYMBOLS, Tree};

/// The symbols packed between two checks for room. It is a multiple of every group size.
const BLOCK: usize = 24 * 64 * 2;
/// More bytes than the groups of one block can fill: four symbols or more make at most seven.
const SPAN: usize = (BLOCK / 4 * 7 + 1).next_power_of_two();
/// The room that a kernel needs past the bits that it has packed.
const OVERRUN: usize = SPAN + 8;

/// Packed bits: whole bytes, and the bits after them.
#[derive(Default)]
pub struct Packed {
    buffer: Vec<u8>,
    len: usize,
    partial: PartialByte,
    /// Where the bytes will be copied to, for a kernel to fetch ahead, or 0.
    pub ahead: usize,
}

impl Packed {
    /// The whole bytes.
    pub fn bytes(&mut self) -> &mut [u8] {
        &mut self.buffer[..self.len]
    }

    /// Puts `lead` between the whole bytes and the bits after them, which may complete a byte.
    /// Returns the bits that are then left over.
    pub fn prepend_to_partial(&mut self, lead: PartialByte) -> PartialByte {
        let mut writer = BitWriter::resume(&mut self.buffer, self.len, lead);
        writer.put(self.partial.bits.into(), self.partial.len);
        (self.len, self.partial) = writer.position();
        self.partial
    }
}

/// A code table, prepared for packing.
pub struct Packer<'a> {
    path: Path,
    entries: Entries,
    /// Where to find the codes that are too long for an entry, if there may be any.
    long_codes: Option<&'a CodeTable>,
    /// The entry for each two symbols, or nothing if this table would not pay.
    pairs: Vec<Entry>,
    longest: usize,
    /// The code of each symbol, if all have 8 bits.
    translation: Option<[u8; SYMBOLS]>,
    #[cfg(target_arch = "x86_64")]
    vector: Option<VectorTable>,
}

impl<'a> Packer<'a> {
    /// Prepares `codes` for packing about `symbols` symbols on `path`.
    pub fn new(path: Path, codes: &'a CodeTable, symbols: u64) -> Self {
        let longest = codes.iter().map(|code| code.len() as usize).fold(0, usize::max);
        Self::with_entries(path, &pack_table::of_table(codes), Some(codes), longest, symbols)
    }

    /// The same for the codes of `tree`, with no need for their table. Gives `None` if some are too long for that.
    #[inline]
    pub fn for_short_codes(path: Path, tree: &Tree<u8>, symbols: u64) -> Option<Self> {
        let (entries, longest) = pack_table::of_tree(tree)?;
        Some(Self::with_entries(path, &entries, None, longest, symbols))
    }

    fn with_entries(
        path: Path,
        entries: &Entries,
        long_codes: Option<&'a CodeTable>,
        longest: usize,
        symbols: u64,
    ) -> Self {
        let mut packer = Self {
            path,
            entries: *entries,
            long_codes,
            pairs: Vec::new(),
            longest,
            translation: None,
            #[cfg(target_arch = "x86_64")]
            vector: None,
        };
        if entries.iter().all(|entry| entry % 256 == 8) {
            packer.translation = Some(entries.map(|entry| (entry >> 8) as u8));
            return packer;
        }
        #[cfg(target_arch = "x86_64")]
        if let Path::Avx512(cpu) = path {
            packer.vector = Some(VectorTable::new(cpu, entries));
            return packer;
        }
        packer.pairs = path.run(
            #[inline(always)]
            || pack_table::of_pairs(entries, symbols),
        );
        packer
    }

    /// Whether `symbol` can be packed.
    pub fn has_code(&self, symbol: u8) -> bool {
        let symbol = usize::from(symbol);
        self.entries[symbol] != UNFIT || self.long_codes.is_some_and(|codes| !codes[symbol].is_empty())
    }

    /// The length of the longest code.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Replaces `out` with `lead` and then the codes of `input`.
    /// Returns false, with `out` unspecified, if some symbol has no code.
    pub fn pack(&self, lead: PartialByte, input: &[u8], out: &mut Packed) -> Result<bool> {
        (out.len, out.partial) = (0, lead);
        // This is usually enough, and spares the copies that growing would make.
        out.buffer.try_reserve((input.len() + 2 * OVERRUN).saturating_sub(out.buffer.len()))?;
        out.buffer.try_grow_to(OVERRUN)?;
        if let Some(table) = &self.translation {
            out.buffer.try_grow_to(input.len() + OVERRUN)?;
            out.len = input.len();
            translate(self.path, table, input, out.bytes());
            out.partial.bits = shift_in(self.path, lead, out.bytes());
            return Ok(true);
        }
        // The bits for each symbol of the last block, in eighths.
        let mut eighths = 8 * 5 + 1;
        let ahead = if out.ahead == 0 { out.buffer.as_ptr().addr() } else { out.ahead };
        for block in input.chunks(BLOCK) {
            let start = out.len;
            out.buffer.try_grow_to(start + block.len() * self.longest / 8 + OVERRUN)?;
            let mut writer = BitWriter::resume(&mut out.buffer, start, out.partial);
            if self.pack_block(block, eighths, ahead, &mut writer).is_none() {
                return Ok(false);
            }
            (out.len, out.partial) = writer.position();
            eighths = (out.len - start) * 64 / BLOCK;
        }
        Ok(true)
    }

    /// The size of a group is chosen so that it nearly always fits one store.
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn pack_block(&self, input: &[u8], eighths: usize, ahead: usize, writer: &mut BitWriter) -> Option<()> {
        let single = |[symbol]: [u8; 1]| self.entries[usize::from(symbol)];
        #[cfg(target_arch = "x86_64")]
        if let Some(vector) = &self.vector {
            let mut left = input;
            while !left.is_empty() {
                left = &left[64 * vector.pack(left.as_chunks().0, eighths <= 8 * 6, ahead, writer)..];
                let (unfit, rest) = left.split_at(left.len().min(64));
                self.pack_groups::<1, 4>(unfit, writer, single)?;
                left = rest;
            }
            return Some(());
        }
        let pair = self
            .pairs
            .first_chunk::<PAIRS>()
            .map(|pairs| |symbols: [u8; 2]| pairs[usize::from(u16::from_le_bytes(symbols))]);
        match (pair, eighths / 8) {
            (Some(pair), ..5) => self.pack_groups::<2, 4>(input, writer, pair),
            (Some(pair), ..9) => self.pack_groups::<2, 3>(input, writer, pair),
            (_, ..5) => self.pack_groups::<1, 8>(input, writer, single),
            (_, ..8) => self.pack_groups::<1, 6>(input, writer, single),
            _ => self.pack_groups::<1, 4>(input, writer, single),
        }
    }

    /// Merges `N` entries, each for `WIDTH` symbols, in the hope that they fit one store.
    /// The rare group that does not is packed a symbol at a time.
    fn pack_groups<const WIDTH: usize, const N: usize>(
        &self,
        mut input: &[u8],
        writer: &mut BitWriter,
        look_up: impl Fn([u8; WIDTH]) -> Entry + Copy,
    ) -> Option<()> {
        while !input.is_empty() {
            let groups: &[[[u8; WIDTH]; N]] = input.as_chunks().0.as_chunks().0;
            let packed = self.path.run(
                #[inline(always)]
                || put_while_fitting(groups, writer, look_up),
            );
            input = &input[packed * WIDTH * N..];
            let (unfit, rest) = input.split_at(input.len().min(WIDTH * N));
            self.pack_singly(unfit, writer)?;
            input = rest;
        }
        Some(())
    }

    #[inline(never)]
    fn pack_singly(&self, input: &[u8], writer: &mut BitWriter) -> Option<()> {
        for &symbol in input {
            match self.entries[usize::from(symbol)] {
                UNFIT if !self.has_code(symbol) => return None,
                UNFIT => writer.put_code(&self.long_codes?[usize::from(symbol)]),
                entry => writer.put((entry >> 8).into(), entry % 256),
            }
        }
        Some(())
    }
}

/// Packs groups up to the first that is too long for one store, and returns how many.
#[inline(always)]
fn put_while_fitting<K: Copy, const N: usize>(
    groups: &[[K; N]],
    writer: &mut BitWriter,
    look_up: impl Fn(K) -> Entry,
) -> usize {
    // Locals stay in registers, and an index modulo the span needs no check.
    let span: &mut [u8; OVERRUN] = writer.out[writer.at..].first_chunk_mut().expect("`pack` made room");
    let (mut pending, mut filled) = (writer.pending, writer.pending_len);
    let mut left = groups;
    while let [group, rest @ ..] = left {
        // Four lengths add up within their byte, so the codes above them can be cleared afterwards.
        let (early_mask, late_mask) = if N <= 4 { (!0, 0xff) } else { (0xff, !0) };
        let (mut merged, mut sum): (u64, u32) = (0, 0);
        for &key in group.iter().rev() {
            let entry = look_up(key);
            merged = merged.wrapping_shl(entry) | u64::from(entry >> 8);
            sum = sum.wrapping_add(entry & early_mask);
        }
        let len = sum & late_mask;
        if len > BitWriter::MOST {
            break;
        }
        let word = pending | merged << (filled % 8);
        span[filled as usize / 8 % SPAN..][..8].copy_from_slice(&word.to_le_bytes());
        pending = word >> ((filled % 8 + len) & 56);
        filled += len;
        left = rest;
    }
    (writer.at, writer.pending, writer.pending_len) = (writer.at + filled as usize / 8, pending, filled % 8);
    groups.len() - left.len()
}
