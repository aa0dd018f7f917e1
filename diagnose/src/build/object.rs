//! The names in an object file, and copies of it with some of them changed.

use anyhow::{Context, Result, ensure};
use object::{Object, ObjectSection, ObjectSymbol, RelocationTarget, SectionIndex, SectionKind, SymbolKind};
use std::collections::{BTreeMap, BTreeSet};

pub type Names = BTreeSet<String>;

/// The names that an object shares with other objects, and how its functions depend on each other.
#[derive(Clone, Debug, Default)]
pub struct Symbols {
    pub defined: Names,
    /// Those of `defined` that no other file may define too.
    pub exclusive: Names,
    pub undefined: Names,
    /// For each function, the functions of this object that it refers to.
    pub calls: BTreeMap<String, Names>,
    /// For each function, the variables of this object that it refers to and that can change.
    pub state: BTreeMap<String, Names>,
}

impl Symbols {
    pub fn of(bytes: &[u8]) -> Result<Self> {
        let file =
            object::File::parse(bytes).context("it is no object file for this machine; is -flto on?")?;
        let mut symbols = Self::default();
        for symbol in file.symbols().chain(file.dynamic_symbols()).filter(ObjectSymbol::is_global) {
            let name = String::from_utf8_lossy(symbol.name_bytes()?).into_owned();
            if symbol.is_undefined() {
                symbols.undefined.insert(name);
                continue;
            }
            if !symbol.is_weak() && !symbol.is_common() {
                symbols.exclusive.insert(name.clone());
            }
            symbols.defined.insert(name);
        }
        if file.kind() == object::ObjectKind::Relocatable {
            symbols.read_references(&file)?;
        }
        Ok(symbols)
    }

    /// Follows the relocations. Where functions or variables share a section, a reference to one
    /// counts for all, so that too much is swapped together and never too little.
    fn read_references(&mut self, file: &object::File) -> Result<()> {
        let mut functions_in: BTreeMap<usize, Names> = BTreeMap::new();
        for symbol in file.symbols().filter(|symbol| symbol.kind() == SymbolKind::Text && symbol.size() > 0) {
            if let Some(SectionIndex(section)) = symbol.section_index() {
                functions_in.entry(section).or_default().insert(symbol.name()?.to_owned());
            }
        }
        for (&section, functions) in &functions_in {
            let (mut calls, mut state) = (Names::new(), Names::new());
            for (_, relocation) in file.section_by_index(SectionIndex(section))?.relocations() {
                let RelocationTarget::Symbol(index) = relocation.target() else { continue };
                let target = file.symbol_by_index(index)?;
                if target.is_common() {
                    state.insert(target.name()?.to_owned());
                }
                let Some(home) = target.section_index() else { continue };
                if let Some(callees) = functions_in.get(&home.0) {
                    calls.extend(callees.iter().cloned());
                }
                let home = file.section_by_index(home)?;
                let is_writable = matches!(home.kind(), SectionKind::Data | SectionKind::UninitializedData);
                if is_writable && !home.name()?.starts_with(".data.rel.ro") {
                    state.insert(if target.is_global() { target.name()? } else { home.name()? }.to_owned());
                }
            }
            for function in functions {
                self.calls.insert(function.clone(), calls.clone());
                self.state.insert(function.clone(), state.clone());
            }
        }
        Ok(())
    }

    pub fn is_function(&self, name: &str) -> bool {
        self.calls.contains_key(name)
    }

    /// Whether any function refers to this variable of the object.
    pub fn uses_own(&self, variable: &str) -> bool {
        self.state.values().any(|variables| variables.contains(variable))
    }

    /// A function and all of this object's that it reaches, without passing through `barrier`.
    pub fn reached_from(&self, function: &str, barrier: &Names) -> Names {
        let mut reached = Names::from([function.to_owned()]);
        let mut waiting = vec![function];
        while let Some(caller) = waiting.pop() {
            for callee in self.calls.get(caller).into_iter().flatten() {
                if !barrier.contains(callee) && reached.insert(callee.clone()) {
                    waiting.push(callee);
                }
            }
        }
        reached
    }
}

/// What goes before a student's private name that one of the reference's would clash with.
pub const PRIVATE_PREFIX: &str = "student.";

/// Changes to an object's global names.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Changes {
    /// These become undefined, so that even the object's own uses go to another's definition.
    pub undefined: Names,
    /// These get `PRIVATE_PREFIX`.
    pub prefixed: Names,
}

/// A copy of a 64-bit little-endian ELF object with these changes.
pub fn changed(original: &[u8], changes: &Changes) -> Result<Vec<u8>> {
    // Sizes and offsets in Elf64_Sym, Elf64_Ehdr and Elf64_Shdr.
    const SYMBOL_SIZE: usize = 24;
    const SYMBOL_DEFINITION: usize = 6;
    const SECTION_TABLE: usize = 0x28;
    const SECTION_SIZE: usize = 64;
    const SECTION_RANGE: usize = 24;

    let file = object::File::parse(original)?;
    ensure!(file.is_64() && file.is_little_endian(), "the compiler made no 64-bit ELF object");
    let symbol_table = file.section_by_name(".symtab").and_then(|section| section.file_range());
    let (symbol_table, _) = symbol_table.context("an object has no symbols")?;
    let string_table = file.section_by_name(".strtab").context("an object has no names")?;
    let (mut copy, mut strings) = (original.to_vec(), string_table.data()?.to_vec());
    for symbol in file.symbols().filter(ObjectSymbol::is_global) {
        let (name, entry) = (symbol.name()?, symbol_table as usize + SYMBOL_SIZE * symbol.index().0);
        if changes.undefined.contains(name) {
            copy[entry + SYMBOL_DEFINITION..entry + SYMBOL_SIZE].fill(0);
        }
        if changes.prefixed.contains(name) {
            copy[entry..entry + 4].copy_from_slice(&u32::try_from(strings.len())?.to_le_bytes());
            strings.extend(format!("{PRIVATE_PREFIX}{name}\0").bytes());
        }
    }
    // The table of names has grown, so it moves to the end of the file.
    let sections = u64::from_le_bytes(original[SECTION_TABLE..SECTION_TABLE + 8].try_into()?) as usize;
    let range = sections + SECTION_SIZE * string_table.index().0 + SECTION_RANGE;
    let new_range = [copy.len() as u64, strings.len() as u64].map(u64::to_le_bytes);
    copy[range..range + 16].copy_from_slice(new_range.as_flattened());
    copy.extend(strings);
    Ok(copy)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::course::support_files;

    #[test]
    fn a_copy_can_give_up_a_name_and_hide_another() {
        let harness = &support_files().iter().find(|file| file.name == "handout.o").unwrap().bytes;
        let changes =
            Changes { undefined: ["handout_calls".into()].into(), prefixed: ["blocked".into()].into() };
        let before = Symbols::of(harness).unwrap();
        let after = Symbols::of(&changed(harness, &changes).unwrap()).unwrap();
        assert!(before.defined.contains("handout_calls") && after.undefined.contains("handout_calls"));
        assert!(after.defined.contains("student.blocked") && !after.defined.contains("blocked"));
        assert_eq!(after.defined.len(), before.defined.len() - 1);
    }
}
