//! One line of JSON for a folder. docs/diagnose.md describes the fields.

use crate::report::{Finding, Report};
use crate::words::visible;
use serde_json::{Value, json};

/// JSON on one line, with the characters that a terminal would obey escaped too.
pub fn safe(value: &Value) -> String {
    let escaped = |character: char| {
        let text = character.to_string();
        if visible(&text) == text { text } else { format!("\\u{:04x}", u32::from(character)) }
    };
    value.to_string().chars().map(escaped).chain(["\n".into()]).collect()
}

fn finding(finding: &Finding) -> Value {
    json!({
        "rank": finding.rank.id(),
        "file": finding.file,
        "function": finding.function,
        "line": finding.line,
        "message": finding.message(),
        "hint": finding.hint,
        "title": finding.title,
        "check": finding.check,
    })
}

pub fn line(report: &Report) -> String {
    safe(&json!({
        "folder": report.folder,
        "edition": report.edition.map(|(id, _)| id),
        "program": report.verdict.id(),
        "culprits": report.culprits,
        "findings": report.findings.iter().map(finding).collect::<Vec<_>>(),
        "summary": report.outcome.join(" "),
        "completed_with": report.completed_with,
        "kept_in": report.kept_in,
        "error": report.trouble,
    }))
}
