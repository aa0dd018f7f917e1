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
    text.char_indices().nth(limit).map_or(text.into(), |(end, _)| format!("{}...", &text[..end]))
}

/// "a, b and c".
pub fn list(items: &[impl AsRef<str>]) -> String {
    let items: Vec<&str> = items.iter().map(AsRef::as_ref).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} and {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

/// "1 byte", "2 bytes".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The text as one word for a shell.
pub fn shell_word(text: &str) -> String {
    let is_plain = |byte: u8| byte.is_ascii_alphanumeric() || b"_-./=,:+".contains(&byte);
    if !text.is_empty() && text.bytes().all(is_plain) {
        return text.into();
    }
    format!("'{}'", text.replace('\'', r"'\''"))
}

/// How `got` differs from `right`, to follow "expected".
pub fn difference(right: &[u8], got: &[u8]) -> String {
    let is_short_text = |bytes: &[u8]| bytes.len() <= 24 && bytes.iter().all(u8::is_ascii_graphic);
    match right.iter().zip(got).position(|(a, b)| a != b) {
        _ if is_short_text(right) && is_short_text(got) => {
            format!("\"{}\", and got \"{}\"", right.escape_ascii(), got.escape_ascii())
        }
        Some(at) if right.len() == got.len() => {
            format!("byte {at} to be {:02x}, and got {:02x}", right[at], got[at])
        }
        Some(at) => {
            format!("{}, and got {}, which differ from byte {at}", count(right.len(), "byte"), got.len())
        }
        None => format!("{}, and got {}", count(right.len(), "byte"), got.len()),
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
    fn a_shell_word_means_nothing_more() {
        assert_eq!(["a.c", "", "it's $x"].map(shell_word), ["a.c", "''", r"'it'\''s $x'"]);
    }
}
