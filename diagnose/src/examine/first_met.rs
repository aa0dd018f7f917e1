//! Marks the finding that the student's own program runs into, so that the report starts there.

use super::events::Theirs;
use super::failed_run::onset_of;
use crate::build::Build;
use crate::findings::{Finding, Note, Onset, Problem, Rank};
use crate::observe::Watch;
use crate::sandbox::Ending;
use crate::trial::{Execution, Failure, Symptom, Trials};
use anyhow::Result;

/// `failure` is the first of their own program.
pub fn mark(trials: &Trials, failure: &Failure, findings: &mut [Finding]) -> Result<()> {
    mark_program_that_gives_up(trials, failure, findings);
    mark_program_with_no_usable_output(trials, failure, findings);
    mark_site_of_breakdown(trials, failure.last_run(), findings)?;
    raise_site_of_crash(trials, failure, findings);
    for finding in findings.iter_mut().filter(|it| !it.onset.is_elsewhere) {
        finding.notes.retain(|note| !matches!(note, Note::CalledByOurs(_)));
    }
    Ok(())
}

fn mark_program_that_gives_up(trials: &Trials, failure: &Failure, findings: &mut [Finding]) {
    let mut steps = failure.runs.iter().zip(trials.steps);
    let first_unwell = steps.find(|(run, _)| run.ending != Ending::Exited(0));
    let Some((_, step)) = first_unwell.filter(|(run, _)| run.has_exited()) else { return };
    for finding in findings.iter_mut().filter(|it| it.owner == step.program) {
        if matches!(finding.problem, Problem::WrongRun { .. }) && finding.onset.input <= failure.input.index {
            finding.onset.is_elsewhere = false;
        }
    }
}

/// While a program's output is missing or cannot be read, mending a module changes nothing that shows.
fn mark_program_with_no_usable_output(trials: &Trials, failure: &Failure, findings: &mut [Finding]) {
    let (step, own) = failure.first_sign(trials.steps);
    let is_alike = |symptom: &Symptom| match (symptom, &own) {
        (Symptom::Unreadable { .. }, Symptom::Unreadable { .. }) => true,
        _ => symptom.is_lack_of_output() && own.is_lack_of_output(),
    };
    for finding in findings.iter_mut().filter(|it| it.owner == trials.steps[step].program) {
        if matches!(&finding.problem, Problem::WrongRun { symptom, .. } if is_alike(symptom)) {
            finding.onset.is_elsewhere = false;
        }
    }
}

/// A wild pointer may do no harm beside the reference's files, and yet be where their own program crashes.
fn raise_site_of_crash(trials: &Trials, failure: &Failure, findings: &mut [Finding]) {
    let theirs = Theirs { project: trials.runner.project, execution: failure.last_run() };
    let Some(site) = theirs.breakdown().and_then(|breakdown| breakdown.site()) else { return };
    for finding in findings.iter_mut().filter(|it| it.rank == Rank::Handout) {
        let is_there = finding.file == site.file && finding.line == Some(site.line);
        if is_there && !theirs.execution.was_stopped() && matches!(finding.problem, Problem::Fault { .. }) {
            finding.rank = Rank::Breaks;
            finding.onset = Onset { is_elsewhere: false, ..onset_of(failure) };
        }
    }
}

/// Marks the finding in whose function a run crashes or hangs.
fn mark_site_of_breakdown(trials: &Trials, run: &Execution, findings: &mut [Finding]) -> Result<()> {
    if run.has_exited() || findings.iter().filter(|it| it.rank == Rank::Breaks).count() < 2 {
        return Ok(());
    }
    let watched = if run.was_stopped() {
        None
    } else {
        trials.runner.run(&run.swap, Build::Watched, &run.invocation, &Watch::default())?
    };
    let theirs = Theirs { project: trials.runner.project, execution: watched.as_ref().unwrap_or(run) };
    let Some(site) = theirs.breakdown().and_then(|breakdown| breakdown.snapshot.frames.first().cloned())
    else {
        return Ok(());
    };
    for finding in findings.iter_mut().filter(|it| it.rank == Rank::Breaks) {
        let is_there = matches!(&finding.problem, Problem::Fault { site: Some(function), .. }
            | Problem::Stopped { site: Some(function), .. } if *function == site.function);
        finding.onset.is_elsewhere = !(is_there && finding.file == site.file);
    }
    Ok(())
}
