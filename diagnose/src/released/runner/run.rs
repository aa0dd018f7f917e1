//! One run of a program: what goes in, and what comes out.

use super::Runner;
use super::scratch::{make_folder, open_left_file, read_ends, write_file};
use super::shared_tmp::Turn;
use super::watch::{self, Ending, Limits, Watched};
use anyhow::{Context, Result};
use std::io::{Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::Arc;
use std::time::Duration;
use std::{fs, io};

/// The way from a run's working folder to the root. The root's own path may be hidden from it.
const TO_ROOT: &str = "../../";

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct File {
    pub name: &'static str,
    pub bytes: Arc<[u8]>,
    pub mode: u32,
}

impl File {
    pub fn new(name: &'static str, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name, bytes: bytes.into(), mode: 0o644 }
    }
}

/// Where standard input and output go.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Input {
    #[default]
    Nothing,
    /// From the first file, and to a file.
    Redirected,
    /// From the first file, which must fit a pipe, and to another pipe.
    Piped,
}

/// How soon a run that computes, and moves no data, is taken to hang.
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub enum Pace {
    #[default]
    Usual,
    /// For a run on which the verdict rests.
    Patient,
    /// It is judged by its time, whether it moves data or not.
    Timed,
}

#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Run {
    /// From the root, like `preload`.
    pub program: String,
    /// What the program is told that it is called.
    pub name: String,
    pub preload: Option<String>,
    pub arguments: Vec<String>,
    pub environment: Vec<(&'static str, String)>,
    pub files: Vec<File>,
    pub input: Input,
    /// The file to fetch afterwards.
    pub output: Option<&'static str>,
    pub pace: Pace,
    /// The strings in the coursework that start with /tmp.
    pub tmp_names: Vec<String>,
}

pub struct Outcome {
    pub ending: Ending,
    pub stdout: Vec<u8>,
    pub stderr: String,
    pub output: Option<File>,
    /// Whether it took long enough that a like run might be taken to hang.
    pub was_slow: bool,
}

impl Runner {
    pub fn run(&self, run: &Run) -> Result<Outcome> {
        let shares_tmp = !run.tmp_names.is_empty() && !self.confinement.has_private_tmp();
        let _slot = self.slot()?;
        let _turn = shares_tmp.then(|| Turn::take(&run.tmp_names, 6 * self.time_limit));
        let place = self.new_place()?;
        let [work, tmp, stdout, stderr] =
            ["work", "tmp", "stdout", "stderr"].map(|name| place.path().join(name));
        let give = |path: &Path| self.confinement.give(fs::File::open(path)?.as_fd());
        for folder in [&work, &tmp] {
            make_folder(folder).and_then(|()| give(folder))?;
        }
        for file in &run.files {
            let path = work.join(file.name);
            write_file(&path, &file.bytes, file.mode).and_then(|()| give(&path))?;
        }

        let mut command = Command::new(format!("{TO_ROOT}{}", run.program));
        command.arg0(format!("./{}", run.name)).args(&run.arguments).current_dir(&work);
        command.env_clear().env("PATH", "/usr/bin:/bin").envs(run.environment.iter().cloned());
        // A usual stack has room above main. Without it, a read that asks for too much would fail.
        command.env("PADDING", " ".repeat(64 << 10));
        command.env("LD_LIBRARY_PATH", format!("{TO_ROOT}kit"));
        command.envs(run.preload.iter().map(|path| ("LD_PRELOAD", format!("{TO_ROOT}{path}"))));
        let pipe = self.connect(&mut command, run, place.path())?;
        let input_size = run.files.iter().map(|file| file.bytes.len() as u64).sum();
        let limits = Limits::for_coursework(
            self.time_limit,
            self.quick(),
            run.pace,
            input_size,
            run.preload.is_some(),
        );
        self.confinement.apply(&mut command, place.path(), &limits)?;
        let child =
            command.spawn().with_context(|| format!("cannot run programs in {}", self.root().display()))?;
        // The command holds the pipe's other end.
        drop(command);

        let Watched { ending, piped, cpu } = watch::watch(child, &limits, Some((&work, pipe)))?;
        self.first_cpu.get_or_init(|| cpu);
        let was_slow = cpu > self.quick() / 2 * (1 + (input_size >> 14) as u32);
        let output = run.output.and_then(|name| {
            let ((file, mode), mut bytes) = (open_left_file(&work.join(name))?, Vec::new());
            file.take(limits.data_bytes).read_to_end(&mut bytes).ok()?;
            Some(File { name, bytes: bytes.into(), mode })
        });
        let stdout = if run.input == Input::Piped { piped } else { read_ends(&stdout) };
        Ok(Outcome {
            ending,
            stdout,
            stderr: String::from_utf8_lossy(&read_ends(&stderr)).into(),
            output,
            was_slow,
        })
    }

    /// The CPU time in which a run on a few bytes is sure to end. The first run is one of our own
    /// programs, which shows how slow this machine is.
    fn quick(&self) -> Duration {
        (self.time_limit / 100).max(self.first_cpu.get().map_or(Duration::ZERO, |&cpu| 4 * cpu))
    }

    /// Sets the three standard descriptors. Returns the pipe that standard output goes to, if any.
    fn connect(&self, command: &mut Command, run: &Run, place: &Path) -> io::Result<Option<io::PipeReader>> {
        let given = |end: OwnedFd| self.confinement.give(end.as_fd()).map(|()| Stdio::from(end));
        command.stderr(given(fs::File::create(place.join("stderr"))?.into())?);
        command.stdout(given(fs::File::create(place.join("stdout"))?.into())?).stdin(Stdio::null());
        match (run.input, run.files.first()) {
            (Input::Redirected, Some(file)) => {
                _ = command.stdin(fs::File::open(place.join("work").join(file.name))?)
            }
            (Input::Piped, Some(file)) => {
                const SURELY_FITS: usize = 4096;
                let ((input, mut feed), (drain, output)) = (io::pipe()?, io::pipe()?);
                feed.write_all(&file.bytes[..file.bytes.len().min(SURELY_FITS)])?;
                command.stdin(given(input.into())?).stdout(given(output.into())?);
                return Ok(Some(drain));
            }
            _ => {}
        }
        Ok(None)
    }
}
