//! Each course's file format, on the shared tree code and kernels.

pub mod comp2521;
pub mod cs246;
pub mod cse13s;
pub mod ece368;
pub mod label;
pub mod view;

use crate::error::{Result, fail};
use crate::stream::{Sink, Source, Tuning, spool_if_needed};
use cse13s::Edition;
use std::os::fd::AsRawFd;

/// The most that any format adds to its input. An optimal code averages at most 8 bits, so this
/// is the largest header, CSE 13S's, with room for the symbols that pad the counts.
pub const MOST_GROWTH: usize = 800;

/// A format that holds bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// UC Santa Cruz. Any edition decodes the files of all four.
    Cse13s(Edition),
    /// Bryn Mawr.
    Cs246,
    /// Purdue.
    Ece368,
}

impl Format {
    /// Compresses the rest of `source`.
    pub fn compress(self, tuning: &Tuning, mut source: Source, sink: &mut Sink) -> Result<()> {
        let mode = source.file_mode();
        let spool = match source {
            Source::Descriptor(fd, tally) => spool_if_needed(fd, tally)?,
            Source::Memory(_) => None,
        };
        if let Some(spool) = &spool {
            source = Source::Descriptor(spool.as_raw_fd(), None);
        }
        match self {
            Self::Cse13s(edition) => cse13s::compress(tuning, edition, mode, &mut source, sink),
            Self::Cs246 => cs246::compress(tuning, &mut source, sink),
            Self::Ece368 => ece368::compress(tuning, &mut source, sink),
        }?;
        sink.require_room(0)
    }

    /// Decompresses the file that `source` starts with.
    pub fn decompress(self, tuning: &Tuning, mut source: Source, sink: &mut Sink) -> Result<()> {
        match self {
            Self::Cse13s(_) => cse13s::decompress(tuning, &mut source, sink),
            Self::Cs246 => cs246::decompress(tuning, &mut source, sink),
            Self::Ece368 => ece368::decompress(tuning, &mut source, sink),
        }?;
        sink.require_room(0)
    }
}

/// The header that `bytes`, all that could be read of it, should be.
fn whole_header<const SIZE: usize>(bytes: &[u8]) -> Result<&[u8; SIZE]> {
    match bytes.first_chunk() {
        Some(header) => Ok(header),
        None => {
            fail!(Truncated, "unable to read header: the file ends after {} of {SIZE} bytes", bytes.len())
        }
    }
}
