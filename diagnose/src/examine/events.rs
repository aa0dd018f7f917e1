//! Turns what a run was seen to do into a finding's place, excerpt and notes.

use super::profile::Profile;
use crate::build::{Names, Project, StudentFile};
use crate::findings::{
    Excerpt, Finding, MOST_LINES, Moment, Note, Problem, Replay, Suspects, Test, lines_to_show,
};
use crate::observe::{Event, Fault, Frame, Location, Observation, Snapshot, Variable};
use crate::sandbox::{Ending, Outcome};
use crate::source::{self, Seed, Source};
use crate::trial::Execution;

/// More values than this, or than fit in this many characters, would hide the one that matters.
const MOST_VALUES: usize = 12;
const VALUES_WIDTH: usize = 170;
/// The characters of a number, or of a short word.
const SMALL_VALUE: usize = 11;
const MOST_PRINTED: usize = 400;

/// The student's part of the code. The reference may have debug information too, and is never shown.
#[derive(Clone, Copy)]
pub struct Theirs<'a> {
    pub project: &'a Project<'a>,
    pub execution: &'a Execution,
}

impl<'a> Theirs<'a> {
    pub fn source(self, file: &str) -> Option<&'a Source> {
        let is_swapped = self.project.reference.file(file).is_some()
            && self.project.kept(&self.execution.swap, file).is_none();
        self.project.submission.get(file).filter(|_| !is_swapped)
    }

    pub fn frames(self, frames: &[Frame]) -> Vec<Frame> {
        let is_theirs = |frame: &&Frame| {
            self.source(&frame.file).is_some() && !self.execution.swap.functions.contains(&frame.function)
        };
        frames.iter().filter(is_theirs).cloned().collect()
    }

    /// Whether a frame is in one of the assignment's files, or in a helper or header that serves it.
    pub fn belongs_to(self, frame: &Frame, owner: &str) -> bool {
        frame.file == owner
            || self.project.helpers_of(owner).iter().any(|helper| helper.name() == frame.file)
            || (frame.file.ends_with(".h") && self.source(&frame.file).is_some())
    }

    /// The innermost frame that belongs to a file. A header that other files use too comes last.
    pub fn frame_in(self, frames: &[Frame], owner: &str) -> Option<Frame> {
        let own = self.frames(frames).into_iter().filter(|frame| self.belongs_to(frame, owner));
        own.min_by_key(|frame| self.is_in_shared_header(frame))
    }

    /// Such a function serves another file as well, so what it was given is the likelier fault.
    fn is_in_shared_header(self, frame: &Frame) -> bool {
        let is_user = |file: &&StudentFile| file.symbols.is_function(&frame.function);
        frame.file.ends_with(".h") && self.project.files.iter().filter(is_user).count() > 1
    }

    /// For a frame in such a header, the line of `owner` that ran and calls its function. Otherwise the frame.
    pub fn in_own_file(self, frame: &Frame, owner: &str) -> Frame {
        let Some(source) = self.source(owner).filter(|_| self.is_in_shared_header(frame)) else {
            return frame.clone();
        };
        for function in source.outline.functions() {
            for line in function.first_line..=function.last_line {
                if source.outline.calls_on(line).contains(&frame.function)
                    && self.count(source, line) > Some(0)
                {
                    let (function, file) = (function.name.clone(), source.name.clone());
                    return Frame { function, file, line, variables: Vec::new() };
                }
            }
        }
        frame.clone()
    }

    /// The loops that were reached and whose bodies never ran: the first line of each, and of its body.
    pub fn empty_loops(self, source: &Source) -> Vec<[usize; 2]> {
        let lines: Vec<usize> =
            (1..=source.text.lines().count()).filter(|&line| source.outline.has_code(line)).collect();
        let mut loops = Vec::new();
        for (&head, &body) in lines.iter().zip(lines.iter().skip(1)) {
            let is_loop =
                matches!(source.line(head).trim_start().split([' ', '(']).next(), Some("while" | "for"));
            if is_loop && self.count(source, head) > Some(0) && self.count(source, body) == Some(0) {
                loops.push([head, body]);
            }
        }
        loops
    }

    /// The line of these files that ran most often, as a frame without values.
    pub fn busiest_line(self, files: &Names) -> Option<Frame> {
        let lines = self.execution.observation.lines.iter().filter(|(it, _)| files.contains(&it.file));
        let (Location { file, line }, _) = lines.max_by_key(|&(_, count)| count)?;
        let function = self.source(file)?.outline.function_at(*line)?.name.clone();
        Some(Frame { function, file: file.clone(), line: *line, variables: Vec::new() })
    }

    /// The values in a frame that matter most: first those that its line uses, or `lines` do.
    pub fn values(self, snapshot: &Snapshot, frame: &Frame, moment: Moment, lines: &[usize]) -> Option<Note> {
        let source = self.source(&frame.file)?;
        let mut variables: Vec<Variable> = frame.variables.clone();
        let mut used: Vec<String> = Vec::new();
        for &line in [frame.line].iter().chain(lines) {
            used.extend(source.outline.variables_on(line));
        }
        if snapshot.frames.first().is_some_and(|innermost| innermost.file == frame.file) {
            let is_wanted =
                |global: &&Variable| used.contains(&global.name) && frame.variable(&global.name).is_none();
            variables.extend(snapshot.globals.iter().filter(is_wanted).cloned());
        }
        // After those of its own line, small values come first, since many of them fit.
        let on_its_line = source.outline.variables_on(frame.line);
        variables.sort_by_key(|variable| {
            let is_small = variable.value.len() <= SMALL_VALUE;
            let first_use = used.iter().position(|name| *name == variable.name);
            (
                !on_its_line.contains(&variable.name),
                first_use.is_none() && !is_small,
                !is_small,
                first_use.unwrap_or(usize::MAX),
            )
        });
        let mut width = 0;
        variables.retain(|variable| {
            let length = variable.name.len() + variable.value.len();
            let is_kept =
                on_its_line.contains(&variable.name) || variable.is_unset || width + length <= VALUES_WIDTH;
            width += if is_kept { length } else { 0 };
            is_kept
        });
        variables.truncate(MOST_VALUES);
        // Two variables of one name cannot be told apart in a report, so neither is shown.
        let names: Vec<String> = variables.iter().map(|variable| variable.name.clone()).collect();
        variables.retain(|variable| names.iter().filter(|name| **name == variable.name).count() == 1);
        if variables.is_empty() {
            return None;
        }
        Some(Note::Values { moment, function: frame.function.clone(), line: frame.line, variables })
    }

    /// The start of what it printed.
    pub fn printed(self) -> Option<Note> {
        let outcome = &self.execution.outcome;
        let text = printed_lines(outcome).join("\n");
        (!text.is_empty()).then(|| Note::Printed(text.chars().take(MOST_PRINTED).collect()))
    }

    /// The lines of a file that produced what the seeds use, the most relevant first.
    pub fn slice(self, source: &Source, seeds: &[Seed]) -> Vec<usize> {
        let lines = &self.execution.observation.lines;
        let has_run = |line| lines.is_empty() || self.count(source, line) != Some(0);
        source::slice(source, seeds, &has_run)
    }

    /// How often a line ran. None if the compiler made no code for it, or nothing was recorded.
    pub fn count(self, source: &Source, line: usize) -> Option<u64> {
        let observation: &Observation = &self.execution.observation;
        let location = Location { file: source.name.clone(), line };
        match observation.lines.get(&location) {
            Some(&count) => Some(count),
            None if !observation.lines.is_empty()
                && self.execution.program.executable.has_code(&location) =>
            {
                Some(0)
            }
            None => None,
        }
    }

    pub fn excerpt(
        self,
        source: &Source,
        pinned: &[usize],
        functions: &[String],
        relevant: &[usize],
    ) -> Excerpt {
        let lines = lines_to_show(source, pinned, functions, relevant);
        let counts = lines.iter().filter_map(|&line| Some((line, self.count(source, line)?))).collect();
        Excerpt { lines, counts }
    }

    /// Puts a finding at a frame, with the lines that lead there.
    pub fn place(self, finding: &mut Finding, frame: &Frame, more_seeds: &[Seed]) {
        let Some(source) = self.source(&frame.file) else { return };
        let mut seeds = vec![Seed { line: frame.line, variables: Vec::new() }];
        seeds.extend(more_seeds.iter().cloned());
        let relevant = self.slice(source, &seeds);
        let excerpt = self.excerpt(source, &[frame.line], std::slice::from_ref(&frame.function), &relevant);
        finding.file.clone_from(&frame.file);
        finding.line = Some(frame.line);
        finding.suspects = suspects_in(source, &excerpt);
        finding.excerpt = excerpt;
    }

    /// What ended the run, if it did not end by itself.
    pub fn breakdown(self) -> Option<Breakdown> {
        let (execution, observation) = (self.execution, &self.execution.observation);
        if execution.was_stopped() {
            return Some(self.stop());
        }
        let bare =
            |fault| Event { fault, snapshot: Snapshot::default(), allocated: Vec::new(), freed: Vec::new() };
        let mut crash = match (&observation.crash, execution.ending) {
            (Some(crash), _) => crash.clone(),
            (None, Ending::Signalled(signal)) => bare(Fault::Signal(signal)),
            (None, _) => return None,
        };
        // The index that was out of bounds says more than the crash that follows from it.
        let site = crash.snapshot.frames.first().map(Frame::location);
        let is_its_index = |event: &&Event| {
            matches!(event.fault, Fault::Index { .. })
                && event.snapshot.frames.first().map(Frame::location) == site
        };
        if let Some(index) = observation.undefined.iter().find(is_its_index) {
            crash.fault = index.fault.clone();
        }
        Some(self.breakdown_of(&crash, Survival::Fatal))
    }

    /// Where a run was stopped, or where its time went if that is known.
    fn stop(self) -> Breakdown {
        let stop = self.execution.observation.stop.clone().unwrap_or_default();
        let profile = Profile::of(&stop.samples.iter().map(|stack| self.frames(stack)).collect::<Vec<_>>());
        let snapshot = match &profile {
            Some(profile) => Snapshot { frames: profile.stack.clone(), globals: Vec::new() },
            None => Snapshot { frames: self.frames(&stop.snapshot.frames), ..stop.snapshot },
        };
        let site = snapshot.frames.first();
        let problem =
            Problem::Stopped { ending: self.execution.ending, site: site.map(|it| it.function.clone()) };
        let function = site.and_then(|site| self.source(&site.file)?.outline.function_at(site.line));
        let is_in_loop = |location: &&Location| {
            site.is_some_and(|site| site.file == location.file)
                && function.is_some_and(|it| (it.first_line..=it.last_line).contains(&location.line))
        };
        let loop_lines = stop.lines.iter().filter(is_in_loop).map(|location| location.line).collect();
        Breakdown { problem, snapshot, loop_lines, profile, allocated: Vec::new(), freed: Vec::new() }
    }

    pub fn breakdown_of(self, event: &Event, survival: Survival) -> Breakdown {
        let snapshot = Snapshot { frames: self.frames(&event.snapshot.frames), ..event.snapshot.clone() };
        let site = snapshot.frames.first().map(|frame| frame.function.clone());
        Breakdown {
            problem: Problem::Fault {
                fault: event.fault.clone(),
                site,
                is_fatal: survival == Survival::Fatal,
            },
            snapshot,
            loop_lines: Vec::new(),
            profile: None,
            allocated: self.frames(&event.allocated),
            freed: self.frames(&event.freed),
        }
    }

    /// The notes of a breakdown. `lines` are those that the finding shows.
    pub fn notes_of(self, breakdown: &Breakdown, owner: &str, lines: &[usize]) -> Vec<Note> {
        let (snapshot, mut notes) = (&breakdown.snapshot, Vec::new());
        notes.extend(breakdown.profile.as_ref().map(Profile::note));
        if let (Some(site), [line, .., last] | [line @ last]) = (breakdown.site(), &breakdown.loop_lines[..])
        {
            notes.push(Note::Loop { first: Location { line: *line, ..site }, last: *last });
        }
        let (innermost, in_owner) = (snapshot.frames.first(), self.frame_in(&snapshot.frames, owner));
        if let Some(frame) = innermost.filter(|&frame| Some(frame) != in_owner.as_ref()) {
            notes.extend(self.values(snapshot, frame, Moment::There, &[]));
        }
        if let Some(frame) = &in_owner {
            notes.extend(self.values(
                snapshot,
                frame,
                Moment::There,
                &[&breakdown.loop_lines, lines].concat(),
            ));
        }
        if !snapshot.frames.is_empty() {
            notes.push(Note::Stack(snapshot.frames.clone()));
        }
        if !breakdown.freed.is_empty() {
            notes.push(Note::Freed(breakdown.freed.clone()));
        }
        if !breakdown.allocated.is_empty() {
            notes.push(Note::Allocated(breakdown.allocated.clone()));
        }
        if matches!(
            breakdown.problem,
            Problem::Fault { fault: Fault::Abort, .. }
                | Problem::Stopped { ending: Ending::TooMuchOutput, .. }
        ) {
            notes.extend(self.printed());
        }
        notes
    }

    /// The finding for a breakdown, at the innermost line that belongs to `owner`.
    pub fn finding_for(self, breakdown: &Breakdown, owner: &str, test: Test) -> Finding {
        let mut finding = Finding::new(breakdown.problem.clone(), owner, test);
        let related = [&breakdown.snapshot.frames, &breakdown.freed, &breakdown.allocated];
        let frames: Vec<Frame> = related.iter().filter_map(|frames| self.frame_in(frames, owner)).collect();
        if let Some((frame, others)) = frames.split_first() {
            let same_file = others.iter().filter(|other| other.file == frame.file).map(|other| other.line);
            let lines = breakdown.loop_lines.iter().copied().chain(same_file);
            let seeds: Vec<Seed> = lines.map(|line| Seed { line, variables: Vec::new() }).collect();
            self.place(&mut finding, frame, &seeds);
            // What is missing from an endless loop is as telling as what is in it, so it is shown whole.
            if let (Some(&first), Some(&last), Some(source)) =
                (breakdown.loop_lines.first(), breakdown.loop_lines.last(), self.source(&frame.file))
                && breakdown.snapshot.frames.first() == Some(frame)
            {
                let is_short = last - first < MOST_LINES;
                let body =
                    (first..=last + 1).filter(|&line| is_short && !source.line(line).trim().is_empty());
                let body = body.filter(|&line| line > last || source.outline.has_code(line));
                let relevant = [body.collect(), finding.excerpt.lines].concat();
                let pinned: Vec<usize> =
                    [frame.line].into_iter().chain(breakdown.busy_lines(source)).collect();
                finding.excerpt = self.excerpt(source, &pinned, &[], &relevant);
            }
        }
        finding.notes = self.notes_of(breakdown, owner, &finding.excerpt.lines);
        finding.replay = Some(Replay::of(self.execution));
        finding
    }

    /// Their functions that ran, of one file and its helpers.
    pub fn functions_run(self, owner: &str) -> Names {
        let files: Vec<_> =
            self.project.written(owner).into_iter().chain(self.project.helpers_of(owner)).collect();
        let mut functions = self.execution.observation.functions.clone();
        functions.retain(|name| files.iter().any(|file| file.symbols.is_function(name)));
        functions
    }
}

/// What their code printed: on standard error, or else on standard output. Our library's own
/// complaints are left out.
pub fn printed_lines(outcome: &Outcome) -> Vec<String> {
    for stream in [&outcome.stderr, &outcome.stdout] {
        let text = String::from_utf8_lossy(stream);
        let lines =
            text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with("libhuffman: "));
        let lines: Vec<String> = lines.map(String::from).collect();
        // Compressed data that went to standard output is no message.
        if std::ptr::eq(stream, &outcome.stdout) && stream.contains(&0) {
            break;
        }
        if !lines.is_empty() {
            return lines;
        }
    }
    Vec::new()
}

/// The functions that an excerpt's lines are in, by their most relevant line.
pub fn suspects_in(source: &Source, excerpt: &Excerpt) -> Suspects {
    let mut functions = Vec::new();
    for function in excerpt.lines.iter().filter_map(|&line| source.outline.function_at(line)) {
        if !functions.contains(&function.name) {
            functions.push(function.name.clone());
        }
    }
    Suspects::guessed(functions)
}

/// Whether a plain build ends at a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Survival {
    Fatal,
    Survived,
}

/// A crash, a stop or undefined behaviour, with only the student's frames.
#[derive(Clone)]
pub struct Breakdown {
    pub problem: Problem,
    pub snapshot: Snapshot,
    /// The lines of the innermost function that kept running.
    pub loop_lines: Vec<usize>,
    pub profile: Option<Profile>,
    pub allocated: Vec<Frame>,
    pub freed: Vec<Frame>,
}

impl Breakdown {
    pub fn site(&self) -> Option<Location> {
        self.snapshot.frames.first().map(Frame::location)
    }

    /// The lines of a file on which a slow run spends its time.
    pub fn busy_lines(&self, source: &Source) -> Vec<usize> {
        let lines = self.profile.iter().flat_map(|profile| &profile.lines);
        lines.filter(|it| it.file == source.name).map(|it| it.line).collect()
    }

    pub fn survived(mut self) -> Self {
        if let Problem::Fault { is_fatal, .. } = &mut self.problem {
            *is_fatal = false;
        }
        self
    }
}

pub fn leaked_bytes(leaks: &[Event]) -> u64 {
    leaks.iter().map(|leak| if let Fault::Leak { bytes, .. } = leak.fault { bytes } else { 0 }).sum()
}
