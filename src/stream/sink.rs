//! Where output goes.

use crate::error::{Error, Kind, Result, fail};
use crate::sys::descriptor;
use std::mem::MaybeUninit;
use std::os::fd::RawFd;
use std::sync::atomic::{AtomicU64, Ordering};

/// A caller's buffer or a descriptor.
pub enum Sink<'a> {
    /// A buffer of fixed size. What does not fit is dropped but counted, to learn the size needed.
    Buffer {
        /// The caller's memory.
        room: &'a mut [MaybeUninit<u8>],
        /// The size of the output so far.
        size: &'a mut u64,
    },
    /// A descriptor, and a count to add what is written to.
    Descriptor(RawFd, Option<&'a AtomicU64>),
}

impl Sink<'_> {
    /// Appends `bytes`.
    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        match self {
            Self::Buffer { room, size } => {
                let free = usize::try_from(**size).ok().and_then(|used| room.get_mut(used..));
                if let Some(place) = free.and_then(|free| free.get_mut(..bytes.len())) {
                    place.iter_mut().zip(bytes).for_each(|(place, &byte)| _ = place.write(byte));
                }
                **size += bytes.len() as u64;
            }
            Self::Descriptor(fd, tally) => {
                let transfer = descriptor::write(*fd, bytes);
                tally.map(|tally| tally.fetch_add(transfer.bytes as u64, Ordering::Relaxed));
                if let Some(cause) = transfer.error {
                    return Err(Error::from_io(Kind::WriteFailed, "cannot write", &cause));
                }
            }
        }
        Ok(())
    }

    /// The address of the next byte in a buffer, for a kernel to fetch ahead, or else 0.
    pub fn next_address(&self) -> usize {
        match self {
            Self::Buffer { room, size } if **size < room.len() as u64 => {
                room.as_ptr().addr() + **size as usize
            }
            _ => 0,
        }
    }

    /// Fails if this is a buffer that cannot hold `more` bytes beyond those written.
    /// Its size then says how large it must be.
    pub fn require_room(&mut self, more: u64) -> Result<()> {
        if let Self::Buffer { room, size } = self
            && size.saturating_add(more) > room.len() as u64
        {
            **size = size.saturating_add(more);
            fail!(OutputTooSmall, "the output needs {size} bytes, and the buffer holds {}", room.len());
        }
        Ok(())
    }
}
