//! Notices a stack that grows with the input, which small inputs show before a large one overflows it.

use super::building::at_line;
use super::inspector::Inspector;
use crate::findings::{Finding, Problem, Replay, lines_to_show};
use crate::source;
use crate::trial::{Execution, Trial, TriedInput};
use anyhow::Result;

/// Inputs must differ by this many bytes before their stacks say anything.
const LEAST_GROWTH: usize = 8 << 10;

impl Inspector<'_> {
    /// A stack that grows by as much as the input does, over two steps, will overflow on a large file.
    pub fn compare_stacks(&mut self, working: &[(TriedInput, Vec<Execution>)], step: usize) -> Result<()> {
        let mut by_size: Vec<(&TriedInput, &Execution)> =
            working.iter().map(|(input, runs)| (input, &runs[step])).collect();
        by_size.sort_by_key(|(input, _)| input.bytes.len());
        let point =
            |(input, run): (&TriedInput, &Execution)| (input.bytes.len(), run.observation.deepest_stack);
        let grows = |small: (usize, u64), large: (usize, u64)| {
            large.0 >= small.0 + LEAST_GROWTH
                && large.1.saturating_sub(small.1) >= (large.0 - small.0) as u64 / 4
        };
        let (Some(&smallest), Some(&largest)) = (by_size.first(), by_size.last()) else { return Ok(()) };
        let (small, large) = (point(smallest), point(largest));
        if !by_size.iter().any(|&middle| grows(small, point(middle)) && grows(point(middle), large)) {
            return Ok(());
        }
        // Larger inputs are also more varied, which deepens a sound recursion. Repeating one does not.
        let twice = TriedInput { bytes: largest.0.bytes.repeat(2).into(), ..largest.0.clone() };
        if let Trial::Works(runs) = self.trials.on(&self.swap, &twice)?
            && !grows(large, point((&twice, &runs[step])))
        {
            return Ok(());
        }
        // An array whose length varies is the likeliest cause, and otherwise the function that goes deepest.
        let submission = self.trials.runner.project.submission;
        let deepest = largest.1.observation.deepest_function.as_ref();
        let deepest = deepest.and_then(|place| Some((submission.get(&place.file)?, vec![place.line])));
        let sources =
            submission.get(self.program).into_iter().chain(deepest.iter().map(|(source, _)| *source));
        let mut arrays = sources.map(|source| (source, source::variable_length_arrays(source)));
        let Some((source, lines)) = arrays.find(|(_, lines)| !lines.is_empty()).or(deepest.clone()) else {
            return Ok(());
        };
        let finding = Finding::new(Problem::StackGrows { small, large }, &source.name, self.test.clone());
        let mut finding = at_line(finding, source, lines.last().copied());
        finding.suspects.is_shown = false;
        finding.excerpt.lines = lines_to_show(source, &lines, &finding.suspects.functions, &[]);
        finding.replay = Some(Replay::of(largest.1));
        self.add(finding, largest.1, largest.0);
        Ok(())
    }
}
