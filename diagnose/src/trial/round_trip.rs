//! Whether a swap does what the course expects: all of its runs, in order, on an input.

use super::runner::{Execution, Invocation, Runner};
use crate::build::{Build, Linked, Obstacle, Swap, Target};
use crate::course::{Course, Expected, INPUT, Step};
use crate::parallel::{self, lock};
use crate::sandbox::{Ending, File, Patience, Stream};
use crate::search;
use anyhow::{Result, bail};
use std::mem::discriminant;
use std::sync::{Arc, Mutex};

const OWNER_MAY_READ: u32 = 0o400;

/// One of the course's inputs, or a part of one.
#[derive(Clone, Debug, PartialEq)]
pub struct TriedInput {
    /// Its place among the course's inputs.
    pub index: usize,
    pub name: String,
    pub bytes: Arc<[u8]>,
    /// Where it starts in the whole input, if it is only a part.
    pub cut_from: Option<usize>,
}

/// What is wrong after a run.
#[derive(Clone, Debug, PartialEq)]
pub enum Symptom {
    /// It crashed, or had to be stopped.
    DoesNotEnd,
    NoOutput {
        file: String,
    },
    /// Not even the file's owner may read it.
    Unreadable {
        file: String,
        mode: u32,
    },
    Differs {
        file: String,
        standard: Expected,
        expected: Arc<[u8]>,
        got: Arc<[u8]>,
    },
}

impl Symptom {
    /// Whether there is no output, or an empty one.
    pub fn is_lack_of_output(&self) -> bool {
        match self {
            Self::NoOutput { .. } => true,
            Self::Differs { got, .. } => got.is_empty(),
            Self::DoesNotEnd | Self::Unreadable { .. } => false,
        }
    }

    /// Of an output that differs: whether it is empty, whether it is too short, and whether it is too long.
    fn shape(&self) -> Option<[bool; 3]> {
        let Self::Differs { expected, got, .. } = self else { return None };
        Some([got.is_empty(), expected.starts_with(got), got.starts_with(expected)])
    }
}

/// An input that a program gets wrong.
#[derive(Clone)]
pub struct Failure {
    pub input: TriedInput,
    /// One for each step, up to the one after which the symptom showed.
    pub runs: Vec<Execution>,
    pub symptom: Symptom,
}

impl Failure {
    pub fn last_run(&self) -> &Execution {
        self.runs.last().expect("a failure shows after a run")
    }

    /// The first step that was seen to go wrong, and how. One that is given an empty file is not that step.
    pub fn first_sign(&self, steps: &[Step]) -> (usize, Symptom) {
        let last = self.runs.len() - 1;
        for (index, (run, step)) in self.runs[..last].iter().zip(steps).enumerate() {
            let is_empty = |name: &String| run.output(name).is_some_and(|file| file.bytes.is_empty());
            if !self.input.bytes.is_empty() && !step.writes.is_empty() && step.writes.iter().all(is_empty) {
                return (index, Symptom::NoOutput { file: step.writes[0].clone() });
            }
        }
        (last, self.symptom.clone())
    }

    fn is_like(&self, other: &Self) -> bool {
        self.runs.len() == other.runs.len()
            && discriminant(&self.symptom) == discriminant(&other.symptom)
            && self.last_run().ending == other.last_run().ending
            && self.symptom.shape() == other.symptom.shape()
    }
}

/// How a program did on an input.
#[derive(Clone)]
pub enum Trial {
    /// It has a run for each step.
    Works(Vec<Execution>),
    Fails(Failure),
    Blocked(Obstacle),
}

impl Trial {
    pub fn works(&self) -> bool {
        matches!(self, Self::Works(_))
    }

    pub fn runs(&self) -> &[Execution] {
        match self {
            Self::Works(runs) | Self::Fails(Failure { runs, .. }) => runs,
            Self::Blocked(_) => &[],
        }
    }
}

/// Tries swaps of one project on the course's inputs.
pub struct Trials<'a> {
    pub runner: &'a Runner<'a>,
    pub course: &'a Course,
    /// The course's steps, each with the files that it reads and writes.
    pub steps: &'a [Step],
    /// The inputs that a swap must get right. Those that their own program fails come first, since
    /// they end a trial soonest.
    required: Mutex<Vec<usize>>,
}

impl<'a> Trials<'a> {
    pub fn new(runner: &'a Runner<'a>, steps: &'a [Step]) -> Self {
        let course = runner.project.reference.course;
        let trials = Self { runner, course, steps, required: Mutex::default() };
        *lock(&trials.required) = trials.small_inputs();
        trials
    }

    pub fn small_inputs(&self) -> Vec<usize> {
        let inputs = &self.course.inputs;
        let is_small = |index: usize| !inputs[index].is_large && !inputs[index].is_reserve;
        (0..inputs.len()).filter(|&index| index == 0 || is_small(index)).collect()
    }

    pub fn input(&self, index: usize) -> TriedInput {
        let input = &self.course.inputs[index];
        TriedInput { index, name: input.name.clone(), bytes: input.bytes(), cut_from: None }
    }

    /// Whether it is, or is a part of, one of the course's large inputs.
    pub fn is_large(&self, input: &TriedInput) -> bool {
        self.course.inputs[input.index].is_large
    }

    /// A trial of each input. A large input is tried only if all the others work, and has None if not.
    /// So has every reserve.
    pub fn of_own_program(&self, own: &Swap) -> Result<Vec<Option<Trial>>> {
        parallel::try_map(self.steps, |step| {
            self.runner.link(own, &Target::Program(step.program.clone()), Build::Plain)
        })?;
        let mut required = self.small_inputs();
        let mut trials: Vec<Option<Trial>> = vec![None; self.course.inputs.len()];
        for (&index, trial) in
            required.iter().zip(parallel::try_map(&required, |&it| self.on(own, &self.input(it)))?)
        {
            trials[index] = Some(trial);
        }
        for index in 0..trials.len() {
            let is_due = trials[index].is_none() && !self.course.inputs[index].is_reserve;
            if is_due && trials.iter().flatten().all(Trial::works) {
                trials[index] = Some(self.on(own, &self.input(index))?);
                required.push(index);
            }
        }
        required.sort_by_key(|&index| trials[index].as_ref().is_some_and(Trial::works));
        *lock(&self.required) = required;
        Ok(trials)
    }

    /// Adds to `trials` the first reserve that their program fails and the reference does not.
    pub fn try_reserves(&self, own: &Swap, trials: &mut [Option<Trial>]) -> Result<()> {
        let reference = self.runner.project.all_swapped();
        let failure = |&index: &usize| {
            let input = self.input(index);
            if self.is_refused_by_reference(&input)? {
                return Ok(None);
            }
            let trial = self.on(own, &input)?;
            Ok((!trial.works() && self.on(&reference, &input)?.works()).then_some((index, trial)))
        };
        let reserves: Vec<usize> =
            (0..trials.len()).filter(|&it| self.course.inputs[it].is_reserve).collect();
        if let Some((index, trial)) = parallel::first_found(&reserves, failure)? {
            trials[index] = Some(trial);
            lock(&self.required).insert(0, index);
        }
        Ok(())
    }

    /// The first trial that does not work, or None if all do.
    pub fn first_failure(&self, swap: &Swap) -> Result<Option<Trial>> {
        let failure =
            |&index: &usize| Ok(Some(self.on(swap, &self.input(index))?).filter(|trial| !trial.works()));
        let required = lock(&self.required).clone();
        // A swap that passes the first input is likely to pass all, so the rest go in pairs.
        match failure(&required[0])? {
            Some(trial) => Ok(Some(trial)),
            None => parallel::first_found(&required[1..], failure),
        }
    }

    pub fn works(&self, swap: &Swap) -> Result<bool> {
        Ok(self.first_failure(swap)?.is_none())
    }

    /// As `first_failure`, but on the earliest input in the course's order.
    pub fn smallest_failure(&self, swap: &Swap) -> Result<Option<Trial>> {
        let mut required = lock(&self.required).clone();
        required.sort_unstable();
        for index in required {
            let trial = self.on(swap, &self.input(index))?;
            if !trial.works() {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }

    pub fn on(&self, swap: &Swap, input: &TriedInput) -> Result<Trial> {
        self.by_step(&vec![swap; self.steps.len()], input)
    }

    /// A trial in which each step has a swap of its own.
    pub fn by_step(&self, swaps: &[&Swap], input: &TriedInput) -> Result<Trial> {
        let mut expected = Vec::new();
        for expectation in &self.course.expectations {
            let bytes = match expectation.equals {
                Expected::Input => Arc::clone(&input.bytes),
                Expected::Reference => match self.reference_output(&expectation.file, input)? {
                    Some(bytes) => bytes,
                    None => return self.reference_trial(input),
                },
                Expected::Anything => continue,
            };
            expected.push((expectation.file.as_str(), expectation.equals, bytes));
        }
        self.run_steps(swaps, input, &expected)
    }

    /// Why the reference leaves no file to compare with, as a failure of the reference itself.
    fn reference_trial(&self, input: &TriedInput) -> Result<Trial> {
        let reference = self.runner.project.all_swapped();
        let trial = self.run_steps(&vec![&reference; self.steps.len()], input, &[])?;
        if trial.works() || !reference.files.is_empty() {
            bail!("the course's reference does not write what [expect] names, on {}", input.name);
        }
        Ok(trial)
    }

    /// Whether the reference leaves no file to compare with. Such an input is no case at all.
    fn is_refused_by_reference(&self, input: &TriedInput) -> Result<bool> {
        for expectation in self.course.expectations.iter().filter(|it| it.equals == Expected::Reference) {
            if self.reference_output(&expectation.file, input)?.is_none() {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// What the reference leaves in a file, if its runs go well.
    pub fn reference_output(&self, file: &str, input: &TriedInput) -> Result<Option<Arc<[u8]>>> {
        let reference = self.runner.project.all_swapped();
        let trial = self.run_steps(&vec![&reference; self.steps.len()], input, &[])?;
        if let Trial::Blocked(obstacle) = &trial {
            bail!("the course's reference does not build: {}", obstacle.for_staff());
        }
        let output = trial.runs().iter().rev().find_map(|run| run.output(file));
        Ok(output.filter(|_| trial.works()).map(|file| Arc::clone(&file.bytes)))
    }

    pub(super) fn run_steps(
        &self,
        swaps: &[&Swap],
        input: &TriedInput,
        expected: &[(&str, Expected, Arc<[u8]>)],
    ) -> Result<Trial> {
        let steps = self.steps;
        for (step, swap) in steps.iter().zip(swaps) {
            if let Some(obstacle) = self.runner.project.obstacle(swap, &Target::Program(step.program.clone()))
            {
                return Ok(Trial::Blocked(obstacle));
            }
        }
        let mut files = vec![File::new(INPUT, Arc::clone(&input.bytes))];
        let mut runs = Vec::new();
        for (index, swap) in swaps.iter().enumerate() {
            let mut invocation = self.invocation(index, &files, input);
            if swap.files.is_empty() && swap.functions.is_empty() {
                invocation.patience = Patience::Verdict;
            }
            if let Linked::Blocked(obstacle) = self.runner.link(swap, &invocation.target, Build::Plain)? {
                return Ok(Trial::Blocked(obstacle));
            }
            runs.extend(self.runner.plain(swap, &invocation)?);
            let run = &runs[index];
            files.retain(|file| run.output(&file.name).is_none());
            files.extend(run.outcome.outputs.iter().cloned());
            if let Some(symptom) = self.symptom_after(index, run, expected) {
                return Ok(Trial::Fails(Failure { input: input.clone(), runs, symptom }));
            }
        }
        Ok(Trial::Works(runs))
    }

    /// A step gets all that earlier ones wrote. It gets the input only if it names it, or comes first,
    /// so that a decoder cannot copy it.
    fn invocation(&self, index: usize, files: &[File], input: &TriedInput) -> Invocation {
        let step = &self.steps[index];
        let is_given = |file: &&File| file.name != INPUT || index == 0 || step.names(INPUT);
        let stream = |name: &Option<String>| name.clone().map_or(Stream::Nothing, Stream::File);
        Invocation {
            files: files.iter().filter(is_given).cloned().collect(),
            stdin: stream(&step.stdin),
            stdout: stream(&step.stdout),
            input_size: input.bytes.len() as u64,
            ..Invocation::of(Target::Program(step.program.clone()), step.arguments.clone())
        }
    }

    fn symptom_after(
        &self,
        index: usize,
        run: &Execution,
        expected: &[(&str, Expected, Arc<[u8]>)],
    ) -> Option<Symptom> {
        if !run.has_exited() {
            return Some(Symptom::DoesNotEnd);
        }
        let later_steps: &[Step] = &self.steps[index + 1..];
        for name in &self.steps[index].writes {
            let file = name.clone();
            let Some(output) = run.output(name) else { return Some(Symptom::NoOutput { file }) };
            if output.mode & OWNER_MAY_READ == 0 {
                return Some(Symptom::Unreadable { file, mode: output.mode });
            }
            let is_final = !later_steps.iter().any(|step| step.writes.contains(name));
            let has_given_up = output.bytes.is_empty() && run.ending != Ending::Exited(0);
            match expected.iter().find(|(expected_name, ..)| expected_name == name) {
                Some((_, standard, bytes)) if is_final && *bytes != output.bytes => {
                    let (expected, got) = (Arc::clone(bytes), Arc::clone(&output.bytes));
                    return Some(Symptom::Differs { file, standard: *standard, expected, got });
                }
                None if has_given_up => return Some(Symptom::NoOutput { file }),
                // An empty output may be the right one, and a student's status may mean nothing. Ours does.
                Some(_) if has_given_up && run.is_our_program => return Some(Symptom::NoOutput { file }),
                _ => {}
            }
        }
        None
    }

    /// The failure on as small a part of its input as fails in the same way, and works with `working`.
    pub fn shrink(&self, failing: &Swap, working: &Swap, failure: Failure) -> Result<Failure> {
        let is_costly = self.is_large(&failure.input)
            || (failure.last_run().was_stopped()
                && failure.last_run().observation.stop.as_ref().is_none_or(|it| !it.is_over_budget));
        if is_costly {
            return Ok(failure);
        }
        let part = |bytes: &[u8], start| TriedInput {
            bytes: bytes.into(),
            cut_from: Some(start),
            ..failure.input.clone()
        };
        let fails_alike = |input: &TriedInput| -> Result<Option<Failure>> {
            if self.is_refused_by_reference(input)? {
                return Ok(None);
            }
            match self.on(failing, input)? {
                Trial::Fails(other) if other.is_like(&failure) && self.on(working, input)?.works() => {
                    Ok(Some(other))
                }
                _ => Ok(None),
            }
        };
        let whole = &failure.input.bytes;
        let range = search::shrink::input(whole, |bytes| Ok(fails_alike(&part(bytes, 0))?.is_some()))?;
        if range.len() == whole.len() {
            return Ok(failure);
        }
        let shrunk = fails_alike(&part(&whole[range.clone()], range.start))?;
        Ok(shrunk.unwrap_or(failure))
    }
}
