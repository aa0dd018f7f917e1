//! Makes the finding for one failing check, with its lines and values.

use super::events::Breakdown;
use super::explainer::{Explainer, problem_of};
use crate::course::{Check, Weight};
use crate::findings::{Case, Finding, Moment, Note, Problem, Replay, Suspects, intricacy};
use crate::observe::{Frame, Location, Watch};
use crate::search::suspects::{self};
use crate::source::{Seed, Source};
use crate::trial::{CheckResult, CheckRun};
use anyhow::Result;

impl Explainer<'_> {
    pub fn finding(&self, check: &Check, first_run: &CheckRun, functions: Vec<String>) -> Result<Finding> {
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
        let mut pinned: Vec<usize> =
            finding.line.into_iter().chain(frames.first().map(|frame| frame.line)).collect();
        pinned.extend(breakdown.iter().flat_map(|breakdown| breakdown.busy_lines(source)));
        let relevant = self.relevant_lines(run, source, &frames, &finding.suspects.functions);
        finding.excerpt = theirs.excerpt(source, &pinned, &finding.suspects.functions, &relevant);
        finding.notes = self.notes(run, breakdown.as_ref(), &finding);

        let is_about_it =
            run.function(check) == likeliest || self.project.interface.get(&likeliest).is_none();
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

    fn problem(&self, check: &Check, run: &CheckRun, breakdown: Option<&Breakdown>) -> Problem {
        let function = run.function(check).to_owned();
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

    /// The lost bytes that come from the line of `leak_site`.
    fn leaked_at_site(&self, run: &CheckRun) -> u64 {
        let (site, mut leaks) = (self.leak_site(run), run.execution.observation.leaks.clone());
        leaks.retain(|leak| self.theirs(run).frame_in(&leak.snapshot.frames, &self.module.file) == site);
        super::events::leaked_bytes(&leaks)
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
        for (index, function) in functions.iter().filter_map(|name| source.outline.function(name)).enumerate()
        {
            let span = function.first_line..=function.last_line;
            let with_code = span.clone().filter(|&line| source.outline.has_code(line));
            let mut lines: Vec<Location> =
                with_code.map(|line| Location { file: source.name.clone(), line }).collect();
            lines.sort_by_key(|location| std::cmp::Reverse(intricacy(source, location.line)));
            suspects::rank(&mut lines, &coverage);
            lines.sort_by_key(|location| theirs.count(source, location.line) == Some(0));
            relevant.extend(leading.iter().filter(|line| span.contains(line)));
            // The loop in which a run crashes has had no chance to go round.
            if index == 0 && run.result == CheckResult::Mismatch {
                let empty = theirs.empty_loops(source).into_iter().find(|[head, _]| span.contains(head));
                relevant.extend(empty.into_iter().flatten());
            }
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
            for local in &frame.variables {
                if self.project.interface.get(&local.name).is_some_and(|public| !public.is_function) {
                    notes.push(Note::NamedLikeAGlobal {
                        function: frame.function.clone(),
                        name: local.name.clone(),
                    });
                }
            }
        }
        notes
    }
}
