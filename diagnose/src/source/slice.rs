//! A backward slice: the lines that produced what some lines use, the most relevant first.
//!
//! It is a search for shortest paths. Each kind of dependence has a cost, and a line's rank is the least
//! sum of costs by which a seed reaches it.

use super::calls::{Call, Transfer};
use super::effects::{Access, Change, Write};
use super::file::Source;
use super::flow::{Flow, Jump};
use super::lexer::Kind;
use super::statements::Role;
use super::variables::Storage;
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet, BinaryHeap};

/// No report shows nearly so many lines.
const MOST_LINES: usize = 200;
/// How many writes, callers or jumps are looked at from one place. It keeps the search linear.
const MOST_NEIGHBOURS: usize = 24;

/// What it costs to follow each kind of dependence.
mod cost {
    pub const CONTROL: u32 = 7;
    pub const ASSIGNMENT: u32 = 10;
    pub const RESULT: u32 = 6;
    pub const ARGUMENT: u32 = 8;
    /// A call is given something that it may change.
    pub const PASSED: u32 = 12;
    /// For each write of the same variable that is nearer.
    pub const FARTHER: u32 = 2;
    /// Earlier calls on a stream set its position, and the last of them matters most.
    pub const TRANSFER: u32 = 14;
    pub const FARTHER_TRANSFER: u32 = 12;
    /// A stream that is used was opened well, as a rule, and behind that lies all the parsing of options.
    pub const OPENING: u32 = 45;
    pub const SAME_MEMBER: u32 = 18;
    pub const JUMP: u32 = 12;
    pub const ERROR_EXIT: u32 = 50;
    pub const CALLER: u32 = 25;
    pub const CONSTANT: u32 = 16;
    /// Added for a line that has next to nothing to get wrong: `else`, `break`, a bare declaration.
    pub const PLAIN: u32 = 40;
}

/// A line from which to slice.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Seed {
    pub line: usize,
    /// Empty means all that the line uses.
    pub variables: Vec<String>,
}

/// Something that the search can reach. Those of equal cost come in this order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Goal<'o> {
    Line(usize),
    /// A step and what controls it.
    Reached(usize),
    /// A step, what controls it and all that it uses.
    Step(usize),
    /// The value that something has just before a step.
    Value(usize, Access<'o>),
    /// The value that something has when a function ends.
    Final(usize, Access<'o>),
    /// What a function returns.
    Result(usize),
}

/// The state of one search.
struct Search<'o> {
    flow: &'o Flow<'o>,
    has_run: Vec<bool>,
    macro_lines: BTreeMap<&'o str, usize>,
    waiting: BinaryHeap<Reverse<(u32, Goal<'o>)>>,
    /// That of the goal that is being followed.
    cost: u32,
}

/// The lines that produced what the seeds use, with the conditions and loop heads that control them.
///
/// The seeds come first. Of a branch or a loop that never ran, it has only the head and the first line of
/// the body. A line that makes no instructions, such as `else` or a bare declaration, need not have run.
pub fn slice(source: &Source, seeds: &[Seed], ran: &dyn Fn(usize) -> bool) -> Vec<usize> {
    let flow = Flow::of(&source.outline);
    let macros = source.outline.directives.macros.iter();
    let mut search = Search {
        flow: &flow,
        has_run: steps_that_ran(&flow, &|line| ran(line) || seeds.iter().any(|seed| seed.line == line)),
        macro_lines: macros.map(|found| (found.name.as_str(), found.line)).collect(),
        waiting: BinaryHeap::new(),
        cost: 0,
    };
    let (mut lines, mut seen) = (Vec::new(), BTreeSet::new());
    for seed in seeds {
        if source.outline.has_code(seed.line) && seen.insert(Goal::Line(seed.line)) {
            lines.push(seed.line);
        }
        search.start_from(seed);
        search.cost += cost::FARTHER;
    }
    while lines.len() < MOST_LINES
        && let Some(Reverse((cost, goal))) = search.waiting.pop()
    {
        if !seen.insert(goal) {
            continue;
        }
        search.cost = cost;
        match goal {
            Goal::Line(line) if source.outline.has_code(line) => lines.push(line),
            Goal::Line(_) => {}
            Goal::Reached(step) => search.follow_control(step),
            Goal::Step(step) => search.follow_step(step),
            Goal::Value(step, access) => search.follow_value(step, access),
            Goal::Final(function, access) => search.follow_final_value(function, access),
            Goal::Result(function) => search.follow_result(function),
        }
    }
    lines
}

fn steps_that_ran(flow: &Flow, ran: &dyn Fn(usize) -> bool) -> Vec<bool> {
    let (statements, tokens) = (&flow.outline.statements, &flow.outline.tokens);
    let mut has_run = vec![false; statements.len()];
    for (index, statement) in statements.iter().enumerate().rev() {
        has_run[index] |=
            (tokens.line(statement.tokens.start)..=tokens.line(statement.tokens.end - 1)).any(ran);
        if let Some(parent) = statement.parent {
            has_run[parent] |= has_run[index];
        }
    }
    has_run
}

impl<'o> Search<'o> {
    fn add(&mut self, cost: u32, goal: Goal<'o>) {
        self.waiting.push(Reverse((self.cost.saturating_add(cost), goal)));
    }

    fn start_from(&mut self, seed: &Seed) {
        let (flow, outline) = (self.flow, self.flow.outline);
        let Some(function) = outline.function_at(seed.line).and_then(|found| flow.function(&found.name))
        else {
            return;
        };
        let steps = outline.statements_on(seed.line);
        for &step in steps {
            self.add(0, if seed.variables.is_empty() { Goal::Step(step) } else { Goal::Reached(step) });
            let statement = &outline.statements[step];
            for name in &seed.variables {
                let Some(variable) = flow.variables.named(name, statement.function, statement.tokens.end)
                else {
                    continue;
                };
                self.start_from_variable(step, variable);
            }
        }
        if !steps.is_empty() {
            return;
        }
        if seed.line < outline.tokens.line(outline.extents[function].body.start) {
            for &(caller, _) in flow.callers[function].iter().take(MOST_NEIGHBOURS) {
                self.add_if_run(cost::ARGUMENT, caller);
            }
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
            for (rank, step) in (0..).zip(flow.outline.statements_of(function).rev().take(MOST_LINES)) {
                self.add_if_run(rank * cost::FARTHER, step);
            }
        }
    }

    fn add_if_run(&mut self, cost: u32, step: usize) {
        if self.has_run[step] {
            self.add(cost, Goal::Step(step));
        }
    }

    /// Adds a step that would have mattered or, if it never ran, the condition that kept it from running.
    fn add_step(&mut self, cost: u32, step: usize) {
        if self.has_run[step] {
            return self.add(cost, Goal::Step(step));
        }
        let statements = &self.flow.outline.statements;
        let mut skipped = step;
        for _ in 0..MOST_NEIGHBOURS {
            let Some(head) = statements[skipped].parent else { return };
            if !self.has_run[head] {
                skipped = head;
                continue;
            }
            // An option that was not given is seldom the cause.
            let cost = if statements[head].role == Role::Switch { cost + cost::PLAIN } else { cost };
            let first = if matches!(statements[skipped].role, Role::Else | Role::Case) {
                skipped + 1
            } else {
                head + 1
            };
            self.add(cost, Goal::Step(head));
            if let Some(first) = statements.get(first) {
                self.add(cost + cost::CONTROL, Goal::Line(self.flow.outline.tokens.line(first.tokens.start)));
            }
            return;
        }
    }

    fn show(&mut self, step: usize) {
        let (statement, tokens) = (&self.flow.outline.statements[step], &self.flow.outline.tokens);
        let writes = &self.flow.steps[step].effects.writes;
        let is_bare_declaration =
            !writes.is_empty() && writes.iter().all(|write| write.change == Change::Declared);
        let is_plain = is_bare_declaration
            || matches!(tokens.text(statement.tokens.start), "else" | "break" | "continue");
        let mut last_line = 0;
        for at in statement.tokens.clone() {
            // The rest of a long message is not worth a line.
            let is_telling = !matches!(tokens.kind(at), Some(Kind::Quoted | Kind::Punctuator));
            if tokens.line(at) != last_line && (is_telling || at == statement.tokens.start) {
                last_line = tokens.line(at);
                self.add(if is_plain { cost::PLAIN } else { 0 }, Goal::Line(last_line));
            }
        }
    }

    fn follow_control(&mut self, step: usize) {
        self.show(step);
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
        self.follow_jumps(step);
    }

    /// Adds the jumps that end a loop, and those that could have kept a step from running.
    fn follow_jumps(&mut self, step: usize) {
        let (flow, outline) = (self.flow, self.flow.outline);
        let function = outline.statements[step].function;
        let is_loop = flow.steps[step].in_loop == Some(step);
        let end = if is_loop { flow.steps[step].last + 1 } else { step };
        let jumps = &flow.jumps[function];
        for &jump in jumps[..jumps.partition_point(|&jump| jump < end)].iter().rev().take(MOST_NEIGHBOURS) {
            let Some(guard) = outline.statements[jump].parent.filter(|&guard| self.has_run[guard]) else {
                continue;
            };
            let is_in_same_loop = flow.steps[jump].in_loop.is_some_and(|head| flow.holds(head, step));
            let is_error_exit =
                flow.steps[jump].jump == Some(Jump::Exit) || outline.functions()[function].name == "main";
            let cost = match flow.steps[jump].jump {
                Some(Jump::InLoop) if is_in_same_loop => cost::JUMP,
                Some(Jump::InLoop) => continue,
                // It would have been the last thing that ran, were it not on the guard's own line.
                _ if is_error_exit && self.has_run[jump] && !self.shares_line(guard, jump) => cost::JUMP,
                _ if is_error_exit => cost::ERROR_EXIT,
                _ if self.has_run[jump] => cost::JUMP,
                _ => cost::JUMP + cost::CONSTANT,
            };
            self.add(cost, Goal::Step(guard));
            if self.has_run[jump] {
                self.add(cost + cost::CONTROL, Goal::Reached(jump));
            }
        }
    }

    fn shares_line(&self, step: usize, later: usize) -> bool {
        let (statements, tokens) = (&self.flow.outline.statements, &self.flow.outline.tokens);
        tokens.line(statements[step].tokens.end - 1) == tokens.line(statements[later].tokens.start)
    }

    fn follow_step(&mut self, step: usize) {
        let flow = self.flow;
        let effects = &flow.steps[step].effects;
        self.add(0, Goal::Reached(step));
        // Where a stream was before a seek does not matter.
        let is_seek = |call: &&Call| call.transfer().is_some_and(|(transfer, _)| transfer == Transfer::Seek);
        let sought = effects.calls.iter().find(is_seek).map_or(0..0, |call| call.arguments[0].clone());
        for &(_, access) in effects.reads.iter().filter(|(at, _)| !sought.contains(at)) {
            self.add(0, Goal::Value(step, access));
        }
        for callee in effects.calls.iter().filter_map(|call| flow.function(call.name)) {
            self.add(cost::RESULT, Goal::Result(callee));
        }
        for writers in effects.members_read.iter().filter_map(|member| flow.member_writes.get(member)) {
            for &writer in writers.iter().take(MOST_NEIGHBOURS) {
                self.add_if_run(cost::SAME_MEMBER, writer);
            }
        }
    }

    fn follow_result(&mut self, function: usize) {
        let flow = self.flow;
        for &jump in flow.jumps[function].iter().rev().take(MOST_NEIGHBOURS) {
            let has_value = flow.outline.tokens.text(flow.outline.statements[jump].tokens.start + 1) != ";";
            if flow.steps[jump].jump == Some(Jump::Return) && has_value {
                self.add_step(if self.has_run[jump] { 0 } else { cost::CALLER }, jump);
            }
        }
    }

    fn follow_value(&mut self, step: usize, access: Access<'o>) {
        let flow = self.flow;
        let statement = &flow.outline.statements[step];
        let variable = &flow.variables.list[access.variable];
        let writes = &flow.writes[access.variable];
        // The head of a `for` sets its counter before it reads it, and that of a `do` comes after its body.
        let end = match statement.role {
            Role::Loop => step + 1,
            Role::DoLoop => flow.steps[step].last + 1,
            _ => step,
        };
        let (before, after) = writes.split_at(writes.partition_point(|(writer, _)| *writer < end));
        let first = flow.outline.statements_of(statement.function).start;
        let mut rank = 0;
        let mut last_setting = None;
        for &(writer, write) in
            before.iter().rev().take(MOST_NEIGHBOURS).take_while(|(writer, _)| *writer >= first)
        {
            if write.access.overlaps(access) && self.add_write(writer, write, rank) {
                rank += u32::from(writer != step);
                if self.has_run[writer] && self.hides_earlier(writer, write) && flow.dominates(writer, step) {
                    last_setting = Some(writer);
                    break;
                }
            }
        }
        // What comes later in a loop comes earlier in its next round, unless the loop sets it anew.
        let carries = |&head: &usize| last_setting.is_none_or(|writer| writer <= head);
        if let Some(head) = flow.loops_around(step).take(MOST_NEIGHBOURS).take_while(carries).last() {
            for &(writer, write) in
                after.iter().take(MOST_NEIGHBOURS).take_while(|(writer, _)| flow.holds(head, *writer))
            {
                if write.access.overlaps(access) {
                    self.add_write(writer, write, 0);
                }
            }
        }
        if variable.storage == Storage::Static || (last_setting.is_none() && variable.outlives_calls()) {
            self.follow_global(access);
        } else if let (None, Storage::Parameter(number)) = (last_setting, variable.storage) {
            self.follow_parameter(statement.function, number, access);
        }
    }

    /// Whether nothing that was written before this write can still matter.
    fn hides_earlier(&self, writer: usize, write: Write) -> bool {
        match write.change {
            Change::Declared | Change::Replaced => true,
            Change::Updated | Change::Part => false,
            Change::Passed { call, argument } => {
                self.flow.steps[writer].effects.calls[call].transfer() == Some((Transfer::Seek, argument))
            }
        }
    }

    /// Adds a write that `rank` others are nearer than. False if it proves to be no write.
    fn add_write(&mut self, writer: usize, write: Write<'o>, rank: u32) -> bool {
        let flow = self.flow;
        let is_stream = flow.streams[write.access.variable].is_some();
        let cost = match write.change {
            Change::Declared => {
                self.add(cost::ASSIGNMENT, Goal::Reached(writer));
                return true;
            }
            Change::Replaced if is_stream => cost::OPENING,
            Change::Passed { .. } if is_stream => cost::TRANSFER + rank * cost::FARTHER_TRANSFER,
            Change::Passed { .. } => cost::PASSED + rank * cost::FARTHER,
            _ => cost::ASSIGNMENT + rank * cost::FARTHER,
        };
        if let Change::Passed { call, argument } = write.change
            && let Some(callee) = flow.function(flow.steps[writer].effects.calls[call].name)
        {
            let parameter = flow.variables.parameter(callee, argument);
            let is_changed = |&parameter: &usize| {
                flow.writes[parameter].iter().take(MOST_NEIGHBOURS).any(|(_, write)| is_through(write))
            };
            let Some(variable) = parameter.filter(is_changed) else { return false };
            if self.has_run[writer] {
                // The call is only the way to the lines that do the writing.
                self.add(
                    cost.saturating_sub(cost::RESULT),
                    Goal::Final(callee, Access { variable, member: write.access.member }),
                );
            }
        }
        self.add_step(cost, writer);
        true
    }

    fn follow_final_value(&mut self, function: usize, access: Access<'o>) {
        let flow = self.flow;
        let is_parameter = matches!(flow.variables.list[access.variable].storage, Storage::Parameter(_));
        let steps = flow.outline.statements_of(function);
        let writes = &flow.writes[access.variable];
        let inside = writes[..writes.partition_point(|(writer, _)| *writer < steps.end)].iter().rev();
        let mut rank = 0;
        for &(writer, write) in inside.take(MOST_NEIGHBOURS).take_while(|(writer, _)| steps.contains(writer))
        {
            if write.access.overlaps(access)
                && (!is_parameter || is_through(&write))
                && self.add_write(writer, write, rank)
            {
                rank += 1;
            }
        }
    }

    fn follow_global(&mut self, access: Access<'o>) {
        let flow = self.flow;
        for &(writer, write) in flow.writes[access.variable].iter().take(MOST_NEIGHBOURS) {
            if write.access.overlaps(access) {
                self.add_write(writer, write, 1);
            }
        }
        let variable = &flow.variables.list[access.variable];
        if variable.storage == Storage::Global {
            self.add(cost::CONSTANT, Goal::Line(flow.outline.tokens.line(variable.scope.start)));
        } else if let Some(&line) = self.macro_lines.get(variable.name) {
            self.add(cost::CONSTANT, Goal::Line(line));
        }
    }

    fn follow_parameter(&mut self, function: usize, number: usize, access: Access<'o>) {
        let flow = self.flow;
        let cost = if flow.streams[access.variable].is_some() { cost::CALLER } else { cost::ARGUMENT };
        for &(caller, call) in flow.callers[function].iter().take(MOST_NEIGHBOURS) {
            let effects = &flow.steps[caller].effects;
            let Some(argument) = effects.calls[call].arguments.get(number).filter(|_| self.has_run[caller])
            else {
                continue;
            };
            self.add(cost, Goal::Reached(caller));
            // A plain name is passed on as it is, so the call adds no distance to what made it.
            let cost = if argument.len() == 1 { cost::FARTHER } else { cost };
            for read in effects.reads_in(argument) {
                let member = if argument.len() <= 2 { read.member.or(access.member) } else { read.member };
                self.add(cost, Goal::Value(caller, Access { member, ..read }));
            }
            for at in argument.clone().filter(|&at| flow.outline.tokens.is_call(at)) {
                if let Some(callee) = flow.function(flow.outline.tokens.text(at)) {
                    self.add(cost + cost::RESULT, Goal::Result(callee));
                }
            }
        }
    }
}

/// Whether a write to a parameter is one that the caller sees.
fn is_through(write: &Write) -> bool {
    matches!(write.change, Change::Part | Change::Passed { .. })
}
