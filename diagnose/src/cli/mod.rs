//! From the command line to the output and the exit status.

mod arguments;
mod autograder;
mod class;
mod course_check;
mod courses;

pub use arguments::Arguments;

use anyhow::{Context, Result, bail};
use arguments::Format;
use huffman_diagnose::build::{Candidates, Toolchain};
use huffman_diagnose::course::Course;
use huffman_diagnose::examine::Courses;
use huffman_diagnose::findings::Report;
use huffman_diagnose::parallel::lock;
use huffman_diagnose::render::machine::Warnings;
use huffman_diagnose::render::{gcc, gradescope, json, table, text, words};
use huffman_diagnose::sandbox::{Sandbox, Settings, was_interrupted};
use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The status for a folder, a course or a machine that cannot be used.
const CANNOT_CHECK: u8 = 2;

/// Returns the exit status.
pub fn run(arguments: &Arguments) -> u8 {
    diagnose(arguments).unwrap_or_else(|error| {
        let cause = format!("{error:#}");
        // Gradescope shows nothing without a results.json.
        if arguments.format == Format::Gradescope && arguments.autograder.is_none() && !was_interrupted() {
            let report =
                Report { error: Some(format!("The grader could not run: {cause}")), ..Report::default() };
            _ = print(&gradescope::results(
                &report,
                arguments.extent(),
                arguments.points,
                &Warnings::default(),
            ));
        }
        complain(&cause);
        CANNOT_CHECK
    })
}

fn diagnose(arguments: &Arguments) -> Result<u8> {
    arguments.check()?;
    let courses = courses::chosen(arguments)?;
    if let (Some(package), None) = (&arguments.autograder, &arguments.course) {
        // With no course to verify, this machine needs no compiler.
        return write_package(package, arguments, &courses);
    }
    let jobs = arguments.jobs.or_else(|| std::thread::available_parallelism().ok()).map_or(1, usize::from);
    let compilers = Candidates::find()?;
    let sandbox = Sandbox::new(Settings {
        time_limit: arguments.time_limit,
        jobs,
        memory_limit: arguments.memory_limit.map(|mebibytes| u64::from(mebibytes.get()) << 20),
        is_verbose: arguments.verbose,
        secrets: arguments.course.iter().cloned().collect(),
        readable: compilers.folders(),
    })?;
    let toolchain = Toolchain::new(&sandbox, &compilers)?;
    let warnings = Warnings::of(&toolchain, arguments.purpose());
    warnings.all().iter().for_each(|warning| complain(warning));

    let prepared = Courses::new(&toolchain, &courses);
    if let Some(folder) = &arguments.course {
        let summary =
            course_check::summary(&prepared, &courses[0]).with_context(|| folder.display().to_string())?;
        if arguments.folders.is_empty() {
            print(&summary)?;
            return match &arguments.autograder {
                Some(package) => write_package(package, arguments, &courses),
                None => Ok(0),
            };
        }
    } else if arguments.self_check {
        for course in &courses {
            prepared.survey(course).with_context(|| course.name.clone())?;
            print(&format!("The course \"{}\" works with {}.\n", course.name, toolchain.command.join(" ")))?;
        }
        return Ok(0);
    }
    report_on_folders(&prepared, arguments, jobs, &warnings)
}

fn write_package(package: &Path, arguments: &Arguments, courses: &[Course]) -> Result<u8> {
    let cautions = autograder::write(package, arguments, courses)?;
    cautions.iter().for_each(|caution| complain(caution));
    let name = words::visible(&package.display().to_string());
    print(&format!("Wrote {name}. Upload it on the assignment's page \"Configure Autograder\".\n"))?;
    Ok(0)
}

fn report_on_folders(
    courses: &Courses,
    arguments: &Arguments,
    jobs: usize,
    warnings: &Warnings,
) -> Result<u8> {
    let folders =
        if arguments.folders.is_empty() { vec![PathBuf::from(".")] } else { arguments.folders.clone() };
    let extent = arguments.extent();
    let write_error = Mutex::new(None);
    let reports = class::examine_all(courses, &folders, arguments, jobs, |report| {
        let lines = match arguments.format {
            Format::Json => json::line(report, extent, &warnings.all()),
            Format::Gcc => {
                gcc::summary(report).iter().for_each(|sentence| complain(sentence));
                gcc::lines(report)
            }
            Format::Text | Format::Gradescope => return,
        };
        if let Err(error) = print(&lines) {
            *lock(&write_error) = Some(error);
        }
    });
    if let Some(error) = lock(&write_error).take() {
        return Err(error);
    }
    match (arguments.format, &reports[..]) {
        (Format::Json | Format::Gcc, _) | (_, []) => {}
        (Format::Gradescope, [report, ..]) => {
            print(&gradescope::results(report, extent, arguments.points, warnings))?
        }
        (Format::Text, [report]) if folders.len() == 1 => match &report.error {
            Some(error) if report.files.is_empty() => bail!("{}: {error}", report.folder.display()),
            _ => print(&text::report(report, extent))?,
        },
        (Format::Text, _) => print(&table::class(&reports))?,
    }
    if reports.len() < folders.len() {
        complain(&format!(
            "interrupted after {} of {}",
            reports.len(),
            words::count(folders.len(), "folder")
        ));
        return Ok(CANNOT_CHECK);
    }
    Ok(reports.iter().map(Report::status).max().unwrap_or(0))
}

/// A reader that has gone away, as `head` does, is no error.
fn print(text: &str) -> Result<()> {
    let mut stdout = anstream::stdout();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            bail!("standard output: cannot write: {error}")
        }
        _ => Ok(()),
    }
}

fn complain(text: &str) {
    _ = writeln!(std::io::stderr(), "huffman-diagnose: {}", words::visible(text));
}
