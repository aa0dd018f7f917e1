//! Splits a function's body into statements, each with the head that controls it.

use super::lexer::is_control;
use super::tokens::Tokens;
use std::ops::Range;

/// A simple statement, or the head of a compound one.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Statement {
    pub role: Role,
    /// With the `;` of a simple one. The head of a `do` loop is its `while (...)`.
    pub tokens: Range<usize>,
    /// The statement that decides whether this one runs. That of an `else` is its `if`.
    pub parent: Option<usize>,
    /// Its function's place among the file's functions.
    pub function: usize,
    /// The token at which the names that it declares go out of scope.
    pub scope_end: usize,
}

/// What a statement is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Simple,
    If,
    Else,
    Switch,
    Case,
    Loop,
    DoLoop,
}

/// A compound statement that has not ended yet.
enum Open {
    Block { parent: Option<usize>, end: usize },
    Head(usize),
}

/// It keeps its own stack, since a file may nest deeper than ours can.
struct Parser<'a> {
    tokens: &'a Tokens,
    statements: &'a mut Vec<Statement>,
    function: usize,
    open: Vec<Open>,
    at: usize,
    end: usize,
}

/// Adds the statements of one function's body.
pub fn parse(tokens: &Tokens, body: Range<usize>, function: usize, statements: &mut Vec<Statement>) {
    let mut parser = Parser { tokens, statements, function, open: Vec::new(), at: body.start, end: body.end };
    while parser.at < parser.end {
        parser.step();
    }
}

impl Parser<'_> {
    fn step(&mut self) {
        match self.tokens.text(self.at) {
            "{" => {
                let end = self.tokens.partner(self.at).unwrap_or(self.end).min(self.end);
                self.open.push(Open::Block { parent: self.parent(), end });
                self.at += 1;
            }
            "}" => {
                while let Some(Open::Head(_)) = self.open.pop() {}
                self.at += 1;
                self.close_heads();
            }
            "if" => self.open_head(Role::If, self.end_of_head()),
            "switch" => self.open_head(Role::Switch, self.end_of_head()),
            "for" | "while" => self.open_head(Role::Loop, self.end_of_head()),
            "do" => self.open_head(Role::DoLoop, self.at + 1),
            "else" => self.open_head(Role::Else, self.at + 1),
            "case" | "default" => self.case(),
            _ if self.tokens.is_identifier(self.at) && self.tokens.text(self.at + 1) == ":" => self.at += 2,
            // A macro that stands for a loop's head.
            _ if self.tokens.is_call(self.at) && self.tokens.text(self.end_of_head()) == "{" => {
                self.open_head(Role::Loop, self.end_of_head());
            }
            _ => {
                self.add(Role::Simple, self.end_after(";"));
                self.close_heads();
            }
        }
    }

    fn parent(&self) -> Option<usize> {
        match self.open.last()? {
            Open::Block { parent, .. } => *parent,
            Open::Head(head) => Some(*head),
        }
    }

    fn end_of_head(&self) -> usize {
        self.tokens.after(self.at + 1).min(self.end)
    }

    /// The end of a statement. If its terminator is missing, that is where the next one plainly starts.
    fn end_after(&self, terminator: &str) -> usize {
        for at in self.tokens.outermost(self.at..self.end) {
            let word = self.tokens.text(at);
            if word == terminator {
                return at + 1;
            }
            if at > self.at && (word == "}" || is_control(word)) {
                return at;
            }
        }
        self.end
    }

    fn add(&mut self, role: Role, end: usize) -> usize {
        let scope_end = match self.open.last() {
            Some(Open::Block { end, .. }) => *end,
            Some(Open::Head(head)) => self.statements[*head].scope_end,
            None => self.end,
        };
        let (parent, function) = (self.parent(), self.function);
        self.statements.push(Statement { role, tokens: self.at..end, parent, function, scope_end });
        self.at = end;
        self.statements.len() - 1
    }

    fn open_head(&mut self, role: Role, end: usize) {
        let head = self.add(role, end);
        self.open.push(Open::Head(head));
    }

    fn case(&mut self) {
        let case = self.add(Role::Case, self.end_after(":"));
        if let Some(previous) = self.statements[case].parent
            && self.statements[previous].role == Role::Case
        {
            self.statements[case].parent = self.statements[previous].parent;
        }
        if let Some(Open::Block { parent, .. }) = self.open.last_mut() {
            *parent = Some(case);
        }
    }

    /// Ends the compound statements whose bodies end here.
    fn close_heads(&mut self) {
        while let Some(&Open::Head(head)) = self.open.last() {
            self.open.pop();
            self.statements[head].scope_end = self.at;
            let next = if self.at < self.end { self.tokens.text(self.at) } else { "" };
            match (self.statements[head].role, next) {
                (Role::If, "else") => {
                    let otherwise = self.add(Role::Else, self.at + 1);
                    self.statements[otherwise].parent = Some(head);
                    self.open.push(Open::Head(otherwise));
                    return;
                }
                (Role::DoLoop, "while") => {
                    let end = self.end_of_head();
                    self.statements[head].tokens = self.at..end;
                    self.at = end + usize::from(self.tokens.text(end) == ";");
                }
                _ => {}
            }
        }
    }
}
