//! What a child may do. docs/diagnose.md lists the guards, and what they leave open.

use super::scratch::{Place, make_folder};
use super::watch::Limits;
use anyhow::Result;
use landlock::{ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope, path_beneath_rules};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use std::ffi::{CStr, CString};
use std::io;
use std::os::fd::{AsRawFd, BorrowedFd, OwnedFd};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::ptr::null;
use std::sync::Arc;

const NOBODY: u32 = 65534;
const MOST_PROCESSES: u64 = 256;

/// The guards that work on this machine.
pub struct Confinement {
    has_landlock: bool,
    /// A mount namespace, with its own /tmp, in which all else is read-only.
    has_mounts: bool,
    /// Root runs coursework as nobody, to whom the limits and other users' permissions apply.
    leaves_root: bool,
    filter: Option<Arc<BpfProgram>>,
}

impl Confinement {
    pub fn probe(place: &Place) -> Result<Self> {
        ["work", "tmp"].iter().try_for_each(|name| make_folder(&place.path().join(name)))?;
        let (mounts, filter) = (Mounts::of(place.path())?, filter().map(Arc::new));
        Ok(Self {
            has_landlock: ruleset(&[])?.is_some(),
            has_mounts: works_in_child(|| mounts.enter()),
            leaves_root: is_root() && works_in_child(become_nobody),
            filter: filter.filter(|filter| works_in_child(|| install(filter))),
        })
    }

    pub fn has_private_tmp(&self) -> bool {
        self.has_mounts
    }

    pub fn gaps(&self) -> Vec<&'static str> {
        let landlock = if self.has_mounts {
            "this kernel has no Landlock, so only read-only mounts keep coursework from writing to your files"
        } else {
            "this kernel has no Landlock, so coursework can write to your files"
        };
        let seccomp = "this kernel has no seccomp filters, so coursework can use the network, and leave processes behind";
        [(!self.has_landlock).then_some(landlock), self.filter.is_none().then_some(seccomp)]
            .into_iter()
            .flatten()
            .collect()
    }

    /// Makes a file the coursework's own.
    pub fn give(&self, file: BorrowedFd) -> io::Result<()> {
        if self.leaves_root { std::os::unix::fs::fchown(file, Some(NOBODY), Some(NOBODY)) } else { Ok(()) }
    }

    pub fn apply_to_tool(&self, command: &mut Command, folders: &[&Path], limits: &Limits) -> Result<()> {
        let (ruleset, limits) = (ruleset(folders)?, resource_limits(limits));
        // SAFETY: the closure only makes system calls.
        unsafe { command.process_group(0).pre_exec(move || restrict(&limits, ruleset.as_ref())) };
        Ok(())
    }

    /// `place` has the folders work and tmp.
    pub fn apply(&self, command: &mut Command, place: &Path, limits: &Limits) -> Result<()> {
        let ruleset = ruleset(&[place, &if self.has_mounts { place.join("tmp") } else { "/tmp".into() }])?;
        let mounts = self.has_mounts.then(|| Mounts::of(place)).transpose()?;
        let mut limits = resource_limits(limits);
        limits.push((libc::RLIMIT_NPROC as i32, tasks_running() + MOST_PROCESSES));
        let (leaves_root, filter) = (self.leaves_root, self.filter.clone());
        let confine = move || {
            mounts.as_ref().map_or(Ok(()), Mounts::enter)?;
            if leaves_root {
                become_nobody()?;
            }
            // SAFETY: no memory is passed. With fixed addresses, a stray pointer does the same each time.
            unsafe { libc::personality(libc::ADDR_NO_RANDOMIZE as _) };
            restrict(&limits, ruleset.as_ref())?;
            filter.as_ref().map_or(Ok(()), |filter| install(filter))
        };
        // SAFETY: the closure only makes system calls.
        unsafe { command.process_group(0).pre_exec(confine) };
        Ok(())
    }
}

fn check(result: impl Into<i64>) -> io::Result<()> {
    if result.into() < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

fn is_root() -> bool {
    // SAFETY: no memory is passed.
    unsafe { libc::geteuid() == 0 }
}

fn works_in_child(attempt: impl FnOnce() -> io::Result<()>) -> bool {
    let mut status = -1;
    // SAFETY: the child only makes system calls, and exits.
    unsafe {
        match libc::fork() {
            0 => libc::_exit(attempt().is_err().into()),
            child => child > 0 && libc::waitpid(child, &mut status, 0) == child && status == 0,
        }
    }
}

fn become_nobody() -> io::Result<()> {
    // SAFETY: the list of groups is empty.
    unsafe {
        check(libc::setgroups(0, null()))?;
        check(libc::setgid(NOBODY))?;
        check(libc::setuid(NOBODY))
    }
}

/// The limit on processes counts all of a user's, so it starts from those that exist.
fn tasks_running() -> u64 {
    let load = std::fs::read_to_string("/proc/loadavg").unwrap_or_default();
    load.split([' ', '/']).nth(4).and_then(|count| count.parse().ok()).unwrap_or(4096)
}

fn resource_limits(limits: &Limits) -> Vec<(i32, u64)> {
    let mut all = vec![
        (libc::RLIMIT_CORE as i32, 0),
        (libc::RLIMIT_FSIZE as i32, limits.file_bytes),
        (libc::RLIMIT_CPU as i32, limits.wall.as_secs() + 2),
        (libc::RLIMIT_STACK as i32, 8 << 20),
    ];
    all.extend(limits.address_space().map(|bytes| (libc::RLIMIT_AS as i32, bytes)));
    all
}

/// Rules that allow writing only in these folders and to /dev/null, if the kernel has Landlock.
fn ruleset(folders: &[&Path]) -> Result<Option<OwnedFd>> {
    let writing = AccessFs::from_write(ABI::V3);
    let rules = Ruleset::default().handle_access(writing)?.scope(Scope::from_all(ABI::V6))?.create()?;
    let paths = folders.iter().copied().chain([Path::new("/dev/null")]);
    Ok(rules.add_rules(path_beneath_rules(paths, writing))?.into())
}

fn restrict(limits: &[(i32, u64)], ruleset: Option<&OwnedFd>) -> io::Result<()> {
    // SAFETY: each call gets a pointer to a local of the right type, or none.
    unsafe {
        for &(resource, value) in limits {
            // This fails only if the limit is lower already.
            libc::setrlimit(resource as _, &libc::rlimit { rlim_cur: value, rlim_max: value });
        }
        libc::umask(0o022);
        // Descriptors that we inherited would be a way round the rules.
        libc::syscall(libc::SYS_close_range, 3, u32::MAX, libc::CLOSE_RANGE_CLOEXEC);
        check(libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL))?;
        check(libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0))?;
        ruleset.map_or(Ok(()), |fd| check(libc::syscall(libc::SYS_landlock_restrict_self, fd.as_raw_fd(), 0)))
    }
}

/// Refuses sockets, and the calls by which a process could leave its group and so outlive the run.
fn filter() -> Option<BpfProgram> {
    let refused = [libc::SYS_setsid, libc::SYS_setpgid, libc::SYS_socket, libc::SYS_io_uring_setup];
    let (rules, refusal) =
        (refused.map(|call| (call, Vec::new())).into(), SeccompAction::Errno(libc::EPERM as u32));
    SeccompFilter::new(rules, SeccompAction::Allow, refusal, std::env::consts::ARCH.try_into().ok()?)
        .ok()?
        .try_into()
        .ok()
}

fn install(filter: &BpfProgram) -> io::Result<()> {
    seccompiler::apply_filter(filter).map_err(|_| io::Error::last_os_error())
}

/// All that `enter` needs, made beforehand, since a forked child may not allocate.
struct Mounts {
    place: CString,
    /// A user who is not root needs a user namespace first, in which they are themselves.
    identity: Vec<(&'static CStr, String)>,
}

impl Mounts {
    fn of(place: &Path) -> Result<Self> {
        // SAFETY: no memory is passed.
        let (user, group) = unsafe { (libc::geteuid(), libc::getegid()) };
        let identity = vec![
            (c"/proc/self/setgroups", "deny".into()),
            (c"/proc/self/uid_map", format!("{user} {user} 1")),
            (c"/proc/self/gid_map", format!("{group} {group} 1")),
        ];
        Ok(Self {
            place: CString::new(place.as_os_str().as_bytes())?,
            identity: if is_root() { Vec::new() } else { identity },
        })
    }

    fn enter(&self) -> io::Result<()> {
        let read_only =
            libc::mount_attr { attr_set: libc::MOUNT_ATTR_RDONLY, attr_clr: 0, propagation: 0, userns_fd: 0 };
        let writable = libc::mount_attr { attr_set: 0, attr_clr: libc::MOUNT_ATTR_RDONLY, ..read_only };
        // SAFETY: every pointer is to a C string or to a buffer of the size given, or may be NULL.
        unsafe {
            let bind = |from: &CStr, to: &CStr| {
                check(libc::mount(from.as_ptr(), to.as_ptr(), null(), libc::MS_BIND, null()))
            };
            let set = |path: &CStr, flags: i32, change: &libc::mount_attr| {
                libc::syscall(
                    libc::SYS_mount_setattr,
                    libc::AT_FDCWD,
                    path.as_ptr(),
                    flags,
                    change,
                    size_of_val(change),
                )
            };
            check(libc::unshare(
                libc::CLONE_NEWNS | if self.identity.is_empty() { 0 } else { libc::CLONE_NEWUSER },
            ))?;
            for (path, text) in &self.identity {
                let fd = libc::open(path.as_ptr(), libc::O_WRONLY | libc::O_CLOEXEC);
                check(libc::write(fd, text.as_ptr().cast(), text.len()) as i64)?;
            }
            check(libc::mount(null(), c"/".as_ptr(), null(), libc::MS_REC | libc::MS_PRIVATE, null()))?;
            bind(&self.place, &self.place)?;
            check(libc::chdir(self.place.as_ptr()))?;
            check(set(c"/", libc::AT_RECURSIVE, &read_only))?;
            check(set(c".", 0, &writable))?;
            bind(c"tmp", c"/tmp")?;
            check(libc::chdir(c"work".as_ptr()))
        }
    }
}
