//! What came of a tool or a run.

use super::request::File;
use std::collections::BTreeMap;
use std::time::Duration;

/// How a program ended, or why it was stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Ending {
    Exited(i32),
    Signalled(i32),
    /// It computed, or waited, and got nowhere.
    Hung,
    /// It was still at work when its time was up.
    TooSlow,
    TooMuchOutput,
    /// Or too many processes, where the kernel does not refuse them.
    TooMuchMemory,
}

/// All that a run left.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outcome {
    pub ending: Ending,
    /// Empty if it was redirected. Like `stderr`, a very long one loses its middle.
    pub stdout: Vec<u8>,
    pub stderr: Vec<u8>,
    /// Those that exist, with the modes that they were left with.
    pub outputs: Vec<File>,
    /// The regular files in ../records, by name.
    pub records: BTreeMap<String, Vec<u8>>,
    pub cpu: Duration,
}

impl Outcome {
    pub fn output(&self, name: &str) -> Option<&File> {
        self.outputs.iter().find(|file| file.name == name)
    }
}

/// What the compiler or the linker said.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ToolOutcome {
    pub has_succeeded: bool,
    /// Its standard output and standard error, together.
    pub log: String,
    /// It may have crashed or passed a limit, and then the log does not say why it failed.
    pub ending: Ending,
}
