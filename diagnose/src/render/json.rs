//! One line of JSON for a submission. docs/diagnose.md describes the fields.

use super::layout::{self, Extent};
use super::words::visible;
use super::{finding, opening, problems, test_names};
use crate::findings::{Finding, Note, Rank, Report};
use serde_json::{Map, Value, json};

/// JSON on one line, with the characters that a terminal would obey escaped too.
pub fn safe(value: &Value) -> String {
    let mut line = String::new();
    for character in value.to_string().chars() {
        let text = character.to_string();
        if visible(&text) == text {
            line.push(character);
        } else {
            line += &format!("\\u{:04x}", u32::from(character));
        }
    }
    line + "\n"
}

fn finding(report: &Report, finding: &Finding, lines: &[usize]) -> Value {
    let (mut values, mut stack) = (Map::new(), Vec::new());
    for note in &finding.notes {
        match note {
            Note::Values { variables, .. } => {
                for variable in variables {
                    values.entry(&variable.name).or_insert(variable.value.clone().into());
                }
            }
            Note::Stack(frames) if stack.is_empty() => {
                stack.extend(
                    frames
                        .iter()
                        .map(|it| json!({ "function": it.function, "file": it.file, "line": it.line })),
                );
            }
            _ => {}
        }
    }
    json!({
        "rank": match finding.rank {
            Rank::Breaks => "breaks",
            Rank::Handout => "handout",
            Rank::Note => "note",
        },
        "file": finding.file,
        "function": finding.function(),
        "line": finding.line,
        "message": problems::message(finding),
        "hint": problems::hint(finding),
        "title": problems::title(finding),
        "check": test_names::name(&finding.test),
        "functions": finding.suspects.functions,
        "shown": finding.suspects.is_shown,
        "lines": lines,
        "values": values,
        "stack": stack,
        "evidence": super::notes::lines(finding),
        "path": finding::path(report, finding),
    })
}

/// `warnings` are about the machine, and are the same for every submission.
pub fn line(report: &Report, extent: Extent, warnings: &[String]) -> String {
    let placements = layout::of(report, extent);
    let findings =
        report.findings.iter().zip(&placements).map(|(it, placement)| finding(report, it, &placement.lines));
    safe(&json!({
        "folder": report.folder.display().to_string(),
        "edition": report.edition_id,
        "program": opening::verdict_name(report.verdict),
        "culprits": report.culprits,
        "findings": findings.collect::<Vec<_>>(),
        "summary": opening::summary(report).join(" "),
        "completed_with": report.completed_with,
        "kept_in": report.kept_in.as_ref().map(|folder| folder.display().to_string()),
        "error": report.error,
        "provisos": report.provisos.iter().map(|&it| opening::proviso(it)).collect::<Vec<_>>(),
        "remarks": opening::remarks(report),
        "warnings": warnings,
    }))
}
