//! Splits C text into tokens, and drops its comments.

/// The lexical class of a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Identifier,
    Keyword,
    Number,
    /// A string or a character constant.
    Quoted,
    Punctuator,
}

/// A token and its place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Token {
    pub text: String,
    pub kind: Kind,
    /// In bytes from the start of the text.
    pub offset: usize,
    pub line: usize,
    /// In bytes from the start of its line.
    pub column: usize,
    /// Whether it is the first on its line, where a backslash joins two lines into one.
    pub starts_line: bool,
}

impl Token {
    pub fn end(&self) -> usize {
        self.offset + self.text.len()
    }
}

const LONG_PUNCTUATORS: [&str; 23] = [
    "<<=", ">>=", "...", "->", "++", "--", "<<", ">>", "<=", ">=", "==", "!=", "&&", "||", "+=", "-=", "*=",
    "/=", "%=", "&=", "|=", "^=", "##",
];

/// The keywords that name a type by themselves.
#[rustfmt::skip]
pub fn is_basic_type(word: &str) -> bool {
    matches!(word, "void" | "char" | "short" | "int" | "long" | "float" | "double" | "signed" | "unsigned"
        | "bool" | "_Bool" | "_Complex" | "__int128")
}

pub fn is_qualifier(word: &str) -> bool {
    matches!(word, "const" | "volatile" | "restrict" | "__restrict" | "__restrict__" | "_Atomic")
}

/// Storage classes and function specifiers: they belong to a declaration, but not to its type.
#[rustfmt::skip]
pub fn is_storage(word: &str) -> bool {
    matches!(word, "typedef" | "extern" | "static" | "auto" | "register" | "inline" | "__inline" | "__inline__"
        | "_Noreturn" | "noreturn" | "_Thread_local" | "__thread" | "__extension__")
}

/// The keywords that take parentheses and say nothing of a name or a type.
pub fn is_attribute(word: &str) -> bool {
    matches!(word, "__attribute__" | "__attribute" | "_Alignas" | "alignas" | "asm" | "__asm" | "__asm__")
}

/// The keywords that start a statement.
#[rustfmt::skip]
pub fn is_control(word: &str) -> bool {
    matches!(word, "if" | "else" | "while" | "do" | "for" | "switch" | "case" | "default" | "break"
        | "continue" | "return" | "goto")
}

pub fn is_tag_keyword(word: &str) -> bool {
    matches!(word, "struct" | "union" | "enum")
}

fn is_keyword(word: &str) -> bool {
    is_basic_type(word)
        || is_qualifier(word)
        || is_storage(word)
        || is_attribute(word)
        || is_control(word)
        || is_tag_keyword(word)
        || matches!(word, "sizeof" | "_Alignof" | "_Static_assert" | "_Generic" | "true" | "false" | "NULL")
}

pub fn lex(text: &str) -> Vec<Token> {
    let mut tokens = Vec::new();
    let (mut offset, mut line, mut line_start, mut starts_line) = (0, 1, 0, true);
    while offset < text.len() {
        let rest = &text[offset..];
        let (length, kind) = next_piece(rest);
        let piece = &rest[..length];
        if let Some(kind) = kind {
            tokens.push(Token {
                text: piece.into(),
                kind,
                offset,
                line,
                column: offset - line_start,
                starts_line,
            });
            starts_line = false;
        } else if piece == "\n" {
            starts_line = true;
        }
        for (at, _) in piece.match_indices('\n') {
            line += 1;
            line_start = offset + at + 1;
        }
        offset += length;
    }
    tokens
}

/// The length of what `text` starts with, and its kind unless it is a space or a comment.
fn next_piece(text: &str) -> (usize, Option<Kind>) {
    let first = text.chars().next().unwrap_or(' ');
    if first.is_whitespace() || first == '\0' {
        (first.len_utf8(), None)
    } else if text.starts_with("\\\n") {
        (2, None)
    } else if text.starts_with("//") {
        let end = text.match_indices('\n').find(|(at, _)| !text[..*at].ends_with('\\'));
        (end.map_or(text.len(), |(at, _)| at), None)
    } else if let Some(comment) = text.strip_prefix("/*") {
        (comment.find("*/").map_or(text.len(), |end| end + 4), None)
    } else if first == '"' || first == '\'' {
        (quoted_length(text.as_bytes()), Some(Kind::Quoted))
    } else if first.is_ascii_digit() {
        (text.find(|next| !is_in_word(next) && next != '.').unwrap_or(text.len()), Some(Kind::Number))
    } else if is_in_word(first) {
        let length = text.find(|next| !is_in_word(next)).unwrap_or(text.len());
        (length, Some(if is_keyword(&text[..length]) { Kind::Keyword } else { Kind::Identifier }))
    } else {
        let long = LONG_PUNCTUATORS.iter().find(|punctuator| text.starts_with(**punctuator));
        (long.map_or(first.len_utf8(), |punctuator| punctuator.len()), Some(Kind::Punctuator))
    }
}

fn is_in_word(character: char) -> bool {
    character.is_alphanumeric() || character == '_' || character == '$'
}

/// A quote that is never closed ends with its line.
fn quoted_length(text: &[u8]) -> usize {
    let mut is_escaped = false;
    for (at, &byte) in text.iter().enumerate().skip(1) {
        if !is_escaped && byte == text[0] {
            return at + 1;
        }
        if !is_escaped && byte == b'\n' {
            return at;
        }
        is_escaped = !is_escaped && byte == b'\\';
    }
    text.len()
}

/// The tokens on one line, with one space wherever the file has anything between two of them.
pub fn spell<'t>(tokens: impl IntoIterator<Item = &'t Token>) -> String {
    let mut text = String::new();
    let mut end = None;
    for token in tokens {
        if end.is_some_and(|end| end != token.offset) {
            text.push(' ');
        }
        text.push_str(&token.text);
        end = Some(token.end());
    }
    text
}

/// The value of an integer constant, in any base and with any suffix.
pub fn integer(text: &str) -> Option<u64> {
    let digits = text.trim_end_matches(['u', 'U', 'l', 'L']).to_ascii_lowercase();
    if let Some(hexadecimal) = digits.strip_prefix("0x") {
        u64::from_str_radix(hexadecimal, 16).ok()
    } else if let Some(binary) = digits.strip_prefix("0b") {
        u64::from_str_radix(binary, 2).ok()
    } else if digits.starts_with('0') {
        u64::from_str_radix(&digits, 8).ok()
    } else {
        digits.parse().ok()
    }
}
