//! What this machine cannot do. Each is said once, and none is the student's fault.

use crate::build::{MissingSanitizer, Toolchain};
use crate::sandbox::Guard;

/// What is missing, as sentences with no full stop.
#[derive(Default)]
pub struct Warnings {
    /// It changes what a report can find, so students are told too.
    pub sanitizer: Option<String>,
    /// This concerns only those who run other people's code.
    pub guards: Option<String>,
}

/// Whose code is about to run.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// One folder, which is most likely the user's own.
    OwnWork,
    Grading,
}

impl Warnings {
    pub fn of(toolchain: &Toolchain, purpose: Purpose) -> Self {
        Self {
            sanitizer: toolchain.missing_sanitizer.as_ref().map(sanitizer),
            guards: guards(&toolchain.sandbox.missing_guards(), purpose),
        }
    }

    pub fn all(&self) -> Vec<String> {
        self.sanitizer.iter().chain(&self.guards).cloned().collect()
    }
}

fn guards(missing: &[Guard], purpose: Purpose) -> Option<String> {
    // No Linux before 6.12 has this guard for an ordinary user, so most students would hear of it on every run.
    let is_ordinary = missing == [Guard::Signals] && purpose == Purpose::OwnWork;
    if missing.is_empty() || is_ordinary {
        return None;
    }
    let gaps: Vec<&str> = missing.iter().map(|&guard| gap(guard)).collect();
    Some(format!("this machine cannot give every guard, so coursework {}", gaps.join("; and it ")))
}

fn sanitizer(missing: &MissingSanitizer) -> String {
    const SKIPPED: &str = "so memory errors and leaks are not looked for, and cost no points";
    match missing {
        MissingSanitizer::NotInstalled { compiler, cause } => {
            format!("{compiler} cannot build with sanitizers ({cause}), {SKIPPED}. For clang on Debian, install libclang-rt-dev")
        }
        MissingSanitizer::AddressSpace { bytes } => {
            format!("ulimit -v is {}, which is too little address space for the sanitizers, {SKIPPED}", bytes >> 10)
        }
        MissingSanitizer::DoesNotStart { cause } => format!("the sanitizers do not start on this machine ({cause}), {SKIPPED}"),
        MissingSanitizer::Leaks => {
            "LeakSanitizer cannot run on this machine, as happens without ptrace, so leaks are not looked for, and cost no points".into()
        }
    }
}

/// To follow "coursework".
fn gap(guard: Guard) -> &'static str {
    match guard {
        Guard::NotRoot => "runs as root",
        Guard::Secrets => "can read the course's folder",
        Guard::OtherPlaces => "can read the temporary folders of other runs",
        Guard::Reads => "can read any file that its user can",
        Guard::Writes => "can write to its user's files",
        Guard::Truncation => "can empty its user's files",
        Guard::PrivateMounts => "shares /tmp, and can change the modes and times of its user's files",
        Guard::Signals => "can send signals to its user's other programs",
        Guard::SystemCalls => "can use the network, and leave processes behind",
        Guard::ProcessLimit => "has only a rough limit on its processes",
        Guard::MemoryLimit => "has no limit on its total memory",
        Guard::FixedAddresses => {
            "has other addresses in each run, so a stray pointer may not do the same twice"
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_graders_hear_that_an_older_kernel_lets_signals_through() {
        assert_eq!(guards(&[Guard::Signals], Purpose::OwnWork), None);
        assert!(guards(&[Guard::Signals], Purpose::Grading).unwrap().contains("signals"));
        assert!(guards(&[Guard::Writes, Guard::Signals], Purpose::OwnWork).unwrap().contains("signals"));
    }
}
