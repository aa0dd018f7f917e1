//! The names in an object file.

use anyhow::{Context, Result};
use object::{Object as _, ObjectSection, ObjectSymbol};
use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

#[derive(Clone, Default)]
pub struct Symbols {
    pub defined: BTreeSet<String>,
    /// Those of `defined` that no other file may define too.
    pub exclusive: BTreeSet<String>,
    pub undefined: BTreeSet<String>,
}

impl Symbols {
    pub fn of(path: &Path) -> Result<Self> {
        let (bytes, mut names) = (fs::read(path)?, Self::default());
        let file =
            object::File::parse(&*bytes).context("the compiler made no ELF object; is -flto in CC?")?;
        for symbol in file.symbols().filter(ObjectSymbol::is_global) {
            let name = String::from_utf8_lossy(symbol.name_bytes()?).into_owned();
            if symbol.is_undefined() {
                names.undefined.insert(name);
                continue;
            } else if !symbol.is_weak() && !symbol.is_common() {
                names.exclusive.insert(name.clone());
            }
            names.defined.insert(name);
        }
        Ok(names)
    }
}

/// Copies an object with these functions undefined, so that even its own calls go to ours.
/// A `main` is only made weak: its object is wanted for something else, and another may be linked.
pub fn copy_without(from: &Path, to: &Path, functions: &BTreeSet<String>) -> Result<()> {
    // An Elf64_Sym has 24 bytes. The fifth has its binding. Its section, value and size start at the seventh.
    const ENTRY: usize = 24;
    const BINDING: usize = 4;
    const WEAK_FUNCTION: u8 = 0x22;
    const DEFINITION: usize = 6;
    let original = fs::read(from)?;
    let (file, mut copy) = (object::File::parse(&*original)?, original.clone());
    let table =
        file.section_by_name(".symtab").and_then(|section| section.file_range()).filter(|_| file.is_64());
    let table = table.context("the compiler made no 64-bit ELF object")?.0 as usize;
    for symbol in file
        .symbols()
        .filter(|symbol| symbol.is_global() && symbol.name().is_ok_and(|name| functions.contains(name)))
    {
        let entry = table + ENTRY * symbol.index().0;
        if symbol.name() == Ok("main") {
            copy[entry + BINDING] = WEAK_FUNCTION;
        } else {
            copy[entry + DEFINITION..entry + ENTRY].fill(0);
        }
    }
    Ok(fs::write(to, copy)?)
}
