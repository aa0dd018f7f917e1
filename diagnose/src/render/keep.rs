//! `--keep`: a folder for each finding, with its input, its full report and a script that runs it.

use super::finding;
use super::words::visible;
use crate::build::{HEADER_PROBE, Project};
use crate::findings::{Finding, Replay, Report};
use crate::sandbox::{Run, Stream, shell_word, write_file};
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// Compares a run's output with what it should be. `$file` is its name.
const COMPARE: &str = r#"if ! cmp -s "../expected/$file" "$file"; then
    echo "expected in $file:"; od -A d -t x1z "../expected/$file" | head -n 20
    echo "got:"; od -A d -t x1z "$file" | head -n 20
    cmp "../expected/$file" "$file"
    exit 1
fi"#;

/// Saves the report's findings below `keep`. It saves programs, and never the reference's source.
pub fn save(report: &mut Report, project: &Project, keep: &Path) -> Result<()> {
    let saved = save_all(report, project, keep)
        .with_context(|| format!("cannot save the findings in {}", keep.display()))?;
    report.kept_in = Some(saved);
    Ok(())
}

fn plain_name(text: &str) -> String {
    let name =
        text.chars().take(60).map(|it| if it.is_alphanumeric() || "._-".contains(it) { it } else { '_' });
    name.collect::<String>().trim_start_matches(['.', '-']).into()
}

/// A new folder named after the submission's. Nothing that is there already is touched.
fn new_folder(keep: &Path, submission: &Path) -> io::Result<PathBuf> {
    fs::create_dir_all(keep)?;
    let whole = fs::canonicalize(submission).unwrap_or(submission.into());
    let name = plain_name(&whole.file_name().unwrap_or_default().to_string_lossy());
    for number in 1.. {
        let path = keep.join(if number == 1 { name.clone() } else { format!("{name}-{number}") });
        match fs::create_dir(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| path),
        }
    }
    Err(io::ErrorKind::AlreadyExists.into())
}

fn write(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    fs::create_dir_all(path.parent().unwrap_or(path))?;
    write_file(path, bytes, mode)
}

fn save_all(report: &Report, project: &Project, keep: &Path) -> io::Result<PathBuf> {
    let top = new_folder(keep, &report.folder)?;
    for folder in ["source", "bin"] {
        fs::create_dir(top.join(folder))?;
    }
    for (path, bytes) in project.copied_files() {
        write(&top.join(path), bytes, 0o644)?;
    }
    let course = project.reference.course;
    // The probe has pieces of the reference's headers, which are secret if students write their own.
    if let Ok(probe) = fs::read(project.place.path().join(HEADER_PROBE))
        && course.student_files.iter().all(|name| name.ends_with(".c"))
    {
        write(&top.join(HEADER_PROBE), &probe, 0o644)?;
    }
    if let Some(library) = &course.library {
        write(&top.join("bin").join(&library.file.name), &library.file.bytes, 0o755)?;
    }
    for (finding, number) in report.findings.iter().zip(1..) {
        let name = plain_name(finding.function().unwrap_or(&finding.file));
        save_finding(report, finding, &top, &top.join(format!("{number:02}-{name}")))?;
    }
    Ok(top)
}

fn save_finding(report: &Report, finding: &Finding, top: &Path, folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder.join("input"))?;
    let (copy, commands, log) = match &finding.replay {
        Some(Replay::Build { command, log }) => {
            let words: Vec<String> = command.iter().map(shell_word).collect();
            ("mkdir work && cp -Rp ../source work", words.join(" "), log.as_str())
        }
        Some(Replay::Run { run, log, expected }) => {
            for file in &run.files {
                write(&folder.join("input").join(&file.name), &file.bytes, file.mode)?;
            }
            let program = top.join("bin").join(run.program.file_name().unwrap_or_default());
            if !program.exists() {
                fs::copy(&run.program, program)?;
            }
            let mut commands = format!("{}\necho \"The exit status is $?.\"", command(run));
            if let Some((file, bytes)) = expected {
                write(&folder.join("expected").join(file), bytes, 0o644)?;
                commands += &format!("\nfile={}\n{COMPARE}", shell_word(file));
            }
            ("cp -Rp input work", commands, log.as_str())
        }
        None => ("mkdir work", String::new(), ""),
    };
    let log: Vec<String> = log.lines().map(visible).collect();
    fs::write(
        folder.join("report.txt"),
        format!("{}\n\n{}\n", finding::as_plain_text(report, finding), log.join("\n")),
    )?;
    // The programs are as they were built, so the script always shows the finding, and fails.
    let message = shell_word(visible(&super::problems::message(finding)));
    let script = format!(
        "#!/bin/sh\n# Runs the case again, in work/. This runs the coursework with no limits or confinement.\n\
         cd \"$(dirname \"$0\")\" && rm -rf work && {copy} && cd work || exit\n{commands}\n\
         printf 'The report says: %s\\n' {message}\nexit 1\n"
    );
    write_file(&folder.join("run.sh"), script.as_bytes(), 0o755)
}

fn command(run: &Run) -> String {
    let mut words = vec!["LD_LIBRARY_PATH=../../bin".to_owned()];
    for (name, value) in &run.environment {
        // The sanitizers' reports go to the terminal, with their frames named.
        let options =
            value.split(':').filter(|option| !option.starts_with("log_path=") && *option != "symbolize=0");
        words.push(format!("{name}={}", shell_word(options.collect::<Vec<_>>().join(":"))));
    }
    words.push(format!("../../bin/{}", run.program.file_name().unwrap_or_default().display()));
    words.extend(run.arguments.iter().map(shell_word));
    match &run.stdin {
        Stream::Nothing => words.push("</dev/null".into()),
        Stream::File(name) => words.push(format!("<{}", shell_word(name))),
        Stream::Pipe(name) => words.insert(0, format!("cat {} |", shell_word(name))),
    }
    match &run.stdout {
        Stream::Nothing => {}
        Stream::File(name) => words.push(format!(">{}", shell_word(name))),
        Stream::Pipe(name) => words.push(format!("| cat >{}", shell_word(name))),
    }
    words.join(" ")
}
