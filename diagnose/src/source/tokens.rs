//! A file's code as tokens whose brackets are matched.

use super::lexer::{Kind, Token, is_attribute, is_basic_type, is_control, is_qualifier, is_tag_keyword};
use std::ops::Range;

/// The tokens of a file's code. Looking past either end is no error: nothing is there.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tokens {
    pub list: Vec<Token>,
    partners: Vec<Option<usize>>,
}

impl Tokens {
    pub fn new(list: Vec<Token>) -> Self {
        let mut partners = vec![None; list.len()];
        let mut open: Vec<usize> = Vec::new();
        for (at, token) in list.iter().enumerate() {
            let opener = match token.text.as_str() {
                "(" | "[" | "{" => {
                    open.push(at);
                    None
                }
                ")" => open.pop_if(|last| list[*last].text == "("),
                "]" => open.pop_if(|last| list[*last].text == "["),
                // A parenthesis that was left open spoils no more than its block.
                "}" => std::iter::from_fn(|| open.pop()).find(|&last| list[last].text == "{"),
                _ => None,
            };
            if let Some(opener) = opener {
                partners[opener] = Some(at);
                partners[at] = Some(opener);
            }
        }
        Self { list, partners }
    }

    pub fn text(&self, at: usize) -> &str {
        self.list.get(at).map_or("", |token| &token.text)
    }

    pub fn text_before(&self, at: usize) -> &str {
        at.checked_sub(1).map_or("", |before| self.text(before))
    }

    pub fn kind(&self, at: usize) -> Option<Kind> {
        self.list.get(at).map(|token| token.kind)
    }

    pub fn line(&self, at: usize) -> usize {
        self.list.get(at).map_or(0, |token| token.line)
    }

    pub fn is_identifier(&self, at: usize) -> bool {
        self.kind(at) == Some(Kind::Identifier)
    }

    /// The bracket that matches this one.
    pub fn partner(&self, at: usize) -> Option<usize> {
        self.partners.get(at).copied().flatten()
    }

    /// The place after a token or, if it opens brackets, after all that they hold.
    pub fn after(&self, at: usize) -> usize {
        self.partner(at).map_or(at, |partner| partner.max(at)) + 1
    }

    /// What the brackets that open here hold. It is empty if they are never closed.
    pub fn inside(&self, opener: usize) -> Range<usize> {
        opener + 1..(self.after(opener) - 1).max(opener + 1)
    }

    /// The first place from here on that is not part of an attribute.
    pub fn after_attributes(&self, mut at: usize) -> usize {
        loop {
            if is_attribute(self.text(at)) && self.text(at + 1) == "(" {
                at = self.after(at + 1);
            } else if self.text(at) == "[" && self.text(at + 1) == "[" {
                at = self.after(at);
            } else {
                return at;
            }
        }
    }

    /// The places in a range that are outside all of its brackets, and those of the opening brackets.
    pub fn outermost(&self, range: Range<usize>) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(range.start), |&at| Some(self.after(at)))
            .take_while(move |&at| at < range.end)
    }

    /// The parts of a range between the separators that are outside all of its brackets.
    pub fn split(&self, range: Range<usize>, separator: &str) -> Vec<Range<usize>> {
        let mut parts = Vec::new();
        let mut start = range.start;
        for at in self.outermost(range.clone()) {
            if self.text(at) == separator {
                parts.push(start..at);
                start = at + 1;
            }
        }
        if start < range.end {
            parts.push(start..range.end);
        }
        parts
    }

    /// Whether the parentheses that open here plainly hold a type.
    pub fn is_cast(&self, opener: usize) -> bool {
        let inside = self.inside(opener);
        let (first, last) = (self.text(inside.start), self.text(inside.end - 1));
        let is_type =
            is_basic_type(first) || is_qualifier(first) || is_tag_keyword(first) || first.ends_with("_t");
        (is_type || last == "*") && self.text_before(opener) != "sizeof"
    }

    /// Whether an operand ends just before this token, so that an operator here is a binary one.
    pub fn follows_operand(&self, at: usize) -> bool {
        let Some(before) = at.checked_sub(1) else { return false };
        match self.text(before) {
            ")" => self
                .partner(before)
                .is_some_and(|opener| !self.is_cast(opener) && !is_control(self.text_before(opener))),
            "]" => true,
            _ => matches!(self.kind(before), Some(Kind::Identifier | Kind::Number | Kind::Quoted)),
        }
    }

    pub fn is_member(&self, at: usize) -> bool {
        self.is_identifier(at) && matches!(self.text_before(at), "." | "->")
    }

    pub fn is_call(&self, at: usize) -> bool {
        self.is_identifier(at) && self.text(at + 1) == "(" && !self.is_member(at)
    }

    /// Whether this is an identifier that is not plainly a function, a member, a label or a type.
    pub fn may_be_variable(&self, at: usize) -> bool {
        if !self.is_identifier(at) || self.is_member(at) || self.is_call(at) {
            return false;
        }
        let before = self.text_before(at);
        let is_type = is_tag_keyword(before)
            || self.text(at).ends_with("_t")
            || self.is_identifier(at + 1)
            || (self.text(at + 1) == "*" && self.text(at + 2) == ")");
        !is_type && before != "goto"
    }
}
