//! Writes a value as short, C-like text that has no address in it.

use super::memory::{Expiry, Memory, little_endian};
use super::observation::Variable;
use super::text::{self, ELLIPSIS, NEVER_SET, WIDTH};
use super::types::{Encoding, Length, Member, Type, TypeId, Types};
use super::watch::HEAP_FILL;

/// What clang fills locals with, what gcc does, and what `malloc` fills blocks with.
const FILLS: [u8; 3] = [0xaa, 0xfe, HEAP_FILL];
/// How much of an array is looked at.
pub const MOST_BYTES: u64 = 64 << 10;
/// The room for a value inside another.
const INNER_WIDTH: usize = 32;
const INNER_ARRAY_WIDTH: usize = 12;

fn is_filled(bytes: &[u8]) -> bool {
    bytes.first().is_some_and(|first| FILLS.contains(first) && bytes.iter().all(|byte| byte == first))
}

/// Adds a doubt to a variable of one byte that has a fill pattern, which may be its true value.
pub fn with_doubt(mut variable: Variable, bytes: &[u8]) -> Variable {
    if bytes.len() == 1 && is_filled(bytes) && variable.value != NEVER_SET {
        variable.value += " (or never set)";
    }
    variable
}

pub fn sign_extended(bytes: &[u8]) -> i64 {
    let unused = 64 - 8 * bytes.len().clamp(1, 8);
    (little_endian(bytes) << unused) as i64 >> unused
}

/// Where a value is in the text.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Depth {
    /// It is the whole value, or all that the whole value points to.
    Outer,
    Inner,
}

/// Reads values by their types.
#[derive(Clone, Copy)]
pub struct Values<'a> {
    pub types: &'a Types,
    pub memory: &'a Memory<'a>,
}

impl Values<'_> {
    /// `bytes` may be only the start of a struct or an array.
    pub fn variable(self, name: &str, id: TypeId, bytes: &[u8]) -> Option<Variable> {
        let is_unset = self.is_unset(id, bytes);
        let value = self.text(id, bytes, Depth::Outer, WIDTH)?;
        Some(Variable { name: name.into(), value, is_unset, is_argument: false })
    }

    /// A variable-length array, or what a pointer with a count points to.
    pub fn array_variable(self, name: &str, element: TypeId, length: u64, address: u64) -> Option<Variable> {
        let size = self.types.size(element)?.checked_mul(length)?;
        let bytes = self.memory.read_up_to(address, size.min(MOST_BYTES));
        let is_unset = bytes.len() as u64 == size && self.are_unset(element, &bytes);
        let value = if is_unset { NEVER_SET.into() } else { self.array(element, length, &bytes, WIDTH)? };
        Some(Variable { name: name.into(), value, is_unset, is_argument: false })
    }

    /// One byte could have the fill pattern by chance, so it takes two.
    pub fn is_unset(self, id: TypeId, bytes: &[u8]) -> bool {
        bytes.len() >= 2 && self.types.size(id) == Some(bytes.len() as u64) && self.has_fill(id, bytes)
    }

    fn are_unset(self, element: TypeId, bytes: &[u8]) -> bool {
        let size = self.types.size(element).unwrap_or(0).max(1) as usize;
        bytes.len() >= 2 && bytes.chunks(size).all(|bytes| self.has_fill(element, bytes))
    }

    fn has_fill(self, id: TypeId, bytes: &[u8]) -> bool {
        match self.types.get(id) {
            Type::Struct { members, .. } => members.iter().all(|member| {
                self.bytes_of(member, bytes).is_some_and(|bytes| self.has_fill(member.type_id, bytes))
            }),
            Type::Array { element, .. } if bytes.len() > 1 => self.are_unset(*element, bytes),
            // clang fills a float with a NaN.
            Type::Float { .. } if bytes.iter().all(|&byte| byte == 0xff) => true,
            _ => is_filled(bytes),
        }
    }

    /// As much of a member as there is in the bytes of its struct.
    pub fn bytes_of<'b>(self, member: &Member, bytes: &'b [u8]) -> Option<&'b [u8]> {
        let rest = bytes.get(member.offset as usize..)?;
        Some(&rest[..rest.len().min(self.types.size(member.type_id)? as usize)])
    }

    fn text(self, id: TypeId, bytes: &[u8], depth: Depth, room: usize) -> Option<String> {
        if self.is_unset(id, bytes) {
            return Some(NEVER_SET.into());
        }
        match self.types.get(id) {
            Type::Struct { members, .. } => Some(self.members(members, bytes, room)),
            &Type::Array { element, length: Length::Fixed(length) } => {
                let is_short = depth == Depth::Inner && !self.types.is_character(element);
                self.array(element, length, bytes, if is_short { room.min(INNER_ARRAY_WIDTH) } else { room })
            }
            _ if self.types.size(id)? != bytes.len() as u64 => None,
            &Type::Integer { encoding, .. } => Some(self.integer(encoding, bytes)),
            Type::Float { size: 4 } => Some(format!("{:?}", f32::from_bits(little_endian(bytes) as u32))),
            Type::Float { size: 8 } => Some(format!("{:?}", f64::from_bits(little_endian(bytes)))),
            Type::Enum { names, .. } => {
                Some(match names.iter().find(|(value, _)| *value == little_endian(bytes)) {
                    Some((_, name)) if text::width(name) <= room => name.clone(),
                    _ => sign_extended(bytes).to_string(),
                })
            }
            &Type::Pointer(target) => Some(self.pointer(target, little_endian(bytes), depth, room)),
            _ => None,
        }
    }

    fn integer(self, encoding: Encoding, bytes: &[u8]) -> String {
        let (unsigned, signed) = (little_endian(bytes), sign_extended(bytes));
        let is_address = bytes.len() == 8 && unsigned >> 32 != 0 && self.memory.read(unsigned, 1).is_some();
        match encoding {
            _ if is_address => "(an address)".into(),
            Encoding::Boolean if unsigned <= 1 => (unsigned == 1).to_string(),
            Encoding::Boolean if is_filled(bytes) => NEVER_SET.into(),
            Encoding::Signed | Encoding::Character { is_signed: true } if bytes.len() == 1 => {
                text::character(signed)
            }
            Encoding::Signed => signed.to_string(),
            _ if bytes.len() == 1 => text::character(unsigned as i64),
            _ => unsigned.to_string(),
        }
    }

    fn members(self, members: &[Member], bytes: &[u8], room: usize) -> String {
        let shown = members.iter().filter(|member| !member.is_bit_field && !member.name.is_empty());
        let items = shown.filter_map(|member| {
            let inner_room = INNER_WIDTH.min(room.saturating_sub(member.name.len() + 5));
            let value = self.text(member.type_id, self.bytes_of(member, bytes)?, Depth::Inner, inner_room)?;
            Some(format!("{} = {value}", member.name))
        });
        format!("{{{}}}", text::list(items, members.len() as u64, ", ", room.saturating_sub(2)))
    }

    fn array(self, element: TypeId, length: u64, bytes: &[u8], room: usize) -> Option<String> {
        const LONG: u64 = 16;
        let size = self.types.size(element).filter(|&size| size > 0)? as usize;
        if bytes.is_empty() && length > 0 {
            return None;
        }
        if self.types.is_character(element) || self.types.is_byte(element) {
            return Some(self.bytes(element, length, bytes, room));
        }
        let inner_room = room.saturating_sub(2);
        if length > LONG
            && (bytes.len() / size) as u64 == length
            && let Some(sparse) = self.sparse_array(element, size, bytes, inner_room)
        {
            return Some(format!("{{{sparse}}}"));
        }
        let items = bytes.chunks(size).map_while(|bytes| self.element(element, bytes, inner_room));
        Some(format!("{{{}}}", text::list(items, length, ", ", inner_room)))
    }

    fn element(self, element: TypeId, bytes: &[u8], room: usize) -> Option<String> {
        const ROOM_FOR_INDEX_AND_ELLIPSIS: usize = 13;
        self.text(element, bytes, Depth::Inner, room.saturating_sub(ROOM_FOR_INDEX_AND_ELLIPSIS))
    }

    /// The elements that stand out, if most are 0 or were never set.
    fn sparse_array(self, element: TypeId, size: usize, bytes: &[u8], room: usize) -> Option<String> {
        let elements = || bytes.chunks(size).enumerate();
        let is_zero = |bytes: &[u8]| bytes.iter().all(|&byte| byte == 0);
        let zero = if matches!(self.types.get(element), Type::Pointer(_)) { "NULL" } else { "0" };
        let mut others: Vec<_> = elements().filter(|(_, bytes)| !is_zero(bytes)).collect();
        let mut usual = zero;
        if others.len() * 2 > elements().len() {
            others = elements().filter(|(_, bytes)| !self.is_unset(element, bytes)).collect();
            usual = "never set";
        }
        if others.is_empty() {
            return Some(format!("all {usual}"));
        }
        let items = others
            .iter()
            .map(|(index, bytes)| {
                format!("[{index}] = {}", self.element(element, bytes, room).unwrap_or(ELLIPSIS.into()))
            })
            .chain([format!("the rest {usual}")]);
        (others.len() * 2 <= elements().len()).then(|| text::list(items, others.len() as u64 + 1, ", ", room))
    }

    /// An array of `char` or `uint8_t`. The fill pattern at its end is not shown as if it were data.
    fn bytes(self, element: TypeId, length: u64, bytes: &[u8], room: usize) -> String {
        const SHORTEST_FILL: usize = 4;
        const REST: &str = ", the rest never set";
        let fill =
            bytes.iter().rev().take_while(|&byte| FILLS.contains(byte) && Some(byte) == bytes.last()).count();
        let set = if fill >= SHORTEST_FILL { &bytes[..bytes.len() - fill] } else { bytes };
        if set.is_empty() && !bytes.is_empty() {
            return if bytes.len() as u64 == length {
                NEVER_SET.into()
            } else {
                format!("{NEVER_SET} {ELLIPSIS}")
            };
        }
        let is_string = self.types.is_character(element);
        let has_rest = set.len() < bytes.len() && bytes.len() as u64 == length;
        if has_rest && !is_string && 3 * set.len() + REST.len() <= room && set.len() <= 12 {
            return text::hexadecimal(set, set.len() as u64, room) + REST;
        }
        if is_string { text::string(set, room) } else { text::hexadecimal(set, length, room) }
    }

    fn pointer(self, target: TypeId, address: u64, depth: Depth, room: usize) -> String {
        if address == 0 {
            return "NULL".into();
        }
        let pointed = match self.memory.expiry(address) {
            Some(Expiry::Freed) => Some("freed memory".into()),
            Some(Expiry::OutOfScope) => Some("a local that is gone".into()),
            None if self.types.is_character(target) => match self.pointed_bytes(target, address, room) {
                Some(string) if string.starts_with('"') => return string,
                other => other,
            },
            None if depth == Depth::Inner => None,
            None => self.pointed(target, address, room.saturating_sub(3)),
        };
        format!("-> {}", pointed.as_deref().unwrap_or(ELLIPSIS))
    }

    fn pointed_bytes(self, target: TypeId, address: u64, room: usize) -> Option<String> {
        let extent = self.memory.extent(address);
        let bytes = self.memory.read_up_to(address, extent.unwrap_or(4 * WIDTH as u64));
        (!bytes.is_empty()).then(|| self.bytes(target, extent.unwrap_or(u64::MAX), &bytes, room))
    }

    fn pointed(self, mut target: TypeId, address: u64, room: usize) -> Option<String> {
        match self.types.get(target) {
            Type::Struct { tag, .. } | Type::Opaque { tag } if tag == "_IO_FILE" => {
                return Some("a FILE".into());
            }
            Type::Opaque { tag } => target = self.types.definition(tag)?,
            _ => {}
        }
        let size = self.types.size(target)?;
        match self.memory.extent(address) {
            Some(0) => None,
            Some(extent) if extent < size => Some(format!("only {extent} of the {size} bytes that it needs")),
            Some(extent) if extent > 1 && self.types.is_byte(target) => {
                self.pointed_bytes(target, address, room)
            }
            Some(extent) if extent >= 2 * size && size > 1 && self.types.is_integer(target) => {
                self.array(target, extent / size, &self.memory.read_up_to(address, extent), room)
            }
            _ => {
                let bytes = self.memory.read_up_to(address, size.min(MOST_BYTES));
                self.text(target, Some(&bytes).filter(|bytes| !bytes.is_empty())?, Depth::Outer, room)
            }
        }
    }
}
