//! Explains a failure of files that cannot be swapped one by one.

use super::building;
use super::culprits::Culprits;
use super::failed_run::FailedRun;
use super::results::Results;
use crate::build::Names;
use crate::findings::{Note, Suspects};
use crate::trial::{Trial, Trials};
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
