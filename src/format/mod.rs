//! Each course's file format, on the shared tree code and kernels.

pub mod comp2521;
pub mod cs246;
pub mod cse13s;
pub mod cse13s_hc;
pub mod ece368;
pub mod label;
pub mod recognise;
pub mod view;

use crate::error::{Result, fail};
use crate::stream::{Sink, Source, Trailer, Tuning};
use cse13s::Edition;
use recognise::FileType;

/// The most that any format adds to its input. An optimal code averages at most 8 bits, so this
/// is the largest header, CSE 13S's, with room for the symbols that pad the counts.
pub const MOST_GROWTH: usize = 800;

/// A format that holds bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    /// UC Santa Cruz. Any edition decodes the files of all four.
    Cse13s(Edition),
    /// UC Santa Cruz, from 2023 on.
    Cse13sHc,
    /// Bryn Mawr.
    Cs246,
    /// Purdue.
    Ece368,
}

impl Format {
    /// Compresses the rest of `source`.
    pub fn compress(self, tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<()> {
        match self {
            Self::Cse13s(edition) => cse13s::compress(tuning, edition, source, sink),
            Self::Cse13sHc => cse13s_hc::compress(tuning, source, sink),
            Self::Cs246 => cs246::compress(tuning, source, sink),
            Self::Ece368 => ece368::compress(tuning, source, sink),
        }?;
        sink.require_room(0)
    }

    /// Decompresses the file that `source` starts with, and returns what was seen after it.
    pub fn decompress(self, tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<Trailer> {
        let mut trailer = recognise::reading(self.file_type(), source, |source| match self {
            Self::Cse13s(_) => cse13s::decompress(tuning, source, sink),
            Self::Cse13sHc => cse13s_hc::decompress(tuning, source, sink),
            Self::Cs246 => cs246::decompress(tuning, source, sink),
            Self::Ece368 => ece368::decompress(tuning, source, sink),
        })?;
        if let Source::Memory(input) = source {
            trailer.size = 0;
            trailer.extend(&input[trailer.offset as usize..]);
        }
        sink.require_room(0).map(|()| trailer)
    }

    fn file_type(self) -> FileType {
        match self {
            Self::Cse13s(_) => FileType::Cse13s,
            Self::Cse13sHc => FileType::Cse13sHc,
            Self::Cs246 => FileType::Cs246,
            Self::Ece368 => FileType::Ece368,
        }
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
