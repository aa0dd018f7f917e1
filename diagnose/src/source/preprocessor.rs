//! Takes the directives out of a file's tokens, and with them the arms that no C compiler reads.
//!
//! Macros are not expanded. Where a condition is not known, every arm stays, unless the arms open or close
//! brackets: then only the likeliest stays, so that the brackets still match.

use super::lexer::{Kind, Token, spell};
use std::collections::BTreeSet;
use std::ops::Range;

/// An object-like macro.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Macro {
    pub name: String,
    pub line: usize,
    pub body: String,
}

/// What a file's live directives say.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Directives {
    pub macros: Vec<Macro>,
    pub includes: Vec<String>,
    /// The tokens of every `#define`, from the macro's name on.
    pub definitions: Vec<Token>,
    /// The names of all macros, those with parameters too.
    pub defined: BTreeSet<String>,
}

/// A file's tokens, sorted out.
pub struct Preprocessed {
    pub code: Vec<Token>,
    /// Arms that may be compiled, but that repeat another arm's brackets.
    pub set_aside: Vec<Token>,
    pub directives: Directives,
}

/// What is known of an arm's condition.
#[derive(Clone, Copy, PartialEq)]
enum Truth {
    Never,
    /// It needs a macro that this file does not define.
    Unlikely,
    Maybe,
    Always,
}

/// An arm of a conditional that may be compiled.
struct Arm {
    tokens: Range<usize>,
    truth: Truth,
    /// How many more brackets it opens than it closes.
    opened: isize,
}

/// An `#if` whose `#endif` has not come yet.
struct Conditional {
    /// Whether no later arm can be compiled.
    is_settled: bool,
    depth: isize,
    start: usize,
    truth: Truth,
    arms: Vec<Arm>,
}

/// The state of one pass over a file.
#[derive(Default)]
struct Preprocessor {
    code: Vec<Token>,
    directives: Directives,
    open: Vec<Conditional>,
    depth: isize,
    set_aside: Vec<Range<usize>>,
}

pub fn preprocess(tokens: Vec<Token>) -> Preprocessed {
    let mut state = Preprocessor::default();
    let mut tokens = tokens.into_iter().peekable();
    while let Some(token) = tokens.next() {
        if token.starts_line && token.text == "#" {
            let words: Vec<Token> = std::iter::from_fn(|| tokens.next_if(|next| !next.starts_line)).collect();
            state.obey(&words);
        } else if state.is_live() {
            match token.text.as_str() {
                "{" | "(" => state.depth += 1,
                "}" | ")" => state.depth -= 1,
                _ => {}
            }
            state.code.push(token);
        }
    }
    state.finish()
}

impl Preprocessor {
    fn is_live(&self) -> bool {
        self.open.last().is_none_or(|conditional| conditional.truth != Truth::Never)
    }

    fn obey(&mut self, words: &[Token]) {
        let Some((directive, rest)) = words.split_first() else { return };
        match directive.text.as_str() {
            "if" | "ifdef" | "ifndef" => {
                let is_settled = !self.is_live();
                let (depth, start) = (self.depth, self.code.len());
                self.open.push(Conditional {
                    is_settled,
                    depth,
                    start,
                    truth: Truth::Never,
                    arms: Vec::new(),
                });
                self.start_arm(words);
            }
            "elif" | "elifdef" | "elifndef" | "else" => {
                self.end_arm();
                self.start_arm(words);
            }
            "endif" => {
                self.end_arm();
                self.end_conditional();
            }
            "define" if self.is_live() => self.define(rest),
            "include" if self.is_live() => {
                let quoted = rest.first().and_then(|file| file.text.strip_prefix('"')?.strip_suffix('"'));
                self.directives.includes.extend(quoted.map(String::from));
            }
            _ => {}
        }
    }

    fn define(&mut self, words: &[Token]) {
        let Some((name, body)) = words.split_first() else { return };
        let has_parameters = body.first().is_some_and(|next| next.text == "(" && next.offset == name.end());
        if !has_parameters && matches!(name.kind, Kind::Identifier | Kind::Keyword) {
            self.directives.macros.push(Macro {
                name: name.text.clone(),
                line: name.line,
                body: spell(body),
            });
        }
        self.directives.defined.insert(name.text.clone());
        self.directives.definitions.extend_from_slice(words);
    }

    fn truth(&self, words: &[Token]) -> Truth {
        let words: Vec<&str> =
            words.iter().map(|word| &*word.text).filter(|word| !["(", ")"].contains(word)).collect();
        match words[..] {
            ["else"] | ["if" | "elif", "1"] => Truth::Always,
            ["ifndef", "__cplusplus"] | ["if", "!", "defined", "__cplusplus"] => Truth::Always,
            ["if" | "elif", "0" | "false"] => Truth::Never,
            ["ifdef" | "if" | "elif", "__cplusplus"] | ["if" | "elif", "defined", "__cplusplus"] => {
                Truth::Never
            }
            ["ifdef", name] | ["if" | "elif", "defined", name] if !self.directives.defined.contains(name) => {
                Truth::Unlikely
            }
            _ => Truth::Maybe,
        }
    }

    fn start_arm(&mut self, words: &[Token]) {
        let truth = self.truth(words);
        let Some(conditional) = self.open.last_mut() else { return };
        conditional.truth = if conditional.is_settled { Truth::Never } else { truth };
        conditional.is_settled |= truth == Truth::Always;
        conditional.start = self.code.len();
    }

    fn end_arm(&mut self) {
        let Some(conditional) = self.open.last_mut() else { return };
        if conditional.truth != Truth::Never {
            let tokens = conditional.start..self.code.len();
            conditional.arms.push(Arm {
                tokens,
                truth: conditional.truth,
                opened: self.depth - conditional.depth,
            });
        }
        self.depth = conditional.depth;
    }

    fn end_conditional(&mut self) {
        let Some(Conditional { arms, .. }) = self.open.pop() else { return };
        if arms.iter().all(|arm| arm.opened == 0) {
            return;
        }
        let likeliest = arms.iter().position(|arm| arm.truth != Truth::Unlikely).unwrap_or(0);
        for (index, arm) in arms.into_iter().enumerate() {
            if index == likeliest {
                self.depth += arm.opened;
            } else {
                self.set_aside.push(arm.tokens);
            }
        }
    }

    fn finish(mut self) -> Preprocessed {
        self.set_aside.sort_by_key(|range| range.start);
        let mut ranges = self.set_aside.into_iter().peekable();
        let (mut code, mut set_aside, mut aside_until) = (Vec::new(), Vec::new(), 0);
        for (index, token) in self.code.into_iter().enumerate() {
            while let Some(range) = ranges.next_if(|range| range.start <= index) {
                aside_until = aside_until.max(range.end);
            }
            if index < aside_until {
                set_aside.push(token);
            } else {
                code.push(token);
            }
        }
        Preprocessed { code, set_aside, directives: self.directives }
    }
}
