//! The place of one run: its files before, during and after.

use super::files::{make_folder, make_parents, path_below, read_left_file, read_left_files, size_of_tree};
use super::limits::{ALL_RECORDS_BYTES, Limits, RECORD_BYTES};
use super::pipes::Pipes;
use super::request::{File, Run, Stream};
use super::users::Identity;
use super::watch::Written;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::fs::{self, Permissions};
use std::io::{self, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::os::unix::fs::{PermissionsExt, chown, fchown};
use std::path::{Path, PathBuf};

const NAMES: [&str; 4] = ["work", "records", "stdout", "stderr"];

/// The folders and files of one run.
pub struct Workspace<'a> {
    place: &'a Path,
    owner: Option<Identity>,
    pub work: PathBuf,
    pub records: PathBuf,
    /// The files that capture its streams.
    pub stream_files: Vec<PathBuf>,
}

impl<'a> Workspace<'a> {
    pub fn new(place: &'a Path, owner: Option<Identity>) -> io::Result<Self> {
        let (work, records) = (place.join("work"), place.join("records"));
        for folder in [&work, &records] {
            make_folder(folder, 0o755)?;
            if let Some(owner) = owner {
                chown(folder, Some(owner.user), Some(owner.group))?;
            }
        }
        Ok(Self { place, owner, work, records, stream_files: Vec::new() })
    }

    /// Makes a file the run's own.
    fn give(&self, file: impl AsFd) -> io::Result<()> {
        self.owner.map_or(Ok(()), |owner| fchown(file, Some(owner.user), Some(owner.group)))
    }

    /// Brings the program here, since its own place may hold what the run must not see. Returns the
    /// way to it from the working folder.
    pub fn add_program(&self, program: &Path) -> Result<PathBuf> {
        let name = program.file_name().filter(|&name| NAMES.iter().all(|taken| name != *taken));
        let name = name.unwrap_or(OsStr::new("program"));
        let path = self.place.join(name);
        let real = if program.is_symlink() { program.canonicalize()? } else { program.to_owned() };
        fs::hard_link(&real, &path)
            .or_else(|_| fs::copy(&real, &path).map(drop))
            .with_context(|| format!("cannot run {}", program.display()))?;
        Ok(Path::new("..").join(name))
    }

    /// Writes the run's files, and returns its standard input.
    pub fn add_input(&self, run: &Run, pipes: &mut Pipes) -> Result<OwnedFd> {
        let mut redirected = None;
        for file in &run.files {
            let path = path_below(&self.work, &file.name)?;
            make_parents(&self.work, &path, 0o777)?;
            let mut writer = fs::File::create(&path)?;
            writer.write_all(&file.bytes)?;
            if matches!(&run.stdin, Stream::File(name) if *name == file.name) {
                // Its mode may be about to forbid this.
                redirected = Some(fs::File::open(&path)?);
            }
            self.give(&writer)?;
            writer.set_permissions(Permissions::from_mode(file.mode))?;
        }
        let missing = |name: &str| format!("a run reads {name:?}, which is not among its files");
        Ok(match &run.stdin {
            Stream::Nothing => fs::File::open("/dev/null")?.into(),
            Stream::File(name) => redirected.with_context(|| missing(name))?.into(),
            Stream::Pipe(name) => {
                let file = run.files.iter().find(|file| file.name == *name).with_context(|| missing(name))?;
                let reader = pipes.open_input(file.bytes.clone())?;
                self.give(&reader)?;
                reader
            }
        })
    }

    /// Returns the run's standard output.
    pub fn add_output(&mut self, stream: &Stream, pipes: &mut Pipes) -> Result<fs::File> {
        let output = match stream {
            Stream::Nothing => return Ok(self.add_capture("stdout")?),
            Stream::File(name) => {
                let is_new = |error: io::Error| error.kind() == io::ErrorKind::NotFound;
                let path = path_below(&self.work, name)?;
                let was_absent = path.metadata().is_err_and(is_new);
                let file = fs::File::create(path)?;
                if was_absent {
                    file.set_permissions(Permissions::from_mode(0o644))?;
                }
                file
            }
            Stream::Pipe(_) => pipes.open_output()?.into(),
        };
        self.give(&output)?;
        Ok(output)
    }

    /// A file for a stream. We read it by this descriptor, whatever the run does to its name or mode.
    pub fn add_capture(&mut self, name: &str) -> io::Result<fs::File> {
        let path = self.place.join(name);
        let file = fs::File::create_new(&path)?;
        file.set_permissions(Permissions::from_mode(0o644))?;
        self.give(&file)?;
        self.stream_files.push(path);
        Ok(file)
    }

    pub fn written(&self, streams: [&fs::File; 2], limits: &Limits) -> Written {
        let [stdout, stderr] = streams.map(|file| file.metadata().map_or(0, |status| status.len()));
        Written {
            data_bytes: size_of_tree(&self.work, limits.data_bytes),
            stream_bytes: stdout.max(stderr),
            has_too_many_records: size_of_tree(&self.records, ALL_RECORDS_BYTES) > ALL_RECORDS_BYTES,
        }
    }

    /// The files that the run was to leave, and what came from its standard output if that has a name.
    pub fn outputs(&self, run: &Run, piped: Vec<u8>, limits: &Limits) -> Vec<File> {
        let mut outputs = Vec::new();
        let others = if run.fetches_all { self.file_names() } else { Vec::new() };
        let mut names: Vec<&String> = run.outputs.iter().chain(&others).collect();
        match &run.stdout {
            Stream::Nothing => {}
            Stream::File(name) => names.push(name),
            Stream::Pipe(name) => outputs.push(File::new(name, piped)),
        }
        for name in names {
            if outputs.iter().all(|file| file.name != *name) {
                outputs.extend(read_left_file(&self.work, name, limits.data_bytes));
            }
        }
        outputs
    }

    /// The names in the working folder, in order. A flood of files is cut short.
    fn file_names(&self) -> Vec<String> {
        const MOST_FILES: usize = 256;
        let entries = fs::read_dir(&self.work).into_iter().flatten().flatten().take(MOST_FILES);
        let mut names: Vec<String> =
            entries.filter_map(|entry| entry.file_name().into_string().ok()).collect();
        names.sort();
        names
    }

    pub fn read_records(&self) -> BTreeMap<String, Vec<u8>> {
        read_left_files(&self.records, RECORD_BYTES, ALL_RECORDS_BYTES)
    }
}
