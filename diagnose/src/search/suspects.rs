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

#[cfg(test)]
mod tests {
    use super::*;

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
