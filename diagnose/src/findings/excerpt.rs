//! Chooses the lines of a file that a finding shows.

use crate::source::{Function, Source};
use std::collections::BTreeMap;

/// More would not fit on a screen with the rest of a report.
pub const MOST_LINES: usize = 15;

/// Some lines of a finding's file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    /// The most relevant first, so that a short report can drop the last ones.
    pub lines: Vec<usize>,
    /// How often a line ran in the failing case. A line is missing if that is not known.
    pub counts: BTreeMap<usize, u64>,
}

impl Excerpt {
    pub fn of_line(line: usize) -> Self {
        Self { lines: vec![line], counts: BTreeMap::new() }
    }
}

/// The `pinned` lines, then each suspect function whole while there is room. Of a function that is
/// too long, it takes the `relevant` lines, in their order.
pub fn lines_to_show(
    source: &Source,
    pinned: &[usize],
    functions: &[String],
    relevant: &[usize],
) -> Vec<usize> {
    let mut lines = Vec::new();
    add(&mut lines, pinned.iter().copied());
    let functions: Vec<&Function> =
        functions.iter().filter_map(|name| source.outline.function(name)).collect();
    for function in &functions {
        let span = function.first_line..=function.last_line;
        let with_code = || span.clone().filter(|&line| source.outline.has_code(line));
        let is_short = with_code().filter(|line| !lines.contains(line)).count() + lines.len() <= MOST_LINES;
        if is_short {
            add(&mut lines, relevant.iter().copied().filter(|line| span.contains(line)));
            add(&mut lines, with_code());
        } else {
            add(&mut lines, relevant.iter().copied());
            break;
        }
    }
    add(&mut lines, relevant.iter().copied());
    // A lone brace says little, but it makes a short function look whole.
    for function in &functions {
        let span = function.first_line..=function.last_line;
        if span.clone().all(|line| lines.contains(&line) || !source.outline.has_code(line)) {
            add(&mut lines, span.filter(|&line| source.line(line).trim().starts_with(['{', '}'])));
        }
    }
    lines
}

fn add(lines: &mut Vec<usize>, more: impl Iterator<Item = usize>) {
    for line in more {
        if lines.len() < MOST_LINES && !lines.contains(&line) {
            lines.push(line);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn source() -> Source {
        let long = "    total++;\n".repeat(30);
        let text = format!("int one(void) {{\n    // why\n    return 1;\n}}\nvoid many(void) {{\n{long}}}\n");
        Source::new("a.c", text.as_bytes())
    }

    #[test]
    fn a_short_function_is_shown_whole_but_for_its_comments() {
        assert_eq!(lines_to_show(&source(), &[3], &["one".into()], &[]), [3, 1, 4]);
    }

    #[test]
    fn of_a_long_function_only_the_most_relevant_lines_are_shown() {
        let relevant: Vec<usize> = (6..36).rev().collect();
        let lines = lines_to_show(&source(), &[9], &["many".into(), "one".into()], &relevant);
        assert_eq!(lines, [&[9], &relevant[..14]].concat());
    }
}
