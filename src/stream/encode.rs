//! The second pass: the input's codes.

use super::pipeline::{self, Chunk, MORE};
use super::{BitOrder, Sink, Source, Tuning};
use crate::error::{Result, fail};
use crate::kernel::bits::{PartialByte, reverse_each, shift_in};
use crate::kernel::pack::{Packed, Packer};
use crate::kernel::{self, Path};
use crate::tree::code::CodeTable;
use crate::tree::{Histogram, SYMBOLS};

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
                bytes.push(std::mem::take(&mut self.partial).bits);
            }
        }
        self.write_bytes(Path::Portable, &mut bytes)
    }

    /// Fills the last byte with zeros.
    pub fn finish(mut self) -> Result<()> {
        self.write_bits((0..(8 - self.partial.len) % 8).map(|_| false))
    }

    /// Appends bits that were packed as if they started on a byte boundary.
    fn write_packed(&mut self, path: Path, packed: &mut Packed) -> Result<()> {
        let pushed_out = shift_in(path, self.partial, packed.bytes());
        self.partial = packed.prepend_to_partial(PartialByte { bits: pushed_out, ..self.partial });
        self.write_bytes(path, packed.bytes())
    }

    fn write_bytes(&mut self, path: Path, bytes: &mut [u8]) -> Result<()> {
        if self.order == BitOrder::HighFirst {
            reverse_each(path, bytes);
        }
        self.sink.write(bytes)
    }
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
    let path = tuning.path;
    let packer = Packer::new(path, codes);
    // Very long codes get shorter chunks, which keeps a chunk's output to four times the usual input.
    let chunk_bytes = tuning.chunk_bytes.div_ceil(packer.longest().div_ceil(32).max(1));
    let prepare = |packed: &mut Packed, chunk: Chunk| {
        if packer.pack(chunk.bytes, packed)? {
            return Ok(());
        }
        let at = chunk.bytes.iter().take_while(|&&byte| !codes[usize::from(byte)].is_empty()).count();
        let offset = chunk.offset + at as u64;
        fail!(InputChanged, "{CHANGED}: the byte at offset {offset} has no code")
    };
    let mut recounted = [0; SYMBOLS];
    let read =
        pipeline::run(&Tuning { chunk_bytes, ..*tuning }, source, symbols, prepare, |packed, chunk| {
            if counts.is_some() {
                kernel::count::count(path, chunk.bytes, &mut recounted);
            }
            out.write_packed(path, packed)?;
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
