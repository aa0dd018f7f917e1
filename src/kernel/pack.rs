//! Turning symbols into their codes.

use super::Path;
use super::bits::{BitWriter, PartialByte};
#[cfg(target_arch = "x86_64")]
use super::x86::VectorTable;
use crate::error::{Grow, Result};
use crate::tree::SYMBOLS;
use crate::tree::code::{Code, CodeTable};

/// The symbols packed between two checks for room. It is a multiple of every group size.
const BLOCK: usize = 24 * 64 * 2;
/// How far a kernel's stores may run past the bits that it has packed.
const OVERRUN: usize = 128;

/// A code at the top of a word and its length at the bottom, so one load gives both.
type Entry = u64;
/// The bits of a sum of entries that hold the sum of their lengths.
const LENGTH_BITS: Entry = 0x3ff;
/// The entry of a code that is missing or would overlap `LENGTH_BITS`. No group with one fits.
const UNFIT: Entry = 63;

fn entry(code: &Code) -> Entry {
    match code.len() {
        len @ 1..=54 => code.low_bits() << (64 - len) | Entry::from(len),
        _ => UNFIT,
    }
}

/// Packed bits: whole bytes, and the bits after them.
#[derive(Default)]
pub struct Packed {
    buffer: Vec<u8>,
    len: usize,
    partial: PartialByte,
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
    codes: &'a CodeTable,
    entries: [Entry; SYMBOLS],
    longest: usize,
    #[cfg(target_arch = "x86_64")]
    vector: Option<VectorTable>,
}

impl<'a> Packer<'a> {
    /// Prepares `codes` for `path`.
    pub fn new(path: Path, codes: &'a CodeTable) -> Self {
        Self {
            path,
            codes,
            entries: codes.each_ref().map(entry),
            longest: codes.iter().map(Code::len).max().unwrap_or(0) as usize,
            #[cfg(target_arch = "x86_64")]
            vector: match path {
                Path::Avx512(cpu) => Some(VectorTable::new(cpu, codes)),
                _ => None,
            },
        }
    }

    /// The length of the longest code.
    pub fn longest(&self) -> usize {
        self.longest
    }

    /// Replaces `out` with the codes of `input`.
    /// Returns false, with `out` unspecified, if some symbol has no code.
    pub fn pack(&self, input: &[u8], out: &mut Packed) -> Result<bool> {
        (out.len, out.partial) = (0, PartialByte::default());
        let mut short_codes = false;
        for block in input.chunks(BLOCK) {
            let start = out.len;
            out.buffer.try_grow_to(start + block.len() * self.longest / 8 + OVERRUN)?;
            let mut writer = BitWriter::resume(&mut out.buffer, start, out.partial);
            if self.pack_block(block, short_codes, &mut writer).is_none() {
                return Ok(false);
            }
            (out.len, out.partial) = writer.position();
            short_codes = (out.len - start) * 8 < BLOCK * 21 / 4;
        }
        Ok(true)
    }

    fn pack_block(&self, mut input: &[u8], short_codes: bool, writer: &mut BitWriter) -> Option<()> {
        #[cfg(target_arch = "x86_64")]
        if let Some(vector) = &self.vector {
            while input.len() >= 64 {
                input = &input[64 * vector.pack(input.as_chunks().0, writer)..];
                let (unfit, rest) = input.split_at(input.len().min(64));
                self.pack_groups::<4>(unfit, writer)?;
                input = rest;
            }
        }
        if short_codes { self.pack_groups::<8>(input, writer) } else { self.pack_groups::<6>(input, writer) }
    }

    /// Merges `N` codes in the hope that they fit one store, and redoes the rare group that does not.
    fn pack_groups<const N: usize>(&self, input: &[u8], writer: &mut BitWriter) -> Option<()> {
        let (groups, rest) = input.as_chunks::<N>();
        let mut groups = groups.iter();
        loop {
            let unfit = self.path.run(
                #[inline(always)]
                || {
                    put_while_fitting(&mut groups, writer, |group| {
                        group.map(|symbol| self.entries[usize::from(symbol)])
                    })
                },
            );
            match unfit {
                Some(group) => self.pack_singly(group, writer)?,
                None => return self.pack_singly(rest, writer),
            }
        }
    }

    fn pack_singly(&self, input: &[u8], writer: &mut BitWriter) -> Option<()> {
        for &symbol in input {
            let code = &self.codes[usize::from(symbol)];
            if code.is_empty() {
                return None;
            }
            writer.put_code(code);
        }
        Some(())
    }
}

/// Packs groups until one is too long for a single store, and returns that one.
#[inline(always)]
fn put_while_fitting<'g, G, const N: usize>(
    groups: &mut std::slice::Iter<'g, G>,
    writer: &mut BitWriter,
    look_up: impl Fn(&G) -> [Entry; N],
) -> Option<&'g G> {
    // Local copies stay in registers.
    let (at, partial) = writer.position();
    let mut local = BitWriter::resume(writer.out, at, partial);
    let mut remaining = groups.clone();
    let unfit = remaining.find(|group| {
        let (mut merged, mut sum): (u64, u64) = (0, 0);
        for entry in look_up(group) {
            // The lengths dirty the low six bits, which the 56 that count never reach.
            merged = merged.wrapping_shr(entry as u32) | entry;
            sum = sum.wrapping_add(entry);
        }
        let len = (sum & LENGTH_BITS) as u32;
        if len <= BitWriter::MOST {
            local.put(merged.wrapping_shr(len.wrapping_neg()), len);
        }
        len > BitWriter::MOST
    });
    (writer.at, writer.pending, writer.pending_len) = (local.at, local.pending, local.pending_len);
    *groups = remaining;
    unfit
}
