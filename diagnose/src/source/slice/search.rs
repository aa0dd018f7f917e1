//! The state of a search, and the ways of adding a step to it.

use super::cost;
use crate::source::effects::{Access, Change};
use crate::source::flow::Flow;
use crate::source::lexer::Kind;
use crate::source::statements::Role;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};

/// How many writes, callers or jumps are looked at from one place. It keeps the search linear.
pub const MOST_NEIGHBOURS: usize = 24;

/// Something that the search can reach. Those of equal cost come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Goal<'o> {
    Line(usize),
    /// A step and what controls it.
    Reached(usize),
    /// A step, what controls it and all that it uses.
    Step(usize),
    /// Whatever kept a step from running.
    Skipped(usize),
    /// The value that something has just before a step.
    Value(usize, Access<'o>),
    /// The value that something has when a function ends.
    Final(usize, Access<'o>),
    /// What a function returns.
    Result(usize),
}

/// One search of one file.
pub struct Search<'o> {
    pub flow: &'o Flow<'o>,
    /// For each step.
    pub has_run: Vec<bool>,
    pub macro_lines: BTreeMap<&'o str, usize>,
    waiting: BinaryHeap<Reverse<(u32, Goal<'o>)>>,
    /// That of the goal that is being followed.
    pub cost: u32,
}

impl<'o> Search<'o> {
    pub fn new(flow: &'o Flow<'o>, ran: &dyn Fn(usize) -> bool) -> Self {
        let (statements, tokens) = (&flow.outline.statements, &flow.outline.tokens);
        let mut has_run = vec![false; statements.len()];
        for (index, statement) in statements.iter().enumerate().rev() {
            has_run[index] |=
                (tokens.line(statement.tokens.start)..=tokens.line(statement.tokens.end - 1)).any(ran);
            if let Some(parent) = statement.parent {
                has_run[parent] |= has_run[index];
            }
        }
        let macro_lines =
            flow.outline.directives.macros.iter().map(|found| (found.name.as_str(), found.line)).collect();
        Self { flow, has_run, macro_lines, waiting: BinaryHeap::new(), cost: 0 }
    }

    /// The cheapest goal that waits. What is added next is reckoned from it.
    pub fn advance(&mut self) -> Option<Goal<'o>> {
        let Reverse((cost, goal)) = self.waiting.pop()?;
        self.cost = cost;
        Some(goal)
    }

    pub fn add(&mut self, cost: u32, goal: Goal<'o>) {
        self.waiting.push(Reverse((self.cost.saturating_add(cost), goal)));
    }

    pub fn add_if_run(&mut self, cost: u32, step: usize) {
        if self.has_run[step] {
            self.add(cost, Goal::Step(step));
        }
    }

    /// Adds a step that matters or, if it never ran, whatever kept it from running.
    pub fn add_step(&mut self, cost: u32, step: usize) {
        if self.has_run[step] {
            self.add(cost, Goal::Step(step));
        } else {
            self.add(cost + cost::SKIPPED, Goal::Skipped(step));
        }
    }

    pub fn add_lines_of(&mut self, step: usize) {
        let (statement, tokens) = (&self.flow.outline.statements[step], &self.flow.outline.tokens);
        let cost = self.plainness(step);
        let mut last_line = 0;
        for at in statement.tokens.clone() {
            // The rest of a long message is not worth a line.
            let is_telling = !matches!(tokens.kind(at), Some(Kind::Quoted | Kind::Punctuator));
            if tokens.line(at) != last_line && (is_telling || at == statement.tokens.start) {
                last_line = tokens.line(at);
                self.add(cost, Goal::Line(last_line));
            }
        }
    }

    /// The less there is to get wrong in a step, the later its lines come.
    fn plainness(&self, step: usize) -> u32 {
        let (flow, statement) = (self.flow, &self.flow.outline.statements[step]);
        let (tokens, effects) = (&flow.outline.tokens, &flow.steps[step].effects);
        let words: Vec<&str> = statement.tokens.clone().take(5).map(|at| tokens.text(at)).collect();
        let is_declaration =
            !effects.writes.is_empty() && effects.writes.iter().all(|write| write.change == Change::Declared);
        let is_bare = match words[..] {
            ["else" | "break" | "continue", ..] | ["return", ";"] | ["while", "(", "1" | "true", ")"] => true,
            ["return", _, ";"] => !effects.reads.is_empty(),
            _ => is_declaration,
        };
        let is_constant =
            statement.role == Role::Simple && effects.reads.is_empty() && effects.calls.is_empty();
        let only_passes_names = match &effects.calls[..] {
            [call] => {
                flow.function(call.name).is_some()
                    && call.arguments.iter().all(|argument| argument.len() == 1)
            }
            _ => false,
        };
        if is_bare {
            cost::BARE
        } else if is_constant || only_passes_names {
            cost::SIMPLE
        } else {
            0
        }
    }
}
