//! The order of a report's findings, which decides where a student starts.

use super::finding::{Finding, Onset, Problem, Rank};
use crate::observe::Fault;

/// What sort of finding it is. Within a rank, they are shown in this order.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Sort {
    DoesNotCompile,
    DoesNotLink,
    /// A misuse of memory that a plain build survives, and that may cause other findings.
    Memory,
    Behaviour,
    NotWritten,
    Leak,
    Undefined,
    Cosmetic,
    Warning,
}

fn sort_of(finding: &Finding) -> Sort {
    match finding.problem {
        Problem::Warning { .. } => Sort::Warning,
        _ if finding.is_cosmetic && finding.rank != Rank::Breaks => Sort::Cosmetic,
        Problem::Misnamed { .. }
        | Problem::Unreadable { .. }
        | Problem::DanglingLink { .. }
        | Problem::NotText
        | Problem::CompileError { .. } => Sort::DoesNotCompile,
        Problem::ChangedHeader { .. }
        | Problem::Lacks { .. }
        | Problem::Undefined { .. }
        | Problem::DefinedTwice { .. }
        | Problem::Linker { .. } => Sort::DoesNotLink,
        Problem::BlankFile | Problem::NotWritten { .. } => Sort::NotWritten,
        Problem::Leak { .. } => Sort::Leak,
        Problem::Fault { is_fatal: false, ref fault, .. } if finding.rank != Rank::Breaks => {
            if matches!(fault, Fault::Undefined(_)) { Sort::Undefined } else { Sort::Memory }
        }
        _ => Sort::Behaviour,
    }
}

/// By rank; then what stops the build; then what their program meets first; then the order of `files`.
pub fn put_in_order(findings: &mut [Finding], files: &[String]) {
    findings.sort_by_key(|finding| {
        let sort = sort_of(finding);
        let is_timed = finding.rank == Rank::Breaks && sort == Sort::Behaviour;
        let onset = if is_timed { finding.onset } else { Onset::default() };
        let position = files.iter().position(|file| *file == finding.owner);
        (finding.rank, sort, onset, position)
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::findings::{Onset, Test};

    #[test]
    fn the_build_comes_first_and_then_what_their_program_meets_first() {
        let finding = |file: &str, rank, problem, input| Finding {
            rank,
            onset: Onset { input, ..Onset::default() },
            ..Finding::new(problem, file, Test::Links)
        };
        let mut findings = [
            finding("a", Rank::Note, Problem::Warning { text: String::new(), more: 0 }, 0),
            finding("b", Rank::Handout, Problem::Leak { bytes: 1, allocated: None }, 0),
            finding("c", Rank::Handout, Problem::UnsetHeap, 0),
            finding("d", Rank::Breaks, Problem::BlankFile, 0),
            finding("e", Rank::Breaks, Problem::UnsetHeap, 5),
            finding("f", Rank::Breaks, Problem::UnsetHeap, 1),
            finding("g", Rank::Breaks, Problem::NotText, 9),
        ];
        put_in_order(&mut findings, &["a", "b", "c", "d", "e", "f", "g"].map(String::from));
        assert_eq!(findings.map(|finding| finding.file).concat(), "gfedcba");
    }
}
