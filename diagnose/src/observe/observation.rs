//! What a run was seen to do, as plain data.

use std::collections::{BTreeMap, BTreeSet};

/// A line of a source file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    /// The last part of the path.
    pub file: String,
    pub line: usize,
}

/// A call that has not yet returned, and the line that it has reached.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Frame {
    pub function: String,
    pub file: String,
    pub line: usize,
    /// The arguments, then the locals in scope. Those that could not be read are left out.
    pub variables: Vec<Variable>,
}

impl Frame {
    pub fn location(&self) -> Location {
        Location { file: self.file.clone(), line: self.line }
    }

    pub fn variable(&self, name: &str) -> Option<&Variable> {
        self.variables.iter().find(|variable| variable.name == name)
    }
}

/// A variable, an argument or a result, and its value.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: String,
    /// Short, C-like text. It is the same on every run, and never an address.
    pub value: String,
    /// It has 2 bytes or more, and all of them still have the fill pattern.
    pub is_unset: bool,
    pub is_argument: bool,
}

/// The program's state at one moment.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Snapshot {
    /// Those with debug information, the innermost first. A runaway recursion is cut short.
    pub frames: Vec<Frame>,
    /// The globals of the innermost frame's file, and that function's statics.
    pub globals: Vec<Variable>,
}

/// Where an object is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    Heap,
    Local,
    Global,
}

/// Something that a C program must not do.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Fault {
    NullPointer,
    WildPointer,
    OutOfBounds {
        region: Region,
        is_write: bool,
        /// In bytes, from the object's start.
        offset: Option<i64>,
        size: Option<u64>,
        variable: Option<String>,
    },
    UseAfterFree,
    DoubleFree,
    BadFree,
    UseAfterScope {
        variable: Option<String>,
        /// Whose local it was.
        function: Option<String>,
    },
    StackOverflow,
    NegativeSize,
    Overlap,
    DivisionByZero,
    Abort,
    Signal(i32),
    Index {
        index: i64,
        array_type: String,
    },
    /// A sanitizer's own words, less addresses.
    Undefined(String),
    Leak {
        bytes: u64,
        blocks: u64,
    },
}

/// A fault, and where it happened.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Event {
    pub fault: Fault,
    /// For a leak, where the block was allocated.
    pub snapshot: Snapshot,
    pub allocated: Vec<Frame>,
    pub freed: Vec<Frame>,
}

/// Where a run was when it had to be stopped.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Stop {
    /// Its first frame is the outermost function that was still taking steps.
    pub snapshot: Snapshot,
    /// The lines that kept running. There is none if it was waiting.
    pub lines: BTreeSet<Location>,
    /// Its stack at some moments, evenly spread in time, if `Watch::takes_samples` was set.
    pub samples: Vec<Vec<Frame>>,
    pub steps: u64,
    /// Otherwise the sandbox stopped it.
    pub is_over_budget: bool,
}

/// A call of one of the course's functions from another file, or of the C library's I/O.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Call {
    pub function: String,
    /// It has no variables, and is missing if the caller has no debug information.
    pub caller: Option<Frame>,
    /// On entry.
    pub arguments: Vec<Variable>,
    /// A hash of each argument's content, to compare with another run's, or 0 if it has none.
    pub digests: Vec<u64>,
    /// The pointer arguments on return.
    pub after: Vec<Variable>,
    pub result: Option<Variable>,
}

/// All that one run was seen to do. A plain build gives only the fields down to `stop`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Observation {
    /// The runtime ran, so the program could be loaded.
    pub has_started: bool,
    pub steps: u64,
    /// In bytes.
    pub deepest_stack: u64,
    pub deepest_function: Option<Location>,
    pub stop: Option<Stop>,
    pub crash: Option<Event>,
    /// Undefined behaviour after which it went on.
    pub undefined: Vec<Event>,
    /// The direct leaks, or the indirect ones if there is no direct one.
    pub leaks: Vec<Event>,
    pub could_not_find_leaks: bool,
    /// How often each line ran.
    pub lines: BTreeMap<Location, u64>,
    /// Those that ran.
    pub functions: BTreeSet<String>,
    /// At the call of `exit`, or at `main`'s return statement.
    pub exit: Option<Snapshot>,
    /// At the last return of `Watch::returns_of`.
    pub returned: Option<Snapshot>,
    /// The first 300 calls of each function, in the order in which they began.
    pub calls: Vec<Call>,
    pub call_counts: BTreeMap<String, u64>,
    /// At the call that appended the bit that `Watch::write` names.
    pub wrote: Option<Snapshot>,
    /// It closed standard output or standard error.
    pub closed_streams: bool,
    /// The sanitizers' reports, with the frames named.
    pub log: String,
}

impl Observation {
    /// Whether it says where some block was allocated or freed.
    pub fn tells_of_a_block(&self) -> bool {
        let has_history = |crash: &Event| {
            matches!(
                crash.fault,
                Fault::OutOfBounds { region: Region::Heap, .. }
                    | Fault::UseAfterFree
                    | Fault::DoubleFree
                    | Fault::BadFree
            ) || !crash.allocated.is_empty()
        };
        !self.leaks.is_empty() || self.crash.as_ref().is_some_and(has_history)
    }
}
