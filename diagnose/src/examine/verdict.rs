//! The verdict on the student's own program, and the rest of the report that follows from the stages.

use super::building::is_misnamed;
use super::culprits::Culprits;
use super::events::printed_lines;
use super::results::Results;
use crate::build::{Names, Project, StudentFile, Swap, Target};
use crate::findings::{
    Command, FailedInput, FileRow, FileState, Finding, Mark, Outcome, Problem, Proviso, Rank, Report, Score,
    Skip, Test, Verdict,
};
use crate::observe::Fault;
use crate::sandbox::Ending;
use crate::trial::{Failure, Symptom, Trial, Trials};

pub fn describe(
    trials: &Trials,
    own: &[Option<Trial>],
    culprits: &Culprits,
    results: Results,
    report: &mut Report,
) {
    let project = trials.runner.project;
    list_files(project, culprits, &results, report);
    report.outcome = outcome(trials, own);
    let has_wrong_name =
        project.submission.course.student_files.iter().any(|name| is_misnamed(project, name));
    report.verdict = if !report.unwritten.is_empty() {
        Verdict::Unfinished
    } else if report.outcome.obstacle.is_some() || has_wrong_name {
        Verdict::DoesNotBuild
    } else if report.outcome.failed.is_empty() {
        Verdict::Works
    } else {
        Verdict::Fails
    };
    if report.verdict == Verdict::Works {
        report.provisos = provisos(&results.findings);
    }
    // Only the student's own files earn these points. Every student gets the same tests, so no reserve is one.
    for (input, trial) in trials.course.inputs.iter().zip(own).filter(|(input, _)| !input.is_reserve) {
        let mark = match (report.verdict, trial) {
            (Verdict::Unfinished, _) => Mark::Skipped(Skip::NotWritten),
            (Verdict::DoesNotBuild, _) => Mark::Skipped(Skip::DoesNotBuild),
            (_, None) => Mark::Skipped(Skip::SmallerFails),
            (_, Some(trial)) if trial.works() && report.outcome.passes_only_when_empty => {
                Mark::Skipped(Skip::Blocked)
            }
            (_, Some(trial)) => Mark::passed_if(trial.works()),
        };
        report.scores.push(Score { test: Test::round_trip(trials.course, &input.name), mark });
    }
    report.scores.extend(results.scores);
    if let Some(score) =
        report.scores.iter_mut().find(|score| score.test == Test::Links && score.mark == Mark::Passed)
        && report.outcome.obstacle.is_some()
    {
        score.mark = Mark::Failed;
    }
    report.findings = results.findings;
    report.notices.clone_from(&project.submission.notices);
    report.sources.clone_from(&project.submission.sources);
}

fn outcome(trials: &Trials, own: &[Option<Trial>]) -> Outcome {
    let mut outcome = Outcome { is_round_trip: trials.course.is_round_trip(), ..Outcome::default() };
    for (input, trial) in trials.course.inputs.iter().zip(own) {
        match trial {
            Some(Trial::Works(_)) => outcome.passed.push(input.name.clone()),
            Some(Trial::Fails(failure)) => outcome.failed.push(failed_input(trials, failure)),
            Some(Trial::Blocked(obstacle)) => outcome.obstacle = Some(obstacle.clone()),
            None => outcome.has_untried_inputs |= !input.is_reserve,
        }
    }
    let is_empty = |name| trials.course.inputs.iter().any(|it| it.name == name && it.bytes().is_empty());
    outcome.passes_only_when_empty =
        !outcome.failed.is_empty() && matches!(&outcome.passed[..], [only] if is_empty(only.as_str()));
    outcome
}

fn failed_input(trials: &Trials, failure: &Failure) -> FailedInput {
    let (step, symptom) = failure.first_sign(trials.steps);
    let run = &failure.runs[step];
    let has_given_up = run.ending != Ending::Exited(0) || matches!(symptom, Symptom::NoOutput { .. });
    let last_words = printed_lines(&run.outcome).pop().filter(|_| has_given_up && !run.was_stopped());
    FailedInput { command: Command::of(run, &failure.input), symptom, last_words }
}

fn provisos(findings: &[Finding]) -> Vec<Proviso> {
    let mut provisos = Vec::new();
    for finding in findings.iter().filter(|finding| finding.rank != Rank::Note) {
        let is_in_a_program =
            matches!(finding.test, Test::Program { test: crate::findings::ProgramTest::Sanitizers, .. });
        let proviso = match &finding.problem {
            Problem::DefinedTwice { is_merged: true, .. } => Proviso::NeedsCommon,
            Problem::UnsetVariable { .. } | Problem::UnsetHeap => Proviso::UsesUnsetMemory,
            Problem::StackGrows { .. } => Proviso::StackGrows,
            Problem::Fault { fault, .. } if is_in_a_program && !matches!(fault, Fault::Undefined(_)) => {
                Proviso::MisusesMemory
            }
            _ => continue,
        };
        if !provisos.contains(&proviso) {
            provisos.push(proviso);
        }
    }
    provisos
}

fn list_files(project: &Project, culprits: &Culprits, results: &Results, report: &mut Report) {
    let course = project.submission.course;
    let has_finding =
        |name: &str| results.findings.iter().any(|it| it.owner == name && it.rank != Rank::Note);
    for file in &project.reference.files {
        let name = file.name.clone();
        if culprits.files.contains(&name) {
            report.culprits.push(name.clone());
        }
        let mut state = state_of(&name, &results.scores);
        if project.waiting_files.contains(&name) {
            state = FileState::Unchecked(Skip::DoesNotBuild);
            report.outcome_leaves_out.push(name.clone());
        } else if project.written(&name).is_none() {
            state = FileState::Missing;
            let is_used = !file.is_program || course.steps.iter().any(|step| step.program == name);
            if !file.is_given || is_used {
                report.completed_with.push(name.clone());
            }
            if !file.is_given {
                report.unwritten.push(name.clone());
            }
        } else if culprits.is_swapped_along(&name) {
            state = FileState::Unchecked(Skip::CannotMix);
        } else if state == FileState::Unchecked(Skip::CannotMix) {
            // It works beside their other files, although no check could try it alone.
            state = FileState::Checked;
        }
        if !file.is_given || has_finding(&name) {
            let helpers = project.helpers_of(&name).iter().map(|helper| helper.name().to_owned()).collect();
            report.files.push(FileRow { name, state, helpers });
        }
    }
    for name in course.student_files.iter().filter(|name| !name.ends_with(".c")) {
        if project.submission.get(name).is_none() {
            report.unwritten.push(name.clone());
            report.files.push(FileRow { name: name.clone(), state: FileState::Missing, helpers: Vec::new() });
        }
    }
    for source in &project.submission.sources {
        if has_finding(&source.name) && project.reference.file(&source.name).is_none() {
            report.files.push(FileRow {
                name: source.name.clone(),
                state: FileState::Checked,
                helpers: Vec::new(),
            });
        }
    }
    // A file that fails only because of an error in a header is not at fault.
    report.culprits.retain(|name| {
        project.written(name).is_some_and(|file| file.compiles)
            || results.findings.iter().any(|it| it.rank == Rank::Breaks && it.owner == *name)
    });
    for finding in results.findings.iter().filter(|it| it.rank == Rank::Breaks && it.owner.ends_with(".h")) {
        if !report.culprits.contains(&finding.owner) {
            report.culprits.push(finding.owner.clone());
        }
    }
    for source in project.submission.sources.iter().filter(|source| source.name.ends_with(".c")) {
        let is_included = project.files.iter().any(|file| project.includes(file.source, &source.name));
        if project.reference.file(&source.name).is_none()
            && project.written(&source.name).is_none()
            && !is_included
            && !project.waiting_files.contains(&source.name)
        {
            report.unused_files.push(source.path.clone());
        }
    }
    report.outcome_leaves_out.extend(project.with_followers(&Names::new()));
    let (own, mut lent) = (Swap::of_files(project.with_followers(&Names::new())), Names::new());
    for step in &course.steps {
        for swap in [&culprits.working, &own] {
            lent.extend(project.lent_functions(swap, &Target::Program(step.program.clone())));
        }
    }
    report.seems_another_assignment = seems_another_assignment(project);
    report.lent_functions = lent.into_iter().collect();
    report.swapped_along.clone_from(&culprits.swapped_along);
    report.borrowed_headers = project.borrowed_headers().iter().map(|header| header.name.clone()).collect();
}

/// Another assignment of the course may have an encode.c too.
fn seems_another_assignment(project: &Project) -> bool {
    let public = project.interface.names();
    let is_apart = |file: &StudentFile| {
        file.compiles
            && file.symbols.defined.is_disjoint(&public)
            && file.symbols.undefined.is_disjoint(&public)
    };
    let has_helpers = project.files.iter().any(|file| !project.helpers_of(file.name()).is_empty());
    !public.is_empty() && has_helpers && project.files.iter().all(is_apart)
}

/// A file is unchecked if the reason that none of its tests ran is not a finding of its own.
fn state_of(name: &str, scores: &[Score]) -> FileState {
    for score in scores {
        let (Test::Check { file, .. } | Test::Program { file, .. } | Test::IsNoCulprit { file }) =
            &score.test
        else {
            continue;
        };
        if let (true, Mark::Skipped(skip @ (Skip::DoesNotBuild | Skip::CannotMix))) =
            (file == name, score.mark)
        {
            return FileState::Unchecked(skip);
        }
    }
    FileState::Checked
}
