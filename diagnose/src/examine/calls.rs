//! Compares the calls of a failing run with those that the reference makes in its place.

use super::events::{Theirs, suspects_in};
use super::failed_run::FailedRun;
use crate::build::{Build, Names};
use crate::findings::{Finding, Moment, Note, lines_to_show};
use crate::observe::{Call, Frame, Location, NEVER_SET, Variable, Watch};
use crate::source::{self, Seed};
use crate::trial::{Execution, Failure, Invocation, TriedInput};
use anyhow::Result;

/// More of these would be a list of the hand-out's steps.
const MOST_NEVER_CALLED: usize = 3;

/// Which of their calls are compared with one of the reference's.
#[derive(Clone, Copy, PartialEq)]
pub enum Pairing {
    /// Only where both call a function once, since a sound program may divide its work in another way.
    SingleCalls,
    /// Each with the reference's call of the same number.
    InOrder,
}

/// An argument that is not the reference's, and where it comes from.
pub struct OtherArgument {
    pub note: Note,
    pub caller: Frame,
    pub seed: Seed,
    /// How many of their calls come before it, and for how many bytes the two values read alike.
    agreement: (usize, usize),
}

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
        let with_variant = |variant: Option<&String>| -> Result<Option<Self>> {
            let invocation = Invocation { variant: variant.cloned(), ..plain.invocation.clone() };
            let ours = run.trials.runner.run(run.working, Build::Unsanitized, &invocation, &watch)?;
            Ok(ours.map(|ours| Self { run: *run, theirs: theirs.clone(), ours }))
        };
        let Some(mut nearest) = with_variant(None)? else { return Ok(None) };
        // Following another variant is no fault, so their calls are held to the one that is nearest.
        for variant in &run.trials.course.variants {
            let Some(difference) = nearest.first_other_argument(Pairing::InOrder) else { break };
            let is_nearer = |other: &Self| {
                other
                    .first_other_argument(Pairing::InOrder)
                    .is_none_or(|it| it.agreement > difference.agreement)
            };
            nearest = with_variant(Some(variant))?.filter(is_nearer).unwrap_or(nearest);
        }
        Ok(Some(nearest))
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

    /// The first argument of one of the course's functions that is not what the reference passes.
    pub fn first_other_argument(&self, pairing: Pairing) -> Option<OtherArgument> {
        let (own, reference) = (self.own_calls(), self.reference_calls());
        let writers = &self.run.trials.course.bit_writers;
        for (position, call) in own.iter().enumerate() {
            let is_alike = |other: &&&Call| other.function == call.function;
            let earlier = own[..position].iter().filter(is_alike).count();
            let is_single = [&own, &reference].iter().all(|calls| calls.iter().filter(is_alike).count() == 1);
            let is_paired = is_single || (pairing == Pairing::InOrder && !self.is_in_and_out(&call.function));
            if !is_paired || !self.is_the_courses(&call.function) || writers.contains_key(&call.function) {
                continue;
            }
            let Some(expected) = reference.iter().filter(is_alike).nth(earlier) else { continue };
            let differs = |&index: &usize| {
                let [got, right] = [call, expected].map(|it| it.digests.get(index).copied().unwrap_or(0));
                let is_visible =
                    expected.arguments.get(index).is_some_and(|it| it.value != call.arguments[index].value);
                got != 0 && right != 0 && got != right && is_visible
            };
            let Some(index) = (0..call.arguments.len()).find(differs) else { continue };
            let caller = call.caller.clone()?;
            let source = self.run.trials.runner.project.submission.get(&caller.file)?;
            let variables = source::argument_variables(source, caller.line, &call.function, index);
            let note = Note::OtherArgument {
                function: call.function.clone(),
                at: caller.location(),
                got: call.arguments[index].clone(),
                expected: expected.arguments[index].value.clone(),
            };
            let [got, right] = [call, expected].map(|it| it.arguments[index].value.bytes());
            let agreement = (position, got.zip(right).take_while(|(a, b)| a == b).count());
            return Some(OtherArgument {
                note,
                seed: Seed { line: caller.line, variables },
                caller,
                agreement,
            });
        }
        None
    }

    /// Further places to look, which are too unsure to be stated as causes: a loop whose body never
    /// ran, and the first call that differs from the reference's of the same number.
    pub fn leads(&self, input: &TriedInput) -> (Vec<Seed>, Option<Note>) {
        let project = self.run.trials.runner.project;
        let (theirs, mut seeds, mut note) = (Theirs { project, execution: &self.theirs }, Vec::new(), None);
        let Some(source) = project.submission.get(self.run.file) else { return (seeds, note) };
        let last_frames = theirs.breakdown().map(|it| it.snapshot.frames).unwrap_or_default();
        let ended_at = |line| last_frames.iter().any(|frame| frame.file == source.name && frame.line == line);
        let mut heads = theirs.empty_loops(source).into_iter().map(|[head, _]| head);
        if let Some(line) = heads.find(|&line| !input.bytes.is_empty() && !ended_at(line)) {
            seeds.push(Seed { line, variables: Vec::new() });
            note = Some(Note::EmptyLoop(Location { file: source.name.clone(), line }));
        }
        let difference =
            self.first_other_argument(Pairing::InOrder).filter(|it| it.caller.file == source.name);
        seeds.extend(difference.map(|difference| difference.seed));
        (seeds, note)
    }

    /// Whether a function is of a module that moves data, which a program may do in pieces of any size.
    fn is_in_and_out(&self, function: &str) -> bool {
        self.run.trials.runner.project.writes_files(function)
    }

    /// The functions that the reference's file calls and their program does not, of the modules in `modules`.
    pub fn never_called(&self, is_relevant: impl Fn(&str) -> bool) -> Option<Note> {
        let mut names: Vec<String> = Vec::new();
        for call in self.reference_calls() {
            // A call from within the function's own file is not logged.
            let seen = &self.theirs.observation;
            let is_made =
                seen.call_counts.contains_key(&call.function) || seen.functions.contains(&call.function);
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

    /// The notes for a call that failed. If its file is not there, or was closed, they say so.
    pub fn notes_of_failed(&self, call: &Call) -> Vec<Note> {
        let mut notes: Vec<Note> = called(call).into_iter().collect();
        let path = call.arguments.first().and_then(|path| path.value.strip_prefix('"')?.strip_suffix('"'));
        if let Some(path) = path.filter(|path| call.function.contains("open") && !path.contains('/'))
            && self.theirs.output(path).is_none()
            && !self.theirs.invocation.files.iter().any(|file| file.name == path)
        {
            notes.push(Note::NoSuchFile(path.to_owned()));
        }
        notes.extend(self.earlier_close(call).and_then(called));
        notes
    }

    /// The call that closed the descriptor which this call is given.
    pub fn earlier_close(&self, call: &Call) -> Option<&Call> {
        let descriptor = call.arguments.first().filter(|argument| argument.name == "fd")?;
        let mut close = None;
        for earlier in self.theirs.observation.calls.iter().take_while(|it| !std::ptr::eq(*it, call)) {
            let is_it = |value: Option<&Variable>| value.is_some_and(|it| it.value == descriptor.value);
            match earlier.function.as_str() {
                "close" if is_it(earlier.arguments.first()) => close = Some(earlier),
                "open" | "creat" if is_it(earlier.result.as_ref()) => close = None,
                _ => {}
            }
        }
        close
    }

    /// Their first call of the C library that reported a failure.
    pub fn failed_call(&self) -> Option<&Call> {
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
        calls.find(has_failed)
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
    let is_program = project.is_program(run.file);
    if !is_program || run.trials.is_large(&failure.input) {
        return Ok(());
    }
    let Some(comparison) = Comparison::new(run, &failure.runs[step])? else { return Ok(()) };
    finding
        .notes
        .extend(comparison.failed_call().map(|call| comparison.notes_of_failed(call)).unwrap_or_default());
    let (mut seeds, note) = comparison.leads(&failure.input);
    finding.notes.extend(note);
    if let Some(difference) = comparison.first_other_argument(Pairing::SingleCalls) {
        finding.notes.push(difference.note);
        if difference.caller.file == run.file {
            seeds.insert(0, difference.seed);
        }
    }
    if let Some(source) =
        project.submission.get(run.file).filter(|it| it.name == finding.file && !seeds.is_empty())
    {
        let theirs = Theirs { project, execution: &comparison.theirs };
        let mut slices = vec![finding.excerpt.lines.clone()];
        slices.extend(seeds.into_iter().take(2).map(|seed| theirs.slice(source, &[seed])));
        // The counts stay those of the finding's own run, since this one went on past the fault.
        finding.excerpt.lines = lines_to_show(source, finding.line.as_slice(), &[], &interleaved(&slices));
        finding.suspects = suspects_in(source, &finding.excerpt);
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
    if run.trials.is_large(&failure.input) {
        return Ok(Vec::new());
    }
    let project = run.trials.runner.project;
    for plain in &failure.runs {
        let Some(comparison) = Comparison::new(run, plain)? else { continue };
        let [theirs, ours] = [&comparison.theirs, &comparison.ours].map(|execution| {
            let calls = execution.observation.calls.iter();
            calls.filter(|call| functions.contains(&call.function)).collect::<Vec<_>>()
        });
        for (index, (got, expected)) in theirs.iter().zip(&ours).enumerate() {
            // The reference has another private struct, so nothing in one can be compared.
            let is_public = |name: Option<&str>| !project.has_private_type(&got.function, name);
            let mut arguments = got.arguments.iter().zip(got.digests.iter().zip(&expected.digests));
            if got.function != expected.function
                || arguments.any(|(it, (a, b))| a != b && is_public(Some(&it.name)))
            {
                break;
            }
            let results = got.result.iter().zip(&expected.result).filter(|_| is_public(None));
            let outputs = got.after.iter().zip(&expected.after).filter(|(it, _)| is_public(Some(&it.name)));
            let differs = |(got, right): &(&Variable, &Variable)| {
                got.value != right.value && !right.value.contains(NEVER_SET)
            };
            let Some((got_value, expected_value)) = results.chain(outputs).find(differs) else { continue };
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
