//! Examines any number of submissions, and shows the progress on a terminal.

use super::Arguments;
use huffman_diagnose::examine::{self, Courses, Stage};
use huffman_diagnose::findings::Report;
use huffman_diagnose::parallel::{self, lock};
use huffman_diagnose::render::{keep, words};
use huffman_diagnose::sandbox::was_interrupted;
use huffman_diagnose::submission::Submission;
use indicatif::{ProgressBar, ProgressStyle};
use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::Mutex;

/// The reports that are finished, by their folders' places, and how many have been passed on.
#[derive(Default)]
struct Finished {
    reports: BTreeMap<usize, Report>,
    passed_on: usize,
}

/// Returns the finished reports in order. After Ctrl-C, that is fewer than all. `on_report` gets each
/// as soon as it and all before it are ready. A folder that cannot be checked never stops the rest.
pub fn examine_all(
    courses: &Courses,
    folders: &[PathBuf],
    arguments: &Arguments,
    jobs: usize,
    on_report: impl Fn(&Report) + Sync,
) -> Vec<Report> {
    let bar = progress_bar(folders.len(), arguments);
    let finished = Mutex::new(Finished::default());
    let numbered: Vec<(usize, &PathBuf)> = folders.iter().enumerate().collect();
    parallel::map(&numbered, jobs, |&(number, folder)| {
        let name = words::visible(&folder.display().to_string());
        let announce = |stage| bar.set_message(format!("{name}: {}", stage_name(stage)));
        if was_interrupted() {
            return;
        }
        let report = examine_one(courses, folder, arguments, &announce);
        if was_interrupted() && report.error.is_some() {
            return;
        }
        let mut finished = lock(&finished);
        finished.reports.insert(number, report);
        while let Some(next) = finished.reports.get(&finished.passed_on) {
            bar.suspend(|| on_report(next));
            finished.passed_on += 1;
        }
        bar.inc(1);
    });
    bar.finish_and_clear();
    let Finished { reports, passed_on } = std::mem::take(&mut *lock(&finished));
    reports.range(passed_on..).for_each(|(_, report)| on_report(report));
    reports.into_values().collect()
}

fn progress_bar(folders: usize, arguments: &Arguments) -> ProgressBar {
    let bar = if arguments.verbose { ProgressBar::hidden() } else { ProgressBar::new(folders as u64) };
    let template =
        if folders > 1 { "[{bar:30}] {pos} of {len}, {eta} left  {wide_msg}" } else { "{wide_msg}" };
    if let Ok(style) = ProgressStyle::with_template(template) {
        bar.set_style(style.progress_chars("=> "));
    }
    bar
}

fn stage_name(stage: Stage) -> &'static str {
    match stage {
        Stage::Compiling => "compiling (1 of 4)",
        Stage::Running => "running the program and the checks (2 of 4)",
        Stage::Swapping => "swapping files (3 of 4)",
        Stage::Explaining => "gathering the evidence (4 of 4)",
    }
}

fn examine_one(
    courses: &Courses,
    folder: &Path,
    arguments: &Arguments,
    announce: &(dyn Fn(Stage) + Sync),
) -> Report {
    let mut report = Report::new(folder);
    let attempt = catch_unwind(AssertUnwindSafe(|| {
        let submission = Submission::read(folder, courses.all())?;
        examine::examine(courses, &submission, &mut report, announce, |report, project| {
            match &arguments.keep {
                Some(keep) => keep::save(report, project, keep),
                None => Ok(()),
            }
        })
    }));
    report.error = match attempt {
        Ok(outcome) => outcome.err().map(|error| format!("{error:#}")),
        Err(_) => Some("huffman-diagnose itself failed on this folder".into()),
    };
    report
}
