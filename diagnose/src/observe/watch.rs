//! What to watch in one run.

/// What the runtime is asked to do, beyond what it always does.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Watch {
    /// The run is stopped after this many steps.
    pub step_budget: Option<u64>,
    pub finds_leaks: bool,
    /// `malloc` gives zeros, and not a pattern.
    pub zeroes_heap: bool,
    pub finds_use_after_return: bool,
    /// Any undefined behaviour or leak makes the exit status other than 0.
    pub halts: bool,
    /// The function whose values are kept at its last return.
    pub returns_of: Option<String>,
    pub logs_calls: bool,
    pub write: Option<Target>,
}

/// A bit of a program's output.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Target {
    /// `None` is standard output.
    pub file: Option<String>,
    pub bit: u64,
}
