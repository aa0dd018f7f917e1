//! Which files break the program, and which were swapped only because they cannot be mixed.

use super::modules::CheckedModule;
use crate::build::{Names, Project, Swap, Tie};
use crate::search::culprits::{self, Answer, Candidate};
use crate::search::minimal;
use crate::trial::{Trial, Trials};
use anyhow::{Context, Result};

/// What swapping whole files showed.
#[derive(Default)]
pub struct Culprits {
    /// A swap with which the program works.
    pub working: Swap,
    /// Its files that were shown to hold a fault.
    pub files: Names,
    /// Why each of its other files is in it.
    pub swapped_along: Vec<Tie>,
    /// Sets of files that can only be swapped as one. Each set holds a fault somewhere.
    pub tied_sets: Vec<Names>,
    /// Culprits that share a convention of their own, such as an order of bits. Beside the reference's
    /// files each fails even where their program works, so swapping them one by one would mislead.
    pub in_agreement: Names,
}

impl Culprits {
    /// The working swap, with this file of theirs in it.
    pub fn team_of(&self, project: &Project, file: &str) -> Swap {
        project.putting_back(&self.working, file)
    }

    pub fn team_of_all(&self, project: &Project, files: &Names) -> Swap {
        files.iter().fold(self.working.clone(), |swap, file| project.putting_back(&swap, file))
    }

    /// Whether swapping a file by itself shows what is wrong with it.
    pub fn fails_by_itself(&self, file: &str) -> bool {
        self.files.contains(file) && !self.in_agreement.contains(file)
    }

    /// Whether a file can be run only together with another that is at fault.
    pub fn is_swapped_along(&self, file: &str) -> bool {
        self.working.files.contains(file) && !self.files.contains(file)
    }
}

pub fn find(
    trials: &Trials,
    own: &Swap,
    own_trials: &[Option<Trial>],
    modules: &[CheckedModule],
) -> Result<Culprits> {
    let project = trials.runner.project;
    let mut swapped = own.files.clone();
    if !own_trials.iter().flatten().all(Trial::works) {
        let judge = |files: &Names| {
            Ok(match trials.first_failure(&Swap::of_files(files.clone()))? {
                None => Answer::Works,
                Some(Trial::Blocked(obstacle)) => {
                    obstacle.file().map_or(Answer::Fails, |file| Answer::BlockedBy(file.to_owned()))
                }
                Some(_) => Answer::Fails,
            })
        };
        swapped = culprits::find(candidates(project, modules), &own.files, judge)?.context(
            "even the course's own program fails on this machine, which says nothing about your code",
        )?;
    }

    swapped = prefer_failing_modules(trials, swapped, modules)?;

    let mut culprits = Culprits { working: Swap::of_files(swapped.clone()), ..Culprits::default() };
    let followers = |file: &String| project.with_followers(&Names::from([file.clone()]));
    for file in &swapped {
        let leaders: Names =
            swapped.iter().filter(|other| followers(other).contains(file)).cloned().collect();
        if leaders.len() == 1 && !own.files.contains(file) {
            culprits.files.insert(file.clone());
            continue;
        }
        let is_its_tie = |tie: &&Tie| {
            tie.follower == *file && (swapped.contains(&tie.leader) || project.written(&tie.leader).is_none())
        };
        culprits.swapped_along.extend(project.ties.iter().find(is_its_tie).cloned());
        let is_tied_set = !own.files.contains(file) && leaders.is_subset(&followers(file));
        if is_tied_set && !culprits.tied_sets.contains(&leaders) {
            culprits.tied_sets.push(leaders);
        }
    }
    culprits.in_agreement = files_in_agreement(trials, own_trials, &culprits)?;
    if !culprits.in_agreement.is_empty() {
        culprits.tied_sets.push(culprits.in_agreement.clone());
    }
    Ok(culprits)
}

fn files_in_agreement(trials: &Trials, own_trials: &[Option<Trial>], culprits: &Culprits) -> Result<Names> {
    let project = trials.runner.project;
    let is_telling = |&index: &usize| {
        own_trials[index].as_ref().is_some_and(Trial::works) && !trials.input(index).bytes.is_empty()
    };
    let Some(index) = trials.small_inputs().into_iter().find(is_telling).filter(|_| culprits.files.len() > 1)
    else {
        return Ok(Names::new());
    };
    let (input, mut files) = (trials.input(index), Names::new());
    for file in &culprits.files {
        if matches!(trials.on(&culprits.team_of(project, file), &input)?, Trial::Fails(_)) {
            files.insert(file.clone());
        }
    }
    let is_agreement = files.len() > 1 && trials.on(&culprits.team_of_all(project, &files), &input)?.works();
    Ok(if is_agreement { files } else { Names::new() })
}

/// Swapping a sound module can change the junk that another one reads from memory that it never set.
/// So a module that passes all of its checks is not blamed if swapping one that fails some does as well.
fn prefer_failing_modules(trials: &Trials, mut swapped: Names, modules: &[CheckedModule]) -> Result<Names> {
    let project = trials.runner.project;
    for sound in modules.iter().filter(|module| module.passes_all()) {
        if !swapped.contains(&sound.file) {
            continue;
        }
        let failing = modules.iter().filter(|it| it.fails_a_check());
        let others: Vec<&String> =
            failing.map(|it| &it.file).filter(|file| !swapped.contains(*file)).collect();
        let exchanged = |chosen: &[&String]| {
            let kept = swapped.iter().filter(|file| **file != sound.file);
            project.with_followers(&kept.chain(chosen.iter().copied()).cloned().collect())
        };
        if let Some(needed) =
            minimal::subset(&others, |chosen| trials.works(&Swap::of_files(exchanged(chosen))))?
        {
            swapped = exchanged(&needed);
        }
    }
    Ok(swapped)
}

fn candidates(project: &Project, modules: &[CheckedModule]) -> Vec<Candidate> {
    let mut candidates = Vec::new();
    for file in &project.reference.files {
        let Some(theirs) = project.written(&file.name) else { continue };
        let called = project
            .files
            .iter()
            .filter(|other| !other.symbols.defined.is_disjoint(&theirs.symbols.undefined));
        let mut followers = project.with_followers(&Names::from([file.name.clone()]));
        followers.remove(&file.name);
        candidates.push(Candidate {
            name: file.name.clone(),
            is_suspect: !theirs.compiles || modules.iter().any(|it| it.file == file.name && it.is_suspect()),
            is_program: file.is_program,
            is_given: file.is_given,
            callees: called.map(|other| other.name().to_owned()).collect(),
            followers,
        });
    }
    candidates
}
