//! The files that a course's assignment has, and what is in them.

use crate::course::Course;
use crate::source::Source;
use std::collections::BTreeSet;

/// A course's view of a student's folder.
pub struct Handout<'c> {
    pub course: &'c Course,
    /// The .c files and headers that students write, and then those that they are given.
    pub files: Vec<String>,
}

impl<'c> Handout<'c> {
    pub fn of(course: &'c Course) -> Self {
        let library = course.library.as_ref();
        let is_fallback = |name: &String| {
            library.is_some_and(|library| library.fallbacks.values().any(|file| file == name))
        };
        let reference = course.reference.iter().map(|file| &file.name).filter(|name| !is_fallback(name));
        let given = library.into_iter().flat_map(|library| &library.given_files);
        let mut files = Vec::new();
        for name in course.student_files.iter().chain(reference).chain(given) {
            let name = name.strip_suffix(".o").map_or_else(|| name.clone(), |stem| format!("{stem}.c"));
            if (name.ends_with(".c") || name.ends_with(".h")) && !files.contains(&name) {
                files.push(name);
            }
        }
        Self { course, files }
    }

    pub fn has(&self, name: &str) -> bool {
        self.files.iter().any(|file| file == name)
    }

    pub fn is_program(&self, name: &str) -> bool {
        self.course.steps.iter().any(|step| step.program == name)
    }

    /// Whether to have this file is to have begun the assignment, or at least to have fetched it.
    pub fn is_telling(&self, name: &str) -> bool {
        name.ends_with(".h") || self.course.student_files.iter().any(|file| file == name)
    }

    /// The names by which one of its files can be known, whatever it is called. See `contents`.
    pub fn contents_of(&self, name: &str) -> BTreeSet<String> {
        let read = |name: &str| {
            let file = self.course.reference.iter().find(|file| file.name == name)?;
            Some(Source::new(name, &file.bytes))
        };
        if self.is_program(name) {
            return BTreeSet::from(["main".to_owned()]);
        }
        if let Some(header) = name.strip_suffix(".c").and_then(|stem| read(&format!("{stem}.h"))) {
            return header.outline.prototypes().into_iter().map(|prototype| prototype.name).collect();
        }
        read(name).as_ref().map(contents).unwrap_or_default()
    }
}

/// The functions that a .c file defines for others, or the functions and macros that a header declares.
pub fn contents(source: &Source) -> BTreeSet<String> {
    let outline = &source.outline;
    if source.name.ends_with(".h") {
        let functions = outline.prototypes().into_iter().map(|prototype| prototype.name);
        return functions.chain(outline.macros().into_iter().map(|found| found.name)).collect();
    }
    let public = outline.defined_names();
    outline
        .functions()
        .iter()
        .map(|function| function.name.clone())
        .filter(|name| public.contains(name.as_str()))
        .collect()
}
