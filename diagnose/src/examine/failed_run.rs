//! A file with which the program fails, and the ways to look at that failure again.

use super::events::{Breakdown, Theirs};
use crate::build::{Build, Names, Swap, Target};
use crate::findings::Onset;
use crate::findings::{Case, Command, Note};
use crate::observe::Watch;
use crate::sandbox::Ending;
use crate::trial::{Execution, Failure, Symptom, Trial, Trials};
use anyhow::Result;

/// A file with which the program fails, and the two swaps that show it.
#[derive(Clone, Copy)]
pub struct FailedRun<'a> {
    pub trials: &'a Trials<'a>,
    pub file: &'a str,
    /// It has their file, or some of its functions, and fails.
    pub failing: &'a Swap,
    /// It has the reference's in their place, and works.
    pub working: &'a Swap,
}

/// A failure, and its two swaps, without the student's other files.
pub struct Unmasked {
    pub failing: Swap,
    pub working: Swap,
    pub failure: Failure,
}

impl FailedRun<'_> {
    /// The first step that spoils the result when their file is in it. Later steps get the working swap.
    pub fn first_wrong_step(&self, failure: &Failure) -> Result<usize> {
        let last = failure.runs.len() - 1;
        for step in 0..last {
            let swaps: Vec<&Swap> = (0..self.trials.steps.len())
                .map(|index| if index <= step { self.failing } else { self.working })
                .collect();
            let is_in_step = self.is_in(&failure.runs[step]);
            if is_in_step
                && (!self.is_in_any(&failure.runs[step + 1..])
                    || !self.trials.by_step(&swaps, &failure.input)?.works())
            {
                return Ok(step);
            }
        }
        Ok(last)
    }

    /// Whether their file may have a part in a run: it is that run's program, or a module.
    fn is_in(&self, run: &Execution) -> bool {
        let is_program = self.trials.runner.project.is_program(self.file);
        !is_program || run.invocation.target == Target::Program(self.file.to_owned())
    }

    fn is_in_any(&self, runs: &[Execution]) -> bool {
        runs.iter().any(|run| self.is_in(run))
    }

    /// A plain run again, in a build that shows more. One that was stopped by the clock is not waited for twice.
    pub fn watch(&self, plain: &Execution, build: Build, watch: &Watch) -> Result<Execution> {
        let is_slow =
            plain.was_stopped() && plain.observation.stop.as_ref().is_none_or(|stop| !stop.is_over_budget);
        if is_slow && plain.ending == Ending::TooSlow {
            return Ok(plain.clone());
        }
        Ok(self.trials.runner.run(&plain.swap, build, &plain.invocation, watch)?.unwrap_or(plain.clone()))
    }

    /// The same failure with the reference for all their other files, if one of those masks it.
    pub fn unmasked(&self, failure: &Failure) -> Result<Option<Unmasked>> {
        let mut others = self.trials.runner.project.alone(self.file).files;
        others.retain(|file| !self.working.files.contains(file));
        // Under the sanitizers, a large input may pass the time limit whatever the other files do.
        if others.is_empty() || self.trials.is_large(&failure.input) || !self.is_masked(failure)? {
            return Ok(None);
        }
        let (failing, working) = (self.failing.with_files(&others), self.working.with_files(&others));
        Ok(match self.trials.on(&failing, &failure.input)? {
            Trial::Fails(failure) if self.trials.on(&working, &failure.input)?.works() => {
                Some(Unmasked { failing, working, failure })
            }
            _ => None,
        })
    }

    /// Whether the sanitizers end the run for a fault of another file, which a plain build survives.
    /// What is watched would then say nothing about this file.
    fn is_masked(&self, failure: &Failure) -> Result<bool> {
        let mut is_cut_short = false;
        for plain in failure.runs.iter().filter(|run| run.has_exited() && self.is_in(run)) {
            // Where it ends says little, since this file may only be following another's junk pointer.
            is_cut_short |= !self.watch(plain, Build::Watched, &Watch::default())?.has_exited();
        }
        if is_cut_short && let Trial::Works(runs) = self.trials.on(self.working, &failure.input)? {
            for plain in runs.iter() {
                if !self.watch(plain, Build::Watched, &Watch::default())?.has_exited() {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    pub fn breakdown_of(&self, execution: &Execution) -> Option<Breakdown> {
        Theirs { project: self.trials.runner.project, execution }.breakdown()
    }

    /// Their functions that run in a failure, of this file and its helpers.
    pub fn functions_run(&self, failure: &Failure) -> Result<Names> {
        let unmasked = self.unmasked(failure)?;
        let failure = unmasked.as_ref().map_or(failure, |alone| &alone.failure);
        let mut functions = Names::new();
        for plain in failure.runs.iter().filter(|run| self.is_in(run)) {
            let execution = &self.watch(plain, Build::Watched, &Watch::default())?;
            functions
                .extend(Theirs { project: self.trials.runner.project, execution }.functions_run(self.file));
        }
        Ok(functions)
    }
}

pub fn run_case(run: &Execution, failure: &Failure) -> Case {
    Case::Run { command: Box::new(Command::of(run, &failure.input)), changes: Vec::new() }
}

/// What the plain build does in the end.
pub fn consequence(failure: &Failure) -> Note {
    let symptom: Symptom = failure.symptom.clone();
    Note::Consequence { command: Box::new(Command::of(failure.last_run(), &failure.input)), symptom }
}

pub fn onset_of(failure: &Failure) -> Onset {
    Onset { is_elsewhere: true, input: failure.input.index, step: failure.runs.len() }
}
