//! Hashes what a value holds and points to, leaving out addresses and padding.

use super::memory::little_endian;
use super::types::{Length, Type, TypeId};
use super::values::Values;
use std::hash::{DefaultHasher, Hash, Hasher};

/// A list that leads back to itself runs into these.
const MOST_POINTERS: usize = 4096;
const MOST_DEPTH: usize = 300;
const MOST_BYTES: u64 = 1 << 20;

/// A hash in the making. Each method fails if any of the content is unknown or was never set.
pub struct Digest<'a> {
    values: Values<'a>,
    hasher: DefaultHasher,
    pointers: usize,
}

impl<'a> Digest<'a> {
    fn new(values: Values<'a>) -> Self {
        Self { values, hasher: DefaultHasher::new(), pointers: 0 }
    }

    pub fn of_value(values: Values<'a>, id: TypeId, bytes: &[u8]) -> Option<u64> {
        let mut digest = Self::new(values);
        digest.add(id, bytes, 0)?;
        Some(digest.hasher.finish().max(1))
    }

    pub fn of_array(values: Values<'a>, element: TypeId, length: u64, address: u64) -> Option<u64> {
        let size = values.types.size(element).unwrap_or(1).checked_mul(length)?;
        let bytes = values.memory.read(address, Some(size).filter(|&size| size <= MOST_BYTES)?)?;
        let mut digest = Self::new(values);
        digest.add_elements(element, &bytes, 0)?;
        Some(digest.hasher.finish().max(1))
    }

    fn add_elements(&mut self, element: TypeId, bytes: &[u8], depth: usize) -> Option<()> {
        match self.values.types.size(element) {
            None | Some(0 | 1) => bytes.hash(&mut self.hasher),
            Some(size) => {
                for bytes in bytes.chunks(size as usize) {
                    self.add(element, bytes, depth)?;
                }
            }
        }
        Some(())
    }

    fn add(&mut self, id: TypeId, bytes: &[u8], depth: usize) -> Option<()> {
        if self.values.types.size(id)? != bytes.len() as u64 || self.values.is_unset(id, bytes) {
            return None;
        }
        match self.values.types.get(id) {
            Type::Integer { .. } | Type::Float { .. } | Type::Enum { .. } => bytes.hash(&mut self.hasher),
            Type::Struct { members, .. } => {
                for member in members.iter().filter(|member| !member.is_bit_field) {
                    self.add(member.type_id, self.values.bytes_of(member, bytes)?, depth)?;
                }
            }
            Type::Array { element, length: Length::Fixed(_) } => self.add_elements(*element, bytes, depth)?,
            Type::Pointer(target) => self.add_pointed(*target, little_endian(bytes), depth + 1)?,
            _ => return None,
        }
        Some(())
    }

    fn add_pointed(&mut self, target: TypeId, address: u64, depth: usize) -> Option<()> {
        let Values { types, memory } = self.values;
        (address == 0).hash(&mut self.hasher);
        if address == 0 {
            return Some(());
        }
        self.pointers += 1;
        if self.pointers > MOST_POINTERS || depth > MOST_DEPTH || memory.expiry(address).is_some() {
            return None;
        }
        match types.get(target) {
            _ if types.is_character(target) => {
                let bytes = memory.read_up_to(address, memory.extent(address).unwrap_or(4096));
                bytes[..bytes.iter().position(|&byte| byte == 0)?].hash(&mut self.hasher);
                Some(())
            }
            Type::Struct { tag, size, .. } if tag != "_IO_FILE" => {
                self.add(target, &memory.read(address, *size)?, depth)
            }
            // It may be an array of any length, or a place for a result.
            _ => None,
        }
    }
}
