//! huffman-diagnose: says which function breaks a Huffman coding assignment, and why.
//!
//! `course` describes an assignment, `build` makes programs from a mix of the student's files and
//! ours, `runner` runs them under limits, `checks` turns what happens into a `report`, and `render`
//! shows it.

#![deny(unsafe_code)]

mod build;
mod checks;
mod class;
mod course;
mod outline;
mod parallel;
mod render;
mod report;
#[allow(unsafe_code)]
mod runner;
mod source;
mod words;

use anyhow::{Result, bail};
use clap::{Parser, ValueEnum};
use std::io::Write;
use std::num::{NonZeroU32, NonZeroUsize};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::Duration;

const MORE_HELP: &str = "\
The compiler is $CC, or else clang, or else cc. It needs its address and undefined-behaviour sanitizers.

The status is 0 if nothing ranks above a note, 1 if something does, and 2 if a folder could not be checked.";

/// Builds and runs CSE 13S or COMP2521 Huffman coursework, and says which function is wrong and why.
#[derive(Parser)]
#[command(name = "huffman-diagnose", version, after_help = MORE_HELP)]
struct Arguments {
    /// json is a line for each folder; gradescope is results.json for one
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    /// Save each finding's input, sanitizer report and a command to run it again
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    /// The longest that one run of the coursework may take
    #[arg(long, value_name = "SECONDS", env = "TIME_LIMIT", default_value = "10", value_parser = seconds)]
    time_limit: Duration,
    /// The most programs to run at once [default: the number of CPUs]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// A folder of coursework. Several are a class, and get a table
    #[arg(value_name = "FOLDER", required = true)]
    folders: Vec<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    Text,
    Json,
    Gradescope,
}

fn seconds(text: &str) -> Result<Duration, &'static str> {
    let number: NonZeroU32 = text
        .parse()
        .map_err(|_| "--time-limit and TIME_LIMIT must be a whole number of seconds, from 1 up")?;
    Ok(Duration::from_secs(number.get().into()))
}

fn diagnose(arguments: &Arguments) -> Result<u8> {
    if arguments.format == Format::Gradescope && arguments.folders.len() > 1 {
        bail!("--format gradescope takes one folder, since a results.json is one student's");
    }
    let jobs = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let runner = runner::Runner::new(arguments.time_limit, jobs)?;
    runner.gaps().iter().for_each(|gap| complain(gap));
    let toolchain = build::Toolchain::new(&runner)?;
    let reports = class::examine_all(&toolchain, &arguments.folders, jobs, arguments.keep.as_deref());
    if runner::was_interrupted() {
        return Ok(2);
    }
    let text = match (arguments.format, &reports[..]) {
        (Format::Json, _) => reports.iter().map(render::json::line).collect(),
        (Format::Gradescope, _) => render::gradescope::results(&reports[0]),
        (Format::Text, [report]) => match &report.trouble {
            Some(trouble) if report.files.is_empty() => bail!("{}: {trouble}", report.folder),
            _ => render::text::report(report),
        },
        (Format::Text, _) => render::table::class(&reports),
    };
    match anstream::stdout().write_all(text.as_bytes()) {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => {
            bail!("standard output: cannot write: {error}")
        }
        _ => Ok(reports.iter().map(report::Report::status).max().unwrap_or(0)),
    }
}

fn complain(text: &str) {
    _ = writeln!(std::io::stderr(), "huffman-diagnose: {}", words::visible(text));
}

fn main() -> ExitCode {
    let outcome = diagnose(&Arguments::parse());
    runner::die_if_interrupted();
    ExitCode::from(outcome.unwrap_or_else(|error| {
        complain(&format!("{error:#}"));
        2
    }))
}
