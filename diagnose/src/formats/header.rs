//! Compares the fields of a header, which are little-endian numbers.

use super::bits::{agreement, bits_from};
use super::defect::{Defect, Mismatch};

/// The place of one field, in bytes.
pub struct Field {
    pub name: &'static str,
    pub start: usize,
    pub size: usize,
}

impl Field {
    /// As much of it as the file has.
    fn bytes<'f>(&self, file: &'f [u8]) -> &'f [u8] {
        let rest = file.get(self.start..).unwrap_or_default();
        &rest[..self.size.min(rest.len())]
    }

    /// Nothing, if the file ends before the field does.
    pub fn value(&self, file: &[u8]) -> Option<u64> {
        let bytes = self.bytes(file);
        let value = bytes.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte));
        (bytes.len() == self.size).then_some(value)
    }

    pub fn wrong_bytes(&self, file: &[u8], expected: &[u8]) -> Option<Defect> {
        let got = self.bytes(file);
        if got == expected {
            return None;
        }
        if expected.starts_with(got) {
            return Some(Defect::ends_early(self.name, file));
        }
        let same = agreement(got, 0, &bits_from(expected, 0).collect::<Vec<_>>());
        let mismatch = Mismatch::Bytes { expected: expected.to_vec(), got: got.to_vec() };
        Some(Defect { field: self.name, bit: (8 * self.start + same) as u64, mismatch })
    }

    pub fn wrong_number(&self, file: &[u8], expected: u64) -> Option<Defect> {
        let mut defect = self.wrong_bytes(file, &expected.to_le_bytes()[..self.size])?;
        if let Some(got) = self.value(file) {
            defect.mismatch = Mismatch::Number { expected, got };
        }
        Some(defect)
    }
}
