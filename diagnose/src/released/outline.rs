//! Where things are in a C file. It needs no compiler, so it works on a file that does not compile.

use std::collections::BTreeSet;
use std::ops::Range;

struct Token {
    text: String,
    line: usize,
    /// Whether it is outside all braces and parentheses.
    is_outermost: bool,
}

pub struct Function {
    pub name: String,
    pub first_line: usize,
    last_line: usize,
    body: Range<usize>,
}

pub struct Outline {
    /// The lines, with comments and `#if 0` blocks blanked.
    lines: Vec<String>,
    tokens: Vec<Token>,
    functions: Vec<Function>,
}

impl Outline {
    pub fn of(text: &str) -> Self {
        let lines = without_dead_code(&without_comments(text));
        let tokens = tokens(&lines);
        Self { functions: functions(&tokens), lines, tokens }
    }

    pub fn function(&self, name: &str) -> Option<&Function> {
        self.functions.iter().find(|function| function.name == name)
    }

    pub fn function_at(&self, line: usize) -> Option<&Function> {
        self.functions.iter().find(|function| (function.first_line..=function.last_line).contains(&line))
    }

    /// The functions and `extern` variables that a header declares.
    pub fn declarations(&self) -> Vec<&str> {
        let mut names: Vec<&str> = Vec::new();
        for statement in self.tokens.split_inclusive(|token| token.text == ";") {
            let is_extern = statement[0].text == "extern";
            let ends_name = |token: &Token| token.text == "(" || (is_extern && token.text == ";");
            let name = statement.windows(2).find(|pair| pair[0].is_outermost && ends_name(&pair[1]));
            names.extend(name.map(|pair| &*pair[0].text).filter(|name| !names.contains(name)));
        }
        names
    }

    /// The line on which a global or a function is defined, or else declared.
    pub fn global_line(&self, name: &str) -> Option<usize> {
        let declared = self.tokens.iter().rfind(|token| token.is_outermost && token.text == name);
        self.function(name).map(|function| function.first_line).or(declared.map(|token| token.line))
    }

    /// The first line that uses a name, inside a function if there is one.
    pub fn use_line(&self, name: &str) -> Option<usize> {
        let uses = self.tokens.iter().filter(|token| token.text == name);
        uses.min_by_key(|token| token.is_outermost).map(|token| token.line)
    }

    /// The first line in a function that has all of these pieces, spaces aside.
    pub fn line_with(&self, pieces: &[&str]) -> Option<usize> {
        self.lines.iter().zip(1..).find_map(|(line, number)| {
            let line = line.replace([' ', '\t'], "");
            let is_match = pieces.iter().all(|piece| line.contains(piece));
            (is_match && self.function_at(number).is_some()).then_some(number)
        })
    }

    /// Every name in a function, and in the functions of this file that it calls.
    pub fn reach(&self, function: &str) -> BTreeSet<&str> {
        let mut names = BTreeSet::new();
        let mut waiting: Vec<&Function> = self.function(function).into_iter().collect();
        while let Some(function) = waiting.pop() {
            for token in &self.tokens[function.body.clone()] {
                if names.insert(&*token.text) {
                    waiting.extend(self.function(&token.text));
                }
            }
        }
        names
    }

    /// The functions that add to a variable with `+=` or `++`.
    pub fn adding_to<'a>(&'a self, variable: &'a str) -> impl Iterator<Item = &'a str> {
        let adds = move |pair: &[Token]| pair[0].text == variable && ["+=", "++"].contains(&&*pair[1].text);
        let functions = self.functions.iter();
        functions
            .filter(move |function| self.tokens[function.body.clone()].windows(2).any(adds))
            .map(|function| &*function.name)
    }

    /// The value of a macro that is a number.
    pub fn number_macro(&self, name: &str) -> Option<u32> {
        self.lines.iter().find_map(|line| {
            let rest = line.trim_start().strip_prefix('#')?.trim_start().strip_prefix("define")?;
            let value = rest.trim_start().strip_prefix(name)?.strip_prefix([' ', '\t'])?;
            let value = value.trim_matches([' ', '\t', '(', ')', 'u', 'U', 'l', 'L']).to_lowercase();
            value
                .strip_prefix("0x")
                .map_or_else(|| value.parse().ok(), |hex| u32::from_str_radix(hex, 16).ok())
        })
    }
}

/// The length of the string or character literal that `text` starts with.
fn literal_length(text: &str) -> usize {
    let (quote, mut is_escaped) = (text.as_bytes()[0], false);
    for (at, byte) in text.bytes().enumerate().skip(1) {
        if !is_escaped && (byte == quote || byte == b'\n') {
            return at + usize::from(byte == quote);
        }
        is_escaped = !is_escaped && byte == b'\\';
    }
    text.len()
}

fn without_comments(text: &str) -> String {
    let (mut code, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let (length, is_comment) = match first {
            '"' | '\'' => (literal_length(rest), false),
            _ if rest.starts_with("//") => (rest.find('\n').unwrap_or(rest.len()), true),
            _ if rest.starts_with("/*") => (rest[2..].find("*/").map_or(rest.len(), |end| end + 4), true),
            _ => (first.len_utf8(), false),
        };
        if is_comment {
            code.push(' ');
            code.extend(rest[..length].matches('\n'));
        } else {
            code.push_str(&rest[..length]);
        }
        rest = &rest[length..];
    }
    code
}

fn without_dead_code(code: &str) -> Vec<String> {
    let mut dead_depth = 0;
    let blank_if_dead = |line: &str| {
        let directive = line.replace([' ', '\t'], "");
        let was_dead = dead_depth > 0;
        match &*directive {
            "#if0" | "#ifdef__cplusplus" if !was_dead => dead_depth = 1,
            _ if was_dead && directive.starts_with("#if") => dead_depth += 1,
            _ if was_dead && directive.starts_with("#endif") => dead_depth -= 1,
            _ if dead_depth == 1 && directive.starts_with("#el") => dead_depth = 0,
            _ => {}
        }
        if was_dead { String::new() } else { line.into() }
    };
    code.lines().map(blank_if_dead).collect()
}

fn tokens(lines: &[String]) -> Vec<Token> {
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let (mut tokens, mut depth, mut continues_directive) = (Vec::new(), 0usize, false);
    for (text, line) in lines.iter().zip(1..) {
        let mut rest = text.trim_start();
        if continues_directive || rest.starts_with('#') {
            continues_directive = rest.trim_end().ends_with('\\');
            continue;
        }
        while let Some(first) = rest.chars().next() {
            let length = match first {
                '"' | '\'' => literal_length(rest),
                _ if is_word(first) => rest.find(|next| !is_word(next)).unwrap_or(rest.len()),
                _ if rest.starts_with("+=") || rest.starts_with("++") => 2,
                _ => first.len_utf8(),
            };
            depth = depth.saturating_sub(usize::from(matches!(first, '}' | ')')));
            tokens.push(Token { text: rest[..length].into(), line, is_outermost: depth == 0 });
            depth += usize::from(matches!(first, '{' | '('));
            rest = rest[length..].trim_start();
        }
    }
    tokens
}

/// A definition is these five among the outermost tokens: a name, `(`, `)`, `{` and `}`.
fn functions(tokens: &[Token]) -> Vec<Function> {
    let outermost: Vec<usize> = (0..tokens.len()).filter(|&at| tokens[at].is_outermost).collect();
    let definition = |(index, four): (usize, &[usize])| {
        let end = outermost.get(index + 4).copied().unwrap_or(tokens.len() - 1);
        four[1..].iter().map(|&at| &*tokens[at].text).eq(["(", ")", "{"]).then(|| Function {
            name: tokens[four[0]].text.clone(),
            first_line: tokens[four[0]].line,
            last_line: tokens[end].line,
            body: four[3]..end,
        })
    };
    outermost.windows(4).enumerate().filter_map(definition).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    const FILE: &str = "#define MAGIC (0xBeefD00Du) // }\r
extern int total;\r
/* int old(void) {\r
*/ static int\r
helper(int (*f)(void))\r
{ total += '}'; return f(\"{\\\"\"); }\r
#if 0\r
void gone(void) {\r
#endif\r
int top(void) {\r
    return helper(0);\r
}\r
void cut_short(void) {";

    #[test]
    fn functions_are_found_past_comments_literals_and_dead_code() {
        let outline = Outline::of(FILE);
        let found: Vec<_> =
            outline.functions.iter().map(|it| (&*it.name, it.first_line, it.last_line)).collect();
        assert_eq!(found, [("helper", 5, 6), ("top", 10, 12), ("cut_short", 13, 13)]);
        assert!(outline.reach("top").contains("total"));
        assert_eq!(outline.adding_to("total").collect::<Vec<_>>(), ["helper"]);
        assert_eq!((outline.global_line("total"), outline.use_line("total")), (Some(2), Some(6)));
        assert_eq!(outline.number_macro("MAGIC"), Some(0xBEEF_D00D));
    }

    #[test]
    fn a_header_declares_functions_and_variables() {
        let outline = Outline::of("typedef struct { int a; } T;\nextern int n;\nT *make(int (*f)(void));");
        assert_eq!(outline.declarations(), ["n", "make"]);
    }
}
