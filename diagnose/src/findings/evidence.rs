//! What was seen around a problem.

use crate::build::Message;
use crate::observe::{Frame, Location, Variable};
use crate::sandbox::{Ending, Run, Stream};
use crate::trial::{Execution, Symptom, TriedInput};
use std::sync::Arc;

/// A program's run, as a person would describe it.
#[derive(Clone, Debug, PartialEq)]
pub struct Command {
    pub program: String,
    /// Whether its `main` is the reference's.
    pub is_ours: bool,
    pub arguments: Vec<String>,
    pub stdin: Stream,
    pub stdout: Stream,
    pub input: TriedInput,
    pub ending: Ending,
    /// Their files for which the reference's stood in.
    pub swapped: Vec<String>,
}

impl Command {
    pub fn of(execution: &Execution, input: &TriedInput) -> Self {
        let invocation = &execution.invocation;
        Self {
            program: invocation.name().to_owned(),
            is_ours: execution.is_our_program,
            arguments: invocation.arguments.clone(),
            stdin: invocation.stdin.clone(),
            stdout: invocation.stdout.clone(),
            input: input.clone(),
            ending: execution.ending,
            swapped: execution.swap.files.iter().cloned().collect(),
        }
    }
}

/// When some values were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    /// At a fault, a stop, or the call that a note speaks of.
    There,
    /// At the function's last return.
    Return,
    /// When the program ended.
    Exit,
}

/// One observation that helps to explain a finding.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    Values {
        moment: Moment,
        function: String,
        line: usize,
        variables: Vec<Variable>,
    },
    /// Their frames, the innermost first.
    Stack(Vec<Frame>),
    Allocated(Vec<Frame>),
    Freed(Vec<Frame>),
    /// The lines that kept running until the stop.
    Loop {
        first: Location,
        last: usize,
    },
    /// Of so many samples of a slow run, so many were on these lines.
    Busy {
        lines: Vec<Location>,
        hits: usize,
        samples: usize,
    },
    /// A loop that was reached, and whose body never ran.
    EmptyLoop(Location),
    /// Another build of the same code gives the output another mode.
    ModeVaries,
    /// A file that it failed to open did not exist.
    NoSuchFile(String),
    /// The loop that was under way when too much was written.
    LoopGoesOn(Location),
    /// A local variable has the name of one of the course's globals.
    NamedLikeAGlobal {
        function: String,
        name: String,
    },
    /// The name that does not link is defined in this file, which has a `main` of its own.
    DefinedInProgram(String),
    Printed(String),
    Warning(Message),
    /// A line that writes output, and that the run never reached.
    NeverRan(Location),
    /// Where the program ended.
    Exited(Location),
    /// The call at this line wrote the first wrong bit.
    WroteBit {
        bit: u64,
        file: String,
        at: Location,
    },
    /// The call at this line wrote the last of an output that is too short.
    WroteLast {
        file: String,
        at: Location,
    },
    /// A call that the program made, with its arguments and its result.
    Called {
        function: String,
        at: Location,
        arguments: Vec<Variable>,
        result: Option<String>,
    },
    /// A call gets another argument than in the reference's program.
    OtherArgument {
        function: String,
        at: Location,
        got: Variable,
        expected: String,
    },
    /// It gives another result than the reference's, after the same calls.
    OtherResult {
        function: String,
        number: usize,
        name: String,
        got: String,
        expected: String,
    },
    /// The reference's program calls these functions, and theirs does not.
    NeverCalled(Vec<String>),
    /// One of the compiler's errors after the first.
    LaterError(Message),
    /// The program works when the reference's stand in for these functions.
    WorksWith(Vec<String>),
    /// The reference's stood in for these functions, which have findings of their own.
    StoodIn(Vec<String>),
    /// The failure also goes away when this other file is swapped.
    AlsoMendedBy(String),
    /// The code calls these functions, which have findings of their own.
    CallsFaulty(Vec<String>),
    /// The fault broke the program while the reference's stood in for these callers, and not with theirs.
    SeenBeside(Vec<String>),
    /// The fault broke the program while the reference's stood in for these callers. Theirs may not bring it out.
    CalledByOurs(Vec<String>),
    /// Neither the program nor its helpers use a function of the course's headers.
    CallsNothing,
    /// A missing name stops the build beside the reference's files. None of theirs that compiles uses it.
    NeededByOurs,
    /// The program fails on this input because of the same functions, which may be another mistake in them.
    OnlyClue {
        input: String,
    },
    /// The program works as it is, and fails with the reference's function in this one's place.
    ReliedOn,
    /// Another check that fails, with the same function involved. The words are the check's own.
    AlsoFails {
        function: String,
        problem: String,
    },
    /// What a plain build then does.
    Consequence {
        command: Box<Command>,
        symptom: Symptom,
    },
    /// The fault is in one of these files, which cannot be swapped one by one.
    AmongFiles(Vec<String>),
}

/// How to see a finding again.
#[derive(Clone, Debug)]
pub enum Replay {
    /// A run, what the sanitizers said, and a file with the content that it should have.
    Run { run: Box<Run>, log: String, expected: Option<(String, Arc<[u8]>)> },
    /// The compiler's command, for a copy of the submission.
    Build { command: Vec<String>, log: String },
}

impl Replay {
    pub fn of(execution: &Execution) -> Self {
        let printed = String::from_utf8_lossy(&execution.outcome.stderr);
        let log = format!("{printed}{}", execution.observation.log);
        Self::Run { run: Box::new(execution.run.clone()), log, expected: None }
    }

    pub fn expecting(mut self, file: &str, bytes: &Arc<[u8]>) -> Self {
        if let Self::Run { expected, .. } = &mut self {
            *expected = Some((file.to_owned(), Arc::clone(bytes)));
        }
        self
    }
}
