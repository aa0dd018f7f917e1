//! Where things are in a C file.

use super::declarators::{Declaration, Shape};
use super::functions::{self, Extent, Function};
use super::lexer::{Kind, Token, lex};
use super::preprocessor::{Directives, preprocess};
use super::statements::{self, Role, Statement};
use super::tokens::Tokens;
use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::ops::Range;

/// A file's functions, declarations and statements.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct Outline {
    pub(super) tokens: Tokens,
    pub(super) directives: Directives,
    /// One for each function.
    pub(super) extents: Vec<Extent>,
    /// Those outside all functions.
    pub(super) declarations: Vec<Declaration>,
    pub(super) statements: Vec<Statement>,
    functions: Vec<Function>,
    set_aside: Vec<Token>,
    statements_by_line: BTreeMap<usize, Vec<usize>>,
    code_lines: BTreeSet<usize>,
}

impl fmt::Debug for Outline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Outline").field("functions", &self.functions).finish_non_exhaustive()
    }
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let file = preprocess(lex(text));
        let tokens = Tokens::new(file.code);
        let extents = functions::extents(&tokens);
        let mut statements = Vec::new();
        for (function, extent) in extents.iter().enumerate() {
            statements::parse(&tokens, extent.body.clone(), function, &mut statements);
        }
        let code = tokens.list.iter().chain(&file.set_aside).chain(&file.directives.definitions);
        let code = code.filter(|token| !matches!(token.text.as_str(), "{" | "}" | ";"));
        Self {
            code_lines: code.map(|token| token.line).collect(),
            functions: extents.iter().map(|extent| Function::at(&tokens, extent)).collect(),
            declarations: declarations_between(&tokens, &extents),
            statements_by_line: statements_by_line(&tokens, &statements),
            directives: file.directives,
            set_aside: file.set_aside,
            statements,
            extents,
            tokens,
        }
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }

    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == name)
    }

    pub fn function_at(&self, line: usize) -> Option<&Function> {
        self.function_place(line).map(|place| &self.functions[place])
    }

    /// The place among the functions of the one that a line is in.
    pub(super) fn function_place(&self, line: usize) -> Option<usize> {
        let place = self.functions.partition_point(|function| function.last_line < line);
        (self.functions.get(place)?.first_line <= line).then_some(place)
    }

    /// Whether the code or a macro has this identifier. Comments and strings do not count.
    pub fn mentions(&self, identifier: &str) -> bool {
        self.all_tokens().any(|token| token.text == identifier)
    }

    /// The line on which a global or a function is defined, or else declared.
    pub fn global_line(&self, name: &str) -> Option<usize> {
        if let Some(function) = self.function(name) {
            return Some(function.first_line);
        }
        let mut declared = None;
        for declaration in &self.declarations {
            let Some(found) = declaration.named().find(|found| self.tokens.text(found.name) == name) else {
                continue;
            };
            let line = self.tokens.line(found.name);
            if found.shape != Shape::Function && !declaration.has(&self.tokens, "extern") {
                return Some(line);
            }
            declared = declared.or(Some(line));
        }
        declared
    }

    /// The first line that uses a name, inside a function's body if there is one.
    pub fn use_line(&self, name: &str) -> Option<usize> {
        let bodies = self.extents.iter().flat_map(|extent| &self.tokens.list[extent.body.clone()]);
        bodies.chain(self.all_tokens()).find(|token| token.text == name).map(|token| token.line)
    }

    /// False for blank lines, comments and lone braces.
    pub fn has_code(&self, line: usize) -> bool {
        self.code_lines.contains(&line)
    }

    /// The identifiers that may be variables, in the whole of each statement that is on a line.
    pub fn variables_on(&self, line: usize) -> Vec<String> {
        self.variables_in(self.places_around(line))
    }

    /// The functions that are called in each statement that is on a line.
    pub fn calls_on(&self, line: usize) -> Vec<String> {
        let places = self.statements_on(line).iter().flat_map(|&index| self.statements[index].tokens.clone());
        self.distinct_names(places.filter(|&at| self.tokens.is_call(at)))
    }

    pub(super) fn statements_on(&self, line: usize) -> &[usize] {
        self.statements_by_line.get(&line).map_or(&[], Vec::as_slice)
    }

    /// The places among the statements of those of one function.
    pub(super) fn statements_of(&self, function: usize) -> Range<usize> {
        let start = self.statements.partition_point(|statement| statement.function < function);
        start..self.statements.partition_point(|statement| statement.function <= function)
    }

    pub(super) fn variables_in(&self, places: impl IntoIterator<Item = usize>) -> Vec<String> {
        self.distinct_names(places.into_iter().filter(|&at| self.tokens.may_be_variable(at)))
    }

    /// What a statement declares, be it in the head of a `for`.
    pub(super) fn local_declaration(&self, statement: &Statement) -> Option<Declaration> {
        let range = match statement.role {
            Role::Simple => statement.tokens.clone(),
            Role::Loop if self.tokens.text(statement.tokens.start) == "for" => {
                self.tokens.inside(statement.tokens.start + 1)
            }
            _ => return None,
        };
        Declaration::parse_local(&self.tokens, self.tokens.split(range, ";").into_iter().next()?)
    }

    pub(super) fn distinct_names(&self, places: impl IntoIterator<Item = usize>) -> Vec<String> {
        let mut seen = BTreeSet::new();
        let names = places.into_iter().map(|at| self.tokens.text(at));
        names.filter(|name| seen.insert(*name)).map(String::from).collect()
    }

    fn all_tokens(&self) -> impl Iterator<Item = &Token> {
        self.tokens.list.iter().chain(&self.set_aside).chain(&self.directives.definitions)
    }

    /// The tokens of a line's statements, less their types' names, or else the tokens of the line itself.
    fn places_around(&self, line: usize) -> Vec<usize> {
        let mut places = Vec::new();
        for &index in self.statements_on(line) {
            let statement = &self.statements[index];
            let specifiers =
                self.local_declaration(statement).map_or(0..0, |declaration| declaration.specifiers);
            places.extend(statement.tokens.clone().filter(|at| !specifiers.contains(at)));
        }
        if places.is_empty() {
            let first = self.tokens.list.partition_point(|token| token.line < line);
            let on_line = (first..self.tokens.list.len()).take_while(|&at| self.tokens.line(at) == line);
            places.extend(on_line.filter(|&at| self.tokens.text(at + 1) != "*"));
        }
        places
    }
}

fn declarations_between(tokens: &Tokens, extents: &[Extent]) -> Vec<Declaration> {
    let starts = [0].into_iter().chain(extents.iter().map(|extent| extent.tokens.end));
    let ends = extents.iter().map(|extent| extent.tokens.start).chain([tokens.list.len()]);
    let mut declarations = Vec::new();
    for (start, end) in starts.zip(ends) {
        for range in tokens.split(start..end, ";") {
            declarations.extend(Declaration::parse(tokens, without_leading_macros(tokens, range)));
        }
    }
    declarations
}

/// Skips what needs no `;` of its own, such as `_Pragma("once")`.
fn without_leading_macros(tokens: &Tokens, mut range: Range<usize>) -> Range<usize> {
    while tokens.is_call(range.start) {
        let next = tokens.after(range.start + 1);
        if next >= range.end || !matches!(tokens.kind(next), Some(Kind::Identifier | Kind::Keyword)) {
            break;
        }
        range.start = next;
    }
    range
}

fn statements_by_line(tokens: &Tokens, statements: &[Statement]) -> BTreeMap<usize, Vec<usize>> {
    let mut by_line: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for (index, statement) in statements.iter().enumerate() {
        for at in statement.tokens.clone() {
            let on_line = by_line.entry(tokens.line(at)).or_default();
            if on_line.last() != Some(&index) {
                on_line.push(index);
            }
        }
    }
    by_line
}
