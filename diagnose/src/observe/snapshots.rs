//! Turns the runtime's copy of a stack into frames with named values.

use super::coverage::{Block, last_statement};
use super::debug_info::{DebugInfo, Declaration, Function, Storage};
use super::elf::Reader;
use super::line_table::LineTable;
use super::memory::Memory;
use super::observation::{Frame, Snapshot, Variable};
use super::records::{Entry, Moment, RawFrame};
use super::types::{Expression, Length, Type};
use super::values::{MOST_BYTES, Values, with_doubt};
use gimli::{EvaluationResult, Value};

/// How many frames of one function are kept.
const MOST_REPEATS: usize = 8;

/// What is known of a program's code.
#[derive(Clone, Copy)]
pub struct Symbols<'a> {
    pub info: &'a DebugInfo,
    pub lines: &'a LineTable,
}

impl Symbols<'_> {
    /// The frame, with no variables, if the address is in the student's code.
    pub fn frame(self, pc: u64) -> Option<Frame> {
        let (function, row) = (self.info.function_at(pc)?, self.lines.at(pc)?);
        let (function, file) = (function.name.clone(), row.file.to_string());
        Some(Frame { function, file, line: row.line, variables: Vec::new() })
    }

    /// The indexes and frames of the student's among these addresses, with a recursion cut short.
    fn numbered_frames(self, stack: impl Iterator<Item = u64>) -> Vec<(usize, Frame)> {
        let mut frames: Vec<(usize, Frame)> = Vec::new();
        for (index, frame) in stack.enumerate().filter_map(|(index, pc)| Some((index, self.frame(pc)?))) {
            if frames.iter().filter(|(_, kept)| kept.function == frame.function).count() < MOST_REPEATS {
                frames.push((index, frame));
            }
        }
        frames
    }

    pub fn frames(self, stack: &[u64]) -> Vec<Frame> {
        self.numbered_frames(stack.iter().copied()).into_iter().map(|(_, frame)| frame).collect()
    }

    pub fn snapshot(self, entry: &Entry) -> Snapshot {
        let mut snapshot = Snapshot::default();
        for (index, mut frame) in self.numbered_frames(entry.frames.iter().map(|frame| frame.pc)) {
            let raw = &entry.frames[index];
            let Some(function) = self.info.function_at(raw.pc) else { continue };
            let is_innermost = snapshot.frames.is_empty();
            let statement = if is_innermost { self.statement(entry, raw.pc) } else { raw.pc };
            frame.line = self.lines.at(statement).map_or(frame.line, |row| row.line);
            let is_returning = is_innermost && matches!(entry.moment, Moment::Return);
            let (memory, line) = (&entry.memory, frame.line);
            let scope = Scope { symbols: self, function, raw, memory, statement, line, is_returning };
            frame.variables = scope.variables();
            if is_innermost {
                snapshot.globals = scope.globals();
            }
            snapshot.frames.push(frame);
        }
        snapshot
    }

    /// An address in the statement that the innermost frame is at. A hook's call may be outside it.
    fn statement(self, entry: &Entry, pc: u64) -> u64 {
        let row = match entry.moment {
            Moment::Return => last_statement(self.info, self.lines, &entry.sites, pc),
            Moment::Stop { .. } => {
                Block::of_site(self.info, self.lines, pc + 1).and_then(|block| block.rows().first())
            }
            _ => None,
        };
        row.map_or(pc, |row| row.code.start)
    }
}

/// One frame, at the statement that it has reached.
struct Scope<'a> {
    symbols: Symbols<'a>,
    function: &'a Function,
    raw: &'a RawFrame,
    memory: &'a Memory<'a>,
    statement: u64,
    line: usize,
    is_returning: bool,
}

impl Scope<'_> {
    fn variables(&self) -> Vec<Variable> {
        let mut variables: Vec<Variable> = Vec::new();
        if self.is_in_prologue() {
            return variables;
        }
        for declaration in &self.function.declarations {
            if declaration.storage != Storage::Static && self.has_reached(declaration) {
                variables.retain(|hidden| hidden.name != declaration.name);
                // On its own line, a variable with the fill pattern is only waiting for its first value.
                let is_waiting = |variable: &Variable| {
                    variable.is_unset
                        && declaration.storage == Storage::Local
                        && declaration.line == self.line
                };
                variables.extend(self.variable(declaration).filter(|variable| !is_waiting(variable)));
            }
        }
        variables
    }

    fn globals(&self) -> Vec<Variable> {
        let all = self.symbols.info.globals[self.function.unit].iter().chain(&self.function.declarations);
        all.filter(|found| found.storage == Storage::Static)
            .filter_map(|found| self.variable(found))
            .collect()
    }

    /// Until the first statement, the arguments may not be in their places.
    fn is_in_prologue(&self) -> bool {
        let rows = self.symbols.lines.starting_in(&self.function.code);
        let first_site = self.function.sites[0] - 1;
        let body = rows.iter().find(|row| row.code.end > first_site && row.line != rows[0].line);
        self.raw.pc <= first_site || body.is_some_and(|row| self.raw.pc < row.code.start)
    }

    fn has_reached(&self, declaration: &Declaration) -> bool {
        let scope = &declaration.scope;
        if !scope.is_empty() && !scope.iter().any(|code| code.contains(&self.statement)) {
            return false;
        }
        if declaration.storage == Storage::Argument || declaration.line != self.line {
            return declaration.storage == Storage::Argument || declaration.line < self.line;
        }
        // The variable of a `for` loop has its value from the loop's first step on.
        let Some(start) = scope.iter().map(|code| code.start).min() else { return false };
        let Symbols { info, lines } = self.symbols;
        lines.at(start).is_some_and(|row| row.line == self.line)
            && Block::at(info, lines, self.statement).is_some_and(|block| block.code.start > start)
    }

    fn variable(&self, declaration: &Declaration) -> Option<Variable> {
        if declaration.name.is_empty() || declaration.name.starts_with("__") {
            return None;
        }
        let values = Values { types: &self.symbols.info.types, memory: self.memory };
        let (name, address) = (&declaration.name, self.address(declaration)?);
        let variable = match values.types.get(declaration.type_id) {
            Type::Array { element, length } if !matches!(length, Length::Fixed(_)) => {
                // Its room has been given back by then, and the hook's own frame may lie there.
                if self.is_returning {
                    return None;
                }
                values.array_variable(name, *element, self.length(length)?, address)
            }
            _ => {
                let size = values.types.size(declaration.type_id)?.min(MOST_BYTES);
                let bytes = Some(self.memory.read_up_to(address, size)).filter(|bytes| !bytes.is_empty())?;
                let variable = values.variable(name, declaration.type_id, &bytes)?;
                Some(if declaration.storage == Storage::Argument {
                    variable
                } else {
                    with_doubt(variable, &bytes)
                })
            }
        }?;
        Some(Variable { is_argument: declaration.storage == Storage::Argument, ..variable })
    }

    fn length(&self, length: &Length) -> Option<u64> {
        match length {
            Length::Fixed(length) => Some(*length),
            Length::LastIndex(expression) => {
                Some(self.evaluate(expression, self.frame_base())?.wrapping_add(1))
            }
            Length::Variable(id) => {
                let hidden = self.function.declarations.iter().find(|declaration| declaration.id == *id)?;
                self.memory.number(self.address(hidden)?, 8)
            }
            Length::Unknown => None,
        }
    }

    fn address(&self, declaration: &Declaration) -> Option<u64> {
        let (_, expression) = declaration.locations.iter().find(|(code, _)| code.contains(&self.raw.pc))?;
        self.evaluate(expression, self.frame_base())
    }

    fn frame_base(&self) -> Option<u64> {
        let expression = self.function.frame_base.as_ref()?;
        match expression.0[..] {
            [operation] if (gimli::DW_OP_reg0.0..=gimli::DW_OP_reg31.0).contains(&operation) => {
                self.raw.registers.get(&u64::from(operation - gimli::DW_OP_reg0.0)).copied()
            }
            _ => self.evaluate(expression, None),
        }
    }

    /// The address or number that an expression gives, if all that it needs was saved.
    fn evaluate(&self, expression: &Expression, frame_base: Option<u64>) -> Option<u64> {
        let encoding = gimli::Encoding { address_size: 8, format: gimli::Format::Dwarf32, version: 4 };
        let mut evaluation =
            gimli::Expression(Reader::new(&expression.0, gimli::LittleEndian)).evaluation(encoding);
        evaluation.set_max_iterations(64);
        let mut need = evaluation.evaluate();
        loop {
            need = match need.ok()? {
                EvaluationResult::Complete => break,
                EvaluationResult::RequiresMemory { address, size, .. } => {
                    evaluation.resume_with_memory(Value::Generic(self.memory.number(address, size.into())?))
                }
                EvaluationResult::RequiresRegister { register, .. } => evaluation
                    .resume_with_register(Value::Generic(*self.raw.registers.get(&register.0.into())?)),
                EvaluationResult::RequiresFrameBase => evaluation.resume_with_frame_base(frame_base?),
                EvaluationResult::RequiresCallFrameCfa => {
                    evaluation.resume_with_call_frame_cfa(self.raw.cfa?)
                }
                EvaluationResult::RequiresRelocatedAddress(address) => {
                    evaluation.resume_with_relocated_address(address)
                }
                _ => return None,
            };
        }
        match evaluation.result()[..] {
            [gimli::Piece { location: gimli::Location::Address { address }, size_in_bits: None, .. }] => {
                Some(address)
            }
            _ => None,
        }
    }
}
