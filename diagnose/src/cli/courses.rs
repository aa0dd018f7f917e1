//! The courses that the command line allows.

use super::Arguments;
use anyhow::{Result, bail};
use huffman_diagnose::course::Course;
use huffman_diagnose::render::words::list;

pub fn chosen(arguments: &Arguments) -> Result<Vec<Course>> {
    let mut courses = match &arguments.course {
        Some(folder) => vec![Course::read(folder)?],
        None => Course::built_in()?,
    };
    let Some(id) = &arguments.edition else { return Ok(courses) };
    if arguments.course.is_some() && courses[0].editions.len() == 1 {
        bail!("this course has only one edition, so --edition has nothing to choose");
    }
    let mut known = Vec::new();
    for course in &mut courses {
        known.extend(course.editions.iter().map(|edition| edition.id.clone()));
        course.editions.retain(|edition| edition.id == *id);
        for edition in &course.editions {
            course.optional_functions.retain(|function| !edition.functions.contains(function));
        }
    }
    courses.retain(|course| !course.editions.is_empty());
    if courses.is_empty() {
        known.sort();
        bail!("there is no edition called {id}. The editions are {}", list(&known));
    }
    Ok(courses)
}
