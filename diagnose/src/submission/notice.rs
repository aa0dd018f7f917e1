//! What a student should know about how their folder was read.

/// A file that was left out or that stood in for another. Paths are from the assignment's folder.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Notice {
    /// The assignment is at this path below the folder that was given.
    FoundBelow {
        path: String,
    },
    /// There is no file called `name`, so this one is among the sources under that name.
    Misnamed {
        path: String,
        name: String,
    },
    /// One of the course's files is a link to nothing.
    DanglingLink {
        path: String,
        name: String,
    },
    /// The cause is a clause with no full stop: "it is not a regular file".
    Unreadable {
        path: String,
        cause: String,
    },
    TooLarge {
        path: String,
    },
    /// A backup, a stale copy or a file that redefines another's functions. It is left out.
    Copy {
        path: String,
        of: String,
    },
}
