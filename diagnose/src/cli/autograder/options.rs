//! The command line that a package takes with it.

use super::COURSE_FOLDER;
use super::platform::Platform;
use crate::cli::Arguments;
use huffman_diagnose::sandbox::shell_word;

const TEMPLATE: &str = include_str!("../../../package/options.sh");

/// Gradescope's default container, in MiB. A program inside it may be unable to see this limit.
const CONTAINER_MEMORY: u64 = 768;
/// What runs may take of that, together. The rest is for the grader.
const MEMORY_FOR_RUNS: u64 = 512;
/// A compiler may rightly need this much.
const LEAST_FOR_A_RUN: u64 = 256;

/// By default, the container has half a CPU.
fn jobs(arguments: &Arguments) -> u64 {
    arguments.jobs.map_or(1, |jobs| jobs.get() as u64)
}

fn memory_limit(arguments: &Arguments) -> u64 {
    let share = (MEMORY_FOR_RUNS / jobs(arguments)).max(LEAST_FOR_A_RUN);
    arguments.memory_limit.map_or(share, |limit| limit.get().into())
}

pub fn memory_caution(arguments: &Arguments) -> Option<String> {
    let total = jobs(arguments).saturating_mul(memory_limit(arguments));
    (total > MEMORY_FOR_RUNS).then(|| {
        format!(
            "runs may take {total} MiB together, which may not fit Gradescope's default container of \
             {CONTAINER_MEMORY} MB. Choose a larger one in the assignment's settings"
        )
    })
}

/// The text of options.sh.
pub fn script(arguments: &Arguments, platform: &Platform) -> String {
    let mut options = vec![
        format!("--time-limit={}", arguments.time_limit.as_secs()),
        format!("--jobs={}", jobs(arguments)),
        format!("--memory-limit={}", memory_limit(arguments)),
    ];
    options.extend(arguments.course.as_ref().map(|_| format!("--course={COURSE_FOLDER}")));
    options.extend(arguments.edition.as_ref().map(|id| format!("--edition={id}")));
    options.extend(arguments.verbose.then(|| "--verbose".to_owned()));
    let mut scoring = Vec::from_iter(arguments.points.map(|points| format!("--points={points}")));
    scoring.extend(arguments.all.then(|| "--all".to_owned()));

    let array = |words: &[String]| words.iter().map(shell_word).collect::<Vec<_>>().join(" ");
    let mut script = String::new();
    for line in TEMPLATE.lines() {
        script += &match line {
            "built_for=" => format!("built_for={}\n", shell_word(platform.to_string())),
            "options=()" => format!("options=({})\n", array(&options)),
            "scoring=()" => format!("scoring=({})\n", array(&scoring)),
            _ => format!("{line}\n"),
        };
    }
    if let Some(compiler) = std::env::var("CC").ok().filter(|command| !command.trim().is_empty()) {
        script += &format!("export CC={}\n", shell_word(compiler));
    }
    script
}
