//! What the rest of the program knows of a course.

use super::edition::Edition;
use super::input::Input;
use super::program_check::ProgramCheck;
use crate::formats::Format;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

/// The name under which each input is tried.
pub const INPUT: &str = "input";

/// An assignment: the files that students write, the staff's solution, and how both are run.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Course {
    pub name: String,
    /// None if it is built in.
    pub folder: Option<PathBuf>,
    /// Never empty. The first that fits a submission is its edition.
    pub editions: Vec<Edition>,
    /// In the hand-out's order: .c files, and maybe headers.
    pub student_files: Vec<String>,
    /// Headers, sources, objects and archives. "x.o" stands for "x.c".
    pub reference: Vec<CourseFile>,
    /// Sources, headers and objects.
    pub checks: Vec<CourseFile>,
    pub library: Option<Library>,
    pub steps: Vec<Step>,
    pub expectations: Vec<Expectation>,
    /// The first is small and ordinary, and the large ones come after the small. The reserves are last.
    pub inputs: Vec<Input>,
    pub program_checks: Vec<ProgramCheck>,
    pub warning_flags: Vec<String>,
    pub compiler_flags: Vec<String>,
    /// Besides -lm, which every program gets.
    pub link_flags: Vec<String>,
    /// The dialect of C, to follow -std=.
    pub standard: String,
    /// Demanded only if the student's own header declares them.
    pub optional_functions: Vec<String>,
    /// Groups of functions that share private state.
    pub swap_together: Vec<Vec<String>>,
    /// Number macros of the student's headers that the reference and the format's reader follow.
    /// A run gets each in decimal, as the environment variable `COURSE_<NAME>`.
    pub macros: Vec<String>,
    /// Other right ways for the reference's programs to work. A run gets one as `COURSE_VARIANT`.
    pub variants: Vec<String>,
    /// For each function that appends bits to a file, how many one call appends.
    pub bit_writers: BTreeMap<String, u32>,
    /// Data may go to standard output, so a module must not print there.
    pub keeps_stdout_clean: bool,
    /// The hand-out leaves ties open, so a valid file with another tree than the reference's is no fault.
    pub allows_other_trees: bool,
}

/// A file of a course's folder, or a support file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CourseFile {
    pub name: String,
    pub bytes: Arc<[u8]>,
}

/// A build of libhuffman, which has every module that the reference lacks.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Library {
    /// Under the name that programs ask for. It is empty if this program was built without `make`.
    pub file: CourseFile,
    /// For each module, the functions of other modules that it calls.
    pub uses: BTreeMap<String, Vec<String>>,
    /// The modules that it has and students do not write.
    pub given_files: Vec<String>,
    /// For a program, another object of the reference, which calls no optional function.
    pub fallbacks: BTreeMap<String, String>,
}

/// One run of a program. Each input goes through all of a course's steps, in order.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Step {
    /// The file with main.
    pub program: String,
    pub arguments: Vec<String>,
    pub stdin: Option<String>,
    pub stdout: Option<String>,
    /// If this and `writes` are both empty, the reference's run shows them.
    pub reads: Vec<String>,
    pub writes: Vec<String>,
}

impl Course {
    /// Whether its runs end by giving the input back.
    pub fn is_round_trip(&self) -> bool {
        self.expectations.iter().any(|expectation| expectation.equals == Expected::Input)
    }
}

impl Step {
    /// Whether its command line or its `reads` and `writes` have this file.
    pub fn names(&self, file: &str) -> bool {
        let mut files = self.stdin.iter().chain(&self.stdout).chain(&self.reads).chain(&self.writes);
        files.any(|name| name == file) || self.arguments.iter().any(|argument| names_file(argument, file))
    }
}

/// As in "packed", "./packed", "--output=packed" or "-opacked".
pub(super) fn names_file(argument: &str, file: &str) -> bool {
    argument.strip_suffix(file).is_some_and(|before| {
        let is_short_option = before.len() == 2 && before.starts_with('-');
        before.is_empty() || before == "./" || before.ends_with('=') || is_short_option
    })
}

/// What must be true of a file after the last step.
#[derive(Clone, Debug, PartialEq)]
pub struct Expectation {
    pub file: String,
    pub equals: Expected,
    pub format: Option<Format>,
}

/// What a file must equal.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expected {
    Input,
    Reference,
    /// It only has a format.
    Anything,
}
