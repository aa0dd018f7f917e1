//! One C file, read once.

use super::outline::Outline;

/// A C file or header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// As the course knows it: "node.c".
    pub name: String,
    /// Relative to the submission's folder, as it is on disk: "src/Node.c".
    pub path: String,
    pub bytes: Vec<u8>,
    /// The bytes as UTF-8, with no byte order mark and with every line ended by `\n`.
    pub text: String,
    pub outline: Outline,
    line_starts: Vec<usize>,
}

impl Source {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        // A compiler also ends a line at a lone CR, and skips a byte order mark.
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_start_matches('\u{feff}').to_owned();
        let mut line_starts = vec![0];
        line_starts.extend(text.match_indices('\n').map(|(at, _)| at + 1));
        let outline = Outline::of(&text);
        Self { name: name.into(), path: name.into(), bytes: bytes.into(), text, outline, line_starts }
    }

    /// False for a file that was saved as UTF-16, or that is not text at all.
    pub fn is_text(&self) -> bool {
        let is_utf16 = self.bytes.starts_with(&[0xff, 0xfe]) || self.bytes.starts_with(&[0xfe, 0xff]);
        !is_utf16 && !self.bytes.contains(&0)
    }

    /// A line without its ending, or "" if there is no such line.
    pub fn line(&self, number: usize) -> &str {
        let start = number.checked_sub(1).and_then(|index| self.line_starts.get(index));
        start.and_then(|&start| self.text[start..].lines().next()).unwrap_or("")
    }
}
