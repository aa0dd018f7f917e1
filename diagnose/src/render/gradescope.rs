//! Gradescope's results.json. Each test is worth one point, or a share of `--points`.

use super::layout::{self, Extent};
use super::machine::Warnings;
use super::words::visible;
use super::{cases, finding, json, opening, test_names, text};
use crate::findings::{Mark, Report, Score, Test};
use serde_json::{Value, json};

fn is_round_trip(score: &Score) -> bool {
    matches!(score.test, Test::RoundTrip { .. })
}

/// What each test is worth. Half of `points` is for the round trips, and half for the other tests.
/// The worths are whole thousandths that add up to the total.
fn worths(scores: &[Score], points: Option<f64>) -> Vec<f64> {
    let Some(points) = points else { return vec![1.0; scores.len()] };
    let total = (points * 1000.0).round() as u64;
    let mut worths = Vec::new();
    for (index, score) in scores.iter().enumerate() {
        let is_alike = |other: &&Score| is_round_trip(other) == is_round_trip(score);
        let (before, all) = (
            scores[..index].iter().filter(is_alike).count() as u64,
            scores.iter().filter(is_alike).count() as u64,
        );
        let half = if is_round_trip(score) { total / 2 } else { total - total / 2 };
        worths.push((half * (before + 1) / all - half * before / all) as f64 / 1000.0);
    }
    worths
}

/// A whole number is written without a decimal point.
fn number(value: f64) -> Value {
    let rounded = (value * 1000.0).round() / 1000.0;
    if rounded.fract() == 0.0 { json!(rounded as u64) } else { json!(rounded) }
}

fn output(report: &Report, score: &Score) -> String {
    let own = report.findings.iter().filter(|finding| finding.test == score.test);
    let findings: Vec<String> = own.map(|it| finding::as_plain_text(report, it)).collect();
    if !findings.is_empty() {
        return findings.join("\n\n");
    }
    let failed_input = match &score.test {
        Test::RoundTrip { input, .. } => {
            report.outcome.failed.iter().find(|failed| failed.command.input.name == *input)
        }
        _ => None,
    };
    match (score.mark, failed_input) {
        (Mark::Passed, _) => "passes".into(),
        (Mark::Waived, _) => "this machine cannot run it, which costs you no points".into(),
        (Mark::Skipped(skip), _) => test_names::skip_reason(skip).into(),
        (Mark::Failed, Some(failed)) => visible(&cases::symptom(&failed.command, &failed.symptom)),
        (Mark::Failed, None) => "fails; the report at the top says where to start".into(),
    }
}

fn test(name: &str, mark: Mark, worth: f64, output: &str) -> Value {
    json!({
        "name": visible(name),
        "score": number(if mark.earns_points() { worth } else { 0.0 }),
        "max_score": number(worth),
        "status": if mark.earns_points() { "passed" } else { "failed" },
        "output": output,
        "output_format": "text",
        "visibility": "visible",
    })
}

pub fn results(report: &Report, extent: Extent, points: Option<f64>, warnings: &Warnings) -> String {
    let (mut tests, mut total) = (Vec::new(), 0.0);
    for (score, worth) in report.scores.iter().zip(worths(&report.scores, points)) {
        tests.push(test(&test_names::name(&score.test), score.mark, worth, &output(report, score)));
        total += if score.mark.earns_points() { worth } else { 0.0 };
    }
    let mut summary = opening::sentences(report).join("\n");
    if report.scores.is_empty() {
        // Gradescope needs a score, even for a folder that could not be checked.
        tests.push(test("the folder can be checked", Mark::Failed, points.unwrap_or(1.0), &summary));
    } else {
        let body = text::body(report, &layout::of(report, extent)).join("\n");
        summary = anstream::adapter::strip_str(&body).to_string();
    }
    if let Some(warning) = &warnings.sanitizer {
        summary += &format!("\n\nAbout this machine: {}.", visible(warning));
    }
    let mut results =
        json!({ "score": number(total), "output": summary, "output_format": "text", "tests": tests });
    if let Some(warning) = &warnings.guards {
        // Gradescope stores this, and does not show it to students.
        results["extra_data"] = json!({ "warning": warning });
    }
    json::safe(&results)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_round_trips_and_the_checks_each_share_exactly_half() {
        let score = |test| Score { test, mark: Mark::Passed };
        let mut scores = vec![score(Test::RoundTrip { input: String::new(), gives_it_back: true }); 7];
        scores.extend(vec![score(Test::Links); 149]);
        let shares = worths(&scores, Some(100.0));
        assert_eq!([&shares[..7], &shares[7..]].map(|half| number(half.iter().sum())), [50, 50]);
        assert!(shares[..7].iter().all(|share| (7.142..=7.143).contains(share)));
        assert_eq!(worths(&scores, None), [1.0; 156]);
    }
}
