//! What was learned about a folder. The checks fill it in, and the renderers only read it.

use crate::runner::Run;
use crate::source::Source;
use std::path::Path;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    /// In a culprit, and a round trip depends on it.
    Breaks,
    Handout,
    Note,
}

/// What sort of fault a finding is. Within a rank, they are shown in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Build,
    /// It happens in ordinary use, so it can break a round trip.
    Essential,
    Behaviour,
    /// The file is sound, but cannot do without another that is not.
    Coupling,
    Leak,
    Undefined,
    Print,
    Warning,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Works,
    Fails,
    DoesNotBuild,
    NotChecked,
}

/// How to see a finding again.
#[derive(Clone)]
pub enum Replay {
    Run {
        run: Box<Run>,
        log: String,
    },
    /// A shell command for a copy of the folder.
    Build {
        command: String,
        log: String,
    },
}

#[derive(Clone)]
pub struct Finding {
    pub rank: Rank,
    pub kind: Kind,
    pub file: String,
    pub function: Option<String>,
    pub line: Option<usize>,
    /// What is wrong, in a line.
    pub title: String,
    /// The calls, what was expected and what came.
    pub case: Option<String>,
    pub hint: Option<String>,
    /// What its file's line in the report says, if it is the file's first finding.
    pub summary: String,
    /// The name of the check that it fails.
    pub check: String,
    /// The header's functions whose fault this is. `function` may be a helper of theirs.
    pub owners: Vec<String>,
    /// Findings in one file with the same cause are reported once.
    pub cause: Option<String>,
    pub is_missing_function: bool,
    pub is_crash: bool,
    pub replay: Option<Replay>,
}

impl Finding {
    /// A departure from the hand-out, at no line yet.
    pub fn new(kind: Kind, file: &str, check: &str, title: String) -> Self {
        Self {
            rank: Rank::Handout,
            kind,
            file: file.into(),
            function: None,
            line: None,
            summary: title.clone(),
            title,
            case: None,
            hint: None,
            check: check.into(),
            owners: Vec::new(),
            cause: None,
            is_missing_function: false,
            is_crash: false,
            replay: None,
        }
    }

    /// Places it on a line, and in the function that the line is in.
    pub fn at(self, source: &Source, line: Option<usize>) -> Self {
        let line = line.unwrap_or(1).clamp(1, source.text.lines().count().max(1));
        let function = source.outline.function_at(line).map(|function| function.name.clone());
        Self { line: (!source.text.is_empty()).then_some(line), function, ..self }
    }

    pub fn with_case(self, case: impl Into<String>) -> Self {
        Self { case: Some(case.into()), ..self }
    }

    pub fn with_hint(self, hint: &str) -> Self {
        Self { hint: (!hint.is_empty()).then(|| hint.into()), ..self }
    }

    pub fn message(&self) -> String {
        self.case.as_ref().map_or(self.title.clone(), |case| format!("{}: {case}", self.title))
    }
}

/// How one check went.
#[derive(Clone)]
pub struct Score {
    pub check: String,
    /// Why it did not pass.
    pub failure: Option<String>,
}

/// The outcome of some checks.
#[derive(Default)]
pub struct Results {
    pub findings: Vec<Finding>,
    pub scores: Vec<Score>,
}

impl Results {
    pub fn pass(&mut self, check: &str) {
        self.scores.push(Score { check: check.into(), failure: None });
    }

    pub fn skip(&mut self, check: &str, reason: &str) {
        self.scores.push(Score { check: check.into(), failure: Some(reason.into()) });
    }

    /// Records a check, which passes if it found nothing above a note.
    pub fn judge(&mut self, check: &str, findings: impl IntoIterator<Item = Finding>) {
        let mut failure = None;
        for finding in findings {
            failure = failure.or((finding.rank != Rank::Note).then(|| finding.message()));
            self.add(finding);
        }
        self.scores.push(Score { check: check.into(), failure });
    }

    /// Adds a finding, unless its cause is already reported.
    pub fn add(&mut self, finding: Finding) {
        let is_same = |old: &&mut Finding| {
            old.file == finding.file && old.cause.is_some() && old.cause == finding.cause
        };
        match self.findings.iter_mut().find(is_same) {
            // A crash says more than the undefined behaviour that leads to it.
            Some(old) if old.kind == Kind::Undefined && finding.kind < old.kind => *old = finding,
            Some(old) => {
                (old.kind, old.rank) = (old.kind.min(finding.kind), old.rank.min(finding.rank));
                old.owners.extend(finding.owners);
            }
            None => self.findings.push(finding),
        }
    }

    pub fn extend(&mut self, more: Self) {
        more.findings.into_iter().for_each(|finding| self.add(finding));
        self.scores.extend(more.scores);
    }
}

/// A file that has a line in the report.
pub struct FileRow {
    pub name: String,
    /// The student's other files that it needs.
    pub helpers: Vec<String>,
}

pub struct Report {
    /// As it was given.
    pub folder: String,
    /// The edition's id and its name.
    pub edition: Option<(&'static str, &'static str)>,
    pub verdict: Verdict,
    /// What the program does, in a few sentences.
    pub outcome: Vec<String>,
    pub culprits: Vec<String>,
    /// The files that the folder lacks, for which ours stood in.
    pub completed_with: Vec<String>,
    pub files: Vec<FileRow>,
    /// In the order in which they are shown.
    pub findings: Vec<Finding>,
    pub scores: Vec<Score>,
    /// Each file with a finding, and its text.
    pub texts: Vec<(String, String)>,
    /// Where the findings were saved.
    pub kept_in: Option<String>,
    /// Why the folder could not be checked, or its findings not saved.
    pub trouble: Option<String>,
}

impl Report {
    pub fn new(folder: &Path) -> Self {
        Self {
            folder: folder.display().to_string(),
            edition: None,
            verdict: Verdict::NotChecked,
            outcome: Vec::new(),
            culprits: Vec::new(),
            completed_with: Vec::new(),
            files: Vec::new(),
            findings: Vec::new(),
            scores: Vec::new(),
            texts: Vec::new(),
            kept_in: None,
            trouble: None,
        }
    }

    pub fn count(&self, rank: Rank) -> usize {
        self.findings.iter().filter(|finding| finding.rank == rank).count()
    }

    /// The exit status that this folder calls for.
    pub fn status(&self) -> u8 {
        if self.trouble.is_some() { 2 } else { u8::from(self.count(Rank::Note) < self.findings.len()) }
    }
}

impl Rank {
    pub fn id(self) -> &'static str {
        match self {
            Self::Breaks => "breaks",
            Self::Handout => "handout",
            Self::Note => "note",
        }
    }
}

impl Verdict {
    pub fn id(self) -> &'static str {
        match self {
            Self::Works => "works",
            Self::Fails => "fails",
            Self::DoesNotBuild => "does not build",
            Self::NotChecked => "not checked",
        }
    }
}
