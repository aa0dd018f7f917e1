//! The sandbox itself: what all tools and runs share.

use super::child::{Command, adopt_orphans};
use super::confine::{Cell, Confinement};
use super::container::Share;
use super::guard::Guard;
use super::limits::{self, Limits};
use super::request::Settings;
use super::scratch::{Place, Scratch};
use super::slots::Slots;
use super::{files, interrupt, probe};
use anyhow::{Result, bail};
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

/// Runs tools and coursework. One serves all threads.
pub struct Sandbox {
    pub(super) settings: Settings,
    pub(super) scratch: Scratch,
    pub(super) confinement: Confinement,
    pub(super) share: Share,
    pub(super) slots: Slots,
    /// The least CPU time in which a run has ended, which shows how slow this machine is.
    pub(super) least_cpu: Mutex<Option<Duration>>,
    /// The PATH of every tool.
    pub(super) tool_path: OnceLock<OsString>,
    missing_guards: Vec<Guard>,
}

impl Sandbox {
    pub fn new(settings: Settings) -> Result<Self> {
        interrupt::catch();
        adopt_orphans();
        let (scratch, confinement) = settle(&settings)?;
        let share = Share::of_this_container(settings.jobs);
        Ok(Self {
            missing_guards: probe::missing_guards(&confinement, &scratch),
            slots: Slots::new(share.jobs),
            least_cpu: Mutex::new(None),
            tool_path: OnceLock::new(),
            settings,
            scratch,
            confinement,
            share,
        })
    }

    /// The guards that this machine cannot give, the gravest first.
    pub fn missing_guards(&self) -> Vec<Guard> {
        self.missing_guards.clone()
    }

    /// An inherited `ulimit -v` in bytes, under which AddressSanitizer cannot start.
    pub fn address_space_limit(&self) -> Option<u64> {
        limits::inherited_address_space()
    }

    pub fn time_limit(&self) -> Duration {
        self.settings.time_limit
    }

    /// The bytes that a whole run may use.
    pub fn memory_limit(&self) -> u64 {
        self.settings.memory_limit.unwrap_or(self.share.memory_bytes.min(limits::USUAL_MEMORY))
    }

    /// The most programs at once. A small container gets fewer than were asked for.
    pub fn jobs(&self) -> usize {
        self.share.jobs
    }

    /// A new folder, which only the tools that run in it can reach.
    pub fn new_place(&self) -> Result<Place> {
        self.scratch.new_place(0o770)
    }

    /// The folder that every tool and run may read. It is on every run's library path.
    pub fn shared_folder(&self) -> &Path {
        self.scratch.shared_folder()
    }

    /// Puts a file in the shared folder, readable whatever the umask.
    pub fn share(&self, relative: &str, bytes: impl AsRef<[u8]>) -> Result<PathBuf> {
        files::write_below(self.shared_folder(), relative, bytes.as_ref(), 0o755)
    }

    /// Starts a command in its cell, and returns the number of its process.
    pub(super) fn start(&self, command: &Command, cell: &Cell, limits: &Limits) -> Result<i32> {
        let entry = self.confinement.prepare(cell, limits)?;
        Ok(command.start(|| entry.enter())?)
    }
}

/// Chooses the temporary folder, and finds out which guards work in it.
fn settle(settings: &Settings) -> Result<(Scratch, Confinement)> {
    let settle_in = |parent: &Path| {
        let scratch = Scratch::new(parent)?;
        let confinement = probe::confinement(settings, &scratch)?;
        anyhow::Ok((scratch, confinement))
    };
    let parent = std::env::var_os("TMPDIR").filter(|path| !path.is_empty());
    let parent = parent.map_or(PathBuf::from("/tmp"), PathBuf::from);
    let (scratch, confinement) = settle_in(&parent)?;

    if !probe::can_reach(&confinement, &scratch) {
        return match settle_in(Path::new("/tmp")) {
            Ok((scratch, confinement)) if probe::can_reach(&confinement, &scratch) => {
                Ok((scratch, confinement))
            }
            _ => bail!(
                "coursework does not run as root, and only root can enter {} (set TMPDIR to another folder)",
                parent.display()
            ),
        };
    }
    // Landlock cannot leave our folder out of a /tmp that runs share.
    let only_has_landlock =
        confinement.landlock.is_some() && confinement.mounts.is_none() && confinement.users.is_none();
    if only_has_landlock
        && parent == Path::new("/tmp")
        && let Ok(elsewhere) = settle_in(Path::new("/var/tmp"))
    {
        return Ok(elsewhere);
    }
    Ok((scratch, confinement))
}
