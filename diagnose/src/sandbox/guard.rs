//! The guards that a machine may be unable to give.

/// One promise of the sandbox.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Guard {
    /// Coursework and its compiler do not run as root.
    NotRoot,
    /// They cannot read or write the secrets.
    Secrets,
    /// They cannot read or write other places, which hold the reference and other students' work.
    OtherPlaces,
    /// They can read only the system, the compiler, the shared folder and their own place.
    Reads,
    /// They can write only in their own place and in /tmp.
    Writes,
    /// They cannot empty the user's files, which the first versions of Landlock allow.
    Truncation,
    /// A run has a /tmp of its own, and cannot change the modes and times of files elsewhere.
    PrivateMounts,
    /// A run cannot signal other programs.
    Signals,
    /// A run cannot make sockets or leave processes behind.
    SystemCalls,
    /// A run may have 256 processes, whatever else the user starts or ends meanwhile.
    ProcessLimit,
    /// A run's memory and CPU time are measured.
    MemoryLimit,
    /// A program has the same addresses in every run.
    FixedAddresses,
}
