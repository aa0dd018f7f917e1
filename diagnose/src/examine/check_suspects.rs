//! Finds the functions that make a check fail: by swapping them, or else by ranking them.

use super::building::warnings_in;
use super::explainer::Explainer;
use crate::build::Names;
use crate::course::{Check, Weight};
use crate::findings::{Problem, intricacy};
use crate::observe::Fault;
use crate::search::minimal;
use crate::search::suspects::{self};
use crate::trial::{CheckResult, CheckRun};
use anyhow::Result;

/// How much likelier a function is to be at fault if the check is about it,
const POINTED_AT: f64 = 1.25;
/// if the run crashes or hangs in it, or the check sees a symptom of its own,
const BROKE_DOWN: f64 = 1.15;
/// and if the compiler warns of something in it.
const WARNED_OF: f64 = 1.5;
/// How much less likely it is if it passes all the checks that are about it.
const CLEARED: f64 = 0.8;
/// More code has more room for a mistake.
const SIZE_EXPONENT: f64 = 0.15;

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
            if Some(name) == site || run.log.function.as_ref() == Some(name) {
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
}
