//! Where a search starts.

use super::cost;
use super::search::{Goal, MOST_NEIGHBOURS, Search};
use crate::source::effects::{Access, Change};
use crate::source::flow::Jump;

/// A line from which to slice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Seed {
    pub line: usize,
    /// Empty means all that the line uses.
    pub variables: Vec<String>,
}

impl Search<'_> {
    pub fn start_from(&mut self, seed: &Seed) {
        let (flow, outline) = (self.flow, self.flow.outline);
        let Some(function) = outline.function_place(seed.line) else { return };
        let steps = outline.statements_on(seed.line);
        let is_main = outline.functions()[function].name == "main";
        for &step in steps {
            self.add(0, if seed.variables.is_empty() { Goal::Step(step) } else { Goal::Reached(step) });
            let statement = &outline.statements[step];
            for name in &seed.variables {
                if let Some(variable) = flow.variables.named(name, function, statement.tokens.end) {
                    self.start_from_variable(step, variable);
                }
            }
            let leaves = matches!(flow.steps[step].jump, Some(Jump::Return | Jump::Exit));
            if is_main && leaves && statement.parent.is_none() && seed.variables.is_empty() {
                self.start_from_output();
            }
        }
        if !steps.is_empty() {
            return;
        }
        if seed.line <= outline.tokens.line(outline.extents[function].body.start - 1) {
            for &(caller, _) in flow.callers[function].iter().take(MOST_NEIGHBOURS) {
                self.add_if_run(cost::CALL, caller);
            }
        } else if is_main && seed.variables.is_empty() {
            self.start_from_output();
        } else {
            self.start_from_end(function, &seed.variables);
        }
    }

    fn start_from_variable(&mut self, step: usize, variable: usize) {
        let effects = &self.flow.steps[step].effects;
        if effects
            .writes
            .iter()
            .any(|write| write.access.variable == variable && write.change != Change::Part)
        {
            self.add(0, Goal::Step(step));
            return;
        }
        let reads = effects.reads.iter().map(|(_, access)| *access);
        let mut accesses: Vec<Access> = reads.filter(|access| access.variable == variable).collect();
        if accesses.is_empty() {
            accesses.push(Access { variable, member: None });
        }
        for access in accesses {
            self.add(0, Goal::Value(step, access));
        }
    }

    /// Starts from a closing brace: from these variables, or else from all that the function did.
    fn start_from_end(&mut self, function: usize, names: &[String]) {
        let flow = self.flow;
        for name in names {
            if let Some(variable) = flow.variables.named(name, function, usize::MAX) {
                self.add(0, Goal::Final(function, Access { variable, member: None }));
            }
        }
        if names.is_empty() {
            for (rank, step) in (0..).zip(flow.outline.statements_of(function).rev()) {
                self.add_if_run(rank * cost::FARTHER, step);
            }
        }
    }

    /// Starts from the calls that write output, be it that they ran or not, from the file's last.
    fn start_from_output(&mut self) {
        let flow = self.flow;
        let writers = (0..flow.steps.len()).rev().filter(|&step| flow.writes_output(step));
        for (rank, step) in (0..).zip(writers.take(MOST_NEIGHBOURS)) {
            if self.has_run[step] {
                self.add(cost::CONTROL + rank * cost::CONTROL, Goal::Step(step));
            } else {
                self.add(rank * cost::FARTHER, Goal::Skipped(step));
            }
        }
    }
}
