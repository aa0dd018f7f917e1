//! Explains why one file makes the program fail, by watching the smallest run that fails.

use super::events::{Breakdown, Theirs};
use super::failed_run::{FailedRun, consequence, onset_of, run_case};
use super::output::{self, WrongOutput};
use super::{calls, unset};
use crate::build::{Build, Names, Swap};
use crate::findings::{Finding, Note, Problem, Rank, Suspects, Test};
use crate::observe::{Fault, Watch};
use crate::sandbox::Ending;
use crate::trial::{Execution, Failure, Trial};
use anyhow::Result;

impl FailedRun<'_> {
    /// The findings for a failure. `group` has the functions that a swap showed to be at fault, if any.
    pub fn explain(&self, failure: Failure, group: &Names) -> Result<Vec<Finding>> {
        match self.unmasked(&failure)? {
            Some(alone) => FailedRun { failing: &alone.failing, working: &alone.working, ..*self }
                .explain_as_is(alone.failure, group),
            None => self.explain_as_is(failure, group),
        }
    }

    fn explain_as_is(&self, failure: Failure, group: &Names) -> Result<Vec<Finding>> {
        let onset = onset_of(&failure);
        let stubs = self.stubs(&failure)?;
        if let Some(main) = stubs.iter().find(|stub| stub.function() == Some("main")) {
            return Ok(vec![Finding { rank: Rank::Breaks, ..main.clone() }]);
        }
        let failure = self.trials.shrink(self.failing, self.working, failure)?;
        let mut findings = self.findings(&failure)?;
        for finding in &mut findings {
            self.file_under(finding, &failure, group)?;
            (finding.rank, finding.onset) = (Rank::Breaks, onset);
            finding.owner = self.file.to_owned();
        }
        findings.extend(stubs);
        Ok(findings)
    }

    fn test(&self, failure: &Failure) -> Test {
        Test::round_trip(self.trials.course, &failure.input.name)
    }

    fn findings(&self, failure: &Failure) -> Result<Vec<Finding>> {
        let step = self.first_wrong_step(failure)?;
        let plain = &failure.runs[step];
        let is_slow = plain.ending == Ending::TooSlow;
        let mends = |swap: &Swap| Ok(!is_slow && self.trials.on(swap, &failure.input)?.works());
        let mut unset =
            unset::variable(self.trials.runner, self.failing, self.file, self.test(failure), mends)?;
        if let Some(finding) = &mut unset {
            finding.case = run_case(plain, failure);
            finding.notes.push(consequence(failure));
            finding.replay = Some(output::replay_of(failure));
        }
        if unset.is_some() {
            return Ok(unset.into_iter().collect());
        }
        if let Some(finding) = self.breakdown_finding(failure, step)? {
            return Ok(vec![finding]);
        }
        let wrong = WrongOutput { run: *self, failure, step, test: self.test(failure) };
        wrong.findings()
    }

    /// What the sanitizers see, or where the run crashes or is stopped.
    fn breakdown_finding(&self, failure: &Failure, step: usize) -> Result<Option<Finding>> {
        let plain = &failure.runs[step];
        let mut watched = self.watch(plain, Build::Watched, &Watch::default())?;
        if watched.has_exited() {
            watched = self.watch(
                plain,
                Build::Watched,
                &Watch { finds_use_after_return: true, ..Watch::default() },
            )?;
        }
        let mut breakdown = self.breakdown_of(&watched);
        if let Some(seen) = &breakdown
            && self.is_beside_the_point(seen, &watched, failure, step)?
        {
            watched = self.watch(plain, Build::Unsanitized, &Watch::default())?;
            breakdown = self.breakdown_of(&watched).filter(|_| !plain.has_exited());
        }
        let theirs = Theirs { project: self.trials.runner.project, execution: &watched };
        if breakdown.is_none() {
            // An index out of bounds that stays inside a struct is no crash, and still spoils data.
            let mut indices =
                watched.observation.undefined.iter().filter(|it| matches!(it.fault, Fault::Index { .. }));
            let in_file = indices.find(|event| theirs.frame_in(&event.snapshot.frames, self.file).is_some());
            breakdown = in_file.map(|event| theirs.breakdown_of(event, super::events::Survival::Survived));
        }
        let Some(mut breakdown) = breakdown.or(self.breakdown_of(plain)) else { return Ok(None) };
        let is_like_plain = plain.was_stopped() == watched.was_stopped() && !plain.has_exited();
        if !is_like_plain {
            breakdown = breakdown.survived();
        }
        let mut finding = theirs.finding_for(&breakdown, self.file, self.test(failure));
        if plain.ending == Ending::TooMuchOutput
            && finding.line.is_none()
            && let Some(busiest) = theirs.busiest_line(&Names::from([self.file.to_owned()]))
        {
            theirs.place(&mut finding, &busiest, &[]);
        }
        finding.case = run_case(plain, failure);
        if !is_like_plain {
            finding.notes.push(consequence(failure));
        }
        calls::add_to_breakdown(self, failure, step, &mut finding)?;
        Ok(Some(finding))
    }

    /// Whether a sanitizer's report hides the real failure: it also comes on an input that works, or it
    /// is a stray read and the plain build goes on to crash somewhere else.
    fn is_beside_the_point(
        &self,
        seen: &Breakdown,
        watched: &Execution,
        failure: &Failure,
        step: usize,
    ) -> Result<bool> {
        let Problem::Fault { fault, .. } = &seen.problem else {
            // The instrumented build is slower, so it may pass a limit that the plain one does not.
            return Ok(failure.runs[step].has_exited());
        };
        if !watched.program.is_sanitized {
            return Ok(false);
        }
        let plain = &failure.runs[step];
        if matches!(fault, Fault::OutOfBounds { is_write: false, .. })
            && matches!(plain.ending, Ending::Signalled(_))
        {
            let bare = self.breakdown_of(&self.watch(plain, Build::Unsanitized, &Watch::default())?);
            let is_unrelated = |bare: Breakdown| {
                let [here, there] =
                    [seen, &bare].map(|it| it.snapshot.frames.first().map(|frame| frame.function.clone()));
                matches!(bare.problem, Problem::Fault { fault: Fault::NullPointer, .. }) && here != there
            };
            return Ok(bare.is_some_and(is_unrelated));
        }
        // An empty input runs too little of the program to tell.
        for index in self.trials.small_inputs() {
            let input = self.trials.input(index);
            if let (Trial::Works(runs), false) =
                (self.trials.on(self.failing, &input)?, input.bytes.is_empty())
            {
                let other = self.breakdown_of(&self.watch(&runs[step], Build::Watched, &Watch::default())?);
                let is_small_case = input.bytes.len() >= failure.input.bytes.len() || plain.has_exited();
                return Ok(is_small_case && other.is_some_and(|other| other.site() == seen.site()));
            }
        }
        Ok(false)
    }

    /// Of files that cannot be swapped one by one, the one in which the failure shows.
    pub fn file_that_shows(&self, failure: &Failure, files: &Names) -> Result<String> {
        for plain in &failure.runs {
            let breakdown = self.breakdown_of(&self.watch(plain, Build::Watched, &Watch::default())?);
            let frames = breakdown.map(|breakdown| breakdown.snapshot.frames).unwrap_or_default();
            if let Some(frame) = frames.into_iter().find(|frame| files.contains(&frame.file)) {
                return Ok(frame.file);
            }
        }
        let last = failure.last_run();
        if last.ending == Ending::TooMuchOutput {
            // It is stopped anywhere, but the lines that print are the ones that run most.
            let execution = &self.watch(last, Build::Watched, &Watch::default())?;
            let theirs = Theirs { project: self.trials.runner.project, execution };
            if let Some(busiest) = theirs.busiest_line(files) {
                return Ok(busiest.file);
            }
        }
        let programs = self.trials.steps[..failure.runs.len()].iter().rev().map(|step| &step.program);
        Ok(programs
            .into_iter()
            .find(|program| files.contains(*program))
            .map_or(self.file.to_owned(), String::clone))
    }

    /// Makes a finding point into the functions that a swap showed to be at fault.
    fn file_under(&self, finding: &mut Finding, failure: &Failure, group: &Names) -> Result<()> {
        let project = self.trials.runner.project;
        let Some(file) = project.written(self.file) else { return Ok(()) };
        let mut candidates = self.functions_run(failure)?;
        if !group.is_empty() {
            let public = project.interface.names();
            let members: Names =
                group.iter().flat_map(|name| file.symbols.reached_from(name, &public)).collect();
            candidates.retain(|name| members.contains(name) || !file.symbols.is_function(name));
        }
        let mut functions = finding.suspects.functions.clone();
        functions.retain(|name| candidates.contains(name));
        let is_placed = finding.function().is_some_and(|name| candidates.contains(name));
        if !is_placed {
            functions.extend(calls::first_other_result(self, failure, &candidates, finding)?);
        }
        // A program's other functions are listed only if something points at them.
        let is_listed_whole = candidates.len() == 1 || !file.defines("main");
        let (is_few, seen) = (candidates.len() <= Suspects::MOST && is_listed_whole, functions.len());
        for name in candidates {
            if !functions.contains(&name) && (is_few || seen == 0) {
                functions.push(name);
            }
        }
        if functions.is_empty() {
            return Ok(());
        }
        if group.len() == 1 {
            finding.notes.push(Note::WorksWith(group.iter().cloned().collect()));
        }
        finding.suspects = if is_few { Suspects::shown(functions) } else { Suspects::guessed(functions) };
        if !is_placed {
            let execution = &self.watch(
                &failure.runs[self.first_wrong_step(failure)?],
                Build::Watched,
                &Watch::default(),
            )?;
            calls::show_functions(self, execution, finding)?;
        }
        Ok(())
    }

    /// The functions that the failing run calls, and that do nothing yet.
    fn stubs(&self, failure: &Failure) -> Result<Vec<Finding>> {
        let Some(file) = self.trials.runner.project.written(self.file) else { return Ok(Vec::new()) };
        let ran = self.functions_run(failure)?;
        let mut findings = Vec::new();
        for function in file.source.outline.functions().iter().filter(|function| ran.contains(&function.name))
        {
            if let Some(stub) = function.stub.clone() {
                let problem = Problem::NotWritten { function: function.name.clone(), stub };
                let finding = Finding::new(problem, self.file, self.test(failure));
                findings.push(super::building::at_line(finding, file.source, Some(function.first_line)));
            }
        }
        Ok(findings)
    }
}
