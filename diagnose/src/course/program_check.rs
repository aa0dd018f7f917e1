//! What a hand-out asks of a program beyond its ordinary run.

use serde::Deserialize;

/// A variation of a program's ordinary run on the first input.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct ProgramCheck {
    pub name: String,
    pub programs: Vec<String>,
    /// Follows the program's name in a title, and is true whatever the cause.
    pub problem: String,
    pub hint: Option<String>,
    /// It goes beyond the hand-out.
    pub is_advice: bool,
    /// Earlier checks of the same program. If one of them fails, this one is not run.
    pub after: Vec<String>,
    pub changes: Vec<Change>,
    pub demands: Vec<Demand>,
    /// Functions whose calls the report points at, if the run made one.
    pub about: Vec<String>,
}

/// How a run differs from the ordinary one.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Change {
    /// In front of the ordinary ones.
    AddArguments(Vec<String>),
    /// In place of the ordinary ones.
    Arguments(Vec<String>),
    /// No arguments, and both files redirected.
    StandardStreams,
    /// No arguments, and both files through pipes.
    Pipes,
    /// Its output has 5000 bytes already.
    OldOutput,
    MissingInput,
    InputMode(u32),
    /// Overwrites part of the file that it reads.
    Patch {
        at: usize,
        bytes: Vec<u8>,
    },
    /// It reads what the reference's earlier runs wrote.
    ReferenceInput,
}

/// What the changed run must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Deserialize)]
#[serde(rename_all = "snake_case", deny_unknown_fields)]
pub enum Demand {
    /// It writes what the ordinary run does or, with a format, a file as valid and as long.
    SameOutput,
    /// It does not write the ordinary output.
    NoOutput,
    /// It prints something.
    Message,
    Success,
    /// It exits by itself, and not with 0.
    Failure,
    NoCrash,
    OutputMode(u32),
    /// The masked little-endian number of `size` bytes at an offset of its output.
    OutputField {
        at: usize,
        size: usize,
        mask: u64,
        value: u64,
    },
    /// It prints both files' sizes on standard error, and nothing more on standard output.
    SizesOnStderr,
}
