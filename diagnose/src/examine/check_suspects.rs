//! Finds the functions that make a check fail: by swapping them, or else by ranking them.

use super::explainer::Explainer;
use super::neighbours;
use crate::build::Names;
use crate::course::{Check, Weight};
use crate::findings::{Problem, Suspects};
use crate::observe::{Fault, Region};
use crate::search::minimal;
use crate::search::suspects::{keep_among_first, likeliest_first};
use crate::trial::{CheckResult, CheckRun};
use anyhow::Result;

impl Explainer<'_> {
    /// The functions in which the fault is, the likeliest first, and the group that was shown to hold it.
    pub fn suspects(&self, check: &Check, run: &CheckRun) -> Result<(Vec<String>, Names)> {
        if check.weight == Weight::Speed {
            // It ran in a plain build, which tells only where it was when it was stopped.
            let frames = self.theirs(run).breakdown().map(|it| it.snapshot.frames).unwrap_or_default();
            let mut functions: Vec<String> = frames.into_iter().map(|frame| frame.function).collect();
            functions.push(check.function.clone());
            functions.dedup();
            let group = self.groups.iter().find(|group| group.contains(&check.function));
            return Ok((functions, group.cloned().unwrap_or_default()));
        }
        let mut functions = self.ranked_functions(check, run)?;
        let public = self.project.interface.names();
        let members = |group: &Names| -> Names {
            group.iter().flat_map(|name| self.file.symbols.reached_from(name, &public)).collect()
        };
        let position = |group: &Names| functions.iter().position(|name| members(group).contains(name));
        let mut groups: Vec<&Names> =
            self.groups.iter().filter(|group| functions.iter().any(|name| group.contains(name))).collect();
        groups.sort_by_key(|group| position(group));

        let mending = match groups[..] {
            [] => None,
            [only] => Some(only),
            [first, ..] if self.is_mended_by(check, &[first])? => Some(first),
            _ => minimal::subset(&groups, |chosen| self.is_mended_by(check, chosen))?.map(|needed| needed[0]),
        };
        let Some(mending) = mending else { return Ok((functions, Names::new())) };
        let group =
            neighbours::deepest_that_mends(self.file, mending, groups, |it| self.is_mended_by(check, &[it]))?;
        let in_group = members(group);
        functions.retain(|name| in_group.contains(name) || !self.file.symbols.is_function(name));
        Ok((functions, group.clone()))
    }

    /// Their functions that ran in a failing check, the likeliest first.
    fn ranked_functions(&self, check: &Check, run: &CheckRun) -> Result<Vec<String>> {
        let (named, site) = (run.function(check), self.site_of(run));
        let site = site.as_ref();
        let mut functions: Vec<String> = self.functions_run(run).into_iter().collect();
        functions.sort_by_key(|name| (Some(name) != site, name != named));
        if run.result == CheckResult::Leaked {
            return Ok(functions);
        }
        let mut functions = likeliest_first(self.suspects_with_signs(check, run, functions)?);
        let breakdown = self.theirs(run).breakdown();
        let freer = breakdown.as_ref().and_then(|it| it.freed.first());
        let allocator = breakdown.as_ref().and_then(|it| it.allocated.first());
        // The title's function must be among those that are shown, and one function's helpers must not take
        // every place.
        let public = self.project.interface.names();
        let second_public = functions.iter().filter(|name| public.contains(*name)).nth(1).cloned();
        let wanted = [Some(named.to_owned()), second_public];
        keep_among_first(&mut functions, &wanted.iter().flatten().collect::<Vec<_>>(), Suspects::MOST);
        // A block that is too small, or was freed too soon, is as likely to be at fault as its user.
        if let Some(handler) = freer.or(allocator)
            && let Some(position @ 2..) = functions.iter().position(|name| *name == handler.function)
        {
            functions[1..=position].rotate_right(1);
        }
        // The owner of a variable that is gone or that it overruns, a function that uses what it has freed,
        // and one that never returns are no mere guesses.
        let owns = |function: &String, name: &str| {
            let mut frames = breakdown.iter().flat_map(|it| &it.snapshot.frames);
            let variable = frames.find(|frame| frame.function == *function).and_then(|it| it.variable(name));
            variable.is_some_and(|variable| !variable.is_argument)
        };
        let culprit = match breakdown.as_ref().map(|it| &it.problem) {
            Some(Problem::Fault { fault: Fault::UseAfterScope { function, .. }, .. }) => function.as_ref(),
            Some(Problem::Fault {
                fault: Fault::OutOfBounds { region: Region::Local, is_write: true, variable: Some(name), .. },
                ..
            }) => site.filter(|site| owns(site, name)),
            Some(Problem::Stopped { site, .. }) => site.as_ref(),
            _ => site.filter(|&site| freer.is_some_and(|frame| frame.function == *site)),
        };
        let is_stub =
            |name: &str| self.source_of(name).outline.function(name).is_some_and(|it| it.stub.is_some());
        functions.sort_by_key(|name| (Some(name) != culprit, !is_stub(name)));
        Ok(functions)
    }
}
