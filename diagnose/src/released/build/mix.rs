//! Which of the student's objects go into a program, or why it cannot link.
//!
//! Our library would quietly supply any function that a file lacks, so that is decided here.

use super::{Unit, Workshop};
use crate::course::Role;
use std::collections::BTreeSet;

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Mix {
    /// The files for which ours stand in. So they do for any that the folder lacks.
    pub swapped: BTreeSet<&'static str>,
    /// Single functions of the other files, for which ours stand in.
    pub replaced: BTreeSet<String>,
    /// Whether a swapped file still lends the names that are not in its header.
    pub lends: bool,
}

impl Mix {
    pub fn swapping(files: impl IntoIterator<Item = &'static str>) -> Self {
        Self { swapped: files.into_iter().collect(), ..Self::default() }
    }

    /// Whether it is the student's own program.
    pub fn is_own(&self) -> bool {
        self.swapped.is_empty() && self.replaced.is_empty()
    }

    /// This mix with one more file of the student's, and whatever that needs from swapped ones.
    pub fn with(&self, file: &str) -> Self {
        let mut mix = Self { lends: true, ..self.clone() };
        mix.swapped.remove(file);
        mix
    }
}

#[derive(Clone, Debug)]
pub enum Obstacle {
    DoesNotCompile {
        file: String,
    },
    Lacks {
        file: String,
        name: String,
    },
    /// The name is in no header, and only a swapped file or a broken helper has it.
    Needs {
        file: String,
        name: String,
        from: String,
    },
    DefinedTwice {
        file: String,
        name: String,
        other: String,
    },
    Undefined {
        file: String,
        name: String,
        log: String,
    },
    Linker {
        log: String,
    },
}

impl Obstacle {
    /// The file that stands in the way.
    pub fn file(&self) -> Option<&str> {
        match self {
            Self::DoesNotCompile { file }
            | Self::Lacks { file, .. }
            | Self::Needs { file, .. }
            | Self::DefinedTwice { file, .. }
            | Self::Undefined { file, .. } => Some(file),
            Self::Linker { .. } => None,
        }
    }
}

/// One of the student's objects, less the functions for which ours stand in.
pub struct Part<'a> {
    pub unit: &'a Unit<'a>,
    pub without: BTreeSet<String>,
}

impl Part<'_> {
    fn defines(&self, name: &str) -> bool {
        self.unit.symbols.defined.contains(name) && !self.without.contains(name)
    }
}

impl<'a> Workshop<'a> {
    /// The student's file for a role, unless the mix has ours.
    pub fn kept(&self, mix: &Mix, file: &str) -> Option<&Unit<'a>> {
        self.unit(file).filter(|_| !mix.swapped.contains(file))
    }

    /// The mix in which all but this file is ours. What the course provides stays.
    pub fn alone(&self, file: &str) -> Mix {
        let is_sound = |role: &Role| self.unit(role.file).is_some_and(|unit| unit.compiles);
        let others = self.course.roles.iter().filter(|role| !(role.is_provided && is_sound(role)));
        Mix::swapping(others.map(|role| role.file)).with(file)
    }

    /// The parts of a driver's program, or with no driver, those of the modules for their checks.
    pub(super) fn plan(&self, mix: &Mix, driver: Option<&Role>) -> Result<Vec<Part<'_>>, Obstacle> {
        let mut parts: Vec<Part> = Vec::new();
        for role in driver.into_iter().chain(self.course.roles.iter().filter(|role| !role.is_driver())) {
            let Some(unit) = self.kept(mix, role.file) else { continue };
            if !unit.compiles {
                return Err(Obstacle::DoesNotCompile { file: role.file.into() });
            } else if role.is_driver() && !unit.symbols.defined.contains("main") {
                return Err(Obstacle::Lacks { file: role.file.into(), name: "main".into() });
            }
            // A file that another has #included is in the program already.
            if !parts
                .iter()
                .any(|part| part.unit.source.text.contains(&format!("#include \"{}\"", role.file)))
            {
                parts.push(Part { unit, without: &unit.symbols.defined & &mix.replaced });
            }
        }
        let mut wanted = self.wanted_by_ours(mix, driver);
        let mut examined = 0;
        loop {
            for part in &parts[examined..] {
                wanted.extend(
                    part.unit.symbols.undefined.iter().map(|name| (&*part.unit.source.name, &**name)),
                );
            }
            examined = parts.len();
            let Some((user, name)) = wanted.pop() else { break };
            if !parts.iter().any(|part| part.defines(name)) {
                parts.extend(self.supplier(mix, driver, user, name)?);
            }
        }
        self.defined_twice(&parts).map_or(Ok(parts), Err)
    }

    /// What would stop a driver's program from being built, as far as that shows without linking.
    pub fn obstacle(&self, mix: &Mix, driver: &Role) -> Option<Obstacle> {
        self.plan(mix, Some(driver)).err()
    }

    /// The names that our files in the mix call, each with its caller.
    pub fn wanted_by_ours(&self, mix: &Mix, driver: Option<&Role>) -> Vec<(&str, &str)> {
        let mut wanted = Vec::new();
        let Some(driver) = driver else { return wanted };
        for role in self.course.roles.iter().filter(|role| self.kept(mix, role.file).is_none()) {
            wanted.extend(
                role.uses.iter().filter(|name| self.owner_of(name).is_some()).map(|&name| (role.file, name)),
            );
        }
        if self.kept(mix, driver.file).is_none() {
            let calls = self.stand_in(driver).1.undefined.iter().filter(|name| self.owner_of(name).is_some());
            wanted.extend(calls.map(|name| (driver.file, &**name)));
        }
        wanted
    }

    /// The part to add for a name that no part has. None if the libraries are to have it.
    fn supplier(
        &self,
        mix: &Mix,
        driver: Option<&Role>,
        user: &str,
        name: &str,
    ) -> Result<Option<Part<'_>>, Obstacle> {
        let owner = self.owner_of(name);
        if mix.replaced.contains(name) || owner.is_some_and(|role| self.kept(mix, role.file).is_none()) {
            return Ok(None);
        }
        let mut holders: Vec<&Unit> = self.units.iter().filter(|unit| unit.has(name)).collect();
        holders.sort_by_key(|unit| (unit.role.is_some(), !unit.compiles));
        if let Some(&unit) = holders.first().filter(|unit| unit.role.is_none() && unit.compiles) {
            return Ok(Some(Part { unit, without: BTreeSet::new() }));
        }
        if let Some(owner) = owner {
            // Their drivers may define a module's variable, or do without it. Ours do neither.
            let is_variable = !self.functions_of(owner).contains(&name);
            let is_excused = driver.is_none_or(|driver| is_variable && self.kept(mix, driver.file).is_none());
            return if is_excused {
                Ok(None)
            } else {
                Err(Obstacle::Lacks { file: owner.file.into(), name: name.into() })
            };
        }
        // One program cannot use what the other's driver defines.
        holders.retain(|unit| {
            unit.role.is_none_or(|role| !role.is_driver() || driver.is_none_or(|own| own.file == role.file))
        });
        match holders.first() {
            Some(&unit) if mix.lends && unit.compiles => {
                Ok(Some(Part { unit, without: self.public_functions(unit) }))
            }
            Some(unit) => {
                Err(Obstacle::Needs { file: user.into(), name: name.into(), from: unit.source.name.clone() })
            }
            None => Ok(None),
        }
    }

    /// What a swapped file gives up when it lends a private name. That name may need a private struct.
    fn public_functions(&self, unit: &Unit) -> BTreeSet<String> {
        let public =
            unit.role.filter(|role| !role.is_opaque).into_iter().flat_map(|role| self.functions_of(role));
        public.chain(["main"]).filter(|&name| unit.symbols.defined.contains(name)).map(String::from).collect()
    }

    fn defined_twice(&self, parts: &[Part]) -> Option<Obstacle> {
        let pairs = parts.iter().enumerate().flat_map(|(at, a)| parts[at + 1..].iter().map(move |b| (a, b)));
        pairs.into_iter().find_map(|(a, b)| {
            let mut shared = a.unit.symbols.exclusive.intersection(&b.unit.symbols.exclusive);
            let name = shared.find(|name| a.defines(name) && b.defines(name))?;
            let (file, other) = self.intruder_first(name, a.unit, b.unit);
            Some(Obstacle::DefinedTwice {
                file: file.source.name.clone(),
                name: name.clone(),
                other: other.source.name.clone(),
            })
        })
    }

    /// Of two files that define a name, the one that has less right to it comes first.
    pub(super) fn intruder_first<'u>(
        &self,
        name: &str,
        a: &'u Unit<'a>,
        b: &'u Unit<'a>,
    ) -> (&'u Unit<'a>, &'u Unit<'a>) {
        if self.owner_of(name).is_some_and(|owner| owner.file == a.source.name) { (b, a) } else { (a, b) }
    }
}
