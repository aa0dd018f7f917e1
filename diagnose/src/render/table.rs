//! A class: a row for each submission, and the commonest findings.

use super::finding::{BOLD, colour, place};
use super::words::{count, list, visible};
use super::{opening, problems};
use crate::findings::{Problem, Rank, Report, Verdict};
use std::collections::{BTreeMap, BTreeSet};

const COMMONEST: usize = 10;

pub fn class(reports: &[Report]) -> String {
    let folder = |report: &Report| visible(&report.folder.display().to_string());
    let edition = |report: &Report| visible(report.edition_id.as_deref().unwrap_or("-"));
    let width_of = |cell: &dyn Fn(&Report) -> String| {
        reports.iter().map(|it| cell(it).chars().count()).max().unwrap_or(0)
    };
    let (first, second) = (width_of(&folder).max(6), width_of(&edition).max(13));
    let heading = format!(
        "{:first$}  {:second$}  {:14}  breaks  handout  notes  start with",
        "folder", "edition", "program"
    );
    let mut text = format!("{BOLD}{heading}{BOLD:#}\n");
    for report in reports {
        let (verdict, rank) = match report.verdict {
            Verdict::Works if !report.provisos.is_empty() => ("works, but...", Some(Rank::Handout)),
            Verdict::Works => ("works", None),
            Verdict::NotChecked | Verdict::Unfinished => {
                (opening::verdict_name(report.verdict), Some(Rank::Handout))
            }
            Verdict::Fails | Verdict::DoesNotBuild => {
                (opening::verdict_name(report.verdict), Some(Rank::Breaks))
            }
        };
        let style = colour(rank);
        let [breaks, handout, notes] =
            [Rank::Breaks, Rank::Handout, Rank::Note].map(|rank| report.count(rank));
        let row = format!(
            "{:first$}  {:second$}  {style}{verdict:14}{style:#}  {breaks:6}  {handout:7}  {notes:5}  {}",
            folder(report),
            edition(report),
            visible(&remark(report))
        );
        text += &format!("{}\n", row.trim_end());
    }
    let working: Vec<&Report> = reports.iter().filter(|report| report.verdict == Verdict::Works).collect();
    text += &format!("\nThe program works in {} of {}", working.len(), count(reports.len(), "folder"));
    match working.iter().filter(|report| !report.provisos.is_empty()).count() {
        0 => text += ".\n",
        some => text += &format!(", in {some} of them with a proviso.\n"),
    }
    text + &commonest(reports)
}

/// The last cell of a row.
fn remark(report: &Report) -> String {
    let mut parts: Vec<String> = report.error.iter().cloned().collect();
    let first =
        report.findings.first().filter(|it| it.rank == Rank::Breaks && it.problem != Problem::BlankFile);
    match first {
        Some(first) if report.culprits.is_empty() => parts.push(place(report, first)),
        Some(first) => {
            parts.push(format!("{} (culprits: {})", place(report, first), report.culprits.join(" ")))
        }
        None => {}
    }
    if !report.unwritten.is_empty() {
        parts.push(format!("not written: {}", report.unwritten.join(" ")));
    }
    if !report.provisos.is_empty() {
        parts.push(format!(
            "but {}",
            list(&report.provisos.iter().map(|&it| opening::proviso(it)).collect::<Vec<_>>())
        ));
    }
    parts.join("; ")
}

fn commonest(reports: &[Report]) -> String {
    let mut folders: BTreeMap<(&str, String), BTreeSet<usize>> = BTreeMap::new();
    for (number, report) in reports.iter().enumerate() {
        for finding in report.findings.iter().filter(|finding| finding.rank != Rank::Note) {
            folders.entry((&finding.file, problems::title(finding))).or_default().insert(number);
        }
    }
    if folders.is_empty() {
        return String::new();
    }
    let mut ranked: Vec<_> = folders.into_iter().collect();
    ranked.sort_by_key(|(_, folders)| std::cmp::Reverse(folders.len()));
    let mut text = format!("\n{BOLD}folders  commonest findings{BOLD:#}\n");
    for ((file, title), folders) in ranked.iter().take(COMMONEST) {
        text += &format!("{:7}  {:10} {}\n", folders.len(), visible(file), visible(title));
    }
    text
}
