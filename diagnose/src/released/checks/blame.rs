//! Which of a culprit's findings break the program, shown by swapping single functions.

use super::building::obstacle_finding;
use super::events::{Events, Sort};
use super::round_trip::{Failure, Trial, Trials, Tried};
use crate::build::{Mix, Obstacle, Unit, Workshop};
use crate::course::Role;
use crate::report::{Finding, Kind, Rank, Results};
use anyhow::Result;

/// Functions that are swapped together.
type Group<'a> = Vec<&'a str>;

/// Raises to `Breaks` the findings that a round trip depends on. A culprit always gets one.
pub fn rank(trials: &Trials, role: &Role, working: &Mix, results: &mut Results) -> Result<()> {
    let shop = trials.shop;
    let Some(unit) = shop.unit(role.file) else { return Ok(()) };
    let lent = working.with(role.file);
    let strict = Mix { lends: false, ..lent.clone() };
    let trial = trials.of(&lent)?;
    let strict_obstacle = shop
        .course
        .roles
        .iter()
        .filter(|it| it.is_driver())
        .find_map(|driver| shop.obstacle(&strict, driver));
    let lent_obstacle = if let Trial::Blocked(obstacle) = &trial { Some(obstacle) } else { None };
    // That it needs a swapped file is worth saying only if nothing else is wrong.
    let obstacle = lent_obstacle.or(strict_obstacle.as_ref().filter(|_| trial.works()));
    if let Some(finding) = obstacle.and_then(|obstacle| obstacle_finding(shop, unit, obstacle)) {
        results.add(Finding { rank: Rank::Breaks, ..finding });
    }
    if trial.works() || !unit.compiles {
        return Ok(());
    }

    let mut needed = Vec::new();
    if role.is_driver() {
        raise(results, role, |finding| finding.kind == Kind::Essential);
    } else if role.is_opaque {
        raise_in(results, role, &used_functions(shop, &lent, role, unit), lent_obstacle.is_none());
    } else {
        needed = needed_groups(trials, role, &lent, &results.findings)?;
        let is_sure =
            !matches!(lent_obstacle, Some(Obstacle::Undefined { .. } | Obstacle::DefinedTwice { .. }));
        needed.iter().for_each(|group| raise_in(results, role, group, is_sure));
    }
    let is_explained =
        results.findings.iter().any(|finding| finding.file == role.file && finding.rank == Rank::Breaks);
    if let (false, Trial::Fails(failure)) = (is_explained, &trial) {
        let function = needed.first().map_or("main", |group| group[0]);
        let finding = match strict_obstacle.and_then(|obstacle| obstacle_finding(shop, unit, &obstacle)) {
            Some(finding) => finding,
            None => Finding { kind: Kind::Essential, ..unexplained(trials, unit, &lent, function, failure)? },
        };
        results.add(Finding { rank: Rank::Breaks, ..finding });
    }
    Ok(())
}

/// Returns whether it raised any.
fn raise(results: &mut Results, role: &Role, is_to_blame: impl Fn(&Finding) -> bool) -> bool {
    let blamed =
        results.findings.iter_mut().filter(|finding| finding.file == role.file && is_to_blame(finding));
    blamed
        .map(|finding| (finding.rank, finding.kind) = (Rank::Breaks, finding.kind.min(Kind::Essential)))
        .count()
        > 0
}

/// Raises the faults of ordinary use in some functions. If there are none, and these functions are
/// sure to break the program, then the next most likely of their faults must be what does it.
fn raise_in(results: &mut Results, role: &Role, functions: &[&str], is_sure: bool) {
    let is_theirs = |finding: &Finding| finding.owners.iter().any(|owner| functions.contains(&&**owner));
    if raise(results, role, |it| is_theirs(it) && (it.kind <= Kind::Essential || it.is_missing_function))
        || !is_sure
    {
        return;
    }
    let is_likely = |it: &&mut Finding| it.file == role.file && it.kind == Kind::Behaviour && is_theirs(it);
    if let Some(finding) = results.findings.iter_mut().filter(is_likely).min_by_key(|it| !it.is_crash) {
        (finding.rank, finding.kind) = (Rank::Breaks, Kind::Essential);
    }
}

/// The functions of a module that the program reaches.
fn used_functions<'a>(shop: &'a Workshop, mix: &Mix, role: &Role, unit: &Unit) -> Group<'a> {
    let theirs = shop.units.iter().filter(|other| shop.kept(mix, &other.source.name).is_some());
    let mut called: Vec<&str> =
        theirs.flat_map(|other| &other.symbols.undefined).map(String::as_str).collect();
    for driver in shop.course.roles.iter().filter(|it| it.is_driver()) {
        called.extend(shop.wanted_by_ours(mix, Some(driver)).into_iter().map(|(_, name)| name));
    }
    let is_used = |name: &&str| {
        called.iter().any(|caller| caller == name || unit.source.outline.reach(caller).contains(name))
    };
    shop.functions_of(role).into_iter().filter(is_used).collect()
}

/// A least set of the module's functions for which ours must stand in.
fn needed_groups<'a>(
    trials: &'a Trials,
    role: &'a Role,
    mix: &Mix,
    findings: &[Finding],
) -> Result<Vec<Group<'a>>> {
    let singles = trials.shop.functions_of(role).into_iter().filter(|name| !role.partners.contains(name));
    let mut groups: Vec<Group> = singles.map(|name| vec![name]).chain([role.partners.into()]).collect();
    let likeliest_fault = |group: &Group| {
        let own =
            findings.iter().filter(|finding| finding.owners.iter().any(|owner| group.contains(&&**owner)));
        own.map(|finding| if finding.is_missing_function { Kind::Build } else { finding.kind })
            .min()
            .unwrap_or(Kind::Warning)
    };
    groups.retain(|group| !group.is_empty());
    groups.sort_by_key(likeliest_fault);
    let works = |groups: &[Group]| {
        let replaced = groups.iter().flatten().map(|&name| name.into()).collect();
        trials.of(&Mix { replaced, ..mix.clone() }).map(|trial| trial.works())
    };
    for limit in [Kind::Essential, Kind::Behaviour, Kind::Warning] {
        let mut needed: Vec<Group> =
            groups.iter().filter(|group| likeliest_fault(group) <= limit).cloned().collect();
        if !works(&needed)? {
            continue;
        }
        for at in (0..needed.len()).rev() {
            let group = needed.remove(at);
            if !works(&needed)? {
                needed.insert(at, group);
            }
        }
        return Ok(needed);
    }
    Ok(groups.into_iter().filter(|group| likeliest_fault(group) <= Kind::Essential).collect())
}

/// The runs of a failed round trip again, under the sanitizers.
fn under_sanitizers(trials: &Trials, mix: &Mix, failure: &Failure) -> Result<Vec<(Tried, Events)>> {
    let (shop, mut runs) = (trials.shop, Vec::new());
    for (plain, step) in failure.runs.iter().zip(shop.course.round_trip) {
        if let Ok(host) = shop.hosted(mix, shop.course.role(step.driver))? {
            runs.push(trials.rerun_in(host, &plain.run, false)?);
        }
    }
    Ok(runs)
}

/// Where their own program first misuses memory on an input that it fails, as a finding's cause.
pub fn first_crash(trials: &Trials, own: &[Trial]) -> Result<Option<String>> {
    let Some(Trial::Fails(failure)) = own.iter().find(|trial| !trial.works()) else { return Ok(None) };
    if failure.runs.iter().any(Tried::was_stopped) {
        return Ok(None);
    }
    Ok(under_sanitizers(trials, &Mix::default(), failure)?
        .iter()
        .find_map(|(_, events)| events.fatal()?.site()))
}

/// For a fault that no check shows: the failing round trip itself, at a crash if there is one.
fn unexplained(
    trials: &Trials,
    unit: &Unit,
    mix: &Mix,
    function: &str,
    failure: &Failure,
) -> Result<Finding> {
    let source = unit.source;
    let sample = trials.samples[failure.sample].name;
    let check = format!("the program round-trips {sample}");
    for (tried, events) in under_sanitizers(trials, mix, failure)? {
        if let Some(event) = events.fatal().filter(|event| event.lines_in(source).next().is_some()) {
            let entry =
                || source.outline.function_at(event.lines_in(source).next_back()?).map(|it| it.first_line);
            let line = if event.sort == Sort::Stopped { entry() } else { event.lines_in(source).next() };
            let finding =
                event.finding(source, line, &check, &format!("when {} runs on {sample}", tried.run.name));
            return Ok(Finding { replay: tried.replay(events.log.clone()), ..finding });
        }
    }
    let is_named = source.outline.function(function).is_some();
    let subject = if is_named && function != "main" { function } else { &source.name };
    let line = source.outline.global_line(function).or_else(|| source.outline.line_with(&["("]));
    let finding = Finding::new(Kind::Essential, &source.name, &check, format!("{subject} breaks the round trip"))
        .at(source, line)
        .with_case(format!("on {sample}, {}. With our {subject}, it works", failure.symptom))
        .with_hint("No check of it alone shows why. Does it assume something of another file that the hand-out does not promise?");
    let last = failure.runs.last();
    Ok(Finding { replay: last.and_then(|run| run.replay(run.outcome.stderr.clone())), ..finding })
}
