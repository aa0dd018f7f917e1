//! Landlock, by which a child gives up all files but some, and signals to other programs.

use super::child::{check, works_in_child};
use anyhow::{Context, Result};
use landlock::{ABI, Access, AccessFs, Ruleset, RulesetAttr, RulesetCreatedAttr, Scope, path_beneath_rules};
use std::io;
use std::os::fd::{AsRawFd, OwnedFd};
use std::path::Path;

/// The Landlock of this kernel.
#[derive(Clone, Copy)]
pub struct Landlock {
    version: i64,
}

/// The rules for one child.
pub struct AccessRules(OwnedFd);

impl Landlock {
    pub fn probe() -> Option<Self> {
        const ASK_VERSION: u32 = 1;
        // SAFETY: no memory is passed.
        let version =
            unsafe { libc::syscall(libc::SYS_landlock_create_ruleset, 0usize, 0usize, ASK_VERSION) };
        let landlock = Self { version };
        let rules = landlock.rules(&[], &[]).ok()?;
        works_in_child(|| forbid_new_privileges().and_then(|()| rules.enforce())).then_some(landlock)
    }

    pub fn guards_truncation(self) -> bool {
        self.version >= 3
    }

    pub fn guards_signals(self) -> bool {
        self.version >= 6
    }

    pub fn rules(self, readable: &[&Path], writable: &[&Path]) -> Result<AccessRules> {
        let all = AccessFs::from_all(ABI::V3);
        let ruleset = Ruleset::default().handle_access(all)?.scope(Scope::from_all(ABI::V6))?.create()?;
        let ruleset = ruleset.add_rules(path_beneath_rules(readable, AccessFs::from_read(ABI::V3)))?;
        let ruleset = ruleset.add_rules(path_beneath_rules(writable, all))?;
        Option::<OwnedFd>::from(ruleset).map(AccessRules).context("this kernel has no Landlock")
    }
}

impl AccessRules {
    /// Allows everything in a folder that only the child can see. It is only for a child.
    pub fn allow_own_folder(&self, path: &std::ffi::CStr) -> io::Result<()> {
        /// The kernel's `landlock_path_beneath_attr`. The crate would allocate.
        #[repr(C, packed)]
        struct Rule {
            access: u64,
            folder: i32,
        }
        const PATH_BENEATH: u32 = 1;
        // SAFETY: the pointer is to a C string.
        let folder = unsafe { libc::open(path.as_ptr(), libc::O_PATH | libc::O_CLOEXEC) };
        let mut result = check(folder);
        // A kernel refuses rights that it does not know.
        for abi in [ABI::V3, ABI::V2, ABI::V1] {
            let (call, rule) =
                (libc::SYS_landlock_add_rule, Rule { access: AccessFs::from_all(abi).bits(), folder });
            // SAFETY: the pointer is to a rule of the kind given.
            result =
                check(unsafe { libc::syscall(call, self.0.as_raw_fd(), PATH_BENEATH, &raw const rule, 0) });
            if result.is_ok() {
                break;
            }
        }
        result
    }

    pub fn enforce(&self) -> io::Result<()> {
        // SAFETY: no memory is passed.
        check(unsafe { libc::syscall(libc::SYS_landlock_restrict_self, self.0.as_raw_fd(), 0) })
    }
}

/// Keeps `exec` from giving any power back. Landlock demands it.
pub fn forbid_new_privileges() -> io::Result<()> {
    // SAFETY: no memory is passed.
    check(unsafe { libc::prctl(libc::PR_SET_NO_NEW_PRIVS, 1, 0, 0, 0) })
}
