//! Runs the course's program checks: variations of a program's ordinary run on the first input.

use super::calls;
use super::clues::Spot;
use super::culprits::Culprits;
use super::events::Theirs;
use super::failed_run::FailedRun;
use super::modules::CheckedModule;
use super::results::Results;
use super::variation::Ordinary;
use crate::build::{Build, Swap};
use crate::course::{Change, Demand, ProgramCheck};
use crate::findings::{
    Breach, Case, Command, Finding, Mark, Moment, Note, Problem, ProgramTest, Rank, Replay, Skip, Test,
};
use crate::observe::{Call, Watch};
use crate::source::Seed;
use crate::trial::{Execution, Trial, Trials};
use anyhow::Result;

/// The course's checks of one program.
pub fn of<'c>(trials: &Trials<'c>, file: &str) -> Vec<&'c ProgramCheck> {
    trials
        .course
        .program_checks
        .iter()
        .filter(|check| check.programs.iter().any(|program| program == file))
        .collect()
}

/// Marks each of a program's checks. With no ordinary run, there is nothing to vary.
pub fn examine(run: &FailedRun, ordinary: Option<&Ordinary>, results: &mut Results) -> Result<()> {
    let test_of =
        |name: &str| Test::Program { file: run.file.to_owned(), test: ProgramTest::Named(name.to_owned()) };
    for check in of(run.trials, run.file) {
        let has_passed = |name: &String| {
            results.scores.iter().any(|it| it.test == test_of(name) && it.mark == Mark::Passed)
        };
        let needs_right_output = check.changes.contains(&Change::ReferenceInput);
        let ready = ordinary
            .filter(|it| check.after.iter().all(has_passed) && (!needs_right_output || it.is_right()));
        let Some(ordinary) = ready else {
            results.mark(test_of(&check.name), Mark::Skipped(Skip::Blocked));
            continue;
        };
        let mut findings = Vec::new();
        if let Some((varied, breach)) = ordinary.attempt(check)?
            && is_own_fault(run, ordinary, check)?
        {
            // A program that gives up on a wrong output has that finding already.
            if breach == Breach::NotSuccess && !ordinary.is_right() {
                results.mark(test_of(&check.name), Mark::Failed);
                continue;
            }
            if let Some(known) = results.findings.iter_mut().find(|known| is_same_field(known, &breach)) {
                let (function, problem) = (varied.invocation.name().to_owned(), check.problem.clone());
                known.notes.push(Note::AlsoFails { function, problem });
                results.mark(test_of(&check.name), Mark::Failed);
                continue;
            }
            findings.push(finding(run, ordinary, check, &varied, breach, test_of(&check.name))?);
        }
        results.judge(test_of(&check.name), findings);
    }
    Ok(())
}

/// Whether a finding is about the very bytes that a program check finds wrong.
fn is_same_field(known: &Finding, breach: &Breach) -> bool {
    let (Problem::WrongRun { symptom, .. }, Breach::Number { at, .. }) = (&known.problem, breach) else {
        return false;
    };
    matches!(Spot::of_symptom(symptom), Spot::WrongBit { bit, .. } if bit / 8 == *at as u64)
}

/// A fault is the program's only if it shows whichever modules are beside it: the reference's, or
/// all of their own.
fn is_own_fault(run: &FailedRun, ordinary: &Ordinary, check: &ProgramCheck) -> Result<bool> {
    let project = run.trials.runner.project;
    let mut own_modules = ordinary.run.swap.clone();
    own_modules.files.retain(|name| project.is_program(name));
    // A program and its modules may share the counting, so its sizes can be right only beside its own.
    let is_about_sizes = check.demands.contains(&Demand::SizesOnStderr);
    for swap in [project.alone(run.file), own_modules] {
        if swap != ordinary.run.swap
            && let Some(other) = Ordinary::of(run.trials, &swap, ordinary.step)?
            && (other.is_right() || is_about_sizes)
            && other.attempt(check)?.is_none()
        {
            return Ok(false);
        }
    }
    Ok(true)
}

fn finding(
    run: &FailedRun,
    ordinary: &Ordinary,
    check: &ProgramCheck,
    varied: &Execution,
    breach: Breach,
    test: Test,
) -> Result<Finding> {
    let project = run.trials.runner.project;
    let build = if breach == Breach::DoesNotEnd { Build::Logged } else { Build::Unsanitized };
    let logged = run.watch(varied, build, &Watch { logs_calls: true, ..Watch::default() })?;
    let theirs = Theirs { project, execution: &logged };
    let program = varied.invocation.name().to_owned();
    let problem = Problem::Breach { program, problem: check.problem.clone(), breach: breach.clone() };
    let mut finding = Finding::new(problem.clone(), run.file, test.clone());
    let call = telling_call(theirs, run.file, ordinary, check, &breach);
    let exit = logged.observation.exit.as_ref();
    let exit_frame = exit.and_then(|exit| theirs.frame_in(&exit.frames, run.file));
    let is_about_its_end = matches!(breach, Breach::NoOutput | Breach::NotSuccess);

    if let Some(breakdown) = theirs.breakdown().filter(|_| breach == Breach::DoesNotEnd) {
        finding = theirs.finding_for(&breakdown, run.file, test);
        finding.notes.extend(call.and_then(calls::called));
    } else if let Some(caller) = call.and_then(|call| call.caller.as_ref()).filter(|_| !is_about_its_end) {
        // What a program does about a call's result comes just after it.
        let source = theirs.source(&caller.file);
        let after = (caller.line + 1..caller.line + 6)
            .filter(|&line| source.is_some_and(|it| it.outline.has_code(line)));
        let seeds: Vec<Seed> = after.take(2).map(|line| Seed { line, variables: Vec::new() }).collect();
        theirs.place(&mut finding, caller, &seeds);
        finding.notes.extend(call.and_then(calls::called));
    } else if let (Some(exit), Some(frame)) = (exit, &exit_frame) {
        theirs.place(&mut finding, frame, &[]);
        finding.notes.push(Note::Exited(frame.location()));
        finding.notes.extend(theirs.values(exit, frame, Moment::There, &[]).filter(|_| is_about_its_end));
    }
    if matches!(breach, Breach::NoOutput | Breach::NotSuccess | Breach::Sizes { .. } | Breach::PrintsOnStdout)
    {
        finding.notes.extend(Theirs { project, execution: varied }.printed());
    }
    if finding.problem == problem && breach != Breach::NoOutput {
        finding.hint.clone_from(&check.hint);
    }
    finding.case =
        Case::Run { command: Box::new(Command::of(varied, &ordinary.input)), changes: check.changes.clone() };
    finding.rank = if check.is_advice { Rank::Note } else { Rank::Handout };
    finding.replay = Some(match &breach {
        Breach::Output { expected, .. } => Replay::of(varied).expecting(&ordinary.written.name, expected),
        _ => Replay::of(varied),
    });
    Ok(finding)
}

/// Of their calls to the functions that a check is about, the one that is most likely to matter.
fn telling_call<'a>(
    theirs: Theirs<'a>,
    file: &str,
    ordinary: &Ordinary,
    check: &ProgramCheck,
    breach: &Breach,
) -> Option<&'a Call> {
    let is_own = |call: &&Call| call.caller.as_ref().is_some_and(|frame| theirs.belongs_to(frame, file));
    let mut calls: Vec<&Call> = theirs.execution.observation.calls.iter().filter(is_own).collect();
    calls.retain(|call| check.about.contains(&call.function));
    let is_about_output = check.changes.contains(&Change::OldOutput) || matches!(breach, Breach::Mode { .. });
    let subject = format!("\"{}\"", if is_about_output { &ordinary.written.name } else { &ordinary.read });
    calls.into_iter().min_by_key(|call| {
        let has_failed =
            call.result.as_ref().is_some_and(|it| it.value == "NULL" || it.value.starts_with("-1"));
        let order = check.about.iter().position(|name| *name == call.function);
        (!has_failed, order, !call.arguments.iter().any(|argument| argument.value.ends_with(&subject)))
    })
}

/// A module's check may be mere advice where their programs pass a test that makes up for it.
pub fn excuse_modules(
    trials: &Trials,
    modules: &[CheckedModule],
    culprits: &Culprits,
    results: &mut Results,
) -> Result<()> {
    for module in modules {
        for (check, attempt) in &module.attempts {
            let Some(unless) = check.unless.as_ref().filter(|_| attempt.failure().is_some()) else {
                continue;
            };
            let test = module.test_of(check);
            let team = culprits.team_of(trials.runner.project, &module.file);
            let is_minor = |finding: &Finding| {
                finding.rank != Rank::Breaks
                    && matches!(finding.problem, Problem::Mismatch { .. } | Problem::Leak { .. })
            };
            if results.findings.iter().any(|it| it.test == test && !is_minor(it))
                || !do_programs_pass(trials, &team, unless)?
            {
                continue;
            }
            for finding in results.findings.iter_mut().filter(|finding| finding.test == test) {
                finding.rank = Rank::Note;
            }
            for score in results.scores.iter_mut().filter(|score| score.test == test) {
                score.mark = Mark::Passed;
            }
        }
    }
    Ok(())
}

/// Whether all programs pass a program check. A name that no check has means that they leak nothing.
fn do_programs_pass(trials: &Trials, swap: &Swap, name: &str) -> Result<bool> {
    let is_named = trials.course.program_checks.iter().any(|check| check.name == name);
    for (index, step) in trials.steps.iter().enumerate() {
        let Some(ordinary) = Ordinary::of(trials, swap, index)? else { return Ok(false) };
        for check in of(trials, &step.program).into_iter().filter(|check| check.name == name) {
            if ordinary.attempt(check)?.is_some() {
                return Ok(false);
            }
        }
        if !is_named {
            let watch = Watch { finds_leaks: true, ..Watch::default() };
            let watched = trials.runner.run(swap, Build::Watched, &ordinary.run.invocation, &watch)?;
            if watched.is_none_or(|watched| !watched.observation.leaks.is_empty()) {
                return Ok(false);
            }
        }
    }
    Ok(true)
}

/// The program and the name of the first program check that the reference itself does not pass.
pub fn first_that_the_reference_fails(trials: &Trials) -> Result<Option<(String, String)>> {
    for (index, step) in trials.steps.iter().enumerate() {
        if !matches!(trials.on(&Swap::default(), &trials.input(0))?, Trial::Works(_)) {
            continue;
        }
        let is_last_use = !trials.steps[index + 1..].iter().any(|later| later.program == step.program);
        for check in of(trials, &step.program).into_iter().filter(|_| is_last_use) {
            let ordinary = Ordinary::of(trials, &Swap::default(), index)?;
            if ordinary.map(|it| it.attempt(check)).transpose()?.is_none_or(|breach| breach.is_some()) {
                return Ok(Some((step.program.clone(), check.name.clone())));
            }
        }
    }
    Ok(None)
}
