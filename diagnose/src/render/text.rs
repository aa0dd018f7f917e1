//! One submission's report, for its author. It has colour codes, which the output drops if it should.

pub use super::layout::Extent;

use super::finding::{self, BOLD, colour};
use super::layout::{self, Form, Placement};
use super::words::{count, list, visible};
use super::{opening, problems};
use crate::findings::{FileRow, FileState, Finding, Problem, Rank, Report, Skip};

pub fn report(report: &Report, extent: Extent) -> String {
    let folder = visible(&report.folder.display().to_string());
    let mut lines =
        vec![format!("{BOLD}{folder}{BOLD:#} ({})", visible(&report.edition_name)), String::new()];
    let placements = layout::of(report, extent);
    lines.extend(body(report, &placements));
    // A blank file has only its row, with or without the option.
    let is_hidden = |(it, placement): &(&Finding, &Placement)| {
        placement.form == Form::Hidden && it.problem != Problem::BlankFile
    };
    let hidden = report.findings.iter().zip(&placements).filter(is_hidden).count();
    let is_cut_short = |(it, placement): (&Finding, &Placement)| {
        (placement.form == Form::OneLine && !it.is_unwritten()) || placement.most_notes < usize::MAX
    };
    if hidden > 0 {
        lines.push(format!(
            "The option --all shows all that we know of these, and {}.",
            count(hidden, "more finding")
        ));
    } else if report.findings.iter().zip(&placements).any(is_cut_short) {
        lines.push("The option --all shows all that we know of each finding.".into());
    }
    if let Some(folder) = &report.kept_in {
        let folder = visible(&folder.display().to_string());
        lines.push(format!("\nEach finding is saved in {folder}, with a run.sh that shows it again."));
    }
    lines.join("\n") + "\n"
}

/// The verdict, a row for each file, and the findings.
pub(super) fn body(report: &Report, placements: &[Placement]) -> Vec<String> {
    let mut lines = opening::sentences(report);
    lines.extend(opening::remarks(report));
    lines.push(String::new());
    let width = report.files.iter().map(|file| file.name.chars().count()).max().unwrap_or(0).max(10);
    lines.extend(report.files.iter().map(|file| row(report, file, width)));

    // Findings stay in their order, so the one-liners that come before the first in full stand above it.
    let first_in_full = placements.iter().position(|placement| placement.form == Form::InFull).unwrap_or(0);
    let (mut above, mut below) = (Vec::new(), Vec::new());
    let mut in_full = Vec::new();
    for (index, (shown, placement)) in report.findings.iter().zip(placements).enumerate() {
        match placement.form {
            Form::InFull => {
                in_full.push(String::new());
                in_full.extend(finding::in_full(report, shown, &placement.lines, placement.most_notes));
            }
            // A blank file's row has said so already.
            Form::OneLine if shown.problem != Problem::BlankFile => {
                let short = if index < first_in_full { &mut above } else { &mut below };
                short.push(finding::one_line(report, shown))
            }
            Form::OneLine | Form::Hidden => {}
        }
    }
    for short in [&mut above, &mut below].into_iter().filter(|short| !short.is_empty()) {
        short.insert(0, String::new());
    }
    [lines, above, in_full, below].concat()
}

fn row(report: &Report, file: &FileRow, width: usize) -> String {
    let own: Vec<&Finding> =
        report.findings.iter().filter(|it| it.owner == file.name && it.rank != Rank::Note).collect();
    let mut rank = own.first().map(|first| first.rank);
    let mut verdict = match (file.state, own.first()) {
        (FileState::Missing, Some(first)) if first.problem != Problem::BlankFile => problems::title(first),
        (FileState::Missing, _) => "not written yet".to_owned(),
        (_, Some(_))
            if report.swapped_along.iter().any(|tie| tie.follower == file.name)
                && rank == Some(Rank::Breaks) =>
        {
            "not checked alone, but the failure shows here".to_owned()
        }
        (FileState::Unchecked(Skip::CannotMix), Some(_)) => format!("{} (not checked alone)", faults(&own)),
        (_, Some(_)) => faults(&own),
        (_, None) if report.culprits.contains(&file.name) => {
            "may hold the fault, but no check shows it".to_owned()
        }
        (FileState::Unchecked(Skip::CannotMix), None) => {
            "not checked, since it cannot be mixed with our files".to_owned()
        }
        (FileState::Unchecked(_), None) => "not checked, since it cannot be built yet".to_owned(),
        (FileState::Checked, None) => "passes".to_owned(),
    };
    if file.state != FileState::Checked && rank != Some(Rank::Breaks) || file.state == FileState::Missing {
        rank = Some(Rank::Handout);
    }
    if !file.helpers.is_empty() {
        verdict += &format!(" (linked with your {})", file.helpers.join(" "));
    }
    let style = colour(rank);
    format!("{:width$} {style}{}{style:#}", visible(&file.name), visible(&verdict))
}

/// A file's findings in a few words. The first is the most serious.
fn faults(findings: &[&Finding]) -> String {
    let functions_of = |is_wanted: &dyn Fn(&Finding) -> bool| {
        let mut names: Vec<&str> = Vec::new();
        for name in findings.iter().filter(|it| is_wanted(it)).filter_map(|it| it.function()) {
            if !names.contains(&name) {
                names.push(name);
            }
        }
        names
    };
    let first = findings[0];
    let (text, covered) = match &first.problem {
        Problem::CompileError { .. } | Problem::NotText => ("does not compile".to_owned(), 1),
        Problem::Misnamed { path } => (format!("is called {path}"), 1),
        Problem::Lacks { is_variable: false, .. } => {
            let mut missing = functions_of(&|it| matches!(it.problem, Problem::Lacks { .. }));
            missing.sort_unstable();
            (format!("lacks these functions: {}", missing.join(" ")), missing.len())
        }
        Problem::NotWritten { .. } => {
            let stubs = functions_of(&Finding::is_unwritten);
            (format!("not written yet: {}", list(&stubs)), stubs.len())
        }
        _ if first.rank == Rank::Breaks => {
            let breaking = || findings.iter().filter(|it| it.rank == Rank::Breaks);
            let functions = functions_of(&|it| it.rank == Rank::Breaks);
            let is_mixed = breaking().any(|it| it.may_be_harmless() != first.may_be_harmless());
            let (verb, guess) = if breaking().all(|it| it.may_be_harmless()) {
                ("probably breaks", "perhaps")
            } else {
                ("breaks", "probably")
            };
            let place = match () {
                () if functions.is_empty() => String::new(),
                () if !is_mixed && breaking().all(|it| it.suspects.is_sure()) => {
                    format!(", in {}", list(&functions))
                }
                () => format!(", {guess} in {}", list(&functions)),
            };
            (format!("{verb} your program{place}"), breaking().count())
        }
        _ => (problems::title(first), 1),
    };
    if findings.len() > covered {
        format!("{text}, and has {}", count(findings.len() - covered, "more finding"))
    } else {
        text
    }
}
