//! Chooses the lines of a file that a finding shows.

use crate::source::{Function, Source};
use std::collections::BTreeMap;

/// More would not fit on a screen with the rest of a report.
pub const MOST_LINES: usize = 15;

/// The lines that a function leaves free when no suspect, one or two come after it.
const FOR_A_LATER_SUSPECT: [usize; 3] = [0, 3, 6];

/// A function of this many lines is shown whole, whatever other suspects there are.
const SHORT_FUNCTION: usize = 8;

/// Some lines of a finding's file.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Excerpt {
    /// The most relevant first.
    pub lines: Vec<usize>,
    /// How often a line ran in the failing case. A line is missing if that is not known.
    pub counts: BTreeMap<usize, u64>,
}

impl Excerpt {
    pub fn of_line(line: usize) -> Self {
        Self { lines: vec![line], counts: BTreeMap::new() }
    }

    /// Makes a line the second most relevant, which may push the least relevant one out.
    pub fn promote(&mut self, line: usize) {
        if self.lines.first().is_some_and(|&first| first != line) {
            self.lines.retain(|&other| other != line);
            self.lines.insert(1, line);
            self.lines.truncate(MOST_LINES);
        }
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
    for (index, function) in functions.iter().enumerate() {
        let span = function.first_line..=function.last_line;
        let with_code = || span.clone().filter(|&line| source.outline.has_code(line));
        let own = relevant.iter().copied().filter(|line| span.contains(line));
        let size = with_code().filter(|line| !lines.contains(line)).count() + lines.len();
        let share = MOST_LINES - FOR_A_LATER_SUSPECT[(functions.len() - index - 1).min(2)];
        if size <= share && (size <= SHORT_FUNCTION || share == MOST_LINES) {
            add(&mut lines, own.chain(with_code()));
        } else if functions.len() > 1 {
            // Where the suspects must share the room, lines that only pass things on wait for what is left.
            let calls_a_suspect = |line| {
                line != function.first_line
                    && functions.iter().any(|it| source.line(line).contains(&format!("{}(", it.name)))
            };
            let is_telling = |line| intricacy(source, line) > 1 || calls_a_suspect(line);
            let telling: Vec<usize> = own.filter(|&it| !lines.contains(&it) && is_telling(it)).collect();
            let room = share.saturating_sub(lines.len());
            add(&mut lines, telling.into_iter().take(room));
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

/// How much room a line has for a mistake: one for being code, and one for each operator and number.
pub fn intricacy(source: &Source, line: usize) -> usize {
    if !source.outline.has_code(line) {
        return 0;
    }
    let code = source.line(line).split("//").next().unwrap_or("").replace("->", ".");
    let operators = code.split(|next| !"=<>!+-/%&|^?[".contains(next));
    let numbers = code.split(|next: char| !next.is_alphanumeric() && next != '_');
    let numbers = numbers.filter(|word| word.starts_with(|first: char| first.is_ascii_digit()));
    1 + operators.filter(|word| !word.is_empty()).count() + numbers.count()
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
        let lines = lines_to_show(&source(), &[9], &["many".into()], &relevant);
        assert_eq!(lines, [&[9], &relevant[..14]].concat());
    }

    #[test]
    fn a_long_function_leaves_room_for_the_next_suspect() {
        let relevant: Vec<usize> = (6..36).collect();
        let lines = lines_to_show(&source(), &[], &["many".into(), "one".into()], &relevant);
        assert!(lines.len() == MOST_LINES && lines.contains(&3), "{lines:?}");
    }
}
