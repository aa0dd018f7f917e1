//! Strings of bits in memory: appending, shifting and reversing them.

use super::Path;
use crate::tree::code::Code;

/// The bits of a byte that is not complete yet.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PartialByte {
    /// The bits, with zeros above them.
    pub bits: u8,
    /// How many there are, from 0 to 7.
    pub len: u32,
}

/// Appends bits to a slice, a word at a time. Each store may run 8 bytes past the bits so far.
pub struct BitWriter<'a> {
    pub(super) out: &'a mut [u8],
    pub(super) at: usize,
    pub(super) pending: u64,
    pub(super) pending_len: u32,
}

impl<'a> BitWriter<'a> {
    /// The most bits that one call to [`Self::put`] takes.
    pub const MOST: u32 = 56;

    /// Goes on after `at` whole bytes of `out` and then `partial`.
    #[inline(always)]
    pub fn resume(out: &'a mut [u8], at: usize, partial: PartialByte) -> Self {
        Self { out, at, pending: partial.bits.into(), pending_len: partial.len }
    }

    /// The number of whole bytes, and the bits after them.
    #[inline(always)]
    pub fn position(&self) -> (usize, PartialByte) {
        (self.at, PartialByte { bits: self.pending as u8, len: self.pending_len })
    }

    /// Appends `len` bits. Those above them in `bits` must be zero.
    #[inline(always)]
    pub fn put(&mut self, bits: u64, len: u32) {
        let word = self.pending | bits << (self.pending_len % 64);
        let filled = self.pending_len + len;
        self.out[self.at..self.at + 8].copy_from_slice(&word.to_le_bytes());
        self.at += filled as usize / 8;
        self.pending = word >> (filled & 56);
        self.pending_len = filled % 8;
    }

    /// Appends a code of any length.
    #[inline(always)]
    pub fn put_code(&mut self, code: &Code) {
        if code.len() <= Self::MOST {
            self.put(code.low_bits(), code.len());
        } else {
            code.pieces().for_each(|(bits, len)| self.put(bits, len));
        }
    }
}

/// Puts `lead` in front of `bytes`, in place, and returns the bits pushed out at the end.
pub fn shift_in(path: Path, lead: PartialByte, bytes: &mut [u8]) -> u8 {
    if lead.len == 0 {
        return 0;
    }
    path.run(
        #[inline(always)]
        || {
            let len = lead.len % 8;
            let (words, rest) = bytes.as_chunks_mut::<8>();
            let mut previous = u64::from(lead.bits) << (63 - len) << 1;
            for word in words {
                let current = u64::from_le_bytes(*word);
                *word = (current << len | previous >> (63 - len) >> 1).to_le_bytes();
                previous = current;
            }
            rest.iter_mut().fold((previous >> (63 - len) >> 1) as u8, |carry, byte| {
                let [low, high] = (u16::from(*byte) << len).to_le_bytes();
                *byte = low | carry;
                high
            })
        },
    )
}

/// Reverses the bits of each byte, which turns one bit order into the other.
pub fn reverse_each(path: Path, bytes: &mut [u8]) {
    path.run(
        #[inline(always)]
        || bytes.iter_mut().for_each(|byte| *byte = byte.reverse_bits()),
    );
}
