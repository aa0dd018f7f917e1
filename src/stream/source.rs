//! Where input comes from.

use super::{Tally, add_to};
use crate::error::{Error, Grow, Kind, Result};
use crate::sys::descriptor;
use std::io;
use std::os::fd::RawFd;

/// Memory, which is lent out uncopied, or a descriptor.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The bytes still to read.
    Memory(&'a [u8]),
    /// A descriptor, and a count to add what is read to.
    Descriptor(RawFd, Tally<'a>),
}

impl<'a> Source<'a> {
    /// The next `want` bytes, or fewer at the end. `buffer` holds them if they must be copied.
    pub fn read<'b>(&mut self, buffer: &'b mut Vec<u8>, want: usize) -> Result<&'b [u8]>
    where
        'a: 'b,
    {
        match self {
            Self::Memory(bytes) => {
                let (taken, rest) = bytes.split_at(want.min(bytes.len()));
                *bytes = rest;
                Ok(taken)
            }
            Self::Descriptor(fd, tally) => {
                buffer.try_grow_to(want)?;
                let transfer = descriptor::read(*fd, &mut buffer[..want]);
                add_to(*tally, transfer.bytes);
                transfer.error.map_or(Ok(&buffer[..transfer.bytes]), |cause| Err(read_failed(cause)))
            }
        }
    }

    /// All that is left, for the formats whose interface holds a whole file anyway.
    pub fn read_to_end(&mut self) -> Result<Vec<u8>> {
        const PIECE: usize = 64 << 10;
        let (mut all, mut buffer) = (Vec::new(), Vec::new());
        loop {
            let piece = self.read(&mut buffer, PIECE)?;
            all.try_extend(piece)?;
            if piece.len() < PIECE {
                return Ok(all);
            }
        }
    }

    /// About how many bytes are left, if reading them cannot block. A file's size can be wrong.
    pub fn size_hint(&self) -> Option<u64> {
        match *self {
            Self::Memory(bytes) => Some(bytes.len() as u64),
            Self::Descriptor(fd, _) => {
                Some(descriptor::regular_file(fd)?.size.saturating_sub(descriptor::position(fd).ok()?))
            }
        }
    }

    /// The low 16 bits of `st_mode`, if this is a regular file.
    pub fn file_mode(&self) -> Option<u16> {
        match *self {
            Self::Memory(_) => None,
            Self::Descriptor(fd, _) => descriptor::regular_file(fd).map(|file| file.mode),
        }
    }

    /// Runs `pass`, and then goes back to where it started. A descriptor must be able to seek.
    pub fn preview<T>(&self, pass: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let mut copy = *self;
        let Self::Descriptor(fd, _) = *self else {
            return pass(&mut copy);
        };
        let start = descriptor::position(fd).map_err(read_failed)?;
        let result = pass(&mut copy)?;
        descriptor::seek(fd, start).map_err(read_failed)?;
        Ok(result)
    }
}

fn read_failed(cause: io::Error) -> Error {
    Error::from_io(Kind::ReadFailed, "cannot read", &cause)
}
