//! `make bench-diagnose`: how long a student waits for a report, as a multiple of a plain build of the
//! same folder.
//!
//! usage: waits PROGRAM [FOLDER...]     (the folders are timed after our own)

use anyhow::{Context, Result, ensure};
use serde_json::Value;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

/// Each time is the best of this many turns.
const TURNS: usize = 5;

/// Copies sound coursework for Fall 2022 from the project in `$0`.
const SOUND_COURSEWORK: &str = r#"cp "$0"/c_tests/coursework/cse13s_later/* "$0"/c_tests/textbook/*.[ch] "$0"/include/*.h .
    sed -i s/0xDEADBEEF/0xBEEFBBAD/ defines.h"#;

/// A file, a piece of it, and what to put in its place. It makes that file a culprit.
type Bug = (&'static str, &'static str, &'static str);

const THREE_CULPRITS: [Bug; 3] = [
    ("pq.c", "*n = q->heap[1];", "*n = q->heap[0];"),
    ("io.c", "(filled + 7) / 8", "filled / 8"),
    ("stack.c", "s->items[--s->top]", "s->items[s->top--]"),
];

const ENDLESS_LOOPS: [Bug; 3] = [
    ("pq.c", "n); at /= 2)", "n); at /= 1)"),
    ("io.c", "i < code_size(c); i++) {", "i < code_size(c); i++) { while (filled >= 0) {}"),
    ("decode.c", "delete_tree(&root);", "while (root != NULL) {}"),
];

/// A folder to time.
struct Case {
    name: String,
    folder: PathBuf,
    /// What the report must say. It is None for a folder that is not ours.
    culprits: Option<Vec<&'static str>>,
}

fn planted(name: &str, bugs: &[Bug], scratch: &Path) -> Result<Case> {
    let folder = scratch.join(name);
    fs::create_dir(&folder)?;
    let project = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    ensure!(
        Command::new("sh")
            .args(["-ec", SOUND_COURSEWORK])
            .arg(project)
            .current_dir(&folder)
            .status()?
            .success()
    );
    for (file, right, wrong) in bugs {
        let text = fs::read_to_string(folder.join(file))?;
        ensure!(text.contains(right), "{file} does not have {right}");
        fs::write(folder.join(file), text.replacen(right, wrong, 1))?;
    }
    Ok(Case { name: name.into(), folder, culprits: Some(bugs.iter().map(|bug| bug.0).collect()) })
}

fn compiler() -> Command {
    let chosen = std::env::var("CC").unwrap_or_default();
    let mut words = chosen.split_whitespace();
    let mut command = Command::new(words.next().unwrap_or("cc"));
    command.args(words).stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// Does what a student's Makefile would: it compiles one file after another, and links each program.
/// A file that does not compile or link still takes its time.
fn build_plainly(folder: &Path, scratch: &Path) -> Result<()> {
    let (mut programs, mut modules) = (Vec::new(), Vec::new());
    for entry in fs::read_dir(folder)? {
        let source = entry?.path();
        let Some(name) = source.file_name().filter(|_| source.extension().is_some_and(|it| it == "c")) else {
            continue;
        };
        let object = scratch.join(name).with_extension("o");
        if !compiler()
            .args(["-Wall", "-Wextra", "-c"])
            .arg(&source)
            .arg("-o")
            .arg(&object)
            .status()?
            .success()
        {
            continue;
        }
        let text = String::from_utf8_lossy(&fs::read(&source)?).into_owned();
        let has_main = text.contains("main(") || text.contains("main (");
        if has_main { programs.push(object) } else { modules.push(object) }
    }
    ensure!(programs.len() + modules.len() > 0, "no .c file at the top of this folder compiles");
    for program in programs {
        compiler().arg(program).args(&modules).args(["-lm", "-o"]).arg(scratch.join("program")).status()?;
    }
    Ok(())
}

/// Returns the verdict.
fn diagnose(program: &Path, case: &Case) -> Result<String> {
    let output = Command::new(program).args(["--format", "json", "--"]).arg(&case.folder).output()?;
    let said = String::from_utf8_lossy(&output.stderr);
    let report: Value =
        serde_json::from_slice(&output.stdout).with_context(|| format!("no report: {said}"))?;
    ensure!(report["error"].is_null(), "{}", report["error"]);
    if let Some(culprits) = &case.culprits {
        ensure!(report["culprits"] == Value::from(culprits.clone()), "the culprits are wrong: {report}");
    }
    Ok(report["program"].as_str().unwrap_or_default().to_owned())
}

fn print_row(program: &Path, case: &Case, scratch: &Path) -> Result<()> {
    let (mut build_time, mut report_time, mut verdict) = (f64::INFINITY, f64::INFINITY, String::new());
    for _ in 0..TURNS {
        let start = Instant::now();
        build_plainly(&case.folder, scratch)?;
        build_time = build_time.min(start.elapsed().as_secs_f64());
        let start = Instant::now();
        verdict = diagnose(program, case)?;
        report_time = report_time.min(start.elapsed().as_secs_f64());
    }
    let multiple = report_time / build_time;
    println!("{build_time:9.2}{report_time:10.2}{multiple:10.1}  {verdict:16}{}", case.name);
    Ok(())
}

fn main() -> Result<()> {
    let mut arguments = std::env::args_os().skip(1).filter(|word| word != "--bench").map(PathBuf::from);
    let program = arguments.next().context("usage: waits PROGRAM [FOLDER...]")?;
    let scratch = tempfile::tempdir()?;
    let mut cases = vec![
        planted("sound", &[], scratch.path())?,
        planted("three culprits", &THREE_CULPRITS, scratch.path())?,
        planted("endless loops in two modules and a driver", &ENDLESS_LOOPS, scratch.path())?,
    ];
    for folder in arguments {
        cases.push(Case { name: folder.display().to_string(), folder, culprits: None });
    }
    println!("\nhuffman-diagnose, beside a plain build of the same folder\n");
    println!("{:>9}{:>10}{:>10}  {:16}folder", "build, s", "report, s", "multiple", "verdict");
    for case in &cases {
        print_row(&program, case, scratch.path()).with_context(|| case.name.clone())?;
    }
    Ok(())
}
