//! One folder's report, for its author. It has colour codes, which the output drops if it should.

use crate::report::{FileRow, Finding, Kind, Rank, Report};
use crate::words::{clipped, list, visible};
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use anstyle::{AnsiColor, Style};

pub const BOLD: Style = Style::new().bold();

pub fn colour(rank: Option<Rank>) -> Style {
    match rank {
        Some(Rank::Breaks) => AnsiColor::Red.on_default().bold(),
        Some(Rank::Handout) => AnsiColor::Yellow.on_default(),
        Some(Rank::Note) | None => AnsiColor::Green.on_default(),
    }
}

/// "flush_codes, at io.c:71", or as much of that as there is.
pub fn place(finding: &Finding) -> String {
    visible(&match (&finding.function, finding.line) {
        (Some(function), Some(line)) => format!("{function}, at {}:{line}", finding.file),
        (None, Some(line)) => format!("{}:{line}", finding.file),
        (Some(function), None) => format!("{function}, which {} lacks", finding.file),
        (None, None) => finding.file.clone(),
    })
}

/// The sentences that say what fails, what is to blame, and where to look.
pub fn opening(report: &Report) -> Vec<String> {
    let mut lines = report.outcome.clone();
    if let Some(first) = report.findings.first().filter(|first| first.rank == Rank::Breaks) {
        lines.push(format!("Start with {}.", place(first)));
    }
    if !report.completed_with.is_empty() {
        lines.push(format!("The folder lacks {}, so ours stood in.", list(&report.completed_with)));
    }
    lines.extend(report.trouble.clone());
    lines.iter().map(|line| visible(line)).collect()
}

pub fn report(report: &Report) -> String {
    let edition = report.edition.map_or("", |(_, name)| name);
    let mut text = format!(
        "{BOLD}{}{BOLD:#} ({edition})\n\n{}\n\n",
        visible(&report.folder),
        opening(report).join("\n")
    );
    for file in &report.files {
        text += &row(report, file);
    }
    for shown in &report.findings {
        text += &format!("\n{}\n", finding(report, shown, &Renderer::styled()));
    }
    if let Some(folder) = &report.kept_in {
        text +=
            &format!("\nEach finding is saved in {}, with a run.sh that shows it again.\n", visible(folder));
    }
    text
}

fn row(report: &Report, file: &FileRow) -> String {
    let own: Vec<&Finding> =
        report.findings.iter().filter(|it| it.file == file.name && it.rank != Rank::Note).collect();
    let names = |is_wanted: &dyn Fn(&Finding) -> bool| {
        let mut names: Vec<&str> = Vec::new();
        for name in own.iter().filter(|it| is_wanted(it)).filter_map(|it| it.function.as_deref()) {
            names.extend((!names.contains(&name)).then_some(name));
        }
        names
    };
    let mut missing = names(&|it| it.is_missing_function);
    missing.sort_unstable();
    let breaking = names(&|it| it.rank == Rank::Breaks);
    let (mut verdict, covered) = match own.first() {
        None => ("passes".into(), 0),
        Some(first) if first.is_missing_function => {
            (format!("lacks these functions: {}", missing.join(" ")), missing.len())
        }
        Some(first)
            if first.rank == Rank::Breaks && first.kind == Kind::Essential && !breaking.is_empty() =>
        {
            (format!("breaks your program, in {}", list(&breaking)), own.len())
        }
        Some(first) => (first.summary.clone(), 1),
    };
    if own.len() > covered {
        verdict += &format!(", and {} more", own.len() - covered);
    }
    if !file.helpers.is_empty() {
        verdict += &format!(" (linked with your {})", file.helpers.join(" "));
    }
    let style = colour(own.first().map(|first| first.rank));
    format!("{:10} {style}{}{style:#}\n", visible(&file.name), visible(&verdict))
}

pub fn finding(report: &Report, finding: &Finding, renderer: &Renderer) -> String {
    let level = match finding.rank {
        Rank::Breaks => Level::ERROR.with_name("breaks your program"),
        Rank::Handout => Level::WARNING.with_name("departs from the hand-out"),
        Rank::Note => Level::NOTE,
    };
    let (mut group, path) =
        (Group::with_title(level.primary_title(visible(&finding.title))), visible(&finding.file));
    let text = report.texts.iter().find(|(name, _)| *name == finding.file).map(|(_, text)| text);
    let code = finding.line.zip(text).and_then(|(line, text)| Some((line, text.lines().nth(line - 1)?)));
    group = match code {
        Some((line, code)) => {
            let code = visible(&clipped(code.trim_end(), 160).replace('\t', "    "));
            let name =
                finding.function.as_ref().and_then(|name| code.find(name).map(|at| at..at + name.len()));
            let span = name.unwrap_or(code.len() - code.trim_start().len()..code.len());
            group.element(
                Snippet::source(code)
                    .line_start(line)
                    .path(path)
                    .annotation(AnnotationKind::Primary.span(span)),
            )
        }
        None => group.element(Origin::path(path)),
    };
    let case = finding.case.iter().map(|case| Level::NOTE.no_name().message(visible(case)));
    let hint = finding.hint.iter().map(|hint| Level::HELP.with_name("hint").message(visible(hint)));
    renderer.render(&[group.elements(case.chain(hint))])
}
