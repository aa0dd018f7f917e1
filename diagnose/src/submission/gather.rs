//! Chooses, of the files in an assignment's folder, the course's files, the helpers and the headers.

use super::handout::{Handout, contents};
use super::names::{CName, Likeness, is_backup_folder, is_test_folder};
use super::notice::Notice;
use super::tree::{Entry, Obstacle, Tree, last_part};
use crate::source::Source;
use anyhow::{Result, bail};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

/// How many files besides the course's are looked at.
const MOST_OTHER_FILES: usize = 300;

/// The files that count, and what there is to say of the rest.
pub struct Gathered<'t> {
    /// In order of name.
    pub sources: Vec<Source>,
    pub notices: Vec<Notice>,
    /// All that are not in a folder of backups or of tests.
    pub current: Vec<&'t Entry>,
}

/// The choice as it is being made.
struct Gatherer<'t> {
    tree: &'t Tree,
    handout: &'t Handout<'t>,
    /// Those that are not dealt with yet, from the likeliest folder to the least likely.
    waiting: Vec<&'t Entry>,
    sources: BTreeMap<String, Source>,
    notices: Vec<Notice>,
}

pub fn gather<'t>(tree: &'t Tree, handout: &'t Handout) -> Result<Gathered<'t>> {
    let (current, stale) = sort_by_folder(tree, handout);
    let waiting = current.iter().copied().filter(|entry| entry.c_name.is_some()).collect();
    let mut gatherer = Gatherer { tree, handout, waiting, sources: BTreeMap::new(), notices: Vec::new() };
    for name in &handout.files {
        gatherer.take_course_file(name)?;
    }
    gatherer.limit_other_files();
    gatherer.take_renamed_modules();
    gatherer.take_other_files();
    for entry in stale.into_iter().filter(|entry| entry.c_name.is_some()).take(MOST_OTHER_FILES) {
        gatherer.leave_out(entry, entry.name());
    }
    gatherer.take_included_files(&current);
    for (path, obstacle) in &tree.unlisted {
        let path = if path.is_empty() { "." } else { path };
        gatherer.notices.push(Notice::Unreadable { path: path.into(), cause: obstacle.cause() });
    }
    gatherer.notices.sort();
    gatherer.notices.dedup();
    Ok(Gathered { sources: gatherer.sources.into_values().collect(), notices: gatherer.notices, current })
}

/// The files that may count, the likeliest first, and those of backups and nested copies.
fn sort_by_folder<'t>(tree: &'t Tree, handout: &Handout) -> (Vec<&'t Entry>, Vec<&'t Entry>) {
    let mut folders: BTreeMap<(&str, &str), Vec<&Entry>> = BTreeMap::new();
    for entry in tree.files.iter().filter(|entry| !entry.folder().split('/').any(is_test_folder)) {
        folders.entry((entry.home(), entry.folder())).or_default().push(entry);
    }
    let course_files = |entries: &[&'t Entry]| -> BTreeSet<&'t str> {
        entries.iter().map(|entry| entry.name()).filter(|name| handout.has(name)).collect()
    };
    let mut folders: Vec<_> = folders.into_iter().collect();
    folders.sort_by_cached_key(|((home, folder), entries)| {
        (!home.is_empty(), Reverse(course_files(entries).len()), folder.len())
    });

    let (mut current, mut stale) = (Vec::new(), Vec::new());
    let (mut seen, mut stale_homes) = (BTreeSet::new(), BTreeSet::new());
    for ((home, folder), entries) in folders {
        let names = course_files(&entries);
        // A folder of programs may well have its own copy of a header.
        let repeats_source = names.intersection(&seen).any(|name| name.ends_with(".c"));
        let repeats_headers = names.intersection(&seen).count() > 1;
        let is_nested_copy =
            !home.is_empty() && (repeats_source || repeats_headers || stale_homes.contains(home));
        if is_nested_copy || folder.split('/').any(is_backup_folder) {
            stale_homes.insert(home);
            stale.extend(entries);
        } else {
            seen.extend(names);
            current.extend(entries);
        }
    }
    (current, stale)
}

fn likeness(entry: &Entry, name: &str) -> Option<Likeness> {
    entry.c_name.as_ref()?.likeness(name)
}

impl<'t> Gatherer<'t> {
    fn take(&mut self, source: &Source, name: &str) {
        let mut source = source.clone();
        if source.name != name {
            self.notices.push(Notice::Misnamed { path: source.path.clone(), name: name.into() });
            source.name = name.into();
        }
        self.sources.insert(name.into(), source);
    }

    fn leave_out(&mut self, entry: &Entry, original: &str) {
        self.notices.push(Notice::Copy { path: entry.path.clone(), of: original.into() });
    }

    /// A file's source, or else a notice of why there is none.
    fn read(&mut self, entry: &'t Entry) -> Option<&'t Source> {
        let path = entry.path.clone();
        self.notices.push(match self.tree.source(entry) {
            Ok(source) => return Some(source),
            Err(Obstacle::TooLarge) => Notice::TooLarge { path },
            Err(Obstacle::Dangling) if self.handout.has(entry.name()) => {
                Notice::DanglingLink { path, name: entry.name().into() }
            }
            Err(obstacle) => Notice::Unreadable { path, cause: obstacle.cause() },
        });
        None
    }

    /// Takes the file whose name is nearest to one of the course's, and leaves out its other versions.
    fn take_course_file(&mut self, name: &str) -> Result<()> {
        let mut versions = Vec::new();
        for entry in std::mem::take(&mut self.waiting) {
            match likeness(entry, name) {
                Some(Likeness::Exact) => versions.push((Likeness::Exact, entry)),
                Some(_) if self.handout.has(entry.name()) => self.waiting.push(entry),
                Some(likeness) => versions.push((likeness, entry)),
                None => self.waiting.push(entry),
            }
        }
        versions.sort_by_key(|(likeness, entry)| {
            (*likeness, !entry.c_name.as_ref().is_some_and(CName::is_plain))
        });
        for (likeness, entry) in versions {
            if likeness == Likeness::Suffixed && !self.has_contents_of(entry, name) {
                self.waiting.push(entry);
            } else if self.sources.contains_key(name) {
                self.leave_out(entry, name);
            } else if let (Likeness::Exact, Err(obstacle)) = (likeness, self.tree.source(entry))
                && !matches!(obstacle, Obstacle::Dangling | Obstacle::LeadsOutside)
            {
                bail!("cannot read {}: {}", entry.path, obstacle.cause());
            } else if let Some(source) = self.read(entry) {
                self.take(source, name);
            }
        }
        Ok(())
    }

    fn has_contents_of(&self, entry: &Entry, name: &str) -> bool {
        self.tree
            .source(entry)
            .is_ok_and(|source| !contents(source).is_disjoint(&self.handout.contents_of(name)))
    }

    fn limit_other_files(&mut self) {
        if let Some(first) = self.waiting.get(MOST_OTHER_FILES) {
            self.notices
                .push(Notice::Unreadable { path: first.path.clone(), cause: Obstacle::TooMany.cause() });
            self.waiting.truncate(MOST_OTHER_FILES);
        }
    }

    /// Takes for a missing module a file that has most of its functions, and none of another module's.
    fn take_renamed_modules(&mut self) {
        let handout = self.handout;
        let sources = handout.files.iter().filter(|name| name.ends_with(".c"));
        let modules: Vec<(&String, BTreeSet<String>)> =
            sources.map(|name| (name, handout.contents_of(name))).collect();
        for entry in std::mem::take(&mut self.waiting) {
            let source = entry.name().ends_with(".c").then(|| self.tree.source(entry).ok()).flatten();
            let defined = source.map(contents).unwrap_or_default();
            let shared: Vec<_> =
                modules.iter().filter(|(_, functions)| !functions.is_disjoint(&defined)).collect();
            if let (Some(source), [(name, functions)]) = (source, &shared[..])
                && !self.sources.contains_key(*name)
                && !defined.contains("main")
                && 2 * functions.intersection(&defined).count() > functions.len()
            {
                self.take(source, name);
            } else {
                self.waiting.push(entry);
            }
        }
    }

    /// Takes the headers, and each .c file that has no main and repeats no function of a plainer file.
    fn take_other_files(&mut self) {
        // Each program is linked by itself, so it may have a function that a helper has too.
        let modules = self
            .sources
            .values()
            .filter(|source| source.name.ends_with(".c") && !source.outline.defines("main"));
        let mut owners: BTreeMap<String, String> = BTreeMap::new();
        for module in modules {
            owners.extend(contents(module).into_iter().map(|function| (function, module.name.clone())));
        }
        let included: BTreeSet<String> = self.sources.values().flat_map(included_names).collect();
        let mut others = std::mem::take(&mut self.waiting);
        others.sort_by_key(|entry| {
            let has_used_header =
                entry.name().strip_suffix(".c").is_some_and(|stem| included.contains(&format!("{stem}.h")));
            let is_plain = entry.c_name.as_ref().is_some_and(CName::is_plain);
            (!is_plain, !has_used_header, !entry.home().is_empty(), entry.name().len())
        });
        for entry in others {
            let is_original =
                |name: &&String| matches!(likeness(entry, name), Some(Likeness::Exact | Likeness::Decorated));
            if let Some(original) = self.sources.keys().find(is_original).cloned() {
                self.leave_out(entry, &original);
            } else if entry.c_name.as_ref().is_some_and(CName::is_usable)
                && let Some(source) = self.read(entry)
            {
                let functions = if source.name.ends_with(".c") { contents(source) } else { BTreeSet::new() };
                if functions.contains("main") {
                    continue;
                }
                if let Some(owner) = functions.iter().find_map(|function| owners.get(function)) {
                    self.leave_out(entry, owner);
                    continue;
                }
                owners.extend(functions.into_iter().map(|function| (function, source.name.clone())));
                self.take(source, entry.name());
            }
        }
    }

    /// Takes whatever an `#include` names and is still missing, be it a table or a header that seemed a copy.
    fn take_included_files(&mut self, current: &[&'t Entry]) {
        let mut wanted: Vec<String> = self.sources.values().flat_map(included_names).collect();
        let mut tried = BTreeSet::new();
        while tried.len() < MOST_OTHER_FILES
            && let Some(name) = wanted.pop()
        {
            if self.sources.contains_key(&name) || self.handout.has(&name) || !tried.insert(name.clone()) {
                continue;
            }
            let is_renamed = |entry: &&&Entry| {
                likeness(entry, &name).is_some_and(|likeness| likeness <= Likeness::Decorated)
                    && !self.handout.has(entry.name())
            };
            let exact = current.iter().find(|entry| entry.name() == name);
            let Some(&entry) = exact.or_else(|| current.iter().find(is_renamed)) else { continue };
            let Some(source) = self.read(entry) else { continue };
            self.notices.retain(|notice| !matches!(notice, Notice::Copy { path, .. } if *path == entry.path));
            wanted.extend(included_names(source));
            self.take(source, &name);
        }
    }
}

fn included_names(source: &Source) -> Vec<String> {
    source.outline.includes().iter().map(|path| last_part(path).to_owned()).collect()
}
