//! The lines of evidence under a finding.

use super::cases;
use super::words::{choice, clipped, list};
use crate::findings::{Case, Finding, Moment, Note, Problem};
use crate::observe::{Fault, Frame, Location, Variable};
use crate::sandbox::Ending;

/// A deeper stack is shown by its two ends.
const MOST_FRAMES: usize = 5;
const MOST_OTHER_FAILURES: usize = 1;

/// The lines for all of a finding's notes.
pub fn lines(finding: &Finding) -> Vec<String> {
    let mut lines = Vec::new();
    if let Problem::CompileError { notes, .. } = &finding.problem {
        for note in notes.iter().take(3) {
            lines.push(format!(
                "the compiler adds, at {}:{}: {}",
                note.file,
                note.line,
                clipped(&note.text, 160)
            ));
        }
    }
    let mut other_failures: Vec<String> = Vec::new();
    for note in &finding.notes {
        match note {
            Note::AlsoFails { function, problem } => other_failures.push(format!("{function} {problem}")),
            _ => lines.extend(sentence(note, finding)),
        }
    }
    lines.extend(where_it_is(finding));
    other_failures.retain(|text| !text.starts_with(&super::problems::title(finding)));
    other_failures.dedup();
    other_failures.truncate(MOST_OTHER_FAILURES);
    if !other_failures.is_empty() {
        lines.push(format!(
            "another check finds that {}, which may or may not be the same fault",
            other_failures.join(", and that ")
        ));
    }
    lines
}

/// What is known of which function holds the fault, where the rest does not say it.
fn where_it_is(finding: &Finding) -> Option<String> {
    let functions = &finding.suspects.functions;
    if functions.len() < 2 {
        return None;
    }
    Some(match finding.suspects.is_shown {
        true => format!("the fault is in {}; that order is our guess", choice(functions)),
        false => format!("our guess is that the fault is in {}", choice(functions)),
    })
}

/// "line 4", or "io.c:4" in another file than the finding's.
fn line(at: &Location, finding: &Finding) -> String {
    if at.file == finding.file { format!("line {}", at.line) } else { format!("{}:{}", at.file, at.line) }
}

fn values(variables: &[Variable]) -> String {
    variables.iter().map(|it| format!("{} = {}", it.name, it.value)).collect::<Vec<_>>().join(", ")
}

fn stack(frames: &[Frame]) -> String {
    let mut parts: Vec<String> = Vec::new();
    for run in frames.chunk_by(|a, b| a.function == b.function) {
        let again = if run.len() > 1 { ", which has called itself" } else { "" };
        parts.push(format!("{} ({}:{}{again})", run[0].function, run[0].file, run[0].line));
    }
    if parts.len() > MOST_FRAMES {
        parts.splice(MOST_FRAMES - 2..parts.len() - 1, ["...".to_owned()]);
    }
    // The calls in our files are left out, so one of these need not call the next itself.
    parts.join(", reached from ")
}

fn sentence(note: &Note, finding: &Finding) -> Option<String> {
    Some(match note {
        Note::Values { moment: Moment::There, function, line, variables } => {
            format!("in {function}, at line {line}: {}", values(variables))
        }
        Note::Values { moment: Moment::Return, function, variables, .. } => {
            format!("at the end of the last call of {function}: {}", values(variables))
        }
        Note::Values { moment: Moment::Exit, function, variables, .. } => {
            format!("in {function}, when the program ends: {}", values(variables))
        }
        Note::Stack(frames)
            if frames.len() == 1
                && frames[0].file == finding.file
                && Some(frames[0].line) == finding.line =>
        {
            return None;
        }
        Note::Stack(frames) => format!("at that moment the program is in {}", stack(frames)),
        Note::Allocated(frames)
            if matches!(finding.problem, Problem::Fault { fault: Fault::BadFree, .. }) =>
        {
            format!("the pointer leads into the middle of a block that was allocated in {}", stack(frames))
        }
        Note::Allocated(frames) => format!("the memory was allocated in {}", stack(frames)),
        Note::Freed(frames) => format!("the memory was freed in {}", stack(frames)),
        // A loop that is stopped for what it writes or allocates might have ended.
        Note::Loop { first, last }
            if matches!(finding.problem, Problem::Stopped { ending: Ending::TooMuchOutput | Ending::TooMuchMemory, .. }) =>
        {
            let end = if first.line == *last { String::new() } else { format!(" to line {last}") };
            format!("when we stopped it, it was repeating {}{end}", line(first, finding))
        }
        Note::Loop { first, last } if first.line == *last => {
            format!("{} keeps running", line(first, finding))
        }
        Note::Loop { first, last } => {
            format!("it keeps going round from {} to line {last}", line(first, finding))
        }
        Note::Busy { lines, hits, samples } => {
            let places: Vec<String> = lines.iter().map(|at| line(at, finding)).collect();
            format!(
                "we looked {samples} times to see where it was, and {hits} times it was on {}",
                choice(&places)
            )
        }
        Note::EmptyLoop(at) => format!("the body of the loop at {} never ran", line(at, finding)),
        Note::NoSuchFile(name) => format!("there is no file called \"{name}\" at that point"),
        Note::LoopGoesOn(at) => {
            format!("the output was whole before that, and the loop at {} had not ended", line(at, finding))
        }
        Note::NamedLikeAGlobal { function, name } => {
            format!("{function} has a local variable {name}, and the course's headers have a global of that name")
        }
        Note::DefinedInProgram(file) => {
            format!("{file} defines it, but that file has its own main, so it is no part of another program")
        }
        Note::Printed(text) => {
            let text = clipped(&text.split_whitespace().collect::<Vec<_>>().join(" "), 160);
            match finding.case {
                // Their debug lines may call our print functions.
                Case::Calls(_) => format!("beside our other files, it prints \"{text}\""),
                _ => format!("it prints \"{text}\""),
            }
        }
        Note::Warning(warning) => {
            format!("the compiler warns, at line {}: {}", warning.line, clipped(&warning.text, 140))
        }
        Note::LaterError(error) => {
            format!("a later error is at line {}, which may or may not be a separate mistake: {}", error.line, clipped(&error.text, 140))
        }
        Note::ModeVaries => {
            "another build of the same code gives another mode, as happens when one is never given".into()
        }
        Note::ReliedOn => {
            "with our version of this code the program fails, so other code of yours may rely on how it is now"
                .into()
        }
        Note::NeverRan(at) => format!("{} writes output, and the run never reaches it", line(at, finding)),
        Note::Exited(at) => format!("the program ends after {}", line(at, finding)),
        Note::WroteBit { bit, file, at } => {
            format!(
                "the first wrong bit, in byte {} of \"{file}\", is written during {}",
                bit / 8,
                line(at, finding)
            )
        }
        Note::WroteLast { file, at } => {
            format!("the last byte of \"{file}\" is written during {}", line(at, finding))
        }
        Note::Called { function, at, arguments, result } => {
            let result = result.as_ref().map(|value| format!(", which returns {value}")).unwrap_or_default();
            format!("{} calls {function}({}){result}", line(at, finding), values(arguments))
        }
        Note::OtherArgument { function, at, got, expected } => format!(
            "{} calls {function} with {} = {}; the reference calls it with {expected}",
            line(at, finding),
            got.name,
            got.value
        ),
        Note::OtherResult { function, number, name, got, expected } => {
            format!(
                "call {number} of {function} is the first to differ from the reference's: {name} is {got}, not {expected}"
            )
        }
        Note::NeverCalled(functions) => {
            format!("in this run your code never calls {}, and the reference does", choice(functions))
        }
        Note::WorksWith(functions) => {
            format!("with our {} in place of yours, this failure goes away", list(functions))
        }
        Note::StoodIn(functions) => {
            format!("in this check our {} stood in for yours, which another finding is about", list(functions))
        }
        Note::AlsoMendedBy(file) => {
            format!(
                "this failure also goes away with our {file}, and yours fails a check, so the fault may be there"
            )
        }
        Note::CallsFaulty(functions) => {
            format!(
                "it calls {}, which our checks find wrong too; you may have to mend them together",
                list(functions)
            )
        }
        Note::CalledByOurs(files) => {
            format!("we saw it break the program while ours stood in for some of your files, including {}", list(files))
        }
        Note::CallsNothing => {
            "this program calls no function of the assignment's modules, so it may not be finished yet".into()
        }
        Note::NeededByOurs => "our files need it, but none of your files that compile uses it yet".into(),
        Note::SeenBeside(files) => {
            format!(
                "this file breaks the program when it is called from our {}; on the same input, your own calls did no harm",
                list(files)
            )
        }
        Note::OnlyClue { input } => {
            format!(
                "your program fails on {input} until we replace this code with ours; our guess is that this is why"
            )
        }
        Note::Consequence { command, symptom } => {
            let is_watched = matches!(finding.problem, Problem::Fault { .. } | Problem::Stopped { .. });
            let start = if is_watched { "without our memory checks" } else { "in the end" };
            format!("{start}, {}", cases::symptom(command, symptom))
        }
        Note::AmongFiles(files) => {
            format!("this is where it shows. The fault may be in {}, which only work together", choice(files))
        }
        Note::AlsoFails { .. } => return None,
    })
}
