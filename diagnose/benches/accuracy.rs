//! `make accuracy`: plants seeded one-token mistakes in sound coursework, keeps those that break the
//! program, and prints how often the report points at them.
//!
//! usage: accuracy SEED MISTAKES [FOLDER...]     (sound folders, in place of the project's own)

use anyhow::{Context, Result, ensure};
use huffman_diagnose::build::{Candidates, Toolchain};
use huffman_diagnose::course::Course;
use huffman_diagnose::examine::{self, Courses};
use huffman_diagnose::findings::Report;
use huffman_diagnose::parallel;
use huffman_diagnose::render::text::{self, Extent};
use huffman_diagnose::sandbox::{Sandbox, Settings};
use huffman_diagnose::source::{self, Mistake, MistakeKind, Source};
use huffman_diagnose::submission::Submission;
use std::path::{Path, PathBuf};
use std::time::Duration;

/// Lays out the project's four sound solutions, each in a folder.
const OWN_COURSEWORK: &str = r#"tests=$0/c_tests; mkdir lists heap hc text
    cp "$tests"/coursework/cse13s/* "$tests"/coursework/tally.h "$tests"/textbook/*.[ch] lists
    sed -i '1s/^/#define OWN_DUMP /' lists/encode.c
    cp "$tests"/coursework/cse13s_later/* "$tests"/textbook/*.[ch] "$0"/include/*.h heap
    sed -i s/0xDEADBEEF/0xBEEFBBAD/ heap/defines.h
    cp "$tests"/coursework/hc/* "$tests"/coursework/tally.h "$tests"/textbook/hc/* "$0"/include/hc/* hc
    cp "$tests"/coursework/comp2521/* "$tests"/coursework/tally.h "$tests"/textbook/comp2521/* text"#;

/// One mistake in one file of a sound submission.
struct Planted<'a> {
    sound: &'a Submission<'a>,
    source: &'a Source,
    mistake: Mistake,
}

/// What the report got right. A question that does not apply to a mistake has None.
struct Accuracy {
    file: Option<bool>,
    function: Option<bool>,
    line: Option<bool>,
}

impl<'a> Planted<'a> {
    fn submission(&self) -> Submission<'a> {
        let mut sources = self.sound.sources.clone();
        for source in sources.iter_mut().filter(|source| source.name == self.source.name) {
            *source = Source::new(&source.name, self.mistake.apply(self.source).as_bytes());
        }
        Submission { sources, folder: self.sound.folder.clone(), notices: Vec::new(), ..*self.sound }
    }

    fn accuracy(&self, report: &Report) -> Accuracy {
        let (name, mistake) = (&self.source.name, &self.mistake);
        let first = report.findings.first().filter(|first| first.file == *name);
        let is_module = !self.source.outline.defines("main");
        let is_changed = mistake.kind != MistakeKind::Deletion;
        Accuracy {
            file: Some(report.culprits == std::slice::from_ref(name) && first.is_some()),
            function: is_module.then(|| first.is_some_and(|it| it.function() == Some(&mistake.function))),
            line: is_changed.then(|| first.is_some_and(|it| it.excerpt.lines.contains(&mistake.line))),
        }
    }

    fn describe(&self) -> String {
        let Mistake { line, function, range, replacement, .. } = &self.mistake;
        let folder = self.sound.folder.file_name().unwrap_or_default().display();
        let old = self.source.text[range.clone()].lines().next().unwrap_or("");
        format!(
            "{folder}/{}:{line}, in {function}: `{old}` became `{}`",
            self.source.name,
            replacement.trim()
        )
    }
}

/// Every possible mistake, shuffled so that each kind is as likely as another to come next.
fn shuffled_mistakes<'a>(submissions: &'a [Submission<'a>], seed: u64) -> Vec<Planted<'a>> {
    let mut state = seed;
    let mut random = || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (state ^ (state >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9)
    };
    let mut all = Vec::new();
    for sound in submissions {
        for source in sound.sources.iter().filter(|it| sound.course.student_files.contains(&it.name)) {
            all.extend(source::mistakes(source).into_iter().map(|mistake| Planted {
                sound,
                source,
                mistake,
            }));
        }
    }
    all.sort_by_cached_key(|_| random());
    let mut taken = std::collections::BTreeMap::new();
    all.sort_by_cached_key(|planted| {
        *taken.entry(planted.mistake.kind).and_modify(|count| *count += 1).or_insert(0)
    });
    all
}

/// None if the mistake does not compile, or does no harm.
fn measure(courses: &Courses, planted: &Planted) -> Result<Option<Accuracy>> {
    let submission = planted.submission();
    if !examine::builds_and_fails(courses, &submission)? {
        return Ok(None);
    }
    let mut report = Report::new(&submission.folder);
    examine::examine(courses, &submission, &mut report, &|_| {}, |_, _| Ok(()))?;
    let accuracy = planted.accuracy(&report);
    let answers = [("file", accuracy.file), ("function", accuracy.function), ("line", accuracy.line)];
    let missed: Vec<&str> =
        answers.iter().filter(|(_, answer)| *answer == Some(false)).map(|&(it, _)| it).collect();
    if !missed.is_empty() {
        println!("missed the {}: {}", missed.join(", "), planted.describe());
        if std::env::var_os("SHOW_MISSES").is_some() {
            anstream::println!("{}", text::report(&report, Extent::OneScreen));
        }
    }
    Ok(Some(accuracy))
}

fn own_coursework(scratch: &Path) -> Result<Vec<PathBuf>> {
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let mut shell = std::process::Command::new("sh");
    ensure!(shell.args(["-ec", OWN_COURSEWORK]).arg(project).current_dir(scratch).status()?.success());
    Ok(["lists", "heap", "hc", "text"].map(|name| scratch.join(name)).into())
}

fn print_share(label: &str, answers: impl Iterator<Item = Option<bool>>) {
    let answers: Vec<bool> = answers.flatten().collect();
    let right = answers.iter().filter(|&&is_right| is_right).count();
    println!(
        "{label}: {right} of {} ({:.0}%)",
        answers.len(),
        100.0 * right as f64 / answers.len().max(1) as f64
    );
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).filter(|word| word != "--bench").collect();
    let number = |index: usize| arguments.get(index)?.parse::<u64>().ok();
    let (seed, wanted) = number(0).zip(number(1)).context("usage: accuracy SEED MISTAKES [FOLDER...]")?;
    let scratch = tempfile::tempdir()?;
    let mut folders: Vec<PathBuf> = arguments[2..].iter().map(PathBuf::from).collect();
    if folders.is_empty() {
        folders = own_coursework(scratch.path())?;
    }

    let (built_in, compilers) = (Course::built_in()?, Candidates::find()?);
    let jobs = std::thread::available_parallelism().map_or(1, usize::from);
    let time_limit = Duration::from_secs(10);
    let sandbox =
        Sandbox::new(Settings { time_limit, jobs, readable: compilers.folders(), ..Settings::default() })?;
    let toolchain = Toolchain::new(&sandbox, &compilers)?;
    let courses = Courses::new(&toolchain, &built_in);
    let submissions = folders.iter().map(|it| Submission::read(it, &built_in)).collect::<Result<Vec<_>>>()?;

    let mut results = Vec::new();
    let mistakes = shuffled_mistakes(&submissions, seed);
    let mut rest = &mistakes[..];
    while (results.len() as u64) < wanted && !rest.is_empty() {
        let (batch, later) = rest.split_at(rest.len().min(wanted as usize - results.len()));
        for result in parallel::map(batch, jobs, |planted| measure(&courses, planted)) {
            results.extend(result?);
        }
        rest = later;
    }
    println!(
        "\nSeed {seed}: {} of {} mistakes break the program.",
        results.len(),
        mistakes.len() - rest.len()
    );
    print_share("The right file, and no other", results.iter().map(|it| it.file));
    print_share("In a module, the right function first", results.iter().map(|it| it.function));
    print_share("A changed line among those shown", results.iter().map(|it| it.line));
    Ok(())
}
