//! The C compiler, and what is built once for all folders.

use super::kit;
use crate::course::Course;
use crate::parallel::Memo;
use crate::runner::{Ending, Run, Runner};
use crate::words::shell_word;
use anyhow::{Result, anyhow, bail};
use std::ffi::OsString;
use std::path::Path;
use std::sync::Arc;

const SANITIZERS: &str = "-fsanitize=address,undefined";
/// Gives a variable that is never set the same value each time, and not 0.
const FILL_UNSET: &str = "-ftrivial-auto-var-init=pattern";

/// The ways to compile coursework.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Style {
    Plain,
    /// As plain, but nothing is 0 by luck.
    Unlucky,
    Sanitized,
}

/// The program that runs a course's checks, or a driver, under the sanitizers.
pub struct Host {
    pub program: String,
    /// What `--list` prints.
    pub checks: String,
}

pub struct Toolchain<'a> {
    pub runner: &'a Runner,
    compiler: Vec<OsString>,
    /// Whether it takes `FILL_UNSET`, which gcc 11 lacks.
    can_fill_unset: bool,
    hosts: Memo<&'static str, Result<Arc<Host>, String>>,
    /// The linker's command for a program and for a shared object, if the compiler tells it.
    link_commands: Memo<bool, Option<Vec<String>>>,
}

fn choose_compiler() -> Result<Vec<OsString>> {
    let mut words: Vec<OsString> =
        std::env::var("CC").unwrap_or_default().split_whitespace().map(OsString::from).collect();
    if words.is_empty() {
        let folders: Vec<_> = std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default()).collect();
        let is_installed = |name: &&str| folders.iter().any(|folder| folder.join(name).is_file());
        words.push(["clang", "cc", "gcc"].into_iter().find(is_installed).unwrap_or("cc").into());
    } else if words[0].as_encoded_bytes().contains(&b'/') {
        // It runs in other folders.
        words[0] = std::path::absolute(&words[0])?.into();
    }
    Ok(words)
}

impl<'a> Toolchain<'a> {
    pub fn new(runner: &'a Runner) -> Result<Self> {
        kit::unpack(runner.root())?;
        let (hosts, link_commands) = Default::default();
        let mut toolchain =
            Self { runner, compiler: choose_compiler()?, can_fill_unset: false, hosts, link_commands };
        let nothing = ["-E", "-xc", "/dev/null"];
        if toolchain.compile(runner.root(), [FILL_UNSET].iter().chain(&nothing))?.is_ok() {
            toolchain.can_fill_unset = true;
        } else if let Err(log) = toolchain.compile(runner.root(), nothing)? {
            bail!(
                "{} is not a working C compiler: {}",
                toolchain.command(),
                log.lines().next().unwrap_or("")
            );
        }
        Ok(toolchain)
    }

    pub fn flags(&self, style: Style) -> Vec<&'static str> {
        let mut flags = vec!["-w"];
        flags.extend((style != Style::Plain && self.can_fill_unset).then_some(FILL_UNSET));
        if style == Style::Sanitized {
            flags.extend(["-g", "-gdwarf-4", "-O0", "-fPIC", "-fno-omit-frame-pointer", SANITIZERS]);
        }
        flags
    }

    /// The compiler, as words for a shell.
    pub fn command(&self) -> String {
        self.compiler.iter().map(|word| shell_word(&word.to_string_lossy())).collect::<Vec<_>>().join(" ")
    }

    /// Runs the compiler in `folder`. Returns what it printed, as an error if it failed.
    pub fn compile(
        &self,
        folder: &Path,
        arguments: impl IntoIterator<Item = impl Into<OsString>>,
    ) -> Result<Result<String, String>> {
        let words: Vec<OsString> =
            self.compiler.iter().cloned().chain(arguments.into_iter().map(Into::into)).collect();
        self.runner.tool(&words, folder)
    }

    /// Links as the compiler would. clang takes as long to start as the linker does to finish, and
    /// a folder needs dozens of links, so it is asked once for its command.
    pub fn link(
        &self,
        folder: &Path,
        inputs: &[&str],
        output: &str,
        is_shared: bool,
    ) -> Result<Result<String, String>> {
        // The host has the sanitizers' runtime. Names such as `index` must not bind to its own.
        let flags: &[&str] = if is_shared { &["-shared", "-Wl,-Bsymbolic,-z,lazy"] } else { &[] };
        const INPUTS: &str = "kit/cse13s/checks/host.o";
        let ask = || {
            let log = self
                .compile(self.runner.root(), [flags, &["-###", INPUTS, "-lm", "-o", "OUTPUT"]].concat())
                .ok()?
                .ok()?;
            let quoted = log
                .lines()
                .last()?
                .strip_prefix(" \"")?
                .strip_suffix('"')
                .filter(|words| !words.contains('\\'))?;
            Some(quoted.split("\" \"").map(String::from).collect())
        };
        let Some(command) = self.link_commands.get(is_shared, ask) else {
            return self.compile(folder, [flags, inputs, &["-lm", "-o", output]].concat());
        };
        let words = command.iter().flat_map(|word| match &**word {
            INPUTS => inputs.to_vec(),
            "OUTPUT" => vec![output],
            word => vec![word],
        });
        self.runner.tool(&words.map(OsString::from).collect::<Vec<_>>(), folder)
    }

    pub fn host(&self, course: &Course) -> Result<Arc<Host>> {
        self.hosts.try_get(course.id, || self.build_host(course).map(Arc::new))
    }

    fn build_host(&self, course: &Course) -> Result<Host> {
        let program = format!("kit/{}-checks", course.id);
        let mut arguments: Vec<String> = kit::objects_in(&format!("{}/checks/", course.id)).collect();
        arguments.extend(
            [SANITIZERS, "-Wl,--no-as-needed", &kit::library(course), "-ldl", "-o", &program]
                .map(String::from),
        );
        let unfit = |log: &str| {
            let cause = log.lines().find(|line| !line.is_empty()).unwrap_or("");
            anyhow!(
                "{} cannot build with sanitizers (for clang on Debian, install libclang-rt-dev): {cause}",
                self.command()
            )
        };
        self.compile(self.runner.root(), arguments)?.map_err(|log| unfit(&log))?;
        let listing = self.runner.run(
            &Run {
                program: program.clone(),
                arguments: vec!["--list".into()],
                // The library stands in for coursework here.
                preload: Some(kit::library(course)),
                ..Run::default()
            }
            .sanitized(false),
        )?;
        if listing.ending != Ending::Exited(0) {
            return Err(unfit(&listing.stderr));
        }
        Ok(Host { program, checks: String::from_utf8(listing.stdout)? })
    }
}

impl Run {
    /// Sets the sanitizers' options. Their reports have bare addresses, since looking one up takes
    /// them longer than a whole check, and a tool that may be missing.
    pub fn sanitized(mut self, finds_leaks: bool) -> Self {
        let leaks = if finds_leaks { "detect_leaks=1:fast_unwind_on_malloc=0" } else { "detect_leaks=0" };
        let address = "handle_abort=1:handle_sigill=1:verify_asan_link_order=0:detect_odr_violation=0:\
            detect_stack_use_after_return=0:allocator_may_return_null=1:max_allocation_size_mb=1024";
        self.environment.extend([
            ("ASAN_OPTIONS", format!("symbolize=0:{leaks}:{address}")),
            ("UBSAN_OPTIONS", "symbolize=0:print_stacktrace=1".into()),
            // A pointer left on the stack would hide a leak on some runs and not on others.
            ("LSAN_OPTIONS", "use_stacks=0:use_registers=0".into()),
        ]);
        self
    }
}
