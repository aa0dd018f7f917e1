//! Tells a folder's course and edition by the signs that the courses list.

use super::handout::Handout;
use super::names::Likeness;
use super::tree::{Entry, Tree};
use crate::course::{Edition, Sign};
use crate::source::Source;

/// Some files of a tree, looked up by the names that a course gives them.
pub struct Files<'t> {
    pub tree: &'t Tree,
    pub entries: &'t [&'t Entry],
    /// How far a file's name may be from the wanted one.
    pub tolerance: Likeness,
}

impl<'t> Files<'t> {
    pub fn find(&self, name: &str) -> Option<&'t Entry> {
        let likeness = |entry: &Entry| match &entry.c_name {
            Some(c_name) => c_name.likeness(name).filter(|&likeness| likeness <= self.tolerance),
            None => (entry.name() == name).then_some(Likeness::Exact),
        };
        let alike = self.entries.iter().filter_map(|&entry| Some((likeness(entry)?, entry)));
        alike.min_by_key(|(likeness, _)| *likeness).map(|(_, entry)| entry)
    }

    /// The first course that these files are work for, and of which an edition fits them.
    pub fn course<'h, 'c>(&self, handouts: &'h [Handout<'c>]) -> Option<&'h Handout<'c>> {
        handouts.iter().find(|handout| {
            let has_begun =
                handout.files.iter().any(|name| handout.is_telling(name) && self.find(name).is_some());
            has_begun && (handouts.len() == 1 || self.edition(handout).is_some())
        })
    }

    pub fn edition<'c>(&self, handout: &Handout<'c>) -> Option<&'c Edition> {
        let fits =
            |edition: &&Edition| edition.signs.is_empty() || edition.signs.iter().any(|sign| self.show(sign));
        handout.course.editions.iter().find(fits)
    }

    fn show(&self, sign: &Sign) -> bool {
        let mentions = |(file, name): &(String, String)| {
            self.source(file).is_some_and(|source| source.outline.mentions(name))
        };
        let has_value = |(file, name, value): &(String, String, u64)| {
            self.source(file).is_some_and(|source| source.outline.number_macro(name) == Some(*value))
        };
        sign.has.iter().all(|file| self.find(file).is_some())
            && sign.lacks.iter().all(|file| self.find(file).is_none())
            && sign.mentions.iter().all(mentions)
            && !sign.omits.iter().any(mentions)
            && sign.macros.iter().all(has_value)
    }

    fn source(&self, name: &str) -> Option<&'t Source> {
        self.tree.source(self.find(name)?).ok()
    }
}
