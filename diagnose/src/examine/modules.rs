//! Runs the course's C checks on each module, with the reference for all the rest.

use crate::build::{Names, Swap};
use crate::course::{Check, Weight};
use crate::findings::{Skip, Test};
use crate::parallel;
use crate::trial::{CheckResult, CheckRun, Runner};
use anyhow::Result;

/// How far one check got.
#[derive(Clone)]
pub enum Attempt {
    /// It passed in the sweep, with nothing to remark on.
    Clean,
    Ran(Box<CheckRun>),
    Skipped(Skip),
    /// It looks for leaks, and this machine cannot.
    Waived,
}

impl Attempt {
    /// Its run, if that failed.
    pub fn failure(&self) -> Option<&CheckRun> {
        match self {
            Self::Ran(run) if run.has_failed() => Some(run),
            _ => None,
        }
    }
}

/// One module, and how each of its checks went.
#[derive(Clone)]
pub struct CheckedModule<'c> {
    pub file: String,
    /// The swap in which it is checked.
    pub alone: Swap,
    pub attempts: Vec<(&'c Check, Attempt)>,
}

impl CheckedModule<'_> {
    pub fn fails_a_check(&self) -> bool {
        self.attempts.iter().any(|(_, attempt)| attempt.failure().is_some())
    }

    /// Whether it fails a check other than by leaking, or by how it prints.
    pub fn gives_a_wrong_result(&self) -> bool {
        let is_wrong =
            |attempt: &Attempt| attempt.failure().is_some_and(|run| run.result != CheckResult::Leaked);
        self.attempts.iter().any(|(check, attempt)| check.weight != Weight::Print && is_wrong(attempt))
    }

    /// Whether it fails a check that ordinary use depends on.
    pub fn is_suspect(&self) -> bool {
        let matters = |check: &Check| matches!(check.weight, Weight::RoundTrip | Weight::Speed);
        self.attempts.iter().any(|(check, attempt)| matters(check) && attempt.failure().is_some())
    }

    /// Whether it has checks, and passes every one.
    pub fn passes_all(&self) -> bool {
        let has_passed = |attempt: &Attempt| match attempt {
            Attempt::Clean | Attempt::Waived => true,
            Attempt::Ran(run) => run.result == CheckResult::Passed,
            Attempt::Skipped(_) => false,
        };
        !self.attempts.is_empty() && self.attempts.iter().all(|(_, attempt)| has_passed(attempt))
    }

    pub fn test_of(&self, check: &Check) -> Test {
        Test::Check { file: self.file.clone(), name: check.name.clone(), function: check.function.clone() }
    }
}

/// Every module of the assignment, in order, whether it is written or not.
pub fn run_checks<'c>(runner: &Runner, checks: &'c [Check]) -> Result<Vec<CheckedModule<'c>>> {
    let project = runner.project;
    let modules: Vec<&String> =
        project.reference.files.iter().filter(|file| !file.is_program).map(|file| &file.name).collect();
    parallel::try_map(&modules, |&file| {
        let is_own = |check: &&Check| project.interface.owner_of(&check.function) == Some(file);
        check_module(runner, file, &checks.iter().filter(is_own).collect::<Vec<_>>())
    })
}

/// Why a file's tests cannot run, if they cannot.
pub fn why_untestable(runner: &Runner, file: &str) -> Option<Skip> {
    let project = runner.project;
    let is_misread = |header: &String| project.users_of(header).iter().any(|user| user == file);
    match project.written(file) {
        None => Some(Skip::NotWritten),
        Some(theirs) if !theirs.compiles => Some(Skip::DoesNotBuild),
        _ if project.header_changes.iter().any(|it| it.prevents_mixing && is_misread(&it.header)) => {
            Some(Skip::CannotMix)
        }
        _ if project.needs_a_program(file) => Some(Skip::CannotMix),
        _ => None,
    }
}

/// The checks that pass with nothing to remark on. They are first tried beside all of the student's
/// modules, so that a sound submission needs one program for them, and not one for each module.
fn sweep(runner: &Runner, alone: &Swap, checks: &[&Check]) -> Result<Names> {
    let mut clean = Names::new();
    for swap in [&Swap::default(), alone] {
        let mut rest = checks.to_vec();
        rest.retain(|check| !clean.contains(&check.name) && check.weight != Weight::Speed);
        // What prints is never clean, so it is no reason for another program.
        if rest.iter().any(|check| check.weight != Weight::Print) {
            clean.extend(runner.sweep(swap, &rest)?);
        }
    }
    for &check in checks.iter().filter(|check| check.weight == Weight::Print) {
        let run = if clean.contains(&check.name) { None } else { runner.check(&Swap::default(), check)? };
        if run.is_some_and(|run| run.is_clean()) {
            clean.insert(check.name.clone());
        }
    }
    Ok(clean)
}

fn check_module<'c>(runner: &Runner, file: &str, checks: &[&'c Check]) -> Result<CheckedModule<'c>> {
    let project = runner.project;
    let mut module =
        CheckedModule { file: file.to_owned(), alone: project.alone(file), attempts: Vec::new() };
    if let Some(skip) = why_untestable(runner, file) {
        module.attempts = checks.iter().map(|&check| (check, Attempt::Skipped(skip))).collect();
        return Ok(module);
    }
    let clean = sweep(runner, &module.alone, checks)?;
    // Each further check of a function that never returns would be waited for.
    let mut endless = Names::new();
    for &check in checks {
        let attempt = if check.weight == Weight::Leak && !project.reference.toolchain.can_find_leaks() {
            Attempt::Waived
        } else if clean.contains(&check.name) {
            Attempt::Clean
        } else if check.after.iter().any(|earlier| endless.contains(earlier)) {
            endless.insert(check.name.clone());
            Attempt::Skipped(Skip::Blocked)
        } else {
            match runner.check(&module.alone, check)? {
                Some(run) => Attempt::Ran(Box::new(run)),
                None => Attempt::Skipped(Skip::DoesNotBuild),
            }
        };
        if attempt.failure().is_some_and(|run| run.result == CheckResult::Stopped) {
            endless.insert(check.name.clone());
        }
        module.attempts.push((check, attempt));
    }
    Ok(module)
}
