//! Traces a wrong, short or missing output to the line that wrote it.

use super::calls::{self, Comparison, Pairing};
use super::events::{Theirs, suspects_in};
use super::failed_run::FailedRun;
use crate::build::Build;
use crate::findings::{Finding, Moment, Note, Problem, Replay};
use crate::formats::{Defect, Mismatch};
use crate::observe::{self, Call, Frame, Location, Snapshot, Watch};
use crate::sandbox::{Ending, Stream};
use crate::source::{self, Seed, Source};
use crate::trial::{Execution, Symptom, TriedInput};
use anyhow::Result;
use std::sync::Arc;

/// The lines of a function that does little but exit.
const SMALL_FUNCTION: usize = 8;

/// Where to look in an output.
#[derive(Clone, Debug, PartialEq)]
pub enum Spot {
    WrongBit {
        file: String,
        bit: u64,
    },
    /// All of its `size` bytes are right, and there should be more.
    End {
        file: String,
        size: usize,
    },
    Mode,
}

impl Spot {
    pub fn of_defect(file: &str, defect: &Defect) -> Self {
        match defect.mismatch {
            Mismatch::EndsEarly { size } => Self::End { file: file.to_owned(), size },
            _ => Self::WrongBit { file: file.to_owned(), bit: defect.bit },
        }
    }

    pub fn of_symptom(symptom: &Symptom) -> Self {
        match symptom {
            Symptom::Differs { file, expected, got, .. } => {
                let same = expected.iter().zip(got.iter()).take_while(|(a, b)| a == b).count();
                if same == got.len() {
                    return Self::End { file: file.clone(), size: same };
                }
                let place = expected.get(same).map_or(0, |byte| (byte ^ got[same]).trailing_zeros());
                Self::WrongBit { file: file.clone(), bit: 8 * same as u64 + u64::from(place) }
            }
            Symptom::NoOutput { file } => Self::End { file: file.clone(), size: 0 },
            Symptom::Unreadable { .. } | Symptom::DoesNotEnd => Self::Mode,
        }
    }
}

/// Places a finding at the line that wrote a spot of the output, or at which the program ended, and
/// notes what was seen there.
pub fn trace(
    run: &FailedRun,
    plain: &Execution,
    input: &TriedInput,
    spot: &Spot,
    finding: &mut Finding,
) -> Result<()> {
    let project = run.trials.runner.project;
    let target = |file: &String, bit| {
        let is_stdout =
            matches!(&plain.invocation.stdout, Stream::File(name) | Stream::Pipe(name) if name == file);
        observe::Target { file: Some(file.clone()).filter(|_| !is_stdout), bit }
    };
    let write = match spot {
        Spot::WrongBit { file, bit } => Some(target(file, *bit)),
        Spot::End { file, size: size @ 1.. } => Some(target(file, 8 * *size as u64 - 1)),
        Spot::End { .. } | Spot::Mode => None,
    };
    // A variable that is never set has other junk in this build, so its run may go another way.
    let traced = run.watch(plain, Build::Unsanitized, &Watch { write, ..Watch::default() })?;
    let theirs = Theirs { project, execution: &traced };
    let comparison =
        if run.trials.course.inputs[input.index].is_large { None } else { Comparison::new(run, plain)? };
    let mut clues =
        Clues { theirs, owner: run.file, frames: Vec::new(), seeds: Vec::new(), notes: Vec::new() };

    let is_short = matches!(spot, Spot::End { .. });
    let has_given_up = is_short && plain.ending != Ending::Exited(0);
    // A failed call explains a missing output better than any later line does.
    let failed_call = comparison.as_ref().and_then(Comparison::failed_call).filter(|_| is_short);
    let seems_content = is_short && !has_given_up && failed_call.is_none();
    if has_given_up {
        clues.add_exit(Moment::There);
        clues.notes.extend(theirs.printed());
    }
    match &comparison {
        Some(comparison) if *spot == Spot::Mode => {
            clues.add_mode_calls(comparison);
            // A mode that is junk is other junk in the logged run, whose values would then mislead.
            let modes =
                |run: &Execution| run.outcome.outputs.iter().map(|file| file.mode).collect::<Vec<_>>();
            if modes(&comparison.theirs) != modes(plain) {
                clues
                    .notes
                    .retain(|note| matches!(note, Note::Called { function, .. } if function == "close"));
                clues.notes.push(Note::ModeVaries);
            }
        }
        Some(comparison) if seems_content => clues.add_missing_calls(comparison),
        _ => {}
    }
    if let (Some(call), Some(comparison)) = (failed_call, &comparison) {
        if let Some(close) = comparison.earlier_close(call) {
            clues.add_call(close, None);
        }
        clues.add_call(call, comparison.notes_of_failed(call));
    } else if *spot != Spot::Mode {
        if let Some(comparison) = &comparison {
            clues.add_other_argument(comparison, &finding.problem, spot);
        }
        clues.add_write(spot);
        if let Problem::WrongRun { symptom: Symptom::Differs { expected, got, .. }, .. } = &finding.problem {
            if got.starts_with(expected) {
                clues.add_writing_loop();
            } else if !is_short && got.len() < expected.len() {
                clues.add_other_writes();
            }
        }
        if let Some(comparison) = comparison.as_ref().filter(|_| !clues.has_missing_call()) {
            let (seeds, note) = comparison.leads(input);
            clues.seeds.extend(seeds.into_iter().map(|seed| (run.file.to_owned(), seed)));
            clues.notes.extend(note);
        }
    }
    if seems_content && !clues.has_missing_call() {
        clues.add_unreached_output(run, plain)?;
    }
    if clues.frames.is_empty() {
        clues.add_exit(Moment::There);
    }
    clues.apply_to(finding);

    let expected = match (&finding.problem, spot) {
        (Problem::WrongRun { symptom: Symptom::Differs { file, expected, .. }, .. }, _) => {
            Some((file.clone(), Arc::clone(expected)))
        }
        (_, Spot::WrongBit { file, .. } | Spot::End { file, .. }) => {
            let ours = run.trials.runner.plain(run.working, &plain.invocation)?;
            ours.and_then(|ours| Some((file.clone(), Arc::clone(&ours.output(file)?.bytes))))
        }
        (_, Spot::Mode) => None,
    };
    let replay = Replay::of(plain);
    finding.replay = Some(match expected {
        Some((file, bytes)) => replay.expecting(&file, &bytes),
        None => replay,
    });
    Ok(())
}

/// What is gathered about a wrong output, the most telling first.
struct Clues<'a> {
    theirs: Theirs<'a>,
    owner: &'a str,
    /// The places at which something was seen, each with its snapshot and what to call that moment.
    frames: Vec<(Frame, Option<(Snapshot, Moment)>)>,
    /// Further lines to start slices from, each with its file.
    seeds: Vec<(String, Seed)>,
    notes: Vec<Note>,
}

impl Clues<'_> {
    fn add_snapshot(&mut self, snapshot: &Snapshot, moment: Moment) -> Option<Frame> {
        let frame = self.theirs.frame_in(&snapshot.frames, self.owner)?;
        self.frames.push((frame.clone(), Some((snapshot.clone(), moment))));
        Some(frame)
    }

    fn has_missing_call(&self) -> bool {
        self.notes.iter().any(|note| matches!(note, Note::NeverCalled(_)))
    }

    fn add_exit(&mut self, moment: Moment) {
        let Some(exit) = &self.theirs.execution.observation.exit else { return };
        let Some(innermost) = self.theirs.frame_in(&exit.frames, self.owner) else { return };
        let frames = self.theirs.frames(&exit.frames);
        // A small function that only reports an error and exits says less than the line that calls it.
        let function =
            self.theirs.source(&innermost.file).and_then(|it| it.outline.function_at(innermost.line));
        let is_small = function.is_some_and(|it| it.last_line - it.first_line < SMALL_FUNCTION);
        let caller = frames.iter().skip_while(|frame| **frame != innermost).nth(1).filter(|_| is_small);
        self.frames.push((caller.unwrap_or(&innermost).clone(), Some((exit.clone(), moment))));
        if moment == Moment::There {
            self.notes.push(Note::Exited(innermost.location()));
            self.notes.push(Note::Stack(frames));
        }
    }

    fn add_write(&mut self, spot: &Spot) {
        let Some(wrote) = &self.theirs.execution.observation.wrote else { return };
        let Some(frame) = self.add_snapshot(wrote, Moment::There) else { return };
        let at = frame.location();
        match spot.clone() {
            Spot::WrongBit { file, bit } => self.notes.push(Note::WroteBit { bit, file, at }),
            Spot::End { file, .. } => self.notes.push(Note::WroteLast { file, at }),
            Spot::Mode => {}
        }
        if !self.notes.iter().any(|note| matches!(note, Note::Stack(_))) {
            self.notes.push(Note::Stack(self.theirs.frames(&wrote.frames)));
        }
    }

    /// For an output that goes on too long: the innermost loop of the owner's that was under way.
    fn add_writing_loop(&mut self) {
        let Some(wrote) = &self.theirs.execution.observation.wrote else { return };
        let Some(source) = self.theirs.source(self.owner) else { return };
        let mut frames = wrote.frames.iter().filter(|frame| frame.file == source.name);
        if let Some(line) = frames.find_map(|frame| source::loop_around(&source.outline, frame.line)) {
            self.seeds.insert(0, (source.name.clone(), Seed { line, variables: Vec::new() }));
            self.notes.push(Note::LoopGoesOn(Location { file: source.name.clone(), line }));
        }
    }

    /// For an output that lacks a part in its middle: the function's other lines that write.
    fn add_other_writes(&mut self) {
        let Some((frame, _)) = self.frames.last() else { return };
        let Some(source) = self.theirs.source(&frame.file) else { return };
        let Some(function) = source.outline.function(&frame.function) else { return };
        for line in (function.first_line..frame.line).rev() {
            if self.writes_output(source, line) && self.theirs.count(source, line) > Some(0) {
                self.seeds.push((source.name.clone(), Seed { line, variables: Vec::new() }));
            }
        }
    }

    fn writes_output(&self, source: &Source, line: usize) -> bool {
        let is_message = source.outline.variables_on(line).iter().any(|name| name == "stderr");
        !is_message
            && source.outline.calls_on(line).iter().any(|name| self.theirs.project.is_output_call(name))
    }

    fn add_call(&mut self, call: &Call, notes: impl IntoIterator<Item = Note>) {
        if let Some(caller) = call.caller.as_ref().filter(|caller| self.theirs.belongs_to(caller, self.owner))
        {
            self.frames.push((self.theirs.in_own_file(caller, self.owner), None));
        }
        self.notes.extend(notes);
    }

    fn add_other_argument(&mut self, comparison: &Comparison, problem: &Problem, spot: &Spot) {
        let mismatch =
            if let Problem::WrongField { defect, .. } = problem { Some(&defect.mismatch) } else { None };
        // A number in a header comes from its own variable, whatever the other calls were given.
        if matches!(mismatch, Some(Mismatch::Number { .. })) {
            return;
        }
        // A tree that is written well, and is not the right one, went wrong where it was built.
        let is_built_wrongly = matches!(
            mismatch,
            Some(
                Mismatch::OtherTree { .. }
                    | Mismatch::NoLeaf { .. }
                    | Mismatch::LoneLeaf
                    | Mismatch::TooLarge { .. }
            )
        );
        let pairing = if is_built_wrongly { Pairing::InOrder } else { Pairing::SingleCalls };
        let Some(difference) = comparison.first_other_argument(pairing) else { return };
        // Without a write to point at, the call is the only place that was seen to go wrong.
        let has_lost_the_write =
            matches!(spot, Spot::WrongBit { .. }) && self.theirs.execution.observation.wrote.is_none();
        if is_built_wrongly || has_lost_the_write {
            self.frames.push((difference.caller.clone(), None));
        }
        self.seeds.insert(0, (difference.caller.file, difference.seed));
        self.notes.push(difference.note);
    }

    /// The calls that give a file its mode.
    fn add_mode_calls(&mut self, comparison: &Comparison) {
        let own = comparison.own_calls();
        let creates = |call: &Call| call.arguments.iter().any(|argument| argument.value.contains("O_CREAT"));
        let change = own.iter().rfind(|call| call.function.ends_with("chmod"));
        let close = change.and_then(|change| comparison.earlier_close(change));
        let open = own.iter().rfind(|call| call.function == "creat" || creates(call));
        for call in close.into_iter().chain(change.copied()).chain(open.copied()) {
            self.add_call(call, calls::called(call));
        }
    }

    /// The output functions that only the reference calls. They belong after their last call of that module.
    fn add_missing_calls(&mut self, comparison: &Comparison) {
        let project = self.theirs.project;
        let Some(note @ Note::NeverCalled(names)) =
            &comparison.never_called(|name| project.writes_files(name))
        else {
            return;
        };
        let module = project.interface.owner_of(&names[0]);
        let own = comparison.own_calls();
        let mut callers = own.iter().filter(|call| project.interface.owner_of(&call.function) == module);
        let Some(last) = callers.rfind(|call| project.is_output_call(&call.function)) else { return };
        self.frames.extend(last.caller.clone().map(|caller| (caller, None)));
        self.notes.push(note.clone());
    }

    /// A line that would write and never ran, and the values when its function, or the program, ended.
    fn add_unreached_output(&mut self, run: &FailedRun, plain: &Execution) -> Result<()> {
        let project = self.theirs.project;
        let Some(source) = project.submission.get(self.owner) else { return Ok(()) };
        let has_run = |function: &str| self.theirs.execution.observation.functions.contains(function);
        let (has_written, printed) = (!self.frames.is_empty(), self.theirs.printed());
        for line in 1..=source.text.lines().count() {
            let Some(function) =
                source.outline.function_at(line).filter(|_| self.writes_output(source, line))
            else {
                continue;
            };
            if self.theirs.count(source, line) != Some(0) {
                continue;
            } else if has_run(&function.name) && self.frames.is_empty() && printed.is_none() {
                let (function, file) = (function.name.clone(), source.name.clone());
                self.frames.push((Frame { function, file, line, variables: Vec::new() }, None));
                self.notes.push(Note::NeverRan(Location { file: source.name.clone(), line }));
            } else {
                self.seeds.push((source.name.clone(), Seed { line, variables: Vec::new() }));
            }
        }
        let Some((first, _)) = self.frames.first().filter(|(first, _)| first.function != "main") else {
            self.add_exit(if has_written { Moment::Exit } else { Moment::There });
            self.notes.extend(printed);
            return Ok(());
        };
        let watch = Watch { returns_of: Some(first.function.clone()), ..Watch::default() };
        match &run.watch(plain, Build::Unsanitized, &watch)?.observation.returned {
            Some(returned) => _ = self.add_snapshot(returned, Moment::Return),
            None => self.add_exit(Moment::There),
        }
        Ok(())
    }

    fn apply_to(self, finding: &mut Finding) {
        let Some((first, _)) = self.frames.first() else {
            finding.notes.extend(self.notes);
            return;
        };
        self.theirs.place(finding, first, &[]);
        if let Some(source) = self.theirs.source(&first.file) {
            let mut seeds: Vec<Seed> = Vec::new();
            for (frame, snapshot) in self.frames.iter().filter(|(frame, _)| frame.file == first.file) {
                // Where a program ends well says nothing, unless nothing else does.
                if seeds.is_empty() || !matches!(snapshot, Some((_, Moment::Exit | Moment::Return))) {
                    seeds.push(Seed { line: frame.line, variables: Vec::new() });
                }
            }
            seeds.extend(
                self.seeds.iter().filter(|(file, _)| *file == first.file).map(|(_, seed)| seed.clone()),
            );
            let slices: Vec<Vec<usize>> = seeds
                .iter()
                .take(4)
                .map(|seed| self.theirs.slice(source, std::slice::from_ref(seed)))
                .collect();
            let mut relevant = calls::interleaved(&slices);
            if let Problem::WrongField {
                defect: Defect { field, mismatch: Mismatch::Number { .. }, .. },
                ..
            } = &finding.problem
            {
                // A header is written as a whole, so the lines that set this field come before the others'.
                let sets_field = |line: &usize| source.line(*line).contains(field);
                let own: Vec<Seed> = relevant
                    .iter()
                    .filter(|it| sets_field(it))
                    .map(|&line| Seed { line, variables: Vec::new() })
                    .collect();
                relevant = [self.theirs.slice(source, &own), relevant].concat();
            }
            if self.has_missing_call()
                && let Some(function) = source.outline.function(&first.function)
            {
                // A call that is missing belongs somewhere after the last that wrote.
                let after = (first.line..=function.last_line).filter(|&line| source.outline.has_code(line));
                relevant.retain(|&line| {
                    source.outline.function_at(line).is_some_and(|it| it.name == function.name)
                });
                relevant = calls::interleaved(&[after.collect(), relevant]);
            }
            // Where a wrong argument comes from matters more than the rest of the function that passes it.
            let is_passed_on = self
                .notes
                .iter()
                .any(|it| matches!(it, Note::OtherArgument { at, .. } if *at == first.location()));
            let whole: &[String] = if is_passed_on { &[] } else { std::slice::from_ref(&first.function) };
            finding.excerpt = self.theirs.excerpt(source, &[first.line], whole, &relevant);
            finding.suspects = suspects_in(source, &finding.excerpt);
        }
        finding.notes.extend(self.notes);
        for (frame, snapshot) in self.frames.iter().filter(|(_, snapshot)| snapshot.is_some()).take(2) {
            if let Some((snapshot, moment)) = snapshot {
                let lines: &[usize] = if frame.file == finding.file { &finding.excerpt.lines } else { &[] };
                finding.notes.extend(self.theirs.values(snapshot, frame, *moment, lines));
            }
        }
    }
}
