//! From a submission to its report, in stages.

mod blame;
mod building;
mod calls;
mod check_evidence;
mod check_findings;
mod check_remarks;
mod check_signs;
mod check_suspects;
mod clues;
mod culprits;
mod events;
mod explainer;
mod explanation;
mod failed_run;
mod first_met;
mod function_blame;
mod inspector;
mod leaks;
mod memory;
mod modules;
mod neighbours;
mod output;
mod prepared;
mod profile;
mod program_checks;
mod programs;
mod results;
mod stack_growth;
mod tied_files;
mod unset;
mod variation;
mod verdict;

pub use prepared::{Courses, Survey};

use crate::build::{Names, Project, Swap};
use crate::findings::{Report, put_in_order};
use crate::parallel;
use crate::submission::Submission;
use crate::trial::{Runner, Trial, Trials};
use anyhow::Result;

/// Examines a submission. `then` sees the finished report while the programs that it names still exist.
pub fn examine(
    courses: &Courses,
    submission: &Submission,
    report: &mut Report,
    announce: &(dyn Fn(Stage) + Sync),
    then: impl FnOnce(&mut Report, &Project) -> Result<()>,
) -> Result<()> {
    report.assignment_folder.clone_from(&submission.folder);
    report.edition_id = Some(submission.edition.id.clone());
    report.edition_name.clone_from(&submission.edition.name);

    announce(Stage::Compiling);
    let reference = courses.reference(submission.course)?;
    let (prepared, project) =
        parallel::both(|| courses.prepared(submission.course), || Project::new(reference, submission));
    let (prepared, project) = (prepared?, project?);
    let runner = Runner::new(&project);
    let trials = Trials::new(&runner, &prepared.steps);
    let mut results = building::examine(&project);

    announce(Stage::Running);
    let own = Swap::of_files(project.with_followers(&Names::new()));
    let (own_trials, modules) =
        parallel::both(|| trials.of_own_program(&own), || modules::run_checks(&runner, &prepared.checks));
    let (mut own_trials, modules) = (own_trials?, modules?);
    if own_trials.iter().flatten().all(Trial::works) && modules.iter().any(|it| it.gives_a_wrong_result()) {
        trials.try_reserves(&own, &mut own_trials)?;
    }

    announce(Stage::Swapping);
    // The search tries one swap after another, which leaves time to compile what is needed next.
    let (culprits, compiled) = parallel::both(
        || culprits::find(&trials, &own, &own_trials, &modules),
        || memory::compile_programs(&runner),
    );
    let (culprits, ()) = (culprits?, compiled?);

    announce(Stage::Explaining);
    let (of_modules, of_programs) = parallel::both(
        || parallel::try_map(&modules, |module| blame::examine_module(&trials, module, &modules, &culprits)),
        || programs::examine_all(&trials, &culprits),
    );
    for more in of_modules?.into_iter().chain(of_programs?) {
        results.extend(more);
    }
    results.extend(tied_files::examine(&trials, &culprits)?);
    results.extend(tied_files::examine_linking(&trials, &own_trials));
    let own_failure = match own_trials.iter().flatten().find(|trial| !trial.works()) {
        Some(Trial::Fails(failure)) => Some(failure),
        _ => None,
    };
    if let Some(failure) = own_failure {
        results.findings.extend(tied_files::examine_giving_up(&trials, &own, failure, &culprits)?);
    }
    results.extend(memory::examine(&trials, &culprits, &results)?);
    program_checks::excuse_modules(&trials, &modules, &culprits, &mut results)?;
    if let Some(failure) = own_failure {
        first_met::mark(&trials, failure, &mut results.findings)?;
    }

    building::add_warnings(&project, &mut results.findings);

    verdict::describe(&trials, &own_trials, &culprits, results, report);
    put_in_order(&mut report.findings, &submission.course.student_files);
    then(report, &project)
}

/// Whether a submission's own program builds, and gets a small input wrong. It is much quicker than `examine`.
pub fn builds_and_fails(courses: &Courses, submission: &Submission) -> Result<bool> {
    let prepared = courses.prepared(submission.course)?;
    let project = Project::new(courses.reference(submission.course)?, submission)?;
    let runner = Runner::new(&project);
    let failure = Trials::new(&runner, &prepared.steps).first_failure(&Swap::default())?;
    Ok(matches!(failure, Some(Trial::Fails(_))))
}

/// What `examine` is busy with, for a progress display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stage {
    Compiling,
    Running,
    Swapping,
    Explaining,
}
