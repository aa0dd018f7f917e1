//! Builds a small C program to be watched, and runs it. The programs are our own, so they need no sandbox.

use huffman_diagnose::course::support_files;
use huffman_diagnose::observe::{
    self, Compiler, Executable, Frame, Location, Observation, STRICT_ARRAYS, Style, Variable, Watch,
};
use huffman_diagnose::sandbox::{Ending, Outcome};
use huffman_diagnose::source::Source;
use std::collections::BTreeMap;
use std::fs;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use tempfile::TempDir;

/// One way to build.
#[derive(Clone, Debug)]
pub struct Build {
    pub command: String,
    pub style: Style,
    pub has_sanitizers: bool,
}

/// With gcc and clang, or with those that EVIDENCE_COMPILERS lists.
fn builds(style: Style, sanitizers: &[bool]) -> Vec<Build> {
    let commands = std::env::var("EVIDENCE_COMPILERS").unwrap_or("gcc clang".into());
    let mut builds = Vec::new();
    for command in commands.split_whitespace() {
        builds.extend(sanitizers.iter().map(|&has_sanitizers| Build {
            command: command.into(),
            style,
            has_sanitizers,
        }));
    }
    builds
}

pub fn plain() -> Vec<Build> {
    builds(Style::Plain, &[false])
}

pub fn sanitized() -> Vec<Build> {
    builds(Style::Watched, &[true])
}

/// With the sanitizers and without.
pub fn watched() -> Vec<Build> {
    builds(Style::Watched, &[true, false])
}

pub struct Program {
    folder: TempDir,
    style: Style,
    pub executable: Executable,
}

impl Build {
    fn run_compiler(&self, folder: &Path, arguments: &[String]) -> String {
        let output = Command::new(&self.command).args(arguments).current_dir(folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Builds main.c.
    pub fn program(&self, text: &str) -> Program {
        self.program_of(&[("main.c", text)])
    }

    /// The functions of course.h are wrapped, and reference.c is built as the reference is.
    pub fn program_of(&self, files: &[(&str, &str)]) -> Program {
        // The test's output then shows which build failed.
        println!("{self:?}");
        let folder = TempDir::new().unwrap();
        let path = folder.path();
        let words = |text: &str| text.split(' ').map(String::from).collect::<Vec<_>>();
        let is_clang = self.command.contains("clang");
        let compiler = Compiler { is_clang, has_sanitizers: self.has_sanitizers, can_fill_locals: true };
        let debug_flags =
            words("-c -w -O0 -g -gdwarf-4 -fno-omit-frame-pointer -ffunction-sections -fdata-sections");
        let mut student_flags = [debug_flags.clone(), observe::compile_flags(self.style, &compiler)].concat();
        let trial =
            Command::new(&self.command).args([STRICT_ARRAYS, "-c", "-xc", "-E", "/dev/null"]).output();
        student_flags.extend(trial.unwrap().status.success().then(|| STRICT_ARRAYS.into()));
        let mut link = words("-no-pie -o program");
        for &name in observe::support_objects(self.style) {
            let file = support_files().iter().find(|file| file.name == name).unwrap();
            fs::write(path.join(name), &file.bytes).unwrap();
            link.push(name.into());
        }
        for &(name, text) in files {
            fs::write(path.join(name), text).unwrap();
        }
        for &(name, text) in files {
            let (source, flags) = match name {
                "course.h" => {
                    let prototypes = Source::new(name, text.as_bytes()).outline.prototypes();
                    let bit_writers = BTreeMap::from([("put_bit".into(), 1), ("put_byte".into(), 8)]);
                    let wrappers = observe::call_wrappers(&[name.into()], &prototypes, &bit_writers);
                    fs::write(path.join("wrappers.c"), wrappers.text).unwrap();
                    link.extend(wrappers.functions.iter().map(|name| format!("-Wl,--wrap={name}")));
                    ("wrappers.c", debug_flags.clone())
                }
                "reference.c" => (name, words("-c -O2 -fomit-frame-pointer")),
                _ => (name, student_flags.clone()),
            };
            self.run_compiler(path, &[flags, vec![source.into()]].concat());
            link.push(source.replace(".c", ".o"));
        }
        link.extend(observe::link_flags(self.style, &compiler));
        if is_clang && self.has_sanitizers {
            let runtime = self.run_compiler(path, &words("-print-runtime-dir"));
            link.extend(["-shared-libasan".into(), format!("-Wl,-rpath,{}", runtime.trim())]);
        }
        self.run_compiler(path, &link);
        let executable = Executable::open(&path.join("program")).unwrap();
        Program { folder, style: self.style, executable }
    }
}

/// A run that has been started.
pub struct Running {
    pub folder: TempDir,
    pub child: Child,
}

impl Program {
    pub fn command(&self, watch: &Watch) -> Command {
        let mut command = Command::new(self.folder.path().join("program"));
        command.env_clear().envs(self.executable.environment(self.style, watch));
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    pub fn start(&self, watch: &Watch, argument: &str) -> Running {
        let folder = TempDir::new().unwrap();
        for name in ["work", "records"] {
            fs::create_dir(folder.path().join(name)).unwrap();
        }
        let child =
            self.command(watch).arg(argument).current_dir(folder.path().join("work")).spawn().unwrap();
        Running { folder, child }
    }

    pub fn run(&self, watch: &Watch, argument: &str) -> (Outcome, Observation) {
        let outcome = self.start(watch, argument).finish();
        let observation = self.executable.observe(&outcome);
        (outcome, observation)
    }

    pub fn observe(&self, watch: &Watch, argument: &str) -> Observation {
        self.run(watch, argument).1
    }
}

impl Running {
    pub fn finish(self) -> Outcome {
        let output = self.child.wait_with_output().unwrap();
        let mut records = BTreeMap::new();
        for entry in fs::read_dir(self.folder.path().join("records")).unwrap() {
            let entry = entry.unwrap();
            records.insert(entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap());
        }
        let ending = match output.status.code() {
            Some(status) => Ending::Exited(status),
            None => Ending::Signalled(output.status.signal().unwrap()),
        };
        Outcome {
            ending,
            stdout: output.stdout,
            stderr: output.stderr,
            outputs: Vec::new(),
            records,
            cpu: Duration::ZERO,
        }
    }
}

/// The line whose comment has this mark.
pub fn line(text: &str, mark: &str) -> usize {
    let has_mark = |line: &str| {
        line.split_once("// ").is_some_and(|(_, comment)| comment.split(", ").any(|part| part == mark))
    };
    text.lines().position(has_mark).unwrap() + 1
}

/// Each frame's function and line.
pub fn places(frames: &[Frame]) -> Vec<(&str, usize)> {
    frames.iter().map(|frame| (frame.function.as_str(), frame.line)).collect()
}

/// Each variable as `name = value`.
pub fn values(variables: &[Variable]) -> Vec<String> {
    variables.iter().map(|variable| format!("{} = {}", variable.name, variable.value)).collect()
}

/// How often a line of main.c ran.
pub fn times(observation: &Observation, line: usize) -> u64 {
    observation.lines.get(&Location { file: "main.c".into(), line }).copied().unwrap_or(0)
}
