//! Which of a culprit module's functions break the program, shown by swapping single functions.

use super::explainer::CheckFinding;
use super::failed_run::{FailedRun, onset_of};
use super::modules::CheckedModule;
use super::neighbours;
use crate::build::Names;
use crate::findings::{Finding, Note, Onset, Problem, Rank};
use crate::search::minimal;
use crate::trial::{Failure, Trial};
use anyhow::Result;

/// Gives each function that must be swapped a finding: a check's, or else one from the failing run.
pub struct FunctionBlame<'a> {
    pub modules: &'a [CheckedModule<'a>],
    /// What the checks of the module found.
    pub found: &'a mut Vec<CheckFinding>,
}

impl FunctionBlame<'_> {
    /// Raises the rank of the checks' findings that are to blame, and returns those that come from the run.
    pub fn examine(&mut self, run: &FailedRun, failure: &Failure) -> Result<Vec<Finding>> {
        let groups = self.groups_likeliest_first(run);
        let Some(needed) = self.needed_groups(run, &groups)? else {
            // Its private functions are at fault, or it had to be swapped together with others.
            if self.raise(|it| it.is_essential, onset_of(failure)) {
                return Ok(Vec::new());
            }
            return run.explain(failure.clone(), &Names::new());
        };
        let mut findings = Vec::new();
        for group in &needed {
            let failing = run.failing.with_functions(needed.iter().filter(|other| *other != group).flatten());
            let working = run.failing.with_functions(needed.iter().flatten());
            let Some(Trial::Fails(failure)) = run.trials.smallest_failure(&failing)? else { continue };
            let run = FailedRun { failing: &failing, working: &working, ..*run };
            findings.extend(self.blame(&run, failure, deepest_group(&run, group, &groups)?)?);
        }
        Ok(findings)
    }

    fn groups_likeliest_first(&self, run: &FailedRun) -> Vec<Names> {
        let project = run.trials.runner.project;
        let (mut groups, missing) = (project.function_groups(run.file), project.missing_from(run.file));
        groups.retain(|group| !group.iter().all(|name| missing.contains(name)));
        groups.sort_by_key(|group| (!self.fails_an_essential_check(group), !self.fails_a_check(group)));
        groups
    }

    fn fails_a_check(&self, group: &Names) -> bool {
        self.found.iter().any(|it| it.group == *group)
    }

    fn fails_an_essential_check(&self, group: &Names) -> bool {
        self.found.iter().any(|it| it.group == *group && it.is_essential)
    }

    /// The groups that must be swapped for the program to work. None if it fails even with all of them.
    fn needed_groups(&self, run: &FailedRun, groups: &[Names]) -> Result<Option<Vec<Names>>> {
        let works = |chosen: &[Names]| run.trials.works(&run.failing.with_functions(chosen.iter().flatten()));
        let likely: Vec<Names> =
            groups.iter().filter(|it| self.fails_an_essential_check(it)).cloned().collect();
        match minimal::subset(&likely, works)? {
            Some(needed) => Ok(Some(needed)),
            None => minimal::subset(groups, works),
        }
    }

    /// The findings from a run that fails until `group` is swapped, unless a check's finding will do.
    fn blame(&mut self, run: &FailedRun, failure: Failure, group: &Names) -> Result<Vec<Finding>> {
        let ran = if self.fails_a_check(group) { run.functions_run(&failure)? } else { Names::new() };
        let (input, onset) = (failure.input.name.clone(), onset_of(&failure));
        if self.raise_group(group, &ran, onset) {
            return Ok(Vec::new());
        }
        let other_cure = neighbours::module_that_also_mends(run, self.modules)?;
        let mut findings = Vec::new();
        for mut finding in run.explain(failure, group)? {
            finding.notes.extend(other_cure.clone().map(Note::AlsoMendedBy));
            findings.push(match self.take_related(&finding, group, &ran) {
                Some(of_check) => merged(finding, of_check, &input, onset),
                None => finding,
            });
        }
        Ok(findings)
    }

    /// Returns whether it raised any finding of the group. `ran` has the functions of the failing run.
    fn raise_group(&mut self, group: &Names, ran: &Names, onset: Onset) -> bool {
        if group.len() > 1 {
            // Within a group, nothing but a function that the failing run uses can be at fault.
            let is_used = |it: &CheckFinding| it.finding.function().is_some_and(|name| ran.contains(name));
            return self.raise(|it| it.group == *group && it.is_essential && is_used(it), onset);
        }
        let is_raised = self.raise(|it| is_fault_of(it, group) && it.is_essential, onset);
        for found in
            self.found.iter_mut().filter(|it| is_fault_of(it, group) && it.finding.rank == Rank::Breaks)
        {
            found.finding.notes.push(Note::WorksWith(group.iter().cloned().collect()));
        }
        is_raised
    }

    /// Returns whether it raised any.
    fn raise(&mut self, is_to_blame: impl Fn(&CheckFinding) -> bool, onset: Onset) -> bool {
        let mut is_any_raised = false;
        for found in self.found.iter_mut().filter(|found| is_to_blame(found)) {
            (found.finding.rank, found.finding.onset) = (Rank::Breaks, onset);
            is_any_raised = true;
        }
        is_any_raised
    }

    /// Removes the check's finding that is about the same code as one from the run.
    fn take_related(&mut self, of_run: &Finding, group: &Names, ran: &Names) -> Option<Finding> {
        if of_run.rank != Rank::Breaks {
            return None;
        }
        let is_suspect = |name: &str| {
            if is_seen_in_its_file(of_run) { of_run.function() == Some(name) } else { ran.contains(name) }
        };
        let is_related =
            |it: &CheckFinding| is_fault_of(it, group) && it.finding.function().is_some_and(is_suspect);
        let index = self.found.iter().position(is_related)?;
        Some(self.found.remove(index).finding)
    }
}

/// A leak breaks no program, so it does not count.
fn is_fault_of(found: &CheckFinding, group: &Names) -> bool {
    found.group == *group && !matches!(found.finding.problem, Problem::Leak { .. })
}

fn is_seen_in_its_file(finding: &Finding) -> bool {
    let is_there = |note: &Note| matches!(note, Note::Stack(frames) if frames.first().is_some_and(|it| it.file == finding.file));
    finding.notes.iter().any(is_there) || matches!(finding.problem, Problem::UnsetVariable { .. })
}

/// One function gets one finding: the run's if that has a line to show, or else the check's.
fn merged(mut of_run: Finding, mut of_check: Finding, input: &str, onset: Onset) -> Finding {
    let is_only_wrong = matches!(of_run.problem, Problem::WrongRun { .. } | Problem::WrongField { .. });
    if is_only_wrong || !is_seen_in_its_file(&of_run) {
        (of_check.rank, of_check.onset) = (Rank::Breaks, onset);
        of_check.notes.push(Note::OnlyClue { input: input.to_owned() });
        return of_check;
    }
    if let Problem::Mismatch { function, problem, .. } = of_check.problem {
        of_run.notes.push(Note::AlsoFails { function, problem });
    }
    of_run
}

fn deepest_group<'g>(run: &FailedRun, group: &'g Names, groups: &'g [Names]) -> Result<&'g Names> {
    let Some(file) = run.trials.runner.project.written(run.file) else { return Ok(group) };
    let mends = |other: &Names| run.trials.works(&run.failing.with_functions(other));
    neighbours::deepest_that_mends(file, group, groups.iter().collect(), mends)
}
