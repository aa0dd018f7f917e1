//! Explains a failure of files that cannot be swapped one by one.

use super::building;
use super::calls::Comparison;
use super::culprits::Culprits;
use super::failed_run::{FailedRun, onset_of};
use super::output::WrongOutput;
use super::results::Results;
use crate::build::{Names, Swap};
use crate::findings::{Finding, Note, Rank, Suspects, Test};
use crate::sandbox::Ending;
use crate::trial::{Failure, Trial, Trials};
use anyhow::Result;

/// Where files can only be swapped as one, the failure is shown, and none of them is blamed for it.
pub fn examine(trials: &Trials, culprits: &Culprits) -> Result<Results> {
    let (project, mut results) = (trials.runner.project, Results::default());
    for set in &culprits.tied_sets {
        let Some(first) = set.first() else { continue };
        let failing = culprits.team_of_all(project, set);
        match trials.smallest_failure(&failing)? {
            Some(Trial::Blocked(obstacle)) => {
                let file = obstacle.file().unwrap_or(first);
                results.findings.extend(building::obstacle_finding(project, file, &obstacle));
            }
            Some(Trial::Fails(failure)) => {
                let run = FailedRun { trials, file: first, failing: &failing, working: &culprits.working };
                let file = run.file_that_shows(&failure, set)?;
                let mut findings =
                    FailedRun { file: &file, ..run }.explain(failure.clone(), &Names::new())?;
                // The line that wrote a wrong byte may be in another of the files.
                let innermost = findings.iter().flat_map(|it| &it.notes).find_map(|note| match note {
                    Note::Stack(frames) => frames.first().map(|frame| frame.file.clone()),
                    _ => None,
                });
                if let Some(other) = innermost.filter(|other| *other != file && set.contains(other)) {
                    findings = FailedRun { file: &other, ..run }.explain(failure, &Names::new())?;
                }
                for mut finding in findings {
                    finding.suspects = Suspects::guessed(finding.suspects.functions);
                    finding.notes.push(Note::AmongFiles(set.iter().cloned().collect()));
                    results.findings.push(finding);
                }
            }
            _ => {}
        }
    }
    Ok(results)
}

/// What stops their own program from linking may show in no swap: its file may be tied to a culprit, or the
/// reference's program may supply what is missing.
pub fn examine_linking(trials: &Trials, own_trials: &[Option<Trial>]) -> Results {
    let mut results = Results::default();
    if let Some(Some(Trial::Blocked(obstacle))) = own_trials.first()
        && let Some(file) = obstacle.file()
    {
        results.findings.extend(building::obstacle_finding(trials.runner.project, file, obstacle));
    }
    results
}

/// No swap tries a program that is tied to a culprit. But its own run may show it giving up after one of
/// its calls of the C library fails.
pub fn examine_giving_up(
    trials: &Trials,
    own: &Swap,
    failure: &Failure,
    culprits: &Culprits,
) -> Result<Vec<Finding>> {
    let step = failure.runs.len() - 1;
    let (plain, file) = (failure.last_run(), &trials.steps[step].program);
    let is_untried =
        culprits.is_swapped_along(file) && !culprits.tied_sets.iter().any(|set| set.contains(file));
    if !is_untried || !matches!(plain.ending, Ending::Exited(1..)) {
        return Ok(Vec::new());
    }
    let run = FailedRun { trials, file, failing: own, working: &culprits.working };
    let comparison = Comparison::new(&run, plain)?;
    let caller = comparison.as_ref().and_then(|it| it.failed_call()?.caller.as_ref());
    if caller.is_none_or(|frame| frame.file != *file) {
        return Ok(Vec::new());
    }
    let test = Test::round_trip(trials.course, &failure.input.name);
    let mut findings = WrongOutput { run, failure, step, test }.findings()?;
    for finding in &mut findings {
        (finding.rank, finding.onset) = (Rank::Breaks, onset_of(failure));
        finding.suspects.is_shown = false;
    }
    Ok(findings)
}
