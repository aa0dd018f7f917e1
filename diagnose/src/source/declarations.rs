//! What a file declares and defines outside its functions.

use super::declarators::{Declaration, Declarator, Shape};
use super::lexer::{Token, integer, is_storage, lex, spell};
use super::outline::Outline;
use super::preprocessor::Macro;
use super::tokens::Tokens;
use std::collections::BTreeSet;
use std::ops::Range;

/// How many macros may stand between a macro and its number.
const LONGEST_MACRO_CHAIN: usize = 8;

/// The declaration of a function.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Prototype {
    pub name: String,
    pub line: usize,
    /// Its result's type: "Node *".
    pub result: String,
    pub parameters: Vec<Parameter>,
    pub is_variadic: bool,
}

/// A parameter of a prototype. One that has no name is given one, such as `argument_2`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Parameter {
    pub name: String,
    /// With the name in it: "uint8_t tree[static nbytes]".
    pub declaration: String,
}

/// A struct with its members.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StructDefinition {
    /// "struct Node", or the typedef's name if it has no tag.
    pub spelling: String,
    pub line: usize,
    /// What is between the braces, on one line.
    pub body: String,
    /// All but the bit-fields, which have no address.
    pub members: Vec<String>,
}

impl Outline {
    /// The functions that are declared without a body and are not static, each once.
    pub fn prototypes(&self) -> Vec<Prototype> {
        let mut seen = BTreeSet::new();
        let mut prototypes = Vec::new();
        for declaration in self.public_declarations() {
            for declarator in declaration.named() {
                if declarator.shape == Shape::Function && seen.insert(self.tokens.text(declarator.name)) {
                    prototypes.push(prototype(&self.tokens, declaration, declarator));
                }
            }
        }
        prototypes
    }

    pub fn extern_variables(&self) -> Vec<String> {
        let externs =
            self.public_declarations().filter(|declaration| declaration.has(&self.tokens, "extern"));
        let variables = externs.flat_map(Declaration::named).filter(|found| found.shape != Shape::Function);
        self.distinct_names(variables.map(|variable| variable.name))
    }

    /// Whether the file defines a function or a global of this name for other files to use.
    pub fn defines(&self, name: &str) -> bool {
        self.defined_names().contains(name)
    }

    /// The functions and globals that the file defines for other files to use.
    pub fn defined_names(&self) -> BTreeSet<&str> {
        let functions = self.functions().iter().filter(|function| !function.is_static);
        let mut names: BTreeSet<&str> = functions.map(|function| function.name.as_str()).collect();
        for declaration in self.public_declarations() {
            let is_extern = declaration.has(&self.tokens, "extern");
            for declarator in declaration.named() {
                if declarator.shape != Shape::Function && (!is_extern || declarator.initializer.is_some()) {
                    names.insert(self.tokens.text(declarator.name));
                }
            }
        }
        // A function stays static once it was declared so.
        for declaration in
            self.declarations.iter().filter(|declaration| declaration.has(&self.tokens, "static"))
        {
            for declarator in declaration.named() {
                names.remove(self.tokens.text(declarator.name));
            }
        }
        names
    }

    /// The structs that are defined outside functions and other structs, and that have a name.
    pub fn structs(&self) -> Vec<StructDefinition> {
        self.declarations
            .iter()
            .filter_map(|declaration| struct_definition(&self.tokens, declaration))
            .collect()
    }

    /// (name, tag) for each `typedef struct tag name` or `*name`, and (tag, tag) for each `struct tag`.
    pub fn struct_names(&self) -> Vec<(String, String)> {
        let tokens = &self.tokens;
        let mut pairs = Vec::new();
        for declaration in self.declarations.iter().filter(|declaration| declaration.has(tokens, "typedef")) {
            let Some(tag) =
                tokens.outermost(declaration.specifiers.clone()).find_map(|at| tag_after(tokens, at))
            else {
                continue;
            };
            for declarator in declaration.named().filter(|found| found.name + 1 == found.tokens.end) {
                pairs.push((declarator.name, tag));
            }
        }
        pairs.extend((0..tokens.list.len()).filter_map(|at| tag_after(tokens, at)).map(|tag| (tag, tag)));
        let mut seen = BTreeSet::new();
        let pairs = pairs.into_iter().map(|(name, tag)| (tokens.text(name), tokens.text(tag)));
        pairs.filter(|pair| seen.insert(*pair)).map(|(name, tag)| (name.into(), tag.into())).collect()
    }

    pub fn macros(&self) -> Vec<Macro> {
        self.directives.macros.clone()
    }

    /// The value of a macro that is an integer, perhaps with parentheses or a cast, or another such macro.
    pub fn number_macro(&self, name: &str) -> Option<u64> {
        let mut name = name.to_owned();
        for _ in 0..LONGEST_MACRO_CHAIN {
            let body = &self.directives.macros.iter().find(|found| found.name == name)?.body;
            let tokens = Tokens::new(lex(body));
            name = tokens.text(lone_operand(&tokens)?).into();
            if let Some(value) = integer(&name) {
                return Some(value);
            }
        }
        None
    }

    /// The files that are included in quotes, as they are written.
    pub fn includes(&self) -> Vec<String> {
        self.directives.includes.clone()
    }

    fn public_declarations(&self) -> impl Iterator<Item = &Declaration> {
        let is_private =
            |found: &Declaration| found.has(&self.tokens, "static") || found.has(&self.tokens, "typedef");
        self.declarations.iter().filter(move |declaration| !is_private(declaration))
    }
}

/// The one token that is left of an expression without its parentheses, casts and `UINT32_C`.
fn lone_operand(tokens: &Tokens) -> Option<usize> {
    let mut range = 0..tokens.list.len();
    while range.len() > 1 {
        if tokens.is_call(range.start) && tokens.text(range.start).ends_with("_C") {
            range.start += 1;
        }
        let after = tokens.after(range.start);
        if tokens.text(range.start) != "(" {
            return None;
        }
        range = if after == range.end { tokens.inside(range.start) } else { after..range.end };
    }
    range.next()
}

fn tag_after(tokens: &Tokens, keyword: usize) -> Option<usize> {
    if tokens.text(keyword) != "struct" {
        return None;
    }
    Some(tokens.after_attributes(keyword + 1)).filter(|&tag| tokens.is_identifier(tag))
}

fn prototype(tokens: &Tokens, declaration: &Declaration, declarator: &Declarator) -> Prototype {
    let mut result = type_tokens(tokens, declaration.specifiers.clone());
    result.extend(type_tokens(tokens, declarator.tokens.start..declarator.name));
    let mut parameters = Vec::new();
    let mut is_variadic = false;
    for range in tokens.split(tokens.inside(declarator.name + 1), ",") {
        match tokens.text(range.start) {
            "..." => is_variadic = true,
            "void" if range.len() == 1 => {}
            _ => parameters.push(parameter(tokens, range, parameters.len() + 1)),
        }
    }
    let (name, line) = (tokens.text(declarator.name).into(), tokens.line(declarator.name));
    Prototype { name, line, result: spell(result), parameters, is_variadic }
}

/// The tokens of a range, less its attributes and storage classes.
fn type_tokens(tokens: &Tokens, range: Range<usize>) -> Vec<&Token> {
    let mut kept = Vec::new();
    let mut at = tokens.after_attributes(range.start);
    while at < range.end {
        if !is_storage(tokens.text(at)) {
            kept.push(&tokens.list[at]);
        }
        at = tokens.after_attributes(at + 1);
    }
    kept
}

fn parameter(tokens: &Tokens, range: Range<usize>, number: usize) -> Parameter {
    let declarator =
        Declaration::parse(tokens, range.clone()).and_then(|found| found.declarators.into_iter().next());
    if let Some(Declarator { name, is_named: true, .. }) = declarator {
        return Parameter { name: tokens.text(name).into(), declaration: spell(&tokens.list[range]) };
    }
    let place = declarator.map_or(range.end, |declarator| declarator.name);
    let name = format!("argument_{number}");
    let (before, after) = (spell(&tokens.list[range.start..place]), spell(&tokens.list[place..range.end]));
    let space = if before.ends_with('*') { "" } else { " " };
    Parameter { declaration: format!("{before}{space}{name}{after}"), name }
}

fn struct_definition(tokens: &Tokens, declaration: &Declaration) -> Option<StructDefinition> {
    let find =
        |word: &str| tokens.outermost(declaration.specifiers.clone()).find(|&at| tokens.text(at) == word);
    let (keyword, brace) = (find("struct")?, find("{")?);
    let spelling = match tag_after(tokens, keyword) {
        Some(tag) => format!("struct {}", tokens.text(tag)),
        None => {
            find("typedef")?;
            tokens.text(declaration.named().find(|found| found.shape == Shape::Plain)?.name).into()
        }
    };
    let mut members = Vec::new();
    for range in tokens.split(tokens.inside(brace), ";") {
        let Some(member) = Declaration::parse(tokens, range) else { continue };
        let addressable = member.named().filter(|found| found.shape != Shape::BitField);
        members.extend(addressable.map(|found| tokens.text(found.name).to_owned()));
    }
    let body = spell(&tokens.list[tokens.inside(brace)]);
    Some(StructDefinition { spelling, line: tokens.line(keyword), body, members })
}
