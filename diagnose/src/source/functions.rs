//! Finds a file's function definitions, even where its braces do not match.

use super::lexer::{Kind, is_attribute, is_control, spell};
use super::tokens::Tokens;
use std::ops::Range;

/// How many tokens the parameter declarations of an old-style definition may have.
const LONGEST_OLD_STYLE_PARAMETERS: usize = 64;

/// A function's definition.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Function {
    pub name: String,
    /// Where its head starts, which may be above its name.
    pub first_line: usize,
    pub last_line: usize,
    pub is_static: bool,
    pub stub: Option<Stub>,
}

/// A body that does nothing but cast its parameters to void and return a constant.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Stub {
    Empty,
    Returns(String),
}

/// Where a function's definition is among the tokens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Extent {
    pub tokens: Range<usize>,
    pub name: usize,
    /// Between its braces.
    pub body: Range<usize>,
}

/// What may be a function's head, as places of tokens.
#[derive(Clone, Copy)]
struct Head {
    start: usize,
    name: usize,
    brace: usize,
}

pub fn extents(tokens: &Tokens) -> Vec<Extent> {
    let heads = outermost_heads(tokens);
    let mut extents = Vec::new();
    for (index, head) in heads.iter().enumerate() {
        let limit = heads.get(index + 1).map_or(tokens.list.len(), |next| next.start).max(head.brace + 1);
        let closer = closing_brace(tokens, head, limit);
        extents.push(Extent {
            tokens: head.start..closer.map_or(limit, |closer| closer + 1),
            name: head.name,
            body: head.brace + 1..closer.unwrap_or(limit),
        });
    }
    extents
}

/// The heads that are not inside a function. One that only seems to be, for want of a `}`, counts.
fn outermost_heads(tokens: &Tokens) -> Vec<Head> {
    let mut heads: Vec<Head> = Vec::new();
    for brace in (0..tokens.list.len()).filter(|&at| tokens.text(at) == "{") {
        let Some(head) = head_before(tokens, brace) else { continue };
        let Some(last) = heads.last() else {
            heads.push(head);
            continue;
        };
        let is_indented = tokens.list[head.start].column > tokens.list[last.start].column;
        let has_type = head.start < head.name;
        let is_old_style = tokens.text_before(brace) == ";";
        let is_outermost = match tokens.partner(last.brace) {
            _ if head.start <= last.brace => false,
            Some(closer) if closer < head.start => {
                has_type || !is_indented || tokens.line(closer) == tokens.line(head.start)
            }
            Some(_) => has_type && !is_old_style && !is_indented,
            None => has_type && !is_old_style,
        };
        if is_outermost {
            heads.push(head);
        }
    }
    heads
}

fn head_before(tokens: &Tokens, brace: usize) -> Option<Head> {
    let mut closer = brace.checked_sub(1)?;
    if tokens.text(closer) == ";" {
        let earlier = (0..closer).rev().take(LONGEST_OLD_STYLE_PARAMETERS);
        closer = earlier
            .take_while(|&at| !matches!(tokens.text(at), "{" | "}" | "="))
            .find(|&at| tokens.text(at) == ")")?;
        if !matches!(tokens.kind(closer + 1), Some(Kind::Identifier | Kind::Keyword)) {
            return None;
        }
    }
    let name = loop {
        if tokens.text(closer) != ")" {
            return None;
        }
        let before = tokens.partner(closer)?.checked_sub(1)?;
        // The first is a trailing attribute, and the second a function that returns a function pointer.
        if is_attribute(tokens.text(before)) || tokens.text(before) == ")" {
            closer = before.checked_sub(1)?;
        } else {
            break before;
        }
    };
    tokens.is_identifier(name).then(|| Head { start: start_of_head(tokens, name), name, brace })
}

fn start_of_head(tokens: &Tokens, name: usize) -> usize {
    let mut start = name;
    while let Some(before) = start.checked_sub(1) {
        let word = tokens.text(before);
        let is_word = matches!(tokens.kind(before), Some(Kind::Identifier | Kind::Keyword));
        let opener = tokens.partner(before).filter(|&opener| opener < before);
        if (is_word && !is_control(word)) || word == "*" || (word == "(" && tokens.text(start) == "*") {
            start = before;
        } else if let Some(opener) = opener
            && (is_attribute(tokens.text_before(opener)) || (word == "]" && tokens.text(opener + 1) == "["))
        {
            start = opener;
        } else {
            break;
        }
    }
    start
}

/// The `}` that ends a function before `limit`, where the next one starts.
fn closing_brace(tokens: &Tokens, head: &Head, limit: usize) -> Option<usize> {
    let mut closers = (head.brace..limit).rev().filter(|&at| tokens.text(at) == "}");
    if let Some(partner) = tokens.partner(head.brace).filter(|&partner| partner < limit) {
        // After a missing `{`, the function goes on to the `}` that is left over.
        let is_left_over = |at: usize| tokens.partner(at).is_none_or(|opener| opener < head.brace);
        return closers.find(|&at| at == partner || is_left_over(at));
    }
    let column = tokens.list[head.start].column;
    closers.filter(|&at| tokens.list[at].column <= column).find(|&at| !ends_declaration(tokens, at))
}

/// Whether a `}` ends a struct or an initialiser, and not a block.
fn ends_declaration(tokens: &Tokens, closer: usize) -> bool {
    tokens.text(closer + 1) == ";" || (tokens.is_identifier(closer + 1) && tokens.text(closer + 2) == ";")
}

impl Function {
    pub(super) fn at(tokens: &Tokens, extent: &Extent) -> Self {
        Self {
            name: tokens.text(extent.name).into(),
            first_line: tokens.line(extent.tokens.start),
            last_line: tokens.line(extent.tokens.end - 1),
            is_static: (extent.tokens.start..extent.name).any(|at| tokens.text(at) == "static"),
            stub: stub(tokens, extent.body.clone()),
        }
    }
}

fn stub(tokens: &Tokens, body: Range<usize>) -> Option<Stub> {
    for statement in tokens.split(body, ";") {
        let words = statement.clone().map(|at| tokens.text(at));
        let words: Vec<&str> = words.filter(|word| !["(", ")"].contains(word)).collect();
        match words[..] {
            [] => {}
            ["void", _]
                if tokens.text(statement.start) == "(" && !statement.clone().any(|at| tokens.is_call(at)) => {
            }
            ["return"] => return Some(Stub::Empty),
            ["return", value] | ["return", "-", value] if is_constant(value) => {
                return Some(Stub::Returns(spell(&tokens.list[statement.start + 1..statement.end])));
            }
            _ => return None,
        }
    }
    Some(Stub::Empty)
}

fn is_constant(word: &str) -> bool {
    word.starts_with(|first: char| first.is_ascii_digit() || first == '"' || first == '\'')
        || ["NULL", "true", "false", "EXIT_SUCCESS", "EXIT_FAILURE"].contains(&word)
}
