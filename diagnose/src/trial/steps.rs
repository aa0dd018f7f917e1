//! Works out which files each step reads and writes, by running the reference.

use super::round_trip::{Trial, Trials};
use crate::course::{INPUT, Step};
use anyhow::Result;

impl Trials<'_> {
    /// The steps, with `reads` and `writes` filled in where the course leaves them out.
    pub fn completed_steps(&self) -> Result<Vec<Step>> {
        let mut steps = self.steps.to_vec();
        if steps.iter().all(|step| !step.writes.is_empty()) {
            return Ok(steps);
        }
        let reference = self.runner.project.all_swapped();
        let trial: Trial = self.run_steps(&vec![&reference; steps.len()], &self.input(0), &[])?;
        for (index, run) in trial.runs().iter().enumerate() {
            if !steps[index].writes.is_empty() {
                continue;
            }
            let given = &run.invocation.files;
            let mut step = steps[index].clone();
            for file in &run.outcome.outputs {
                // A file that nothing names is the reference's own affair.
                let is_needed = steps[index..].iter().any(|later| later.names(&file.name))
                    || self.course.expectations.iter().any(|expectation| expectation.file == file.name);
                if is_needed && !given.iter().any(|old| old.name == file.name && old.bytes == file.bytes) {
                    step.writes.push(file.name.clone());
                }
            }
            for file in given {
                if steps[index].names(&file.name) || (index == 0 && file.name == INPUT) {
                    step.reads.push(file.name.clone());
                }
            }
            steps[index] = step;
        }
        // What the reference does not write is still expected, so that the course's own check says so.
        for expectation in &self.course.expectations {
            if !steps.iter().any(|step| step.writes.contains(&expectation.file)) {
                let last =
                    steps.iter().rposition(|step| step.names(&expectation.file)).unwrap_or(steps.len() - 1);
                steps[last].writes.push(expectation.file.clone());
            }
        }
        Ok(steps)
    }
}
