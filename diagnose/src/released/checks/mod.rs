//! From a folder to its report: the program first, then each module, the culprits, and the drivers.

mod blame;
mod building;
mod coders;
mod cse13s;
mod culprits;
mod drivers;
mod events;
mod hc;
mod modules;
mod outcome;
mod probe;
mod round_trip;

use crate::build::{Mix, Toolchain, Workshop};
use crate::course::{Edition, Role};
use crate::parallel;
use crate::report::{FileRow, Finding, Kind, Rank, Report, Results};
use crate::runner::Place;
use crate::source::Folder;
use anyhow::Result;
use round_trip::Trials;
use std::path::Path;

pub fn examine(toolchain: &Toolchain, path: &Path, place: &Place, report: &mut Report) -> Result<()> {
    let folder = Folder::read(path)?;
    let edition = Edition::of(&folder)?;
    report.edition = Some((edition.id, edition.name));
    let course = edition.course()?;
    let (host, shop) =
        parallel::both(|| toolchain.host(course), || Workshop::new(toolchain, course, &folder, place));
    let (shop, _) = (shop?, host?);

    let trials = Trials::new(&shop);
    let modules: Vec<&Role> =
        course.roles.iter().filter(|role| !role.is_driver() && !role.is_provided).collect();
    let (own, built) = parallel::both(
        || trials.of_own_program(),
        || {
            parallel::map(&modules, |role| modules::prepare(&shop, role));
            building::check(&shop)
        },
    );
    let (own, mut results) = (own?, built?);
    let alone: Vec<Results> = parallel::map(&modules, |role| {
        modules::check(&trials, role, building::has_other_layout(&shop, role, &results))
    })
    .into_iter()
    .collect::<Result<_>>()?;
    let findings = alone.iter().flat_map(|results| &results.findings);
    let suspects = findings.filter(|finding| finding.kind == Kind::Essential).map(|finding| &*finding.file);
    let working = culprits::find(&trials, &own, suspects.collect())?;

    for checked in parallel::map(course.roles, |role| {
        let mut results = match modules.iter().position(|module| module.file == role.file) {
            Some(at) => modules::excuse_teamwork(&trials, role, &working, &alone[at])?,
            None if role.is_driver() && !role.is_provided => drivers::check(&trials, role, &working, &alone)?,
            None => Results::default(),
        };
        building::add_missing(&shop, role, &mut results);
        if working.swapped.contains(role.file) {
            blame::rank(&trials, role, &working, &mut results)?;
        }
        anyhow::Ok(results)
    }) {
        results.extend(checked?);
    }
    outcome::describe(&trials, &own, &working, report);
    let has_choice = results.findings.iter().filter(|finding| finding.rank == Rank::Breaks).count() > 1;
    let first_crash = if has_choice { blame::first_crash(&trials, &own)? } else { None };
    put_in_order(&shop, first_crash, &mut results.findings);
    fill_in(report, &shop, &working, results);
    Ok(())
}

/// By rank, and then what their own program dies of, leaks and the like last, and the course's order.
fn put_in_order(shop: &Workshop, first_crash: Option<String>, findings: &mut [Finding]) {
    findings.sort_by_key(|finding| {
        let is_first_crash =
            finding.rank == Rank::Breaks && first_crash.is_some() && finding.cause == first_crash;
        let position = shop.course.roles.iter().position(|role| role.file == finding.file);
        (
            finding.rank,
            !is_first_crash,
            finding.kind.max(Kind::Behaviour),
            position.unwrap_or(usize::MAX),
            finding.kind,
        )
    });
}

fn fill_in(report: &mut Report, shop: &Workshop, working: &Mix, Results { findings, scores }: Results) {
    let has_finding = |name: &str| findings.iter().any(|finding| finding.file == name);
    for role in shop.course.roles {
        if shop.unit(role.file).is_none() {
            report.completed_with.push(role.file.into());
        } else if !role.is_provided || has_finding(role.file) {
            let parts = shop.files_in(&shop.alone(role.file), role.is_driver().then_some(role));
            let helpers =
                parts.iter().filter(|unit| unit.role.is_none()).map(|unit| unit.source.name.clone());
            report.files.push(FileRow { name: role.file.into(), helpers: helpers.collect() });
        }
        report.culprits.extend(working.swapped.get(role.file).map(|&file| file.into()));
    }
    for source in shop.folder.sources.iter().filter(|source| has_finding(&source.name)) {
        report.texts.push((source.name.clone(), source.text.clone()));
        if shop.course.role(&source.name).is_none() {
            report.files.push(FileRow { name: source.name.clone(), helpers: Vec::new() });
        }
    }
    report.scores.extend(scores);
    report.findings = findings;
}
