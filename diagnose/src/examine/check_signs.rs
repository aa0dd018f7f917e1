//! Gathers what speaks for and against each function that ran in a failing check.

use super::building::{leaves_a_name_unused, warnings_in};
use super::events::Breakdown;
use super::explainer::Explainer;
use crate::build::Names;
use crate::course::{Check, Weight};
use crate::findings::{Problem, intricacy};
use crate::observe::{Fault, Location, Region, Watch};
use crate::search::suspects::{self, Sign, Suspect};
use crate::source::assigns_in_place;
use crate::trial::{CheckResult, CheckRun};
use anyhow::Result;
use std::collections::BTreeSet;

impl Explainer<'_> {
    pub fn suspects_with_signs(
        &self,
        check: &Check,
        run: &CheckRun,
        names: Vec<String>,
    ) -> Result<Vec<Suspect>> {
        let families = self.families();
        let by_function = self.coverage(|run| self.functions_run(run));
        let by_line = self.coverage(|run| run.execution.observation.lines.keys().cloned().collect());
        let mut signs = self.signs_of_failure(check, run);
        if names.len() > 1 {
            signs.extend(self.signs_from_other_memory(check, run, &names)?);
        }
        let breakdown = self.theirs(run).breakdown();
        let follows_a_bad_pointer = matches!(
            breakdown.as_ref().map(|it| &it.problem),
            Some(Problem::Fault { fault: Fault::NullPointer | Fault::WildPointer, .. })
        );
        let mut all = Vec::new();
        for name in names {
            let source = self.source_of(&name);
            let mut lines = self.body_of(&name);
            lines.retain(|location| run.execution.observation.lines.get(location) > Some(&0));
            // A function's own helper runs in fewer checks only because of that function's branches.
            let relatives = families.iter().filter(|family| family.contains(&name)).flatten().chain([&name]);
            let of_family = relatives.map(|it| suspects::suspicion(it, &by_function)).fold(0.0, f64::max);
            let of_line = lines.iter().map(|it| suspects::suspicion(it, &by_line)).reduce(f64::max);
            let mut own_signs: BTreeSet<Sign> =
                signs.iter().filter(|(function, _)| *function == name).map(|&(_, sign)| sign).collect();
            let of_function = self.signs_of_function(&name);
            let is_pointed_at = !own_signs.is_empty() || of_function.contains(&Sign::LeavesANameUnused);
            // A wrong order, say, shows only when two functions work together.
            if !is_pointed_at && check.weight == Weight::RoundTrip && self.passes_own_checks(&name) {
                own_signs.insert(Sign::PassesOwnChecks);
            }
            if breakdown.is_some() {
                own_signs.remove(&Sign::Named);
            }
            if matches!(
                breakdown.as_ref().map(|it| &it.problem),
                Some(Problem::Fault { fault: Fault::NullPointer, .. })
            ) {
                own_signs.remove(&Sign::BreaksDown);
            }
            if follows_a_bad_pointer && !assigns_in_place(&source.outline, &name) {
                own_signs.insert(Sign::StoresNothing);
            }
            let size = lines.iter().map(|location| intricacy(source, location.line)).sum();
            if size == 0 {
                own_signs.insert(Sign::RunsNoCode);
            }
            own_signs.extend(of_function);
            all.push(Suspect {
                of_family,
                of_line: of_line.unwrap_or(suspects::suspicion(&name, &by_function)),
                size,
                signs: own_signs,
                name,
            });
        }
        Ok(all)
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

    /// The function of the module in which a run crashes or is stopped.
    pub fn site_of(&self, run: &CheckRun) -> Option<String> {
        let breakdown = self.theirs(run).breakdown()?;
        Some(self.theirs(run).frame_in(&breakdown.snapshot.frames, &self.module.file)?.function)
    }

    /// The functions that the failures point at.
    fn signs_of_failure(&self, check: &Check, run: &CheckRun) -> Vec<(String, Sign)> {
        let named = run.function(check);
        let mut signs = vec![(named.to_owned(), Sign::Named)];
        // A title may speak of two: "write_code and flush_codes write the wrong bits".
        let words = check.problem.split(' ').filter(|word| self.project.interface.get(word).is_some());
        signs.extend(words.map(|word| (word.to_owned(), Sign::Named)));
        if named != check.function || run.log.hint.is_some() {
            signs.push((named.to_owned(), Sign::Recognised));
        }
        for other in self.runs.iter().map(|(_, other)| other).chain([run]) {
            signs.extend(self.site_of(other).map(|site| (site, Sign::BreaksDown)));
        }
        if let Some(breakdown) = self.theirs(run).breakdown() {
            let handler = breakdown.freed.first().or(breakdown.allocated.first());
            signs.extend(handler.map(|frame| (frame.function.clone(), Sign::HandlesTheBlock)));
        }
        signs
    }

    /// Runs the check again with memory that is more forgiving.
    fn signs_from_other_memory(
        &self,
        check: &Check,
        run: &CheckRun,
        names: &[String],
    ) -> Result<Vec<(String, Sign)>> {
        let (swap, mut signs) = (&self.module.alone, Vec::new());
        if let Some(breakdown) = self.theirs(run).breakdown().filter(writes_past_a_block)
            && let Some(allocator) = breakdown.allocated.first()
            && self.are_results_right_unguarded()?
        {
            signs.push((allocator.function.clone(), Sign::AllocatesTooLittle));
        }
        let allocators: Vec<&String> = names.iter().filter(|name| self.calls(name, "malloc")).collect();
        if !allocators.is_empty() && run.result != CheckResult::Stopped {
            let watch = Watch { zeroes_heap: true, finds_use_after_return: true, ..Watch::default() };
            if let Some(zeroed) = self.runner.check_watching(swap, check, watch)?
                && (zeroed.result != run.result || self.site_of(&zeroed) != self.site_of(run))
            {
                signs.extend(allocators.into_iter().map(|name| (name.clone(), Sign::LeavesMemoryUnset)));
            }
        }
        Ok(signs)
    }

    /// A plain run that crashes tells nothing, since an overrun may spoil the heap's own records.
    fn are_results_right_unguarded(&self) -> Result<bool> {
        for (check, _) in self.runs.iter().filter(|(_, run)| run.result == CheckResult::Crashed) {
            if self
                .runner
                .plain_check(&self.module.alone, check)?
                .is_none_or(|it| it.result == CheckResult::Mismatch)
            {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// What the other checks and the compiler say of a function.
    fn signs_of_function(&self, name: &str) -> Vec<Sign> {
        let mut failures =
            self.runs.iter().filter(|(_, other)| other.has_failed() && other.result != CheckResult::Leaked);
        let mut signs = Vec::new();
        for (applies, sign) in [
            (failures.any(|(_, other)| !self.functions_run(other).contains(name)), Sign::MissesAFailure),
            (self.source_of(name).name != self.module.file, Sign::InAnotherFile),
            (!warnings_in(self.project, &self.module.file, name).is_empty(), Sign::WarnedOf),
            (leaves_a_name_unused(self.project, &self.module.file, name), Sign::LeavesANameUnused),
            (self.has_idle_loop(name), Sign::HasIdleLoop),
            (self.calls(name, name), Sign::IsRecursive),
            (self.source_of(name).outline.function(name).is_some_and(|it| it.is_static), Sign::IsPrivate),
        ] {
            if applies {
                signs.push(sign);
            }
        }
        signs
    }

    fn body_of(&self, name: &str) -> Vec<Location> {
        let source = self.source_of(name);
        let lines = source.outline.function(name).into_iter().flat_map(|it| it.first_line + 1..=it.last_line);
        lines.map(|line| Location { file: source.name.clone(), line }).collect()
    }

    fn calls(&self, name: &str, callee: &str) -> bool {
        let outline = &self.source_of(name).outline;
        self.body_of(name).iter().any(|at| outline.calls_on(at.line).iter().any(|it| it == callee))
    }

    /// Whether it has a loop that is reached, and whose body runs in no check.
    fn has_idle_loop(&self, name: &str) -> bool {
        let (source, body) = (self.source_of(name), self.body_of(name));
        let never_runs =
            |line| self.runs.iter().all(|(_, run)| self.theirs(run).count(source, line) <= Some(0));
        let finished = self.runs.iter().filter(|(_, run)| run.execution.has_exited());
        let mut loops = finished.flat_map(|(_, run)| self.theirs(run).empty_loops(source));
        loops.any(|[head, inside]| body.iter().any(|at| at.line == head) && never_runs(inside))
    }

    /// Whether there are checks about a function, and all of them pass.
    fn passes_own_checks(&self, name: &str) -> bool {
        let mut own = self.runs.iter().filter(|(check, _)| check.function == name).peekable();
        own.peek().is_some()
            && own.all(|(_, run)| matches!(run.result, CheckResult::Passed | CheckResult::Leaked))
    }
}

fn writes_past_a_block(breakdown: &Breakdown) -> bool {
    matches!(
        breakdown.problem,
        Problem::Fault {
            fault: Fault::OutOfBounds { region: Region::Heap, is_write: true, offset: Some(0..), .. },
            ..
        }
    )
}
