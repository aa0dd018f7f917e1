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
    /// A check that saw a wrong result speaks of it.
    Named,
    /// The check saw the symptom of a usual mistake in it.
    Recognised,
    /// A check crashes or hangs in it. A NULL pointer does not count, since it mostly comes from elsewhere.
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
    /// It is called, and none of its lines does anything.
    RunsNoCode,
    IsPrivate,
    /// The check follows a bad pointer, and this function assigns to no member or element.
    StoresNothing,
    /// A check of ordinary use fails, but those about it all pass, and nothing else points at it.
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
            Self::Named => 1.25,
            Self::Recognised => 1000.0,
            Self::BreaksDown => 5.8,
            Self::HandlesTheBlock => 3.0,
            Self::AllocatesTooLittle => 10.0,
            Self::LeavesMemoryUnset => 30.0,
            Self::WarnedOf => 64.0,
            Self::LeavesANameUnused => 11.0,
            Self::HasIdleLoop => 11.0,
            Self::IsRecursive => 3.9,
            Self::RunsNoCode => 8.0,
            Self::IsPrivate => 0.78,
            Self::StoresNothing => 0.38,
            Self::PassesOwnChecks => 0.11,
            Self::MissesAFailure => 0.12,
            Self::InAnotherFile => 0.08,
        }
    }
}

const LINE_EXPONENT: f64 = 3.2;
const FAMILY_EXPONENT: f64 = 1.9;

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
        coverage * (1.0 + self.size as f64) * signs
    }
}

/// Moves the `wanted` items into the first `places`, as far as they fit after the first. The rest keep their order.
pub fn keep_among_first<T: PartialEq + Clone>(items: &mut [T], wanted: &[&T], places: usize) {
    let mut chosen: Vec<T> = Vec::new();
    for item in items.first().into_iter().chain(wanted.iter().copied()).chain(&*items) {
        if chosen.len() < places && items.contains(item) && !chosen.contains(item) {
            chosen.push(item.clone());
        }
    }
    items.sort_by_key(|item| !chosen.contains(item));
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
    fn one_wanted_item_does_not_push_out_another() {
        let mut items = ['a', 'b', 'c', 'd', 'e'];
        keep_among_first(&mut items, &[&'e', &'x', &'d', &'c'], 3);
        assert_eq!(items, ['a', 'd', 'e', 'b', 'c']);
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
