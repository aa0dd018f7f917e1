//! Reads the log of calls.

use super::digests::Digest;
use super::library_calls::LibraryCalls;
use super::memory::little_endian;
use super::observation::{Call, Variable};
use super::records::{Entry, Moment};
use super::snapshots::Symbols;
use super::text;
use super::types::{Member, Type, TypeId, Types};
use super::values::{Values, sign_extended};
use super::wrappers::{COUNT_PREFIX, RESULT, STRUCT_PREFIX};
use std::collections::HashMap;

pub fn calls(symbols: Symbols, entries: &[Entry]) -> Vec<Call> {
    let mut results = HashMap::new();
    for entry in entries {
        if let Moment::Result { serial } = entry.moment {
            results.insert(serial, entry);
        }
    }
    let types = &symbols.info.types;
    let mut library = LibraryCalls::default();
    let mut calls = Vec::new();
    for before in entries {
        let Moment::Call { serial, caller } = before.moment else { continue };
        let after = results.get(&serial).copied();
        let call = match types.definition(&format!("{STRUCT_PREFIX}{}", before.text)).map(|id| types.get(id))
        {
            Some(Type::Struct { members, .. }) => Some(course_call(types, members, before, after)),
            _ => library.call(before, after),
        };
        calls.extend(call.map(|call| Call { caller: symbols.frame(caller.wrapping_sub(1)), ..call }));
    }
    calls
}

fn course_call(types: &Types, members: &[Member], before: &Entry, after: Option<&Entry>) -> Call {
    let mut call = Call { function: before.text.clone(), ..Call::default() };
    let before = Arguments { types, members, entry: before };
    let after = after.map(|entry| Arguments { types, members, entry });
    for member in members {
        if member.name == RESULT {
            call.result = after.and_then(|after| after.variable(member)).map(|result| Variable {
                name: "result".into(),
                is_argument: false,
                ..result
            });
        } else if !member.name.starts_with("watch_") {
            // Each argument keeps its place, so that the digests of two runs line up.
            let unknown = || Variable {
                name: member.name.clone(),
                value: text::ELLIPSIS.into(),
                is_unset: false,
                is_argument: true,
            };
            call.arguments.push(before.variable(member).unwrap_or_else(unknown));
            call.digests.push(comparable_digest(member, before, after).unwrap_or(0));
            if matches!(types.get(member.type_id), Type::Pointer(_)) {
                call.after.extend(after.and_then(|after| after.variable(member)));
            }
        }
    }
    call
}

/// The digest of an argument, unless two sound programs could differ in it.
fn comparable_digest(member: &Member, before: Arguments, after: Option<Arguments>) -> Option<u64> {
    let types = before.types;
    let name = member.name.to_lowercase();
    let is_integer = matches!(types.get(member.type_id), Type::Integer { size: 4, .. });
    if is_integer && (name.ends_with("file") || name.ends_with("fd") || name.starts_with("fd")) {
        return None;
    }
    let digest = before.digest(member)?;
    let Some(array) = before.array(member) else { return Some(digest) };
    // A histogram is input even if the call changes it. Any other array that changes is to be filled.
    let holds_counts = matches!(types.get(array.element), Type::Integer { size: 2.., .. });
    let has_changed = after.is_some_and(|after| after.digest(member) != Some(digest));
    let is_filled = before.entry.text.to_lowercase().contains("read") || has_changed && !holds_counts;
    (!is_filled).then_some(digest)
}

/// What a pointer with a count points to.
struct Array {
    element: TypeId,
    length: u64,
    address: u64,
}

/// A wrapper's struct, on entry or on return.
#[derive(Clone, Copy)]
struct Arguments<'a> {
    types: &'a Types,
    members: &'a [Member],
    entry: &'a Entry<'a>,
}

impl<'a> Arguments<'a> {
    fn values(self) -> Values<'a> {
        Values { types: self.types, memory: &self.entry.memory }
    }

    fn bytes(self, member: &Member) -> Option<&'a [u8]> {
        self.values().bytes_of(member, self.entry.arguments)
    }

    fn array(self, member: &Member) -> Option<Array> {
        let count =
            self.members.iter().find(|count| count.name.strip_prefix(COUNT_PREFIX) == Some(&member.name))?;
        let &Type::Pointer(element) = self.types.get(member.type_id) else { return None };
        let length = sign_extended(self.bytes(count)?).max(0) as u64;
        let address = little_endian(self.bytes(member)?);
        (address != 0).then_some(Array { element, length, address })
    }

    fn variable(self, member: &Member) -> Option<Variable> {
        let whole = self.array(member).and_then(|Array { element, length, address }| {
            let array = self.values().array_variable(&member.name, element, length, address)?;
            // It is the memory that was never set, and not the pointer.
            Some(if array.is_unset {
                Variable { value: format!("-> {}", array.value), ..array }
            } else {
                array
            })
        });
        let variable =
            whole.or_else(|| self.values().variable(&member.name, member.type_id, self.bytes(member)?))?;
        Some(Variable { is_argument: true, ..variable })
    }

    fn digest(self, member: &Member) -> Option<u64> {
        match self.array(member) {
            Some(Array { element, length, address }) => {
                Digest::of_array(self.values(), element, length, address)
            }
            None => Digest::of_value(self.values(), member.type_id, self.bytes(member)?),
        }
    }
}
