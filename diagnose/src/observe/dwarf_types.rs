//! Reads types out of DWARF's entries.

use super::elf::{Reader, Unit};
use super::types::{Encoding, Expression, Length, Member, Type, TypeId, Types};
use gimli::{AttributeValue, DwAt, UnitOffset};

pub type Die<'a> = gimli::DebuggingInformationEntry<Reader<'a>>;

/// An entry's place in the whole section.
pub fn place(unit: Unit, offset: UnitOffset) -> usize {
    offset.to_unit_section_offset(&unit.header).0
}

pub fn name<'a>(unit: Unit<'a>, die: &Die<'a>) -> String {
    let text = die.attr_value(gimli::DW_AT_name).and_then(|value| unit.attr_string(value).ok());
    text.map(|text| text.to_string_lossy().into_owned()).unwrap_or_default()
}

pub fn number(die: &Die, attribute: DwAt) -> Option<u64> {
    die.attr(attribute)?.udata_value()
}

pub fn type_of(unit: Unit, die: &Die) -> TypeId {
    match die.attr_value(gimli::DW_AT_type) {
        Some(AttributeValue::UnitRef(offset)) => TypeId(place(unit, offset)),
        _ => TypeId::VOID,
    }
}

pub fn children<'a>(unit: Unit<'a>, die: &Die) -> gimli::Result<Vec<Die<'a>>> {
    let mut found = Vec::new();
    if die.has_children() {
        let mut tree = unit.unit.entries_tree(Some(die.offset()))?;
        let mut children = tree.root()?.children();
        while let Some(child) = children.next()? {
            found.push(child.entry().clone());
        }
    }
    Ok(found)
}

/// Adds the entry to `types`, if it is one.
pub fn add_type<'a>(unit: Unit<'a>, die: &Die<'a>, types: &mut Types) -> gimli::Result<()> {
    let size = number(die, gimli::DW_AT_byte_size).unwrap_or(0);
    let found = match die.tag() {
        gimli::DW_TAG_base_type => base_type(unit, die, size),
        gimli::DW_TAG_pointer_type => Type::Pointer(type_of(unit, die)),
        gimli::DW_TAG_typedef
        | gimli::DW_TAG_const_type
        | gimli::DW_TAG_volatile_type
        | gimli::DW_TAG_restrict_type => Type::Alias(type_of(unit, die)),
        gimli::DW_TAG_union_type => Type::Union { size },
        gimli::DW_TAG_structure_type if die.has_attr(gimli::DW_AT_declaration) => {
            Type::Opaque { tag: name(unit, die) }
        }
        gimli::DW_TAG_structure_type => {
            let members = children(unit, die)?.iter().filter_map(|child| member(unit, child)).collect();
            Type::Struct { tag: name(unit, die), size, members }
        }
        gimli::DW_TAG_enumeration_type => {
            let named = |child: &Die<'a>| Some((number(child, gimli::DW_AT_const_value)?, name(unit, child)));
            Type::Enum { size, names: children(unit, die)?.iter().filter_map(named).collect() }
        }
        gimli::DW_TAG_array_type => {
            // Each dimension becomes a type of its own.
            let mut element = type_of(unit, die);
            for dimension in children(unit, die)?.iter().rev() {
                let id = TypeId(place(unit, dimension.offset()));
                types.add(id, Type::Array { element, length: length(unit, dimension) });
                element = id;
            }
            Type::Alias(element)
        }
        _ => return Ok(()),
    };
    types.add(TypeId(place(unit, die.offset())), found);
    Ok(())
}

fn base_type<'a>(unit: Unit<'a>, die: &Die<'a>, size: u64) -> Type {
    let Some(AttributeValue::Encoding(encoding)) = die.attr_value(gimli::DW_AT_encoding) else {
        return Type::Void;
    };
    let is_signed = matches!(encoding, gimli::DW_ATE_signed | gimli::DW_ATE_signed_char);
    let encoding = match encoding {
        _ if !(1..=8).contains(&size) => return Type::Void,
        gimli::DW_ATE_float => return Type::Float { size },
        gimli::DW_ATE_boolean => Encoding::Boolean,
        _ if name(unit, die) == "char" => Encoding::Character { is_signed },
        _ if is_signed => Encoding::Signed,
        gimli::DW_ATE_unsigned | gimli::DW_ATE_unsigned_char => Encoding::Unsigned,
        _ => return Type::Void,
    };
    Type::Integer { size, encoding }
}

fn member<'a>(unit: Unit<'a>, die: &Die<'a>) -> Option<Member> {
    (die.tag() == gimli::DW_TAG_member).then(|| Member {
        name: name(unit, die),
        type_id: type_of(unit, die),
        offset: number(die, gimli::DW_AT_data_member_location).unwrap_or(0),
        is_bit_field: die.has_attr(gimli::DW_AT_bit_size),
    })
}

fn length(unit: Unit, dimension: &Die) -> Length {
    match (dimension.attr_value(gimli::DW_AT_count), dimension.attr_value(gimli::DW_AT_upper_bound)) {
        (Some(AttributeValue::UnitRef(offset)), _) => Length::Variable(place(unit, offset)),
        (Some(count), _) => count.udata_value().map_or(Length::Unknown, Length::Fixed),
        (_, Some(AttributeValue::Exprloc(last))) => Length::LastIndex(Expression(last.0.to_vec())),
        (_, Some(last)) => {
            last.udata_value().map_or(Length::Unknown, |last| Length::Fixed(last.wrapping_add(1)))
        }
        (None, None) => Length::Unknown,
    }
}
