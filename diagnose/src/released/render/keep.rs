//! `--keep`: a folder for each finding, with its input, its full report and a script that runs it.

use super::text;
use crate::report::{Finding, Replay, Report};
use crate::runner::{Input, Place, Run, write_file};
use crate::words::{shell_word, visible};
use annotate_snippets::Renderer;
use anyhow::{Context, Result};
use std::path::{Path, PathBuf};
use std::{fs, io};

/// `root` has the programs, and `place` the copy of the folder.
pub fn save(report: &mut Report, root: &Path, place: &Place, keep: &Path) -> Result<()> {
    let saved = save_all(report, root, place, keep)
        .with_context(|| format!("cannot save the findings in {}", keep.display()))?;
    report.kept_in = Some(saved.display().to_string());
    Ok(())
}

fn plain_name(text: &str) -> String {
    let name =
        text.chars().take(60).map(|it| if it.is_alphanumeric() || "._-".contains(it) { it } else { '_' });
    name.collect::<String>().trim_start_matches(['.', '-']).into()
}

/// A new folder named after the coursework's. Nothing that is there already is touched.
fn new_folder(keep: &Path, coursework: &str) -> io::Result<PathBuf> {
    fs::create_dir_all(keep)?;
    let name = plain_name(
        &fs::canonicalize(coursework)
            .unwrap_or(coursework.into())
            .file_name()
            .unwrap_or_default()
            .to_string_lossy(),
    );
    for number in 1.. {
        let path = keep.join(if number == 1 { name.clone() } else { format!("{name}-{number}") });
        match fs::create_dir(&path) {
            Err(error) if error.kind() == io::ErrorKind::AlreadyExists => {}
            outcome => return outcome.map(|()| path),
        }
    }
    Err(io::ErrorKind::AlreadyExists.into())
}

fn copy_matching(from: &Path, to: &Path, is_wanted: impl Fn(&str) -> bool) -> io::Result<()> {
    fs::create_dir_all(to)?;
    for entry in fs::read_dir(from)? {
        let name = entry?.file_name();
        if is_wanted(&name.to_string_lossy()) {
            fs::copy(from.join(&name), to.join(&name))?;
        }
    }
    Ok(())
}

fn save_all(report: &Report, root: &Path, place: &Place, keep: &Path) -> io::Result<PathBuf> {
    let top = new_folder(keep, &report.folder)?;
    copy_matching(place.path(), &top.join("source"), |name| name.ends_with(".c") || name.ends_with(".h"))?;
    copy_matching(&root.join("kit"), &top.join("bin"), |name| name.starts_with("libhuffman"))?;
    for (finding, number) in report.findings.iter().zip(1..) {
        let name = plain_name(finding.function.as_ref().unwrap_or(&finding.file));
        save_finding(report, finding, root, &top, &top.join(format!("{number:02}-{name}")))?;
    }
    Ok(top)
}

fn save_finding(
    report: &Report,
    finding: &Finding,
    root: &Path,
    top: &Path,
    folder: &Path,
) -> io::Result<()> {
    fs::create_dir_all(folder.join("input"))?;
    let (from, command, log) = match &finding.replay {
        Some(Replay::Build { command, log }) => ("../source", command.clone(), log),
        Some(Replay::Run { run, log }) => {
            for file in &run.files {
                write_file(&folder.join("input").join(file.name), &file.bytes, file.mode)?;
            }
            for program in [&run.program].into_iter().chain(&run.preload) {
                let copy = top.join("bin").join(file_name(program));
                if !copy.exists() {
                    fs::copy(root.join(program), copy)?;
                }
            }
            ("input", command(run), log)
        }
        None => return Ok(()),
    };
    let log: Vec<String> = log.lines().map(visible).collect();
    fs::write(
        folder.join("report.txt"),
        format!("{}\n\n{}\n", text::finding(report, finding, &Renderer::plain()), log.join("\n")),
    )?;
    let script = format!(
        "#!/bin/sh\n# Runs the case again, in work/. This runs the coursework with no limits or confinement.\n\
         cd \"$(dirname \"$0\")\" && rm -rf work && cp -Rp {from} work && cd work || exit\n{command}\n"
    );
    write_file(&folder.join("run.sh"), script.as_bytes(), 0o755)
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

fn command(run: &Run) -> String {
    let mut words = vec!["LD_LIBRARY_PATH=../../bin".to_owned()];
    words.extend(run.preload.iter().map(|path| format!("LD_PRELOAD=../../bin/{}", file_name(path))));
    words.extend(
        run.environment.iter().map(|(name, value)| {
            format!("{name}={}", shell_word(&value.replace("symbolize=0", "symbolize=1")))
        }),
    );
    words.push(format!("../../bin/{}", file_name(&run.program)));
    words.extend(run.arguments.iter().map(|word| shell_word(word)));
    let (command, input) = (words.join(" "), run.files.first().map_or("/dev/null", |file| file.name));
    match run.input {
        Input::Nothing => format!("{command} </dev/null"),
        Input::Redirected => format!("{command} <{input} >output"),
        Input::Piped => format!("cat {input} | {command} | cat >output"),
    }
}
