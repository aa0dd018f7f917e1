//! Which objects go into a program, or why it cannot be linked.
//!
//! The reference would quietly supply any function that a student's file lacks, so that is decided
//! here and not by the linker.

use super::object::Names;
use super::project::{Project, StudentFile};
use super::reference::{AssignedFile, SharedObject};
use super::swap::Swap;

/// What an executable runs.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    /// The `main` in this file.
    Program(String),
    Checks,
}

/// Why a program cannot be built.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Obstacle {
    DoesNotCompile {
        file: String,
    },
    /// The course demands this name of the file.
    Lacks {
        file: String,
        name: String,
    },
    DefinedTwice {
        file: String,
        name: String,
        other: String,
    },
    /// The file uses a name that nothing in its program defines.
    Undefined {
        file: String,
        name: String,
    },
    /// The file cannot be mixed with the reference's files that it would be linked with.
    CannotMix {
        file: String,
    },
    /// The linker's first complaint, which has another cause.
    Linker {
        complaint: String,
    },
}

impl Obstacle {
    /// The file that stands in the way.
    pub fn file(&self) -> Option<&str> {
        match self {
            Self::DoesNotCompile { file }
            | Self::Lacks { file, .. }
            | Self::DefinedTwice { file, .. }
            | Self::Undefined { file, .. }
            | Self::CannotMix { file } => Some(file),
            Self::Linker { .. } => None,
        }
    }

    /// Why a course's own files do not link, for the error that its staff get.
    pub fn for_staff(&self) -> String {
        match self {
            Self::Linker { complaint } => complaint.clone(),
            other => format!("{other:?}"),
        }
    }
}

/// The parts of one executable.
#[derive(Default)]
pub(super) struct Plan<'p> {
    pub theirs: Vec<&'p StudentFile<'p>>,
    pub ours: Vec<&'p SharedObject>,
    pub needs_library: bool,
    /// Functions that their module lacks. A check that calls one ends there, as not run.
    pub missing: Names,
    /// Functions that their module lacks, and that the reference's files get from the reference.
    pub lent: Names,
}

/// Builds a plan by following each name that is used to the file that defines it.
struct Planner<'p> {
    project: &'p Project<'p>,
    swap: &'p Swap,
    target: &'p Target,
    plan: Plan<'p>,
    /// The names that are used, and not yet looked for.
    wanted: Vec<String>,
}

impl<'p> Plan<'p> {
    pub fn of(project: &'p Project<'p>, swap: &'p Swap, target: &'p Target) -> Result<Self, Obstacle> {
        let mut planner = Planner { project, swap, target, plan: Self::default(), wanted: Vec::new() };
        planner.add_roots()?;
        let mut seen = Names::new();
        while let Some(name) = planner.wanted.pop() {
            if seen.insert(name.clone()) {
                planner.supply(&name)?;
            }
        }
        planner.refuse_double_definitions()?;
        Ok(planner.plan)
    }
}

impl<'p> Planner<'p> {
    fn add_roots(&mut self) -> Result<(), Obstacle> {
        let (project, reference) = (self.project, self.project.reference);
        for tie in &project.ties {
            let is_linked = |name: &str| {
                *self.target == Target::Program(name.to_owned())
                    || reference.file(name).is_some_and(|it| !it.is_program)
            };
            let is_split = project.kept(self.swap, &tie.leader).is_none()
                && project.kept(self.swap, &tie.follower).is_some();
            if is_split && is_linked(&tie.leader) && is_linked(&tie.follower) {
                return Err(Obstacle::CannotMix { file: tie.follower.clone() });
            }
        }
        match self.target {
            Target::Checks => reference.checks.iter().for_each(|object| self.add_ours(object)),
            Target::Program(name) => match (project.kept(self.swap, name), reference.file(name)) {
                (Some(theirs), _) if theirs.compiles && !theirs.defines("main") => {
                    return Err(Obstacle::Lacks { file: name.clone(), name: "main".into() });
                }
                (Some(theirs), _) => self.add_theirs(theirs)?,
                (None, Some(file)) => self.add_reference_file(file),
                (None, None) => {}
            },
        }
        for module in reference.files.iter().filter(|file| !file.is_program) {
            let Some(theirs) = project.kept(self.swap, &module.name) else { continue };
            // A Makefile compiles it, used or not. A library may call it without saying so.
            if !theirs.compiles || (reference.library.is_some() && !self.is_included(theirs)) {
                self.add_theirs(theirs)?;
            }
        }
        Ok(())
    }

    /// Whether a file of the program has `#include`d this one.
    fn is_included(&self, file: &StudentFile) -> bool {
        self.plan.theirs.iter().any(|other| self.project.includes(other.source, file.name()))
    }

    fn add_theirs(&mut self, file: &'p StudentFile<'p>) -> Result<(), Obstacle> {
        if !file.compiles {
            return Err(Obstacle::DoesNotCompile { file: file.name().to_owned() });
        }
        if !self.plan.theirs.iter().any(|known| known.name() == file.name()) {
            self.plan.theirs.push(file);
            self.wanted.extend(file.symbols.undefined.iter().cloned());
            self.wanted.extend(file.symbols.defined.intersection(&self.swap.functions).cloned());
        }
        Ok(())
    }

    fn add_ours(&mut self, object: &'p SharedObject) {
        if !self.plan.ours.iter().any(|known| known.path == object.path) {
            self.plan.ours.push(object);
            self.wanted.extend(object.symbols.undefined.iter().cloned());
        }
    }

    fn add_reference_file(&mut self, file: &'p AssignedFile) {
        let course = self.project.reference.course;
        let Some(object) = &file.object else {
            self.plan.needs_library = true;
            if let (Some(library), Target::Program(_)) = (&course.library, self.target) {
                self.wanted.extend(library.uses.get(&file.name).into_iter().flatten().cloned());
            }
            return;
        };
        let is_at_hand = |name: &String| match self.project.interface.owner_of(name) {
            Some(owner) => self.project.written(owner).is_none_or(|theirs| theirs.defines(name)),
            None => false,
        };
        let mut optional =
            course.optional_functions.iter().filter(|name| object.symbols.undefined.contains(*name));
        match &file.fallback {
            Some(fallback) if !optional.all(is_at_hand) => self.add_ours(fallback),
            _ => self.add_ours(object),
        }
    }

    /// Adds the file that defines a name. A name that no file has is left to the C library.
    fn supply(&mut self, name: &str) -> Result<(), Obstacle> {
        let (project, reference) = (self.project, self.project.reference);
        let Some(public) = project.interface.get(name) else { return self.supply_private(name) };
        let Some(module) = reference.file(&public.file) else { return Ok(()) };
        if self.swap.functions.contains(name) {
            self.add_reference_file(module);
            return Ok(());
        }
        if self.plan.theirs.iter().any(|file| file.defines(name)) {
            return Ok(());
        }
        let Some(theirs) = project.kept(self.swap, &module.name) else {
            self.add_reference_file(module);
            return Ok(());
        };
        let kept_modules = reference.files.iter().filter(|file| !file.is_program);
        let others =
            kept_modules.filter_map(|file| project.kept(self.swap, &file.name)).chain(project.helpers());
        if let Some(holder) = [theirs].into_iter().chain(others).find(|file| file.defines(name)) {
            return self.add_theirs(holder);
        }
        let has_their_main =
            matches!(self.target, Target::Program(main) if project.kept(self.swap, main).is_some());
        if !public.is_function && !has_their_main {
            // Their programs may define a module's variable, or do without it. Ours do neither.
            self.add_reference_file(module);
        } else if *self.target == Target::Checks {
            self.plan.missing.insert(name.to_owned());
        } else if self.can_be_lent(&module.name, name) {
            self.plan.lent.insert(name.to_owned());
            self.add_reference_file(module);
        } else {
            return Err(Obstacle::Lacks { file: module.name.clone(), name: name.to_owned() });
        }
        Ok(())
    }

    /// A missing function that none of their files calls does not break their program. The reference's
    /// files that need it get the reference's, unless it shares private state with the rest of its module.
    fn can_be_lent(&self, module: &str, function: &str) -> bool {
        let is_called = self.project.files.iter().any(|file| file.symbols.undefined.contains(function));
        !is_called && self.project.function_groups(module).contains(&Names::from([function.to_owned()]))
    }

    /// Their files and the reference's each find a private name among their own.
    fn supply_private(&mut self, name: &str) -> Result<(), Obstacle> {
        let project = self.project;
        let modules = || project.reference.files.iter().filter(|file| !file.is_program);
        if self.plan.ours.iter().any(|object| object.symbols.undefined.contains(name)) {
            let has_it = |file: &&AssignedFile| {
                file.object.as_ref().is_some_and(|it| it.symbols.defined.contains(name))
            };
            if let Some(file) = modules().find(has_it) {
                self.add_reference_file(file);
            }
        }
        if self.plan.theirs.iter().any(|file| file.defines(name)) {
            return Ok(());
        }
        if self.plan.theirs.iter().any(|file| file.symbols.undefined.contains(name)) {
            let kept = modules().filter_map(|file| project.kept(self.swap, &file.name));
            if let Some(holder) = kept.chain(project.helpers()).find(|file| file.defines(name)) {
                self.add_theirs(holder)?;
            }
        }
        Ok(())
    }

    fn refuse_double_definitions(&self) -> Result<(), Obstacle> {
        // A module may still have the main that it was tested with, and the program may be the reference's.
        if let Target::Program(program) = self.target
            && let Some(module) = self
                .plan
                .theirs
                .iter()
                .find(|file| file.name() != program && file.symbols.exclusive.contains("main"))
        {
            let (file, other) = (module.name().to_owned(), program.clone());
            return Err(Obstacle::DefinedTwice { file, name: "main".into(), other });
        }
        for (index, first) in self.plan.theirs.iter().enumerate() {
            for second in &self.plan.theirs[index + 1..] {
                let mut shared = first.symbols.exclusive.intersection(&second.symbols.exclusive);
                if let Some(name) = shared.find(|name| !self.swap.functions.contains(*name)) {
                    let (file, other) = self.project.intruder_first(name, first.name(), second.name());
                    return Err(Obstacle::DefinedTwice { file, name: name.clone(), other });
                }
            }
        }
        Ok(())
    }
}

impl Project<'_> {
    /// What would stop a program from being built, as far as that shows without linking.
    pub fn obstacle(&self, swap: &Swap, target: &Target) -> Option<Obstacle> {
        Plan::of(self, swap, target).err()
    }

    /// The functions that their modules lack, and for which the reference's stand in.
    pub fn lent_functions(&self, swap: &Swap, target: &Target) -> Names {
        Plan::of(self, swap, target).map(|plan| plan.lent).unwrap_or_default()
    }
}
