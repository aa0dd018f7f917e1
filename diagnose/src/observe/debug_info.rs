//! The student's functions and variables, as the debug information describes them.

use super::dwarf_types::{Die, add_type, children, name, number, place, type_of};
use super::elf::{Elf, Unit};
use super::machine_code::MachineCode;
use super::types::{Expression, TypeId, Types};
use gimli::AttributeValue;
use std::ops::Range;

const EVERYWHERE: Range<u64> = 0..u64::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Argument,
    Local,
    Static,
}

/// A variable or an argument.
#[derive(Clone, Debug)]
pub struct Declaration {
    /// Its place in the debug information.
    pub id: usize,
    pub name: String,
    pub line: usize,
    pub type_id: TypeId,
    pub storage: Storage,
    /// The code of the block that it is declared in, or nothing if that is the function's own.
    pub scope: Vec<Range<u64>>,
    /// Where it is kept, for each stretch of the code.
    pub locations: Vec<(Range<u64>, Expression)>,
}

/// A function that was compiled to be watched.
#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    pub code: Range<u64>,
    pub machine_code: MachineCode,
    /// The address after each call of the step hook, in order. There is at least one.
    pub sites: Vec<u64>,
    pub frame_base: Option<Expression>,
    pub declarations: Vec<Declaration>,
    /// Its file's index in `DebugInfo::globals`.
    pub unit: usize,
}

#[derive(Debug, Default)]
pub struct DebugInfo {
    /// In the order of their addresses.
    pub functions: Vec<Function>,
    pub globals: Vec<Vec<Declaration>>,
    pub types: Types,
}

impl DebugInfo {
    pub fn read(elf: &Elf) -> Self {
        let mut info = Self::default();
        let hook = elf.symbol("__sanitizer_cov_trace_pc").unwrap_or(0);
        elf.each_unit(|unit| info.add_unit(elf, unit, hook));
        info.functions.sort_by_key(|function| function.code.start);
        info
    }

    pub fn function_at(&self, address: u64) -> Option<&Function> {
        let after = self.functions.partition_point(|function| function.code.start <= address);
        self.functions[..after].last().filter(|function| function.code.contains(&address))
    }

    fn add_unit(&mut self, elf: &Elf, unit: Unit, hook: u64) -> gimli::Result<()> {
        let (index, mut globals) = (self.globals.len(), Vec::new());
        self.globals.push(Vec::new());
        let mut entries = unit.entries();
        while let Some(die) = entries.next_dfs()? {
            match die.tag() {
                gimli::DW_TAG_subprogram => self.functions.extend(function(elf, unit, die, hook, index)?),
                gimli::DW_TAG_variable if die.depth() == 1 => globals.extend(declaration(unit, die, &[])?),
                _ => add_type(unit, die, &mut self.types)?,
            }
        }
        self.globals[index] = globals;
        Ok(())
    }
}

fn code_of<'a>(unit: Unit<'a>, die: &Die<'a>) -> gimli::Result<Vec<Range<u64>>> {
    let (mut found, mut ranges) = (Vec::new(), unit.die_ranges(die)?);
    while let Some(range) = ranges.next()? {
        found.push(range.begin..range.end);
    }
    Ok(found)
}

/// The entry that has the name and the type, which may be an earlier declaration.
fn origin<'a>(unit: Unit<'a>, die: &Die<'a>) -> gimli::Result<Die<'a>> {
    match die.attr_value(gimli::DW_AT_specification).or(die.attr_value(gimli::DW_AT_abstract_origin)) {
        Some(AttributeValue::UnitRef(offset)) => unit.entry(offset),
        _ => Ok(die.clone()),
    }
}

fn function<'a>(
    elf: &Elf,
    unit: Unit<'a>,
    die: &Die<'a>,
    hook: u64,
    index: usize,
) -> gimli::Result<Option<Function>> {
    let Some(code) = code_of(unit, die)?.into_iter().next() else { return Ok(None) };
    let bytes = elf.code(&code).unwrap_or_default().to_vec();
    let machine_code = MachineCode { start: code.start, bytes, is_aarch64: elf.is_aarch64() };
    let sites = machine_code.calls_of(hook);
    if sites.is_empty() {
        return Ok(None);
    }
    let frame_base = match die.attr_value(gimli::DW_AT_frame_base) {
        Some(AttributeValue::Exprloc(expression)) => Some(Expression(expression.0.to_vec())),
        _ => None,
    };
    // Outer blocks come first, so that a later declaration hides an earlier one of the same name.
    let mut declarations = Vec::new();
    let mut blocks = vec![(die.clone(), Vec::new())];
    while let Some((block, scope)) = blocks.pop() {
        for child in children(unit, &block)? {
            match child.tag() {
                gimli::DW_TAG_formal_parameter | gimli::DW_TAG_variable => {
                    declarations.extend(declaration(unit, &child, &scope)?);
                }
                gimli::DW_TAG_lexical_block => blocks.push((child.clone(), code_of(unit, &child)?)),
                _ => {}
            }
        }
    }
    let name = name(unit, &origin(unit, die)?);
    Ok(Some(Function { name, code, machine_code, sites, frame_base, declarations, unit: index }))
}

fn declaration<'a>(
    unit: Unit<'a>,
    die: &Die<'a>,
    scope: &[Range<u64>],
) -> gimli::Result<Option<Declaration>> {
    let mut locations = Vec::new();
    match die.attr_value(gimli::DW_AT_location) {
        None => return Ok(None),
        Some(AttributeValue::Exprloc(expression)) => {
            locations.push((EVERYWHERE, Expression(expression.0.to_vec())))
        }
        Some(value) => {
            let Some(mut list) = unit.attr_locations(value)? else { return Ok(None) };
            while let Some(entry) = list.next()? {
                locations.push((entry.range.begin..entry.range.end, Expression(entry.data.0.to_vec())));
            }
        }
    }
    let storage = match locations.first() {
        _ if die.tag() == gimli::DW_TAG_formal_parameter => Storage::Argument,
        Some((_, expression)) if expression.0.first() == Some(&gimli::DW_OP_addr.0) => Storage::Static,
        _ => Storage::Local,
    };
    let origin = origin(unit, die)?;
    Ok(Some(Declaration {
        id: place(unit, die.offset()),
        name: name(unit, &origin),
        line: number(&origin, gimli::DW_AT_decl_line).unwrap_or(0) as usize,
        type_id: type_of(unit, if die.has_attr(gimli::DW_AT_type) { die } else { &origin }),
        storage,
        scope: scope.to_vec(),
        locations,
    }))
}
