//! The checks of a course's modules, as the program that runs them lists them.

use anyhow::{Result, bail};
use std::collections::BTreeSet;

/// What the failure of a check means.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Weight {
    /// An ordinary file may not come back.
    RoundTrip,
    /// The hand-out demands it, but most programs work without it.
    Handout,
    /// The check frees all that is its own, and the leak checker judges the rest.
    Leak,
    /// It is of a debug function.
    Print,
    /// The check is judged by its time.
    Speed,
}

/// One `CHECK` of a course. c/handout.h describes the fields for those who write them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Check {
    pub name: String,
    /// The one that its title speaks of.
    pub function: String,
    pub weight: Weight,
    /// Follows the function's name in a title.
    pub problem: String,
    pub hint: Option<String>,
    /// The checks whose failure would explain this one's.
    pub after: Vec<String>,
    /// A program check's name, or [`Check::SANITIZERS_FIND_NOTHING`]. If the student's own programs pass
    /// that, a failure is only advice.
    pub unless: Option<String>,
}

impl Check {
    pub const SANITIZERS_FIND_NOTHING: &'static str = "the sanitizers find nothing";

    /// Reads what `checks --list` prints.
    pub fn parse_list(listing: &str) -> Result<Vec<Check>> {
        let checks = listing.lines().map(Check::parse_row).collect::<Result<Vec<_>>>()?;
        let mut names = BTreeSet::new();
        for check in &checks {
            if !names.insert(&check.name) {
                bail!("two checks are named {}", check.name);
            }
        }
        for check in &checks {
            if let Some(unknown) = check.after.iter().find(|name| !names.contains(name)) {
                bail!("the check {} has {unknown} in its .after, and no check has that name", check.name);
            }
        }
        Ok(checks)
    }

    fn parse_row(row: &str) -> Result<Check> {
        let fields: Vec<&str> = row.split('\t').collect();
        let [name, function, weight, problem, hint, after, unless] = fields[..] else {
            bail!("the list of checks has a row that is not a check: {row:?}");
        };
        let weight = match weight {
            "round trip" => Weight::RoundTrip,
            "handout" => Weight::Handout,
            "leak" => Weight::Leak,
            "print" => Weight::Print,
            "speed" => Weight::Speed,
            _ => bail!("the weight of the check {name} is not ROUND_TRIP, HANDOUT, LEAK, PRINT or SPEED"),
        };
        if name.is_empty() {
            bail!("the list of checks has a row with no name: {row:?}");
        }
        if function.is_empty() || function.contains(' ') {
            bail!("the check {name} must name one function, and it names {function:?}");
        }
        if problem.is_empty() {
            bail!("the check {name} does not say what the problem is when it fails");
        }
        let optional = |text: &str| (!text.is_empty()).then(|| text.to_owned());
        Ok(Check {
            name: name.to_owned(),
            function: function.to_owned(),
            weight,
            problem: problem.to_owned(),
            hint: optional(hint),
            after: after.split_whitespace().map(str::to_owned).collect(),
            unless: optional(unless),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const FIRST: &str = "first\tpush\tround trip\tis wrong\t\t\t\n";

    #[test]
    fn each_field_is_read_and_an_empty_one_is_absent() {
        let checks = Check::parse_list(&format!("{FIRST}second\tpop\tleak\tleaks\tWhy?\tfirst\tit runs\n"));
        let [first, second] = &checks.unwrap()[..] else { panic!("expected two checks") };
        assert_eq!((first.weight, &first.hint, &first.unless), (Weight::RoundTrip, &None, &None));
        assert!(first.after.is_empty());
        let right = Check {
            name: "second".into(),
            function: "pop".into(),
            weight: Weight::Leak,
            problem: "leaks".into(),
            hint: Some("Why?".into()),
            after: vec!["first".into()],
            unless: Some("it runs".into()),
        };
        assert_eq!(*second, right);
    }

    #[test]
    fn a_mistake_in_the_list_is_named() {
        for (row, cause) in [
            ("hello", "not a check"),
            (FIRST, "two checks are named first"),
            ("b\tpop\tleak\tleaks\t\tfirst third\t", "has third in its .after"),
            ("b\tpush pop\tleak\tleaks\t\t\t", "one function"),
            ("b\tpop\theavy\tleaks\t\t\t", "weight"),
            ("b\tpop\tprint\t\t\t\t", "what the problem is"),
        ] {
            let error = Check::parse_list(&format!("{FIRST}{row}")).unwrap_err().to_string();
            assert!(error.contains(cause), "{error}");
        }
    }
}
