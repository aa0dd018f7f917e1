//! Finds the file, and where it can the function, that a program's leak comes from.

use super::building::at_line;
use super::events::Theirs;
use super::events::leaked_bytes;
use super::inspector::Inspector;
use crate::build::{Build, Names, Swap};
use crate::findings::{Finding, Note, Problem, Replay, Suspects, lines_to_show};
use crate::observe::{Event, Frame, Watch};
use crate::search::minimal;
use crate::trial::{Execution, TriedInput};
use anyhow::Result;
use std::collections::BTreeSet;

impl Inspector<'_> {
    /// One finding for each line of the program from which lost blocks come. A tree is one leak.
    pub fn add_leaks(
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
            let frames = leaks
                .iter()
                .map(|leak| theirs.frames(&leak.snapshot.frames))
                .find(|frames| !frames.is_empty());
            let frames = frames.unwrap_or_default();
            let owner = match self.shows_among_reference(plain, watch, remains)? {
                true => Some(program.to_owned()),
                false => self.module_that_leaks(plain, watch, &frames, remains)?,
            };
            let Some(owner) = owner else { continue };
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
        allocation: &[Frame],
        remains: impl Fn(&Execution) -> bool,
    ) -> Result<Option<String>> {
        let project = self.trials.runner.project;
        let is_kept_module = |name: &str| !self.is_program(name) && project.kept(&self.swap, name).is_some();
        if self.known.iter().any(|it| matches!(it.problem, Problem::Leak { .. }) && is_kept_module(&it.owner))
        {
            return Ok(None);
        }
        let mut modules: Vec<&String> =
            project.reference.files.iter().map(|it| &it.name).filter(|it| is_kept_module(it)).collect();
        // Any swap may leave a stale pointer that hides the leak, so those that made the block come first.
        modules.sort_by_key(|name| !allocation.iter().any(|frame| frame.file == **name));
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
}
