//! What the checks that pass show on the way.

use super::events::Survival;
use super::explainer::{CheckFinding, Explainer};
use super::modules::Attempt;
use crate::build::Names;
use crate::course::{Check, Weight};
use crate::findings::{Case, Finding, Problem, Rank, Replay, Suspects};
use crate::observe::Watch;
use crate::trial::{CheckResult, CheckRun};

impl Explainer<'_> {
    /// What the runs that passed show: undefined behaviour, stray output, and closed streams.
    pub fn add_side_findings(&self, findings: &mut Vec<CheckFinding>) {
        for (check, attempt) in &self.module.attempts {
            let Attempt::Ran(run) = attempt else { continue };
            if run.result != CheckResult::Passed {
                continue;
            }
            let (theirs, test) = (self.theirs(run), self.module.test_of(check));
            let mut new = Vec::new();
            for event in &run.execution.observation.undefined {
                let breakdown = theirs.breakdown_of(event, Survival::Survived);
                if theirs.frame_in(&breakdown.snapshot.frames, &self.module.file).is_some() {
                    new.push(theirs.finding_for(&breakdown, &self.module.file, test.clone()));
                }
            }
            let is_ordinary =
                check.weight == Weight::RoundTrip && self.project.reference.course.keeps_stdout_clean;
            let has_printed =
                findings.iter().any(|it| matches!(it.finding.problem, Problem::PrintsOnStdout { .. }));
            if is_ordinary && !has_printed && !run.execution.outcome.stdout.is_empty() {
                new.extend(self.stray_output(check, run));
            }
            if run.execution.observation.closed_streams {
                new.push(self.at_function(
                    Problem::ClosesStreams { function: check.function.clone() },
                    check,
                    run,
                ));
            }
            for mut finding in new {
                finding.case = Case::Calls(run.log.calls.clone().unwrap_or(check.function.clone()));
                finding.is_cosmetic |= check.weight == Weight::Print;
                let is_known = |old: &CheckFinding| {
                    old.finding.file == finding.file && old.finding.function() == finding.function()
                };
                if !findings.iter().any(is_known) {
                    findings.push(CheckFinding {
                        finding,
                        is_essential: false,
                        group: Names::new(),
                        cause: None,
                        alike: Names::new(),
                    });
                }
            }
        }
    }

    fn at_function(&self, problem: Problem, check: &Check, run: &CheckRun) -> Finding {
        let source = self.source_of(&check.function);
        let mut finding = Finding::new(problem, &source.name, self.module.test_of(check));
        finding.owner.clone_from(&self.module.file);
        finding.suspects = Suspects::guessed(vec![check.function.clone()]);
        finding.line = source.outline.global_line(&check.function);
        finding.excerpt =
            self.theirs(run).excerpt(source, finding.line.as_slice(), &finding.suspects.functions, &[]);
        finding.replay = Some(Replay::of(&run.execution));
        finding
    }

    /// The line that printed the first byte.
    fn stray_output(&self, check: &Check, run: &CheckRun) -> Option<Finding> {
        let watch = Watch { write: Some(crate::observe::Target { file: None, bit: 0 }), ..Watch::default() };
        let traced = self.runner.check_watching(&self.module.alone, check, watch).ok()??;
        let wrote = traced.execution.observation.wrote.as_ref();
        let frame = wrote.and_then(|wrote| self.theirs(&traced).frame_in(&wrote.frames, &self.module.file));
        let function = frame.as_ref().map_or(check.function.clone(), |frame| frame.function.clone());
        let mut finding = self.at_function(Problem::PrintsOnStdout { function }, check, run);
        if let Some(frame) = frame {
            finding.file.clone_from(&frame.file);
            finding = super::building::at_line(
                finding,
                self.project.submission.get(&frame.file)?,
                Some(frame.line),
            );
        }
        finding.notes.extend(self.theirs(run).printed());
        Some(Finding { rank: Rank::Handout, is_cosmetic: true, ..finding })
    }
}
