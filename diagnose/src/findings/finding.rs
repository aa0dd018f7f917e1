//! One mistake in a student's code.

use super::evidence::{Command, Note, Replay};
use super::excerpt::Excerpt;
use super::score::Test;
use crate::build::{Message, Subject};
use crate::course::Change;
use crate::formats::Defect;
use crate::observe::{Fault, Location};
use crate::sandbox::Ending;
use crate::source::Stub;
use crate::trial::Symptom;
use std::sync::Arc;

/// How much a finding matters.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// The program cannot work until it is mended.
    Breaks,
    /// The hand-out demands it, but the program was not shown to depend on it.
    Handout,
    /// Advice.
    Note,
}

/// What was seen to be wrong.
#[derive(Clone, Debug, PartialEq)]
pub enum Problem {
    /// A file of the assignment is there under another name, or as a link to nothing.
    Misnamed {
        path: String,
    },
    DanglingLink {
        path: String,
    },
    Unreadable {
        path: String,
        cause: String,
    },
    NotText,
    /// `notes` are the compiler's own, and `more` counts the errors after this one.
    CompileError {
        text: String,
        notes: Vec<Message>,
        more: usize,
    },
    Warning {
        text: String,
        more: usize,
    },
    ChangedHeader {
        subject: Subject,
        prevents_mixing: bool,
    },
    /// The course demands this name of the file. It is hidden if it is there, but static.
    Lacks {
        name: String,
        is_variable: bool,
        is_hidden: bool,
    },
    Undefined {
        name: String,
    },
    /// It is merged if the program links with -fcommon.
    DefinedTwice {
        name: String,
        first: String,
        second: String,
        is_merged: bool,
    },
    Linker {
        complaint: String,
    },
    /// The file is there, and none of its functions does anything.
    BlankFile,
    /// A function that does nothing but return.
    NotWritten {
        function: String,
        stub: Stub,
    },
    /// A check saw a wrong result. The words are the check's own.
    Mismatch {
        function: String,
        problem: String,
        expected: String,
    },
    /// A check of speed had to be stopped.
    TooSlow {
        function: String,
        problem: String,
    },
    /// The program ended while a check was waiting for a function to return.
    NoReturn {
        function: String,
        ending: Ending,
    },
    PrintsOnStdout {
        function: String,
    },
    /// It closes standard output or standard error.
    ClosesStreams {
        function: String,
    },
    /// `site` is their innermost function at the time. A plain build may survive a sanitizer's fault.
    Fault {
        fault: Fault,
        site: Option<String>,
        is_fatal: bool,
    },
    /// A run passed a limit in this function.
    Stopped {
        ending: Ending,
        site: Option<String>,
    },
    Leak {
        bytes: u64,
        allocated: Option<Location>,
    },
    /// The result changes when this local starts as 0.
    UnsetVariable {
        name: String,
    },
    /// The result changes when malloc gives zeros.
    UnsetHeap,
    /// Two input sizes, each with the stack that it took.
    StackGrows {
        small: (usize, u64),
        large: (usize, u64),
    },
    /// A program's run went wrong.
    WrongRun {
        program: String,
        symptom: Symptom,
    },
    /// A program wrote a file in which a field is wrong.
    WrongField {
        program: String,
        defect: Defect,
    },
    /// A program failed a program check. `problem` is the course's own wording.
    Breach {
        program: String,
        problem: String,
        breach: Breach,
    },
}

/// How a program fell short of a program check's demand.
#[derive(Clone, Debug, PartialEq)]
pub enum Breach {
    /// It crashed, or had to be stopped.
    DoesNotEnd,
    NoOutput,
    /// What is expected is the course's input, or else what their own ordinary run wrote.
    Output {
        expected: Arc<[u8]>,
        got: Arc<[u8]>,
        is_the_input: bool,
    },
    Field(Defect),
    /// It wrote its ordinary output, and should not have.
    DoesTheJob,
    Silent,
    NotSuccess,
    NotFailure,
    Mode {
        expected: u32,
        got: u32,
    },
    Number {
        at: usize,
        expected: u64,
        got: u64,
    },
    PrintsOnStdout,
    Sizes {
        read: usize,
        written: usize,
    },
}

/// What was being done when a problem showed.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Case {
    /// Nothing ran.
    #[default]
    None,
    /// A check's calls, in its own words.
    Calls(String),
    /// A program's run, and how it differs from the ordinary one.
    Run { command: Box<Command>, changes: Vec<Change> },
}

/// The functions that may hold a fault.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Suspects {
    /// The likeliest first.
    pub functions: Vec<String>,
    /// Whether a swap or a check proved that the fault is in one of them.
    pub is_shown: bool,
}

impl Suspects {
    pub const MOST: usize = 3;

    /// The first few of all the functions in which the fault was shown to be.
    pub fn shown(mut functions: Vec<String>) -> Self {
        let is_shown = (1..=Self::MOST).contains(&functions.len());
        functions.truncate(Self::MOST);
        Self { functions, is_shown }
    }

    /// Whether the fault was shown to be in one function.
    pub fn is_sure(&self) -> bool {
        self.is_shown && self.functions.len() == 1
    }

    pub fn guessed(functions: Vec<String>) -> Self {
        Self { is_shown: false, ..Self::shown(functions) }
    }
}

/// How early a fault shows in their own program. Lower is earlier.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Onset {
    /// False if their own program crashes, hangs or gives up in this very place.
    pub is_elsewhere: bool,
    /// The first input that fails when only this file is theirs among the culprits.
    pub input: usize,
    pub step: usize,
}

impl Default for Onset {
    fn default() -> Self {
        Self { is_elsewhere: true, input: usize::MAX, step: usize::MAX }
    }
}

/// One mistake, where it is, and what shows it.
#[derive(Clone, Debug)]
pub struct Finding {
    pub rank: Rank,
    pub problem: Problem,
    pub case: Case,
    /// The file that `line` and the excerpt are in.
    pub file: String,
    /// The file whose row in the report it counts for. It differs for a helper or a header.
    pub owner: String,
    pub line: Option<usize>,
    pub column: Option<usize>,
    pub suspects: Suspects,
    pub excerpt: Excerpt,
    pub notes: Vec<Note>,
    /// A question from the course.
    pub hint: Option<String>,
    /// The test that it fails.
    pub test: Test,
    /// It is about a function that only prints, for debugging.
    pub is_cosmetic: bool,
    pub onset: Onset,
    pub replay: Option<Replay>,
}

impl Finding {
    /// A departure from the hand-out, at no line yet.
    pub fn new(problem: Problem, file: &str, test: Test) -> Self {
        Self {
            rank: Rank::Handout,
            problem,
            case: Case::None,
            file: file.to_owned(),
            owner: file.to_owned(),
            line: None,
            column: None,
            suspects: Suspects::default(),
            excerpt: Excerpt::default(),
            notes: Vec::new(),
            hint: None,
            test,
            is_cosmetic: false,
            onset: Onset::default(),
            replay: None,
        }
    }

    /// The likeliest function.
    pub fn function(&self) -> Option<&str> {
        self.suspects.functions.first().map(String::as_str)
    }

    /// Whether it was seen to break the program only beside the reference's callers.
    pub fn may_be_harmless(&self) -> bool {
        self.notes.iter().any(|note| matches!(note, Note::CalledByOurs(_) | Note::NeededByOurs))
    }

    /// For a name that does not link: the file with a `main` of its own that defines it.
    pub fn defining_program(&self) -> Option<&str> {
        self.notes.iter().find_map(|note| match note {
            Note::DefinedInProgram(file) => Some(file.as_str()),
            _ => None,
        })
    }

    /// Whether it says that something is not written yet, which takes one line to say.
    pub fn is_unwritten(&self) -> bool {
        matches!(self.problem, Problem::BlankFile | Problem::NotWritten { .. })
    }
}
