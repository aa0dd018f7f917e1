//! Runs the course's C checks.

use super::runner::{Execution, Invocation, Runner};
use crate::build::{Build, Linked, Names, Swap, Target};
use crate::course::{Check, Weight};
use crate::observe::{CheckLog, End, Watch};
use crate::sandbox::{Ending, Patience};
use anyhow::{Context, Result, bail};

/// The steps after which a check leaves the sweep, to be run by itself.
const SWEEP_BUDGET: u64 = 5_000_000;

/// How one check went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckResult {
    Passed,
    /// It gave up, because a step that another check covers had failed.
    Blocked,
    /// It saw a wrong result.
    Mismatch,
    Crashed,
    Stopped,
    /// The program ended in the middle of it.
    Exited,
    Leaked,
}

/// One run of one check.
#[derive(Clone)]
pub struct CheckRun {
    pub result: CheckResult,
    pub log: CheckLog,
    pub execution: Execution,
}

impl CheckRun {
    fn of(execution: Execution) -> Self {
        let log = CheckLog::of(&execution.outcome);
        let result = match log.end {
            _ if execution.was_stopped() => CheckResult::Stopped,
            _ if log.expected.is_some() => CheckResult::Mismatch,
            _ if !execution.has_exited() => CheckResult::Crashed,
            Some(End::Passed) if execution.observation.leaks.is_empty() => CheckResult::Passed,
            Some(End::Passed) => CheckResult::Leaked,
            Some(End::Blocked) => CheckResult::Blocked,
            None => CheckResult::Exited,
        };
        Self { result, log, execution }
    }

    /// Whether it passed, with no undefined behaviour and no stream closed.
    pub fn is_clean(&self) -> bool {
        let observation = &self.execution.observation;
        self.result == CheckResult::Passed && observation.undefined.is_empty() && !observation.closed_streams
    }

    /// The function that its failure speaks of.
    pub fn function<'r>(&'r self, check: &'r Check) -> &'r str {
        self.log.function.as_ref().unwrap_or(&check.function)
    }

    pub fn has_failed(&self) -> bool {
        !matches!(self.result, CheckResult::Passed | CheckResult::Blocked)
    }
}

impl Runner<'_> {
    /// The course's checks, as their own program lists them.
    pub fn list_checks(&self) -> Result<Vec<Check>> {
        if !self.project.reference.has_checks() {
            return Ok(Vec::new());
        }
        let reference = self.project.all_swapped();
        if let Linked::Blocked(obstacle) = self.link(&reference, &Target::Checks, Build::Plain)? {
            bail!("the course's checks do not link with its reference: {}", obstacle.for_staff());
        }
        let listing = self.plain(&reference, &Invocation::of(Target::Checks, vec!["--list".into()]))?;
        let listing = listing
            .filter(|it| it.ending == Ending::Exited(0))
            .context("the course's checks do not start")?;
        let checks = Check::parse_list(&String::from_utf8_lossy(&listing.outcome.stdout))?;
        for check in &checks {
            let is_declared = |header: &crate::source::Source| header.outline.mentions(&check.function);
            if !self.project.reference.headers.iter().any(is_declared) {
                bail!(
                    "the check {} is of {}, which no header of the course declares",
                    check.name,
                    check.function
                );
            }
        }
        Ok(checks)
    }

    /// Runs one check in a process of its own. None if it cannot be built.
    pub fn check(&self, swap: &Swap, check: &Check) -> Result<Option<CheckRun>> {
        self.check_watching(swap, check, Watch { finds_use_after_return: true, ..Watch::default() })
    }

    pub fn check_watching(&self, swap: &Swap, check: &Check, watch: Watch) -> Result<Option<CheckRun>> {
        let mut invocation = Invocation::of(Target::Checks, vec![check.name.clone()]);
        let mut build = Build::Watched;
        if check.weight == Weight::Speed {
            // Watching would be most of its time.
            (invocation.patience, build) = (Patience::Timed, Build::Plain);
        }
        let watch = Watch { finds_leaks: check.weight == Weight::Leak, ..watch };
        Ok(self.run(swap, build, &invocation, &watch)?.map(CheckRun::of))
    }

    /// Runs a check in a build with no sanitizers.
    pub fn plain_check(&self, swap: &Swap, check: &Check) -> Result<Option<CheckRun>> {
        Ok(self.plain(swap, &Invocation::of(Target::Checks, vec![check.name.clone()]))?.map(CheckRun::of))
    }

    /// Those of the checks that pass with nothing to remark on. One process forks for all of them,
    /// which is what makes a sound module quick. It gives up at the first failure.
    pub fn sweep(&self, swap: &Swap, checks: &[&Check]) -> Result<Names> {
        let mut arguments = vec!["--each".to_owned()];
        arguments.extend(checks.iter().filter(|it| it.weight != Weight::Speed).map(|it| it.name.clone()));
        let watch = Watch {
            step_budget: Some(SWEEP_BUDGET),
            finds_leaks: true,
            finds_use_after_return: true,
            halts: true,
            ..Watch::default()
        };
        let sweep =
            self.run_once(swap, Build::Watched, &Invocation::of(Target::Checks, arguments), &watch)?;
        let passed = sweep.as_ref().and_then(|sweep| sweep.outcome.records.get("passed"));
        Ok(String::from_utf8_lossy(passed.map_or(&[], Vec::as_slice)).lines().map(String::from).collect())
    }
}
