//! What the searches for faults in runs that work have in common.

use crate::build::{Build, Swap};
use crate::findings::{Case, Command, Finding, Note, Problem, Rank, Test};
use crate::observe::{Frame, Watch};
use crate::trial::{Execution, Trials, TriedInput};
use anyhow::Result;

/// Watches the steps of one program.
pub struct Inspector<'a> {
    pub trials: &'a Trials<'a>,
    pub program: &'a str,
    pub swap: Swap,
    pub test: Test,
    /// The findings of the earlier stages, which are not made again.
    pub known: &'a [Finding],
    pub findings: Vec<Finding>,
    /// Whether the program itself did anything wrong, known already or not.
    pub is_faulty: bool,
}

impl Inspector<'_> {
    pub fn add(&mut self, mut finding: Finding, plain: &Execution, input: &TriedInput) {
        let project = self.trials.runner.project;
        self.is_faulty |= finding.owner == self.program || !project.reference.has_checks();
        let is_same = |old: &Finding| {
            let is_leak = |it: &Finding| matches!(it.problem, Problem::Leak { .. });
            let is_crash_there = |note: &Note| matches!(note, Note::Stack(frames) if frames.first().is_some_and(|it| it.file == finding.file && Some(it.line) == finding.line));
            // Where junk leads a run astray differs from one input to the next.
            let is_unset_heap = |it: &Finding| matches!(it.problem, Problem::UnsetHeap);
            let is_same_place = old.file == finding.file
                && (old.line == finding.line || (is_unset_heap(old) && is_unset_heap(&finding)));
            old.rank != Rank::Note
                && is_leak(old) == is_leak(&finding)
                && (is_same_place
                    || old.notes.iter().any(is_crash_there)
                    || (is_leak(old) && old.owner == finding.owner && old.owner != self.program))
        };
        if !self.known.iter().chain(&self.findings).any(is_same) {
            finding.case = Case::Run { command: Box::new(Command::of(plain, input)), changes: Vec::new() };
            self.findings.push(finding);
        }
    }

    /// The file of the assignment that the innermost of these frames counts for.
    pub fn owner_of(&self, frames: &[Frame]) -> String {
        let reference = self.trials.runner.project.reference;
        frames
            .iter()
            .find(|frame| reference.file(&frame.file).is_some())
            .map_or(self.program, |frame| &frame.file)
            .to_owned()
    }

    pub fn shows_among_reference(
        &self,
        plain: &Execution,
        watch: &Watch,
        shows: impl Fn(&Execution) -> bool,
    ) -> Result<bool> {
        let project = self.trials.runner.project;
        if project.kept(&self.swap, self.program).is_none() {
            return Ok(false);
        }
        let alone =
            self.trials.runner.run(&project.alone(self.program), Build::Watched, &plain.invocation, watch)?;
        Ok(alone.as_ref().is_some_and(shows))
    }

    pub fn is_program(&self, file: &str) -> bool {
        self.trials.runner.project.is_program(file)
    }
}
