//! Where input comes from.

use crate::error::{Error, Grow, Kind, Result};
use crate::sys::descriptor;
use std::io;
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicU64, Ordering};

/// Something that is shown all that is read from a descriptor, in order.
pub trait Watch: Sync {
    /// Takes note of the next bytes. An error is that of the read.
    fn see(&self, bytes: &[u8]) -> Result<()>;
}

/// A count of the bytes, which a signal handler may read while it grows.
impl Watch for AtomicU64 {
    fn see(&self, bytes: &[u8]) -> Result<()> {
        self.fetch_add(bytes.len() as u64, Ordering::Relaxed);
        Ok(())
    }
}

/// Memory, which is lent out uncopied, or a descriptor.
#[derive(Clone, Copy)]
pub enum Source<'a> {
    /// The bytes still to read.
    Memory(&'a [u8]),
    /// A descriptor, and what is to see its bytes.
    Descriptor(RawFd, Option<&'a dyn Watch>),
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
            Self::Descriptor(fd, watch) => {
                buffer.try_grow_to(want)?;
                let transfer = descriptor::read(*fd, &mut buffer[..want]);
                watch.map_or(Ok(()), |watch| watch.see(&buffer[..transfer.bytes]))?;
                transfer.error.map_or(Ok(&buffer[..transfer.bytes]), |cause| Err(read_failed(cause)))
            }
        }
    }

    /// Passes all that is left to `take`, a piece at a time.
    pub fn for_each_piece(&mut self, mut take: impl FnMut(&[u8]) -> Result<()>) -> Result<()> {
        const PIECE: usize = 128 << 10;
        let mut buffer = Vec::new();
        loop {
            let piece = self.read(&mut buffer, PIECE)?;
            take(piece)?;
            if piece.len() < PIECE {
                return Ok(());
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
    pub(super) fn preview<T>(&self, pass: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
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
