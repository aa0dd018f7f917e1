//! The sentences that open a report: what the program does, what is to blame, and where to start.

use super::cases;
use super::finding::{is_suspect_outside_title, place};
use super::problems;
use super::words::{clipped, is_or_are, list, visible};
use crate::build::{Obstacle, Tie, TieCause};
use crate::findings::{Finding, Problem, Proviso, Rank, Report, Test, Verdict};
use crate::submission::Notice;

pub fn verdict_name(verdict: Verdict) -> &'static str {
    match verdict {
        Verdict::Works => "works",
        Verdict::Fails => "fails",
        Verdict::DoesNotBuild => "does not build",
        Verdict::Unfinished => "unfinished",
        Verdict::NotChecked => "not checked",
    }
}

/// To follow "but".
pub fn proviso(proviso: Proviso) -> &'static str {
    match proviso {
        Proviso::NeedsCommon => "it links only with -fcommon",
        Proviso::UsesUnsetMemory => "it uses memory that it never set",
        Proviso::MisusesMemory => "it uses memory that is not its own",
        Proviso::StackGrows => "its stack grows with the input",
    }
}

/// What the program does, and which files are to blame.
pub fn summary(report: &Report) -> Vec<String> {
    let mut sentences = Vec::new();
    match report.verdict {
        Verdict::NotChecked => return sentences,
        Verdict::Unfinished => {
            let verb = is_or_are(report.unwritten.len());
            sentences.push(format!(
                "Your program is unfinished: {} {verb} not written yet.",
                list(&report.unwritten)
            ));
            if !report.outcome_leaves_out.is_empty() {
                sentences
                    .push(format!("Until then, we cannot run your {}.", list(&report.outcome_leaves_out)));
            } else if report.files.len() > report.unwritten.len() {
                let files = if report.unwritten.len() == 1 { "that file" } else { "those files" };
                sentences.push(format!("With ours in place of {files}, it {}", behaviour(report)));
            }
        }
        _ => sentences.push(format!("Your program {}", behaviour(report))),
    }
    sentences.extend(report.provisos.iter().map(|&it| format!("But {}.", proviso(it))));
    if report.verdict == Verdict::Works {
        sentences.extend(doubt(report).map(String::from));
    }
    sentences.extend(merged_global(report));
    if report.seems_another_assignment {
        sentences.push("Your programs call no function of this assignment. Is this the right folder?".into());
    }
    let swapped: Vec<&String> =
        report.culprits.iter().chain(report.swapped_along.iter().map(|tie| &tie.follower)).collect();
    let has_failed = report.outcome.obstacle.is_some() || !report.outcome.failed.is_empty();
    if has_failed && !swapped.is_empty() && swapped.iter().all(|file| file.ends_with(".c")) {
        let result = if report.outcome.has_untried_inputs { "it works on those inputs" } else { "it works" };
        sentences.push(format!("With our {} in place of yours, {result}.", list(&swapped)));
    }
    if !report.lent_functions.is_empty() {
        let names = list(&report.lent_functions);
        sentences.push(format!("Our files need what yours lack, so we also supplied {names}."));
    }
    sentences.extend(ties(&report.swapped_along));
    sentences
}

/// Says that the program was built in a way that its author's compiler may refuse, unless a proviso does.
fn merged_global(report: &Report) -> Option<String> {
    let name = report.findings.iter().find_map(|finding| match &finding.problem {
        Problem::DefinedTwice { name, is_merged: true, .. } => Some(name),
        _ => None,
    })?;
    (!report.provisos.contains(&Proviso::NeedsCommon)).then(|| {
        format!("Your files define {name} twice, so they need the flag -fcommon to link. We used it.")
    })
}

/// Why a program that works on our inputs may not work for its author.
fn doubt(report: &Report) -> Option<&'static str> {
    let is_wrong_result = |finding: &Finding| {
        let is_of_a_function = matches!(finding.test, Test::Check { .. }) && !finding.is_cosmetic;
        let is_wrong = matches!(
            finding.problem,
            Problem::Mismatch { .. } | Problem::Fault { .. } | Problem::Stopped { .. }
        );
        finding.rank != Rank::Note && is_of_a_function && is_wrong
    };
    if report.provisos.iter().any(|it| matches!(it, Proviso::MisusesMemory | Proviso::UsesUnsetMemory)) {
        Some("So it may fail with another compiler, or on other files.")
    } else if report.findings.iter().any(is_wrong_result) {
        Some("It may still fail on other files, because not all of your functions pass our checks.")
    } else {
        None
    }
}

/// To follow "Your program".
fn behaviour(report: &Report) -> String {
    let outcome = &report.outcome;
    let misnamed = report.findings.iter().find(|finding| matches!(finding.problem, Problem::Misnamed { .. }));
    if let Some(finding) = misnamed {
        return format!("does not build: there is no file called {}.", finding.file);
    } else if let Some(obstacle) = &outcome.obstacle {
        let broken_header = report
            .findings
            .first()
            .filter(|it| matches!(it.problem, Problem::CompileError { .. } | Problem::NotText));
        let is_its_name = |finding: &&Finding| {
            matches!((&finding.problem, obstacle), (Problem::Undefined { name }, Obstacle::Undefined { file, name: other })
                if name == other && finding.file == *file)
        };
        return match (broken_header, report.findings.iter().find(is_its_name)) {
            (Some(finding), _) => format!("does not build: {} does not compile.", finding.file),
            (None, Some(finding)) => format!("does not build: {}.", problems::title(finding)),
            (None, None) => format!("does not build: {}.", obstacle_clause(obstacle)),
        };
    }
    let (passed, total) = (outcome.passed.len(), outcome.passed.len() + outcome.failed.len());
    let Some(first) = outcome.failed.first() else {
        let deed = if outcome.is_round_trip { "gives back" } else { "gives the right output for" };
        let inputs = if total == 1 { "our input".to_owned() } else { format!("all {total} of our inputs") };
        let verdict = if report.verdict == Verdict::Works { "works: it " } else { "" };
        return format!("{verdict}{deed} {inputs}.");
    };
    let extent = match passed {
        0 if total == 1 => "fails on our input".to_owned(),
        0 => format!("fails on all {total} of the inputs that we tried"),
        _ if outcome.passes_only_when_empty => "fails on every input with content that we tried".to_owned(),
        _ => format!("fails on {} of the {total} inputs that we tried", outcome.failed.len()),
    };
    let said = first
        .last_words
        .as_ref()
        .map(|words| format!(" The last thing that it prints is \"{}\".", clipped(words, 80)))
        .unwrap_or_default();
    format!(
        "{extent}. On {}, {}.{said}",
        first.command.input.name,
        cases::symptom(&first.command, &first.symptom)
    )
}

pub fn obstacle_clause(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::DoesNotCompile { file } => format!("{file} does not compile"),
        Obstacle::Lacks { file, name } => format!("{file} lacks {name}"),
        Obstacle::DefinedTwice { file, name, .. } if name == "main" => problems::stray_main(file),
        Obstacle::DefinedTwice { file, name, other } => {
            format!("{name} is defined twice, in {file} and in {other}")
        }
        Obstacle::Undefined { file, name } => {
            format!("{file} uses {name}, which no file of its program defines")
        }
        Obstacle::CannotMix { file } => format!("{file} cannot be mixed with the reference's files"),
        Obstacle::Linker { complaint } => format!("the linker says \"{}\"", clipped(complaint, 120)),
    }
}

/// Why some files had to be swapped along, or could not be tried.
fn ties(ties: &[Tie]) -> Vec<String> {
    let mut sentences = Vec::new();
    for tie in ties {
        let (leader, follower) = (&tie.leader, &tie.follower);
        let is_mutual = ties.iter().any(|other| other.follower == *leader);
        let excuse =
            if is_mutual { String::new() } else { format!(" That by itself is no fault of {follower}.") };
        let sentence = match &tie.cause {
            TieCause::PrivateName(name) => {
                format!(
                    "Your {follower} uses {name} from your {leader}, so it cannot be tried with our {leader}.{excuse}"
                )
            }
            TieCause::SharedGlobal(name) => format!(
                "Your {follower} and {leader} both define {name}, and may share it, so {follower} cannot be tried with our {leader}.{excuse}"
            ),
            TieCause::ReferenceState => format!(
                "Our {leader} and {follower} only work together, so your {follower} cannot be tried with our {leader}.{excuse}"
            ),
            TieCause::Header(header) => {
                let files: Vec<&String> =
                    ties.iter().filter(|other| other.cause == tie.cause).map(|it| &it.follower).collect();
                format!(
                    "Your {header} differs from ours, so {} cannot be mixed with our files, and we blame no one file.",
                    list(&files)
                )
            }
        };
        if !sentences.contains(&sentence) {
            sentences.push(sentence);
        }
    }
    sentences
}

/// The summary, and then where to start.
pub fn sentences(report: &Report) -> Vec<String> {
    let mut sentences = summary(report);
    let first = report
        .findings
        .first()
        .filter(|first| first.rank == Rank::Breaks && first.problem != Problem::BlankFile);
    match (first, report.unwritten.first()) {
        (Some(first), _) => {
            let doubt = if !first.suspects.is_sure() && is_suspect_outside_title(first) {
                " That function is our guess."
            } else {
                ""
            };
            sentences.push(format!("Start with {}.{doubt}", place(report, first)));
        }
        (None, Some(file)) => {
            let has_others = report.findings.iter().any(|it| it.rank != Rank::Breaks);
            let rest = if has_others { " Then come back to the findings below." } else { "" };
            sentences.push(format!("Start with {file}.{rest}"));
        }
        (None, None) => {}
    }
    sentences.extend(report.error.clone());
    sentences.iter().map(|sentence| visible(sentence)).collect()
}

/// How the folder was read: what was left out, and what stood in.
pub fn remarks(report: &Report) -> Vec<String> {
    let mut remarks = Vec::new();
    let mut copies = Vec::new();
    for notice in &report.notices {
        match notice {
            Notice::FoundBelow { path } => {
                remarks.push(format!("We took the folder {path} for the assignment."))
            }
            Notice::Misnamed { path, name } => {
                remarks.push(format!("We checked {path} as if it were {name}."))
            }
            Notice::DanglingLink { path, .. } => {
                remarks.push(format!("We left out {path}, which is a link to nothing."))
            }
            Notice::Unreadable { path, cause } => remarks.push(format!("We left out {path}: {cause}.")),
            Notice::TooLarge { path } => remarks.push(format!("We left out {path}, which is too large.")),
            Notice::Copy { path, of } => copies.push(format!("{path} (like {of})")),
        }
    }
    if !copies.is_empty() {
        remarks.push(format!("We left out what looks like a copy or a draft: {}.", copies.join(", ")));
    }
    if !report.unused_files.is_empty() {
        remarks
            .push(format!("We left out {}, which nothing that compiles uses.", list(&report.unused_files)));
    }
    let mut given: Vec<&String> =
        report.completed_with.iter().filter(|file| !report.unwritten.contains(file)).collect();
    given.extend(&report.borrowed_headers);
    if !given.is_empty() {
        remarks.push(format!("The folder lacks the course's {}, so ours stood in.", list(&given)));
    }
    remarks.iter().map(|remark| visible(remark)).collect()
}
