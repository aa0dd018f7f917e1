//! A file's statements as steps, with tables of which steps write each variable and call each function.

use super::calls::{Call, Transfer};
use super::effects::{Access, Change, Effects, Form, Operand, Write};
use super::outline::Outline;
use super::statements::Role;
use super::variables::Variables;
use std::collections::BTreeMap;
use std::ops::Range;

/// Through how many of the file's functions a stream is still recognised as one.
const DEEPEST_STREAM: usize = 3;

/// A statement with what it does. Steps are numbered as the outline's statements are.
pub struct Step<'o> {
    pub effects: Effects<'o>,
    pub jump: Option<Jump>,
    /// The last step that it controls, or else itself. An `if` does not count its `else`.
    pub last: usize,
    /// The innermost loop that repeats it. A loop's head is repeated by that loop.
    pub in_loop: Option<usize>,
}

/// How a statement leaves the usual order.
#[derive(Clone, Copy, PartialEq)]
pub enum Jump {
    /// `break` or `continue`, in a loop.
    InLoop,
    Return,
    Exit,
}

/// The data flow of one file.
pub struct Flow<'o> {
    pub outline: &'o Outline,
    pub variables: Variables<'o>,
    pub steps: Vec<Step<'o>>,
    /// For each variable, the steps that change it, in order.
    pub writes: Vec<Vec<(usize, Write<'o>)>>,
    /// For each variable that is a file or a stream, which way it goes.
    pub streams: Vec<Option<Transfer>>,
    pub member_writes: BTreeMap<&'o str, Vec<usize>>,
    /// For each function, (step, which of its calls).
    pub callers: Vec<Vec<(usize, usize)>>,
    /// For each function, the steps that jump.
    pub jumps: Vec<Vec<usize>>,
    functions: BTreeMap<&'o str, usize>,
}

/// The first line of the innermost loop that repeats a line.
pub fn loop_around(outline: &Outline, line: usize) -> Option<usize> {
    let &step = outline.statements_on(line).first()?;
    let head = Flow::of(outline).loops_around(step).next()?;
    Some(outline.tokens.line(outline.statements[head].tokens.start))
}

/// Whether a function itself assigns to a member, an element or what a pointer leads to.
pub fn assigns_in_place(outline: &Outline, function: &str) -> bool {
    let flow = Flow::of(outline);
    let steps = flow.function(function).map_or(0..0, |function| outline.statements_of(function));
    flow.steps[steps].iter().flat_map(|step| &step.effects.writes).any(|write| write.change == Change::Part)
}

impl<'o> Flow<'o> {
    pub fn of(outline: &'o Outline) -> Self {
        let variables = Variables::of(outline);
        let names = outline.functions().iter().map(|function| function.name.as_str());
        let mut flow = Self {
            outline,
            steps: steps(outline, &variables),
            writes: vec![Vec::new(); variables.list.len()],
            streams: vec![None; variables.list.len()],
            member_writes: BTreeMap::new(),
            callers: vec![Vec::new(); outline.extents.len()],
            jumps: vec![Vec::new(); outline.extents.len()],
            functions: names.zip(0..).collect(),
            variables,
        };
        for _ in 0..DEEPEST_STREAM {
            flow.find_streams();
        }
        flow.fill_tables();
        flow
    }

    /// The place among the file's functions of the one that a call names.
    pub fn function(&self, name: &str) -> Option<usize> {
        self.functions.get(name).copied()
    }

    /// Whether `step` is `head`, or in its body.
    pub fn holds(&self, head: usize, step: usize) -> bool {
        (head..=self.steps[head].last).contains(&step)
    }

    /// Whether every way to `later` passes `step`.
    pub fn dominates(&self, step: usize, later: usize) -> bool {
        let statement = &self.outline.statements[step];
        statement.role != Role::DoLoop && statement.parent.is_none_or(|parent| self.holds(parent, later))
    }

    /// The loops that repeat a step, from the innermost.
    pub fn loops_around(&self, step: usize) -> impl Iterator<Item = usize> {
        let outer = |&head: &usize| self.steps[self.outline.statements[head].parent?].in_loop;
        std::iter::successors(self.steps[step].in_loop, outer)
    }

    /// The jumps of a function that come before a step, the nearest first.
    pub fn jumps_before(&self, function: usize, step: usize) -> impl Iterator<Item = usize> {
        let jumps = &self.jumps[function];
        jumps[..jumps.partition_point(|&jump| jump < step)].iter().rev().copied()
    }

    /// Whether a step gives a stream that is written, but for standard error, to another file's function.
    pub fn writes_output(&self, step: usize) -> bool {
        let is_output = |argument: &Range<usize>| {
            let variable = self.variables.at(argument.start).filter(|_| argument.len() == 1);
            variable.is_some_and(|variable| {
                self.streams[variable] == Some(Transfer::Output)
                    && self.variables.list[variable].name != "stderr"
            })
        };
        let is_writer = |call: &Call| self.function(call.name).is_none() && !call.only_manages_file();
        self.steps[step]
            .effects
            .calls
            .iter()
            .any(|call| is_writer(call) && call.arguments.iter().any(is_output))
    }

    fn find_streams(&mut self) {
        for call in self.steps.iter().flat_map(|step| &step.effects.calls) {
            for (number, argument) in
                call.arguments.iter().enumerate().filter(|(_, argument)| argument.len() == 1)
            {
                let Some(variable) = self.variables.at(argument.start) else { continue };
                let transfer = match self.function(call.name) {
                    Some(callee) => {
                        self.variables.parameter(callee, number).and_then(|parameter| self.streams[parameter])
                    }
                    None => {
                        call.transfer().filter(|(_, stream)| *stream == number).map(|(transfer, _)| transfer)
                    }
                };
                if transfer.is_some() && matches!(self.streams[variable], None | Some(Transfer::Seek)) {
                    self.streams[variable] = transfer;
                }
            }
        }
    }

    fn fill_tables(&mut self) {
        let aliases: BTreeMap<usize, usize> =
            self.steps.iter().flat_map(|step| step.effects.aliases.iter().copied()).collect();
        for (index, step) in self.steps.iter().enumerate() {
            for write in step.effects.writes.iter().copied().chain(self.writes_by_calls(step)) {
                self.writes[write.access.variable].push((index, write));
                if let Some(&variable) = aliases.get(&write.access.variable)
                    && variable != write.access.variable
                    && write.change.reaches_caller()
                {
                    self.writes[variable]
                        .push((index, Write { access: Access { variable, member: None }, ..write }));
                }
            }
            for member in &step.effects.members_written {
                self.member_writes.entry(member).or_default().push(index);
            }
            for (number, call) in step.effects.calls.iter().enumerate() {
                if let Some(callee) = self.function(call.name) {
                    self.callers[callee].push((index, number));
                }
            }
            if step.jump.is_some() {
                self.jumps[self.outline.statements[index].function].push(index);
            }
        }
    }

    fn writes_by_calls(&self, step: &Step<'o>) -> Vec<Write<'o>> {
        let mut writes = Vec::new();
        for (number, call) in step.effects.calls.iter().enumerate() {
            for (argument, range) in call.arguments.iter().enumerate() {
                let Some(Operand { access, form }) =
                    Operand::of(&self.outline.tokens, &self.variables, range.clone())
                else {
                    continue;
                };
                let is_shared = self.variables.list[access.variable].may_be_address()
                    || self.streams[access.variable].is_some();
                let is_reached = form == Form::Address || (form == Form::Whole && is_shared);
                if is_reached && (self.function(call.name).is_some() || call.may_change(argument)) {
                    writes.push(Write { access, change: Change::Passed { call: number, argument } });
                }
            }
        }
        writes
    }
}

fn steps<'o>(outline: &'o Outline, variables: &Variables) -> Vec<Step<'o>> {
    let mut steps: Vec<Step> = Vec::new();
    for (index, statement) in outline.statements.iter().enumerate() {
        let effects = Effects::of(&outline.tokens, variables, statement.tokens.clone());
        let in_loop = match statement.role {
            Role::Loop | Role::DoLoop => Some(index),
            _ => statement.parent.and_then(|parent| steps[parent].in_loop),
        };
        let ends_case = statement.parent.is_some_and(|parent| outline.statements[parent].role == Role::Case);
        let jump = match outline.tokens.text(statement.tokens.start) {
            "break" if ends_case => None,
            "break" | "continue" => Some(Jump::InLoop),
            "return" => Some(Jump::Return),
            "goto" => Some(Jump::Exit),
            _ => effects.calls.first().filter(|call| call.ends_program()).map(|_| Jump::Exit),
        };
        steps.push(Step { effects, jump, last: index, in_loop });
    }
    let mut last_with_else: Vec<usize> = (0..steps.len()).collect();
    for (index, statement) in outline.statements.iter().enumerate().rev() {
        let Some(parent) = statement.parent else { continue };
        last_with_else[parent] = last_with_else[parent].max(last_with_else[index]);
        if statement.role != Role::Else {
            steps[parent].last = steps[parent].last.max(last_with_else[index]);
        }
    }
    steps
}
