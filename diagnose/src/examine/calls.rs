//! Compares the calls of a failing run with those that the reference makes in its place.

use super::events::Theirs;
use super::failed_run::FailedRun;
use crate::build::{Build, Names};
use crate::findings::{Finding, Moment, Note};
use crate::observe::{Call, Watch};
use crate::source::{self, Seed};
use crate::trial::{Execution, Failure};
use anyhow::Result;

/// More of these would be a list of the hand-out's steps.
const MOST_NEVER_CALLED: usize = 3;

/// The calls of one step: with their file, and with the reference's in its place.
pub struct Comparison<'a> {
    run: FailedRun<'a>,
    pub theirs: Execution,
    ours: Execution,
}

impl<'a> Comparison<'a> {
    /// None if the reference's run cannot be logged.
    pub fn new(run: &FailedRun<'a>, plain: &Execution) -> Result<Option<Self>> {
        let watch = Watch { logs_calls: true, ..Watch::default() };
        let theirs = run.watch(plain, Build::Unsanitized, &watch)?;
        let ours = run.trials.runner.run(run.working, Build::Unsanitized, &plain.invocation, &watch)?;
        Ok(ours.map(|ours| Self { run: *run, theirs, ours }))
    }

    fn is_the_courses(&self, function: &str) -> bool {
        self.run.trials.runner.project.interface.get(function).is_some()
    }

    /// The calls that their file makes, in order.
    pub fn own_calls(&self) -> Vec<&Call> {
        let theirs = Theirs { project: self.run.trials.runner.project, execution: &self.theirs };
        let is_own =
            |call: &&Call| call.caller.as_ref().is_some_and(|frame| theirs.belongs_to(frame, self.run.file));
        self.theirs.observation.calls.iter().filter(is_own).collect()
    }

    /// The calls that the reference's file makes. It has no debug information, so they have no caller.
    fn reference_calls(&self) -> Vec<&Call> {
        let project = self.run.trials.runner.project;
        let ours = Theirs { project, execution: &self.ours };
        let is_ours =
            |call: &&Call| call.caller.as_ref().is_none_or(|frame| ours.source(&frame.file).is_none());
        self.ours.observation.calls.iter().filter(is_ours).collect()
    }

    /// The first argument that differs, among the course's functions that both call exactly once.
    /// Other calls cannot be paired, since a sound program may divide its work in another way.
    pub fn first_other_argument(&self) -> Option<(Note, Seed)> {
        let (own, reference) = (self.own_calls(), self.reference_calls());
        let writers = &self.run.trials.course.bit_writers;
        for call in own
            .iter()
            .filter(|call| self.is_the_courses(&call.function) && !writers.contains_key(&call.function))
        {
            let [own_calls, reference_calls] = [&own, &reference]
                .map(|calls| calls.iter().filter(|it| it.function == call.function).collect::<Vec<_>>());
            let ([_], [expected]) = (&own_calls[..], &reference_calls[..]) else { continue };
            let differs = |&index: &usize| {
                let [got, expected] = [call, *expected].map(|it| it.digests.get(index).copied().unwrap_or(0));
                got != 0 && expected != 0 && got != expected
            };
            let Some(index) = (0..call.arguments.len()).find(differs) else { continue };
            let (caller, got) = (call.caller.as_ref()?, call.arguments[index].clone());
            let source = self.run.trials.runner.project.submission.get(&caller.file)?;
            let variables = source::argument_variables(source, caller.line, &call.function, index);
            let expected = expected.arguments.get(index)?.value.clone();
            let note = Note::OtherArgument {
                function: call.function.clone(),
                number: 1,
                at: caller.location(),
                got,
                expected,
            };
            return Some((note, Seed { line: caller.line, variables }));
        }
        None
    }

    /// The functions that the reference's file calls and their program does not, of the modules in `modules`.
    pub fn never_called(&self, is_relevant: impl Fn(&str) -> bool) -> Option<Note> {
        let mut names: Vec<String> = Vec::new();
        for call in self.reference_calls() {
            let is_made = self.theirs.observation.call_counts.contains_key(&call.function);
            if self.is_the_courses(&call.function)
                && !is_made
                && is_relevant(&call.function)
                && !names.contains(&call.function)
            {
                names.push(call.function.clone());
            }
        }
        (1..=MOST_NEVER_CALLED).contains(&names.len()).then_some(Note::NeverCalled(names))
    }

    /// Their last call of the C library that reported a failure.
    pub fn failed_call(&self) -> Option<Note> {
        let has_failed = |call: &&Call| {
            let is_end_of_file = call.function.contains("getc");
            !self.is_the_courses(&call.function)
                && !is_end_of_file
                && call
                    .result
                    .as_ref()
                    .is_some_and(|result| result.value == "NULL" || result.value.starts_with("-1"))
        };
        let mut calls = self.theirs.observation.calls.iter().filter(|call| call.caller.is_some());
        calls.find(has_failed).and_then(called)
    }
}

/// The note that shows one call of theirs.
pub fn called(call: &Call) -> Option<Note> {
    Some(Note::Called {
        function: call.function.clone(),
        at: call.caller.as_ref()?.location(),
        arguments: call.arguments.clone(),
        result: call.result.as_ref().map(|result| result.value.clone()),
    })
}

/// Adds to a crash or a hang in a program the calls that went differently before it.
pub fn add_to_breakdown(
    run: &FailedRun,
    failure: &Failure,
    step: usize,
    finding: &mut Finding,
) -> Result<()> {
    let project = run.trials.runner.project;
    let is_program = project.reference.file(run.file).is_some_and(|file| file.is_program);
    if !is_program || run.trials.course.inputs[failure.input.index].is_large {
        return Ok(());
    }
    let Some(comparison) = Comparison::new(run, &failure.runs[step])? else { return Ok(()) };
    finding.notes.extend(comparison.failed_call());
    if let Some((note, seed)) = comparison.first_other_argument()
        && let (Note::OtherArgument { at, .. }, Some(source)) = (&note, project.submission.get(&finding.file))
    {
        if at.file == finding.file {
            let theirs = Theirs { project, execution: &comparison.theirs };
            let leading = theirs.slice(source, &[seed]);
            let relevant = interleaved(&[finding.excerpt.lines.clone(), leading]);
            let counts = finding.excerpt.counts.clone();
            finding.excerpt = theirs.excerpt(source, finding.line.as_slice(), &[], &relevant);
            // The run that went on past the fault would tell of lines that the finding's run never reached.
            finding.excerpt.counts = counts;
        }
        finding.notes.push(note);
    }
    Ok(())
}

/// The first of each list, then the second of each, and so on.
pub fn interleaved(lists: &[Vec<usize>]) -> Vec<usize> {
    let longest = lists.iter().map(Vec::len).max().unwrap_or(0);
    (0..longest).flat_map(|index| lists.iter().filter_map(move |list| list.get(index).copied())).collect()
}

/// For a module: the first of its `functions` to give another result than the reference's, which
/// `finding` then notes. Those that changed its data just before come next.
pub fn first_other_result(
    run: &FailedRun,
    failure: &Failure,
    functions: &Names,
    finding: &mut Finding,
) -> Result<Vec<String>> {
    if run.trials.course.inputs[failure.input.index].is_large {
        return Ok(Vec::new());
    }
    for plain in &failure.runs {
        let Some(comparison) = Comparison::new(run, plain)? else { continue };
        let [theirs, ours] = [&comparison.theirs, &comparison.ours].map(|execution| {
            let calls = execution.observation.calls.iter();
            calls.filter(|call| functions.contains(&call.function)).collect::<Vec<_>>()
        });
        for (index, (got, expected)) in theirs.iter().zip(&ours).enumerate() {
            if got.function != expected.function || got.digests != expected.digests {
                break;
            }
            let mut pairs =
                got.result.iter().zip(&expected.result).chain(got.after.iter().zip(&expected.after));
            let Some((got_value, expected_value)) = pairs.find(|(a, b)| a.value != b.value && !b.is_unset)
            else {
                continue;
            };
            finding.notes.push(Note::OtherResult {
                function: got.function.clone(),
                number: theirs[..=index].iter().filter(|call| call.function == got.function).count(),
                name: got_value.name.clone(),
                got: got_value.value.clone(),
                expected: expected_value.value.clone(),
            });
            let mut recent: Vec<String> = Vec::new();
            for call in theirs[..=index].iter().rev() {
                if !recent.contains(&call.function) {
                    recent.push(call.function.clone());
                }
            }
            return Ok(recent);
        }
    }
    Ok(Vec::new())
}

/// Moves a finding to its suspects, and shows the values at the first one's last return.
pub fn show_functions(run: &FailedRun, execution: &Execution, finding: &mut Finding) -> Result<()> {
    let project = run.trials.runner.project;
    let Some(likeliest) = finding.function().map(String::from) else { return Ok(()) };
    let files =
        project.written(run.file).into_iter().chain(project.helpers_of(run.file)).map(|file| file.source);
    let headers = project.submission.sources.iter().filter(|source| source.name.ends_with(".h"));
    let Some(source) = files.chain(headers).find(|it| it.outline.function(&likeliest).is_some()) else {
        return Ok(());
    };
    let traced = run.watch(
        execution,
        Build::Watched,
        &Watch { returns_of: Some(likeliest.clone()), ..Watch::default() },
    )?;
    let theirs = Theirs { project, execution: &traced };
    let mut relevant = Vec::new();
    for function in finding.suspects.functions.iter().filter_map(|name| source.outline.function(name)) {
        let mut lines: Vec<usize> =
            (function.first_line..=function.last_line).filter(|&it| source.outline.has_code(it)).collect();
        lines.sort_by_key(|&line| theirs.count(source, line) == Some(0));
        relevant.extend(lines);
    }
    finding.file.clone_from(&source.name);
    finding.line = source.outline.global_line(&likeliest);
    finding.excerpt = theirs.excerpt(source, finding.line.as_slice(), &finding.suspects.functions, &relevant);
    if let Some(returned) = &traced.observation.returned
        && let Some(frame) = returned.frames.first()
    {
        finding.notes.extend(theirs.values(returned, frame, Moment::Return, &finding.excerpt.lines));
    }
    Ok(())
}
