//! The second pass: the input's codes.

use super::pipeline::{self, Chunk, MORE};
use super::{BitOrder, Sink, Source, Tuning};
use crate::error::{Grow, Result, fail};
use crate::kernel::bits::{PartialByte, reverse_each, shift_in};
use crate::kernel::pack::{Packed, Packer};
use crate::kernel::{Path, count::Counter};
use crate::sys::lock::Lock;
use crate::tree::code::CodeTable;
use crate::tree::{Histogram, SYMBOLS, Tree};

/// A sink that takes bits.
pub struct BitSink<'s, 'a> {
    sink: &'s mut Sink<'a>,
    order: BitOrder,
    partial: PartialByte,
}

impl<'s, 'a> BitSink<'s, 'a> {
    /// Starts on a byte boundary.
    pub fn new(sink: &'s mut Sink<'a>, order: BitOrder) -> Self {
        Self { sink, order, partial: PartialByte::default() }
    }

    /// Appends a few bits.
    pub fn write_bits(&mut self, bits: impl IntoIterator<Item = bool>) -> Result<()> {
        let mut bytes = Vec::new();
        for bit in bits {
            self.partial.bits |= u8::from(bit) << self.partial.len;
            self.partial.len += 1;
            if self.partial.len == 8 {
                bytes.try_push(std::mem::take(&mut self.partial).bits)?;
            }
        }
        self.write_bytes(Path::Portable, &mut bytes)
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) -> Result<()> {
        self.write_bits((0..(8 - self.partial.len) % 8).map(|_| false))
    }

    /// Appends a chunk, first shifting it if it was packed without the bits that come before it.
    fn write_chunk(&mut self, path: Path, PackedChunk { packed, has_lead }: &mut PackedChunk) -> Result<()> {
        let mut lead = PartialByte::default();
        if !*has_lead {
            lead = PartialByte { bits: shift_in(path, self.partial, packed.bytes()), ..self.partial };
        }
        self.partial = packed.prepend_to_partial(lead);
        self.write_bytes(path, packed.bytes())
    }

    fn write_bytes(&mut self, path: Path, bytes: &mut [u8]) -> Result<()> {
        if self.order == BitOrder::HighFirst {
            reverse_each(path, bytes);
        }
        self.sink.write(bytes)
    }
}

#[derive(Default)]
struct PackedChunk {
    packed: Packed,
    /// Whether it starts with the bits that the chunk before it left over.
    has_lead: bool,
}

/// Writes the codes of the next `symbols` bytes of `source`.
/// For a format that stores the counts, `counts` are the ones that the bytes must still have.
pub fn encode(
    tuning: &Tuning,
    source: &mut Source,
    symbols: u64,
    codes: &CodeTable,
    counts: Option<&Histogram>,
    out: &mut BitSink,
) -> Result<()> {
    pack(tuning, source, symbols, &Packer::new(tuning.path, codes, symbols), counts, out)
}

/// As [`encode`], with the codes of `tree`. A small input would spend a tenth of its time on their table.
pub fn encode_by_tree(
    tuning: &Tuning,
    source: &mut Source,
    symbols: u64,
    tree: &Tree<u8>,
    counts: Option<&Histogram>,
    out: &mut BitSink,
) -> Result<()> {
    if let Some(packer) = &Packer::for_short_codes(tuning.path, tree, symbols) {
        return pack(tuning, source, symbols, packer, counts, out);
    }
    encode(tuning, source, symbols, &*tree.codes()?, counts, out)
}

fn pack(
    tuning: &Tuning,
    source: &mut Source,
    symbols: u64,
    packer: &Packer,
    counts: Option<&Histogram>,
    out: &mut BitSink,
) -> Result<()> {
    let path = tuning.path;
    // Very long codes get shorter chunks, which keeps a chunk's output to four times the usual input.
    let chunk_bytes = tuning.chunk_bytes.div_ceil(packer.longest().div_ceil(32).max(1));
    // How far the input has been written, and the bits left over there. A lone thread always knows.
    let written = Lock::new((0, out.partial, out.sink.next_address()));
    let prepare = |scratch: &mut PackedChunk, chunk: Chunk| {
        let (offset, left_over, address) = *written.lock();
        scratch.has_lead = offset == chunk.offset;
        scratch.packed.ahead = if scratch.has_lead { address } else { 0 };
        let lead = if scratch.has_lead { left_over } else { PartialByte::default() };
        if packer.pack(lead, chunk.bytes, &mut scratch.packed)? {
            return Ok(());
        }
        let at = chunk.bytes.iter().take_while(|&&byte| packer.has_code(byte)).count();
        let offset = chunk.offset + at as u64;
        fail!(InputChanged, "{CHANGED}: the byte at offset {offset} has no code")
    };
    let (mut counter, mut recounted) = (Counter::default(), [0; SYMBOLS]);
    let read =
        pipeline::run(&Tuning { chunk_bytes, ..*tuning }, source, symbols, prepare, |scratch, chunk| {
            if counts.is_some() {
                counter.count(path, chunk.bytes, &mut recounted);
            }
            out.write_chunk(path, scratch)?;
            *written.lock() = (chunk.offset + chunk.bytes.len() as u64, out.partial, out.sink.next_address());
            MORE
        })?;
    if read < symbols {
        fail!(InputChanged, "{CHANGED}: it ends after {read} of {symbols} bytes");
    }
    if counts.is_some_and(|counts| *counts != recounted) {
        fail!(InputChanged, "{CHANGED}: it now holds other bytes");
    }
    Ok(())
}

const CHANGED: &str = "the input changed after it was counted";
