//! Varies a program's ordinary run as a program check says, and judges the result.

use super::output::read_format;
use crate::build::Swap;
use crate::course::{Change, Demand, Expected, ProgramCheck};
use crate::findings::Breach;
use crate::sandbox::{Ending, File, Stream};
use crate::trial::{Execution, Invocation, Trials, TriedInput};
use anyhow::Result;
use std::sync::Arc;

const OLD_OUTPUT: [u8; 5000] = [b'#'; 5000];

/// A program's ordinary run, which wrote something. Each check is judged against it, so that a fault
/// in its output is not reported again.
pub struct Ordinary<'a> {
    pub trials: &'a Trials<'a>,
    pub step: usize,
    pub input: TriedInput,
    pub run: Execution,
    /// The first file that it reads, and the first that it writes.
    pub read: String,
    pub written: File,
}

impl<'a> Ordinary<'a> {
    pub fn of(trials: &'a Trials<'a>, swap: &Swap, step: usize) -> Result<Option<Self>> {
        let input = trials.input(0);
        let trial = trials.on(swap, &input)?;
        let Some(run) = trial.runs().get(step).filter(|run| run.has_exited()).cloned() else {
            return Ok(None);
        };
        let read = trials.steps[step].reads.first().cloned().unwrap_or_default();
        let written = trials.steps[step].writes.first().and_then(|name| run.output(name)).cloned();
        Ok(written.filter(|file| !file.bytes.is_empty()).map(|written| Self {
            trials,
            step,
            input,
            run,
            read,
            written,
        }))
    }

    fn changed(&self, changes: &[Change]) -> Result<Invocation> {
        let mut invocation = self.run.invocation.clone();
        let (read, written) = (self.read.clone(), self.written.name.clone());
        for change in changes {
            let file = invocation.files.iter_mut().find(|file| file.name == read);
            match (change, file) {
                (Change::AddArguments(arguments), _) => {
                    _ = invocation.arguments.splice(0..0, arguments.iter().cloned())
                }
                (Change::Arguments(arguments), _) => invocation.arguments.clone_from(arguments),
                (Change::StandardStreams, _) => {
                    invocation.arguments.clear();
                    (invocation.stdin, invocation.stdout) =
                        (Stream::File(read.clone()), Stream::File(written.clone()));
                }
                (Change::Pipes, _) => {
                    invocation.arguments.clear();
                    (invocation.stdin, invocation.stdout) =
                        (Stream::Pipe(read.clone()), Stream::Pipe(written.clone()));
                }
                (Change::OldOutput, _) => invocation.files.push(File::new(&written, OLD_OUTPUT)),
                (Change::MissingInput, _) => {
                    invocation.files.retain(|file| file.name != read);
                    invocation.stdin = Stream::Nothing;
                }
                (Change::InputMode(mode), Some(file)) => file.mode = *mode,
                (Change::Patch { at, bytes }, Some(file)) => {
                    let mut patched = file.bytes.to_vec();
                    patched.resize(patched.len().max(at + bytes.len()), 0);
                    patched[*at..at + bytes.len()].copy_from_slice(bytes);
                    file.bytes = patched.into();
                }
                (Change::ReferenceInput, Some(file)) => {
                    if let Some(bytes) = self.trials.reference_output(&read, &self.input)? {
                        file.bytes = bytes;
                    }
                }
                (_, None) => {}
            }
        }
        Ok(invocation)
    }

    /// Makes the changed run. Returns it with the first demand that it does not meet, if there is one.
    pub fn attempt(&self, check: &ProgramCheck) -> Result<Option<(Execution, Breach)>> {
        let Some(varied) = self.trials.runner.plain(&self.run.swap, &self.changed(&check.changes)?)? else {
            return Ok(None);
        };
        let breach = check.demands.iter().find_map(|&demand| self.breach(demand, &varied));
        Ok(breach.map(|breach| (varied, breach)))
    }

    fn breach(&self, demand: Demand, varied: &Execution) -> Option<Breach> {
        let (outcome, usual) = (&varied.outcome, &self.run.outcome);
        let output = varied.output(&self.written.name);
        if !varied.has_exited() && !matches!(demand, Demand::NoOutput | Demand::Message) {
            return Some(Breach::DoesNotEnd);
        }
        let has_succeeded = varied.ending == Ending::Exited(0);
        match (demand, output) {
            (Demand::NoCrash, _) => None,
            (Demand::Success, _) => (!has_succeeded).then_some(Breach::NotSuccess),
            (Demand::Failure, _) => has_succeeded.then_some(Breach::NotFailure),
            (Demand::Message, _) => {
                let has_written = output.is_some_and(|file| !file.bytes.is_empty());
                (outcome.stdout.is_empty() && outcome.stderr.is_empty() && !has_written)
                    .then_some(Breach::Silent)
            }
            (Demand::NoOutput, _) => {
                let is_same_job = output.is_some_and(|file| self.shortfall(file, varied).is_none());
                is_same_job.then_some(Breach::DoesTheJob)
            }
            (_, None) => Some(Breach::NoOutput),
            (Demand::SameOutput, Some(file)) => self.shortfall(file, varied),
            (Demand::OutputMode(expected), Some(file)) => {
                let got = file.mode & 0o777;
                (got != expected).then_some(Breach::Mode { expected, got })
            }
            (Demand::OutputField { at, size, mask, value }, Some(file)) => {
                // In a file that is not in the format, these bytes are no field.
                let field = file.bytes.get(at..at + size).filter(|_| self.has_field_at(at))?;
                let got = field.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)) & mask;
                (got != value).then_some(Breach::Number { at, expected: value, got })
            }
            (Demand::SizesOnStderr, Some(file)) => {
                let read = varied
                    .invocation
                    .files
                    .iter()
                    .find(|it| it.name == self.read)
                    .map_or(0, |it| it.bytes.len());
                let said = String::from_utf8_lossy(&outcome.stderr);
                let has = |size: usize| {
                    said.split(|it: char| !it.is_ascii_digit()).any(|it| it == size.to_string())
                };
                if outcome.stdout.len() > usual.stdout.len() {
                    Some(Breach::PrintsOnStdout)
                } else if outcome.stderr.len() > usual.stderr.len() && !self.is_right() {
                    None
                } else {
                    (!has(read) || !has(file.bytes.len()))
                        .then_some(Breach::Sizes { read, written: file.bytes.len() })
                }
            }
        }
    }

    fn has_field_at(&self, offset: usize) -> bool {
        let reading = read_format(self.trials, self.step, &self.run, &self.input);
        reading
            .is_none_or(|(_, reading)| reading.defects.iter().all(|defect| defect.bit >= 8 * offset as u64))
    }

    fn must_equal_input(&self) -> bool {
        self.trials
            .course
            .expectations
            .iter()
            .any(|it| it.file == self.written.name && it.equals == Expected::Input)
    }

    /// Whether the ordinary run's output is right, as far as that can be told from it alone.
    pub fn is_right(&self) -> bool {
        match read_format(self.trials, self.step, &self.run, &self.input) {
            Some((_, reading)) => reading.defects.is_empty(),
            None => !self.must_equal_input() || self.written.bytes == self.input.bytes,
        }
    }

    /// How a changed run's output falls short of the ordinary one's.
    fn shortfall(&self, file: &File, varied: &Execution) -> Option<Breach> {
        let is_as_long = file.bytes.len() == self.written.bytes.len();
        let is_the_input = self.must_equal_input() && file.bytes == self.input.bytes;
        // Where the ordinary output is wrong already, only its length can be compared.
        if file.bytes == self.written.bytes || is_the_input || (is_as_long && !self.is_right()) {
            return None;
        }
        if is_as_long && let Some((_, reading)) = read_format(self.trials, self.step, varied, &self.input) {
            return reading.defects.into_iter().next().map(Breach::Field);
        }
        let expected = if self.must_equal_input() { &self.input.bytes } else { &self.written.bytes };
        Some(Breach::Output {
            expected: Arc::clone(expected),
            got: Arc::clone(&file.bytes),
            is_the_input: self.must_equal_input(),
        })
    }
}
