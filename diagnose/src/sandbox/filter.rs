//! The system calls that a child may not make.

use super::child::works_in_child;
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use std::collections::BTreeMap;
use std::io;

const REFUSED: [i64; 9] = [
    // By these, a process could leave its group, and so outlive the run.
    libc::SYS_setsid,
    libc::SYS_setpgid,
    // These reach the network.
    libc::SYS_socket,
    libc::SYS_io_uring_setup,
    // These hold memory that belongs to no process.
    libc::SYS_memfd_create,
    libc::SYS_shmget,
    libc::SYS_msgget,
    libc::SYS_semget,
    libc::SYS_mq_open,
];

/// A seccomp filter that works on this machine.
pub struct Filter(BpfProgram);

impl Filter {
    pub fn probe() -> Option<Self> {
        let mut rules = BTreeMap::new();
        for call in REFUSED {
            rules.insert(call, Vec::new());
            if cfg!(target_arch = "x86_64") {
                // The same call has a second number, for x32 programs.
                rules.insert(call | 1 << 30, Vec::new());
            }
        }
        let (refusal, machine) = (SeccompAction::Errno(libc::EPERM as u32), std::env::consts::ARCH);
        let filter =
            SeccompFilter::new(rules, SeccompAction::Allow, refusal, machine.try_into().ok()?).ok()?;
        let filter = Self(filter.try_into().ok()?);
        works_in_child(|| filter.install()).then_some(filter)
    }

    pub fn install(&self) -> io::Result<()> {
        seccompiler::apply_filter(&self.0).map_err(|_| io::Error::last_os_error())
    }
}
