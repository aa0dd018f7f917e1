//! From a stream of codes back to bytes.

use super::pipeline::{self, Chunk, MORE};
use super::{BitOrder, Sink, Source, Trailer, Tuning};
use crate::error::{Grow, Result, fail};
use crate::kernel::bits::reverse_each;
use crate::kernel::decode_table::{Branch, DecodeTable};
use crate::kernel::unpack::{Ahead, Codes, Unpacker};
use crate::kernel::{Path, count::Counter, prefetch};
use crate::sys::lock::Lock;
use crate::tree::{Histogram, Tree};
use std::ops::ControlFlow;

/// The symbols that repay a system call, or the tables for counting.
const GATHERED: usize = 128 << 10;

/// How a stream says that it is over.
#[derive(Clone, Copy, Debug)]
pub enum End {
    /// After this many symbols.
    After(u64),
    /// At this symbol, which is not output.
    Marker(u8),
}

/// What a format's header says about the codes that follow it.
pub struct Payload<'a> {
    /// A tree of at most 256 leaves.
    pub tree: &'a Tree<u8>,
    /// The order of the bits in a byte.
    pub order: BitOrder,
    /// The first bits, which shared a byte with the header.
    pub lead: &'a [bool],
    /// Where the codes stop.
    pub end: End,
}

/// Decodes `source` into `sink`, and adds the output to `counts`. It reads ahead by some chunks,
/// and returns where the codes ended.
pub fn decode(
    tuning: &Tuning,
    source: &mut Source,
    payload: &Payload,
    sink: &mut Sink,
    counts: Option<&mut Histogram>,
) -> Result<Trailer> {
    match (payload.end, payload.tree.leaf_count()) {
        (End::After(0), _) | (End::Marker(_), 1) => return Ok(Trailer::at(0)),
        (End::After(size), 1) => fail!(
            BadTree,
            "the tree is a single leaf, which has no codes, but {size} bytes are to be decoded"
        ),
        _ => {}
    }
    let expected_symbols = match payload.end {
        End::After(size) => size,
        End::Marker(_) => source.size_hint().unwrap_or(u64::MAX),
    };
    // A small input and the place for its output can arrive while the tables are built.
    if let Source::Memory(input) = source {
        prefetch(tuning.path, input.as_ptr().addr(), input.len() as u64);
    }
    prefetch(tuning.path, sink.next_address(), expected_symbols);
    let table = DecodeTable::new(tuning.path, payload.tree, expected_symbols)?;
    // A size that the input is too short for is not worth a buffer: decoding will give the error.
    if let (End::After(size), Source::Memory(input)) = (payload.end, &source)
        && size <= input.len() as u64 * 8 / table.shortest() as u64
    {
        sink.require_room(size)?;
    }

    let path = tuning.path;
    let counts = counts.map(|counts| (Counter::default(), counts));
    let mut output = Output {
        sink,
        path,
        table: &table,
        counts,
        end: payload.end,
        written: 0,
        ended: false,
        dropped_bits: 0,
        gathered: Vec::new(),
    };
    let mut branch = Branch::ROOT;
    for &bit in payload.lead {
        branch = match table.follow(branch, bit) {
            Ok(symbol) => output.write(&[symbol]).map(|()| Branch::ROOT)?,
            Err(next) => next,
        };
    }
    output.flush()?;
    // How far the input has been committed, and what to fetch for the chunk that starts there.
    let next = Lock::new((
        0,
        Ahead {
            output: output.sink.next_address(),
            symbols: expected_symbols.min(2 * tuning.chunk_bytes as u64) as usize,
            is_first: true,
        },
    ));
    let prepare = |scratch: &mut Scratch, chunk: Chunk| {
        if payload.order == BitOrder::HighFirst {
            scratch.reversed.clear();
            scratch.reversed.try_extend(chunk.bytes)?;
            reverse_each(path, &mut scratch.reversed);
        }
        let (unpacker, input) = scratch.with_input(payload.order, chunk);
        let (offset, ahead) = *next.lock();
        let codes = Codes { bytes: input, bits_before: payload.lead.len() as u64 + chunk.offset * 8 };
        unpacker.guess(path, &table, codes, if offset == chunk.offset { ahead } else { Ahead::default() })
    };
    let limit = if output.ended { 0 } else { u64::MAX };
    let mut trailer = Trailer::at(0);
    let read = pipeline::run(tuning, source, limit, prepare, |scratch, chunk| {
        let (unpacker, input) = scratch.with_input(payload.order, chunk);
        let (entry, before) = (branch, output.written);
        unpacker.confirm(path, &table, input, &mut branch, |symbols: &[u8]| output.write(symbols))?;
        output.flush()?;
        if !output.ended {
            let ahead = Ahead {
                output: output.sink.next_address(),
                symbols: (output.written - before) as usize,
                is_first: false,
            };
            *next.lock() = (chunk.offset + input.len() as u64, ahead);
            return MORE;
        }
        let codes = output.written - before + u64::from(matches!(payload.end, End::Marker(_)));
        let is_padding = output.dropped_bits + table.depth(branch) < 8;
        let used = if is_padding { input.len() } else { table.bytes_of_codes(entry, input, codes) };
        trailer = Trailer::at(chunk.offset + used as u64);
        trailer.extend(&chunk.bytes[used..]);
        Ok(ControlFlow::Break(()))
    })?;
    trailer.size = read - trailer.offset;
    match payload.end {
        _ if output.ended => Ok(trailer),
        End::After(size) => fail!(Truncated, "payload ends after {} of {size} bytes", output.written),
        End::Marker(_) => {
            fail!(Truncated, "payload ends after {} bytes, without the end marker", output.written)
        }
    }
}

#[derive(Default)]
struct Scratch {
    unpacker: Unpacker,
    reversed: Vec<u8>,
}

impl Scratch {
    /// The unpacker, and the chunk in the kernels' bit order.
    fn with_input<'a>(&'a mut self, order: BitOrder, chunk: Chunk<'a>) -> (&'a mut Unpacker, &'a [u8]) {
        match order {
            BitOrder::LowFirst => (&mut self.unpacker, chunk.bytes),
            BitOrder::HighFirst => (&mut self.unpacker, &self.reversed),
        }
    }
}

/// Passes symbols on up to the end of the stream, and drops what the padding decodes to.
struct Output<'s, 'a> {
    sink: &'s mut Sink<'a>,
    path: Path,
    table: &'s DecodeTable,
    counts: Option<(Counter, &'s mut Histogram)>,
    end: End,
    written: u64,
    ended: bool,
    /// The bits of the first few codes past the end, or more.
    dropped_bits: usize,
    /// Small pieces that wait to be counted or written together.
    gathered: Vec<u8>,
}

impl Output<'_, '_> {
    #[inline]
    fn write(&mut self, symbols: &[u8]) -> Result<()> {
        match self.end {
            End::After(size) if (symbols.len() as u64) < size - self.written => self.pass_on(symbols),
            _ => self.write_up_to_end(symbols),
        }
    }

    fn write_up_to_end(&mut self, symbols: &[u8]) -> Result<()> {
        if self.ended {
            self.drop_symbols(symbols);
            return Ok(());
        }
        let end = match self.end {
            End::After(size) => {
                usize::try_from(size - self.written).ok().filter(|&left| left <= symbols.len())
            }
            // `contains` is much faster than `position`, and nearly always false.
            End::Marker(marker) if symbols.contains(&marker) => {
                symbols.iter().position(|&symbol| symbol == marker)
            }
            End::Marker(_) => None,
        };
        let (symbols, rest) = symbols.split_at(end.unwrap_or(symbols.len()));
        self.drop_symbols(rest.get(usize::from(matches!(self.end, End::Marker(_)))..).unwrap_or(&[]));
        self.ended = end.is_some();
        self.pass_on(symbols)
    }

    #[inline]
    fn pass_on(&mut self, symbols: &[u8]) -> Result<()> {
        self.written += symbols.len() as u64;
        if self.counts.is_none() && matches!(self.sink, Sink::Buffer { .. }) {
            return self.sink.write(symbols);
        } else if symbols.len() >= GATHERED / 8 {
            self.flush()?;
            return self.send(symbols);
        }
        self.gathered.try_extend(symbols)?;
        if self.gathered.len() >= GATHERED { self.flush() } else { Ok(()) }
    }

    fn flush(&mut self) -> Result<()> {
        let mut gathered = std::mem::take(&mut self.gathered);
        let outcome = self.send(&gathered);
        gathered.clear();
        self.gathered = gathered;
        outcome
    }

    fn send(&mut self, symbols: &[u8]) -> Result<()> {
        if let Some((counter, counts)) = &mut self.counts {
            counter.count(self.path, symbols, counts);
        }
        self.sink.write(symbols)
    }

    fn drop_symbols(&mut self, symbols: &[u8]) {
        self.dropped_bits += symbols.iter().take(8).map(|&symbol| self.table.length(symbol)).sum::<usize>();
    }
}
