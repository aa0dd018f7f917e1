//! Small pieces of English, and other people's text made safe to show.

/// The text with all that a terminal would obey, or that would reorder a line, spelled out.
pub fn visible(text: &str) -> String {
    let is_hidden = |character: char| {
        character.is_control()
            || matches!(character, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
    };
    let mut shown = String::new();
    for character in text.chars() {
        if is_hidden(character) { shown.extend(character.escape_default()) } else { shown.push(character) }
    }
    shown
}

/// At most `limit` characters of the text.
pub fn clipped(text: &str, limit: usize) -> String {
    match text.char_indices().nth(limit) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text.to_owned(),
    }
}

/// "a, b and c".
pub fn list(items: &[impl AsRef<str>]) -> String {
    joined(items, "and")
}

/// "a, b or c".
pub fn choice(items: &[impl AsRef<str>]) -> String {
    joined(items, "or")
}

fn joined(items: &[impl AsRef<str>], last_word: &str) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {last_word} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "1 byte", "2 bytes".
pub fn count(number: impl std::fmt::Display, noun: &str) -> String {
    let number = number.to_string();
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// "is" or "are", for a list of this length.
pub fn is_or_are(length: usize) -> &'static str {
    if length == 1 { "is" } else { "are" }
}

/// "48 43 00".
pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect::<Vec<_>>().join(" ")
}

/// "'a' (61)", or "ff".
pub fn byte(value: u8) -> String {
    if value.is_ascii_graphic() {
        format!("'{}' ({value:02x})", char::from(value))
    } else {
        format!("{value:02x}")
    }
}

/// The bytes as text in quotes, if they are text.
fn quoted(bytes: &[u8]) -> Option<String> {
    let text = match str::from_utf8(bytes) {
        Ok(text) => text,
        // A piece of a long text may end in the middle of a character.
        Err(error) if error.error_len().is_none() && error.valid_up_to() > 8 => {
            str::from_utf8(&bytes[..error.valid_up_to()]).ok()?
        }
        Err(_) => return None,
    };
    let is_text = text.chars().all(|it| !it.is_control() || "\n\t".contains(it));
    is_text.then(|| format!("\"{}\"", text.replace('\n', "\\n").replace('\t', "\\t")))
}

/// Some bytes, as text in quotes or else in hexadecimal.
pub fn content(bytes: &[u8]) -> String {
    quoted(bytes).unwrap_or_else(|| hex(bytes))
}

/// How `got` differs from `right`, to follow "expected".
pub fn difference(right: &[u8], got: &[u8]) -> String {
    const SHORT: usize = 32;
    const WINDOW: usize = 12;
    if right.len().max(got.len()) <= SHORT
        && let (Some(right_text), Some(got_text)) = (quoted(right), quoted(got))
    {
        let got_text = if got.is_empty() { "an empty file".to_owned() } else { got_text };
        return format!("{right_text}, and got {got_text}");
    }
    let same = right.iter().zip(got).take_while(|(a, b)| a == b).count();
    let sizes = format!("{}, and got {}", count(right.len(), "byte"), got.len());
    let [right_part, got_part] = [right, got].map(|bytes| &bytes[same..bytes.len().min(same + WINDOW)]);
    let (right_part, got_part) = match (quoted(right_part), quoted(got_part)) {
        (Some(right_text), Some(got_text)) => (right_text, got_text),
        _ => (hex(right_part), hex(got_part)),
    };
    if got.is_empty() {
        sizes
    } else if same == got.len() {
        format!("{sizes}, which {} right; the rest is missing", is_or_are(same))
    } else if same == right.len() {
        format!("{sizes}; the extra ones start with {got_part}")
    } else if right.len() == got.len() {
        format!("{right_part} from byte {same}, and got {got_part}")
    } else {
        format!("{sizes}; from byte {same}, expected {right_part}, and got {got_part}")
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn control_characters_are_spelled_out() {
        assert_eq!(visible("é\x1b[2J\u{9b}\n\u{202e}"), r"é\u{1b}[2J\u{9b}\n\u{202e}");
    }

    #[test]
    fn bytes_that_are_no_text_are_never_left_out() {
        assert_eq!(content(&[0xf7; 9]), "f7 f7 f7 f7 f7 f7 f7 f7 f7");
        assert_eq!(content(b"\x80bananas!!"), "80 62 61 6e 61 6e 61 73 21 21");
    }

    #[test]
    fn a_difference_shows_both_sides() {
        assert_eq!(difference(b"banana", b"bananaa"), r#""banana", and got "bananaa""#);
        assert_eq!(
            difference(&[0, 1, 2], &[0, 1]),
            "3 bytes, and got 2, which are right; the rest is missing"
        );
        assert_eq!(difference(&[0, 1, 2], &[0, 9, 2]), "01 02 from byte 1, and got 09 02");
    }
}
