//! Examines any number of folders, with a progress bar for a class.

use crate::build::Toolchain;
use crate::report::Report;
use crate::{checks, parallel, render, runner, words};
use indicatif::{ProgressBar, ProgressStyle};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

/// A report for each folder, in order. One that cannot be checked never stops the rest.
pub fn examine_all(
    toolchain: &Toolchain,
    folders: &[PathBuf],
    jobs: usize,
    keep: Option<&Path>,
) -> Vec<Report> {
    let bar = if folders.len() > 1 { ProgressBar::new(folders.len() as u64) } else { ProgressBar::hidden() };
    if let Ok(style) = ProgressStyle::with_template("[{bar:30}] {pos} of {len}, {eta} left  {wide_msg}") {
        bar.set_style(style.progress_chars("=> "));
    }
    let reports = parallel::map_limited(folders, jobs, |folder| {
        let mut report = Report::new(folder);
        bar.set_message(words::visible(&report.folder));
        if !runner::was_interrupted() {
            let attempt = catch_unwind(AssertUnwindSafe(|| examine(toolchain, folder, keep, &mut report)));
            report.trouble = match attempt {
                Ok(outcome) => outcome.err().map(|error| format!("{error:#}")),
                Err(_) => Some("huffman-diagnose itself failed on this folder".into()),
            };
        }
        bar.inc(1);
        report
    });
    bar.finish_and_clear();
    reports
}

fn examine(
    toolchain: &Toolchain,
    folder: &Path,
    keep: Option<&Path>,
    report: &mut Report,
) -> anyhow::Result<()> {
    let place = toolchain.runner.new_place()?;
    checks::examine(toolchain, folder, &place, report)?;
    keep.map_or(Ok(()), |keep| render::keep::save(report, toolchain.runner.root(), &place, keep))
}
