//! One finding as text: in full, or on one line.

use super::words::{clipped, visible};
use super::{notes, problems};
use crate::findings::{Finding, Problem, Rank, Report};
use anstyle::{AnsiColor, Style};

pub const BOLD: Style = Style::new().bold();
const FRAME: Style = AnsiColor::Blue.on_default().bold();
const REMARK: Style = AnsiColor::Cyan.on_default();
const LONGEST_CODE: usize = 120;

pub fn colour(rank: Option<Rank>) -> Style {
    match rank {
        Some(Rank::Breaks) => AnsiColor::Red.on_default().bold(),
        Some(Rank::Handout) => AnsiColor::Yellow.on_default(),
        Some(Rank::Note) | None => AnsiColor::Green.on_default(),
    }
}

fn label(finding: &Finding) -> &'static str {
    match finding.rank {
        Rank::Breaks if finding.may_be_harmless() => "probably breaks your program",
        Rank::Breaks => "breaks your program",
        Rank::Handout => "departs from the hand-out",
        Rank::Note => "note",
    }
}

/// The file's path from the assignment's folder.
pub fn path<'a>(report: &'a Report, finding: &'a Finding) -> &'a str {
    report.source(&finding.file).map_or(&finding.file, |source| &source.path)
}

fn position(report: &Report, finding: &Finding) -> String {
    match finding.line {
        Some(line) => format!("{}:{line}", path(report, finding)),
        None => path(report, finding).to_owned(),
    }
}

/// "flush_codes, at io.c:71", or as much of that as there is.
pub fn place(report: &Report, finding: &Finding) -> String {
    visible(&match (finding.function(), finding.line) {
        (Some(function), Some(_)) => format!("{function}, at {}", position(report, finding)),
        (Some(function), None) => format!("{function}, in {}", position(report, finding)),
        (None, _) => position(report, finding),
    })
}

/// Whether the likeliest function is not the one that gave the wrong result or crashed.
pub fn is_suspect_outside_title(finding: &Finding) -> bool {
    let names_one =
        matches!(finding.problem, Problem::Mismatch { .. } | Problem::Fault { site: Some(_), .. });
    names_one && finding.function().is_some_and(|suspect| !problems::title(finding).contains(suspect))
}

pub fn one_line(report: &Report, finding: &Finding) -> String {
    let (style, title) = (colour(Some(finding.rank)), visible(&clipped(&problems::title(finding), 120)));
    let at = if is_suspect_outside_title(finding) {
        format!("we suspect {}", place(report, finding))
    } else {
        visible(&position(report, finding))
    };
    format!("{style}{}{style:#}: {title} ({at})", label(finding))
}

/// The finding with these lines of its file, and at most this many lines of evidence. It has colour codes.
pub fn in_full(report: &Report, finding: &Finding, lines: &[usize], most_notes: usize) -> Vec<String> {
    let (style, title) = (colour(Some(finding.rank)), visible(&problems::title(finding)));
    let width = lines.iter().max().map_or(1, |line| line.to_string().len());
    let margin = " ".repeat(width);
    let mut text = vec![
        format!("{style}{}{style:#}: {BOLD}{title}{BOLD:#}", label(finding)),
        format!("{margin}{FRAME}-->{FRAME:#} {}", visible(&position(report, finding))),
    ];
    text.extend(excerpt(report, finding, lines, width));
    let explanation =
        problems::explanation(finding).into_iter().chain(notes::lines(finding).into_iter().take(most_notes));
    for line in explanation.chain(problems::hint(finding).map(|hint| format!("hint: {hint}"))) {
        text.push(format!("{margin} {FRAME}={FRAME:#} {}", visible(&line)));
    }
    text
}

/// The finding with all of its lines, and no colour.
pub fn as_plain_text(report: &Report, finding: &Finding) -> String {
    let mut lines = finding.excerpt.lines.clone();
    lines.sort_unstable();
    anstream::adapter::strip_str(&in_full(report, finding, &lines, usize::MAX).join("\n")).to_string()
}

/// The numbers show where lines are left out. Only a move to another function takes a row.
fn excerpt(report: &Report, finding: &Finding, lines: &[usize], width: usize) -> Vec<String> {
    let Some(source) = report.source(&finding.file).filter(|source| source.is_text()) else {
        return Vec::new();
    };
    let codes: Vec<String> =
        lines.iter().map(|&line| source.line(line).trim_end().replace('\t', "    ")).collect();
    let indent = codes.iter().map(|code| code.len() - code.trim_start_matches(' ').len()).min().unwrap_or(0);
    let mut text = Vec::new();
    let function_at = |line| source.outline.function_at(line);
    let is_in_one_function = lines.iter().all(|&line| function_at(line) == function_at(lines[0]));
    for (index, (&line, code)) in lines.iter().zip(&codes).enumerate() {
        let is_new_function = index == 0 || function_at(line) != function_at(lines[index - 1]);
        if let Some(function) =
            function_at(line).filter(|it| is_new_function && !is_in_one_function && it.first_line != line)
        {
            text.push(format!(
                "{FRAME}{:width$} |{FRAME:#} {REMARK}(in {}){REMARK:#}",
                "",
                visible(&function.name)
            ));
        }
        let code = visible(&clipped(&code[indent..], LONGEST_CODE));
        let has_never_run = finding.excerpt.counts.get(&line) == Some(&0) && source.outline.has_code(line);
        let remark = if has_never_run { format!("  {REMARK}<- never ran{REMARK:#}") } else { String::new() };
        if finding.line == Some(line) {
            let style = colour(Some(finding.rank));
            text.push(format!("{style}{line:width$} >{style:#} {BOLD}{code}{BOLD:#}{remark}"));
        } else {
            text.push(format!("{FRAME}{line:width$} |{FRAME:#} {code}{remark}"));
        }
    }
    text
}
