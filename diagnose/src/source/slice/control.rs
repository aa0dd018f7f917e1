//! Control dependence: what made a step run, or kept it from running.

use super::cost;
use super::search::{Goal, MOST_NEIGHBOURS, Search};
use crate::source::flow::Jump;
use crate::source::statements::Role;

impl Search<'_> {
    pub fn follow_control(&mut self, step: usize) {
        self.add_lines_of(step);
        let (flow, statement) = (self.flow, &self.flow.outline.statements[step]);
        match statement.parent {
            Some(parent) if statement.role == Role::Else => self.add(0, Goal::Step(parent)),
            Some(parent) => self.add(cost::CONTROL, Goal::Step(parent)),
            None => {
                for &(caller, _) in flow.callers[statement.function].iter().take(MOST_NEIGHBOURS) {
                    if self.has_run[caller] {
                        self.add(cost::CALLER, Goal::Reached(caller));
                    }
                }
            }
        }
        if let (Role::Case, Some(switch)) = (statement.role, statement.parent) {
            self.add_cases(switch);
        }
        self.follow_jumps(step);
    }

    /// Which case of a `switch` runs depends on the other labels too.
    fn add_cases(&mut self, switch: usize) {
        let outline = self.flow.outline;
        let body = &outline.statements[switch..=self.flow.steps[switch].last];
        for case in body.iter().filter(|case| case.parent == Some(switch)).take(MOST_NEIGHBOURS) {
            self.add(cost::DEFINITION, Goal::Line(outline.tokens.line(case.tokens.start)));
        }
    }

    /// Adds the jumps that end a loop, and those that could have kept a step from running.
    fn follow_jumps(&mut self, step: usize) {
        let (flow, outline) = (self.flow, self.flow.outline);
        let function = outline.statements[step].function;
        let is_loop = flow.steps[step].in_loop == Some(step);
        let is_recursive =
            flow.steps[step].effects.calls.iter().any(|call| flow.function(call.name) == Some(function));
        for jump in flow
            .jumps_before(function, if is_loop { flow.steps[step].last + 1 } else { step })
            .take(MOST_NEIGHBOURS)
        {
            let Some(guard) = outline.statements[jump].parent.filter(|&guard| self.has_run[guard]) else {
                continue;
            };
            let is_in_same_loop = flow.steps[jump].in_loop.is_some_and(|head| flow.holds(head, step));
            let cost = match flow.steps[jump].jump {
                Some(Jump::InLoop) if is_in_same_loop && is_loop => cost::CONTROL,
                Some(Jump::InLoop) if is_in_same_loop => cost::JUMP,
                Some(Jump::InLoop) => continue,
                _ if self.has_run[jump] && !self.shares_line(guard, jump) => cost::JUMP,
                Some(Jump::Return) if is_recursive || is_in_same_loop => cost::JUMP,
                _ => cost::UNTAKEN_EXIT,
            };
            self.add(cost, Goal::Step(guard));
            if self.has_run[jump] {
                self.add(cost + cost::CONTROL, Goal::Reached(jump));
            }
        }
    }

    /// If so, that the line ran does not say that both did.
    fn shares_line(&self, step: usize, later: usize) -> bool {
        let (statements, tokens) = (&self.flow.outline.statements, &self.flow.outline.tokens);
        tokens.line(statements[step].tokens.end - 1) == tokens.line(statements[later].tokens.start)
    }

    pub fn follow_skipped(&mut self, step: usize) {
        let (flow, statement) = (self.flow, &self.flow.outline.statements[step]);
        if let Some(head) = statement.parent.filter(|&head| !self.has_run[head]) {
            return self.add(0, Goal::Skipped(head));
        }
        let earlier = flow.jumps_before(statement.function, step).take(MOST_NEIGHBOURS);
        for jump in earlier.filter(|&jump| self.has_run[jump]).collect::<Vec<_>>() {
            self.add(cost::CONTROL, Goal::Reached(jump));
        }
        if let Some(head) = statement.parent {
            return self.add_skipped_branch(head, step);
        }
        for &(caller, _) in flow.callers[statement.function].iter().take(MOST_NEIGHBOURS) {
            self.add(
                cost::CALL,
                if self.has_run[caller] { Goal::Reached(caller) } else { Goal::Skipped(caller) },
            );
        }
    }

    /// Adds a head that ran, and the first line of the arm of it that has a step that did not.
    fn add_skipped_branch(&mut self, head: usize, step: usize) {
        let (flow, outline) = (self.flow, self.flow.outline);
        let role = outline.statements[step].role;
        let arm = if matches!(role, Role::Else | Role::Case) { step } else { head };
        let last = &flow.steps[flow.steps[arm].last];
        let is_main = outline.functions()[outline.statements[step].function].name == "main";
        let is_error = outline.statements[arm].role == Role::If
            && (last.jump == Some(Jump::Exit) || (is_main && last.jump == Some(Jump::Return)));
        let cost = if is_error || role == Role::Case { cost::UNTAKEN_EXIT } else { 0 };
        self.add(cost, Goal::Step(head));
        let first = if role == Role::Case { arm } else { (arm + 1).min(flow.steps[arm].last) };
        self.add(
            cost + cost::SKIPPED,
            Goal::Line(outline.tokens.line(outline.statements[first].tokens.start)),
        );
    }
}
