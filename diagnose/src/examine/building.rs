//! What shows before anything runs: errors, warnings, changed headers, and names that do not link.

use super::results::Results;
use crate::build::{HEADER_PROBE, Level, Message, Obstacle, Project, StudentFile, Subject};
use crate::findings::{Case, Excerpt, Finding, Mark, Note, Problem, Rank, Replay, Skip, Suspects, Test};
use crate::source::Source;
use crate::submission::Notice;

pub fn examine(project: &Project) -> Results {
    let mut results = Results::default();
    let student_files = || project.reference.files.iter().filter(|file| !file.is_given);
    for file in student_files() {
        let mark = match project.written(&file.name) {
            Some(theirs) => Mark::passed_if(theirs.compiles && !is_misnamed(project, &file.name)),
            None => Mark::Skipped(Skip::NotWritten),
        };
        results.mark(Test::Compiles { file: file.name.clone() }, mark);
    }
    let mut findings = wrong_names(project);
    for file in &project.files {
        findings.extend(compile_error(project, file));
        findings.extend(warnings(project, file));
    }
    for source in &project.blank_files {
        let finding =
            Finding::new(Problem::BlankFile, &source.name, Test::Compiles { file: source.name.clone() });
        findings.push(Finding { rank: Rank::Breaks, ..finding });
    }
    results.extend(Results { findings, scores: Vec::new() });

    let shared = project.shared_globals.iter();
    let merged = shared.map(|it| defined_twice(project, &it.name, &it.file, &it.other, Merging::Possible));
    results.judge(Test::Links, merged.collect());
    results.judge(Test::Headers, changed_headers(project));
    // These two say nothing about files that are not there.
    if student_files().any(|file| project.written(&file.name).is_none()) {
        for score in
            results.scores.iter_mut().filter(|score| matches!(score.test, Test::Links | Test::Headers))
        {
            score.mark = Mark::Skipped(Skip::NotWritten);
        }
    }
    results
}

pub fn is_misnamed(project: &Project, file: &str) -> bool {
    project
        .submission
        .notices
        .iter()
        .any(|notice| matches!(notice, Notice::Misnamed { name, .. } if name == file))
}

fn wrong_names(project: &Project) -> Vec<Finding> {
    let mut findings = Vec::new();
    for notice in &project.submission.notices {
        let (name, problem) = match notice {
            Notice::Misnamed { path, name } => (name, Problem::Misnamed { path: path.clone() }),
            Notice::DanglingLink { path, name } if project.reference.course.student_files.contains(name) => {
                (name, Problem::DanglingLink { path: path.clone() })
            }
            Notice::Unreadable { path, cause } => {
                let mut files = project.reference.course.student_files.iter();
                let is_its_file = |name: &&String| {
                    path.rsplit('/').next() == Some(name) && project.submission.get(name).is_none()
                };
                let Some(name) = files.find(is_its_file) else { continue };
                (name, Problem::Unreadable { path: path.clone(), cause: cause.clone() })
            }
            _ => continue,
        };
        let finding = Finding::new(problem, name, Test::Compiles { file: name.clone() });
        findings.push(Finding { rank: Rank::Breaks, ..finding });
    }
    findings
}

/// Places a finding on one line, and in the function that the line is in.
pub fn at_line(finding: Finding, source: &Source, line: Option<usize>) -> Finding {
    let Some(line) = line else { return finding };
    let line = line.clamp(1, source.text.lines().count().max(1));
    let function = source.outline.function_at(line).map(|function| function.name.clone());
    let suspects = Suspects::shown(function.into_iter().collect());
    Finding { line: Some(line), suspects, excerpt: Excerpt::of_line(line), ..finding }
}

fn compile_replay(project: &Project, file: &StudentFile, flags: &[&str]) -> Option<Replay> {
    let mut command = project.reference.toolchain.command.clone();
    command.extend(project.common_flags().into_iter().chain(project.warning_flags()));
    command.extend(flags.iter().map(|&flag| flag.to_owned()));
    command.extend(["-fsyntax-only".to_owned(), Project::path_of(file.source)]);
    Some(Replay::Build { command, log: file.log.clone() })
}

/// The compiler's errors that one finding quotes.
const MOST_ERRORS: usize = 3;

/// The first error, in the file that has it, which may be a header.
fn compile_error(project: &Project, file: &StudentFile) -> Option<Finding> {
    if file.compiles {
        return None;
    }
    let messages = Message::all_in(&file.log);
    let mut errors = messages.iter().enumerate().filter(|(_, message)| message.level == Level::Error);
    let first = errors.next();
    let later: Vec<&Message> = errors.map(|(_, error)| error).collect();
    let home = first.and_then(|(_, error)| project.submission.get(&error.file)).unwrap_or(file.source);
    let is_unreadable = |header: &&Source| !header.is_text() && project.includes(file.source, &header.name);
    let home = project.submission.sources.iter().find(is_unreadable).unwrap_or(home);
    let (mut line, mut column, mut noted_line) = (None, None, None);
    let problem = match first {
        _ if !home.is_text() => Problem::NotText,
        Some((index, error)) => {
            let mut notes: Vec<Message> =
                messages[index + 1..].iter().take_while(|it| it.level == Level::Note).cloned().collect();
            if error.file == home.name {
                (line, column) = (Some(error.line), Some(error.column));
                let is_elsewhere = |note: &&Message| note.file == home.name && note.line != error.line;
                noted_line = notes.iter().find(is_elsewhere).map(|note| note.line);
            } else {
                notes.insert(0, error.clone());
            }
            // What follows a header's error differs with the file that includes it.
            let more = if home.name == file.name() { later.len() } else { 0 };
            Problem::CompileError { text: error.text.clone(), notes, more }
        }
        None => {
            let text =
                file.log.lines().rfind(|row| row.contains("error")).unwrap_or("the compiler gives no reason");
            Problem::CompileError { text: text.to_owned(), notes: Vec::new(), more: 0 }
        }
    };
    let finding = Finding::new(problem, &home.name, Test::Compiles { file: file.name().to_owned() });
    let mut finding = at_line(finding, home, line);
    // A missing semicolon or brace is noticed on a later line.
    let earlier = (1..finding.line.unwrap_or(0)).rev().find(|&line| home.outline.has_code(line));
    finding.excerpt.lines.extend(noted_line.or(earlier));
    let mut texts_shown: Vec<&String> = first.iter().map(|(_, error)| &error.text).collect();
    for error in later.into_iter().filter(|error| error.file == home.name && home.name == file.name()) {
        if texts_shown.len() < MOST_ERRORS && !texts_shown.contains(&&error.text) {
            texts_shown.push(&error.text);
            finding.notes.push(Note::LaterError(error.clone()));
        }
    }
    Some(Finding { rank: Rank::Breaks, column, replay: compile_replay(project, file, &[]), ..finding })
}

/// The first warning of each kind in a file.
fn warnings(project: &Project, file: &StudentFile) -> Vec<Finding> {
    let mut all = Message::all_in(&file.log);
    // The compiler skips what it cannot parse, and then misses the uses in it.
    all.retain(|it| it.level == Level::Warning && (file.compiles || !it.kind().contains("unused")));
    let mut findings = Vec::new();
    for (index, message) in all.iter().enumerate().take(200) {
        let is_alike = |other: &&Message| other.file == message.file && other.kind() == message.kind();
        let Some(source) = project.submission.get(&message.file) else { continue };
        if all[..index].iter().any(|other| is_alike(&other)) {
            continue;
        }
        let more = all[index + 1..].iter().filter(is_alike).count();
        let problem = Problem::Warning { text: message.text.clone(), more };
        let finding = Finding::new(problem, &message.file, Test::Compiles { file: file.name().to_owned() });
        findings.push(Finding {
            rank: Rank::Note,
            column: Some(message.column),
            replay: compile_replay(project, file, &["-Werror"]),
            ..at_line(finding, source, Some(message.line))
        });
    }
    findings
}

fn changed_headers(project: &Project) -> Vec<Finding> {
    let mut findings: Vec<Finding> = Vec::new();
    for change in &project.header_changes {
        let Some(source) = project.submission.get(&change.header) else { continue };
        let is_their_design = project.reference.course.student_files.contains(&change.header);
        if is_their_design || findings.iter().any(|finding| finding.file == change.header) {
            continue;
        }
        let problem = Problem::ChangedHeader {
            subject: change.subject.clone(),
            prevents_mixing: change.prevents_mixing,
        };
        let mut finding = at_line(Finding::new(problem, &change.header, Test::Headers), source, change.line);
        if let Subject::Function(name) = &change.subject {
            finding.suspects = Suspects::shown(vec![name.clone()]);
        }
        let command = [&project.reference.toolchain.command[..], &project.common_flags()].concat();
        let command = [command, vec!["-fsyntax-only".to_owned(), HEADER_PROBE.to_owned()]].concat();
        finding.replay = Some(Replay::Build { command, log: String::new() });
        findings.push(finding);
    }
    findings
}

/// The finding for a name that the course demands of a file.
pub fn lacks(project: &Project, file: &StudentFile, name: &str) -> Finding {
    let is_variable = project.interface.get(name).is_some_and(|public| !public.is_function);
    let hidden = file.source.outline.function(name).map(|function| function.first_line);
    let problem = Problem::Lacks { name: name.to_owned(), is_variable, is_hidden: hidden.is_some() };
    let finding = Finding::new(problem, file.name(), Test::HasEveryFunction { file: file.name().to_owned() });
    let mut finding =
        at_line(finding, file.source, hidden.or(file.source.outline.use_line(name).filter(|_| is_variable)));
    // A function that uses a missing variable is not at fault.
    finding.suspects = if is_variable { Suspects::default() } else { Suspects::shown(vec![name.to_owned()]) };
    let flags = [format!("-Wl,--require-defined={name}")];
    Finding { replay: link_replay(project, file.name(), &flags), ..finding }
}

/// The command that links a file with all of their modules and helpers.
fn link_replay(project: &Project, file: &str, flags: &[String]) -> Option<Replay> {
    let has_main = |file: &&StudentFile| file.defines("main");
    let program = project.written(file).filter(has_main).or(project.files.iter().find(has_main));
    let mut command = [&project.reference.toolchain.command[..], &project.common_flags(), flags].concat();
    command.extend(["-w", "-fno-common"].map(String::from));
    for file in program.into_iter().chain(project.files.iter().filter(|file| !has_main(file))) {
        command.push(Project::path_of(file.source));
    }
    command.push("-lm".to_owned());
    Some(Replay::Build { command, log: String::new() })
}

/// Whether -fcommon makes two definitions one.
#[derive(PartialEq)]
enum Merging {
    Possible,
    Impossible,
}

fn defined_twice(project: &Project, name: &str, file: &str, other: &str, merging: Merging) -> Finding {
    let (first, second) = (file.to_owned(), other.to_owned());
    let problem = Problem::DefinedTwice {
        name: name.to_owned(),
        first,
        second,
        is_merged: merging == Merging::Possible,
    };
    // A definition in a header is in every file that includes it.
    let headers = project.submission.sources.iter().filter(|source| source.name.ends_with(".h"));
    let home =
        project.submission.get(file).into_iter().chain(headers).find(|source| source.outline.defines(name));
    let mut finding = Finding::new(problem, file, Test::Links);
    if let Some(source) = home {
        finding.file.clone_from(&source.name);
        finding = at_line(finding, source, source.outline.global_line(name));
    }
    Finding { replay: link_replay(project, file, &[]), ..finding }
}

/// The finding for what stops a program from being built, unless `examine` has made it already.
pub fn obstacle_finding(project: &Project, culprit: &str, obstacle: &Obstacle) -> Option<Finding> {
    let finding = match obstacle {
        Obstacle::DoesNotCompile { .. } | Obstacle::CannotMix { .. } => return None,
        Obstacle::Lacks { file, name } => lacks(project, project.written(file)?, name),
        Obstacle::DefinedTwice { file, name, other } => {
            defined_twice(project, name, file, other, Merging::Impossible)
        }
        Obstacle::Undefined { file, name } => {
            let source = project.submission.get(file)?;
            let finding = Finding::new(Problem::Undefined { name: name.clone() }, file, Test::Links);
            let mut finding = at_line(finding, source, source.outline.use_line(name));
            let program = project.files.iter().find(|it| it.defines("main") && it.defines(name));
            finding.notes.extend(program.map(|it| Note::DefinedInProgram(it.name().to_owned())));
            Finding { replay: link_replay(project, file, &[]), ..finding }
        }
        Obstacle::Linker { complaint } => {
            let finding =
                Finding::new(Problem::Linker { complaint: complaint.clone() }, culprit, Test::Links);
            Finding { replay: link_replay(project, culprit, &[]), ..finding }
        }
    };
    Some(Finding { rank: Rank::Breaks, owner: culprit.to_owned(), ..finding })
}

/// The compiler's warnings in one function of a file, less those that are only about style.
pub fn warnings_in(project: &Project, file: &str, function: &str) -> Vec<Message> {
    const HARMLESS: [&str; 9] = [
        "unused",
        "sign-",
        "conversion]",
        "prototype",
        "newline",
        "format",
        "shorten",
        "double-promotion",
        "vla",
    ];
    let mut messages = all_warnings_in(project, file, function);
    messages.retain(|message| {
        message.kind() == "int-conversion]" || !HARMLESS.iter().any(|flag| message.kind().contains(flag))
    });
    messages
}

/// An unused variable or parameter does no harm, but it hints at a statement that is missing.
pub fn leaves_a_name_unused(project: &Project, file: &str, function: &str) -> bool {
    all_warnings_in(project, file, function).iter().any(|message| message.kind().contains("unused"))
}

fn all_warnings_in(project: &Project, file: &str, function: &str) -> Vec<Message> {
    let Some(theirs) = project.written(file) else { return Vec::new() };
    let mut messages = Message::all_in(&theirs.log);
    messages.retain(|message| {
        let is_there = theirs.source.outline.function_at(message.line).is_some_and(|it| it.name == function);
        message.level == Level::Warning && message.file == file && is_there
    });
    messages
}

/// Adds to each finding that breaks the program the first warning in its suspects, and shows that line.
pub fn add_warnings(project: &Project, findings: &mut [Finding]) {
    for finding in findings.iter_mut().filter(|it| it.rank == Rank::Breaks && it.case != Case::None) {
        let warning_in = |function: &String| {
            // In a long main, only a warning on a line that is shown has anything to do with it.
            let is_near = |warning: &Message| {
                function != "main"
                    || finding.excerpt.lines.contains(&warning.line)
                    || warning.kind().contains("uninitialized")
            };
            warnings_in(project, &finding.file, function).into_iter().find(is_near)
        };
        if let Some(warning) = finding.suspects.functions.iter().find_map(warning_in) {
            finding.excerpt.promote(warning.line);
            finding.notes.push(Note::Warning(warning));
        }
    }
}
