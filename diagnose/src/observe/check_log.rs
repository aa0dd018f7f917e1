//! What a check said while it ran. It writes to a record, so that closing stderr loses nothing.

use crate::sandbox::Outcome;

/// How a check ended, if it neither failed nor was cut short.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum End {
    Passed,
    /// It gave up, because a step that another check covers failed.
    Blocked,
}

/// A check's words on the last case that it tried.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct CheckLog {
    /// Follows "after".
    pub calls: Option<String>,
    /// Follows "expected". It is set if the check failed.
    pub expected: Option<String>,
    pub end: Option<End>,
    /// This and the next two replace the check's own, because it saw a known symptom.
    pub function: Option<String>,
    pub problem: Option<String>,
    pub hint: Option<String>,
    /// Failures with the same cause are one mistake.
    pub cause: Option<String>,
}

impl CheckLog {
    pub fn of(outcome: &Outcome) -> CheckLog {
        outcome.records.get("check").map(|record| CheckLog::parse(record)).unwrap_or_default()
    }

    fn parse(record: &[u8]) -> CheckLog {
        let mut log = CheckLog::default();
        for line in String::from_utf8_lossy(record).lines() {
            let Some((key, text)) = line.strip_prefix("check: ").and_then(|rest| rest.split_once(": "))
            else {
                continue;
            };
            let words = Some(text.to_owned());
            match (key, text) {
                // A symptom belongs to the case in which it was seen.
                ("calls", _) => log = CheckLog { calls: words, ..CheckLog::default() },
                ("expected", _) => log.expected = words,
                ("function", _) => log.function = words,
                ("problem", _) => log.problem = words,
                ("hint", _) => log.hint = words,
                ("cause", _) => log.cause = words,
                ("end", "passed") => log.end = Some(End::Passed),
                ("end", "blocked") => log.end = Some(End::Blocked),
                _ => {}
            }
        }
        log
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_last_case_counts() {
        let record = b"check: calls: a push\ncheck: hint: Why?\ncheck: calls: pushes of: a b\n\xff\n\
            check: problem: loses one\ncheck: expected: 2, and got 1\n";
        let right = CheckLog {
            calls: Some("pushes of: a b".into()),
            expected: Some("2, and got 1".into()),
            problem: Some("loses one".into()),
            ..CheckLog::default()
        };
        assert_eq!(CheckLog::parse(record), right);
    }

    #[test]
    fn a_check_that_was_cut_short_has_no_end() {
        assert_eq!(CheckLog::parse(b"check: end: passed\n").end, Some(End::Passed));
        assert_eq!(CheckLog::parse(b"check: end: blocked\n").end, Some(End::Blocked));
        assert_eq!(CheckLog::parse(b"check: calls: a push\ncheck: end: pas").end, None);
    }
}
