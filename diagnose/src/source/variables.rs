//! Tells which variable each identifier in a function means.

use super::declarators::{Declaration, Declarator, Shape};
use super::outline::Outline;
use super::tokens::Tokens;
use std::collections::BTreeMap;
use std::ops::Range;

/// A variable, or any other name that is used as one, such as a macro.
pub struct Variable<'o> {
    pub name: &'o str,
    pub storage: Storage,
    pub shape: Shape,
    /// The last word of its specifiers: "int", "Node". It is empty if it is declared elsewhere.
    pub type_name: &'o str,
    /// The tokens among which its name means it, from its declaration on.
    pub scope: Range<usize>,
}

/// Where a variable lives.
#[derive(Clone, Copy, PartialEq)]
pub enum Storage {
    Automatic,
    /// With its place among the parameters.
    Parameter(usize),
    Static,
    Global,
    /// This file does not declare it.
    Elsewhere,
}

/// A file's variables, which are known by their places in `list`.
pub struct Variables<'o> {
    pub list: Vec<Variable<'o>>,
    /// For each function, its parameters and then its locals.
    pub of_function: Vec<Range<usize>>,
    globals: BTreeMap<&'o str, usize>,
    by_token: Vec<Option<usize>>,
}

impl<'o> Variable<'o> {
    fn new(
        tokens: &'o Tokens,
        declaration: &Declaration,
        declarator: &Declarator,
        storage: Storage,
        end: usize,
    ) -> Self {
        let type_name = tokens.text_before(declaration.specifiers.end);
        Self {
            name: tokens.text(declarator.name),
            storage,
            shape: declarator.shape,
            type_name,
            scope: declarator.name..end,
        }
    }

    /// Whether a function that is given it may change what it holds. A typedef may hide a pointer.
    pub fn may_be_address(&self) -> bool {
        let may_hide_pointer = self.type_name.starts_with(char::is_uppercase);
        matches!(self.shape, Shape::Pointer | Shape::Array) || may_hide_pointer
    }

    pub fn outlives_calls(&self) -> bool {
        matches!(self.storage, Storage::Static | Storage::Global | Storage::Elsewhere)
    }
}

impl<'o> Variables<'o> {
    pub fn of(outline: &'o Outline) -> Self {
        let tokens = &outline.tokens;
        let by_token = vec![None; tokens.list.len()];
        let mut variables =
            Self { list: Vec::new(), of_function: Vec::new(), globals: BTreeMap::new(), by_token };
        for declaration in outline.declarations.iter().filter(|found| !found.has(tokens, "typedef")) {
            for declarator in declaration.named().filter(|found| found.shape != Shape::Function) {
                variables.globals.insert(tokens.text(declarator.name), variables.list.len());
                variables.list.push(Variable::new(
                    tokens,
                    declaration,
                    declarator,
                    Storage::Global,
                    tokens.list.len(),
                ));
            }
        }
        for function in 0..outline.extents.len() {
            let first = variables.list.len();
            let types = variables.declare_locals(outline, function);
            variables.of_function.push(first..variables.list.len());
            variables.resolve(outline, function, &types);
        }
        variables
    }

    /// The variable that a token names.
    pub fn at(&self, token: usize) -> Option<usize> {
        self.by_token.get(token).copied().flatten()
    }

    /// The variable that a name would mean at a token of a function.
    pub fn named(&self, name: &str, function: usize, token: usize) -> Option<usize> {
        let is_meant =
            |&local: &usize| self.list[local].name == name && self.list[local].scope.start <= token;
        self.of_function[function].clone().rev().find(is_meant).or(self.globals.get(name).copied())
    }

    pub fn parameter(&self, function: usize, number: usize) -> Option<usize> {
        let variable = self.of_function[function].clone().nth(number)?;
        (self.list[variable].storage == Storage::Parameter(number)).then_some(variable)
    }

    /// Adds a function's variables, and returns the tokens of its locals' specifiers.
    fn declare_locals(&mut self, outline: &'o Outline, function: usize) -> Vec<Range<usize>> {
        let (tokens, extent) = (&outline.tokens, &outline.extents[function]);
        for (number, range) in tokens.split(tokens.inside(extent.name + 1), ",").into_iter().enumerate() {
            let Some(declaration) = Declaration::parse(tokens, range) else { continue };
            for declarator in declaration.named() {
                let storage = Storage::Parameter(number);
                self.list.push(Variable::new(tokens, &declaration, declarator, storage, extent.tokens.end));
            }
        }
        let mut types = Vec::new();
        for statement in &outline.statements[outline.statements_of(function)] {
            let Some(declaration) = outline.local_declaration(statement) else { continue };
            types.push(declaration.specifiers.clone());
            if declaration.has(tokens, "typedef") || declaration.has(tokens, "extern") {
                continue;
            }
            let storage =
                if declaration.has(tokens, "static") { Storage::Static } else { Storage::Automatic };
            for declarator in declaration.named().filter(|found| found.shape != Shape::Function) {
                self.list.push(Variable::new(tokens, &declaration, declarator, storage, statement.scope_end));
            }
        }
        types
    }

    fn resolve(&mut self, outline: &'o Outline, function: usize, types: &[Range<usize>]) {
        let tokens = &outline.tokens;
        let mut undeclared = self.of_function[function].clone().peekable();
        let mut types = types.iter().peekable();
        let mut visible: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
        for at in outline.extents[function].body.clone() {
            while let Some(local) = undeclared.next_if(|&local| self.list[local].scope.start <= at) {
                visible.entry(self.list[local].name).or_default().push(local);
            }
            while types.next_if(|specifiers| specifiers.end <= at).is_some() {}
            let is_type = types.peek().is_some_and(|specifiers| specifiers.contains(&at));
            if is_type || !tokens.is_identifier(at) || tokens.is_member(at) {
                continue;
            }
            let locals = visible.entry(tokens.text(at)).or_default();
            while locals.pop_if(|local| self.list[*local].scope.end <= at).is_some() {}
            self.by_token[at] = match locals.last() {
                Some(&local) => Some(local),
                None => tokens.may_be_variable(at).then(|| self.global(tokens.text(at))),
            };
        }
    }

    fn global(&mut self, name: &'o str) -> usize {
        *self.globals.entry(name).or_insert_with(|| {
            let storage = Storage::Elsewhere;
            self.list.push(Variable { name, storage, shape: Shape::Plain, type_name: "", scope: 0..0 });
            self.list.len() - 1
        })
    }
}
