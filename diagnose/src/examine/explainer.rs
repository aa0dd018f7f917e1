//! What the stages that explain a module's failing checks have in common.

use super::events::Theirs;
use super::modules::CheckedModule;
use crate::build::{Names, Project, StudentFile};
use crate::course::Check;
use crate::findings::Finding;
use crate::observe::Frame;
use crate::search::suspects::Coverage;
use crate::source::Source;
use crate::trial::{CheckResult, CheckRun, Runner};
use anyhow::Result;

/// A finding, with what is needed to tell whether the program depends on it.
pub struct CheckFinding {
    pub finding: Finding,
    /// Whether its check is of something that ordinary use depends on.
    pub is_essential: bool,
    /// The functions that are swapped with its first suspect.
    pub group: Names,
    /// The name that checks give to a symptom which one mistake causes in several functions.
    pub cause: Option<String>,
    /// The other functions that show that symptom.
    pub alike: Names,
}

/// Explains the failures of one module.
pub struct Explainer<'a> {
    pub runner: &'a Runner<'a>,
    pub project: &'a Project<'a>,
    pub module: &'a CheckedModule<'a>,
    pub file: &'a StudentFile<'a>,
    pub groups: Vec<Names>,
    /// A run of each check that is not yet explained by a finding.
    pub runs: Vec<(&'a Check, CheckRun)>,
}

impl<'a> Explainer<'a> {
    pub fn theirs<'r>(&'r self, run: &'r CheckRun) -> Theirs<'r> {
        Theirs { project: self.project, execution: &run.execution }
    }

    pub fn functions_run(&self, run: &CheckRun) -> Names {
        self.theirs(run).functions_run(&self.module.file)
    }

    /// The file that has a function: the module, one of its helpers, or a header.
    pub fn source_of(&self, function: &str) -> &'a Source {
        let helpers = self.project.helpers_of(&self.module.file).into_iter().map(|helper| helper.source);
        let headers = self.project.submission.sources.iter().filter(|source| source.name.ends_with(".h"));
        let mut sources = [self.file.source].into_iter().chain(helpers).chain(headers);
        sources.find(|source| source.outline.function(function).is_some()).unwrap_or(self.file.source)
    }

    pub fn is_mended_by(&self, check: &Check, groups: &[&Names]) -> Result<bool> {
        let swap = self.module.alone.with_functions(groups.iter().copied().flatten());
        Ok(self.runner.check(&swap, check)?.is_some_and(|run| !run.has_failed()))
    }

    pub fn coverage<T: Ord>(
        &self,
        ran: impl Fn(&CheckRun) -> std::collections::BTreeSet<T>,
    ) -> Vec<Coverage<T>> {
        let has_passed = |run: &CheckRun| matches!(run.result, CheckResult::Passed | CheckResult::Leaked);
        self.runs.iter().map(|(_, run)| Coverage { ran: ran(run), has_passed: has_passed(run) }).collect()
    }

    pub fn leak_site(&self, run: &CheckRun) -> Option<Frame> {
        let leaks = &run.execution.observation.leaks;
        leaks.iter().find_map(|leak| self.theirs(run).frame_in(&leak.snapshot.frames, &self.module.file))
    }
}

/// What a check says that its function did wrong. A leak check has no such words.
pub fn problem_of(check: &Check, run: &CheckRun) -> Option<String> {
    run.log.problem.clone().or(Some(check.problem.clone())).filter(|problem| !problem.is_empty())
}
