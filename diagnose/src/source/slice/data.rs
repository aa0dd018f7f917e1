//! Data dependence: where the values that a step uses came from.

use super::cost;
use super::search::{Goal, MOST_NEIGHBOURS, Search};
use crate::source::calls::{Call, Transfer};
use crate::source::effects::{Access, Change, Write};
use crate::source::flow::Jump;
use crate::source::statements::Role;
use crate::source::variables::Storage;

impl<'o> Search<'o> {
    pub fn follow_step(&mut self, step: usize) {
        let flow = self.flow;
        let effects = &flow.steps[step].effects;
        self.add(0, Goal::Reached(step));
        for &(at, access) in &effects.reads {
            let is_given = |call: &&Call| {
                call.arguments.iter().take(MOST_NEIGHBOURS).any(|argument| argument.contains(&at))
            };
            let cost = match effects.calls.iter().take(MOST_NEIGHBOURS).rfind(is_given) {
                Some(call) if flow.function(call.name).is_some() => cost::ANY_ARGUMENT,
                // Where a stream was before a seek does not matter.
                Some(call) if call.is_seek() && call.arguments[0].contains(&at) => continue,
                _ => 0,
            };
            self.add(cost, Goal::Value(step, access));
        }
        for callee in effects.calls.iter().filter_map(|call| flow.function(call.name)) {
            self.add(cost::CALL, Goal::Result(callee));
        }
        for writers in effects.members_read.iter().filter_map(|member| flow.member_writes.get(member)) {
            for &writer in writers.iter().take(MOST_NEIGHBOURS) {
                self.add_if_run(cost::SAME_MEMBER, writer);
            }
        }
    }

    pub fn follow_result(&mut self, function: usize) {
        let (flow, outline) = (self.flow, self.flow.outline);
        for &jump in flow.jumps[function].iter().rev().take(MOST_NEIGHBOURS) {
            let has_value = outline.tokens.text(outline.statements[jump].tokens.start + 1) != ";";
            if flow.steps[jump].jump == Some(Jump::Return) && has_value {
                self.add_step(if self.has_run[jump] { 0 } else { cost::CALLER }, jump);
            }
        }
    }

    pub fn follow_value(&mut self, step: usize, access: Access<'o>) {
        let flow = self.flow;
        let last_setting = self.follow_local_writes(step, access);
        let variable = &flow.variables.list[access.variable];
        if let Some(setting) = last_setting {
            self.follow_missing_write(setting, step, access);
        }
        if variable.storage == Storage::Static || (last_setting.is_none() && variable.outlives_calls()) {
            self.follow_global(access);
        } else if let (None, Storage::Parameter(number)) = (last_setting, variable.storage) {
            self.follow_parameter(flow.outline.statements[step].function, number, access);
        }
    }

    /// Adds the writes of a step's own function that reach it. Returns the one that hides all before it.
    fn follow_local_writes(&mut self, step: usize, access: Access<'o>) -> Option<usize> {
        let (flow, statement) = (self.flow, &self.flow.outline.statements[step]);
        // The head of a `for` sets its counter before it reads it, and that of a `do` comes after its body.
        let end = match statement.role {
            Role::Loop => step + 1,
            Role::DoLoop => flow.steps[step].last + 1,
            _ => step,
        };
        let writes = &flow.writes[access.variable];
        let (before, after) = writes.split_at(writes.partition_point(|(writer, _)| *writer < end));
        let first = flow.outline.statements_of(statement.function).start;
        let mut rank = 0;
        let mut last_setting = None;
        for &(writer, write) in
            before.iter().rev().take(MOST_NEIGHBOURS).take_while(|(writer, _)| *writer >= first)
        {
            if write.access.overlaps(access) && self.is_real(writer, write) {
                self.add_write(writer, write, access, rank);
                rank += u32::from(writer != step && self.has_run[writer]);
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
                if write.access.overlaps(access) && self.is_real(writer, write) {
                    self.add_write(writer, write, access, 0);
                }
            }
        }
        last_setting
    }

    /// If nothing changes what was only declared or zeroed, adds the lines before its use: one was meant to.
    fn follow_missing_write(&mut self, setting: usize, step: usize, access: Access) {
        let (flow, tokens) = (self.flow, &self.flow.outline.tokens);
        let name = flow.variables.list[access.variable].scope.start;
        let value = if tokens.text(name + 2) == "{" { name + 3 } else { name + 2 };
        let is_zeroed =
            matches!(tokens.text(value), "0" | "NULL") && matches!(tokens.text(value + 1), ";" | "," | "}");
        let is_blank =
            matches!(tokens.text(name + 1), ";" | ",") || (tokens.text(name + 1) == "=" && is_zeroed);
        let end =
            flow.loops_around(step).take(MOST_NEIGHBOURS).last().map_or(step, |head| flow.steps[head].last);
        let mut writes = flow.writes[access.variable].iter().take(MOST_NEIGHBOURS);
        let is_changed = writes.any(|&(writer, write)| {
            let is_the_use = writer == step && matches!(write.change, Change::Passed { .. });
            !is_the_use && (setting + 1..=end).contains(&writer) && write.access.overlaps(access)
        });
        let declaration = &flow.outline.statements[setting];
        if !is_blank || is_changed || declaration.role != Role::Simple || !declaration.tokens.contains(&name)
        {
            return;
        }
        let may_set =
            |&between: &usize| self.has_run[between] && flow.outline.statements[between].role == Role::Simple;
        let suspects: Vec<usize> = (setting + 1..step).take(MOST_NEIGHBOURS).filter(may_set).collect();
        for (rank, suspect) in (0..).zip(suspects) {
            self.add(cost::MISSING_WRITE + rank * cost::FARTHER, Goal::Reached(suspect));
        }
    }

    /// Whether nothing that was written before this write can still matter.
    fn hides_earlier(&self, writer: usize, write: Write) -> bool {
        match write.change {
            Change::Declared | Change::Replaced => true,
            Change::Updated | Change::Part => false,
            Change::Passed { call, argument } => {
                argument == 0 && self.flow.steps[writer].effects.calls[call].is_seek()
            }
        }
    }

    /// The function of this file that a write passes its variable to, and as which argument.
    fn callee(&self, writer: usize, write: Write) -> Option<(usize, usize)> {
        let Change::Passed { call, argument } = write.change else { return None };
        Some((self.flow.function(self.flow.steps[writer].effects.calls[call].name)?, argument))
    }

    /// False for a call of a function of this file that only reads what it is given.
    fn is_real(&self, writer: usize, write: Write) -> bool {
        let Some((callee, argument)) = self.callee(writer, write) else { return true };
        let Some(parameter) = self.flow.variables.parameter(callee, argument) else { return false };
        self.flow.writes[parameter]
            .iter()
            .take(MOST_NEIGHBOURS)
            .any(|(_, write)| write.change.reaches_caller())
    }

    /// Adds a write to what is `wanted`, which `rank` others are nearer than.
    fn add_write(&mut self, writer: usize, write: Write<'o>, wanted: Access<'o>, rank: u32) {
        let flow = self.flow;
        let stream = flow.streams[write.access.variable];
        let cost = match (write.change, stream) {
            (Change::Declared, _) => return self.add(cost::ASSIGNMENT, Goal::Reached(writer)),
            (Change::Replaced, Some(_)) => cost::OPENING,
            (Change::Passed { .. }, Some(Transfer::Output)) => cost::OUTPUT + rank * cost::FARTHER_TRANSFER,
            (Change::Passed { .. }, Some(_)) => cost::INPUT + rank * cost::FARTHER_TRANSFER,
            (Change::Passed { .. }, None) => cost::PASSED + rank * cost::FARTHER,
            _ => cost::ASSIGNMENT + rank * cost::FARTHER,
        };
        let callee = self.callee(writer, write).filter(|_| self.has_run[writer]);
        if let Some((callee, argument)) = callee
            && let Some(variable) = flow.variables.parameter(callee, argument)
        {
            // The call is only the way to the lines that do the writing, so those cost no more than it does.
            let member = write.access.member.or(wanted.member);
            self.add(cost - cost::ASSIGNMENT + cost::CALL, Goal::Final(callee, Access { variable, member }));
        }
        self.add_step(cost, writer);
    }

    pub fn follow_final_value(&mut self, function: usize, access: Access<'o>) {
        let flow = self.flow;
        let is_parameter = matches!(flow.variables.list[access.variable].storage, Storage::Parameter(_));
        let steps = flow.outline.statements_of(function);
        let writes = &flow.writes[access.variable];
        let inside = writes[..writes.partition_point(|(writer, _)| *writer < steps.end)].iter().rev();
        let mut rank = 0;
        for &(writer, write) in inside.take(MOST_NEIGHBOURS).take_while(|(writer, _)| steps.contains(writer))
        {
            let is_seen = !is_parameter || write.change.reaches_caller();
            if is_seen && write.access.overlaps(access) && self.is_real(writer, write) {
                self.add_write(writer, write, access, rank);
                rank += 1;
            }
        }
    }

    fn follow_global(&mut self, access: Access<'o>) {
        let flow = self.flow;
        for &(writer, write) in flow.writes[access.variable].iter().take(MOST_NEIGHBOURS) {
            if write.access.overlaps(access) && self.is_real(writer, write) {
                self.add_write(writer, write, access, 1);
            }
        }
        let variable = &flow.variables.list[access.variable];
        if variable.storage == Storage::Global {
            self.add(cost::DEFINITION, Goal::Line(flow.outline.tokens.line(variable.scope.start)));
        } else if let Some(&line) = self.macro_lines.get(variable.name) {
            self.add(cost::DEFINITION, Goal::Line(line));
        }
    }

    fn follow_parameter(&mut self, function: usize, number: usize, access: Access<'o>) {
        let (flow, tokens) = (self.flow, &self.flow.outline.tokens);
        for &(caller, call) in flow.callers[function].iter().take(MOST_NEIGHBOURS) {
            let effects = &flow.steps[caller].effects;
            let Some(argument) = effects.calls[call].arguments.get(number).filter(|_| self.has_run[caller])
            else {
                continue;
            };
            let is_stream = flow.streams[access.variable].is_some();
            self.add(if is_stream { cost::CALLER } else { cost::CONTROL }, Goal::Reached(caller));
            // A name, or its address, is passed on as it is.
            let is_name = argument.len() <= 2;
            let cost = if is_name { cost::CALL } else { cost::ASSIGNMENT };
            for read in effects.reads_in(argument) {
                let member = if is_name { access.member } else { read.member };
                self.add(cost, Goal::Value(caller, Access { member, ..read }));
            }
            for callee in argument
                .clone()
                .filter(|&at| tokens.is_call(at))
                .filter_map(|at| flow.function(tokens.text(at)))
            {
                self.add(cost + cost::CALL, Goal::Result(callee));
            }
        }
    }
}
