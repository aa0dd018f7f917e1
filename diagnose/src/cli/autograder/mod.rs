//! `--autograder FILE.zip`: a package that Gradescope can run.

mod archive;
mod options;
mod platform;

use super::Arguments;
use anyhow::{Context, Result, bail};
use archive::{Audience, Member};
use huffman_diagnose::course::Course;
use platform::Platform;
use std::path::Path;

const SETUP: &str = include_str!("../../../package/setup.sh");
const RUN: &str = include_str!("../../../package/run_autograder");
/// Where a given course is in the package.
const COURSE_FOLDER: &str = "course";

/// Writes the package, and returns what staff should know about it. A given course has been verified.
pub fn write(path: &Path, arguments: &Arguments, courses: &[Course]) -> Result<Vec<String>> {
    if courses.iter().flat_map(|course| &course.library).any(|library| library.file.bytes.is_empty()) {
        bail!("this program was built without its libraries, so it cannot grade. Build it with make");
    }
    let program = std::env::current_exe().and_then(std::fs::read).context("cannot read this program")?;
    let platform = Platform::of(&program);
    let mut members = vec![
        Member::program("setup.sh", SETUP),
        Member::program("run_autograder", RUN),
        Member::file("options.sh", options::script(arguments, &platform)),
        Member::program("huffman-diagnose", program),
    ];
    let mut audience = Audience::Anyone;
    if let Some(folder) = &arguments.course {
        audience = Audience::Owner;
        for file in Course::files_in(folder)? {
            members.push(Member::file(&format!("{COURSE_FOLDER}/{}", file.name), &*file.bytes));
        }
    }
    archive::write(path, &members, audience)
        .with_context(|| format!("{}: cannot write the package", path.display()))?;

    let mut cautions = Vec::from_iter(platform.caution());
    cautions.extend(options::memory_caution(arguments));
    if courses.len() > 1 {
        cautions.push(
            "the package grades any built-in assignment that a student hands in. To allow only yours, add --edition"
                .into(),
        );
    }
    Ok(cautions)
}
