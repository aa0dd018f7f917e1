//! Reads a submission from the path that was given, or says why that cannot be done.

use super::gather::{Gathered, gather};
use super::handout::Handout;
use super::locate::{Candidate, candidates};
use super::names::{CName, Likeness, is_archive};
use super::notice::Notice;
use super::recognise::Files;
use super::tree::{Boundary, Obstacle, Tree};
use crate::course::{Course, Edition};
use crate::source::Source;
use anyhow::{Context, Result, anyhow, bail};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

/// How many folders an error names.
const MOST_LISTED: usize = 10;

/// One student's work on one assignment.
#[derive(Clone, Debug, PartialEq)]
pub struct Submission<'c> {
    /// The assignment's: the path as it was given, joined with the way down.
    pub folder: PathBuf,
    pub course: &'c Course,
    pub edition: &'c Edition,
    /// The course's files, possible helpers and whatever they may include, in order of their unique names.
    pub sources: Vec<Source>,
    pub notices: Vec<Notice>,
}

impl<'c> Submission<'c> {
    /// Finds the assignment at or below a path. If there is only one course, it is that course's.
    pub fn read(path: &Path, courses: &'c [Course]) -> Result<Self> {
        let boundary = boundary(path, courses)?;
        let handouts: Vec<Handout> = courses.iter().map(Handout::of).collect();
        let list = |folder: &Path| Tree::list(folder, &boundary).context("cannot list the folder");
        let whole = list(&boundary.root)?;
        let (below, handout) = match (&candidates(&whole, &handouts)[..], &handouts[..]) {
            ([only], _) => (only.path, only.handout),
            ([], [given]) if only_archive(&whole).is_none() => ("", given),
            ([], _) => return Err(nothing_found(&whole)),
            (several, _) => return Err(several_found(several)),
        };
        let tree = list(&boundary.root.join(below).canonicalize().context("cannot list the folder")?)?;
        let Gathered { sources, mut notices, current } = gather(&tree, handout)?;
        let edition_by = |tolerance| Files { tree: &tree, entries: &current, tolerance }.edition(handout);
        let edition = edition_by(Likeness::Decorated).or_else(|| edition_by(Likeness::Exact));
        let edition = edition.or(handout.course.editions.last()).context("the course has no edition")?;
        let mut folder = path.to_owned();
        if !below.is_empty() {
            folder.push(below);
            notices.insert(0, Notice::FoundBelow { path: below.into() });
        }
        Ok(Self { folder, course: handout.course, edition, sources, notices })
    }

    pub fn get(&self, name: &str) -> Option<&Source> {
        self.sources.iter().find(|source| source.name == name)
    }
}

fn boundary(path: &Path, courses: &[Course]) -> Result<Boundary> {
    let root = match path.canonicalize() {
        Ok(root) => root,
        Err(error) if error.kind() == ErrorKind::PermissionDenied => {
            bail!("cannot open the folder: {}", error.kind())
        }
        Err(_) if path.is_symlink() => bail!("this is a link to a folder that does not exist"),
        Err(_) => bail!("there is no such folder"),
    };
    if !root.is_dir() {
        let name = path.file_name().unwrap_or_default().to_string_lossy();
        if is_archive(&name) {
            bail!("this is an archive. Unpack it, and give the folder that comes out");
        }
        if CName::parse(&name).is_some() {
            bail!("this is one C file. Give the folder that it is in, since the files are checked together");
        }
        bail!("this is not a folder");
    }
    // A student may keep the course's folder inside their own, and staff may check the reference itself.
    let folders = courses.iter().filter_map(|course| course.folder.as_ref());
    let private = folders.flat_map(|folder| [folder.join("reference"), folder.join("checks")]);
    let excluded =
        private.filter_map(|folder| folder.canonicalize().ok()).filter(|folder| !root.starts_with(folder));
    Ok(Boundary { excluded: excluded.collect(), root })
}

/// An archive in a folder that has no C at all.
fn only_archive(tree: &Tree) -> Option<&str> {
    let has_c = tree.files.iter().any(|entry| entry.c_name.is_some());
    let archive = tree.files.iter().find(|entry| !has_c && is_archive(entry.name()))?;
    Some(&archive.path)
}

fn nothing_found(tree: &Tree) -> anyhow::Error {
    if let Some(archive) = only_archive(tree) {
        return anyhow!("the folder has no C files, but it has the archive {archive}. Unpack that first");
    }
    match tree.unlisted.first() {
        Some((_, Obstacle::TooMany)) => {
            anyhow!("the folder is too large to search. Give the assignment's own folder")
        }
        Some((path, obstacle)) => {
            anyhow!("found no assignment, and cannot look in {path}: {}", obstacle.cause())
        }
        None if tree.files.iter().all(|entry| entry.c_name.is_none()) => {
            anyhow!("found no assignment, since the folder has no C files")
        }
        None => anyhow!(
            "found no assignment of a built-in course here. For another course, give its folder with --course"
        ),
    }
}

fn several_found(candidates: &[Candidate]) -> anyhow::Error {
    let paths: Vec<&str> = candidates.iter().take(MOST_LISTED).map(|candidate| candidate.path).collect();
    let rest = if candidates.len() > MOST_LISTED {
        format!(" and {} more", candidates.len() - MOST_LISTED)
    } else {
        String::new()
    };
    anyhow!(
        "several folders here could be the assignment: {}{rest}. Give the one that you mean",
        paths.join(", ")
    )
}
