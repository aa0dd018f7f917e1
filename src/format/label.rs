//! How symbols appear in messages, drawings and debug output.

use super::comp2521::character::Character;

/// A symbol that can be shown on one line of a terminal.
pub trait Label: Copy + Ord {
    /// The label of a branch.
    const BRANCH: &str;

    /// The symbol in quotes if it is visible, and otherwise its number.
    fn label(self) -> String;
}

impl Label for u8 {
    const BRANCH: &str = "'$'";

    fn label(self) -> String {
        if matches!(self, b' '..=b'~') { format!("'{}'", char::from(self)) } else { format!("{self:#04x}") }
    }
}

impl Label for Character {
    const BRANCH: &str = "*";

    fn label(self) -> String {
        let bytes: Vec<u8> = self.bytes().collect();
        match std::str::from_utf8(&bytes).ok().and_then(|text| text.parse::<char>().ok()) {
            Some(scalar) if scalar.is_ascii() => bytes[0].label(),
            Some(scalar) if scalar.escape_debug().len() == 1 => format!("'{scalar}'"),
            Some(scalar) => format!("U+{:04X}", u32::from(scalar)),
            None => bytes.iter().fold("0x".into(), |hex, byte| format!("{hex}{byte:02x}")),
        }
    }
}
