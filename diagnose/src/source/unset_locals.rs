//! Locals that start with no value. Zeroing them one by one shows which one a program depends on.

use super::declarators::{Declarator, Shape};
use super::file::Source;
use super::tokens::Tokens;
use super::variables::{Storage, Variables};

/// An automatic local that is declared with no initialiser, and that could have one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct UnsetLocal {
    pub name: String,
    pub function: String,
    pub line: usize,
    /// Where in the text its initialiser would start.
    offset: usize,
}

pub fn unset_locals(source: &Source) -> Vec<UnsetLocal> {
    let (outline, tokens) = (&source.outline, &source.outline.tokens);
    let variables = Variables::of(outline);
    let mut locals = Vec::new();
    for statement in &outline.statements {
        let Some(declaration) = outline.local_declaration(statement) else { continue };
        for declarator in declaration.named().filter(|declarator| declarator.initializer.is_none()) {
            let variable = variables.at(declarator.name).map(|variable| &variables.list[variable]);
            let is_automatic = variable.is_some_and(|found| {
                found.storage == Storage::Automatic && found.scope.start == declarator.name
            });
            if is_automatic && !may_have_variable_length(tokens, &variables, declarator) {
                locals.push(UnsetLocal {
                    name: tokens.text(declarator.name).into(),
                    function: outline.functions()[statement.function].name.clone(),
                    line: tokens.line(declarator.name),
                    offset: tokens.list[declarator.tokens.end - 1].end(),
                });
            }
        }
    }
    locals
}

/// The lines that declare a local array whose length is not a constant.
pub fn variable_length_arrays(source: &Source) -> Vec<usize> {
    let (outline, tokens) = (&source.outline, &source.outline.tokens);
    let variables = Variables::of(outline);
    let mut lines = Vec::new();
    for declaration in outline.statements.iter().filter_map(|statement| outline.local_declaration(statement))
    {
        for declarator in declaration.named().filter(|declarator| declarator.initializer.is_none()) {
            if may_have_variable_length(tokens, &variables, declarator) {
                lines.push(tokens.line(declarator.name));
            }
        }
    }
    lines
}

/// A name from another file is taken for a constant only if it is in capitals.
fn may_have_variable_length(tokens: &Tokens, variables: &Variables, declarator: &Declarator) -> bool {
    let mut at = tokens.after_attributes(declarator.name + 1);
    while declarator.shape == Shape::Array && at < declarator.tokens.end {
        if tokens.text(at) == "sizeof" {
            at = tokens.after(at + 1);
            continue;
        }
        let is_declared =
            variables.at(at).is_some_and(|variable| variables.list[variable].storage != Storage::Elsewhere);
        if is_declared || (tokens.is_identifier(at) && tokens.text(at).contains(char::is_lowercase)) {
            return true;
        }
        at = tokens.after_attributes(at + 1);
    }
    false
}

/// The text with `= {0}` added to these locals of it. Every line keeps its number.
pub fn with_locals_zeroed(source: &Source, locals: &[UnsetLocal]) -> String {
    let mut offsets: Vec<usize> = locals.iter().map(|local| local.offset).collect();
    offsets.retain(|&offset| source.text.is_char_boundary(offset));
    offsets.sort_unstable();
    offsets.dedup();
    let (mut text, mut copied) = (String::new(), 0);
    for offset in offsets {
        text.push_str(&source.text[copied..offset]);
        text.push_str(" = {0}");
        copied = offset;
    }
    text + &source.text[copied..]
}
