//! Says what is wrong with the output of a run that ended by itself.

use super::clues::{Spot, trace};
use super::failed_run::{FailedRun, consequence, run_case};
use crate::course::Expected;
use crate::findings::{Finding, Problem, Replay, Test};
use crate::formats::{Defect, Mismatch, Reading};
use crate::trial::{Execution, Failure, Symptom, Trial, Trials, TriedInput};
use anyhow::Result;
use std::sync::Arc;

/// A step that ended by itself, and left something wrong.
pub struct WrongOutput<'a> {
    pub run: FailedRun<'a>,
    pub failure: &'a Failure,
    pub step: usize,
    pub test: Test,
}

/// What a format's reader makes of the file that a run wrote, if the course names a format for it.
pub fn read_format(
    trials: &Trials,
    step: usize,
    run: &Execution,
    input: &TriedInput,
) -> Option<(String, Reading)> {
    for expectation in
        trials.course.expectations.iter().filter(|it| trials.steps[step].writes.contains(&it.file))
    {
        if let (Some(format), Some(output)) = (expectation.format, run.output(&expectation.file)) {
            let mut reading = format.read(&output.bytes, &input.bytes, &trials.runner.macros);
            if trials.course.allows_other_trees {
                reading.departure.take_if(|defect| matches!(defect.mismatch, Mismatch::OtherTree { .. }));
            }
            return Some((expectation.file.clone(), reading));
        }
    }
    None
}

/// A replay that compares what comes out with what should.
pub fn replay_of(failure: &Failure) -> Replay {
    let replay = Replay::of(failure.last_run());
    match &failure.symptom {
        Symptom::Differs { file, expected, .. } => replay.expecting(file, expected),
        _ => replay,
    }
}

impl WrongOutput<'_> {
    pub fn findings(&self) -> Result<Vec<Finding>> {
        let (trials, plain) = (self.run.trials, &self.failure.runs[self.step]);
        let program = plain.invocation.name().to_owned();
        let is_last = self.step + 1 == self.failure.runs.len();
        let is_about_content = !is_last || matches!(self.failure.symptom, Symptom::Differs { .. });
        let has_content = |file: &str| plain.output(file).is_some_and(|output| !output.bytes.is_empty());

        let mut traced = Vec::new();
        if let Some((file, reading)) = read_format(trials, self.step, plain, &self.failure.input)
            && is_about_content
            && has_content(&file)
        {
            for defect in self.defects_that_matter(reading)? {
                let spot = Spot::of_defect(&file, &defect);
                traced.push((Problem::WrongField { program: program.clone(), defect }, spot));
            }
        }
        if traced.is_empty() {
            let symptom =
                if is_last { self.failure.symptom.clone() } else { self.difference_from_reference()? };
            traced
                .push((Problem::WrongRun { program, symptom: symptom.clone() }, Spot::of_symptom(&symptom)));
        }

        let mut findings = Vec::new();
        for (problem, spot) in traced {
            let mut finding = Finding::new(problem, self.run.file, self.test.clone());
            finding.case = run_case(plain, self.failure);
            trace(&self.run, plain, &self.failure.input, &spot, &mut finding)?;
            if !is_last && matches!(finding.problem, Problem::WrongRun { .. }) {
                finding.notes.push(consequence(self.failure));
            }
            findings.push(finding);
        }
        Ok(findings)
    }

    /// A field that is wrong on an input that comes back all the same is not what breaks the program.
    fn defects_that_matter(&self, reading: Reading) -> Result<Vec<Defect>> {
        let trials = self.run.trials;
        let mut defects = reading.defects;
        let demands_exact_bytes =
            matches!(self.failure.symptom, Symptom::Differs { standard: Expected::Reference, .. });
        if defects.is_empty() && demands_exact_bytes {
            defects.extend(reading.departure);
        }
        for index in trials.small_inputs() {
            let input = trials.input(index);
            if defects.len() > 1
                && let Trial::Works(runs) = trials.on(self.run.failing, &input)?
                && let Some((_, harmless)) = read_format(trials, self.step, &runs[self.step], &input)
            {
                let matters =
                    |defect: &Defect| !harmless.defects.iter().any(|other| other.field == defect.field);
                if defects.iter().any(matters) {
                    defects.retain(matters);
                }
            }
        }
        Ok(defects)
    }

    /// How a file that a later step cannot use differs from what the reference writes in its place.
    fn difference_from_reference(&self) -> Result<Symptom> {
        let plain = &self.failure.runs[self.step];
        let ours = self.run.trials.runner.plain(self.run.working, &plain.invocation)?;
        for file in &self.run.trials.steps[self.step].writes {
            if let (Some(got), Some(expected)) =
                (plain.output(file), ours.as_ref().and_then(|it| it.output(file)))
                && got.bytes != expected.bytes
            {
                let (expected, got) = (Arc::clone(&expected.bytes), Arc::clone(&got.bytes));
                return Ok(Symptom::Differs {
                    file: file.clone(),
                    standard: Expected::Reference,
                    expected,
                    got,
                });
            }
        }
        Ok(self.failure.symptom.clone())
    }
}
