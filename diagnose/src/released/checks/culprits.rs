//! A smallest set of their files that must be swapped for the program to work, shown by doing it.
//!
//! Swapping more does not always help, since some files work only together. Trying every set would
//! take too long, so this starts from the files that fail their checks, and gives back what it can.

use super::round_trip::{Trial, Trials};
use crate::build::{Mix, Obstacle};
use crate::course::Role;
use crate::parallel;
use anyhow::{Result, bail};
use std::collections::BTreeSet;

type Files = BTreeSet<&'static str>;

struct Search<'a> {
    trials: &'a Trials<'a>,
    /// The folder's files, those that are most likely to be sound first.
    roles: Vec<&'static Role>,
}

/// Returns a mix that works. Its swapped files are the culprits.
pub fn find(trials: &Trials, own: &[Trial], suspects: BTreeSet<&str>) -> Result<Mix> {
    if own.iter().all(Trial::works) {
        return Ok(Mix::default());
    }
    let mut roles: Vec<&Role> =
        trials.shop.course.roles.iter().filter(|role| trials.shop.unit(role.file).is_some()).collect();
    roles.sort_by_key(|role| (!role.is_provided, suspects.contains(role.file)));
    let search = Search { trials, roles };
    let mut best = search.first_that_works(search.files(|role| suspects.contains(role.file)))?;
    while let Some(smaller) = search.smaller_than(&best)? {
        best = smaller;
    }
    Ok(Mix::swapping(best))
}

impl Search<'_> {
    fn files(&self, is_wanted: impl Fn(&Role) -> bool) -> Files {
        self.roles.iter().filter(|role| is_wanted(role)).map(|role| role.file).collect()
    }

    fn trial(&self, swapped: &Files) -> Result<Trial> {
        self.trials.of(&Mix::swapping(swapped.iter().copied()))
    }

    fn role(&self, file: &str) -> Option<&'static Role> {
        self.roles.iter().copied().find(|role| role.file == file)
    }

    /// Swaps whatever stands in the way of a build too, then the drivers, and at last everything.
    fn first_that_works(&self, mut swapped: Files) -> Result<Files> {
        let mut more = vec![self.files(|_| true), self.files(|role| !role.is_provided)];
        more.push(self.files(|role| role.is_driver() && !role.is_provided));
        loop {
            let trial = self.trial(&swapped)?;
            let in_the_way = match &trial {
                Trial::Works => return Ok(swapped),
                Trial::Blocked(obstacle) => obstacle.file().and_then(|file| self.role(file)),
                Trial::Fails(_) => None,
            };
            if in_the_way.is_some_and(|role| swapped.insert(role.file)) {
                continue;
            }
            match (more.pop(), trial) {
                (Some(files), _) => swapped.extend(files),
                (None, Trial::Fails(failure)) => {
                    bail!("even our own program fails here: {}", failure.symptom)
                }
                (None, trial) => bail!("even our own program does not build here: {:?}", obstacle_of(trial)),
            }
        }
    }

    /// `swapped` less these files, and less any that they cannot link without.
    fn giving_back(&self, swapped: &Files, files: &[&'static str]) -> Result<Option<Files>> {
        let mut rest: Files = swapped.iter().copied().filter(|file| !files.contains(file)).collect();
        loop {
            match self.trial(&rest)? {
                Trial::Works => return Ok(Some(rest)),
                Trial::Blocked(Obstacle::Needs { from, .. }) if rest.remove(&*from) => {}
                _ => return Ok(None),
            }
        }
    }

    /// Whether two files may share a convention of their own: one calls the other, or both are drivers.
    fn may_cooperate(&self, a: &Role, b: &Role) -> bool {
        let calls = |from: &Role, to: &Role| {
            let units = self.trials.shop.unit(from.file).zip(self.trials.shop.unit(to.file));
            units.is_some_and(|(from, to)| !from.symbols.undefined.is_disjoint(&to.symbols.defined))
        };
        (a.is_driver() && b.is_driver()) || calls(a, b) || calls(b, a)
    }

    fn smaller_than(&self, best: &Files) -> Result<Option<Files>> {
        let swapped: Vec<&Role> =
            self.roles.iter().copied().filter(|role| best.contains(role.file)).collect();
        let singles: Vec<Vec<&str>> = swapped.iter().map(|role| vec![role.file]).collect();
        let mut pairs = Vec::new();
        for (at, a) in swapped.iter().enumerate() {
            pairs.extend(
                swapped[at + 1..].iter().filter(|b| self.may_cooperate(a, b)).map(|b| vec![a.file, b.file]),
            );
        }
        for groups in [singles, pairs] {
            if let Some(rest) = parallel::first_found(&groups, |files| self.giving_back(best, files))? {
                return Ok(Some(rest));
            }
        }
        // One file may be all that is wrong, where two others can make up for it.
        let lone: Vec<Files> =
            self.roles.iter().filter(|_| best.len() == 2).map(|role| [role.file].into()).collect();
        parallel::first_found(&lone, |file| Ok(self.trial(file)?.works().then(|| file.clone())))
    }
}

fn obstacle_of(trial: Trial) -> Option<Obstacle> {
    if let Trial::Blocked(obstacle) = trial { Some(obstacle) } else { None }
}
