//! The bytes that follow the end of a compressed file, and which its decoder ignores.

use super::Source;
use crate::error::Result;
use crate::sys::descriptor;

/// Enough for the longest header that tells a format.
const HEAD: usize = 512;
/// A pipe may never end.
const MOST_DRAINED: u64 = 1 << 30;

/// What is known of those bytes. It owns no heap, so a thread may keep it between calls.
#[derive(Clone, Copy, Debug)]
pub struct Trailer {
    /// The size of the compressed file.
    pub offset: u64,
    /// How many bytes after it have been found.
    pub size: u64,
    head: [u8; HEAD],
}

impl Trailer {
    /// Nothing has been read past `offset`.
    pub const fn at(offset: u64) -> Self {
        Self { offset, size: 0, head: [0; HEAD] }
    }

    /// The same, for a file that has `bytes` more in front.
    pub fn after(mut self, bytes: u64) -> Self {
        self.offset += bytes;
        self
    }

    /// The first bytes.
    pub fn head(&self) -> &[u8] {
        &self.head[..self.size.min(HEAD as u64) as usize]
    }

    /// Adds the next bytes.
    pub fn extend(&mut self, bytes: &[u8]) {
        let known = self.head().len();
        self.head[known..].iter_mut().zip(bytes).for_each(|(place, &byte)| *place = byte);
        self.size += bytes.len() as u64;
    }

    /// Adds the rest of the decoder's `source`. Returns false if it gave up before the end.
    pub fn complete(&mut self, source: &mut Source) -> Result<bool> {
        if let (Source::Descriptor(fd, _), Some(left)) = (*source, source.size_hint())
            && let Ok(position) = descriptor::position(fd)
        {
            // Helper threads may have read some of the first bytes, and dropped them.
            descriptor::read_at(fd, position.saturating_sub(self.size), &mut self.head);
            self.size += left;
            return Ok(true);
        }
        const PIECE: usize = 64 << 10;
        let mut buffer = Vec::new();
        while self.size < MOST_DRAINED {
            let piece = source.read(&mut buffer, PIECE)?;
            self.extend(piece);
            if piece.len() < PIECE {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
