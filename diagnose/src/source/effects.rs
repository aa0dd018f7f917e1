//! What one statement reads and writes, as far as its tokens show.

use super::calls::Call;
use super::declarators::Shape;
use super::tokens::Tokens;
use super::variables::{Storage, Variables};
use std::ops::Range;

/// How many subscripts and members are followed after a name, and how many casts before one.
const LONGEST_ACCESS: usize = 16;

/// A variable, or one member of it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Access<'o> {
    pub variable: usize,
    pub member: Option<&'o str>,
}

/// How a statement changes a variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Change {
    /// It is declared with no value.
    Declared,
    Replaced,
    /// `+=`, `++` and their like.
    Updated,
    /// An element, a member or what it points to is assigned.
    Part,
    /// It is given to a call that may change it: which of the statement's calls, and which argument.
    Passed {
        call: usize,
        argument: usize,
    },
}

/// A change to a variable.
#[derive(Clone, Copy)]
pub struct Write<'o> {
    pub access: Access<'o>,
    pub change: Change,
}

/// What a statement does.
#[derive(Default)]
pub struct Effects<'o> {
    /// Each with its token, in order.
    pub reads: Vec<(usize, Access<'o>)>,
    pub writes: Vec<Write<'o>>,
    pub calls: Vec<Call<'o>>,
    /// The members that it reads or assigns through a pointer, which other pointers may reach too.
    pub members_read: Vec<&'o str>,
    pub members_written: Vec<&'o str>,
    /// (pointer, variable) for each pointer that it aims at a variable.
    pub aliases: Vec<(usize, usize)>,
}

/// An expression that starts with a variable, once its casts and `&` are set aside.
pub struct Operand<'o> {
    pub access: Access<'o>,
    pub form: Form,
}

/// What an operand does with its variable.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    Whole,
    /// `&x`, `&x[i]` or `x + i`.
    Address,
    /// An element, a member or a value that is computed from it.
    Derived,
}

impl Change {
    /// Whether the caller sees it, when it is made to a parameter.
    pub fn reaches_caller(self) -> bool {
        matches!(self, Self::Part | Self::Passed { .. })
    }
}

impl Access<'_> {
    pub fn overlaps(self, other: Self) -> bool {
        self.variable == other.variable
            && (self.member.is_none() || other.member.is_none() || self.member == other.member)
    }
}

impl<'o> Effects<'o> {
    pub fn of(tokens: &'o Tokens, variables: &Variables, range: Range<usize>) -> Self {
        let mut effects = Self::default();
        for at in range.clone() {
            effects.calls.extend(Call::at(tokens, at));
            if let Some(variable) = variables.at(at).filter(|_| !is_only_measured(tokens, at)) {
                effects.add_use(tokens, variables, variable, at..range.end);
            }
        }
        effects
    }

    /// Adds the use of a variable whose name starts `rest`, the remainder of the statement.
    fn add_use(&mut self, tokens: &'o Tokens, variables: &Variables, variable: usize, rest: Range<usize>) {
        let at = rest.start;
        let path = Path::at(tokens, at);
        let access = Access { variable, member: path.members.first().copied() };
        let is_declared = variables.list[variable].scope.start == at;
        let is_whole = is_declared || path.tokens.len() == 1;
        let (before, after) = (tokens.text_before(path.tokens.start), tokens.text(path.tokens.end));
        let is_updated = is_step(before) || is_step(after) || is_compound_assignment(after);
        let change = match after {
            "=" if is_whole => Some(Change::Replaced),
            _ if is_declared => Some(Change::Declared),
            _ if is_updated && is_whole => Some(Change::Updated),
            _ if is_updated || after == "=" => Some(Change::Part),
            _ => None,
        };
        self.writes.extend(change.map(|change| Write { access, change }));
        if change == Some(Change::Replaced) && variables.list[variable].shape == Shape::Pointer {
            let target = Operand::of(tokens, variables, path.tokens.end + 1..rest.end);
            self.aliases.extend(target.map(|target| (variable, target.access.variable)));
        }
        // To assign through a pointer reads the pointer. To assign an array's element reads nothing of it.
        let is_through_pointer = variables.list[variable].shape == Shape::Pointer || path.has_arrow;
        if !is_declared && (after != "=" || (!is_whole && is_through_pointer)) {
            self.reads.push((at, access));
        }
        if let Some(&member) = path
            .members
            .last()
            .filter(|_| is_through_pointer || variables.list[variable].shape == Shape::Array)
        {
            if change.is_some() {
                self.members_written.push(member);
            }
            if after != "=" {
                self.members_read.push(member);
            }
        }
    }

    /// The reads among a range of tokens.
    pub fn reads_in(&self, range: &Range<usize>) -> impl Iterator<Item = Access<'o>> {
        let first = self.reads.partition_point(|(at, _)| *at < range.start);
        self.reads[first..].iter().take_while(|(at, _)| *at < range.end).map(|(_, access)| *access)
    }
}

/// A name with the `*`, subscripts and members that are applied to it.
struct Path<'o> {
    tokens: Range<usize>,
    members: Vec<&'o str>,
    has_arrow: bool,
}

impl<'o> Path<'o> {
    fn at(tokens: &'o Tokens, name: usize) -> Self {
        let mut path = Self { tokens: name..name + 1, members: Vec::new(), has_arrow: false };
        for _ in 0..LONGEST_ACCESS {
            let Range { start, end } = path.tokens;
            let (before, after) = (tokens.text_before(start), tokens.text(end));
            if after == "[" {
                path.tokens.end = tokens.after(end);
            } else if tokens.is_member(end + 1) {
                path.has_arrow |= after == "->";
                path.members.push(tokens.text(end + 1));
                path.tokens.end += 2;
            } else if before == "*" && is_step(after) && tokens.text(end + 1) == "=" {
                path.tokens = start - 1..end + 1;
            } else if before == "*" && !is_step(after) && !tokens.follows_operand(start - 1) {
                path.tokens.start -= 1;
            } else if before == "(" && after == ")" && end - start > 1 && !tokens.follows_operand(start - 1) {
                path.tokens = start - 1..end + 1;
            } else {
                break;
            }
        }
        path
    }
}

impl<'o> Operand<'o> {
    pub fn of(tokens: &'o Tokens, variables: &Variables, range: Range<usize>) -> Option<Self> {
        let (mut at, mut is_address) = (range.start, false);
        for _ in 0..LONGEST_ACCESS {
            match tokens.text(at) {
                "&" => (at, is_address) = (at + 1, true),
                "(" if tokens.is_cast(at) => at = tokens.after(at),
                "(" => at += 1,
                _ => break,
            }
        }
        let variable = variables.at(at).filter(|_| at < range.end)?;
        let path = Path::at(tokens, at);
        let is_offset = matches!(tokens.text(at + 1), "+" | "-") && variables.list[variable].may_be_address();
        let is_known = variables.list[variable].storage != Storage::Elsewhere;
        let form = match tokens.text(at + 1) {
            _ if is_address || is_offset => Form::Address,
            "," | ")" | ";" if is_known => Form::Whole,
            _ => Form::Derived,
        };
        Some(Self { access: Access { variable, member: path.members.first().copied() }, form })
    }
}

fn is_only_measured(tokens: &Tokens, name: usize) -> bool {
    tokens.text_before(name) == "sizeof"
        || (tokens.text_before(name) == "(" && tokens.text_before(name - 1) == "sizeof")
}

fn is_step(operator: &str) -> bool {
    operator == "++" || operator == "--"
}

fn is_compound_assignment(operator: &str) -> bool {
    matches!(operator, "+=" | "-=" | "*=" | "/=" | "%=" | "&=" | "|=" | "^=" | "<<=" | ">>=")
}
