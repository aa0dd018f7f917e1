//! Short text for bytes, strings and lists. What coursework supplies never gets out as a control code.

use std::fmt::Write;

/// The most characters in a value.
pub const WIDTH: usize = 70;
pub const NEVER_SET: &str = "(never set)";
pub const ELLIPSIS: &str = "...";

pub fn width(text: &str) -> usize {
    text.chars().count()
}

/// As many items as fit, and an ellipsis if any is left out. `total` counts those not given too.
pub fn list(items: impl Iterator<Item = String>, total: u64, separator: &str, room: usize) -> String {
    let mut shown: Vec<String> = Vec::new();
    let fits = |shown: &[String], room| width(&shown.join(separator)) <= room;
    for item in items {
        shown.push(item);
        if !fits(&shown, room) {
            shown.pop();
            break;
        }
    }
    if (shown.len() as u64) < total {
        while !fits(&shown, room.saturating_sub(separator.len() + ELLIPSIS.len())) {
            shown.pop();
        }
        shown.push(ELLIPSIS.into());
    }
    shown.join(separator)
}

/// The first of `total` bytes, in hexadecimal.
pub fn hexadecimal(bytes: &[u8], total: u64, room: usize) -> String {
    const MOST: usize = 12;
    if total == 0 {
        return "no bytes".into();
    }
    list(bytes.iter().take(MOST).map(|byte| format!("{byte:02x}")), total, " ", room)
}

/// A number, with its character if it has one.
pub fn character(number: i64) -> String {
    match u8::try_from(number) {
        Ok(b'\'') => "39 '\\''".into(),
        Ok(b'\\') => "92 '\\\\'".into(),
        Ok(byte @ b' '..=b'~') => format!("{byte} '{}'", char::from(byte)),
        _ => number.to_string(),
    }
}

/// The string at the start of `bytes`, as C would write it. An ellipsis follows if it goes on.
pub fn string(bytes: &[u8], room: usize) -> String {
    let end = bytes.iter().position(|&byte| byte == 0);
    let mut pieces = Vec::new();
    for chunk in bytes[..end.unwrap_or(bytes.len()).min(4 * room + 4)].utf8_chunks() {
        pieces.extend(chunk.valid().chars().map(escaped));
        pieces.extend(chunk.invalid().iter().map(|byte| format!("\\x{byte:02x}")));
    }
    let whole = format!("\"{}\"", pieces.concat());
    if end.is_some() && width(&whole) <= room {
        return whole;
    }
    let mut start = String::new();
    for piece in pieces {
        if width(&start) + width(&piece) + 2 + ELLIPSIS.len() > room {
            break;
        }
        start += &piece;
    }
    format!("\"{start}\"{ELLIPSIS}")
}

fn escaped(character: char) -> String {
    match character {
        '\n' | '\t' | '\r' | '"' | '\\' => character.escape_default().collect(),
        ' '..='~' => character.into(),
        _ if character.is_alphanumeric() => character.into(),
        _ => character.to_string().bytes().fold(String::new(), |mut text, byte| {
            _ = write!(text, "\\x{byte:02x}");
            text
        }),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_are_escaped_and_clipped() {
        assert_eq!(string(b"ban\0ana", WIDTH), "\"ban\"");
        assert_eq!(string(b"\x1b[2J\n\xff\xe3\x81\x82\0", WIDTH), r#""\x1b[2J\n\xffあ""#);
        assert_eq!(string(b"bananas and pears\0", 10), "\"banan\"...");
        assert_eq!(string(b"ban", WIDTH), "\"ban\"...");
    }

    #[test]
    fn lists_say_when_they_are_cut() {
        assert_eq!(hexadecimal(&[5, 0, 0], 3, 8), "05 00 00");
        assert_eq!(hexadecimal(&[5, 0, 0, 0], 4, 9), "05 00 ...");
        assert_eq!(hexadecimal(&[5], 4096, WIDTH), "05 ...");
    }
}
