//! The parts of a program's memory that were copied at one moment.

use std::collections::BTreeMap;

/// Why memory may no longer be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expiry {
    Freed,
    OutOfScope,
}

/// Copies of memory, which may overlap.
#[derive(Clone, Debug, Default)]
pub struct Memory<'a> {
    copies: BTreeMap<u64, &'a [u8]>,
    longest_copy: u64,
    /// How many bytes are left of the object at an address, where that is known.
    extents: BTreeMap<u64, u64>,
    expiries: BTreeMap<u64, Expiry>,
}

impl<'a> Memory<'a> {
    pub fn add(&mut self, address: u64, bytes: &'a [u8]) {
        let copy = self.copies.entry(address).or_default();
        if bytes.len() > copy.len() {
            *copy = bytes;
        }
        self.longest_copy = self.longest_copy.max(bytes.len() as u64);
    }

    /// Adds bytes that end where their object does.
    pub fn add_object(&mut self, address: u64, bytes: &'a [u8]) {
        self.add(address, bytes);
        self.extents.insert(address, bytes.len() as u64);
    }

    pub fn add_expiry(&mut self, address: u64, expiry: Expiry) {
        self.expiries.insert(address, expiry);
    }

    pub fn extent(&self, address: u64) -> Option<u64> {
        self.extents.get(&address).copied()
    }

    pub fn expiry(&self, address: u64) -> Option<Expiry> {
        self.expiries.get(&address).copied()
    }

    fn rest_of_copy(&self, address: u64) -> Option<&'a [u8]> {
        let nearby = self.copies.range(address.saturating_sub(self.longest_copy)..=address);
        nearby.rev().find_map(|(start, bytes)| {
            bytes.get((address - start) as usize..).filter(|rest| !rest.is_empty())
        })
    }

    /// As many of these bytes as were copied, up to the first that was not.
    pub fn read_up_to(&self, address: u64, size: u64) -> Vec<u8> {
        let mut bytes = Vec::new();
        while (bytes.len() as u64) < size
            && let Some(rest) = address.checked_add(bytes.len() as u64).and_then(|at| self.rest_of_copy(at))
        {
            let wanted = (size - bytes.len() as u64).min(rest.len() as u64);
            bytes.extend(&rest[..wanted as usize]);
        }
        bytes
    }

    pub fn read(&self, address: u64, size: u64) -> Option<Vec<u8>> {
        Some(self.read_up_to(address, size)).filter(|bytes| bytes.len() as u64 == size)
    }

    pub fn number(&self, address: u64, size: u64) -> Option<u64> {
        self.read(address, size).as_deref().map(little_endian)
    }
}

/// The number in the first 8 bytes, or in all of them if there are fewer.
pub fn little_endian(bytes: &[u8]) -> u64 {
    bytes.iter().take(8).rev().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_across_copies_and_stops_at_a_gap() {
        let mut memory = Memory::default();
        memory.add(100, &[1, 2, 3, 4]);
        memory.add(101, &[2]);
        memory.add(104, &[5]);
        memory.add(u64::MAX, &[7, 8]);
        assert_eq!(memory.read(101, 4), Some(vec![2, 3, 4, 5]));
        assert_eq!(memory.read(103, 3), None);
        assert_eq!(memory.read_up_to(103, u64::MAX), [4, 5]);
        assert_eq!(memory.number(100, 2), Some(0x0201));
        assert_eq!(memory.read(u64::MAX, 3), None);
    }
}
