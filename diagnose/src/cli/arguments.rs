//! The command line.

use anyhow::{Result, bail};
use clap::{Parser, ValueEnum};
use huffman_diagnose::render::machine::Purpose;
use huffman_diagnose::render::text::Extent;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::time::Duration;

const MORE_HELP: &str = "\
It knows the Huffman assignments of several courses. For any other C assignment, staff can describe it in a
folder, and name that folder with --course.

The compiler is $CC. If that is not set, it is clang, cc or gcc, whichever has working sanitizers.

The exit status is 0 if there is no finding but notes, 1 if there is one, and 2 if a folder could not be checked.";

/// Builds and runs C coursework, and shows which function is wrong and what it did.
#[derive(Parser)]
#[command(name = "huffman-diagnose", version, after_help = MORE_HELP)]
pub struct Arguments {
    /// Show every finding in full, and not only the first three
    #[arg(long)]
    pub all: bool,
    /// Use the assignment that this folder describes. With no FOLDER, check the course itself
    #[arg(long, value_name = "DIR")]
    pub course: Option<PathBuf>,
    /// Take every folder for this edition of its course, and do not guess
    #[arg(long, value_name = "ID")]
    pub edition: Option<String>,
    /// How to print the report
    #[arg(long, value_enum, default_value_t = Format::Text)]
    pub format: Format,
    /// Scale the Gradescope score to N: half for the round trips, and half for the checks
    #[arg(long, value_name = "N", value_parser = points)]
    pub points: Option<f64>,
    /// Write a Gradescope autograder that grades with the other options
    #[arg(long, value_name = "FILE.zip", conflicts_with_all = ["folders", "keep", "self_check"])]
    pub autograder: Option<PathBuf>,
    /// Only check that the compiler and the courses work on this machine
    #[arg(long, conflicts_with_all = ["folders", "keep", "format"])]
    pub self_check: bool,
    /// Save each finding in DIR, with its input and a script that runs it again
    #[arg(long, value_name = "DIR")]
    pub keep: Option<PathBuf>,
    /// The longest that one run of the coursework may take
    #[arg(long, value_name = "SECONDS", env = "TIME_LIMIT", default_value = "10", value_parser = seconds)]
    pub time_limit: Duration,
    /// The most memory that one run may take [default: 1024, or less if the container is small]
    #[arg(long, value_name = "MIB")]
    pub memory_limit: Option<NonZeroU32>,
    /// The most programs to run at once [default: the number of CPUs]
    #[arg(long, short, value_name = "N")]
    pub jobs: Option<NonZeroUsize>,
    /// Print each command that is run, with its status and its time
    #[arg(long, short)]
    pub verbose: bool,
    /// A folder of coursework. Several folders are a class, and get a table [default: the current folder]
    #[arg(value_name = "FOLDER")]
    pub folders: Vec<PathBuf>,
}

impl Arguments {
    /// Refuses options that make no sense together.
    pub fn check(&self) -> Result<()> {
        let is_scored = self.format == Format::Gradescope || self.autograder.is_some();
        if self.format == Format::Gradescope && self.folders.len() > 1 {
            bail!("--format gradescope takes one folder, since a results.json is one student's");
        } else if self.points.is_some() && !is_scored {
            bail!("--points scales a Gradescope score, so it needs --format gradescope or --autograder");
        } else if self.autograder.is_some() && matches!(self.format, Format::Json | Format::Gcc) {
            bail!("an autograder writes Gradescope's format, so --autograder takes no other");
        }
        Ok(())
    }

    pub fn purpose(&self) -> Purpose {
        let is_grading = self.folders.len() > 1 || self.format == Format::Gradescope || self.self_check;
        if is_grading { Purpose::Grading } else { Purpose::OwnWork }
    }

    pub fn extent(&self) -> Extent {
        if self.all { Extent::All } else { Extent::OneScreen }
    }
}

/// The forms of the output.
#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    /// A report for people, or a table for several folders
    Text,
    /// One line for each folder
    Json,
    /// The results.json of one folder
    Gradescope,
    /// file:line:column: severity: message, for editors
    Gcc,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number: NonZeroU32 = text
        .parse()
        .map_err(|_| "--time-limit and TIME_LIMIT must be a whole number of seconds, from 1 up")?;
    Ok(Duration::from_secs(number.get().into()))
}

fn points(text: &str) -> Result<f64, &'static str> {
    let number = text.parse().ok().filter(|number| (0.01..=1e6).contains(number));
    number.ok_or("--points must be a number from 0.01 to 1000000")
}
