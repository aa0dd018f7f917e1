//! What is wrong in runs that give the right result: memory errors, leaks, unset variables, and a
//! stack that grows with the input.

use super::culprits::Culprits;
use super::events::{Survival, Theirs};
use super::inspector::Inspector;
use super::programs::why_not_run;
use super::results::Results;
use super::unset;
use crate::build::{Build, Swap};
use crate::findings::{Finding, Mark, Problem, ProgramTest, Replay, Skip, Test};
use crate::observe::Watch;
use crate::parallel;
use crate::trial::{Execution, Runner, Trial, Trials, TriedInput};
use anyhow::Result;
use std::collections::BTreeSet;
use std::mem::discriminant;

/// The sanitizers are slow on more than this.
const LARGEST_WATCHED_INPUT: usize = 100 << 10;

/// Compiles their programs with the sanitizers, so that `examine` need not wait for that.
pub fn compile_programs(runner: &Runner) -> Result<()> {
    let programs = runner.project.reference.files.iter().filter(|file| file.is_program && !file.is_given);
    for file in programs.filter_map(|file| runner.project.written(&file.name)).filter(|file| file.compiles) {
        runner.prepare(file, Build::Watched)?;
    }
    Ok(())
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
            self.compare_stacks(&working, step)?;
        }
        Ok(working.iter().any(|(input, _)| !input.bytes.is_empty()))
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
}
