//! Runs other people's code: confined, under limits, and each time in a new folder.

mod confine;
mod interrupt;
mod run;
mod scratch;
mod shared_tmp;
mod watch;

pub use interrupt::{die_if_interrupted, was_interrupted};
pub use run::{File, Input, Outcome, Pace, Run};
pub use scratch::{Place, make_folder, write_file};
pub use watch::Ending;

use crate::parallel::lock;
use anyhow::{Context, Result, bail};
use confine::Confinement;
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::sync::{Condvar, Mutex, OnceLock, PoisonError};
use std::time::Duration;
use watch::Limits;

pub struct Runner {
    scratch: scratch::Scratch,
    confinement: Confinement,
    time_limit: Duration,
    first_cpu: OnceLock<Duration>,
    free_slots: Mutex<usize>,
    slot_freed: Condvar,
}

/// The right to run one program.
struct Slot<'a>(&'a Runner);

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        *lock(&self.0.free_slots) += 1;
        self.0.slot_freed.notify_one();
    }
}

impl Runner {
    pub fn new(time_limit: Duration, jobs: usize) -> Result<Self> {
        interrupt::catch();
        let scratch =
            scratch::Scratch::new().context("cannot make a temporary folder (set TMPDIR to move it)")?;
        let confinement = Confinement::probe(&scratch.new_place()?)?;
        Ok(Self {
            scratch,
            confinement,
            time_limit,
            first_cpu: OnceLock::new(),
            free_slots: Mutex::new(jobs),
            slot_freed: Condvar::new(),
        })
    }

    /// The guards that this machine lacks, each as a sentence.
    pub fn gaps(&self) -> Vec<&'static str> {
        self.confinement.gaps()
    }

    /// The folder that holds all that is built. A `Run` names its programs from here.
    pub fn root(&self) -> &Path {
        self.scratch.root()
    }

    /// A new folder below the root, which lasts until it is dropped.
    pub fn new_place(&self) -> Result<Place> {
        self.scratch.new_place().context("cannot make a temporary folder")
    }

    fn slot(&self) -> Result<Slot<'_>> {
        let waited = self.slot_freed.wait_while(lock(&self.free_slots), |free| *free == 0);
        *waited.unwrap_or_else(PoisonError::into_inner) -= 1;
        let slot = Slot(self);
        if was_interrupted() {
            bail!("interrupted");
        }
        Ok(slot)
    }

    /// Runs the compiler in `folder`, the only place where it may write. Its input is other people's
    /// too, so it also has limits. Returns what it printed, as an error if it failed.
    pub fn tool(&self, words: &[OsString], folder: &Path) -> Result<Result<String, String>> {
        let _slot = self.slot()?;
        let place = self.new_place()?;
        let log = std::fs::File::create(place.path().join("log"))?;
        let mut command = Command::new(&words[0]);
        command
            .args(&words[1..])
            .current_dir(folder)
            .stdin(Stdio::null())
            .stdout(log.try_clone()?)
            .stderr(log);
        command.env("LC_ALL", "C").env("TMPDIR", place.path()).env("CCACHE_DISABLE", "1");
        let limits = Limits::for_tools(self.time_limit);
        self.confinement.apply_to_tool(&mut command, &[folder, place.path()], &limits)?;
        let child = command.spawn().with_context(|| format!("cannot run {}", words[0].display()))?;
        let ending = watch::watch(child, &limits, None)?.ending;
        let log = String::from_utf8_lossy(&scratch::read_ends(&place.path().join("log"))).into_owned();
        Ok(match ending {
            Ending::Exited(0) => Ok(log),
            Ending::Exited(_) => Err(log),
            _ => Err(format!("{log}\nerror: the compiler {ending}")),
        })
    }
}
