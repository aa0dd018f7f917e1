//! What is worked out once for each course, and the proof that the course itself is sound.

use super::program_checks;
use crate::build::{Project, Reference, Swap, Toolchain};
use crate::course::{Check, Course, Step};
use crate::parallel::{self, Cache};
use crate::sandbox::Ending;
use crate::submission::Submission;
use crate::trial::{CheckResult, Failure, Runner, Symptom, Trial, Trials, TriedInput};
use anyhow::{Result, anyhow, bail};
use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

/// What the reference's own runs tell about a course.
pub struct Prepared {
    pub steps: Vec<Step>,
    pub checks: Vec<Check>,
}

/// What staff may want to know of a course that is sound.
#[derive(Default)]
pub struct Survey {
    /// The number of its C checks.
    pub checks: usize,
    pub given_files: Vec<String>,
    /// The functions that are swapped together.
    pub groups: Vec<Vec<String>>,
    /// Pairs of files, of which the first cannot be swapped without the second.
    pub ties: Vec<(String, String)>,
}

/// The courses that submissions may belong to. Each is compiled when it is first needed.
pub struct Courses<'a> {
    toolchain: &'a Toolchain<'a>,
    courses: &'a [Course],
    references: Vec<OnceLock<Result<Reference<'a>, String>>>,
    prepared: Cache<usize, Arc<Prepared>>,
}

impl<'a> Courses<'a> {
    pub fn new(toolchain: &'a Toolchain<'a>, courses: &'a [Course]) -> Self {
        let references = courses.iter().map(|_| OnceLock::new()).collect();
        Self { toolchain, courses, references, prepared: Cache::default() }
    }

    pub fn all(&self) -> &'a [Course] {
        self.courses
    }

    fn index_of(&self, course: &Course) -> usize {
        self.courses.iter().position(|known| std::ptr::eq(known, course)).expect("it is one of these courses")
    }

    pub(super) fn reference(&self, course: &Course) -> Result<&Reference<'a>> {
        let index = self.index_of(course);
        let compile =
            || Reference::new(self.toolchain, &self.courses[index]).map_err(|error| format!("{error:#}"));
        self.references[index].get_or_init(compile).as_ref().map_err(|error| anyhow!("{error}"))
    }

    /// A course that is not built in has its reference tried first, so that no student is judged by a
    /// course that is wrong.
    pub(super) fn prepared(&self, course: &Course) -> Result<Arc<Prepared>> {
        self.prepared.get(self.index_of(course), || {
            self.with_reference(course, |runner| {
                let steps = Trials::new(runner, &course.steps).completed_steps()?;
                let prepared = Prepared { steps, checks: runner.list_checks()? };
                if course.folder.is_some() {
                    verify(&Trials::new(runner, &prepared.steps), &prepared.checks)?;
                }
                Ok(Arc::new(prepared))
            })
        })
    }

    /// Checks a course, and says what was worked out from its reference.
    pub fn survey(&self, course: &Course) -> Result<Survey> {
        let checks = self.prepared(course)?.checks.len();
        self.with_reference(course, |runner| {
            let project = runner.project;
            let mut survey = Survey { checks, ..Survey::default() };
            for file in &project.reference.files {
                if file.is_given {
                    survey.given_files.push(file.name.clone());
                    continue;
                }
                let groups = project.function_groups(&file.name).into_iter().filter(|group| group.len() > 1);
                survey.groups.extend(groups.map(Vec::from_iter));
            }
            survey.ties = project.ties.iter().map(|tie| (tie.leader.clone(), tie.follower.clone())).collect();
            Ok(survey)
        })
    }

    /// The reference stands in for all of a submission that has no files.
    fn with_reference<T>(&self, course: &Course, work: impl FnOnce(&Runner) -> Result<T>) -> Result<T> {
        let (edition, folder) = (&course.editions[0], PathBuf::new());
        let nothing = Submission { folder, course, edition, sources: Vec::new(), notices: Vec::new() };
        work(&Runner::new(&Project::new(self.reference(course)?, &nothing)?))
    }
}

/// The reference must pass its own runs and checks.
fn verify(trials: &Trials, checks: &[Check]) -> Result<()> {
    let reference = Swap::default();
    trials.runner.project.verify_flags()?;
    for trial in trials.of_own_program(&reference)?.into_iter().flatten() {
        match trial {
            Trial::Works(_) => {}
            Trial::Blocked(obstacle) => {
                bail!("the course's reference does not build: {}", obstacle.for_staff())
            }
            Trial::Fails(failure) => return Err(reference_failure(trials, &failure)),
        }
    }
    verify_input_is_read(trials)?;
    let all: Vec<&Check> = checks.iter().collect();
    let passed = if all.is_empty() { Default::default() } else { trials.runner.sweep(&reference, &all)? };
    let others: Vec<&Check> = checks.iter().filter(|check| !passed.contains(&check.name)).collect();
    parallel::try_map(&others, |check| match trials.runner.check(&reference, check)? {
        Some(run) if run.result == CheckResult::Passed => Ok(()),
        Some(run) => match run.log.expected {
            Some(expected) => {
                bail!("the course's reference fails the check {}: expected {expected}", check.name)
            }
            None => bail!("the course's reference does not pass the check {}: {:?}", check.name, run.result),
        },
        None => bail!("the course's checks do not link with the sanitizers"),
    })?;
    if let Some((program, check)) = program_checks::first_that_the_reference_fails(trials)? {
        bail!("the course's reference for {program} fails the program check \"{check}\"");
    }
    Ok(())
}

/// A course whose runs never see the input would pass any program that prints the same.
fn verify_input_is_read(trials: &Trials) -> Result<()> {
    let inputs: Vec<TriedInput> =
        trials.small_inputs().into_iter().map(|index| trials.input(index)).collect();
    if trials.course.is_round_trip() || inputs.iter().all(|input| input.bytes == inputs[0].bytes) {
        return Ok(());
    }
    for expectation in &trials.course.expectations {
        let first = trials.reference_output(&expectation.file, &inputs[0])?;
        for input in &inputs[1..] {
            if trials.reference_output(&expectation.file, input)? != first {
                return Ok(());
            }
        }
    }
    bail!(
        "the course's reference writes the same for every input. Does a run have \"input\" in its arguments, or as its stdin?"
    )
}

fn reference_failure(trials: &Trials, failure: &Failure) -> anyhow::Error {
    let run = failure.last_run();
    let what = match (&failure.symptom, run.ending) {
        (Symptom::DoesNotEnd, Ending::Signalled(signal)) => format!("dies of signal {signal}"),
        (Symptom::DoesNotEnd, _) => "does not end within its limits".to_owned(),
        (Symptom::NoOutput { file }, Ending::Exited(status)) => {
            format!("exits with status {status}, and does not write \"{file}\"")
        }
        (Symptom::NoOutput { file }, _) => format!("does not write \"{file}\""),
        (Symptom::Unreadable { file, mode }, _) => format!("leaves \"{file}\" with the mode {mode:04o}"),
        (Symptom::Differs { file, .. }, _) => {
            format!("writes a file \"{file}\" that is not as [expect] says")
        }
    };
    let advice = if trials.course.inputs[failure.input.index].is_own || failure.input.index == 0 {
        ""
    } else {
        ". If the assignment need not handle that input, put your own in inputs/, or set built_in_inputs"
    };
    let command = [&[run.invocation.name().to_owned()], &run.invocation.arguments[..]].concat().join(" ");
    anyhow!("the course's reference fails on {}: `{command}` {what}{advice}", failure.input.name)
}
