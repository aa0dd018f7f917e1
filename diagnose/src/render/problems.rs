//! A finding's title, which says what happened, and the detail that backs it.

use super::cases;
use super::words::{byte, clipped, count, difference, hex};
use crate::build::Subject;
use crate::course::Expected;
use crate::findings::{Breach, Case, Finding, Note, Problem, Test};
use crate::formats::{Defect, Mismatch, TREE};
use crate::observe::{Fault, Region};
use crate::sandbox::Ending;
use crate::source::Stub;
use crate::trial::Symptom;

pub fn title(finding: &Finding) -> String {
    let file = &finding.file;
    let subject = |site: &Option<String>| {
        site.clone().unwrap_or_else(|| match &finding.test {
            Test::Check { function, .. } => format!("our code that tries {function} and uses its result"),
            _ => "the program".to_owned(),
        })
    };
    match &finding.problem {
        Problem::Misnamed { path } => format!("there is no {file}: rename {path} to {file}"),
        Problem::DanglingLink { path } => format!("{path} is a link to nothing: put the file itself there"),
        Problem::Unreadable { path, cause } => format!("{path} cannot be used: {cause}"),
        Problem::NotText => format!("{file} does not compile: it is in UTF-16, or is not text"),
        Problem::CompileError { text, .. } => format!("{file} does not compile: {}", clipped(text, 200)),
        Problem::Warning { text, .. } => format!("the compiler warns: {}", clipped(text, 200)),
        Problem::ChangedHeader {
            subject: Subject::Function(name) | Subject::Struct(name) | Subject::Macro(name),
            ..
        } => {
            format!("{file} is not the course's: {name} differs")
        }
        Problem::Lacks { name, .. } => format!("{file} lacks {name}"),
        Problem::Undefined { name } => match finding.defining_program() {
            Some(program) => format!("{file} uses {name}, which {program} defines for its own program only"),
            None => format!("{file} uses {name}, which no file of its program defines"),
        },
        Problem::DefinedTwice { name, first, .. } if name == "main" => stray_main(first),
        Problem::DefinedTwice { name, first, second, .. } => {
            format!("{name} is defined twice, in {first} and in {second}")
        }
        Problem::Linker { complaint } => format!("the linker says \"{}\"", clipped(complaint, 160)),
        Problem::BlankFile => format!("{file} is not written yet"),
        Problem::NotWritten { function, stub: Stub::Empty } => {
            format!("{function} is not written yet: it does nothing")
        }
        Problem::NotWritten { function, stub: Stub::Returns(value) } => {
            format!("{function} is not written yet: it only returns {value}")
        }
        Problem::Mismatch { function, problem, .. } if problem.is_empty() => {
            format!("{function} gives a wrong result")
        }
        Problem::Mismatch { function, problem, .. } | Problem::TooSlow { function, problem } => {
            format!("{function} {problem}")
        }
        Problem::NoReturn { function, ending } => {
            format!("{function} does not return: the program {}", cases::ending(*ending))
        }
        Problem::PrintsOnStdout { function } => format!("{function} prints on standard output"),
        Problem::ClosesStreams { function } => format!("{function} closes standard output or standard error"),
        Problem::Fault { fault, site, .. } => match caller_of_site(finding) {
            Some(caller) => format!("{caller} calls {}, which {}", subject(site), deed(fault, finding)),
            None => format!("{} {}", subject(site), deed(fault, finding)),
        },
        Problem::Stopped { ending, site } => format!("{} {}", subject(site), cases::ending(*ending)),
        Problem::Leak { .. } => match finding.function() {
            Some(function) if finding.suspects.is_sure() => {
                format!("{function} leaks memory")
            }
            Some(function) => format!("your code leaks memory, perhaps in {function}"),
            None => "the program leaks memory".into(),
        },
        Problem::UnsetVariable { name } => format!("{name} is used before it is set"),
        Problem::UnsetHeap => "memory from malloc is used before it is set".into(),
        Problem::StackGrows { .. } => "the stack grows with the input".into(),
        Problem::WrongRun { program, symptom } => format!("{program} {}", wrong_run(symptom)),
        Problem::WrongField { program, defect } => format!("{program} {}", wrong_field(defect)),
        Problem::Breach { program, problem, .. } => format!("{program} {problem}"),
    }
}

/// The other `main` may be the reference's, so its file is not named.
pub fn stray_main(file: &str) -> String {
    format!("{file} defines main, and so cannot be linked into a program that has its own")
}

/// The finding's function, if the fault happens in another file's function that it calls.
fn caller_of_site(finding: &Finding) -> Option<&str> {
    finding.notes.iter().find_map(|note| match note {
        Note::Stack(frames) => match &frames[..] {
            [site, caller, ..] if site.file != finding.file && caller.file == finding.file => {
                Some(caller.function.as_str())
            }
            _ => None,
        },
        _ => None,
    })
}

/// To follow a function's name.
fn deed(fault: &Fault, finding: &Finding) -> String {
    let is_their_block = finding.notes.iter().any(|note| matches!(note, Note::Allocated(_)));
    match fault {
        Fault::NullPointer => "follows a NULL pointer".into(),
        Fault::WildPointer => "follows a pointer to no valid memory".into(),
        Fault::OutOfBounds { region, is_write, variable, .. } => {
            let object = match (variable, region) {
                (Some(name), _) => name,
                (None, Region::Heap) if is_their_block => "a block from malloc",
                // A check may have put in a block what their own caller keeps in a local array.
                (None, Region::Heap) => "an array or a struct",
                (None, Region::Local) => "a local variable",
                (None, Region::Global) => "a global or static variable",
            };
            format!("{} outside {object}", if *is_write { "writes" } else { "reads" })
        }
        Fault::UseAfterFree => "uses memory that was freed".into(),
        Fault::DoubleFree => "frees the same memory twice".into(),
        Fault::BadFree => "frees a pointer that malloc did not return".into(),
        Fault::UseAfterScope { .. } => "uses a local variable that no longer exists".into(),
        Fault::StackOverflow => "overflows the stack".into(),
        Fault::NegativeSize => "passes a negative size".into(),
        Fault::Overlap => "copies between areas that overlap".into(),
        Fault::DivisionByZero => "divides by zero".into(),
        Fault::Abort => "aborts".into(),
        Fault::Signal(signal) => cases::ending(Ending::Signalled(*signal)),
        Fault::Index { .. } => "uses an index that is outside its array".into(),
        Fault::Undefined(_) => "has undefined behaviour".into(),
        Fault::Leak { .. } => "leaks memory".into(),
    }
}

fn wrong_run(symptom: &Symptom) -> &'static str {
    match symptom {
        Symptom::DoesNotEnd => "does not finish",
        Symptom::NoOutput { .. } => "writes no output",
        Symptom::Unreadable { .. } => "leaves an output that cannot be read",
        Symptom::Differs { got, .. } if got.is_empty() => "leaves its output empty",
        Symptom::Differs { expected, got, .. } if expected.starts_with(got) => "stops writing too soon",
        Symptom::Differs { expected, got, .. } if got.starts_with(expected) => "writes too much",
        Symptom::Differs { standard: Expected::Reference, .. } => "writes other bytes than the reference",
        Symptom::Differs { .. } => "writes wrong bytes",
    }
}

fn wrong_field(defect: &Defect) -> String {
    let field = defect.field;
    match defect.mismatch {
        Mismatch::Number { .. } => format!("writes a wrong {field}"),
        Mismatch::Bytes { .. } => format!("writes wrong bytes where the {field} should be"),
        Mismatch::Bits { .. } | Mismatch::Decodes { .. } => {
            format!("writes wrong bits where the {field} should be")
        }
        // A whole tree for some other input reads as the start of the right one.
        Mismatch::EndsEarly { .. } if field == TREE => "does not write a whole tree for its input".into(),
        Mismatch::EndsEarly { .. } => format!("does not write all of the {field}"),
        Mismatch::NoLeaf { .. } => "leaves a symbol out of the tree".into(),
        Mismatch::LoneLeaf => "writes a tree of one leaf".into(),
        Mismatch::TooLarge { .. } => "writes a larger file than it needs".into(),
        Mismatch::OtherTree { .. } => "writes another tree than the reference's".into(),
        Mismatch::Trailing { .. } => "writes more after the last code".into(),
    }
}

fn field_detail(defect: &Defect) -> String {
    let (field, bit) = (defect.field, defect.bit);
    let digits =
        |bits: &[bool]| bits.iter().map(|&bit| if bit { "1" } else { "0" }).collect::<Vec<_>>().join(" ");
    match &defect.mismatch {
        Mismatch::Number { expected, got } => format!("expected {field} to be {expected}, and got {got}"),
        Mismatch::Bytes { expected, got } => {
            format!("expected {} from byte {}, and got {}", hex(expected), bit / 8, hex(got))
        }
        Mismatch::Bits { expected, got } => {
            format!(
                "expected the bits {} from bit {bit} of the file, and got {}",
                digits(expected),
                digits(got)
            )
        }
        Mismatch::EndsEarly { size } => {
            format!("the file ends after {}, before the end of the {field}", count(size, "byte"))
        }
        Mismatch::NoLeaf { byte: symbol } => {
            format!("the input has the byte {}, and the tree has no leaf for it", byte(*symbol))
        }
        Mismatch::LoneLeaf => "expected two leaves or more, since a lone leaf has no code".into(),
        Mismatch::Decodes { index, expected, got } => format!(
            "with the file's own tree, byte {index} of the input comes back as {}, and should be {}",
            byte(*got),
            byte(*expected)
        ),
        Mismatch::TooLarge { most, got } => format!("expected at most {most} bytes, and got {got}"),
        Mismatch::OtherTree { expected, got } => format!("expected the tree {expected}, and got {got}"),
        Mismatch::Trailing { bits } => {
            format!(
                "expected only zeros to fill the last byte, and got {} after the last code",
                count(bits, "bit")
            )
        }
    }
}

fn fault_detail(fault: &Fault) -> Option<String> {
    match fault {
        Fault::OutOfBounds { offset: Some(offset), size: Some(size), .. } => Some(format!(
            "it reaches offset {offset} of an object of {}, whose offsets start at 0",
            count(size, "byte")
        )),
        Fault::UseAfterScope { variable: Some(variable), function: Some(function) } => {
            Some(format!("that variable is {variable}, of {function}"))
        }
        Fault::Index { index, array_type } => {
            Some(format!("the index is {index}, and the array is {array_type}"))
        }
        Fault::Undefined(words) => Some(clipped(words, 160)),
        _ => None,
    }
}

fn breach_detail(breach: &Breach, ending: Ending) -> String {
    let ended = cases::ending(ending);
    match breach {
        Breach::DoesNotEnd => format!("it {ended}"),
        Breach::NoOutput => format!("it {ended}, and writes no output"),
        Breach::Output { expected, got, is_the_input } => {
            let status = if ending == Ending::Exited(0) { String::new() } else { format!("it {ended}; ") };
            let ground = if *is_the_input { "" } else { "going by its ordinary run, we " };
            format!("{status}{ground}expected {}", difference(expected, got))
        }
        Breach::Field(defect) => field_detail(defect),
        Breach::DoesTheJob => "it writes its usual output all the same".into(),
        Breach::Silent => "expected a message, and it prints nothing".into(),
        Breach::NotSuccess => format!("expected the status 0, and it {ended}"),
        Breach::NotFailure => format!("expected a status other than 0, and it {ended}"),
        Breach::Mode { expected, got } => {
            format!("expected an output of mode {expected:04o}, and got {got:04o}")
        }
        Breach::Number { at, expected, got } => {
            format!("expected the field at byte {at} to hold 0{expected:o} in octal, and got 0{got:o}")
        }
        Breach::PrintsOnStdout => "expected nothing more on standard output, and it prints there".into(),
        Breach::Sizes { read, written } => {
            format!(
                "it reads a file of {read} bytes and writes {written}, and we expected both sizes on standard error"
            )
        }
    }
}

/// What was expected and what came, to follow the case.
fn detail(finding: &Finding) -> Option<String> {
    let ending =
        if let Case::Run { command, .. } = &finding.case { command.ending } else { Ending::Exited(0) };
    let more = |number: usize, noun| format!("the file has {} like it", count(number, noun));
    Some(match &finding.problem {
        Problem::Misnamed { .. } => "a Makefile and a grader look for exactly that name".into(),
        Problem::NotText => "save it as UTF-8".into(),
        Problem::CompileError { more: number @ 1.., .. } => {
            format!("the compiler then gives {}", count(number, "more error"))
        }
        Problem::Warning { more: number @ 1.., .. } => more(*number, "more warning"),
        Problem::ChangedHeader { prevents_mixing: true, .. } => {
            "files that use it cannot be mixed with the reference's, so they are not checked one by one"
                .into()
        }
        Problem::Lacks { is_hidden: true, .. } => {
            "it is there, but it is static or inline, so no other file can call it".into()
        }
        Problem::Lacks { is_variable: true, .. } => {
            "the header declares this variable, and no file defines it".into()
        }
        Problem::Lacks { .. } => "the course needs this function, and the file does not define it".into(),
        Problem::DefinedTwice { is_merged: true, .. } => {
            "the two link only with -fcommon, which compilers no longer assume".into()
        }
        Problem::Mismatch { expected, .. } => format!("expected {expected}"),
        Problem::TooSlow { .. } | Problem::Stopped { .. } => "it had not finished when we stopped it".into(),
        Problem::PrintsOnStdout { .. } => {
            "expected nothing there, since the program's data can go to standard output".into()
        }
        Problem::Fault { fault, .. } => return fault_detail(fault),
        Problem::Leak { bytes, allocated } => {
            let place = allocated.as_ref().map(|at| format!(" allocated at {}:{}", at.file, at.line));
            format!(
                "at least {}{} {} never freed",
                count(bytes, "byte"),
                place.unwrap_or_default(),
                if *bytes == 1 { "was" } else { "were" }
            )
        }
        Problem::UnsetVariable { name } => {
            format!("the result depends on what {name} happens to hold at the start")
        }
        Problem::UnsetHeap => "the result depends on what that memory happens to hold at the start".into(),
        Problem::StackGrows { small, large } => format!(
            "it takes {} bytes of stack for an input of {} bytes, and {} for one of {}. A stack usually holds 8 MB",
            small.1, small.0, large.1, large.0
        ),
        Problem::WrongRun { symptom, .. } => match symptom {
            Symptom::DoesNotEnd => format!("it {}", cases::ending(ending)),
            Symptom::NoOutput { file } => {
                format!("it {}, with nothing written to \"{file}\"", cases::ending(ending))
            }
            Symptom::Unreadable { file, mode } => {
                format!("\"{file}\" has the mode {mode:04o}, so even its owner cannot read it")
            }
            Symptom::Differs { file, standard: Expected::Reference, expected, got }
                if ending == Ending::Exited(0) =>
            {
                format!("in \"{file}\" we expected {}", difference(expected, got))
            }
            Symptom::Differs { expected, got, .. } if ending == Ending::Exited(0) => {
                format!("expected {}", difference(expected, got))
            }
            Symptom::Differs { expected, got, .. } => {
                format!("it {}; expected {}", cases::ending(ending), difference(expected, got))
            }
        },
        Problem::WrongField { defect, .. } => field_detail(defect),
        Problem::Breach { breach, .. } => breach_detail(breach, ending),
        _ => return None,
    })
}

/// The case and the detail, as one line.
pub fn explanation(finding: &Finding) -> Option<String> {
    if finding.is_unwritten() {
        return None;
    }
    let case = match (&finding.case, &finding.problem) {
        // The check may not have come to the last of them.
        (Case::Calls(calls), Problem::Fault { .. } | Problem::Stopped { .. } | Problem::NoReturn { .. }) => {
            Some(format!("when we try {calls}"))
        }
        (case, _) => cases::case(case),
    };
    match (case, detail(finding)) {
        (Some(case), Some(detail)) => Some(format!("{case}, {detail}")),
        (Some(case), None) => Some(format!("this happens {case}")),
        (None, detail) => detail,
    }
}

pub fn message(finding: &Finding) -> String {
    match explanation(finding) {
        Some(explanation) => format!("{}: {explanation}", title(finding)),
        None => title(finding),
    }
}

/// The course's hint, or else a question that fits a problem whatever the course.
pub fn hint(finding: &Finding) -> Option<String> {
    let general = match &finding.problem {
        Problem::Lacks { is_hidden: false, is_variable: false, .. } => {
            Some("Is it missing, or spelled another way?")
        }
        Problem::Undefined { .. } if finding.defining_program().is_some() => {
            Some("Which file could define it, so that every program has it?")
        }
        Problem::Undefined { .. } => Some("Is it written yet, spelled the same there, and not static?"),
        Problem::DefinedTwice { name, .. } if name == "main" => Some("Is this main left over from a test?"),
        Problem::DefinedTwice { .. } => {
            Some("Which one file should define it, while the others only declare it?")
        }
        Problem::WrongRun { .. } if finding.notes.iter().any(|it| matches!(it, Note::LoopGoesOn(_))) => {
            Some("How can the program know that it has written enough?")
        }
        Problem::StackGrows { .. } => {
            Some("Does a local array, or the depth of a recursion, depend on the size of the input?")
        }
        Problem::Stopped { ending: Ending::TooSlow, .. }
            if finding.notes.iter().any(|note| matches!(note, Note::Busy { .. })) =>
        {
            Some("Does the work there take longer each time round, as the data grows?")
        }
        _ => None,
    };
    finding.hint.clone().or(general.map(String::from))
}
