//! What this machine cannot do. Each is said once, and none is the student's fault.

use crate::build::{MissingSanitizer, Toolchain};
use crate::sandbox::Guard;

pub fn warnings(toolchain: &Toolchain) -> Vec<String> {
    let mut warnings: Vec<String> = toolchain.missing_sanitizer.iter().map(sanitizer).collect();
    let gaps: Vec<&str> = toolchain.sandbox.missing_guards().into_iter().map(gap).collect();
    if !gaps.is_empty() {
        warnings
            .push(format!("this machine cannot give every guard, so coursework {}", gaps.join("; and it ")));
    }
    warnings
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
