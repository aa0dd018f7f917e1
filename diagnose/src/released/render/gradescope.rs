//! Gradescope's results.json: each check is a test of one point.

use super::{json, text};
use crate::report::{Report, Score};
use crate::words::visible;
use annotate_snippets::Renderer;
use serde_json::{Value, json};

fn test(report: &Report, score: &Score) -> Value {
    let own = report.findings.iter().filter(|finding| finding.check == score.check);
    let mut output: Vec<String> =
        own.map(|finding| text::finding(report, finding, &Renderer::plain())).collect();
    if output.is_empty() {
        output.push(score.failure.as_deref().map_or("passes".into(), visible));
    }
    json!({
        "name": visible(&score.check),
        "score": u8::from(score.failure.is_none()),
        "max_score": 1,
        "status": if score.failure.is_none() { "passed" } else { "failed" },
        "output": output.join("\n\n"),
        "output_format": "text",
        "visibility": "visible",
    })
}

pub fn results(report: &Report) -> String {
    // Gradescope needs a score, even for a folder that could not be checked.
    let unchecked = [Score { check: "the folder can be checked".into(), failure: report.trouble.clone() }];
    let scores = if report.scores.is_empty() { &unchecked[..] } else { &report.scores };
    let tests: Vec<Value> = scores.iter().map(|score| test(report, score)).collect();
    json::safe(
        &json!({ "output": text::opening(report).join("\n"), "output_format": "text", "tests": tests }),
    )
}
