//! The C compiler that is used, and what its sanitizers can do on this machine.

use super::compiler::{Candidates, Family};
use crate::course::support_files;
use crate::observe::{self, Compiler, Executable, Style, Watch};
use crate::parallel::Cache;
use crate::sandbox::{Ending, Run, Sandbox, ToolOutcome, write_file};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// The harness of the checks, among the support files.
pub(super) const HARNESS: [&str; 2] = ["handout.o", "checks_main.o"];

/// How often a program that dies before `main` is started again.
pub const START_ATTEMPTS: usize = 8;

/// A sanitizer that cannot run on this machine, and why.
#[derive(Clone, Debug, PartialEq)]
pub enum MissingSanitizer {
    /// No program links with them. This has the linker's first complaint.
    NotInstalled { compiler: String, cause: String },
    /// `ulimit -v` leaves AddressSanitizer too little address space.
    AddressSpace { bytes: u64 },
    /// A program that has them dies before `main`.
    DoesNotStart { cause: String },
    /// Only LeakSanitizer fails, as it does without ptrace.
    Leaks,
}

/// A working C compiler.
pub struct Toolchain<'a> {
    pub sandbox: &'a Sandbox,
    pub command: Vec<String>,
    pub compiler: Compiler,
    pub missing_sanitizer: Option<MissingSanitizer>,
    family: Family,
    /// Flags that link the sanitizers as a shared library, which is several times quicker.
    shared_runtime: Vec<String>,
    /// The linker's own command for a set of flags, if the compiler tells it.
    linker_commands: Cache<Vec<String>, Option<Vec<String>>>,
}

impl<'a> Toolchain<'a> {
    /// The first candidate whose sanitizers work, or else the first that compiles at all.
    pub fn new(sandbox: &'a Sandbox, candidates: &Candidates) -> Result<Self> {
        for file in support_files() {
            write_file(&sandbox.shared_folder().join(&file.name), &file.bytes, 0o644)?;
        }
        let mut fallback = None;
        for command in &candidates.0 {
            match Self::probe(sandbox, command) {
                Ok(toolchain) if toolchain.compiler.has_sanitizers => return Ok(toolchain),
                Ok(toolchain) if !matches!(fallback, Some(Ok(_))) => fallback = Some(Ok(toolchain)),
                Err(error) if fallback.is_none() => fallback = Some(Err(error)),
                _ => {}
            }
        }
        fallback.expect("there is always a candidate")
    }

    fn probe(sandbox: &'a Sandbox, command: &[String]) -> Result<Self> {
        let place = sandbox.new_place()?;
        let mut toolchain = Self {
            sandbox,
            command: command.to_vec(),
            compiler: Compiler { is_clang: false, has_sanitizers: true, can_fill_locals: true },
            missing_sanitizer: None,
            family: Family::Gcc { major: 0 },
            shared_runtime: Vec::new(),
            linker_commands: Cache::default(),
        };
        let greeting = ["-v", "-E", "-xc", "/dev/null", "-ftrivial-auto-var-init=pattern"];
        let mut answer = toolchain.run(place.path(), &greeting)?;
        if !answer.has_succeeded {
            toolchain.compiler.can_fill_locals = false;
            answer = toolchain.run(place.path(), &greeting[..4])?;
        }
        if !answer.has_succeeded {
            bail!("{} is not a working C compiler: {}", command.join(" "), first_complaint(&answer.log));
        }
        toolchain.family = Family::of(&answer.log);
        toolchain.compiler.is_clang = matches!(toolchain.family, Family::Clang { .. });
        toolchain.missing_sanitizer = toolchain.probe_sanitizers(place.path())?;
        toolchain.compiler.has_sanitizers =
            matches!(toolchain.missing_sanitizer, None | Some(MissingSanitizer::Leaks));
        Ok(toolchain)
    }

    fn probe_sanitizers(&mut self, folder: &Path) -> Result<Option<MissingSanitizer>> {
        if let Some(bytes) = self.sandbox.address_space_limit() {
            return Ok(Some(MissingSanitizer::AddressSpace { bytes }));
        }
        if self.compiler.is_clang {
            self.shared_runtime = vec!["-shared-libasan".to_owned()];
            let missing = self.try_sanitizers(folder)?;
            if matches!(missing, None | Some(MissingSanitizer::Leaks)) {
                return Ok(missing);
            }
            self.shared_runtime.clear();
        }
        self.try_sanitizers(folder)
    }

    /// Links the harness with no checks, and runs it.
    fn try_sanitizers(&self, folder: &Path) -> Result<Option<MissingSanitizer>> {
        let objects = HARNESS.map(|name| self.support_file(name));
        let program = folder.join("probe");
        let linked = self.link(folder, Style::Watched, &self.compiler, &objects, &program)?;
        if !linked.has_succeeded {
            let cause = first_complaint(&linked.log);
            return Ok(Some(MissingSanitizer::NotInstalled { compiler: self.command.join(" "), cause }));
        }
        let executable = Executable::open(&program)?;
        let run = Run {
            name: "probe".into(),
            arguments: vec!["--list".into()],
            environment: executable
                .environment(Style::Watched, &Watch { finds_leaks: true, ..Watch::default() }),
            is_sanitized: true,
            program,
            ..Run::default()
        };
        let mut cause = String::new();
        for _ in 0..START_ATTEMPTS {
            let outcome = self.sandbox.run(&run)?;
            let observation = executable.observe(&outcome);
            if observation.could_not_find_leaks {
                return Ok(Some(MissingSanitizer::Leaks));
            } else if outcome.ending == Ending::Exited(0) {
                return Ok(None);
            }
            cause = first_complaint(&(observation.log + &String::from_utf8_lossy(&outcome.stderr)));
        }
        Ok(Some(MissingSanitizer::DoesNotStart { cause }))
    }

    pub fn can_find_leaks(&self) -> bool {
        self.missing_sanitizer.is_none()
    }

    /// The flags for a style of build, with those that only some versions of the compiler have.
    pub(super) fn style_flags(&self, style: Style, compiler: &Compiler) -> Vec<String> {
        let mut flags = observe::compile_flags(style, compiler);
        if style == Style::Watched && matches!(self.family, Family::Clang { major: 16.. }) {
            flags.push(observe::STRICT_ARRAYS.into());
        }
        flags
    }

    pub fn lenient_flags(&self) -> Vec<String> {
        self.family.lenient_flags().iter().map(|&flag| flag.to_owned()).collect()
    }

    pub(super) fn support_file(&self, name: &str) -> String {
        self.sandbox.shared_folder().join(name).display().to_string()
    }

    /// Runs the compiler in `folder`.
    pub(super) fn run(&self, folder: &Path, arguments: &[impl AsRef<str>]) -> Result<ToolOutcome> {
        let mut words: Vec<OsString> = self.command.iter().map(OsString::from).collect();
        words.extend(arguments.iter().map(|word| OsString::from(word.as_ref())));
        self.sandbox.tool(&words, folder)
    }

    /// Links `inputs`, which are objects, libraries and flags, with the runtime that a style needs.
    pub(super) fn link(
        &self,
        folder: &Path,
        style: Style,
        compiler: &Compiler,
        inputs: &[String],
        output: &Path,
    ) -> Result<ToolOutcome> {
        let mut flags = observe::link_flags(style, compiler);
        // Otherwise the linker also reads every library that the sanitizers' runtime needs.
        flags.extend(["-no-pie", "-Wl,--allow-shlib-undefined"].map(String::from));
        if style == Style::Watched && compiler.has_sanitizers {
            flags.extend(self.shared_runtime.iter().cloned());
        }
        // Only the compiler understands other flags.
        let is_for_linker = |word: &&String| !word.starts_with('-') || word.starts_with("-Wl,");
        flags.extend(inputs.iter().filter(|word| !is_for_linker(word) && !word.starts_with("-l")).cloned());
        let mut files: Vec<String> =
            observe::support_objects(style).iter().map(|name| self.support_file(name)).collect();
        files.extend(inputs.iter().filter(|word| is_for_linker(word) || word.starts_with("-l")).cloned());
        let output = output.display().to_string();

        let Some(command) =
            self.linker_commands.get(flags.clone(), || self.ask_for_linker(folder, &flags))?
        else {
            return self.run(folder, &[files, flags, vec!["-o".into(), output]].concat());
        };
        let placeholder = self.support_file(HARNESS[0]);
        let mut words = Vec::new();
        for word in command {
            if word == placeholder {
                for file in &files {
                    match file.strip_prefix("-Wl,") {
                        Some(options) => words.extend(options.split(',').map(OsString::from)),
                        None => words.push(file.into()),
                    }
                }
            } else if word == "OUTPUT" {
                words.push(output.clone().into());
            } else {
                words.push(word.into());
            }
        }
        self.sandbox.tool(&words, folder)
    }

    /// clang takes as long to start as the linker does to finish, and a folder needs dozens of
    /// links, so it is asked once for its command.
    fn ask_for_linker(&self, folder: &Path, flags: &[String]) -> Result<Option<Vec<String>>> {
        if !self.compiler.is_clang {
            return Ok(None);
        }
        let question = ["-###", &self.support_file(HARNESS[0]), "-o", "OUTPUT"].map(String::from);
        let answer = self.run(folder, &[&question[..], flags].concat())?;
        let last_line = answer.log.lines().last().unwrap_or("");
        let quoted = last_line.strip_prefix(" \"").and_then(|line| line.strip_suffix('"'));
        let Some(quoted) = quoted.filter(|words| answer.has_succeeded && !words.contains('\\')) else {
            return Ok(None);
        };
        let mut words: Vec<String> = quoted.split("\" \"").map(String::from).collect();
        // The loader does not know where clang keeps its shared runtime.
        let runtime = words.iter().find(|word| word.contains("clang_rt.") && word.ends_with(".so"));
        if let Some(runtime_folder) = runtime.map(PathBuf::from).as_deref().and_then(Path::parent) {
            words.extend(["-rpath".to_owned(), runtime_folder.display().to_string()]);
        }
        Ok(Some(words))
    }
}

/// The line of a log that is most likely to say what went wrong.
pub(super) fn first_complaint(log: &str) -> String {
    // GNU's linker surrounds this one with the names of temporary files.
    if let Some(start) = log.find("multiple definition of") {
        return log[start..].split([';', '\n']).next().unwrap_or_default().to_owned();
    }
    let is_complaint =
        |line: &&str| ["error", "ERROR", "cannot", "undefined"].iter().any(|it| line.contains(it));
    let line = log.lines().find(is_complaint).or(log.lines().find(|line| !line.trim().is_empty()));
    line.unwrap_or("it gives no reason").trim().to_owned()
}
