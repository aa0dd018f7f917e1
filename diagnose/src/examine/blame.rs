//! Which of a module's findings break the program, shown by swapping single functions.

use super::building;
use super::check_findings;
use super::culprits::Culprits;
use super::events::Theirs;
use super::explainer::CheckFinding;
use super::failed_run::{FailedRun, onset_of};
use super::modules::{CheckedModule, why_untestable};
use super::neighbours;
use super::results::Results;
use crate::build::{Build, Names, Obstacle, Swap};
use crate::findings::{Mark, Note, Onset, Problem, Rank, Skip, Suspects, Test};
use crate::observe::Watch;
use crate::sandbox::Ending;
use crate::search::minimal;
use crate::trial::{Failure, Trial, Trials};
use anyhow::Result;

/// All the findings and marks of one module.
pub fn examine_module(
    trials: &Trials,
    module: &CheckedModule,
    modules: &[CheckedModule],
    culprits: &Culprits,
) -> Result<Results> {
    let (project, file) = (trials.runner.project, &module.file);
    let mut results = Results::default();
    let is_culprit = culprits.fails_by_itself(file);
    let team = if culprits.working.files.contains(file) { &module.alone } else { &culprits.working };
    let mut found = check_findings::explain(trials.runner, module, team, &mut results)?;
    if project.reference.file(file).is_some_and(|file| !file.is_given) {
        mark_module(trials, module, culprits, &mut results);
    }
    if is_culprit {
        let failing = culprits.team_of(project, file);
        match trials.smallest_failure(&failing)? {
            Some(Trial::Blocked(obstacle)) => raise_obstacle(trials, file, &obstacle, &mut results),
            Some(Trial::Fails(failure)) => {
                let run = FailedRun { trials, file, failing: &failing, working: &culprits.working };
                raise_or_explain(&run, &failure, modules, &mut found, &mut results)?;
                neighbours::excuse_by_own_callers(&run, &failure, &mut found)?;
            }
            _ => {}
        }
    }
    if !culprits.working.files.contains(file) {
        note_reliance(trials, &culprits.working, &mut found)?;
    }
    neighbours::note_faulty_callees(project, file, &mut found, &mut results.findings);
    results.findings.extend(found.into_iter().map(|found| found.finding));
    Ok(results)
}

/// Warns where their other code has made up for a mistake, so that mending it alone would do harm.
fn note_reliance(trials: &Trials, working: &Swap, found: &mut [CheckFinding]) -> Result<()> {
    for found in found
        .iter_mut()
        .filter(|it| it.is_essential && matches!(it.finding.problem, Problem::Mismatch { .. }))
    {
        if matches!(trials.on(&working.with_functions(&found.group), &trials.input(0))?, Trial::Fails(_)) {
            found.finding.notes.push(Note::ReliedOn);
        }
    }
    Ok(())
}

/// The tests that every module has, beside the course's checks.
fn mark_module(trials: &Trials, module: &CheckedModule, culprits: &Culprits, results: &mut Results) {
    let (project, file) = (trials.runner.project, &module.file);
    let test = Test::HasEveryFunction { file: file.clone() };
    match project.written(file) {
        None => results.mark(test, Mark::Skipped(Skip::NotWritten)),
        Some(theirs) if !theirs.compiles => results.mark(test, Mark::Skipped(Skip::DoesNotBuild)),
        Some(theirs) => {
            let mut findings = Vec::new();
            for name in project.missing_from(file) {
                let mut finding = building::lacks(project, theirs, &name);
                let mut checks = module.attempts.iter().filter(|(check, _)| check.function == name);
                finding.is_cosmetic = checks.any(|(check, _)| check.weight == crate::course::Weight::Print);
                findings.push(finding);
            }
            results.judge(test, findings);
        }
    }
    if module.attempts.is_empty() {
        let mark = match why_untestable(trials.runner, file) {
            Some(skip @ (Skip::NotWritten | Skip::DoesNotBuild)) => Mark::Skipped(skip),
            _ if culprits.is_swapped_along(file) => Mark::Skipped(Skip::CannotMix),
            _ => Mark::passed_if(!culprits.files.contains(file)),
        };
        results.mark(Test::IsNoCulprit { file: file.clone() }, mark);
    }
}

/// What stops the build breaks the program. So does every missing function that their files call.
fn raise_obstacle(trials: &Trials, file: &str, obstacle: &Obstacle, results: &mut Results) {
    let project = trials.runner.project;
    let findings = building::obstacle_finding(project, file, obstacle).into_iter().collect();
    results.extend(Results { findings, scores: Vec::new() });
    for finding in &mut results.findings {
        if let Problem::Lacks { name, .. } = &finding.problem
            && project.files.iter().any(|file| file.symbols.undefined.contains(name))
        {
            finding.rank = Rank::Breaks;
        }
    }
}

/// Finds the functions that must be swapped. Each gets a finding: a check's, or else one from the run.
fn raise_or_explain(
    run: &FailedRun,
    failure: &Failure,
    modules: &[CheckedModule],
    found: &mut Vec<CheckFinding>,
    results: &mut Results,
) -> Result<()> {
    let (trials, project) = (run.trials, run.trials.runner.project);
    let mut groups = project.function_groups(run.file);
    let missing = project.missing_from(run.file);
    groups.retain(|group| !group.iter().all(|name| missing.contains(name)));
    groups.sort_by_key(|group| {
        let own = || found.iter().filter(|it| it.group == *group);
        (!own().any(|it| it.is_essential), own().count() == 0)
    });
    let swap_of = |groups: &[Names]| run.failing.with_functions(groups.iter().flatten());
    let likely: Vec<Names> = groups
        .iter()
        .filter(|group| found.iter().any(|it| it.group == **group && it.is_essential))
        .cloned()
        .collect();
    let mut needed = minimal::subset(&likely, |chosen| trials.works(&swap_of(chosen)))?;
    if needed.is_none() {
        needed = minimal::subset(&groups, |chosen| trials.works(&swap_of(chosen)))?;
    }
    let Some(needed) = needed else {
        // Its private functions are at fault, or it had to be swapped together with others.
        if !raise(found, |it| it.is_essential, onset_of(failure)) {
            results.findings.extend(run.explain(failure.clone(), &Names::new())?);
        }
        return Ok(());
    };

    for group in &needed {
        let others: Vec<Names> = needed.iter().filter(|other| *other != group).cloned().collect();
        let (failing, working) = (swap_of(&others), swap_of(&needed));
        let Some(Trial::Fails(failure)) = trials.smallest_failure(&failing)? else { continue };
        let run = FailedRun { failing: &failing, working: &working, ..*run };
        let group = &deepest_group(&run, group, &groups)?;
        let ran = if found.iter().any(|it| it.group == *group) {
            run.functions_run(&failure)?
        } else {
            Names::new()
        };
        let is_raised = if group.len() == 1 {
            let is_its =
                |it: &CheckFinding| it.group == *group && !matches!(it.finding.problem, Problem::Leak { .. });
            let is_raised = raise(found, |it| is_its(it) && it.is_essential, onset_of(&failure));
            for found in found.iter_mut().filter(|it| is_its(it) && it.finding.rank == Rank::Breaks) {
                found.finding.notes.push(Note::WorksWith(group.iter().cloned().collect()));
            }
            is_raised
        } else {
            // Within a group, nothing but a function that the failing run uses can be at fault.
            let is_used = |it: &CheckFinding| it.finding.function().is_some_and(|name| ran.contains(name));
            raise(found, |it| it.group == *group && it.is_essential && is_used(it), onset_of(&failure))
        };
        if is_raised {
            continue;
        }
        let other_cure = neighbours::module_that_also_mends(&run, modules)?;
        let (input, onset) = (failure.input.name.clone(), onset_of(&failure));
        for mut finding in run.explain(failure, group)? {
            finding.notes.extend(other_cure.clone().map(Note::AlsoMendedBy));
            let is_seen_here = finding.notes.iter().any(|note| {
                matches!(note, Note::Stack(frames) if frames.first().is_some_and(|it| it.file == finding.file))
            }) || matches!(finding.problem, Problem::UnsetVariable { .. });
            let is_related = |it: &CheckFinding| {
                let is_suspect =
                    |name| if is_seen_here { finding.function() == Some(name) } else { ran.contains(name) };
                it.group == *group
                    && !matches!(it.finding.problem, Problem::Leak { .. })
                    && it.finding.function().is_some_and(is_suspect)
            };
            let related = found.iter().position(is_related).filter(|_| finding.rank == Rank::Breaks);
            let Some(mut clue) = related.map(|index| found.remove(index).finding) else {
                results.findings.push(finding);
                continue;
            };
            // One function gets one finding: the run's if that has a line to show, or else the check's.
            if !is_seen_here
                || matches!(finding.problem, Problem::WrongRun { .. } | Problem::WrongField { .. })
            {
                (clue.rank, clue.onset) = (Rank::Breaks, onset);
                clue.notes.push(Note::OnlyClue { input: input.clone() });
                finding = clue;
            } else if let Problem::Mismatch { function, problem, .. } = clue.problem {
                finding.notes.push(Note::AlsoFails { function, problem });
            }
            results.findings.push(finding);
        }
    }
    Ok(())
}

/// The reference's caller may do without their callee, and so hide a fault in it.
fn deepest_group(run: &FailedRun, group: &Names, groups: &[Names]) -> Result<Names> {
    let Some(file) = run.trials.runner.project.written(run.file) else { return Ok(group.clone()) };
    let callees = |group: &Names| -> Names {
        group.iter().flat_map(|name| file.symbols.reached_from(name, &Names::new())).collect()
    };
    let mut deepest = group;
    for other in groups.iter().filter(|other| *other != group) {
        if !other.is_disjoint(&callees(deepest)) && run.trials.works(&run.failing.with_functions(other))? {
            deepest = other;
        }
    }
    Ok(deepest.clone())
}

/// Returns whether it raised any.
fn raise(found: &mut [CheckFinding], is_to_blame: impl Fn(&CheckFinding) -> bool, onset: Onset) -> bool {
    let mut is_any_raised = false;
    for found in found.iter_mut().filter(|found| is_to_blame(found)) {
        (found.finding.rank, found.finding.onset) = (Rank::Breaks, onset);
        is_any_raised = true;
    }
    is_any_raised
}

/// Where files can only be swapped as one, the failure is shown, and none of them is blamed for it.
pub fn examine_tied_files(trials: &Trials, culprits: &Culprits) -> Result<Results> {
    let (project, mut results) = (trials.runner.project, Results::default());
    for set in &culprits.tied_sets {
        let Some(first) = set.first() else { continue };
        let failing = culprits.team_of_all(project, set);
        match trials.smallest_failure(&failing)? {
            Some(Trial::Blocked(obstacle)) => {
                let file = obstacle.file().unwrap_or(first);
                results.findings.extend(building::obstacle_finding(project, file, &obstacle));
            }
            Some(Trial::Fails(failure)) => {
                let run = FailedRun { trials, file: first, failing: &failing, working: &culprits.working };
                let file = run.file_that_shows(&failure, set)?;
                let mut findings =
                    FailedRun { file: &file, ..run }.explain(failure.clone(), &Names::new())?;
                // The line that wrote a wrong byte may be in another of the files.
                let innermost = findings.iter().flat_map(|it| &it.notes).find_map(|note| match note {
                    Note::Stack(frames) => frames.first().map(|frame| frame.file.clone()),
                    _ => None,
                });
                if let Some(other) = innermost.filter(|other| *other != file && set.contains(other)) {
                    findings = FailedRun { file: &other, ..run }.explain(failure, &Names::new())?;
                }
                for mut finding in findings {
                    finding.suspects = Suspects::guessed(finding.suspects.functions);
                    finding.notes.push(Note::AmongFiles(set.iter().cloned().collect()));
                    results.findings.push(finding);
                }
            }
            _ => {}
        }
    }
    Ok(results)
}

/// Puts first the finding whose function their own program crashes or hangs in, or whose program gives up.
pub fn mark_first_met(
    trials: &Trials,
    own: &Swap,
    own_trials: &[Option<Trial>],
    results: &mut Results,
) -> Result<()> {
    let is_breaking = |rank| rank == Rank::Breaks;
    let Some(Trial::Fails(failure)) = own_trials.iter().flatten().find(|trial| !trial.works()) else {
        return Ok(());
    };
    let mut steps = failure.runs.iter().zip(trials.steps);
    if let Some((_, step)) =
        steps.find(|(run, _)| run.ending != Ending::Exited(0)).filter(|(run, _)| run.has_exited())
    {
        for finding in results.findings.iter_mut().filter(|it| it.owner == step.program) {
            if matches!(finding.problem, Problem::WrongRun { .. })
                && finding.onset.input <= failure.input.index
            {
                finding.onset.is_elsewhere = false;
            }
        }
    }
    let run = failure.last_run();
    if run.has_exited() || results.findings.iter().filter(|it| is_breaking(it.rank)).count() < 2 {
        return Ok(());
    }
    let watched = if run.was_stopped() {
        None
    } else {
        trials.runner.run(own, Build::Watched, &run.invocation, &Watch::default())?
    };
    let theirs = Theirs { project: trials.runner.project, execution: watched.as_ref().unwrap_or(run) };
    let Some(site) = theirs.breakdown().and_then(|breakdown| breakdown.snapshot.frames.first().cloned())
    else {
        return Ok(());
    };
    for finding in results.findings.iter_mut().filter(|it| is_breaking(it.rank)) {
        let is_there = matches!(&finding.problem, Problem::Fault { site: Some(function), .. }
            | Problem::Stopped { site: Some(function), .. } if *function == site.function);
        finding.onset.is_elsewhere = !(is_there && finding.file == site.file);
    }
    Ok(())
}
