//! Gathers the findings and marks of one module, from its checks and from the swaps.

use super::building;
use super::check_findings;
use super::culprits::Culprits;
use super::explainer::CheckFinding;
use super::failed_run::FailedRun;
use super::function_blame::FunctionBlame;
use super::modules::{CheckedModule, why_untestable};
use super::neighbours;
use super::results::Results;
use crate::build::{Obstacle, Swap};
use crate::findings::{Mark, Note, Problem, Rank, Skip, Test};
use crate::trial::{Trial, Trials};
use anyhow::Result;

/// All the findings and marks of one module.
pub fn examine_module(
    trials: &Trials,
    module: &CheckedModule,
    modules: &[CheckedModule],
    culprits: &Culprits,
) -> Result<Results> {
    let (project, file) = (trials.runner.project, &module.file);
    let mut results = Results::default();
    let is_culprit = culprits.fails_by_itself(file);
    let team = if culprits.working.files.contains(file) { &module.alone } else { &culprits.working };
    let mut found = check_findings::explain(trials.runner, module, team, &mut results)?;
    if project.reference.file(file).is_some_and(|file| !file.is_given) {
        mark_module(trials, module, culprits, &mut results);
    }
    if is_culprit {
        let failing = culprits.team_of(project, file);
        match trials.smallest_failure(&failing)? {
            Some(Trial::Blocked(obstacle)) => raise_obstacle(trials, file, &obstacle, &mut results),
            Some(Trial::Fails(failure)) => {
                let run = FailedRun { trials, file, failing: &failing, working: &culprits.working };
                let mut of_run = FunctionBlame { modules, found: &mut found }.examine(&run, &failure)?;
                let of_checks = found.iter_mut().map(|it| &mut it.finding);
                neighbours::allow_for_own_callers(&run, &failure, of_checks.chain(&mut of_run))?;
                results.findings.extend(of_run);
            }
            _ => {}
        }
    }
    if !culprits.working.files.contains(file) {
        note_reliance(trials, &culprits.working, &mut found)?;
    }
    neighbours::note_faulty_callees(project, file, &mut found, &mut results.findings);
    results.findings.extend(found.into_iter().map(|found| found.finding));
    Ok(results)
}

/// Warns where their other code has made up for a mistake, so that mending it alone would do harm.
fn note_reliance(trials: &Trials, working: &Swap, found: &mut [CheckFinding]) -> Result<()> {
    for found in found
        .iter_mut()
        .filter(|it| it.is_essential && matches!(it.finding.problem, Problem::Mismatch { .. }))
    {
        if matches!(trials.on(&working.with_functions(&found.group), &trials.input(0))?, Trial::Fails(_)) {
            found.finding.notes.push(Note::ReliedOn);
        }
    }
    Ok(())
}

/// The tests that every module has, beside the course's checks.
fn mark_module(trials: &Trials, module: &CheckedModule, culprits: &Culprits, results: &mut Results) {
    let (project, file) = (trials.runner.project, &module.file);
    let test = Test::HasEveryFunction { file: file.clone() };
    match project.written(file) {
        None => results.mark(test, Mark::Skipped(Skip::NotWritten)),
        Some(theirs) if !theirs.compiles => results.mark(test, Mark::Skipped(Skip::DoesNotBuild)),
        Some(theirs) => {
            let mut findings = Vec::new();
            for name in project.missing_from(file) {
                let mut finding = building::lacks(project, theirs, &name);
                let mut checks = module.attempts.iter().filter(|(check, _)| check.function == name);
                finding.is_cosmetic = checks.any(|(check, _)| check.weight == crate::course::Weight::Print);
                findings.push(finding);
            }
            results.judge(test, findings);
        }
    }
    if module.attempts.is_empty() {
        let mark = match why_untestable(trials.runner, file) {
            Some(skip @ (Skip::NotWritten | Skip::DoesNotBuild)) => Mark::Skipped(skip),
            _ if culprits.is_swapped_along(file) => Mark::Skipped(Skip::CannotMix),
            _ => Mark::passed_if(!culprits.files.contains(file)),
        };
        results.mark(Test::IsNoCulprit { file: file.clone() }, mark);
    }
}

/// What stops the build breaks the program. So does every missing function that their files call.
fn raise_obstacle(trials: &Trials, file: &str, obstacle: &Obstacle, results: &mut Results) {
    let project = trials.runner.project;
    let findings = building::obstacle_finding(project, file, obstacle).into_iter().collect();
    results.extend(Results { findings, scores: Vec::new() });
    for finding in &mut results.findings {
        let Problem::Lacks { name, .. } = &finding.problem else { continue };
        if project.files.iter().any(|file| file.symbols.undefined.contains(name)) {
            finding.rank = Rank::Breaks;
        } else if finding.rank == Rank::Breaks {
            finding.notes.push(Note::NeededByOurs);
        }
    }
}
