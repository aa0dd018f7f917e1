//! Imitates machines that lack some system calls.

use seccompiler::{BpfProgram, SeccompAction, SeccompFilter};

/// Gradescope's container may have no namespaces, no Landlock and no fixed addresses.
pub const CONTAINER: &[i64] = &[libc::SYS_unshare, libc::SYS_landlock_create_ruleset, libc::SYS_personality];

/// In every program that `action` starts, these calls fail.
pub fn without<T: Send>(calls: &[i64], action: impl FnOnce() -> T + Send) -> T {
    let rules = calls.iter().map(|&call| (call, Vec::new())).collect();
    let (refusal, cpu) = (SeccompAction::Errno(libc::EPERM as u32), std::env::consts::ARCH);
    let filter = SeccompFilter::new(rules, SeccompAction::Allow, refusal, cpu.try_into().unwrap());
    let filter = BpfProgram::try_from(filter.unwrap()).unwrap();
    // A filter lasts as long as its thread.
    std::thread::scope(|scope| {
        let filtered = scope.spawn(|| {
            seccompiler::apply_filter(&filter).unwrap();
            action()
        });
        filtered.join().unwrap()
    })
}
