//! Where a slow run spends its time.

use crate::findings::Note;
use crate::observe::{Frame, Location};
use std::cmp::Reverse;

/// Fewer samples than this say nothing.
const FEWEST_SAMPLES: usize = 8;
/// A line is busy if it has one in this many samples.
const SHARE: usize = 6;
const MOST_LINES: usize = 3;

/// The busy lines of the function that has the busiest line.
#[derive(Clone, Debug, PartialEq)]
pub struct Profile {
    /// The stack at the busiest line.
    pub stack: Vec<Frame>,
    /// The busiest comes first.
    pub lines: Vec<Location>,
    /// How many samples were on those lines.
    hits: usize,
    samples: usize,
}

impl Profile {
    /// None unless a few lines have most of the samples. Each sample is a stack, the innermost frame first.
    pub fn of(samples: &[Vec<Frame>]) -> Option<Self> {
        let line_of = |stack: &Vec<Frame>| stack.first().map(Frame::location);
        let hits_like =
            |stack: &Vec<Frame>| samples.iter().filter(|it| line_of(it) == line_of(stack)).count();
        let mut busy: Vec<&Vec<Frame>> = samples.iter().filter(|stack| !stack.is_empty()).collect();
        busy.retain(|stack| SHARE * hits_like(stack) >= samples.len());
        busy.sort_by_key(|stack| (Reverse(hits_like(stack)), line_of(stack)));
        busy.dedup_by_key(|stack| line_of(stack));
        let stack = Vec::clone(busy.first()?);
        busy.retain(|other| other[0].function == stack[0].function);
        busy.truncate(MOST_LINES);

        let hits = busy.iter().map(|stack| hits_like(stack)).sum();
        let lines = busy.iter().map(|stack| stack[0].location()).collect();
        let is_telling = samples.len() >= FEWEST_SAMPLES && 2 * hits > samples.len();
        is_telling.then_some(Self { stack, lines, hits, samples: samples.len() })
    }

    pub fn note(&self) -> Note {
        let mut lines = self.lines.clone();
        lines.sort();
        Note::Busy { lines, hits: self.hits, samples: self.samples }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// So many samples at each of these lines of one function.
    fn profile(counts: &[(usize, usize)]) -> Option<Profile> {
        let stack = |line| vec![Frame { line, ..Frame::default() }];
        Profile::of(&counts.iter().flat_map(|&(line, count)| vec![stack(line); count]).collect::<Vec<_>>())
    }

    #[test]
    fn the_busiest_line_comes_first_and_a_stray_sample_is_left_out() {
        let profile = profile(&[(3, 1), (7, 9), (9, 14)]).unwrap();
        assert_eq!(profile.lines.iter().map(|it| it.line).collect::<Vec<_>>(), [9, 7]);
        assert_eq!((profile.stack[0].line, profile.hits, profile.samples), (9, 23, 24));
    }

    #[test]
    fn few_or_scattered_samples_say_nothing() {
        assert_eq!(profile(&[(3, 7)]), None);
        assert_eq!(profile(&[(1, 5), (2, 3), (3, 3), (4, 3), (5, 3), (6, 3)]), None);
    }
}
