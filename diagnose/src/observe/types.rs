//! C's types, as the debug information describes them.

use std::collections::HashMap;

/// A type's place in the debug information.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct TypeId(pub usize);

impl TypeId {
    /// A unit's header is at this place, so no type is.
    pub const VOID: Self = Self(0);
}

/// A DWARF expression.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Expression(pub Vec<u8>);

/// How an integer's bits are to be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Signed,
    Unsigned,
    Boolean,
    /// Plain `char`, of which strings are made.
    Character {
        is_signed: bool,
    },
}

/// How many elements an array has.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Length {
    Fixed(u64),
    /// gcc gives a variable-length array's last index.
    LastIndex(Expression),
    /// clang gives a hidden variable, by its place in the debug information.
    Variable(usize),
    Unknown,
}

/// A member of a struct or a union.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Member {
    pub name: String,
    pub type_id: TypeId,
    pub offset: u64,
    pub is_bit_field: bool,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Type {
    /// `void`, a function, or anything else that has no value to show.
    Void,
    Integer {
        size: u64,
        encoding: Encoding,
    },
    Float {
        size: u64,
    },
    Enum {
        size: u64,
        names: Vec<(u64, String)>,
    },
    Pointer(TypeId),
    Array {
        element: TypeId,
        length: Length,
    },
    Struct {
        tag: String,
        size: u64,
        members: Vec<Member>,
    },
    Union {
        size: u64,
    },
    /// A struct that its file only declares.
    Opaque {
        tag: String,
    },
    /// A typedef, or a qualified type.
    Alias(TypeId),
}

/// All the types of a program.
#[derive(Debug, Default)]
pub struct Types {
    by_id: HashMap<TypeId, Type>,
    structs: HashMap<String, Vec<TypeId>>,
}

impl Types {
    pub fn add(&mut self, id: TypeId, found: Type) {
        if let Type::Struct { tag, .. } = &found {
            self.structs.entry(tag.clone()).or_default().push(id);
        }
        self.by_id.insert(id, found);
    }

    /// The type, past any aliases.
    pub fn get(&self, mut id: TypeId) -> &Type {
        const MOST_ALIASES: usize = 32;
        for _ in 0..MOST_ALIASES {
            match self.by_id.get(&id) {
                Some(Type::Alias(target)) => id = *target,
                Some(found) => return found,
                None => break,
            }
        }
        &Type::Void
    }

    /// The struct with this tag, if all the files that define one agree on it.
    pub fn definition(&self, tag: &str) -> Option<TypeId> {
        let layout = |&id: &TypeId| match self.get(id) {
            Type::Struct { size, members, .. } => {
                Some((*size, members.iter().map(|member| (&member.name, member.offset)).collect::<Vec<_>>()))
            }
            _ => None,
        };
        let (first, others) = self.structs.get(tag)?.split_first()?;
        others.iter().all(|other| layout(other) == layout(first)).then_some(*first)
    }

    pub fn size(&self, id: TypeId) -> Option<u64> {
        match *self.get(id) {
            Type::Integer { size, .. }
            | Type::Float { size }
            | Type::Enum { size, .. }
            | Type::Struct { size, .. }
            | Type::Union { size } => Some(size),
            Type::Pointer(_) => Some(8),
            Type::Array { element, length: Length::Fixed(length) } => self.size(element)?.checked_mul(length),
            _ => None,
        }
    }

    pub fn is_integer(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Integer { .. })
    }

    pub fn is_character(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Integer { encoding: Encoding::Character { .. }, .. })
    }

    /// `uint8_t` and its like, but not `char` or `bool`.
    pub fn is_byte(&self, id: TypeId) -> bool {
        matches!(self.get(id), Type::Integer { size: 1, encoding: Encoding::Unsigned | Encoding::Signed })
    }
}
