//! Each finding as a compiler would print it, so that an editor can jump to it.

use super::words::visible;
use super::{finding, opening, problems};
use crate::findings::{Rank, Report};

pub fn lines(report: &Report) -> String {
    let position = |file: &str, line: usize, column: usize| {
        let path = report.assignment_folder.join(file);
        visible(&format!("{}:{line}:{column}", path.strip_prefix(".").unwrap_or(&path).display()))
    };
    let mut text = String::new();
    for found in &report.findings {
        let code = found.line.zip(report.source(&found.file)).map_or("", |(line, source)| source.line(line));
        let column = found.column.unwrap_or(1 + code.len() - code.trim_start().len());
        let severity = match found.rank {
            Rank::Breaks => "error",
            Rank::Handout => "warning",
            Rank::Note => "note",
        };
        let place = position(finding::path(report, found), found.line.unwrap_or(1), column);
        text += &format!("{place}: {severity}: {}\n", visible(&problems::message(found)));
    }
    for file in report.unwritten.iter().filter(|file| !report.findings.iter().any(|it| it.file == **file)) {
        text += &format!("{}: note: {} is not written yet\n", position(file, 1, 1), visible(file));
    }
    text
}

/// What has no line of its own, for standard error.
pub fn summary(report: &Report) -> Vec<String> {
    let folder = report.folder.display();
    let sentences =
        opening::summary(report).into_iter().chain(opening::remarks(report)).chain(report.error.clone());
    sentences.map(|sentence| format!("{folder}: {sentence}")).collect()
}
