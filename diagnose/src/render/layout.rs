//! Decides how much of each finding a report shows, so that it fits on one screen.

use super::{finding, opening};
use crate::findings::{Rank, Report};

/// The height that a report aims for.
const SCREEN: usize = 60;
const MOST_IN_FULL: usize = 3;
const FEWEST_NOTES: usize = 1;
/// The title, the blank lines around the opening and the files, and the line about `--all`.
const FIXED_LINES: usize = 6;
const MOST_ONE_LINERS: usize = 12;
const FEWEST_ONE_LINERS: usize = 4;

/// How much of a report is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    OneScreen,
    All,
}

/// How one finding is shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    InFull,
    OneLine,
    /// It is only counted.
    Hidden,
}

/// One finding's form, and the lines of its file that go with it in full, in order.
pub struct Placement {
    pub form: Form,
    pub lines: Vec<usize>,
    pub most_notes: usize,
}

/// A placement for each of the report's findings.
pub fn of(report: &Report, extent: Extent) -> Vec<Placement> {
    let findings = &report.findings;
    let is_any_breaking = findings.iter().any(|it| it.rank == Rank::Breaks && !it.is_unwritten());
    let mut in_full: Vec<usize> =
        (0..findings.len()).filter(|&index| !findings[index].is_unwritten()).collect();
    let mut one_liners = findings.len();
    if extent == Extent::OneScreen {
        in_full.retain(|&index| findings[index].rank == Rank::Breaks || !is_any_breaking);
        in_full.truncate(MOST_IN_FULL);
        one_liners = (findings.len() - in_full.len()).min(FEWEST_ONE_LINERS);
    }
    let mut placements: Vec<Placement> = findings
        .iter()
        .map(|it| Placement { form: Form::Hidden, lines: it.excerpt.lines.clone(), most_notes: usize::MAX })
        .collect();

    for &index in &in_full {
        placements[index].form = Form::InFull;
    }
    if extent == Extent::OneScreen {
        // The first finding is the next step, so it stays whole. The others lose evidence, and then
        // become one line each, because a few lines of a function would mislead.
        for &index in in_full.iter().skip(1).rev() {
            if height(report, &placements) + one_liners > SCREEN {
                placements[index].most_notes = FEWEST_NOTES;
            }
        }
        for &index in in_full.iter().skip(1).rev() {
            if height(report, &placements) + one_liners > SCREEN {
                placements[index].form = Form::Hidden;
                one_liners = (one_liners + 1).min(FEWEST_ONE_LINERS);
            }
        }
        one_liners =
            SCREEN.saturating_sub(height(report, &placements)).clamp(FEWEST_ONE_LINERS, MOST_ONE_LINERS);
    }
    for placement in placements.iter_mut().filter(|it| it.form == Form::Hidden).take(one_liners) {
        placement.form = Form::OneLine;
    }
    for placement in &mut placements {
        placement.lines.sort_unstable();
    }
    placements
}

/// The lines that a report takes, apart from its one-line findings.
fn height(report: &Report, placements: &[Placement]) -> usize {
    let mut height =
        FIXED_LINES + opening::sentences(report).len() + opening::remarks(report).len() + report.files.len();
    for (shown, placement) in report.findings.iter().zip(placements).filter(|(_, it)| it.form == Form::InFull)
    {
        let mut lines = placement.lines.clone();
        lines.sort_unstable();
        height += 1 + finding::in_full(report, shown, &lines, placement.most_notes).len();
    }
    height
}
