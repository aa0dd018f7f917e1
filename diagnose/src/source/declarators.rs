//! Reads one declaration: its specifiers, and each name that it declares.

use super::lexer::{is_basic_type, is_qualifier, is_storage, is_tag_keyword};
use super::tokens::Tokens;
use std::ops::Range;

/// A declaration, as ranges of tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declaration {
    pub specifiers: Range<usize>,
    pub declarators: Vec<Declarator>,
}

/// The part of a declaration that is about one name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Declarator {
    /// All of it but the initialiser.
    pub tokens: Range<usize>,
    /// Where its name is, or would be.
    pub name: usize,
    pub is_named: bool,
    pub shape: Shape,
    pub initializer: Option<Range<usize>>,
}

/// What a declarator makes of the specifiers' type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Plain,
    Pointer,
    Array,
    Function,
    BitField,
}

impl Declaration {
    /// Reads tokens that do not include the `;`. They are no declaration unless they start with a type.
    pub fn parse(tokens: &Tokens, range: Range<usize>) -> Option<Self> {
        let end = end_of_specifiers(tokens, range.clone())?;
        let parts = tokens.split(end..range.end, ",");
        let declarators = parts.into_iter().map(|part| Declarator::parse(tokens, part)).collect();
        Some(Self { specifiers: range.start..end, declarators })
    }

    /// The same among statements, where `x = 1` and `x[1]++` also start with what could be a type.
    pub fn parse_local(tokens: &Tokens, range: Range<usize>) -> Option<Self> {
        Self::parse(tokens, range)
            .filter(|declaration| declaration.declarators.first().is_some_and(|first| first.is_named))
    }

    pub fn has(&self, tokens: &Tokens, specifier: &str) -> bool {
        tokens.outermost(self.specifiers.clone()).any(|at| tokens.text(at) == specifier)
    }

    pub fn named(&self) -> impl Iterator<Item = &Declarator> {
        self.declarators.iter().filter(|declarator| declarator.is_named)
    }
}

fn end_of_specifiers(tokens: &Tokens, range: Range<usize>) -> Option<usize> {
    let mut has_type = false;
    let mut at = range.start;
    while at < range.end {
        let word = tokens.text(at);
        if tokens.after_attributes(at) != at {
            at = tokens.after_attributes(at);
        } else if is_storage(word) || is_qualifier(word) {
            at += 1;
        } else if is_tag_keyword(word) {
            has_type = true;
            at = tokens.after_attributes(at + 1);
            if tokens.is_identifier(at) {
                at += 1;
            }
            if tokens.text(at) == "{" {
                at = tokens.after(at);
            }
        } else if is_basic_type(word)
            || is_type_name(tokens, at)
            || (!has_type && may_be_type_name(tokens, at))
        {
            has_type = true;
            at += 1;
        } else {
            break;
        }
    }
    has_type.then_some(at.min(range.end))
}

/// Whether what follows an identifier shows that it is not the name that is declared.
fn is_type_name(tokens: &Tokens, at: usize) -> bool {
    tokens.is_identifier(at) && (tokens.is_identifier(at + 1) || tokens.text(at + 1) == "*")
}

/// `Node (*make)(void)` starts with a type, and `free(*node)` does not.
fn may_be_type_name(tokens: &Tokens, at: usize) -> bool {
    let is_grouped = tokens.text(at + 2) == "*" && matches!(tokens.text(tokens.after(at + 1)), "(" | "[");
    tokens.is_identifier(at) && (tokens.text(at + 1) != "(" || is_grouped)
}

impl Declarator {
    pub fn parse(tokens: &Tokens, range: Range<usize>) -> Self {
        let equals = tokens.outermost(range.clone()).find(|&at| tokens.text(at) == "=");
        let end = equals.unwrap_or(range.end);
        let (mut name, mut is_pointer) = (range.start, false);
        loop {
            name = tokens.after_attributes(name).min(end);
            let word = tokens.text(name);
            if name == end || !(word == "*" || word == "(" || is_qualifier(word)) {
                break;
            }
            is_pointer |= word == "*";
            name += 1;
        }
        let is_named = name < end && tokens.is_identifier(name);
        let shape = match tokens.text(name + usize::from(is_named)) {
            "(" => Shape::Function,
            "[" => Shape::Array,
            ":" => Shape::BitField,
            _ if is_pointer => Shape::Pointer,
            _ => Shape::Plain,
        };
        Self {
            tokens: range.start..end,
            name,
            is_named,
            shape,
            initializer: equals.map(|at| at + 1..range.end),
        }
    }
}
