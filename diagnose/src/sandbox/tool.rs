//! One run of the compiler or the linker. Its input is other people's, so it is confined too.

use super::child::{Command, c_string};
use super::confine::{Cell, Role};
use super::files::keep_ends;
use super::launcher::Sandbox;
use super::limits::Limits;
use super::outcome::{Ending, ToolOutcome};
use super::pipes::Pipes;
use super::trace;
use super::view::is_private_folder;
use super::watch::{Watch, Written};
use anyhow::{Context, Result, anyhow};
use std::collections::BTreeMap;
use std::ffi::{CString, OsStr, OsString};
use std::os::fd::AsFd;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::time::Instant;
use std::{env, fs, io};

/// What a tool may say when the disk is full. Coursework can make it say the same, so it is only a sign.
const SIGNS_OF_A_FULL_DISK: [&str; 3] = ["No space left on device", "Disk quota exceeded", "Bus error"];

impl Sandbox {
    /// Runs a tool in `folder`, which is a place or is in one. It may write only in that place.
    pub fn tool(&self, words: &[OsString], folder: &Path) -> Result<ToolOutcome> {
        let name = words.first().context("a command has no words")?;
        let program = find_program(name, folder)
            .with_context(|| format!("cannot run {}: there is no such program", name.display()))?;
        let place =
            self.scratch.place_of(folder).with_context(|| format!("{} is not a place", folder.display()))?;

        let _slot = self.slots.take()?;
        let lease = self.confinement.lease(place)?;
        let cell = Cell {
            role: Role::Tool,
            identity: lease.as_ref().map(|lease| lease.for_tool()),
            place,
            working_folder: folder,
            writable_folders: &[place.to_owned()],
            stream_files: &[],
        };
        let limits = Limits::for_tool(self.time_limit(), self.share.memory_bytes);
        let mut pipes = Pipes::default();
        let (nothing, log) = (fs::File::open("/dev/null")?, pipes.open_output()?);
        if let Some(identity) = cell.identity {
            // A wrapper script may open /dev/stderr.
            std::os::unix::fs::fchown(&log, Some(identity.user), None)?;
        }
        let command = Command {
            program: c_string(&program)?,
            arguments: words.iter().map(c_string).collect::<io::Result<_>>()?,
            environment: self.tool_environment(place)?,
            streams: [nothing.as_fd(), log.as_fd(), log.as_fd()],
        };
        let start = Instant::now();
        let leader = self.start(&command, &cell, &limits).map_err(|error| self.explain(error, &program))?;
        let ending =
            Watch::new(leader, cell.identity, &limits, &mut pipes).until_end(Written::default)?.ending;
        if self.settings.is_verbose {
            trace::print(&trace::tool_command(words), ending, start.elapsed());
        }

        let log = String::from_utf8_lossy(&keep_ends(pipes.received)).into_owned();
        let has_succeeded = ending == Ending::Exited(0);
        if !has_succeeded {
            self.scratch.check_room(64 << 10)?;
            // A tool that fails removes what it wrote, so a full disk has some room again.
            if SIGNS_OF_A_FULL_DISK.iter().any(|sign| log.contains(sign)) {
                self.scratch.try_room(16 << 20)?;
            }
        }
        Ok(ToolOutcome { has_succeeded, log, ending })
    }

    fn tool_environment(&self, place: &Path) -> io::Result<Vec<CString>> {
        let mut variables: BTreeMap<OsString, OsString> = env::vars_os().collect();
        variables.insert("PATH".into(), self.tool_path.get_or_init(|| self.visible_path()).clone());
        variables.insert("TMPDIR".into(), place.into());
        variables.insert("LC_ALL".into(), "C".into());
        variables.insert("CCACHE_DISABLE".into(), "1".into());
        variables.into_iter().map(|(name, value)| c_string([name, value].join(OsStr::new("=")))).collect()
    }

    /// Our PATH, less the folders in which a compiler would find a linker that it may not run.
    fn visible_path(&self) -> OsString {
        let view = &self.confinement.view;
        let folders =
            search_path().into_iter().filter(|folder| view.shows(folder) || view.shows_part_of(folder));
        env::join_paths(folders).unwrap_or_default()
    }

    /// Names the guard that kept a tool from starting, if one did.
    fn explain(&self, error: anyhow::Error, program: &Path) -> anyhow::Error {
        let (confinement, name) = (&self.confinement, program.display());
        let is_refused = error.downcast_ref::<io::Error>().is_some_and(|error| {
            matches!(error.kind(), io::ErrorKind::PermissionDenied | io::ErrorKind::NotFound)
        });
        if is_refused
            && confinement.users.is_some()
            && let Some(barrier) = self.barrier_to_nobody(program)
        {
            return anyhow!(
                "cannot run {name}: started by root, the compiler runs as the user nobody, who has no access \
                 to {} (install it elsewhere, or open that with chmod o+rx)",
                barrier.display()
            );
        }
        if is_refused && !confinement.view.shows(program) {
            return anyhow!("cannot run {name}: it is outside the folders that the compiler may read");
        }
        error.context(format!("cannot run {name}"))
    }

    /// The file or folder whose mode keeps other users from running a program.
    fn barrier_to_nobody(&self, program: &Path) -> Option<PathBuf> {
        let real = program.canonicalize().ok()?;
        if real.metadata().ok()?.permissions().mode() & 0o001 == 0 {
            return Some(real);
        }
        // A new root leaves out the folders above what it shows.
        let is_passed =
            |folder: &Path| self.confinement.mounts.is_none() || self.confinement.view.shows(folder);
        let mut folders = program.ancestors().chain(real.ancestors());
        folders.find(|folder| is_private_folder(folder) && is_passed(folder)).map(Path::to_owned)
    }
}

fn search_path() -> Vec<PathBuf> {
    let path = env::var_os("PATH").unwrap_or_else(|| "/usr/bin:/bin".into());
    env::split_paths(&path).filter(|folder| folder.is_absolute()).collect()
}

fn find_program(name: &OsStr, folder: &Path) -> Option<PathBuf> {
    if name.as_encoded_bytes().contains(&b'/') {
        return Some(folder.join(name)).filter(|path| path.exists());
    }
    let is_program = |path: &PathBuf| {
        path.metadata().is_ok_and(|status| status.is_file() && status.permissions().mode() & 0o111 != 0)
    };
    search_path().into_iter().map(|folder| folder.join(name)).find(is_program)
}
