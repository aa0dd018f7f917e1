//! A choice between the student's files and the reference's, and what limits that choice.

use super::object::Names;
use std::sync::Arc;

/// Which of the student's files and functions are replaced by the reference's.
///
/// The reference also stands in for every file that is not written. The default is their own program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Swap {
    pub files: Names,
    /// Single functions of the files that stay.
    pub functions: Names,
    pub rewrite: Option<Rewrite>,
}

/// Another text for one of the student's files, as an experiment.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Rewrite {
    pub file: String,
    pub text: Arc<str>,
}

impl Swap {
    pub fn of_files(files: Names) -> Self {
        Self { files, ..Self::default() }
    }

    pub fn with_files<'n>(&self, files: impl IntoIterator<Item = &'n String>) -> Self {
        let mut swap = self.clone();
        swap.files.extend(files.into_iter().cloned());
        swap
    }

    pub fn with_functions<'n>(&self, functions: impl IntoIterator<Item = &'n String>) -> Self {
        let mut swap = self.clone();
        swap.functions.extend(functions.into_iter().cloned());
        swap
    }
}

/// Two files that cannot be mixed: when `leader` is swapped, `follower` must be swapped too.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tie {
    pub leader: String,
    pub follower: String,
    pub cause: TieCause,
}

/// Why two files cannot be mixed.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TieCause {
    /// Their follower uses this name of their leader, and the course's headers do not have it.
    PrivateName(String),
    /// Both of theirs define this variable, which -fcommon makes into one.
    SharedGlobal(String),
    /// The reference's leader uses something of the reference's follower that the headers do not have.
    ReferenceState,
    /// Both use this header, in which a struct or a function is not as the reference has it.
    Header(String),
}
