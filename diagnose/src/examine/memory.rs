//! What is wrong in runs that give the right result: memory errors, leaks, unset variables, and a
//! stack that grows with the input.

use super::building::at_line;
use super::culprits::Culprits;
use super::events::{Survival, Theirs};
use super::programs::why_not_run;
use super::results::Results;
use super::unset;
use crate::build::{Build, Names, Swap};
use crate::findings::{
    Case, Command, Finding, Mark, Note, Problem, ProgramTest, Rank, Replay, Skip, Suspects, Test,
    lines_to_show,
};
use crate::observe::{Event, Fault, Frame, Watch};
use crate::parallel;
use crate::search::minimal;
use crate::source;
use crate::trial::{Execution, Trial, Trials, TriedInput};
use anyhow::Result;
use std::collections::BTreeSet;
use std::mem::discriminant;

/// Inputs must differ by this many bytes before their stacks say anything.
const LEAST_GROWTH: usize = 8 << 10;
/// The sanitizers are slow on more than this.
const LARGEST_WATCHED_INPUT: usize = 100 << 10;

pub fn leaked_bytes(leaks: &[Event]) -> u64 {
    leaks.iter().map(|leak| if let Fault::Leak { bytes, .. } = leak.fault { bytes } else { 0 }).sum()
}

/// Watches the steps of one program.
struct Inspector<'a> {
    trials: &'a Trials<'a>,
    program: &'a str,
    swap: Swap,
    test: Test,
    /// The findings of the earlier stages, which are not made again.
    known: &'a [Finding],
    findings: Vec<Finding>,
    /// Whether the program itself did anything wrong, known already or not.
    is_faulty: bool,
}

pub fn examine(trials: &Trials, culprits: &Culprits, known: &Results) -> Result<Results> {
    let project = trials.runner.project;
    let programs: Vec<&String> =
        project.reference.files.iter().filter(|it| it.is_program).map(|it| &it.name).collect();
    let mut results = Results::default();
    for more in
        parallel::try_map(&programs, |program| examine_program(trials, program, culprits, &known.findings))?
    {
        // Both programs may run into the same fault of a module.
        for finding in more.findings {
            let is_same = |old: &Finding| {
                (&old.file, old.line) == (&finding.file, finding.line)
                    && discriminant(&old.problem) == discriminant(&finding.problem)
            };
            if !results.findings.iter().any(is_same) {
                results.findings.push(finding);
            }
        }
        results.scores.extend(more.scores);
    }
    Ok(results)
}

fn examine_program(
    trials: &Trials,
    program: &str,
    culprits: &Culprits,
    known: &[Finding],
) -> Result<Results> {
    let (project, mut results) = (trials.runner.project, Results::default());
    let is_given = project.reference.file(program).is_some_and(|file| file.is_given);
    // A given program only exercises the modules, which their checks do better.
    if !trials.steps.iter().any(|step| step.program == program)
        || (is_given && project.reference.has_checks())
    {
        return Ok(results);
    }
    let test = Test::Program { file: program.to_owned(), test: ProgramTest::Sanitizers };
    let swap = culprits.team_of(project, program);
    let has_work = project
        .reference
        .course
        .student_files
        .iter()
        .all(|name| !name.ends_with(".c") || project.written(name).is_some());
    let skip = if is_given {
        (!has_work).then_some(Skip::NotWritten)
    } else {
        why_not_run(trials, program, culprits)?
    };
    let mut inspector = Inspector {
        trials,
        program,
        swap,
        test: test.clone(),
        known,
        findings: Vec::new(),
        is_faulty: false,
    };
    if skip.is_some() {
        inspector.swap = culprits.working.clone();
    }
    // With no checks, the reference's program is the only way to exercise their modules.
    let has_run = (skip.is_none() || !project.reference.has_checks()) && inspector.inspect()?;
    let mark = match skip {
        Some(skip) => Mark::Skipped(skip),
        None if !has_run => Mark::Skipped(Skip::Blocked),
        None if !project.reference.toolchain.compiler.has_sanitizers => Mark::Waived,
        None if inspector.is_faulty => Mark::Failed,
        None => Mark::Passed,
    };
    results.mark(test, mark);
    results.findings = inspector.findings;
    Ok(results)
}

impl Inspector<'_> {
    /// Returns whether any input with something in it works, so that there was a run to watch.
    fn inspect(&mut self) -> Result<bool> {
        let mut working: Vec<(TriedInput, Vec<Execution>)> = Vec::new();
        for index in self.trials.small_inputs() {
            let input = self.trials.input(index);
            if let Trial::Works(runs) = self.trials.on(&self.swap, &input)? {
                working.push((input, runs));
            }
        }
        let distinct_bytes = |input: &TriedInput| input.bytes.iter().collect::<BTreeSet<_>>().len();
        let watchable =
            working.iter().enumerate().filter(|(_, (input, _))| input.bytes.len() <= LARGEST_WATCHED_INPUT);
        let most_varied =
            watchable.max_by_key(|(_, (input, _))| distinct_bytes(input)).map(|(index, _)| index);
        let (steps, program) = (self.trials.steps, self.program);
        for step in (0..steps.len()).filter(|&step| steps[step].program == program) {
            for (index, (input, runs)) in working.iter().enumerate() {
                if index < 2 || Some(index) == most_varied {
                    self.watch(&runs[step], input, step, index == 0)?;
                }
            }
            self.compare_stacks(&working, step);
        }
        Ok(working.iter().any(|(input, _)| !input.bytes.is_empty()))
    }

    fn add(&mut self, mut finding: Finding, plain: &Execution, input: &TriedInput) {
        let project = self.trials.runner.project;
        self.is_faulty |= finding.owner == self.program || !project.reference.has_checks();
        let is_same = |old: &Finding| {
            let is_leak = |it: &Finding| matches!(it.problem, Problem::Leak { .. });
            let is_crash_there = |note: &Note| matches!(note, Note::Stack(frames) if frames.first().is_some_and(|it| it.file == finding.file && Some(it.line) == finding.line));
            let is_same_place = old.file == finding.file && old.line == finding.line;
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
    fn owner_of(&self, frames: &[Frame]) -> String {
        let reference = self.trials.runner.project.reference;
        frames
            .iter()
            .find(|frame| reference.file(&frame.file).is_some())
            .map_or(self.program, |frame| &frame.file)
            .to_owned()
    }

    fn watch(&mut self, plain: &Execution, input: &TriedInput, step: usize, finds_leaks: bool) -> Result<()> {
        let watch = Watch { finds_leaks, ..Watch::default() };
        let Some(watched) = self.trials.runner.run(&self.swap, Build::Watched, &plain.invocation, &watch)?
        else {
            return Ok(());
        };
        let theirs = Theirs { project: self.trials.runner.project, execution: &watched };
        let is_alike = |other: &Execution| {
            let is_same = |name: &String| {
                other.output(name).map(|it| &it.bytes) == plain.output(name).map(|it| &it.bytes)
            };
            other.has_exited() && self.trials.steps[step].writes.iter().all(is_same)
        };
        if !is_alike(&watched)
            && let Some(finding) = self.unset_memory(plain, step, &watched)?
        {
            self.add(finding, plain, input);
            return Ok(());
        }
        let crash = theirs
            .breakdown()
            .filter(|_| !watched.was_stopped() && watched.program.is_sanitized)
            .map(|crash| crash.survived());
        let undefined =
            watched.observation.undefined.iter().map(|event| theirs.breakdown_of(event, Survival::Survived));
        for breakdown in crash.into_iter().chain(undefined.take(4)) {
            let mut owner = self.owner_of(&breakdown.snapshot.frames);
            // A module may only be passing on what the program gave it.
            if owner != self.program
                && self.shows_among_reference(plain, &watch, |other| other.observation.crash.is_some())?
            {
                owner = self.program.to_owned();
            }
            if !breakdown.snapshot.frames.is_empty() {
                self.add(theirs.finding_for(&breakdown, &owner, self.test.clone()), plain, input);
            }
        }
        self.add_leaks(theirs, plain, input, &watch)
    }

    fn shows_among_reference(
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

    /// The watched build fills memory with other junk. If that spoils the result, and zeros mend it,
    /// then something is used before it is set.
    fn unset_memory(&self, plain: &Execution, step: usize, watched: &Execution) -> Result<Option<Finding>> {
        let runner = self.trials.runner;
        let gives_same = |swap: &Swap, watch: &Watch| {
            let Some(other) = runner.run(swap, Build::Watched, &plain.invocation, watch)? else {
                return Ok(false);
            };
            let is_same = |name: &String| {
                other.output(name).map(|it| &it.bytes) == plain.output(name).map(|it| &it.bytes)
            };
            Ok(other.has_exited() && self.trials.steps[step].writes.iter().all(is_same))
        };
        let theirs = Theirs { project: runner.project, execution: watched };
        let mut files: Vec<&str> = runner.project.files.iter().map(|file| file.name()).collect();
        files.retain(|file| {
            !theirs.functions_run(file).is_empty() && (*file == self.program || !self.is_program(file))
        });
        files.sort_by_key(|file| *file != self.program);
        let mut found = None;
        for file in files {
            found = unset::variable(runner, &self.swap, file, self.test.clone(), |swap| {
                gives_same(swap, &Watch::default())
            })?;
            if found.is_some() {
                break;
            }
        }
        if found.is_none() && gives_same(&self.swap, &Watch { zeroes_heap: true, ..Watch::default() })? {
            found = Some(match theirs.breakdown() {
                Some(breakdown) => {
                    let owner = self.owner_of(&breakdown.snapshot.frames);
                    Finding {
                        problem: Problem::UnsetHeap,
                        ..theirs.finding_for(&breakdown, &owner, self.test.clone())
                    }
                }
                None => Finding::new(Problem::UnsetHeap, self.program, self.test.clone()),
            });
        }
        Ok(found.map(|finding| Finding { replay: Some(Replay::of(watched)), ..finding }))
    }

    fn is_program(&self, file: &str) -> bool {
        self.trials.runner.project.reference.file(file).is_some_and(|file| file.is_program)
    }

    /// One finding for each line of the program from which lost blocks come. A tree is one leak.
    fn add_leaks(
        &mut self,
        theirs: Theirs,
        plain: &Execution,
        input: &TriedInput,
        watch: &Watch,
    ) -> Result<()> {
        let (project, program) = (self.trials.runner.project, self.program);
        let origin = |execution: &Execution, leak: &Event| {
            Theirs { project, execution }.frame_in(&leak.snapshot.frames, program).map(|frame| frame.function)
        };
        let all = &theirs.execution.observation.leaks;
        // A call that is never made, such as a close, is one mistake, whatever it also leaks.
        let lacks_call = |it: &Finding| {
            it.owner == program && it.notes.iter().any(|note| matches!(note, Note::NeverCalled(_)))
        };
        if self.known.iter().any(lacks_call) {
            self.is_faulty |= !all.is_empty();
            return Ok(());
        }
        for function in all.iter().map(|leak| origin(theirs.execution, leak)).collect::<BTreeSet<_>>() {
            let leaks: Vec<Event> =
                all.iter().filter(|leak| origin(theirs.execution, leak) == function).cloned().collect();
            let remains = |other: &Execution| {
                other.observation.leaks.iter().any(|leak| origin(other, leak) == function)
            };
            let owner = match self.shows_among_reference(plain, watch, remains)? {
                true => Some(program.to_owned()),
                false => self.module_that_leaks(plain, watch, remains)?,
            };
            let Some(owner) = owner else { continue };
            let frames = leaks
                .iter()
                .map(|leak| theirs.frames(&leak.snapshot.frames))
                .find(|frames| !frames.is_empty());
            let frames = frames.unwrap_or_default();
            let is_from_there = |leak: &Event| theirs.frames(&leak.snapshot.frames).first() == frames.first();
            let leaks: Vec<Event> = leaks.into_iter().filter(is_from_there).collect();
            let problem =
                Problem::Leak { bytes: leaked_bytes(&leaks), allocated: frames.first().map(Frame::location) };
            let mut finding = Finding::new(problem, &owner, self.test.clone());
            if let Some(frame) = theirs.frame_in(&frames, &owner)
                && let Some(source) = theirs.source(&frame.file)
            {
                finding.file.clone_from(&frame.file);
                finding = at_line(finding, source, Some(frame.line));
                finding.suspects.is_shown = false;
            }
            if owner != program {
                self.blame_function(&mut finding, plain, watch, remains)?;
            }
            if frames.len() > 1 || finding.suspects.is_shown {
                finding.notes.extend((!frames.is_empty()).then_some(Note::Allocated(frames)));
            }
            let alone = project.alone(&owner);
            let inseparable = project
                .reference
                .files
                .iter()
                .filter(|it| !it.is_given && project.kept(&alone, &it.name).is_some());
            let inseparable: Vec<String> = inseparable.map(|file| file.name.clone()).collect();
            if inseparable.len() > 1 {
                finding.notes.push(Note::AmongFiles(inseparable));
            }
            finding.replay = Some(Replay::of(theirs.execution));
            self.add(finding, plain, input);
        }
        Ok(())
    }

    /// Moves a module's leak to the one function whose swap ends it. Of two, that is the one that
    /// does not allocate the memory, since the other's swap only hides where it comes from.
    fn blame_function(
        &self,
        finding: &mut Finding,
        plain: &Execution,
        watch: &Watch,
        remains: impl Fn(&Execution) -> bool,
    ) -> Result<()> {
        let project = self.trials.runner.project;
        let Some(module) = project.written(&finding.owner) else { return Ok(()) };
        let mut groups = project.function_groups(&finding.owner);
        groups.retain(|group| group.len() == 1);
        groups.sort_by_key(|group| finding.function().is_some_and(|name| group.contains(name)));
        let ends_it = |chosen: &[Names]| {
            let swap = self.swap.with_functions(chosen.iter().flatten());
            let other = self.trials.runner.run(&swap, Build::Watched, &plain.invocation, watch)?;
            Ok(other.is_some_and(|other| other.has_exited() && !remains(&other)))
        };
        let needed = minimal::subset(&groups, ends_it)?.unwrap_or_default();
        let functions: Vec<String> = needed.into_iter().flatten().collect();
        if let Some(line) = functions.first().and_then(|name| module.source.outline.global_line(name)) {
            (finding.file, finding.line) = (finding.owner.clone(), Some(line));
            finding.excerpt.lines = lines_to_show(module.source, &[line], &functions, &[]);
            finding.suspects = Suspects::shown(functions);
        }
        Ok(())
    }

    /// The module whose swap ends a leak. None if a module's own checks have found a leak already.
    fn module_that_leaks(
        &self,
        plain: &Execution,
        watch: &Watch,
        remains: impl Fn(&Execution) -> bool,
    ) -> Result<Option<String>> {
        let project = self.trials.runner.project;
        let is_kept_module = |name: &str| !self.is_program(name) && project.kept(&self.swap, name).is_some();
        if self.known.iter().any(|it| matches!(it.problem, Problem::Leak { .. }) && is_kept_module(&it.owner))
        {
            return Ok(None);
        }
        let modules: Vec<&String> =
            project.reference.files.iter().map(|it| &it.name).filter(|it| is_kept_module(it)).collect();
        let ends_it = |chosen: &[&String]| {
            let files: Names = self.swap.files.iter().chain(chosen.iter().copied()).cloned().collect();
            let other = self.trials.runner.run(
                &Swap::of_files(project.with_followers(&files)),
                Build::Watched,
                &plain.invocation,
                watch,
            )?;
            Ok(other.is_some_and(|other| !remains(&other)))
        };
        let needed = minimal::subset(&modules, ends_it)?;
        let own_program = project.kept(&self.swap, self.program).map(|file| file.name().to_owned());
        Ok(needed.map(|needed| needed[0].clone()).or(own_program))
    }

    /// A stack that grows by as much as the input does, over two steps, will overflow on a large file.
    fn compare_stacks(&mut self, working: &[(TriedInput, Vec<Execution>)], step: usize) {
        let mut by_size: Vec<(&TriedInput, &Execution)> =
            working.iter().map(|(input, runs)| (input, &runs[step])).collect();
        by_size.sort_by_key(|(input, _)| input.bytes.len());
        let point =
            |(input, run): (&TriedInput, &Execution)| (input.bytes.len(), run.observation.deepest_stack);
        let grows = |small: (usize, u64), large: (usize, u64)| {
            large.0 >= small.0 + LEAST_GROWTH
                && large.1.saturating_sub(small.1) >= (large.0 - small.0) as u64 / 4
        };
        let (Some(&smallest), Some(&largest)) = (by_size.first(), by_size.last()) else { return };
        let (small, large) = (point(smallest), point(largest));
        if !by_size.iter().any(|&middle| grows(small, point(middle)) && grows(point(middle), large)) {
            return;
        }
        // An array whose length varies is the likeliest cause, and otherwise the function that goes deepest.
        let submission = self.trials.runner.project.submission;
        let deepest = largest.1.observation.deepest_function.as_ref();
        let deepest = deepest.and_then(|place| Some((submission.get(&place.file)?, vec![place.line])));
        let sources =
            submission.get(self.program).into_iter().chain(deepest.iter().map(|(source, _)| *source));
        let mut arrays = sources.map(|source| (source, source::variable_length_arrays(source)));
        let Some((source, lines)) = arrays.find(|(_, lines)| !lines.is_empty()).or(deepest.clone()) else {
            return;
        };
        let finding = Finding::new(Problem::StackGrows { small, large }, &source.name, self.test.clone());
        let mut finding = at_line(finding, source, lines.last().copied());
        finding.suspects.is_shown = false;
        finding.excerpt.lines = lines_to_show(source, &lines, &finding.suspects.functions, &[]);
        finding.replay = Some(Replay::of(largest.1));
        self.add(finding, largest.1, largest.0);
    }
}
