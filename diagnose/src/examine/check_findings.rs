//! From a module's failing checks to its findings: one for each function that is at fault.

use super::explainer::{CheckFinding, Explainer, problem_of};
use super::modules::{Attempt, CheckedModule};
use super::results::Results;
use crate::build::{Names, Swap};
use crate::course::{Check, Weight};
use crate::findings::{Finding, Mark, Note, Problem, Skip};
use crate::observe::Frame;
use crate::parallel;
use crate::trial::{CheckResult, CheckRun, Runner};
use anyhow::Result;

/// Marks each check in `results`, and returns the findings. A check that passes in `team`, beside
/// their own files, is no fault: those files share a convention.
pub fn explain(
    runner: &Runner,
    module: &CheckedModule,
    team: &Swap,
    results: &mut Results,
) -> Result<Vec<CheckFinding>> {
    let mut failures = Vec::new();
    for (check, attempt) in &module.attempts {
        let mut mark = match attempt {
            Attempt::Clean => Mark::Passed,
            Attempt::Waived => Mark::Waived,
            Attempt::Skipped(skip) => Mark::Skipped(*skip),
            Attempt::Ran(run) if run.result == CheckResult::Blocked => Mark::Skipped(Skip::Blocked),
            Attempt::Ran(run) => Mark::passed_if(!run.has_failed()),
        };
        if let Some(run) = attempt.failure() {
            let may_be_excused = *team != module.alone && run.result != CheckResult::Stopped;
            if may_be_excused
                && runner.check(team, check)?.is_some_and(|run| run.result == CheckResult::Passed)
            {
                mark = Mark::Passed;
            } else {
                failures.push((*check, run));
            }
        }
        results.mark(module.test_of(check), mark);
    }
    let Some(file) = runner.project.written(&module.file) else { return Ok(Vec::new()) };
    let groups = runner.project.function_groups(&module.file);
    let mut explainer = Explainer { runner, project: runner.project, module, file, groups, runs: Vec::new() };
    let mut findings = explainer.explain_failures(failures)?;
    explainer.add_side_findings(&mut findings);
    Ok(findings)
}

/// How a failure stands to the findings so far.
enum Relation {
    /// The finding at this index accounts for it.
    SameAs(usize),
    /// It runs these functions, which have findings, and it fails without them too.
    Behind(Names),
    Unrelated,
}

impl<'a> Explainer<'a> {
    fn explain_failures(
        &mut self,
        mut failures: Vec<(&'a Check, &'a CheckRun)>,
    ) -> Result<Vec<CheckFinding>> {
        let mut findings: Vec<CheckFinding> = Vec::new();
        if failures.is_empty() {
            return Ok(findings);
        }
        self.gather_runs(&failures)?;
        // What the program depends on is explained first, and in the checks' order, smallest first.
        failures.sort_by_key(|(check, run)| {
            (run.result == CheckResult::Leaked, check.weight != Weight::RoundTrip)
        });
        for (check, run) in failures {
            let (finding, group) = match self.relation(check, run, &findings)? {
                Relation::SameAs(earlier) => {
                    if run.log.cause.is_some() {
                        findings[earlier].alike.insert(check.function.clone());
                    }
                    if let (Some(problem), CheckResult::Mismatch) = (problem_of(check, run), run.result) {
                        let function = run.function(check).to_owned();
                        findings[earlier].finding.notes.push(Note::AlsoFails { function, problem });
                    }
                    continue;
                }
                Relation::Behind(faulty) => self.explain_without(&faulty, check, run)?,
                Relation::Unrelated => self.explain_one(check, run)?,
            };
            if run.result != CheckResult::Leaked
                && let Some(function) = finding.function()
            {
                self.runs.retain(|(_, other)| {
                    other.result == CheckResult::Passed
                        || !other.execution.observation.functions.contains(function)
                });
            }
            // A leak check makes only ordinary calls.
            let is_essential = matches!(check.weight, Weight::RoundTrip | Weight::Speed)
                || (check.weight == Weight::Leak && run.result != CheckResult::Leaked);
            findings.push(CheckFinding {
                finding,
                is_essential,
                group,
                cause: run.log.cause.clone(),
                alike: Names::new(),
            });
        }
        Ok(findings)
    }

    /// The finding for a failure, and the group of functions that was shown to hold the fault.
    fn explain_one(&self, check: &Check, run: &CheckRun) -> Result<(Finding, Names)> {
        let (functions, group) = self.suspects(check, run)?;
        Ok((self.finding(check, run, functions)?, group))
    }

    /// The same with the reference's in place of `faulty`, whose symptoms would be laid at their caller.
    fn explain_without(&self, faulty: &Names, check: &Check, run: &CheckRun) -> Result<(Finding, Names)> {
        let module =
            &CheckedModule { alone: self.module.alone.with_functions(faulty), ..self.module.clone() };
        let again = self.runner.check(&module.alone, check)?;
        let is_about_another = |again: &CheckRun| !faulty.contains(again.function(check));
        let Some(again) = again.filter(|again| again.has_failed() && is_about_another(again)) else {
            return self.explain_one(check, run);
        };
        let mut runs = self.runs.clone();
        runs.retain(|(other, _)| other.name != check.name);
        runs.extend(
            module.attempts.iter().find(|(it, _)| it.name == check.name).map(|(it, _)| (*it, again.clone())),
        );
        let groups = self.groups.iter().filter(|group| group.is_disjoint(faulty)).cloned().collect();
        let (mut finding, group) = Explainer { module, groups, runs, ..*self }.explain_one(check, &again)?;
        finding.notes.insert(0, Note::StoodIn(faulty.iter().cloned().collect()));
        Ok((finding, group))
    }

    /// Runs by themselves the checks that passed in the sweep, to learn which lines each of them runs.
    fn gather_runs(&mut self, failures: &[(&Check, &CheckRun)]) -> Result<()> {
        let (runner, module) = (self.runner, self.module);
        let runs = parallel::try_map(&module.attempts, |(check, attempt)| match attempt {
            Attempt::Clean => runner.check(&module.alone, check),
            Attempt::Ran(run)
                if !run.has_failed() || failures.iter().any(|(it, _)| it.name == check.name) =>
            {
                Ok(Some(CheckRun::clone(run)))
            }
            _ => Ok(None),
        })?;
        // A check that ends at a missing function says nothing about those that it ran before.
        let has_missing = !self.project.missing_from(&module.file).is_empty();
        for ((check, _), run) in module.attempts.iter().zip(runs) {
            let run = run.filter(|run| {
                !(has_missing && run.result == CheckResult::Blocked) && check.weight != Weight::Speed
            });
            self.runs.extend(run.map(|run| (*check, run)));
        }
        Ok(())
    }

    fn relation(&self, check: &Check, run: &CheckRun, findings: &[CheckFinding]) -> Result<Relation> {
        let frames = self.theirs(run).breakdown().map(|it| it.snapshot.frames).unwrap_or_default();
        let places = |frames: &[Frame]| frames.iter().map(Frame::location).collect::<Vec<_>>();
        let is_same_mistake = |earlier: &CheckFinding| {
            let is_same_stack =
                |note: &Note| matches!(note, Note::Stack(stack) if places(stack) == places(&frames));
            (earlier.cause.is_some() && earlier.cause == run.log.cause)
                || earlier.alike.contains(&check.function)
                || earlier.finding.notes.iter().any(is_same_stack)
        };
        if let Some(index) = findings.iter().position(is_same_mistake) {
            return Ok(Relation::SameAs(index));
        }
        let mut ran = self.functions_run(run);
        if check.weight == Weight::Speed && run.result != CheckResult::Stopped {
            // A plain build records no functions, and a wrong result is for the other checks to explain.
            ran.extend(self.file.symbols.reached_from(&check.function, &Names::new()));
        }
        let mut involved = Vec::new();
        for (index, earlier) in findings.iter().enumerate() {
            match (&earlier.finding.problem, run.result) {
                (Problem::Leak { allocated, .. }, CheckResult::Leaked) => {
                    let is_same_function = earlier.finding.function() == Some(&check.function);
                    if is_same_function
                        || (allocated.is_some() && *allocated == self.leak_site(run).map(|it| it.location()))
                    {
                        return Ok(Relation::SameAs(index));
                    }
                }
                (Problem::Leak { .. }, _) | (_, CheckResult::Leaked) => {}
                _ if earlier.finding.function().is_some_and(|function| ran.contains(function)) => {
                    involved.push(index)
                }
                _ => {}
            }
        }
        // Where the earlier functions can be swapped alone, that shows whether they are all that is wrong.
        let swappable: Vec<&Names> =
            involved.iter().map(|&it| &findings[it].group).filter(|it| it.len() == 1).collect();
        if !involved.is_empty()
            && swappable.len() == involved.len()
            && !self.is_mended_by(check, &swappable)?
        {
            return Ok(Relation::Behind(swappable.into_iter().flatten().cloned().collect()));
        }
        Ok(involved.first().map_or(Relation::Unrelated, |&index| Relation::SameAs(index)))
    }
}
