//! One-token mistakes that could be made in a file, for measuring how well they are found.

use super::file::Source;
use super::lexer::{Kind, integer};
use super::statements::{Role, Statement};
use super::tokens::Tokens;
use super::variables::{Storage, Variables};
use std::collections::BTreeSet;
use std::ops::Range;

/// How many wrong names are offered for one name.
const MOST_OTHER_NAMES: usize = 2;
/// How far, in declarations, a wrong name is looked for.
const NEAREST_VARIABLES: usize = 32;

/// A change to one place of a function's body. It keeps every line's number.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Mistake {
    pub kind: MistakeKind,
    pub line: usize,
    pub function: String,
    /// In the source's text.
    pub range: Range<usize>,
    pub replacement: String,
}

/// What a mistake changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum MistakeKind {
    Operator,
    Constant,
    Name,
    Deletion,
}

impl Mistake {
    /// The text of the source that it was made for, with the mistake in it.
    pub fn apply(&self, source: &Source) -> String {
        let mut text = source.text.clone();
        text.replace_range(self.range.clone(), &self.replacement);
        text
    }
}

/// In the file's order. Some will not compile, and some will change nothing.
pub fn mistakes(source: &Source) -> Vec<Mistake> {
    let (outline, tokens) = (&source.outline, &source.outline.tokens);
    let variables = Variables::of(outline);
    let mut mistakes = Vec::new();
    for (index, function) in outline.functions().iter().enumerate() {
        let body = outline.extents[index].body.clone();
        let members: BTreeSet<&str> =
            body.filter(|&at| tokens.is_member(at)).map(|at| tokens.text(at)).collect();
        let mut add = |kind, places: Range<usize>, replacement| {
            let range = tokens.list[places.start].offset..tokens.list[places.end - 1].end();
            let (line, function) = (tokens.line(places.start), function.name.clone());
            mistakes.push(Mistake { kind, line, function, range, replacement });
        };
        for statement in &outline.statements[outline.statements_of(index)] {
            let declaration = outline.local_declaration(statement);
            let mut types = BTreeSet::new();
            if let Some(declaration) = &declaration {
                types.extend(declaration.specifiers.clone());
                types.extend(
                    declaration.named().flat_map(|declarator| declarator.tokens.start..=declarator.name),
                );
            } else if let Some(blank) = blanked(source, statement) {
                add(MistakeKind::Deletion, statement.tokens.clone(), blank);
            }
            for at in statement.tokens.clone().filter(|at| !types.contains(at)) {
                let (kind, replacements) = match tokens.kind(at) {
                    Some(Kind::Punctuator) => (MistakeKind::Operator, other_operators(tokens, at)),
                    Some(Kind::Identifier) if tokens.is_member(at) => {
                        (MistakeKind::Name, other_members(&members, tokens.text(at)))
                    }
                    Some(Kind::Identifier) => (MistakeKind::Name, other_variables(&variables, index, at)),
                    _ => (MistakeKind::Constant, other_constants(tokens.text(at))),
                };
                for replacement in replacements {
                    add(kind, at..at + 1, replacement);
                }
            }
        }
    }
    mistakes.sort_by_key(|mistake| mistake.range.start);
    mistakes
}

/// An empty statement with as many lines as this one, unless a directive is in the way.
fn blanked(source: &Source, statement: &Statement) -> Option<String> {
    let tokens = &source.outline.tokens.list[statement.tokens.clone()];
    let text = &source.text[tokens.first()?.offset..tokens.last()?.end()];
    let has_directive = text.lines().any(|line| line.trim_start().starts_with('#'));
    let is_deletable = statement.role == Role::Simple && tokens.len() > 1 && !has_directive;
    is_deletable.then(|| format!(";{}", "\n".repeat(text.matches('\n').count())))
}

fn other_operators(tokens: &Tokens, at: usize) -> Vec<String> {
    let is_binary = tokens.follows_operand(at) && !matches!(tokens.text(at + 1), ")" | "*" | "," | "const");
    let others: &[&str] = match tokens.text(at) {
        "<" => &["<=", ">"],
        "<=" => &["<"],
        ">" => &[">=", "<"],
        ">=" => &[">"],
        "==" => &["!="],
        "!=" => &["=="],
        "&&" => &["||"],
        "||" => &["&&"],
        "!" => &[""],
        "~" => &[""],
        "++" => &["--"],
        "--" => &["++"],
        "+=" => &["-=", "="],
        "-=" => &["+="],
        "|=" => &["&=", "="],
        "&=" => &["|="],
        "<<" => &[">>"],
        ">>" => &["<<"],
        "<<=" => &[">>="],
        ">>=" => &["<<="],
        "/" => &["%"],
        "%" => &["/"],
        "|" | "^" => &["&"],
        "+" if is_binary => &["-"],
        "-" if is_binary => &["+"],
        "*" if is_binary => &["+"],
        "&" if is_binary => &["|"],
        _ => &[],
    };
    others.iter().map(|other| other.to_string()).collect()
}

fn other_constants(text: &str) -> Vec<String> {
    if let Some(value) = integer(text) {
        let suffix = &text[text.trim_end_matches(['u', 'U', 'l', 'L']).len()..];
        let neighbours = [value.checked_add(1), value.checked_sub(1)].into_iter().flatten();
        return neighbours.map(|other| format!("{other}{suffix}")).collect();
    }
    match text.as_bytes() {
        b"true" => vec!["false".into()],
        b"false" => vec!["true".into()],
        [b'\'', character, b'\''] if character.is_ascii_alphanumeric() => {
            vec![format!("'{}'", char::from(character + 1))]
        }
        _ => Vec::new(),
    }
}

/// The members that follow this one in the alphabet, and then those from its start.
fn other_members(members: &BTreeSet<&str>, member: &str) -> Vec<String> {
    let others = members.range(member..).skip(1).chain(members.range(..member));
    others.take(MOST_OTHER_NAMES).map(|other| other.to_string()).collect()
}

/// The nearest variables in scope that a compiler would take in this one's place.
fn other_variables(variables: &Variables, function: usize, at: usize) -> Vec<String> {
    let Some(variable) = variables.at(at).map(|variable| &variables.list[variable]) else {
        return Vec::new();
    };
    if variable.storage == Storage::Elsewhere {
        return Vec::new();
    }
    let locals = &variables.list[variables.of_function[function].clone()];
    let declared = &locals[..locals.partition_point(|local| local.scope.start < at)];
    let mut names = Vec::new();
    for other in declared.iter().rev().take(NEAREST_VARIABLES) {
        let are_numbers = !other.may_be_address() && !variable.may_be_address();
        let are_alike = other.type_name == variable.type_name && other.shape == variable.shape;
        let is_new = other.name != variable.name && !names.iter().any(|name| name == other.name);
        if (are_numbers || are_alike) && is_new && other.scope.contains(&at) && names.len() < MOST_OTHER_NAMES
        {
            names.push(other.name.to_owned());
        }
    }
    names
}
