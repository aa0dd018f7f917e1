//! Puts a child under every guard that works on this machine.

use super::access_rules::{AccessRules, Landlock, forbid_new_privileges};
use super::child::{c_string, check};
use super::filter::Filter;
use super::limits::{Limits, lower_limit};
use super::mounts::{Mounts, Root};
use super::process_limit::{MOST_PROCESSES, counted_processes};
use super::users::{Identity, Lease, Users, drop_capabilities, is_root};
use super::view::View;
use anyhow::Result;
use std::ffi::CString;
use std::io;
use std::path::{Path, PathBuf};

/// The means that work on this machine.
pub struct Confinement {
    pub view: View,
    pub users: Option<Users>,
    pub mounts: Option<Mounts>,
    pub landlock: Option<Landlock>,
    pub filter: Option<Filter>,
    /// Whether the kernel counts a run's processes apart from all others.
    pub counts_runs_alone: bool,
}

/// The two kinds of child.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Tool,
    Run,
}

/// Where one child lives, and who it is.
pub struct Cell<'a> {
    pub role: Role,
    pub identity: Option<Identity>,
    /// It may read all of this.
    pub place: &'a Path,
    pub working_folder: &'a Path,
    pub writable_folders: &'a [PathBuf],
    /// The files behind its streams, which it may open again as /dev/stdout and /dev/stderr.
    pub stream_files: &'a [PathBuf],
}

/// All that a child needs to confine itself. It is made beforehand, since a child may not allocate.
pub struct Entry<'a> {
    confinement: &'a Confinement,
    cell: &'a Cell<'a>,
    limits: &'a Limits,
    root: Option<Root<'a>>,
    rules: Option<AccessRules>,
    working_folder: CString,
}

impl Confinement {
    /// Opens a place to a user of its own, if we are root and can.
    pub fn lease<'a>(&'a self, place: &'a Path) -> io::Result<Option<Lease<'a>>> {
        self.users.as_ref().map(|users| users.lease(place)).transpose()
    }

    pub fn prepare<'a>(&'a self, cell: &'a Cell, limits: &'a Limits) -> Result<Entry<'a>> {
        let root = match &self.mounts {
            Some(mounts) => Some(mounts.root(cell.place, cell.writable_folders, limits.tmp_bytes())?),
            None => None,
        };
        let rules = self.landlock.map(|landlock| self.rules(landlock, cell)).transpose()?;
        Ok(Entry {
            confinement: self,
            cell,
            limits,
            root,
            rules,
            working_folder: c_string(cell.working_folder)?,
        })
    }

    fn rules(&self, landlock: Landlock, cell: &Cell) -> Result<AccessRules> {
        let mut readable = vec![cell.place];
        readable.extend(self.view.shown.iter().map(PathBuf::as_path));
        let mut writable = vec![Path::new("/dev/null")];
        writable.extend(cell.writable_folders.iter().chain(cell.stream_files).map(PathBuf::as_path));
        if cell.role == Role::Run && self.mounts.is_none() {
            // `tmpfile` uses it whatever TMPDIR says.
            writable.push(Path::new("/tmp"));
        }
        landlock.rules(&readable, &writable)
    }
}

impl Entry<'_> {
    /// It is only for a child.
    pub fn enter(&self) -> io::Result<()> {
        // SAFETY: no memory is passed.
        unsafe { libc::umask(0o022) };
        if let Some(root) = &self.root {
            root.enter()?;
        }
        // SAFETY: the pointer is to a C string.
        check(unsafe { libc::chdir(self.working_folder.as_ptr()) })?;
        match self.cell.identity {
            Some(identity) => identity.assume()?,
            // Where even this fails, the user has been told that coursework runs as root.
            None if is_root() => _ = drop_capabilities(),
            None => {}
        }
        if self.cell.role == Role::Run {
            self.limit_processes()?;
            _ = fix_addresses();
        }
        self.limits.impose();
        // SAFETY: no memory is passed. A change of user would undo this, so it comes after.
        unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) };
        forbid_new_privileges()?;
        if let Some(rules) = &self.rules {
            if self.root.is_some() {
                rules.allow_own_folder(c"/tmp")?;
            }
            rules.enforce()?;
        }
        self.confinement.filter.as_ref().map_or(Ok(()), Filter::install)
    }

    fn limit_processes(&self) -> io::Result<()> {
        let counted = if self.confinement.counts_runs_alone { 1 } else { counted_processes()? };
        lower_limit(libc::RLIMIT_NPROC as _, counted.saturating_sub(1) + MOST_PROCESSES);
        Ok(())
    }
}

/// With fixed addresses, a stray pointer does the same each time. It is only for a child.
pub fn fix_addresses() -> io::Result<()> {
    // SAFETY: no memory is passed.
    check(unsafe { libc::personality(libc::ADDR_NO_RANDOMIZE as _) })
}
