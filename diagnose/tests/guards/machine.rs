//! Runs a test again as another user, or on an imitation of a machine that lacks something.

use crate::bench::{folder_in, set_mode, text};
use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};
use std::process::Command;
use std::sync::atomic::{AtomicU32, Ordering};

const VARIABLE: &str = "GUARDS_TEST_MACHINE";
/// Each test is a user of its own, since the kernel may count a user's processes together.
static NEXT_USER: AtomicU32 = AtomicU32::new(54000);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Machine {
    Root,
    User,
    RootWithOnlyLandlock,
    UserWithOnlyLandlock,
    UserWithOnlyMounts,
    /// Like Gradescope's: root with fewer powers, no namespaces, and an old kernel.
    Container,
    /// No namespaces, no Landlock, no seccomp and no fixed addresses.
    UserWithNothing,
    RootWhoStaysRoot,
    /// It has a mount namespace of its own, so a test may mount things.
    RootWhoMounts,
    RootUnderAddressLimit,
}

use Machine::*;

/// Those that have some way to keep coursework from other files.
pub const GUARDED: &[Machine] =
    &[Root, User, RootWithOnlyLandlock, UserWithOnlyLandlock, UserWithOnlyMounts, Container];

impl Machine {
    fn launcher(self) -> String {
        let user = NEXT_USER.fetch_add(1, Ordering::Relaxed);
        let as_user = format!("setpriv --reuid {user} --regid {user} --clear-groups");
        let words = match self {
            Root | RootWithOnlyLandlock | RootWhoStaysRoot => "env",
            User | UserWithOnlyLandlock | UserWithOnlyMounts | UserWithNothing => &as_user,
            Container => "setpriv --bounding-set -sys_admin,-sys_ptrace,-sys_resource,-dac_read_search",
            RootWhoMounts => "unshare --mount",
            RootUnderAddressLimit => "prlimit --as=4096000000",
        };
        words.to_owned()
    }

    fn missing_calls(self) -> Vec<i64> {
        let (namespaces, landlock) = (libc::SYS_unshare, libc::SYS_landlock_create_ruleset);
        match self {
            Root | User | RootWhoMounts | RootUnderAddressLimit => vec![],
            RootWithOnlyLandlock | UserWithOnlyLandlock => vec![namespaces],
            UserWithOnlyMounts => vec![landlock],
            Container => vec![namespaces, landlock, libc::SYS_pidfd_open, libc::SYS_close_range],
            UserWithNothing => vec![namespaces, landlock, libc::SYS_seccomp, libc::SYS_personality],
            RootWhoStaysRoot => vec![libc::SYS_setuid, libc::SYS_setresuid],
        }
    }

    pub fn has_mounts(self) -> bool {
        !self.missing_calls().contains(&libc::SYS_unshare)
    }

    fn imitate(self) {
        let rules = self.missing_calls().into_iter().map(|call| (call, Vec::new())).collect();
        let (refusal, kind) = (SeccompAction::Errno(libc::ENOSYS as u32), std::env::consts::ARCH);
        let filter = SeccompFilter::new(rules, SeccompAction::Allow, refusal, kind.try_into().unwrap());
        seccompiler::apply_filter(&BpfProgram::try_from(filter.unwrap()).unwrap()).unwrap();
    }
}

/// Runs the calling test once on each machine, and returns what those printed on standard error.
/// Inside such a run, it returns nothing.
pub fn on(machines: &[Machine], test: impl Fn(Machine)) -> Option<String> {
    if let Ok(name) = std::env::var(VARIABLE) {
        let machine = *machines.iter().find(|machine| format!("{machine:?}") == name).unwrap();
        machine.imitate();
        test(machine);
        return None;
    }
    // Another user may be unable to reach the checkout.
    let folder = folder_in("/var/tmp", 0o755);
    let copy = folder.path().join("test");
    assert!(Command::new("cp").arg(std::env::current_exe().unwrap()).arg(&copy).status().unwrap().success());
    set_mode(&copy, 0o755);
    let mut printed = String::new();
    for machine in machines {
        let launcher = machine.launcher();
        let mut words = launcher.split(' ');
        let mut command = Command::new(words.next().unwrap());
        command.args(words).arg(&copy).args(["--ignored", "--exact", std::thread::current().name().unwrap()]);
        command.env(VARIABLE, format!("{machine:?}")).env_remove("TMPDIR").current_dir("/");
        let output = command.output().unwrap();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        assert!(output.status.success() && stdout.contains(" 1 passed"), "on {machine:?}: {stdout}{stderr}");
        printed += &stderr;
    }
    Some(printed)
}

/// Sets a variable inside a test that `on` runs.
pub fn set_variable(name: &str, value: impl AsRef<std::ffi::OsStr>) {
    // SAFETY: that test is alone in its process, whose other thread only waits for it.
    unsafe { std::env::set_var(name, value) };
}
