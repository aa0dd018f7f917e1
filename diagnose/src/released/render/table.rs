//! A class: a row for each folder, and the commonest findings.

use super::text::{BOLD, colour, place};
use crate::report::{Rank, Report, Verdict};
use crate::words::{count, visible};
use std::collections::{BTreeMap, BTreeSet};

const COMMONEST: usize = 10;

pub fn class(reports: &[Report]) -> String {
    let width =
        reports.iter().map(|report| visible(&report.folder).chars().count()).max().unwrap_or(0).max(6);
    let heading = format!(
        "{:width$}  {:13}  {:14}  breaks  handout  notes  start with",
        "folder", "edition", "program"
    );
    let mut text = format!("{BOLD}{heading}{BOLD:#}\n");
    for report in reports {
        let first = report.findings.first().filter(|first| first.rank == Rank::Breaks);
        let start = first.map(|first| format!("{} (culprits: {})", place(first), report.culprits.join(" ")));
        let style = colour(match report.verdict {
            Verdict::Works => None,
            Verdict::NotChecked => Some(Rank::Handout),
            Verdict::Fails | Verdict::DoesNotBuild => Some(Rank::Breaks),
        });
        let [breaks, handout, notes] =
            [Rank::Breaks, Rank::Handout, Rank::Note].map(|rank| report.count(rank));
        let row = format!(
            "{:width$}  {:13}  {style}{:14}{style:#}  {breaks:6}  {handout:7}  {notes:5}  {}",
            visible(&report.folder),
            report.edition.map_or("-", |(id, _)| id),
            report.verdict.id(),
            visible(&report.trouble.clone().or(start).unwrap_or_default())
        );
        text += &format!("{}\n", row.trim_end());
    }
    let working = reports.iter().filter(|report| report.verdict == Verdict::Works).count();
    text + &format!("\nThe program works in {working} of {}.\n", count(reports.len(), "folder"))
        + &commonest(reports)
}

fn commonest(reports: &[Report]) -> String {
    let mut folders: BTreeMap<(&str, &str), BTreeSet<usize>> = BTreeMap::new();
    for (number, report) in reports.iter().enumerate() {
        for finding in report.findings.iter().filter(|finding| finding.rank != Rank::Note) {
            folders.entry((&finding.file, &finding.title)).or_default().insert(number);
        }
    }
    let mut ranked: Vec<_> = folders.into_iter().collect();
    ranked.sort_by_key(|(_, folders)| std::cmp::Reverse(folders.len()));
    let rows = ranked.iter().take(COMMONEST).map(|((file, title), folders)| {
        format!("{:7}  {:10} {}\n", folders.len(), visible(file), visible(title))
    });
    if ranked.is_empty() {
        String::new()
    } else {
        format!("\n{BOLD}folders  commonest findings{BOLD:#}\n{}", rows.collect::<String>())
    }
}
