//! The part that the code around a fault has in it: what it calls, and what called it.

use super::explainer::CheckFinding;
use super::failed_run::FailedRun;
use super::modules::CheckedModule;
use crate::build::{Names, Project, StudentFile};
use crate::findings::{Finding, Note, Problem, Rank};
use crate::trial::Failure;
use anyhow::Result;

/// Says so where a module broke the program while the reference stood in for its callers. A fault that
/// their own callers do not bring out was not shown to break their program.
pub fn allow_for_own_callers<'f>(
    run: &FailedRun,
    failure: &Failure,
    findings: impl Iterator<Item = &'f mut Finding>,
) -> Result<()> {
    let (trials, project) = (run.trials, run.trials.runner.project);
    let Some(module) = project.written(run.file) else { return Ok(()) };
    let (mut callers, mut theirs) = (Vec::new(), run.failing.clone());
    for file in run.failing.files.iter().filter_map(|name| project.written(name)) {
        if !file.defines("main") && !file.symbols.undefined.is_disjoint(&module.symbols.defined) {
            callers.push(file.name().to_owned());
            theirs = project.putting_back(&theirs, file.name());
        }
    }
    let step = run.first_wrong_step(failure)?;
    let mut swaps = vec![run.working; trials.steps.len()];
    swaps[step] = &theirs;
    let is_harmless = !callers.is_empty() && trials.by_step(&swaps, &failure.input)?.works();
    let program = &trials.steps[step].program;
    if !is_harmless && run.failing.files.contains(program) {
        callers.push(program.clone());
    }
    for finding in findings.filter(|it| it.rank == Rank::Breaks) {
        if is_harmless && !finding.is_unwritten() {
            finding.rank = Rank::Handout;
            finding.notes.push(Note::SeenBeside(callers.clone()));
        } else if !callers.is_empty() {
            finding.notes.push(Note::CalledByOurs(callers.clone()));
        }
    }
    Ok(())
}

/// The reference's function may put up with a fault in another module that theirs does not.
/// This is a module that fails a check, and whose swap mends the run as well.
pub fn module_that_also_mends(run: &FailedRun, modules: &[CheckedModule]) -> Result<Option<String>> {
    for module in modules.iter().filter(|it| it.file != run.file && !run.failing.files.contains(&it.file)) {
        if module.fails_a_check() && run.trials.works(&run.failing.with_files([&module.file]))? {
            return Ok(Some(module.file.clone()));
        }
    }
    Ok(None)
}

/// The reference's function does without their callees, so swapping it also hides what is wrong with those.
pub fn note_faulty_callees(
    project: &Project,
    file: &str,
    found: &mut [CheckFinding],
    others: &mut [Finding],
) {
    let Some(module) = project.written(file) else { return };
    let mut faulty = Names::new();
    // A fault that ordinary use does not depend on, such as a wrong tally, would not reach the caller.
    for finding in found.iter().filter(|it| it.is_essential).map(|it| &it.finding) {
        if matches!(finding.problem, Problem::Mismatch { .. }) && !finding.is_cosmetic {
            faulty.extend(finding.function().map(str::to_owned));
        }
    }
    for finding in found.iter_mut().map(|it| &mut it.finding).chain(others) {
        let was_swapped = finding.notes.iter().any(|note| matches!(note, Note::WorksWith(_)));
        let Some(function) = finding.function().filter(|_| was_swapped) else { continue };
        let mut callees = module.symbols.reached_from(function, &Names::new());
        callees.retain(|name| name != function && faulty.contains(name));
        if finding.file == file && !callees.is_empty() {
            finding.notes.push(Note::CallsFaulty(callees.into_iter().collect()));
        }
    }
}

/// The reference's caller may do without their callee, and so hide a fault in it. So from a group whose
/// swap mends a failure, this goes down the calls for as long as another group's swap mends it too.
pub fn deepest_that_mends<'g>(
    file: &StudentFile,
    group: &'g Names,
    mut others: Vec<&'g Names>,
    mends: impl Fn(&Names) -> Result<bool>,
) -> Result<&'g Names> {
    others.retain(|other| *other != group);
    let mut deepest = group;
    loop {
        let callees: Names =
            deepest.iter().flat_map(|name| file.symbols.reached_from(name, &Names::new())).collect();
        let Some(index) = others.iter().position(|other| !other.is_disjoint(&callees)) else {
            return Ok(deepest);
        };
        let callee = others.remove(index);
        if mends(callee)? {
            deepest = callee;
        }
    }
}
