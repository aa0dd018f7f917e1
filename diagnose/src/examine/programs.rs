//! Examines each file that has `main`, beside the student's modules that work.

use super::building;
use super::clues::{self, Spot};
use super::culprits::Culprits;
use super::failed_run::FailedRun;
use super::modules::why_untestable;
use super::output;
use super::program_checks;
use super::results::Results;
use super::variation::Ordinary;
use crate::build::{AssignedFile, Names, Project, Swap};
use crate::course::Expected;
use crate::findings::{Case, Command, Finding, Mark, Note, Problem, ProgramTest, Skip, Test};
use crate::parallel;
use crate::trial::{Execution, Symptom, Trial, Trials, TriedInput};
use anyhow::Result;

pub fn examine_all(trials: &Trials, culprits: &Culprits) -> Result<Vec<Results>> {
    let programs: Vec<&AssignedFile> =
        trials.runner.project.reference.files.iter().filter(|it| it.is_program).collect();
    parallel::try_map(&programs, |program| examine(trials, program, culprits))
}

/// Why a program's tests cannot run, if they cannot.
pub fn why_not_run(trials: &Trials, file: &str, culprits: &Culprits) -> Result<Option<Skip>> {
    if let Some(skip @ (Skip::NotWritten | Skip::DoesNotBuild)) = why_untestable(trials.runner, file) {
        return Ok(Some(skip));
    } else if culprits.is_swapped_along(file) {
        return Ok(Some(Skip::CannotMix));
    }
    let team = culprits.team_of(trials.runner.project, file);
    Ok(matches!(trials.on(&team, &trials.input(0))?, Trial::Blocked(_)).then_some(Skip::DoesNotBuild))
}

fn examine(trials: &Trials, program: &AssignedFile, culprits: &Culprits) -> Result<Results> {
    let (project, file) = (trials.runner.project, program.name.as_str());
    let team = culprits.team_of(project, file);
    // The reference's program in their program's place shows what should happen.
    let mut with_ours = culprits.working.files.clone();
    with_ours.insert(file.to_owned());
    let with_ours = Swap::of_files(project.with_followers(&with_ours));
    let run = FailedRun { trials, file, failing: &team, working: &with_ours };

    let mut results = Results::default();
    if culprits.fails_by_itself(file) {
        match trials.smallest_failure(&team)? {
            Some(Trial::Blocked(obstacle)) => {
                results.findings.extend(building::obstacle_finding(project, file, &obstacle))
            }
            Some(Trial::Fails(failure)) => {
                results.findings.extend(run.explain(failure, &Names::new())?);
                if let Some(first) = results.findings.first_mut().filter(|_| calls_no_module(project, file)) {
                    first.notes.insert(0, Note::CallsNothing);
                }
            }
            _ => {}
        }
    }
    let Some(step) = trials.steps.iter().rposition(|step| step.program == file).filter(|_| !program.is_given)
    else {
        return Ok(results);
    };
    if let Some(skip) = why_not_run(trials, file, culprits)? {
        let named =
            program_checks::of(trials, file).into_iter().map(|check| ProgramTest::Named(check.name.clone()));
        for test in output_tests(trials, step).into_iter().chain(named) {
            results.mark(Test::Program { file: file.to_owned(), test }, Mark::Skipped(skip));
        }
        return Ok(results);
    }
    let mut tried = Vec::new();
    for index in trials.small_inputs() {
        let input = trials.input(index);
        tried.push((trials.on(&team, &input)?, input));
    }
    judge_outputs(&run, step, &tried, &mut results)?;
    let ordinary = Ordinary::of(trials, &team, step)?;
    program_checks::examine(&run, ordinary.as_ref(), &mut results)?;
    Ok(results)
}

fn calls_no_module(project: &Project, file: &str) -> bool {
    let public = project.interface.names();
    let mut files = project.written(file).into_iter().chain(project.helpers_of(file));
    !public.is_empty() && files.all(|it| it.symbols.undefined.is_disjoint(&public))
}

/// The tests that follow from what the course expects of a step's files.
fn output_tests(trials: &Trials, step: usize) -> Vec<ProgramTest> {
    let mut tests = vec![ProgramTest::Finishes];
    for expectation in
        trials.course.expectations.iter().filter(|it| trials.steps[step].writes.contains(&it.file))
    {
        if expectation.format.is_some() {
            tests.extend([ProgramTest::Format, ProgramTest::Exact]);
        }
        match expectation.equals {
            Expected::Input => tests.push(ProgramTest::Restores),
            Expected::Reference => tests.push(ProgramTest::Matches),
            Expected::Anything => {}
        }
    }
    tests.dedup();
    tests
}

fn judge_outputs(
    run: &FailedRun,
    step: usize,
    tried: &[(Trial, TriedInput)],
    results: &mut Results,
) -> Result<()> {
    let trials = run.trials;
    let symptom_at_step = |trial: &Trial| match trial {
        Trial::Fails(failure) if failure.runs.len() == step + 1 => Some(failure.symptom.clone()),
        _ => None,
    };
    let is_unfinished =
        |(trial, input): &(Trial, TriedInput)| match (trial.runs().get(step), symptom_at_step(trial)) {
            (None, _)
            | (_, Some(Symptom::DoesNotEnd | Symptom::NoOutput { .. } | Symptom::Unreadable { .. })) => true,
            (Some(execution), _) => {
                let is_empty =
                    |name: &String| execution.output(name).is_none_or(|file| file.bytes.is_empty());
                !trial.works() && !input.bytes.is_empty() && trials.steps[step].writes.iter().all(is_empty)
            }
        };
    let finishes = !tried.iter().any(is_unfinished);
    for test in output_tests(trials, step) {
        let full_test = Test::Program { file: run.file.to_owned(), test: test.clone() };
        let mark = match test {
            ProgramTest::Finishes => Mark::passed_if(finishes),
            ProgramTest::Format | ProgramTest::Exact => judge_format(run, step, tried, &full_test, results)?,
            _ => Mark::passed_if(finishes && tried.iter().all(|(trial, _)| symptom_at_step(trial).is_none())),
        };
        results.mark(full_test, mark);
    }
    Ok(())
}

/// A file may come back and still not be in the course's format, since two programs can share a mistake.
fn judge_format(
    run: &FailedRun,
    step: usize,
    tried: &[(Trial, TriedInput)],
    test: &Test,
    results: &mut Results,
) -> Result<Mark> {
    let is_exact = matches!(test, Test::Program { test: ProgramTest::Exact, .. });
    let mut mark = Mark::Passed;
    for (trial, input) in tried {
        let plain: Option<&Execution> = trial.runs().get(step).filter(|plain| plain.has_exited());
        let Some((plain, (file, reading))) =
            plain.and_then(|it| Some((it, output::read_format(run.trials, step, it, input)?)))
        else {
            mark = Mark::Skipped(Skip::Blocked);
            continue;
        };
        if is_exact && !reading.defects.is_empty() {
            return Ok(Mark::Skipped(Skip::Blocked));
        }
        let Some(defect) = (if is_exact { reading.departure } else { reading.defects.into_iter().next() })
        else {
            continue;
        };
        if !is_own_defect(run, plain, step, input, is_exact)? {
            continue;
        }
        let is_known = |finding: &Finding| match &finding.problem {
            Problem::WrongField { defect: known, .. } => known.field == defect.field,
            _ => false,
        };
        // A run that fails has its finding already, and this may be the same mistake.
        if trial.works() && !results.findings.iter().any(is_known) {
            let spot = Spot::of_defect(&file, &defect);
            let problem = Problem::WrongField { program: plain.invocation.name().to_owned(), defect };
            let mut finding = Finding::new(problem, run.file, test.clone());
            finding.case = Case::Run { command: Box::new(Command::of(plain, input)), changes: Vec::new() };
            clues::trace(run, plain, input, &spot, &mut finding)?;
            results.findings.push(finding);
        }
        return Ok(Mark::Failed);
    }
    Ok(mark)
}

/// A defect is the program's only if it also shows beside the reference's modules.
fn is_own_defect(
    run: &FailedRun,
    plain: &Execution,
    step: usize,
    input: &TriedInput,
    is_exact: bool,
) -> Result<bool> {
    let alone = run.trials.runner.project.alone(run.file);
    let Some(again) = run.trials.runner.plain(&alone, &plain.invocation)? else { return Ok(true) };
    let reading = output::read_format(run.trials, step, &again, input).map(|(_, reading)| reading);
    Ok(reading.is_none_or(|reading| !reading.defects.is_empty() || (is_exact && reading.departure.is_some())))
}
