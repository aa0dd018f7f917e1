//! The tests that a grader gives points for. A course has the same ones for each student.

use crate::course::Course;

/// One thing that a submission passes or fails.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Test {
    /// The whole program does what the course expects on this input.
    RoundTrip {
        input: String,
        gives_it_back: bool,
    },
    Compiles {
        file: String,
    },
    HasEveryFunction {
        file: String,
    },
    Links,
    Headers,
    /// One of the course's C checks.
    Check {
        file: String,
        name: String,
        function: String,
    },
    /// For a module with no checks: the program does not fail because of it.
    IsNoCulprit {
        file: String,
    },
    Program {
        file: String,
        test: ProgramTest,
    },
}

impl Test {
    pub fn round_trip(course: &Course, input: &str) -> Self {
        Self::RoundTrip { input: input.to_owned(), gives_it_back: course.is_round_trip() }
    }
}

/// What is asked of a file that has `main`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum ProgramTest {
    Finishes,
    /// The course names a format for what it writes.
    Format,
    /// What it writes is valid, and also as the hand-out wants it.
    Exact,
    /// What it writes must equal the input.
    Restores,
    /// What it writes must equal the reference's file.
    Matches,
    Sanitizers,
    /// One of the course's program checks.
    Named(String),
}

/// Why a test was not run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skip {
    NotWritten,
    DoesNotBuild,
    /// It depends on something that is missing, or that fails another test.
    Blocked,
    CannotMix,
    /// A large input is tried only when the smaller ones work.
    SmallerFails,
}

/// How a test went.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mark {
    Passed,
    Failed,
    Skipped(Skip),
    /// This machine cannot run it, which costs the student nothing.
    Waived,
}

impl Mark {
    pub fn passed_if(has_passed: bool) -> Self {
        if has_passed { Self::Passed } else { Self::Failed }
    }

    pub fn earns_points(self) -> bool {
        matches!(self, Self::Passed | Self::Waived)
    }
}

/// A test and how it went.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Score {
    pub test: Test,
    pub mark: Mark,
}
