//! Runs a search to its end.

use super::cost;
use super::search::{Goal, Search};
use super::seeds::Seed;
use crate::source::file::Source;
use crate::source::flow::Flow;
use std::collections::BTreeSet;

/// No report shows nearly so many lines.
const MOST_LINES: usize = 200;

/// The lines that produced what the seeds use, with the conditions and loop heads that control them.
///
/// The seeds come first. Of a branch or a loop that never ran, it has only the head and the first line of
/// the body. A line that makes no instructions, such as `else` or a bare declaration, need not have run.
/// A seed at the ordinary end of `main` stands for the program's output as a whole, and for what is missing.
pub fn slice(source: &Source, seeds: &[Seed], ran: &dyn Fn(usize) -> bool) -> Vec<usize> {
    let flow = Flow::of(&source.outline);
    let mut search = Search::new(&flow, &|line| ran(line) || seeds.iter().any(|seed| seed.line == line));
    let (mut lines, mut seen) = (Vec::new(), BTreeSet::new());
    for seed in seeds {
        if source.outline.has_code(seed.line) && seen.insert(Goal::Line(seed.line)) {
            lines.push(seed.line);
        }
        search.start_from(seed);
        search.cost += cost::FARTHER;
    }
    while lines.len() < MOST_LINES
        && let Some(goal) = search.advance()
    {
        if !seen.insert(goal) {
            continue;
        }
        match goal {
            Goal::Line(line) if source.outline.has_code(line) => lines.push(line),
            Goal::Line(_) => {}
            Goal::Reached(step) => search.follow_control(step),
            Goal::Skipped(step) => search.follow_skipped(step),
            Goal::Step(step) => search.follow_step(step),
            Goal::Value(step, access) => search.follow_value(step, access),
            Goal::Final(function, access) => search.follow_final_value(function, access),
            Goal::Result(function) => search.follow_result(function),
        }
    }
    lines
}
