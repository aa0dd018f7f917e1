//! What a stage adds to a report.

use crate::findings::{Finding, Mark, Rank, Score, Test};

/// Some findings, and the marks of some tests.
#[derive(Default)]
pub struct Results {
    pub findings: Vec<Finding>,
    pub scores: Vec<Score>,
}

impl Results {
    pub fn mark(&mut self, test: Test, mark: Mark) {
        self.scores.push(Score { test, mark });
    }

    /// Records a test, which passes if it found nothing above a note.
    pub fn judge(&mut self, test: Test, findings: Vec<Finding>) {
        self.mark(test, Mark::passed_if(findings.iter().all(|finding| finding.rank == Rank::Note)));
        self.findings.extend(findings);
    }

    /// Adds another stage's results. Where both find the same thing, it is kept once, at the higher rank.
    pub fn extend(&mut self, more: Self) {
        for finding in more.findings {
            let is_same = |old: &&mut Finding| {
                old.file == finding.file && old.line == finding.line && old.problem == finding.problem
            };
            match self.findings.iter_mut().find(is_same) {
                Some(old) if finding.rank < old.rank => *old = finding,
                Some(_) => {}
                None => self.findings.push(finding),
            }
        }
        self.scores.extend(more.scores);
    }
}
