//! The course's unit of text: one UTF-8 sequence, or one byte that is not part of any.

use crate::error::{Error, Grow, Result};
use crate::stream::Source;

/// The most bytes in a character.
pub const LONGEST: usize = 4;

/// Up to four bytes, none of them NUL. Characters are ordered as `strcmp` orders them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Character(u32);

impl Character {
    /// The character of one byte.
    pub fn from_byte(byte: u8) -> Self {
        Self(u32::from(byte) << 24)
    }

    /// The character made of `bytes`, unless they are too many.
    #[inline]
    pub fn from_bytes(bytes: &[u8]) -> Option<Self> {
        let shifted = bytes.iter().zip([24, 16, 8, 0]).map(|(&byte, shift)| u32::from(byte) << shift);
        (bytes.len() <= LONGEST).then(|| Self(shifted.sum()))
    }

    /// The character that `text` starts with, unless it is empty or starts with a NUL.
    #[inline]
    pub fn first_of(text: &[u8]) -> Option<Self> {
        let lead = *text.first().filter(|&&lead| lead != 0)?;
        if !lead.is_ascii()
            && let Some(sequence) = text.get(..lead.leading_ones() as usize)
            && std::str::from_utf8(sequence).is_ok()
        {
            return Self::from_bytes(sequence);
        }
        Some(Self::from_byte(lead))
    }

    /// The number of bytes.
    pub fn size(self) -> usize {
        LONGEST - self.0.trailing_zeros() as usize / 8
    }

    /// The bytes, filled up with NULs to make a C string.
    pub fn terminated(self) -> [u8; LONGEST + 1] {
        let [a, b, c, d] = self.0.to_be_bytes();
        [a, b, c, d, 0]
    }

    /// The bytes.
    pub fn bytes(self) -> impl Iterator<Item = u8> {
        self.0.to_be_bytes().into_iter().take(self.size())
    }

    /// The byte, if there is only one.
    pub fn single_byte(self) -> Option<u8> {
        (self.size() == 1).then_some(self.0.to_be_bytes()[0])
    }
}

/// Reads the characters of a text, in bounded memory.
pub struct CharacterReader<'a> {
    source: Source<'a>,
    piece: Vec<u8>,
    /// Text that has been read. Its first `at` bytes have been handed out.
    window: Vec<u8>,
    at: usize,
    window_offset: u64,
    ended: bool,
}

impl<'a> CharacterReader<'a> {
    /// Starts at the next byte of `source`.
    pub fn new(source: Source<'a>) -> Self {
        Self { source, piece: Vec::new(), window: Vec::new(), at: 0, window_offset: 0, ended: false }
    }

    /// The next character, or `None` at the end.
    #[inline]
    pub fn read(&mut self) -> Result<Option<Character>> {
        if self.window.len() - self.at < LONGEST && !self.ended {
            self.refill()?;
        }
        let character = Character::first_of(&self.window[self.at..]);
        match character {
            Some(character) => self.at += character.size(),
            None if self.at < self.window.len() => {
                let reason = "is a NUL, which a C string cannot hold: the file may be UTF-16 or binary";
                return Err(Error::unsupported_byte(0, self.window_offset + self.at as u64, reason));
            }
            None => {}
        }
        Ok(character)
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        const PIECE: usize = 64 << 10;
        self.window.drain(..self.at);
        self.window_offset += std::mem::take(&mut self.at) as u64;
        let piece = self.source.read(&mut self.piece, PIECE)?;
        self.ended = piece.len() < PIECE;
        self.window.try_extend(piece)
    }
}
