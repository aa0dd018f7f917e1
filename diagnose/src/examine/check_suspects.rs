//! Finds the functions that make a check fail: by swapping them, or else by ranking them.

use super::building::warnings_in;
use super::explainer::Explainer;
use super::neighbours;
use crate::build::Names;
use crate::course::{Check, Weight};
use crate::findings::{Problem, intricacy};
use crate::observe::Fault;
use crate::search::minimal;
use crate::search::suspects::{self};
use crate::trial::{CheckResult, CheckRun};
use anyhow::Result;
use std::mem::discriminant;

/// How much likelier a function is to be at fault if the check is about it,
const POINTED_AT: f64 = 1.25;
/// if the run crashes or hangs in it, or it allocated a block that is too small, or freed one too soon,
const SEEN: f64 = 1.15;
/// if the check recognises the symptom of a usual mistake in it,
const RECOGNISED: f64 = 1.6;
/// and if the compiler warns of something in it. A missing `return` counts twice.
const WARNED_OF: f64 = 1.5;
/// How much less likely it is for each thing that speaks for it, such as passing all the checks that are about it.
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
        if let Some(position) = self.allocator_of_unset_field(check, run, &functions)? {
            functions[..=position].rotate_right(1);
        }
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

    /// If the first suspect uses a field that nothing has set, the place of the suspect that allocates.
    fn allocator_of_unset_field(
        &self,
        check: &Check,
        run: &CheckRun,
        functions: &[String],
    ) -> Result<Option<usize>> {
        let lines_of = |name: &str| {
            let source = self.source_of(name);
            let lines = source.outline.function(name).into_iter().flat_map(|it| it.first_line..=it.last_line);
            lines.map(move |line| (source, line))
        };
        let allocates = |name: &String| {
            lines_of(name).any(|(source, line)| source.outline.calls_on(line).iter().any(|it| it == "malloc"))
        };
        let Some(position @ 1..) = functions.iter().position(allocates) else { return Ok(None) };
        let user = &functions[0];
        let watched = self.with_values(check, run, user)?;
        let returned = watched.execution.observation.returned.iter();
        let arguments = returned.flat_map(|it| it.frames.first()).flat_map(|frame| &frame.variables);
        for argument in arguments.filter(|variable| variable.is_argument) {
            let is_used = |field: &str| {
                lines_of(user)
                    .any(|(source, line)| source.line(line).contains(&format!("{}->{field}", argument.name)))
            };
            if argument.unset_fields().any(is_used) {
                return Ok(Some(position));
            }
        }
        Ok(None)
    }

    /// Their functions that ran in a failing check, the likeliest first.
    fn ranked_functions(&self, check: &Check, run: &CheckRun) -> Vec<String> {
        let breakdown = self.theirs(run).breakdown();
        let named = run.log.function.as_ref().unwrap_or(&check.function);
        let frame = breakdown
            .as_ref()
            .and_then(|it| self.theirs(run).frame_in(&it.snapshot.frames, &self.module.file));
        let site = frame.as_ref().map(|frame| &frame.function);
        let mut functions: Vec<String> = self.functions_run(run).into_iter().collect();
        functions.sort_by_key(|name| (Some(name) != site, name != named));
        if run.result == CheckResult::Leaked {
            return functions;
        }
        let families = self.families();
        let by_function = self.coverage(|run| self.functions_run(run));
        let family_of = |name: &String| families.iter().find(|family| family.contains(name));
        let crashes: Vec<Names> = self.crashed_runs(run).map(|other| self.functions_run(other)).collect();
        let freer = breakdown.as_ref().and_then(|it| it.freed.first());
        let allocator = breakdown.as_ref().and_then(|it| it.allocated.first());
        let has_overflowed = breakdown.as_ref().is_some_and(|it| is_overflow(&it.problem));
        let seen_handler = freer.or(allocator.filter(|_| has_overflowed));
        // A function that can be swapped alone may only have been given a wrong argument by this one.
        let own_group = self.groups.iter().find(|group| group.contains(named));
        let mut frames = breakdown.iter().flat_map(|it| &it.snapshot.frames);
        let caller = frames.find(|frame| own_group.is_some_and(|group| group.contains(&frame.function)));
        let caller = caller.filter(|_| site.is_some_and(|site| self.project.interface.get(site).is_some()));
        let is_recognised = *named != check.function || run.log.hint.is_some();
        let likelihood = |name: &String| {
            // A function's own helper runs in fewer checks only because of that function's branches.
            let relatives = family_of(name).into_iter().flatten().chain([name]);
            let suspicion = relatives.map(|it| suspects::suspicion(it, &by_function)).fold(0.0, f64::max);
            let warnings = warnings_in(self.project, &self.module.file, name);
            let mut likelihood = suspicion * self.size_of(name).powf(SIZE_EXPONENT);
            // Where something was seen in one function of a family, the others are not pointed at.
            let is_by_family = (site.is_none() && run.log.function.is_none()) || Some(name) == site;
            let is_named =
                name == named || (is_by_family && family_of(named).is_some_and(|it| it.contains(name)));
            let is_seen = Some(name) == site
                || seen_handler.into_iter().chain(caller).any(|frame| frame.function == *name);
            for (applies, factor) in [
                (is_named, POINTED_AT),
                (is_seen, SEEN),
                (is_recognised && name == named, RECOGNISED),
                (!is_named && !is_seen && self.passes_own_checks(name), CLEARED),
                (self.source_of(name).name != self.module.file, CLEARED),
                // One mistake that crashes several functions is in what they all have in common.
                (!crashes.iter().all(|ran| ran.contains(name)), CLEARED * CLEARED),
                (!warnings.is_empty(), WARNED_OF),
                (warnings.iter().any(|warning| warning.kind().contains("return-type")), WARNED_OF),
            ] {
                likelihood *= if applies { factor } else { 1.0 };
            }
            likelihood
        };
        let mut scored: Vec<(f64, String)> =
            functions.into_iter().map(|name| (likelihood(&name), name)).collect();
        scored.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut functions: Vec<String> = scored.into_iter().map(|(_, name)| name).collect();
        // One function's helpers must not take every place.
        let first_family =
            families.iter().find(|family| functions.first().is_some_and(|it| family.contains(it)));
        if let Some(position @ 3..) =
            functions.iter().position(|name| first_family.is_some_and(|it| !it.contains(name)))
        {
            functions[2..=position].rotate_right(1);
        }
        // A block that is too small, or was freed too soon, is as likely to be at fault as its user.
        if let Some(handler) = freer.or(allocator)
            && let Some(position @ 2..) = functions.iter().position(|name| *name == handler.function)
        {
            functions[1..=position].rotate_right(1);
        }
        // The owner of a variable that is gone, a function that uses what it has freed, and one that never
        // returns are no mere guesses.
        let culprit = match breakdown.as_ref().map(|it| &it.problem) {
            Some(Problem::Fault { fault: Fault::UseAfterScope { function, .. }, .. }) => function.as_ref(),
            Some(Problem::Stopped { site, .. }) => site.as_ref(),
            _ => site.filter(|&site| freer.is_some_and(|frame| frame.function == *site)),
        };
        let is_stub =
            |name: &str| self.source_of(name).outline.function(name).is_some_and(|it| it.stub.is_some());
        functions.sort_by_key(|name| (Some(name) != culprit, !is_stub(name)));
        functions
    }

    /// Each public function, together with the private ones that no other public function calls.
    fn families(&self) -> Vec<Names> {
        let public = self.project.interface.names();
        let heads = self.project.interface.functions_of(&self.module.file);
        let reached: Vec<Names> =
            heads.iter().map(|name| self.file.symbols.reached_from(name, &public)).collect();
        let is_unshared = |name: &&String| reached.iter().filter(|names| names.contains(*name)).count() == 1;
        reached.iter().map(|names| names.iter().filter(is_unshared).cloned().collect()).collect()
    }

    /// The runs that crash with the same fault as this one. There is none if it does not crash.
    fn crashed_runs<'r>(&'r self, run: &'r CheckRun) -> impl Iterator<Item = &'r CheckRun> {
        let fault =
            |run: &CheckRun| run.execution.observation.crash.as_ref().map(|crash| discriminant(&crash.fault));
        self.runs
            .iter()
            .map(|(_, other)| other)
            .filter(move |other| fault(other).is_some() && fault(other) == fault(run))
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

fn is_overflow(problem: &Problem) -> bool {
    matches!(problem, Problem::Fault { fault: Fault::OutOfBounds { .. }, .. })
}
