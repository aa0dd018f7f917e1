//! Prints each command, for a user who asks to see them.

use super::outcome::Ending;
use super::request::{Run, Stream};
use std::ffi::{OsStr, OsString};
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

/// Whether a terminal would act on a character, or reorder the text around it.
fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Quotes a word for a shell, if need be. Control characters and stray bytes become escapes.
pub fn shell_word(word: impl AsRef<OsStr>) -> String {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "_-+=.,/:@%".contains(character);
    match word.as_ref().to_str() {
        Some(text) if !text.is_empty() && text.chars().all(is_plain) => text.to_owned(),
        Some(text) if !text.chars().any(is_control) => format!("'{}'", text.replace('\'', r"'\''")),
        _ => format!("$'{}'", word.as_ref().as_bytes().escape_ascii()),
    }
}

pub fn tool_command(words: &[OsString]) -> String {
    words.iter().map(shell_word).collect::<Vec<_>>().join(" ")
}

pub fn run_command(run: &Run) -> String {
    let mut words = Vec::new();
    if let Stream::Pipe(name) = &run.stdin {
        words.push(format!("cat {} |", shell_word(name)));
    }
    for (name, value) in &run.environment {
        words.push(format!("{}={}", shell_word(name), shell_word(value)));
    }
    words.push(shell_word(&run.program));
    words.extend(run.arguments.iter().map(shell_word));
    if let Stream::File(name) = &run.stdin {
        words.push(format!("< {}", shell_word(name)));
    }
    match &run.stdout {
        Stream::Nothing => {}
        Stream::File(name) => words.push(format!("> {}", shell_word(name))),
        Stream::Pipe(name) => words.push(format!("| cat > {}", shell_word(name))),
    }
    words.join(" ")
}

pub fn print(command: &str, ending: Ending, elapsed: Duration) {
    let status = match ending {
        Ending::Exited(status) => format!("status {status}"),
        Ending::Signalled(signal) => format!("signal {signal}"),
        Ending::Hung => "hung".into(),
        Ending::TooSlow => "too slow".into(),
        Ending::TooMuchOutput => "too much output".into(),
        Ending::TooMuchMemory => "too much memory".into(),
    };
    let line = format!("+ {command}  # {status}, {:.3} s\n", elapsed.as_secs_f64());
    // One write keeps the lines of several jobs apart.
    _ = std::io::stderr().write_all(line.as_bytes());
}
