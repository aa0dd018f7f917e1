//! Makes the executable for a swap. Hundreds of runs ask for a few dozen, so each is made once.

use super::messages::undefined_name;
use super::object::{Changes, Names, PRIVATE_PREFIX, changed};
use super::plan::{Obstacle, Plan, Target};
use super::project::{Project, StudentFile};
use super::reference::unique_name;
use super::swap::{Rewrite, Swap};
use super::toolchain::first_complaint;
use crate::observe::{Compiler, Executable, Style};
use crate::parallel::{self, Cache};
use crate::sandbox::ToolOutcome;
use anyhow::{Result, bail};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// How much an executable lets us see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Build {
    /// As the student builds it. Only this decides the verdict.
    Plain,
    /// With the sanitizers, and all that records values and lines.
    Watched,
    /// As `Watched`, and it can log the calls of the course's functions.
    Logged,
    /// As `Logged`, but without the sanitizers, so that it goes on where they would stop it.
    Unsanitized,
}

/// An executable that is ready to run.
pub struct Program {
    pub path: PathBuf,
    pub executable: Executable,
    pub style: Style,
    pub is_sanitized: bool,
}

/// The result of linking.
#[derive(Clone)]
pub enum Linked {
    Program(Arc<Program>),
    Blocked(Obstacle),
}

/// A file's name, how it is compiled, whether with the sanitizers, and any other text for it.
type Compilation = (String, Style, bool, Option<Rewrite>);

/// Links a project, and remembers what it has made.
pub struct Linker<'a> {
    project: &'a Project<'a>,
    /// Their private names that the reference or the checks also have, with another meaning.
    clashing_names: Names,
    /// Some link has failed without `-lm`.
    may_need_math: AtomicBool,
    objects: Cache<Compilation, Option<String>>,
    changed_objects: Cache<(String, Changes), String>,
    programs: Cache<(Vec<String>, Build), Linked>,
    swaps: Cache<(Swap, Target, Build), Linked>,
}

impl<'a> Linker<'a> {
    pub fn new(project: &'a Project<'a>) -> Self {
        let (mut clashing_names, used_by_reference) = project.reference.names();
        for file in &project.files {
            clashing_names.extend(file.symbols.defined.intersection(&used_by_reference).cloned());
        }
        clashing_names
            .retain(|name| name != "main" && !name.starts_with('_') && project.interface.get(name).is_none());
        Self {
            project,
            clashing_names,
            may_need_math: AtomicBool::new(false),
            objects: Cache::default(),
            changed_objects: Cache::default(),
            programs: Cache::default(),
            swaps: Cache::default(),
        }
    }

    pub fn link(&self, swap: &Swap, target: &Target, build: Build) -> Result<Linked> {
        self.swaps.get((swap.clone(), target.clone(), build), || match Plan::of(self.project, swap, target) {
            Ok(plan) => self.link_plan(&plan, swap, build),
            Err(obstacle) => Ok(Linked::Blocked(obstacle)),
        })
    }

    pub fn prepare(&self, file: &StudentFile, build: Build) -> Result<()> {
        self.compiled(file, build, None).map(drop)
    }

    fn compiler(&self, build: Build) -> (Style, Compiler) {
        let mut compiler = self.project.reference.toolchain.compiler;
        compiler.has_sanitizers &= matches!(build, Build::Watched | Build::Logged);
        (if build == Build::Plain { Style::Plain } else { Style::Watched }, compiler)
    }

    fn link_plan(&self, plan: &Plan, swap: &Swap, build: Build) -> Result<Linked> {
        let reference = self.project.reference;
        let mut inputs = Vec::new();
        let objects = parallel::try_map(&plan.theirs, |file| self.their_object(file, swap, build))?;
        for (file, object) in plan.theirs.iter().zip(objects) {
            match object {
                Some(object) => inputs.push(object),
                None => {
                    return Ok(Linked::Blocked(Obstacle::DoesNotCompile { file: file.name().to_owned() }));
                }
            }
        }
        // A file of the reference may be here for the sake of one function, or one variable.
        let mut theirs: Names = plan.theirs.iter().flat_map(|file| &file.symbols.defined).cloned().collect();
        theirs.retain(|name| self.project.interface.get(name).is_some() && !swap.functions.contains(name));
        theirs.extend(plan.missing.iter().cloned());
        for object in &plan.ours {
            let changes = Changes { undefined: &object.symbols.defined & &theirs, prefixed: Names::new() };
            inputs.push(self.changed_object(&object.path, &changes, || Ok(object.bytes.to_vec()))?);
        }
        for name in &plan.missing {
            inputs.push(format!("-Wl,--defsym={name}=blocked"));
        }
        if matches!(build, Build::Logged | Build::Unsanitized) {
            inputs.extend(self.wrapper_inputs(plan)?);
        }
        if plan.needs_library {
            inputs.extend(reference.library.iter().map(|library| library.path.clone()));
        }
        inputs.extend(reference.archives.iter().chain(&reference.course.link_flags).cloned());
        self.programs.get((inputs.clone(), build), || self.run_linker(plan, &inputs, build))
    }

    /// The wrappers of the functions that this program uses. The others are left out.
    fn wrapper_inputs(&self, plan: &Plan) -> Result<Vec<String>> {
        let Some(compiled) = self.project.reference.wrappers()? else { return Ok(Vec::new()) };
        let (object, wrappers) = &*compiled;
        let mut used: Names = plan.theirs.iter().flat_map(|file| &file.symbols.undefined).cloned().collect();
        used.extend(plan.ours.iter().flat_map(|object| &object.symbols.undefined).cloned());
        let mut inputs = vec![object.path.clone()];
        for name in &wrappers.functions {
            if used.contains(name) && self.project.interface.get(name).is_some() {
                inputs.push(format!("-Wl,--wrap={name}"));
            } else {
                inputs.push(format!("-Wl,--defsym=__real_{name}=0"));
            }
        }
        Ok(inputs)
    }

    fn run_linker(&self, plan: &Plan, inputs: &[String], build: Build) -> Result<Linked> {
        let (folder, (style, compiler)) = (self.project.place.path(), self.compiler(build));
        let path = folder.join(unique_name("out"));
        let link = |inputs: &[String]| {
            self.project.reference.toolchain.link(folder, style, &compiler, inputs, &path)
        };
        let linked = self.with_math_if_needed(inputs, link)?;
        if linked.has_succeeded {
            let executable = Executable::open(&path)?;
            let program = Program { path, executable, style, is_sanitized: compiler.has_sanitizers };
            return Ok(Linked::Program(Arc::new(program)));
        }
        if let Some(name) = undefined_name(&linked.log).map(|name| name.trim_start_matches(PRIVATE_PREFIX))
            && let Some(user) = plan.theirs.iter().find(|file| file.symbols.undefined.contains(name))
        {
            let (file, name) = (user.name().to_owned(), name.to_owned());
            return Ok(Linked::Blocked(Obstacle::Undefined { file, name }));
        }
        Ok(Linked::Blocked(Obstacle::Linker { complaint: first_complaint(&linked.log) }))
    }

    /// Reading the math library is a sixth of a link, and few submissions need it.
    fn with_math_if_needed(
        &self,
        inputs: &[String],
        link: impl Fn(&[String]) -> Result<ToolOutcome>,
    ) -> Result<ToolOutcome> {
        if !self.may_need_math.load(Ordering::Relaxed) {
            let linked = link(inputs)?;
            if linked.has_succeeded {
                return Ok(linked);
            }
            self.may_need_math.store(true, Ordering::Relaxed);
        }
        link(&[inputs, &["-lm".to_owned()]].concat())
    }

    /// Their file's object for a swap. None if a rewritten text does not compile.
    fn their_object(&self, file: &StudentFile, swap: &Swap, build: Build) -> Result<Option<String>> {
        let rewrite = swap.rewrite.clone().filter(|rewrite| rewrite.file == file.name());
        let Some(object) = self.compiled(file, build, rewrite)? else { return Ok(None) };
        let mut prefixed = &file.symbols.defined | &file.symbols.undefined;
        prefixed.retain(|name| self.clashing_names.contains(name));
        let changes = Changes { undefined: &file.symbols.defined & &swap.functions, prefixed };
        let read = || Ok(std::fs::read(self.project.place.path().join(&object))?);
        self.changed_object(&object, &changes, read).map(Some)
    }

    fn compiled(&self, file: &StudentFile, build: Build, rewrite: Option<Rewrite>) -> Result<Option<String>> {
        if build == Build::Plain && rewrite.is_none() {
            return Ok(Some(file.object.clone()));
        }
        let (style, compiler) = self.compiler(build);
        self.objects.get((file.name().to_owned(), style, compiler.has_sanitizers, rewrite.clone()), || {
            let mut flags = self.project.style_flags(style, &compiler, file.globals);
            flags.push("-w".into());
            let mut path = Project::path_of(file.source);
            if let Some(rewrite) = &rewrite {
                // It keeps its name, which the debug information has, and finds the same headers.
                let home = Path::new(&path).parent().unwrap_or(Path::new(".")).display().to_string();
                flags.splice(0..0, ["-iquote".to_owned(), home]);
                path = format!("{}/{}", unique_name("d"), file.name());
                self.project.place.write(&path, rewrite.text.as_bytes())?;
            }
            let (object, outcome) = self.project.compile(&path, &flags)?;
            if !outcome.has_succeeded && rewrite.is_none() {
                bail!(
                    "{} compiles, but not with the checks' flags: {}",
                    file.name(),
                    first_complaint(&outcome.log)
                );
            }
            Ok(outcome.has_succeeded.then_some(object))
        })
    }

    fn changed_object(
        &self,
        path: &str,
        changes: &Changes,
        read: impl FnOnce() -> Result<Vec<u8>>,
    ) -> Result<String> {
        if *changes == Changes::default() {
            return Ok(path.to_owned());
        }
        self.changed_objects.get((path.to_owned(), changes.clone()), || {
            let name = unique_name("o");
            self.project.place.write(&name, &changed(&read()?, changes)?)?;
            Ok(name)
        })
    }
}
