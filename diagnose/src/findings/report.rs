//! All that is known about one submission.

use super::evidence::Command;
use super::finding::{Finding, Rank};
use super::score::{Score, Skip};
use crate::build::{Obstacle, Tie};
use crate::source::Source;
use crate::submission::Notice;
use crate::trial::Symptom;
use std::path::{Path, PathBuf};

/// What the student's own program does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Verdict {
    Works,
    Fails,
    DoesNotBuild,
    /// The reference had to stand in for a file that the student must write.
    Unfinished,
    #[default]
    NotChecked,
}

/// A condition on which a program works.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Proviso {
    NeedsCommon,
    UsesUnsetMemory,
    MisusesMemory,
    StackGrows,
}

/// An input that their own program gets wrong.
#[derive(Clone, Debug)]
pub struct FailedInput {
    /// The run that first went wrong, as far as its ending shows.
    pub command: Command,
    pub symptom: Symptom,
    /// The last line that the run printed.
    pub last_words: Option<String>,
}

/// How their own program did, with the reference standing in only for what is not written.
#[derive(Clone, Debug, Default)]
pub struct Outcome {
    pub obstacle: Option<Obstacle>,
    /// The names of the inputs that it gets right.
    pub passed: Vec<String>,
    pub failed: Vec<FailedInput>,
    /// It gets only an empty input right, as any program does that merely creates its output.
    pub passes_only_when_empty: bool,
    /// A large input is not tried while smaller ones fail.
    pub has_untried_inputs: bool,
    /// Whether the course's runs end by giving the input back.
    pub is_round_trip: bool,
}

/// How far a file could be checked.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileState {
    Checked,
    Missing,
    /// Some or all of its tests could not be run.
    Unchecked(Skip),
}

/// A file that has a line in the report.
#[derive(Clone, Debug)]
pub struct FileRow {
    pub name: String,
    pub state: FileState,
    /// The student's other files that it needs.
    pub helpers: Vec<String>,
}

/// The result of examining one submission.
#[derive(Clone, Default)]
pub struct Report {
    /// As it was given.
    pub folder: PathBuf,
    /// Where the assignment was found, which may be further down.
    pub assignment_folder: PathBuf,
    pub edition_id: Option<String>,
    pub edition_name: String,
    pub verdict: Verdict,
    pub outcome: Outcome,
    /// Files that they have written, and that could not be tried because of those that they have not.
    pub outcome_leaves_out: Vec<String>,
    pub provisos: Vec<Proviso>,
    /// The files that were shown to hold a fault which breaks the program.
    pub culprits: Vec<String>,
    /// The files that had to be swapped only because they cannot be mixed with the reference's.
    pub swapped_along: Vec<Tie>,
    /// The files for which the reference's stood in, and those of them that the student must write.
    pub completed_with: Vec<String>,
    pub unwritten: Vec<String>,
    /// The functions that their files lack, and that the reference's files were given.
    pub lent_functions: Vec<String>,
    /// It has programs, with helpers, that define and call nothing of the course's headers.
    pub seems_another_assignment: bool,
    /// The course's headers that the submission lacks.
    pub borrowed_headers: Vec<String>,
    /// Their other .c files, of which the program needs nothing.
    pub unused_files: Vec<String>,
    pub notices: Vec<Notice>,
    pub files: Vec<FileRow>,
    /// In the order in which they are shown.
    pub findings: Vec<Finding>,
    pub scores: Vec<Score>,
    /// The student's files, for the excerpts.
    pub sources: Vec<Source>,
    /// Where the findings were saved.
    pub kept_in: Option<PathBuf>,
    /// Why the submission could not be checked, or its findings not saved.
    pub error: Option<String>,
}

impl Report {
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), assignment_folder: folder.to_owned(), ..Self::default() }
    }

    pub fn count(&self, rank: Rank) -> usize {
        self.findings.iter().filter(|finding| finding.rank == rank).count()
    }

    pub fn source(&self, name: &str) -> Option<&Source> {
        self.sources.iter().find(|source| source.name == name)
    }

    /// The exit status that this submission calls for.
    pub fn status(&self) -> u8 {
        if self.error.is_some() { 2 } else { u8::from(self.count(Rank::Note) < self.findings.len()) }
    }
}
