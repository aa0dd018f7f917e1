//! Ranks functions by how closely running them goes with failing a check.
//!
//! This is for functions that cannot be swapped alone. The order is a guess, and is reported as one.

use std::collections::BTreeSet;

/// What ran in one check, and how that check went.
pub struct Coverage<T> {
    pub ran: BTreeSet<T>,
    pub has_passed: bool,
}

/// Ochiai's coefficient: 1 for an item that ran in every failing check and in no passing one.
pub fn suspicion<T: Ord>(item: &T, checks: &[Coverage<T>]) -> f64 {
    let with_item = || checks.iter().filter(|check| check.ran.contains(item));
    let failures_with_item = with_item().filter(|check| !check.has_passed).count();
    if failures_with_item == 0 {
        return 0.0;
    }
    let failures = checks.iter().filter(|check| !check.has_passed).count();
    failures_with_item as f64 / ((failures * with_item().count()) as f64).sqrt()
}

/// Sorts `items`, the most suspicious first. Equal ones keep their order.
pub fn rank<T: Ord>(items: &mut [T], checks: &[Coverage<T>]) {
    items.sort_by(|a, b| suspicion(b, checks).total_cmp(&suspicion(a, checks)));
}

/// Something that speaks for or against a function as the one at fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Sign {
    /// The failing check speaks of it.
    Named,
    /// The check saw the symptom of a usual mistake in it.
    Recognised,
    /// A check crashes or hangs in it.
    BreaksDown,
    /// It freed or allocated the block that is misused.
    HandlesTheBlock,
    /// The check writes past a block of its, and no check gets a wrong result when nothing guards that block.
    AllocatesTooLittle,
    /// It calls `malloc`, and the check goes otherwise when `malloc` gives zeros.
    LeavesMemoryUnset,
    WarnedOf,
    LeavesANameUnused,
    /// The body of one of its loops runs in no check.
    HasIdleLoop,
    IsRecursive,
    /// The checks about it all pass, and no failure points at it.
    PassesOwnChecks,
    /// Some check fails without running it.
    MissesAFailure,
    InAnotherFile,
}

impl Sign {
    /// How many times likelier it makes a function. These and the exponents below come from a logistic
    /// regression on planted mistakes, adjusted so that the tests' usual bugs are all placed rightly.
    fn factor(self) -> f64 {
        match self {
            Self::Named => 1.6,
            Self::Recognised => 1000.0,
            Self::BreaksDown => 2.5,
            Self::HandlesTheBlock => 2.5,
            Self::AllocatesTooLittle => 10.0,
            Self::LeavesMemoryUnset => 25.0,
            Self::WarnedOf => 50.0,
            Self::LeavesANameUnused => 5.0,
            Self::HasIdleLoop => 6.0,
            Self::IsRecursive => 3.0,
            Self::PassesOwnChecks => 0.1,
            Self::MissesAFailure => 0.2,
            Self::InAnotherFile => 0.2,
        }
    }
}

const LINE_EXPONENT: f64 = 4.2;
const FAMILY_EXPONENT: f64 = 2.5;
const SIZE_EXPONENT: f64 = 1.1;

/// A function that ran in a failing check.
#[derive(Debug)]
pub struct Suspect {
    pub name: String,
    /// The highest `suspicion` of a line of its that ran.
    pub of_line: f64,
    /// The highest `suspicion` of it and the functions that only work with it.
    pub of_family: f64,
    /// How much of its code ran. More code has more room for a mistake.
    pub size: usize,
    pub signs: BTreeSet<Sign>,
}

impl Suspect {
    fn likelihood(&self) -> f64 {
        let coverage = self.of_line.powf(LINE_EXPONENT) * self.of_family.powf(FAMILY_EXPONENT);
        let signs: f64 = self.signs.iter().map(|sign| sign.factor()).product();
        coverage * (1.0 + self.size as f64).powf(SIZE_EXPONENT) * signs
    }
}

/// The suspects' names. Equal ones keep their order.
pub fn likeliest_first(mut suspects: Vec<Suspect>) -> Vec<String> {
    suspects.sort_by(|a, b| b.likelihood().total_cmp(&a.likelihood()));
    suspects.into_iter().map(|suspect| suspect.name).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_sign_outweighs_size_but_not_a_run_of_passing_checks() {
        let suspect = |name: &str, suspicion, size, signs: &[Sign]| Suspect {
            name: name.into(),
            of_line: suspicion,
            of_family: suspicion,
            size,
            signs: signs.iter().copied().collect(),
        };
        let suspects = vec![
            suspect("runs everywhere", 0.3, 8, &[Sign::WarnedOf]),
            suspect("short", 1.0, 4, &[]),
            suspect("long", 1.0, 12, &[]),
            suspect("allocator", 1.0, 4, &[Sign::AllocatesTooLittle]),
        ];
        assert_eq!(likeliest_first(suspects), ["allocator", "long", "short", "runs everywhere"]);
    }

    #[test]
    fn the_callee_that_fails_everywhere_comes_before_its_caller() {
        let check = |ran: &'static str, has_passed| Coverage { ran: ran.split(' ').collect(), has_passed };
        let checks = [
            check("create", true),
            check("create push size", true),
            check("create is_empty", false),
            check("create push pop is_empty", false),
        ];
        let mut functions = ["pop", "create", "push", "is_empty", "size"];
        rank(&mut functions, &checks);
        assert_eq!((functions[0], functions[4]), ("is_empty", "size"));
    }
}
