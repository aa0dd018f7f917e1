//! A copy of one folder, its objects, and the programs linked from them.

use super::kit::{self, our_header};
use super::mix::{Mix, Obstacle, Part};
use super::object::{Symbols, copy_without};
use super::toolchain::Style;
use super::{Message, Toolchain};
use crate::course::{self, Course, Role};
use crate::parallel::{self, Memo};
use crate::runner::{Place, Run};
use crate::source::{Folder, Source};
use anyhow::{Result, anyhow};
use std::collections::BTreeSet;
use std::ffi::OsString;
use std::fs;
use std::sync::atomic::{AtomicUsize, Ordering};

/// A .c file that the program needs: one of the course's, or a helper.
pub struct Unit<'a> {
    pub source: &'a Source,
    pub role: Option<&'static Role>,
    pub compiles: bool,
    /// What the compiler said.
    pub log: String,
    pub symbols: Symbols,
    /// It is compiled with -fcommon, because it defines a global that another file defines too.
    is_common: bool,
}

impl Unit<'_> {
    /// Whether it defines a name, or would if it compiled.
    pub fn has(&self, name: &str) -> bool {
        if self.compiles {
            self.symbols.defined.contains(name)
        } else {
            self.source.outline.function(name).is_some()
        }
    }
}

/// A global that two files define, and that -fcommon makes one.
pub struct SharedGlobal {
    pub name: String,
    pub file: String,
    pub other: String,
}

/// The objects to link, the sanitized flag, and whether the library is needed.
type Recipe = (Vec<String>, bool, bool);
/// A mix, its driver's file, and the sanitized flag. Many orders share one recipe.
type Order = (Mix, Option<&'static str>, bool);

pub struct Workshop<'a> {
    pub toolchain: &'a Toolchain<'a>,
    pub course: &'static Course,
    pub folder: &'a Folder,
    pub place: &'a Place,
    pub units: Vec<Unit<'a>>,
    pub shared_globals: Vec<SharedGlobal>,
    /// Each name in this edition's headers, its module, and whether it is a function.
    interface: Vec<(String, &'static Role, bool)>,
    stand_ins: Vec<(&'static str, (String, Symbols))>,
    objects: Memo<(String, Style, BTreeSet<String>), Result<String, String>>,
    programs: Memo<Recipe, Result<Result<String, String>, String>>,
    builds: Memo<Order, Result<Result<String, Obstacle>, String>>,
    files_made: AtomicUsize,
}

impl<'a> Workshop<'a> {
    /// Copies the folder to `place`, with our headers for those that it lacks, and compiles it.
    pub fn new(
        toolchain: &'a Toolchain,
        course: &'static Course,
        folder: &'a Folder,
        place: &'a Place,
    ) -> Result<Self> {
        for header in course.headers().map(|name| our_header(course, name)) {
            fs::write(place.path().join(&header.name), &header.bytes)?;
        }
        for source in &folder.sources {
            fs::write(place.path().join(&source.name), &source.bytes)?;
        }
        let mut shop = Self {
            toolchain,
            course,
            folder,
            place,
            units: Vec::new(),
            shared_globals: Vec::new(),
            interface: interface(course, folder),
            stand_ins: Vec::new(),
            objects: Memo::default(),
            programs: Memo::default(),
            builds: Memo::default(),
            files_made: AtomicUsize::new(0),
        };
        shop.compile_units()?;
        shop.merge_shared_globals()?;
        shop.choose_stand_ins()?;
        Ok(shop)
    }

    pub fn unit(&self, file: &str) -> Option<&Unit<'a>> {
        self.units.iter().find(|unit| unit.source.name == file)
    }

    /// The module whose header declares a name.
    pub fn owner_of(&self, name: &str) -> Option<&'static Role> {
        self.interface.iter().find(|(found, ..)| found == name).map(|&(_, role, _)| role)
    }

    pub fn functions_of(&self, role: &Role) -> Vec<&str> {
        let own =
            self.interface.iter().filter(|(_, owner, is_function)| *is_function && owner.file == role.file);
        own.map(|(name, ..)| &**name).collect()
    }

    /// The functions of a module's header that neither it nor a helper defines.
    pub fn missing_from(&self, role: &Role) -> Vec<&str> {
        let holders = || self.units.iter().filter(|unit| unit.role.is_none_or(|own| own.file == role.file));
        self.functions_of(role).into_iter().filter(|name| !holders().any(|unit| unit.has(name))).collect()
    }

    /// Our driver's object, and the names in it.
    pub(super) fn stand_in(&self, driver: &Role) -> &(String, Symbols) {
        &self.stand_ins.iter().find(|(file, _)| *file == driver.file).expect("every driver has a stand-in").1
    }

    /// Compiles the course's files, then any others that have a name which is still needed.
    fn compile_units(&mut self) -> Result<()> {
        let mut next: Vec<&Source> =
            self.course.roles.iter().filter_map(|role| self.folder.get(role.file)).collect();
        while !next.is_empty() {
            let units: Result<Vec<_>> =
                parallel::map(&next, |source| self.compile_unit(source, false)).into_iter().collect();
            self.units.extend(units?);
            let used = self
                .units
                .iter()
                .flat_map(|unit| &unit.symbols.undefined)
                .chain(self.interface.iter().map(|(name, ..)| name));
            let wanted: Vec<&String> =
                used.filter(|name| !self.units.iter().any(|unit| unit.has(name))).collect();
            let is_helper = |source: &&Source| {
                source.name.ends_with(".c")
                    && self.unit(&source.name).is_none()
                    && source.outline.function("main").is_none()
                    && wanted.iter().any(|name| source.outline.global_line(name).is_some())
            };
            next = self.folder.sources.iter().filter(is_helper).collect();
        }
        Ok(())
    }

    fn compile_unit(&self, source: &'a Source, is_common: bool) -> Result<Unit<'a>> {
        let object = format!("{}.o", source.name);
        let outcome = self.compile(&source.name, self.course.warning_flags, is_common, &object)?;
        let symbols =
            if outcome.is_ok() { Symbols::of(&self.place.path().join(object))? } else { Symbols::default() };
        let (compiles, log) = (outcome.is_ok(), outcome.unwrap_or_else(|log| log));
        Ok(Unit { source, role: self.course.role(&source.name), compiles, log, symbols, is_common })
    }

    /// Compiles a file of the copy. Headers in the folder's subfolders are found in the original.
    pub fn compile(
        &self,
        file: &str,
        flags: &[&str],
        is_common: bool,
        object: &str,
    ) -> Result<Result<String, String>> {
        let common = if is_common { "-fcommon" } else { "-fno-common" };
        let (source, object) = (format!("./{file}"), format!("./{object}"));
        let words =
            flags.iter().copied().chain([common, "-c", &source, "-o", &object, "-idirafter", ".", "-iquote"]);
        self.toolchain
            .compile(self.place.path(), words.map(OsString::from).chain([self.folder.path.clone().into()]))
    }

    /// The course's compilers merged two definitions of a global, and today's refuse them.
    fn merge_shared_globals(&mut self) -> Result<()> {
        let is_driver = |unit: &Unit| unit.role.is_some_and(Role::is_driver);
        let mut clashes = Vec::new();
        for (at, a) in self.units.iter().enumerate() {
            for b in self.units[at + 1..].iter().filter(|b| !(is_driver(a) && is_driver(b))) {
                let variables = a.symbols.exclusive.intersection(&b.symbols.exclusive);
                for name in variables.filter(|name| a.source.outline.function(name).is_none()) {
                    let (file, other) = self.intruder_first(name, b, a);
                    clashes.push(SharedGlobal {
                        name: name.clone(),
                        file: file.source.name.clone(),
                        other: other.source.name.clone(),
                    });
                }
            }
        }
        let clashes_in = |unit: &Unit| {
            clashes.iter().any(|clash| [&clash.file, &clash.other].contains(&&unit.source.name))
        };
        let again =
            parallel::map(&self.units, |unit| clashes_in(unit).then(|| self.compile_unit(unit.source, true)));
        for (at, unit) in again.into_iter().enumerate() {
            if let Some(unit) = unit {
                self.units[at] = unit?;
            }
        }
        let is_merged = |file: &str, name: &str| {
            self.unit(file).is_some_and(|unit| !unit.symbols.exclusive.contains(name))
        };
        clashes.retain(|clash| is_merged(&clash.file, &clash.name) || is_merged(&clash.other, &clash.name));
        self.shared_globals = clashes;
        Ok(())
    }

    /// A driver from the kit's early-drivers does without the later functions.
    fn choose_stand_ins(&mut self) -> Result<()> {
        for driver in self.course.roles.iter().filter(|role| role.is_driver()) {
            let is_at_hand = |name: &str| {
                self.owner_of(name).is_some_and(|role| self.unit(role.file).is_none_or(|unit| unit.has(name)))
            };
            let mut chosen = None;
            for folder in ["drivers", "early-drivers"] {
                let path = format!("kit/{}/{folder}/{}.o", self.course.id, driver.stem());
                let symbols = Symbols::of(&self.toolchain.runner.root().join(&path))?;
                let fits = self
                    .course
                    .later_functions
                    .iter()
                    .all(|&name| !symbols.undefined.contains(name) || is_at_hand(name));
                chosen = Some((path, symbols));
                if fits {
                    break;
                }
            }
            self.stand_ins.extend(chosen.map(|chosen| (driver.file, chosen)));
        }
        Ok(())
    }

    fn new_name(&self, extension: &str) -> String {
        format!("{:04}.{extension}", self.files_made.fetch_add(1, Ordering::Relaxed))
    }

    /// A part's object, by its name in the copy.
    fn object(&self, unit: &Unit, style: Style, without: &BTreeSet<String>) -> Result<String> {
        let make = || -> Result<String> {
            let name = self.new_name("o");
            if !without.is_empty() {
                let whole = self.object(unit, style, &BTreeSet::new())?;
                copy_without(&self.place.path().join(whole), &self.place.path().join(&name), without)?;
            } else if style != Style::Plain {
                let outcome =
                    self.compile(&unit.source.name, &self.toolchain.flags(style), unit.is_common, &name)?;
                outcome.map_err(|log| {
                    anyhow!("{} compiles, but not with the checks' flags: {}", unit.source.name, log.trim())
                })?;
            } else {
                return Ok(format!("./{}.o", unit.source.name));
            }
            Ok(name)
        };
        let key = (unit.source.name.clone(), style, without.clone());
        self.objects.try_get(key, make)
    }

    /// Returns the program's path from the root, or what the linker said.
    fn link(&self, recipe: Recipe) -> Result<Result<String, String>> {
        let (objects, is_sanitized, needs_library) = recipe.clone();
        let link = || {
            let name = self.new_name(if is_sanitized { "so" } else { "out" });
            let library = format!("../{}", kit::library(self.course));
            let inputs: Vec<&str> =
                objects.iter().chain(needs_library.then_some(&library)).map(String::as_str).collect();
            let outcome = self.toolchain.link(self.place.path(), &inputs, &name, is_sanitized)?;
            Ok(outcome.map(|_| format!("{}/{name}", self.place.name())))
        };
        self.programs.try_get(recipe, link)
    }

    /// Each of hundreds of runs asks for its program, so the answer is kept.
    fn build(
        &self,
        mix: &Mix,
        driver: Option<&Role>,
        is_sanitized: bool,
    ) -> Result<Result<String, Obstacle>> {
        let order = (mix.clone(), driver.map(|role| role.file), is_sanitized);
        self.builds.try_get(order, || self.build_anew(mix, driver, is_sanitized))
    }

    fn build_anew(
        &self,
        mix: &Mix,
        driver: Option<&Role>,
        is_sanitized: bool,
    ) -> Result<Result<String, Obstacle>> {
        let parts = match self.plan(mix, driver) {
            Ok(parts) => parts,
            Err(obstacle) => return Ok(Err(obstacle)),
        };
        // What a module finds in memory that it never set depends on its callers, which a swap changes.
        let style = |unit: &Unit| match unit.role {
            _ if is_sanitized => Style::Sanitized,
            Some(role) if !role.is_driver() && !mix.is_own() => Style::Unlucky,
            _ => Style::Plain,
        };
        let objects = parallel::map(&parts, |part| self.object(part.unit, style(part.unit), &part.without));
        let mut objects = objects.into_iter().collect::<Result<Vec<_>>>()?;
        let stand_in = driver.filter(|driver| self.kept(mix, driver.file).is_none());
        objects.extend(stand_in.map(|driver| format!("../{}", self.stand_in(driver).0)));
        if driver.is_none() {
            objects.extend(self.stubs(&parts)?);
        }
        let has_our_module =
            self.course.roles.iter().any(|role| !role.is_driver() && self.kept(mix, role.file).is_none());
        let needs_library =
            !is_sanitized && (has_our_module || stand_in.is_some() || !mix.replaced.is_empty());
        Ok(self.link((objects, is_sanitized, needs_library))?.map_err(|log| {
            let name = Message::undefined_name(&log).map(String::from);
            let user = name
                .as_ref()
                .and_then(|name| parts.iter().find(|part| part.unit.symbols.undefined.contains(name)));
            match name.zip(user) {
                Some((name, user)) => Obstacle::Undefined { file: user.unit.source.name.clone(), name, log },
                None => Obstacle::Linker { log },
            }
        }))
    }

    /// Ours must never run on their struct, so a check that calls a missing function ends there.
    fn stubs(&self, parts: &[Part]) -> Result<Option<String>> {
        let opaque = parts.iter().filter_map(|part| part.unit.role).filter(|role| role.is_opaque);
        let stubs: String = opaque
            .flat_map(|role| self.missing_from(role))
            .map(|name| {
                format!("void {name}(void) {{ fputs(\"\\ncheck: end: blocked\\n\", stderr); _Exit(1); }}\n")
            })
            .collect();
        if stubs.is_empty() {
            return Ok(None);
        }
        let compile = || {
            let (source, object) = (self.new_name("stubs.c"), self.new_name("o"));
            fs::write(
                self.place.path().join(&source),
                format!("#include <stdio.h>\n#include <stdlib.h>\n{stubs}"),
            )?;
            self.compile(&source, &["-fPIC"], false, &object)?.map(|_| object).map_err(|log| anyhow!(log))
        };
        self.objects.try_get((stubs.clone(), Style::Plain, BTreeSet::new()), compile).map(Some)
    }

    fn run_of(&self, program: String, name: &str) -> Run {
        let literals = self.folder.sources.iter().flat_map(|source| source.text.split('"'));
        Run {
            program,
            name: name.into(),
            environment: vec![("HUFFMAN_MAGIC", format!("{:#x}", course::magic(self.folder)))],
            tmp_names: literals.filter(|text| text.starts_with("/tmp")).map(String::from).collect(),
            ..Run::default()
        }
    }

    /// A driver's program as a plain build makes it, ready to be given arguments.
    pub fn plain(&self, mix: &Mix, driver: &Role) -> Result<Result<Run, Obstacle>> {
        Ok(self.build(mix, Some(driver), false)?.map(|program| {
            let mut run = self.run_of(program, driver.stem());
            // glibc then fills what malloc returns, as `Style::Unlucky` does the stack.
            run.environment.extend((!mix.is_own()).then(|| ("MALLOC_PERTURB_", "85".into())));
            run
        }))
    }

    /// A driver's program, or with none the course's checks, in the host.
    pub fn hosted(&self, mix: &Mix, driver: Option<&Role>) -> Result<Result<Run, Obstacle>> {
        let preload = self.build(mix, driver, true)?;
        let mut run = self
            .run_of(self.toolchain.host(self.course)?.program.clone(), driver.map_or("checks", Role::stem));
        run.environment.extend(driver.map(|_| ("HUFFMAN_RUN_MAIN", "1".into())));
        Ok(preload.map(|preload| Run { preload: Some(preload), ..run }))
    }

    /// The student's files in a driver's program.
    pub fn files_in(&self, mix: &Mix, driver: Option<&Role>) -> Vec<&Unit<'_>> {
        self.plan(mix, driver).into_iter().flatten().map(|part| part.unit).collect()
    }
}

/// A later function counts if the folder's header declares it, or there is none and the module has it.
fn interface(course: &'static Course, folder: &Folder) -> Vec<(String, &'static Role, bool)> {
    let mut names = Vec::new();
    for (role, header) in course.roles.iter().filter_map(|role| Some((role, role.header?))) {
        let ours = our_header(course, header);
        let is_in_edition = |name: &&str| {
            let defines = |source: &Source| source.outline.function(name).is_some();
            !course.later_functions.contains(name)
                || folder.mentions(header, name)
                || (folder.get(header).is_none() && folder.get(role.file).is_none_or(defines))
        };
        let declared = ours.outline.declarations().into_iter().filter(is_in_edition);
        names.extend(declared.map(|name| (name.into(), role, ours.text.contains(&format!("{name}(")))));
    }
    names
}
