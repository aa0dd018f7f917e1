//! Words for what was run, and for how it ended.

use super::words::{content, count, difference, list};
use crate::course::{Change, Expected};
use crate::findings::{Case, Command};
use crate::sandbox::{Ending, Stream, shell_word};
use crate::trial::{Symptom, TriedInput};

/// A part of an input that is this short is shown itself.
const SHOWN_INPUT: usize = 24;

/// To follow "on".
pub fn input(input: &TriedInput) -> String {
    match input.cut_from {
        None => input.name.clone(),
        Some(_) if input.bytes.len() <= SHOWN_INPUT => {
            format!("an input of {}, {}", count(input.bytes.len(), "byte"), content(&input.bytes))
        }
        Some(0) => format!("the first {} bytes of {}", input.bytes.len(), input.name),
        Some(_) => format!("a piece of {} that has {} bytes", input.name, input.bytes.len()),
    }
}

/// As it would be typed.
pub fn command(command: &Command) -> String {
    let mut words = vec![command.program.clone()];
    words.extend(command.arguments.iter().map(shell_word));
    match &command.stdin {
        Stream::Nothing => {}
        Stream::File(name) => words.push(format!("< {name}")),
        Stream::Pipe(name) => words.insert(0, format!("cat {name} |")),
    }
    match &command.stdout {
        Stream::Nothing => {}
        Stream::File(name) => words.push(format!("> {name}")),
        Stream::Pipe(name) => words.push(format!("| cat > {name}")),
    }
    words.join(" ")
}

/// A phrase that says when a problem showed.
pub fn case(case: &Case) -> Option<String> {
    let (run, changes) = match case {
        Case::None => return None,
        Case::Calls(calls) => return Some(format!("after {calls}")),
        Case::Run { command, changes } => (command, changes),
    };
    let mut conditions: Vec<String> = changes.iter().filter_map(condition).collect();
    match &run.swapped[..] {
        [] => {}
        [file] => conditions.push(format!("with our {file} in place of yours")),
        _ => conditions.push("with ours in place of other files of yours".into()),
    }
    let start = if changes.contains(&Change::MissingInput) {
        format!("in `{}`, when the input file does not exist", command(run))
    } else {
        format!("in `{}` on {}", command(run), input(&run.input))
    };
    Some(if conditions.is_empty() { start } else { format!("{start}, {}", list(&conditions)) })
}

/// How a run differs from the ordinary one, where its command does not show that.
fn condition(change: &Change) -> Option<String> {
    match change {
        Change::OldOutput => Some("with 5000 bytes in the output file already".into()),
        Change::InputMode(mode) => Some(format!("with an input of mode {mode:04o}")),
        Change::Patch { at, bytes } if bytes.len() > SHOWN_INPUT => {
            Some(format!("with {} bytes of ours at byte {at} of the file that it reads", bytes.len()))
        }
        Change::Patch { at, bytes } => Some(format!(
            "with the bytes {} at byte {at} of the file that it reads",
            super::words::hex(bytes)
        )),
        Change::ReferenceInput => Some("as the reference compressed it".into()),
        _ => None,
    }
}

/// To follow a program's name.
pub fn ending(ending: Ending) -> String {
    match ending {
        Ending::Exited(status) => format!("exits with status {status}"),
        Ending::Signalled(libc::SIGSEGV) => "crashes with a segmentation fault".into(),
        Ending::Signalled(libc::SIGABRT) => "aborts".into(),
        Ending::Signalled(libc::SIGFPE) => "crashes with an arithmetic error".into(),
        Ending::Signalled(signal) => format!("dies of signal {signal}"),
        Ending::Hung => "hangs".into(),
        Ending::TooSlow => "is too slow for the time limit".into(),
        Ending::TooMuchOutput => "prints or writes far too much".into(),
        Ending::TooMuchMemory => "takes far too much memory".into(),
    }
}

/// A clause that says what a run did wrong.
pub fn symptom(run: &Command, symptom: &Symptom) -> String {
    let program = if run.is_ours { format!("our {}", run.program) } else { run.program.clone() };
    let status =
        if run.ending == Ending::Exited(0) { String::new() } else { format!("{} and ", ending(run.ending)) };
    match symptom {
        Symptom::DoesNotEnd => format!("{program} {}", ending(run.ending)),
        Symptom::NoOutput { .. } => format!("{program} {} and writes no output", ending(run.ending)),
        Symptom::Unreadable { mode, .. } => {
            format!("{program} {status}leaves its output with the mode {mode:04o}, so it cannot be read")
        }
        Symptom::Differs { file, standard, expected, got } => {
            let what = if *standard == Expected::Reference {
                &format!("another \"{file}\" than the reference")
            } else {
                "a wrong output"
            };
            format!("{program} {status}writes {what}: expected {}", difference(expected, got))
        }
    }
}
