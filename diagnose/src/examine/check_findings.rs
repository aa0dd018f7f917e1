//! From a module's failing checks to its findings: one for each function that is at fault.

use super::building::warnings_in;
use super::events::{Breakdown, Survival, Theirs};
use super::modules::{Attempt, CheckedModule};
use super::results::Results;
use crate::build::{Names, Project, StudentFile, Swap};
use crate::course::{Check, Weight};
use crate::findings::{Case, Finding, Mark, Moment, Note, Problem, Rank, Replay, Skip, Suspects, intricacy};
use crate::observe::{Fault, Frame, Location, Watch};
use crate::parallel;
use crate::search::minimal;
use crate::search::suspects::{self, Coverage};
use crate::source::{Seed, Source};
use crate::trial::{CheckResult, CheckRun, Runner};
use anyhow::Result;

/// How much likelier a function is to be at fault if the check is about it,
const POINTED_AT: f64 = 1.25;
/// if the run crashes or hangs in it,
const BROKE_DOWN: f64 = 1.15;
/// and if the compiler warns of something in it.
const WARNED_OF: f64 = 1.5;
/// How much less likely it is if it passes all the checks that are about it.
const CLEARED: f64 = 0.8;
/// More code has more room for a mistake.
const SIZE_EXPONENT: f64 = 0.15;

/// A finding, with what is needed to tell whether the program depends on it.
pub struct CheckFinding {
    pub finding: Finding,
    /// Whether its check is of something that ordinary use depends on.
    pub is_essential: bool,
    /// The functions that are swapped with its first suspect.
    pub group: Names,
    /// The name that checks give to a symptom which one mistake causes in several functions.
    cause: Option<String>,
}

/// Explains the failures of one module.
struct Explainer<'a> {
    runner: &'a Runner<'a>,
    project: &'a Project<'a>,
    module: &'a CheckedModule<'a>,
    file: &'a StudentFile<'a>,
    groups: Vec<Names>,
    /// A run of each check that is not yet explained by a finding.
    runs: Vec<(&'a Check, CheckRun)>,
}

/// Marks each check in `results`, and returns the findings. A check that passes in `team`, beside
/// their own files, is no fault: those files share a convention.
pub fn explain(
    runner: &Runner,
    module: &CheckedModule,
    team: &Swap,
    results: &mut Results,
) -> Result<Vec<CheckFinding>> {
    let mut failures = Vec::new();
    for (check, attempt) in &module.attempts {
        let mut mark = match attempt {
            Attempt::Clean => Mark::Passed,
            Attempt::Waived => Mark::Waived,
            Attempt::Skipped(skip) => Mark::Skipped(*skip),
            Attempt::Ran(run) if run.result == CheckResult::Blocked => Mark::Skipped(Skip::Blocked),
            Attempt::Ran(run) => Mark::passed_if(!run.has_failed()),
        };
        if let Some(run) = attempt.failure() {
            let may_be_excused = *team != module.alone && run.result != CheckResult::Stopped;
            if may_be_excused
                && runner.check(team, check)?.is_some_and(|run| run.result == CheckResult::Passed)
            {
                mark = Mark::Passed;
            } else {
                failures.push((*check, run));
            }
        }
        results.mark(module.test_of(check), mark);
    }
    let Some(file) = runner.project.written(&module.file) else { return Ok(Vec::new()) };
    let groups = runner.project.function_groups(&module.file);
    let mut explainer = Explainer { runner, project: runner.project, module, file, groups, runs: Vec::new() };
    let mut findings = explainer.explain_failures(failures)?;
    explainer.add_side_findings(&mut findings);
    Ok(findings)
}

impl<'a> Explainer<'a> {
    fn theirs<'r>(&'r self, run: &'r CheckRun) -> Theirs<'r> {
        Theirs { project: self.project, execution: &run.execution }
    }

    fn functions_run(&self, run: &CheckRun) -> Names {
        self.theirs(run).functions_run(&self.module.file)
    }

    /// The file that has a function: the module, one of its helpers, or a header.
    fn source_of(&self, function: &str) -> &'a Source {
        let helpers = self.project.helpers_of(&self.module.file).into_iter().map(|helper| helper.source);
        let headers = self.project.submission.sources.iter().filter(|source| source.name.ends_with(".h"));
        let mut sources = [self.file.source].into_iter().chain(helpers).chain(headers);
        sources.find(|source| source.outline.function(function).is_some()).unwrap_or(self.file.source)
    }

    fn explain_failures(
        &mut self,
        mut failures: Vec<(&'a Check, &'a CheckRun)>,
    ) -> Result<Vec<CheckFinding>> {
        let mut findings: Vec<CheckFinding> = Vec::new();
        if failures.is_empty() {
            return Ok(findings);
        }
        self.gather_runs(&failures)?;
        // What the program depends on is explained first, and in the checks' order, smallest first.
        failures.sort_by_key(|(check, run)| {
            (run.result == CheckResult::Leaked, check.weight != Weight::RoundTrip)
        });
        for (check, run) in failures {
            if let Some(earlier) = self.earlier_finding(check, run, &findings)? {
                if let (Some(problem), CheckResult::Mismatch) = (problem_of(check, run), run.result) {
                    let function = run.log.function.clone().unwrap_or(check.function.clone());
                    findings[earlier].finding.notes.push(Note::AlsoFails { function, problem });
                }
                continue;
            }
            let (functions, group) = self.suspects(check, run)?;
            let finding = self.finding(check, run, functions)?;
            if run.result != CheckResult::Leaked
                && let Some(function) = finding.function()
            {
                self.runs.retain(|(_, other)| {
                    other.result == CheckResult::Passed
                        || !other.execution.observation.functions.contains(function)
                });
            }
            // A leak check makes only ordinary calls.
            let is_essential = matches!(check.weight, Weight::RoundTrip | Weight::Speed)
                || (check.weight == Weight::Leak && run.result != CheckResult::Leaked);
            findings.push(CheckFinding { finding, is_essential, group, cause: run.log.cause.clone() });
        }
        Ok(findings)
    }

    /// Runs by themselves the checks that passed in the sweep, to learn which lines each of them runs.
    fn gather_runs(&mut self, failures: &[(&Check, &CheckRun)]) -> Result<()> {
        let (runner, module) = (self.runner, self.module);
        let runs = parallel::try_map(&module.attempts, |(check, attempt)| match attempt {
            Attempt::Clean => runner.check(&module.alone, check),
            Attempt::Ran(run)
                if !run.has_failed() || failures.iter().any(|(it, _)| it.name == check.name) =>
            {
                Ok(Some(CheckRun::clone(run)))
            }
            _ => Ok(None),
        })?;
        // A check that ends at a missing function says nothing about those that it ran before.
        let has_missing = !self.project.missing_from(&module.file).is_empty();
        for ((check, _), run) in module.attempts.iter().zip(runs) {
            let run = run.filter(|run| {
                !(has_missing && run.result == CheckResult::Blocked) && check.weight != Weight::Speed
            });
            self.runs.extend(run.map(|run| (*check, run)));
        }
        Ok(())
    }

    /// The finding that already accounts for a failure, if there is one.
    fn earlier_finding(
        &self,
        check: &Check,
        run: &CheckRun,
        findings: &[CheckFinding],
    ) -> Result<Option<usize>> {
        if let Some(index) = findings.iter().position(|it| it.cause.is_some() && it.cause == run.log.cause) {
            return Ok(Some(index));
        }
        let mut ran = self.functions_run(run);
        if check.weight == Weight::Speed && run.result != CheckResult::Stopped {
            // A plain build records no functions, and a wrong result is for the other checks to explain.
            ran.extend(self.file.symbols.reached_from(&check.function, &Names::new()));
        }
        let mut involved = Vec::new();
        for (index, earlier) in findings.iter().enumerate() {
            match (&earlier.finding.problem, run.result) {
                (Problem::Leak { allocated, .. }, CheckResult::Leaked) => {
                    let is_same_function = earlier.finding.function() == Some(&check.function);
                    if is_same_function
                        || (allocated.is_some() && *allocated == self.leak_site(run).map(|it| it.location()))
                    {
                        return Ok(Some(index));
                    }
                }
                (Problem::Leak { .. }, _) | (_, CheckResult::Leaked) => {}
                _ if earlier.finding.function().is_some_and(|function| ran.contains(function)) => {
                    involved.push(index)
                }
                _ => {}
            }
        }
        // Where the earlier functions can be swapped alone, that shows whether they are all that is wrong.
        let swappable: Vec<&Names> =
            involved.iter().map(|&it| &findings[it].group).filter(|it| it.len() == 1).collect();
        if !involved.is_empty()
            && swappable.len() == involved.len()
            && !self.is_mended_by(check, &swappable)?
        {
            return Ok(None);
        }
        Ok(involved.first().copied())
    }

    fn is_mended_by(&self, check: &Check, groups: &[&Names]) -> Result<bool> {
        let swap = self.module.alone.with_functions(groups.iter().copied().flatten());
        Ok(self.runner.check(&swap, check)?.is_some_and(|run| !run.has_failed()))
    }

    fn coverage<T: Ord>(&self, ran: impl Fn(&CheckRun) -> std::collections::BTreeSet<T>) -> Vec<Coverage<T>> {
        let has_passed = |run: &CheckRun| matches!(run.result, CheckResult::Passed | CheckResult::Leaked);
        self.runs.iter().map(|(_, run)| Coverage { ran: ran(run), has_passed: has_passed(run) }).collect()
    }

    /// Each of the public `functions`, together with the private ones among them that it calls.
    fn families(&self, functions: &[String]) -> Vec<Names> {
        let (public, ran) = (self.project.interface.names(), functions.iter().cloned().collect());
        let heads = functions.iter().filter(|name| public.contains(*name));
        heads.map(|name| &self.file.symbols.reached_from(name, &public) & &ran).collect()
    }

    fn size_of(&self, name: &str) -> f64 {
        let source = self.source_of(name);
        let body = source
            .outline
            .function(name)
            .map_or(0..0, |function| function.first_line + 1..function.last_line);
        body.map(|line| intricacy(source, line)).sum::<usize>().max(1) as f64
    }

    /// Whether there are checks about a function, and all of them pass.
    fn passes_own_checks(&self, name: &str) -> bool {
        let mut own = self.runs.iter().filter(|(check, _)| check.function == name).peekable();
        own.peek().is_some()
            && own.all(|(_, run)| matches!(run.result, CheckResult::Passed | CheckResult::Leaked))
    }

    /// Their functions that ran in a failing check, the likeliest first.
    fn ranked_functions(&self, check: &Check, run: &CheckRun) -> Vec<String> {
        let breakdown = self.theirs(run).breakdown();
        let named = run.log.function.as_ref().unwrap_or(&check.function);
        let site = breakdown.as_ref().and_then(|it| it.snapshot.frames.first()).map(|frame| &frame.function);
        let mut functions: Vec<String> = self.functions_run(run).into_iter().collect();
        functions.sort_by_key(|name| (Some(name) != site, name != named));
        if run.result == CheckResult::Leaked {
            return functions;
        }
        let families = self.families(&functions);
        let by_function = self.coverage(|run| self.functions_run(run));
        // A private helper runs in fewer checks than its caller only because of the caller's branches.
        let suspicion = |name: &String| {
            let relatives = families.iter().filter(|family| family.contains(name)).flatten().chain([name]);
            relatives.map(|relative| suspects::suspicion(relative, &by_function)).fold(0.0, f64::max)
        };
        let with_helpers = self.file.symbols.reached_from(named, &self.project.interface.names());
        let likelihood = |name: &String| {
            let mut likelihood = suspicion(name) * self.size_of(name).powf(SIZE_EXPONENT);
            if with_helpers.contains(name) {
                likelihood *= POINTED_AT;
            } else if Some(name) != site && self.passes_own_checks(name) {
                likelihood *= CLEARED;
            }
            if Some(name) == site {
                likelihood *= BROKE_DOWN;
            }
            if !warnings_in(self.project, &self.module.file, name).is_empty() {
                likelihood *= WARNED_OF;
            }
            likelihood
        };
        functions.sort_by(|a, b| likelihood(b).total_cmp(&likelihood(a)));
        // One function's helpers must not take every place.
        let first_family =
            families.iter().find(|family| functions.first().is_some_and(|it| family.contains(it)));
        if let Some(position @ 3..) =
            functions.iter().position(|name| first_family.is_some_and(|it| !it.contains(name)))
        {
            functions[2..=position].rotate_right(1);
        }
        // A block that is too small, or was freed too soon, is as likely to be at fault as its user.
        let handlers =
            breakdown.iter().flat_map(|it| it.freed.first().into_iter().chain(it.allocated.first()));
        for handler in handlers.take(1) {
            if let Some(position @ 2..) = functions.iter().position(|name| *name == handler.function) {
                functions[1..=position].rotate_right(1);
            }
        }
        let owner_of_memory = match breakdown.as_ref().map(|it| &it.problem) {
            Some(Problem::Fault { fault: Fault::UseAfterScope { function, .. }, .. }) => function.as_ref(),
            _ => None,
        };
        let is_stub =
            |name: &str| self.source_of(name).outline.function(name).is_some_and(|it| it.stub.is_some());
        functions.sort_by_key(|name| (Some(name) != owner_of_memory, !is_stub(name)));
        functions
    }

    /// The functions in which the fault is, the likeliest first, and the group that was shown to hold it.
    fn suspects(&self, check: &Check, run: &CheckRun) -> Result<(Vec<String>, Names)> {
        if check.weight == Weight::Speed {
            // It ran in a plain build, which tells only where it was when it was stopped.
            let frames = self.theirs(run).breakdown().map(|it| it.snapshot.frames).unwrap_or_default();
            let mut functions: Vec<String> = frames.into_iter().map(|frame| frame.function).collect();
            functions.push(check.function.clone());
            functions.dedup();
            let group = self.groups.iter().find(|group| group.contains(&check.function));
            return Ok((functions, group.cloned().unwrap_or_default()));
        }
        let mut functions = self.ranked_functions(check, run);
        let public = self.project.interface.names();
        let members = |group: &Names| -> Names {
            group.iter().flat_map(|name| self.file.symbols.reached_from(name, &public)).collect()
        };
        let position = |group: &Names| functions.iter().position(|name| members(group).contains(name));
        let mut groups: Vec<&Names> =
            self.groups.iter().filter(|group| functions.iter().any(|name| group.contains(name))).collect();
        groups.sort_by_key(|group| position(group));

        let mut mending = match groups[..] {
            [] => None,
            [only] => Some(only),
            [first, ..] if self.is_mended_by(check, &[first])? => Some(first),
            _ => minimal::subset(&groups, |chosen| self.is_mended_by(check, chosen))?.map(|needed| needed[0]),
        };
        // The reference's caller may do without their callee, and so hide a fault in it.
        let mut tried: Vec<&Names> = mending.into_iter().collect();
        while let Some(caller) = mending {
            let callees: Names =
                caller.iter().flat_map(|name| self.file.symbols.reached_from(name, &Names::new())).collect();
            let Some(&callee) =
                groups.iter().find(|group| !tried.contains(group) && !group.is_disjoint(&callees))
            else {
                break;
            };
            tried.push(callee);
            if self.is_mended_by(check, &[callee])? {
                mending = Some(callee);
            }
        }
        let Some(group) = mending else { return Ok((functions, Names::new())) };
        let in_group = members(group);
        functions.retain(|name| in_group.contains(name) || !self.file.symbols.is_function(name));
        Ok((functions, group.clone()))
    }

    fn leak_site(&self, run: &CheckRun) -> Option<Frame> {
        let leaks = &run.execution.observation.leaks;
        leaks.iter().find_map(|leak| self.theirs(run).frame_in(&leak.snapshot.frames, &self.module.file))
    }

    /// The lost bytes that come from the line of `leak_site`.
    fn leaked_at_site(&self, run: &CheckRun) -> u64 {
        let (site, mut leaks) = (self.leak_site(run), run.execution.observation.leaks.clone());
        leaks.retain(|leak| self.theirs(run).frame_in(&leak.snapshot.frames, &self.module.file) == site);
        super::memory::leaked_bytes(&leaks)
    }

    fn problem(&self, check: &Check, run: &CheckRun, breakdown: Option<&Breakdown>) -> Problem {
        let function = run.log.function.clone().unwrap_or(check.function.clone());
        let problem = problem_of(check, run).unwrap_or_else(|| check.problem.clone());
        match (run.result, breakdown) {
            (CheckResult::Stopped, _) if check.weight == Weight::Speed => {
                Problem::TooSlow { function, problem }
            }
            (CheckResult::Stopped | CheckResult::Crashed, Some(breakdown)) => breakdown.problem.clone(),
            (CheckResult::Mismatch, _) => Problem::Mismatch {
                function,
                problem,
                expected: run.log.expected.clone().unwrap_or_default(),
            },
            (CheckResult::Leaked, _) => Problem::Leak {
                bytes: self.leaked_at_site(run),
                allocated: self.leak_site(run).map(|frame| frame.location()),
            },
            _ => {
                let exit = run.execution.observation.exit.as_ref();
                let outermost = exit.and_then(|exit| self.theirs(run).frames(&exit.frames).pop());
                Problem::NoReturn {
                    function: outermost.map_or(function, |it| it.function),
                    ending: run.execution.ending,
                }
            }
        }
    }

    fn finding(&self, check: &Check, first_run: &CheckRun, functions: Vec<String>) -> Result<Finding> {
        let is_shown = !functions.is_empty() && check.weight != Weight::Speed;
        let likeliest = functions.first().unwrap_or(&check.function).clone();
        let source = self.source_of(&likeliest);
        let run = &self.with_values(check, first_run, &likeliest)?;
        let theirs = self.theirs(run);
        let breakdown = theirs.breakdown().filter(|_| run.result != CheckResult::Mismatch);

        let mut finding = Finding::new(
            self.problem(check, run, breakdown.as_ref()),
            &source.name,
            self.module.test_of(check),
        );
        finding.owner.clone_from(&self.module.file);
        finding.case = Case::Calls(run.log.calls.clone().unwrap_or(check.function.clone()));
        finding.is_cosmetic = check.weight == Weight::Print;
        finding.replay = Some(Replay::of(&first_run.execution));
        finding.suspects =
            if is_shown { Suspects::shown(functions) } else { Suspects::guessed(vec![likeliest.clone()]) };
        let function = source.outline.function(&likeliest);
        finding.line = function.map(|function| function.first_line);
        if let Some(stub) = function.and_then(|function| function.stub.clone()) {
            finding.problem = Problem::NotWritten { function: likeliest.clone(), stub };
            finding.suspects = Suspects::shown(vec![likeliest]);
            finding.excerpt = theirs.excerpt(source, &[], &finding.suspects.functions, &[]);
            return Ok(finding);
        }

        // The lines at which something was seen to happen.
        let observation = &run.execution.observation;
        let mut frames: Vec<Frame> = Vec::new();
        if let Some(breakdown) = &breakdown {
            frames.extend(
                breakdown.snapshot.frames.iter().chain(&breakdown.freed).chain(&breakdown.allocated).cloned(),
            );
        } else if run.result == CheckResult::Leaked {
            frames.extend(self.leak_site(run));
        } else if let (CheckResult::Exited, Some(exit)) = (run.result, &observation.exit) {
            frames.extend(theirs.frames(&exit.frames));
        }
        frames.retain(|frame| frame.file == source.name);
        if let Some(frame) = frames.iter().find(|frame| frame.function == likeliest) {
            finding.line = Some(frame.line);
        }
        let pinned: Vec<usize> =
            finding.line.into_iter().chain(frames.first().map(|frame| frame.line)).collect();
        let relevant = self.relevant_lines(run, source, &frames, &finding.suspects.functions);
        finding.excerpt = theirs.excerpt(source, &pinned, &finding.suspects.functions, &relevant);
        finding.notes = self.notes(run, breakdown.as_ref(), &finding);

        let is_about_it = *run.log.function.as_ref().unwrap_or(&check.function) == likeliest
            || self.project.interface.get(&likeliest).is_none();
        if is_about_it
            && matches!(
                finding.problem,
                Problem::Mismatch { .. } | Problem::Leak { .. } | Problem::TooSlow { .. }
            )
        {
            finding.hint = run.log.hint.clone().or(check.hint.clone());
        }
        Ok(finding)
    }

    /// The same check again, keeping the values at a function's last return.
    fn with_values(&self, check: &Check, run: &CheckRun, function: &str) -> Result<CheckRun> {
        if matches!(run.result, CheckResult::Stopped | CheckResult::Leaked) {
            return Ok(run.clone());
        }
        // Looking for a use after return moves the locals to where they cannot all be read.
        let watch = Watch { returns_of: Some(function.to_owned()), ..Watch::default() };
        let fault =
            |run: &CheckRun| run.execution.observation.crash.as_ref().map(|crash| crash.fault.clone());
        let again = self.runner.check_watching(&self.module.alone, check, watch)?;
        Ok(again
            .filter(|again| again.result == run.result && fault(again) == fault(run))
            .unwrap_or(run.clone()))
    }

    /// The suspects' lines: those that lead to the frames, and those that run mostly in failing checks.
    fn relevant_lines(
        &self,
        run: &CheckRun,
        source: &Source,
        frames: &[Frame],
        functions: &[String],
    ) -> Vec<usize> {
        let theirs = self.theirs(run);
        let coverage = self.coverage(|run| run.execution.observation.lines.keys().cloned().collect());
        let seeds: Vec<Seed> =
            frames.iter().map(|frame| Seed { line: frame.line, variables: Vec::new() }).collect();
        let leading = theirs.slice(source, &seeds);
        let mut relevant = Vec::new();
        for function in functions.iter().filter_map(|name| source.outline.function(name)) {
            let span = function.first_line..=function.last_line;
            let with_code = span.clone().filter(|&line| source.outline.has_code(line));
            let mut lines: Vec<Location> =
                with_code.map(|line| Location { file: source.name.clone(), line }).collect();
            lines.sort_by_key(|location| std::cmp::Reverse(intricacy(source, location.line)));
            suspects::rank(&mut lines, &coverage);
            lines.sort_by_key(|location| theirs.count(source, location.line) == Some(0));
            relevant.extend(leading.iter().filter(|line| span.contains(line)));
            relevant.extend(lines.iter().map(|location| location.line));
        }
        relevant
    }

    fn notes(&self, run: &CheckRun, breakdown: Option<&Breakdown>, finding: &Finding) -> Vec<Note> {
        let (theirs, observation, lines) =
            (self.theirs(run), &run.execution.observation, &finding.excerpt.lines);
        let mut notes = Vec::new();
        if let Some(breakdown) = breakdown {
            notes = theirs.notes_of(breakdown, &self.module.file, lines);
        }
        if run.result == CheckResult::Exited {
            if let Some(exit) = &observation.exit
                && let Some(frame) = theirs.frames(&exit.frames).first()
            {
                notes.push(Note::Exited(frame.location()));
                notes.extend(theirs.values(exit, frame, Moment::There, lines));
                notes.push(Note::Stack(theirs.frames(&exit.frames)));
            }
            notes.extend(theirs.printed());
        }
        let is_covered = |note: &Note| matches!(note, Note::Stack(frames) if frames.iter().any(|it| finding.function() == Some(&it.function)));
        if let Some(returned) = observation.returned.as_ref().filter(|_| !notes.iter().any(is_covered))
            && let Some(frame) = returned.frames.first()
        {
            notes.extend(theirs.values(returned, frame, Moment::Return, lines));
        }
        notes
    }

    /// What the runs that passed show: undefined behaviour, stray output, and closed streams.
    fn add_side_findings(&self, findings: &mut Vec<CheckFinding>) {
        for (check, attempt) in &self.module.attempts {
            let Attempt::Ran(run) = attempt else { continue };
            if run.result != CheckResult::Passed {
                continue;
            }
            let (theirs, test) = (self.theirs(run), self.module.test_of(check));
            let mut new = Vec::new();
            for event in &run.execution.observation.undefined {
                let breakdown = theirs.breakdown_of(event, Survival::Survived);
                if theirs.frame_in(&breakdown.snapshot.frames, &self.module.file).is_some() {
                    new.push(theirs.finding_for(&breakdown, &self.module.file, test.clone()));
                }
            }
            let is_ordinary =
                check.weight == Weight::RoundTrip && self.project.reference.course.keeps_stdout_clean;
            let has_printed =
                findings.iter().any(|it| matches!(it.finding.problem, Problem::PrintsOnStdout { .. }));
            if is_ordinary && !has_printed && !run.execution.outcome.stdout.is_empty() {
                new.extend(self.stray_output(check, run));
            }
            if run.execution.observation.closed_streams {
                new.push(self.at_function(
                    Problem::ClosesStreams { function: check.function.clone() },
                    check,
                    run,
                ));
            }
            for mut finding in new {
                finding.case = Case::Calls(run.log.calls.clone().unwrap_or(check.function.clone()));
                finding.is_cosmetic |= check.weight == Weight::Print;
                let is_known = |old: &CheckFinding| {
                    old.finding.file == finding.file && old.finding.function() == finding.function()
                };
                if !findings.iter().any(is_known) {
                    findings.push(CheckFinding {
                        finding,
                        is_essential: false,
                        group: Names::new(),
                        cause: None,
                    });
                }
            }
        }
    }

    fn at_function(&self, problem: Problem, check: &Check, run: &CheckRun) -> Finding {
        let source = self.source_of(&check.function);
        let mut finding = Finding::new(problem, &source.name, self.module.test_of(check));
        finding.owner.clone_from(&self.module.file);
        finding.suspects = Suspects::guessed(vec![check.function.clone()]);
        finding.line = source.outline.global_line(&check.function);
        finding.excerpt =
            self.theirs(run).excerpt(source, finding.line.as_slice(), &finding.suspects.functions, &[]);
        finding.replay = Some(Replay::of(&run.execution));
        finding
    }

    /// The line that printed the first byte.
    fn stray_output(&self, check: &Check, run: &CheckRun) -> Option<Finding> {
        let watch = Watch { write: Some(crate::observe::Target { file: None, bit: 0 }), ..Watch::default() };
        let traced = self.runner.check_watching(&self.module.alone, check, watch).ok()??;
        let wrote = traced.execution.observation.wrote.as_ref();
        let frame = wrote.and_then(|wrote| self.theirs(&traced).frame_in(&wrote.frames, &self.module.file));
        let function = frame.as_ref().map_or(check.function.clone(), |frame| frame.function.clone());
        let mut finding = self.at_function(Problem::PrintsOnStdout { function }, check, run);
        if let Some(frame) = frame {
            finding.file.clone_from(&frame.file);
            finding = super::building::at_line(
                finding,
                self.project.submission.get(&frame.file)?,
                Some(frame.line),
            );
        }
        finding.notes.extend(self.theirs(run).printed());
        Some(Finding { rank: Rank::Handout, is_cosmetic: true, ..finding })
    }
}

/// What a check says that its function did wrong. A leak check has no such words.
fn problem_of(check: &Check, run: &CheckRun) -> Option<String> {
    run.log.problem.clone().or(Some(check.problem.clone())).filter(|problem| !problem.is_empty())
}
