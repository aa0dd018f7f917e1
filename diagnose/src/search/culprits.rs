//! A set of files that must be swapped for the program to work, shown by doing it.
//!
//! Swapping more does not always help, since some files work only together. Trying every set would
//! take too long, so this starts from the files that fail their checks, and puts back what it can.

use crate::parallel;
use anyhow::Result;
use std::collections::BTreeSet;

pub type Files = BTreeSet<String>;

/// One of the student's files, as the search sees it.
#[derive(Clone, Default)]
pub struct Candidate {
    pub name: String,
    /// It fails a check that ordinary use depends on.
    pub is_suspect: bool,
    pub is_program: bool,
    /// The course handed it out, so it is blamed last.
    pub is_given: bool,
    /// The files whose functions it calls. It may share a convention of its own with them.
    pub callees: Files,
    /// The files that must be swapped whenever it is.
    pub followers: Files,
}

/// How the program does with some files swapped.
pub enum Answer {
    Works,
    Fails,
    /// It cannot be built because of this file.
    BlockedBy(String),
}

/// Tries the program with some files swapped.
pub trait Judge: Fn(&Files) -> Result<Answer> + Sync {}
impl<T: Fn(&Files) -> Result<Answer> + Sync> Judge for T {}

struct Search<J> {
    /// Those that are most likely to be sound come first.
    candidates: Vec<Candidate>,
    /// The files that are swapped whatever happens.
    forced: Files,
    judge: J,
}

/// The files whose swap makes a failing program work. None if it fails even with all of them swapped.
pub fn find(mut candidates: Vec<Candidate>, forced: &Files, judge: impl Judge) -> Result<Option<Files>> {
    candidates.sort_by_key(|file| (!file.is_given, file.is_suspect));
    let search = Search { candidates, forced: forced.clone(), judge };
    let Some(mut best) = search.first_that_works()? else { return Ok(None) };
    while let Some(smaller) = search.smaller_than(&best)? {
        best = smaller;
    }
    Ok(Some(best))
}

impl<J: Judge> Search<J> {
    fn names(&self, is_wanted: impl Fn(&Candidate) -> bool) -> Files {
        self.candidates.iter().filter(|file| is_wanted(file)).map(|file| file.name.clone()).collect()
    }

    fn with_followers(&self, files: &Files) -> Files {
        let mut all = files | &self.forced;
        for file in self.candidates.iter().filter(|file| files.contains(&file.name)) {
            all.extend(file.followers.iter().cloned());
        }
        all
    }

    /// Swaps the suspects and whatever blocks the build, then the programs too, and at last everything.
    fn first_that_works(&self) -> Result<Option<Files>> {
        let mut swapped = self.names(|file| file.is_suspect);
        let mut wider = vec![
            self.names(|_| true),
            self.names(|file| !file.is_given),
            self.names(|file| file.is_program && !file.is_given),
        ];
        loop {
            swapped = self.with_followers(&swapped);
            match (self.judge)(&swapped)? {
                Answer::Works => return Ok(Some(swapped)),
                Answer::BlockedBy(file)
                    if self.names(|_| true).contains(&file) && !swapped.contains(&file) =>
                {
                    swapped.insert(file);
                }
                Answer::BlockedBy(_) | Answer::Fails => match wider.pop() {
                    Some(files) => swapped.extend(files),
                    None => return Ok(None),
                },
            }
        }
    }

    /// `swapped` less these files, and less those whose swap would drag them along.
    fn without(&self, swapped: &Files, files: &[&Candidate]) -> Files {
        let is_put_back = |name: &String| files.iter().any(|file| file.name == *name);
        let rest = self.names(|file| {
            swapped.contains(&file.name)
                && !is_put_back(&file.name)
                && !file.followers.iter().any(is_put_back)
        });
        self.with_followers(&rest)
    }

    fn smaller_than(&self, best: &Files) -> Result<Option<Files>> {
        let swapped: Vec<&Candidate> =
            self.candidates.iter().filter(|file| best.contains(&file.name)).collect();
        let mut choices: Vec<Files> = swapped.iter().map(|&file| self.without(best, &[file])).collect();
        for (index, &first) in swapped.iter().enumerate() {
            for &second in &swapped[index + 1..] {
                if may_cooperate(first, second) {
                    choices.push(self.without(best, &[first, second]));
                }
            }
        }
        // One file may be all that is wrong, where two others can make up for it.
        if best.len() == 2 {
            for file in &self.candidates {
                choices.push(self.with_followers(&Files::from([file.name.clone()])));
            }
        }
        choices.retain(|choice| choice.len() < best.len());
        parallel::first_found(&choices, |choice| match (self.judge)(choice)? {
            Answer::Works => Ok(Some(choice.clone())),
            Answer::Fails | Answer::BlockedBy(_) => Ok(None),
        })
    }
}

fn may_cooperate(first: &Candidate, second: &Candidate) -> bool {
    (first.is_program && second.is_program)
        || first.callees.contains(&second.name)
        || second.callees.contains(&first.name)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(names: &str) -> Files {
        names.split_whitespace().map(String::from).collect()
    }

    /// The modules a, b and c, and the programs p and q.
    fn candidates(suspects: &str) -> Vec<Candidate> {
        let candidate = |name: &str| Candidate {
            name: name.into(),
            is_suspect: suspects.contains(name),
            is_program: "pq".contains(name),
            ..Candidate::default()
        };
        ["a", "b", "c", "p", "q"].map(candidate).into()
    }

    fn search(candidates: Vec<Candidate>, works: impl Fn(&Files) -> bool + Sync) -> Option<Files> {
        let judge = |swapped: &Files| Ok(if works(swapped) { Answer::Works } else { Answer::Fails });
        find(candidates, &Files::new(), judge).unwrap()
    }

    #[test]
    fn every_set_of_independent_culprits_is_found_whatever_the_suspects() {
        for bits in 1..32 {
            let all = files("a b c p q").into_iter().enumerate();
            let broken: Files =
                all.filter(|(index, _)| bits >> index & 1 == 1).map(|(_, name)| name).collect();
            for suspects in ["", "a", "b c"] {
                assert_eq!(
                    search(candidates(suspects), |swapped| swapped.is_superset(&broken)),
                    Some(broken.clone())
                );
            }
        }
    }

    #[test]
    fn two_programs_that_agree_on_a_format_are_put_back_together() {
        let works = |swapped: &Files| swapped.contains("b") && swapped.contains("p") == swapped.contains("q");
        assert_eq!(search(candidates(""), works), Some(files("b")));
    }

    #[test]
    fn a_follower_is_never_left_behind() {
        let mut tied = candidates("a");
        tied[0].followers = files("q");
        let works = |swapped: &Files| {
            assert!(!swapped.contains("a") || swapped.contains("q"));
            swapped.contains("a")
        };
        assert_eq!(search(tied, works), Some(files("a q")));
    }

    #[test]
    fn what_blocks_the_build_is_swapped() {
        let judge = |swapped: &Files| {
            Ok(if swapped.contains("c") { Answer::Works } else { Answer::BlockedBy("c".into()) })
        };
        assert_eq!(find(candidates(""), &Files::new(), judge).unwrap(), Some(files("c")));
    }

    #[test]
    fn nobody_is_blamed_if_nothing_helps() {
        assert_eq!(search(candidates("a"), |_| false), None);
    }
}
