//! Finds the assignment's folder among all that a student handed in.

use super::handout::Handout;
use super::names::{Likeness, is_backup_folder, is_test_folder};
use super::recognise::Files;
use super::tree::{Entry, Tree, parent};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// A folder that has some of a course's files, in itself or in its src/, include/ or lib/.
pub struct Candidate<'a, 'c> {
    /// From the top of the tree.
    pub path: &'a str,
    pub handout: &'a Handout<'c>,
    entries: Vec<&'a Entry>,
    /// How many of the course's files it has.
    strength: usize,
    /// It has a program, but none of the course's, so its node.c may be that of another assignment.
    has_other_purpose: bool,
}

/// The folders that may each be the assignment. Where there is a clear one, it is alone.
pub fn candidates<'a, 'c>(tree: &'a Tree, handouts: &'a [Handout<'c>]) -> Vec<Candidate<'a, 'c>> {
    let mut homes: BTreeMap<&str, Vec<&Entry>> = BTreeMap::new();
    for entry in &tree.files {
        homes.entry(entry.home()).or_default().push(entry);
    }
    let mut found: Vec<Candidate> = homes
        .into_iter()
        .filter_map(|(path, entries)| Candidate::new(tree, path, entries, handouts))
        .collect();
    found.retain(|candidate| {
        candidate.path.is_empty() || !candidate.has_other_purpose || candidate.has_half()
    });
    prefer(&mut found, |candidate| {
        !candidate.path.split('/').any(|name| is_backup_folder(name) || is_test_folder(name))
    });
    prefer(&mut found, |candidate| {
        !candidate.has_other_purpose || (candidate.path.is_empty() && candidate.has_half())
    });
    join_parts(tree, &mut found);

    let most = found.iter().map(|candidate| candidate.strength).max().unwrap_or(0);
    found.retain(|candidate| candidate.has_half() || 2 * candidate.strength > most);
    let paths: BTreeSet<&str> = found.iter().map(|candidate| candidate.path).collect();
    found.retain(|candidate| !ancestors(candidate.path).any(|above| paths.contains(above)));
    found
}

impl<'a, 'c> Candidate<'a, 'c> {
    fn new(tree: &Tree, path: &'a str, entries: Vec<&'a Entry>, handouts: &'a [Handout<'c>]) -> Option<Self> {
        // Exact names go first, since one course's Counter.c may be a helper's name in another.
        let course_by = |tolerance| Files { tree, entries: &entries, tolerance }.course(handouts);
        let handout = course_by(Likeness::Exact).or_else(|| course_by(Likeness::Suffixed))?;
        let mut candidate = Self { path, handout, entries, strength: 0, has_other_purpose: false };
        let files = candidate.files_of(tree, handout);
        candidate.strength = files.len();
        let is_other_program = |entry: &&Entry| {
            let is_code = entry
                .c_name
                .as_ref()
                .is_some_and(|name| name.is_usable() && !name.is_header() && !name.is_test());
            is_code
                && !handout.has(entry.name())
                && tree.source(entry).is_ok_and(|source| source.outline.defines("main"))
        };
        let has_program = files.iter().any(|name| handout.is_program(name));
        candidate.has_other_purpose = !has_program && candidate.entries.iter().any(is_other_program);
        Some(candidate)
    }

    fn files_of<'h>(&self, tree: &Tree, handout: &'h Handout) -> BTreeSet<&'h str> {
        let files = Files { tree, entries: &self.entries, tolerance: Likeness::Suffixed };
        handout.files.iter().map(String::as_str).filter(|name| files.find(name).is_some()).collect()
    }

    fn has_half(&self) -> bool {
        2 * self.strength >= self.handout.files.len()
    }
}

/// Keeps those that pass, unless none does.
fn prefer(candidates: &mut Vec<Candidate>, passes: impl Fn(&Candidate) -> bool) {
    if candidates.iter().any(&passes) {
        candidates.retain(passes);
    }
}

/// Makes one candidate of an assignment whose programs or headers are above or beside its other files.
fn join_parts(tree: &Tree, candidates: &mut Vec<Candidate>) {
    let Some(best) = (0..candidates.len()).min_by_key(|&index| Reverse(candidates[index].strength)) else {
        return;
    };
    let mut whole = candidates.remove(best);
    let (best_path, handout) = (whole.path, whole.handout);
    let mut files = whole.files_of(tree, handout);
    candidates.retain(|part| {
        let is_above = ancestors(best_path).any(|above| above == part.path);
        let is_beside =
            !best_path.is_empty() && !part.path.is_empty() && parent(part.path) == parent(best_path);
        let added = part.files_of(tree, handout);
        let has_program = added.iter().any(|name| handout.is_program(name));
        let has_only_headers = !added.is_empty() && added.iter().all(|name| name.ends_with(".h"));
        let lacks_sources = files.iter().all(|name| name.ends_with(".h"));
        let completes = has_program || has_only_headers || (lacks_sources && !added.is_empty());
        if !(is_above || is_beside) || !completes || !files.is_disjoint(&added) {
            return true;
        }
        let shared = if is_above { part.path } else { parent(best_path) };
        if shared.len() < whole.path.len() {
            whole.path = shared;
        }
        files.extend(added);
        false
    });
    whole.strength = files.len();
    candidates.retain(|other| other.path != whole.path);
    candidates.push(whole);
    candidates.sort_by_key(|candidate| candidate.path);
}

/// The folders above one, up to the top of the tree.
fn ancestors(path: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(path), |path| (!path.is_empty()).then(|| parent(path))).skip(1)
}
