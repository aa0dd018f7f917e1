//! What is wrong with a course.toml, and where.

use std::path::Path;
use toml::Spanned;

/// A cause, and the byte of the text that it concerns.
#[derive(Debug)]
pub struct Mistake {
    offset: usize,
    cause: String,
}

impl Mistake {
    pub fn at<T>(value: &Spanned<T>, cause: impl Into<String>) -> Self {
        Self::at_offset(value.span().start, cause)
    }

    pub fn at_offset(offset: usize, cause: impl Into<String>) -> Self {
        Self { offset, cause: cause.into() }
    }

    /// Adds what copying from a web page or a word processor has left on the line, which is hard to see.
    pub fn with_pasting_advice(mut self, text: &str) -> Self {
        let line = text.split('\n').nth(self.line_in(text.as_bytes()) - 1).unwrap_or("");
        let is_unseen = |it: &char| (it.is_whitespace() && !it.is_ascii()) || *it == '\u{200b}';
        if line.trim_start().starts_with("```") {
            self.cause += ". Remove the lines of ```, which are Markdown";
        } else if line.contains(['“', '”', '‘', '’']) {
            self.cause += ". This line has curly quotes, and TOML needs straight ones";
        } else if let Some(space) = line.chars().find(is_unseen) {
            self.cause +=
                &format!(". This line has U+{:04X}, which is not an ordinary space", u32::from(space));
        }
        self
    }

    fn line_in(&self, text: &[u8]) -> usize {
        1 + text.iter().take(self.offset).filter(|&&byte| byte == b'\n').count()
    }

    /// "PATH:LINE: cause".
    pub fn locate(&self, path: &Path, text: &[u8]) -> anyhow::Error {
        let line = self.line_in(text);
        anyhow::anyhow!("{}:{line}: {}", printable(&path.to_string_lossy()), printable(&self.cause))
    }
}

impl From<toml::de::Error> for Mistake {
    fn from(error: toml::de::Error) -> Self {
        // serde speaks of Rust's types, and the reader has written TOML.
        let cause = error
            .message()
            .replace("unknown field", "unknown key")
            .replace("missing field", "missing key")
            .replace("unknown variant", "unknown value")
            .replace("expected a sequence", "expected a list in [ ]")
            .replace("invalid type: map", "invalid type: table")
            .replace("invalid type: sequence", "invalid type: list");
        Self::at_offset(error.span().map_or(0, |span| span.start), cause)
    }
}

/// The text with its control characters spelled out, so that a terminal obeys none of them.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if character.is_control() {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}
