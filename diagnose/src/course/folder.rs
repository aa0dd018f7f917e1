//! The files of a course's folder, from the disk or from the program's own pack.

use super::assignment::CourseFile;
use super::mistake::printable;
use super::packed::Pack;
use anyhow::{Result, anyhow, bail};
use std::fmt::Display;
use std::fs;
use std::path::{Path, PathBuf};

pub const MANIFEST: &str = "course.toml";

/// Each file is held in memory, and an input is copied for every run.
const LARGEST_FILE: u64 = 256 << 20;

/// What other programs leave in a folder.
const LITTER: [&str; 5] = [".DS_Store", ".gitignore", ".gitkeep", ".keep", "Thumbs.db"];

/// Where a course's folder is.
#[derive(Clone, Copy, PartialEq)]
pub enum Origin {
    Disk,
    Packed,
}

/// What a course's folder holds. Each list is sorted by name.
pub struct Folder {
    pub origin: Origin,
    pub path: PathBuf,
    /// The last part of its whole path.
    pub name: String,
    pub manifest: Vec<u8>,
    /// None if there is no such folder.
    pub reference: Option<Vec<CourseFile>>,
    pub checks: Vec<CourseFile>,
    pub inputs: Vec<CourseFile>,
    pub library: Option<CourseFile>,
}

impl Folder {
    pub fn read(path: &Path) -> Result<Self> {
        let whole_path = path.canonicalize().map_err(|error| trouble(path, error))?;
        if !whole_path.is_dir() {
            bail!(trouble(path, format!("this is a file. Name the folder that holds {MANIFEST}")));
        }
        let manifest = path.join(MANIFEST);
        if !exists(&manifest)? {
            bail!(trouble(path, format!("this folder has no {MANIFEST}, so it does not describe a course")));
        }
        let inputs =
            read_part(&path.join("inputs"), |name| !LITTER.contains(&name) && !name.starts_with("._"))?;
        if inputs.as_ref().is_some_and(Vec::is_empty) {
            let cause = "this folder is empty. Put files to try in it, or remove it to use the built-in ones";
            bail!(trouble(&path.join("inputs"), cause));
        }
        Ok(Self {
            origin: Origin::Disk,
            path: path.into(),
            name: whole_path.file_name().unwrap_or_default().to_string_lossy().into(),
            manifest: read_file(&manifest)?,
            reference: read_part(&path.join("reference"), is_code)?.map(without_stale_objects),
            checks: without_stale_objects(read_part(&path.join("checks"), is_code)?.unwrap_or_default()),
            inputs: inputs.unwrap_or_default(),
            library: None,
        })
    }

    pub fn unpack(name: &str, pack: Pack) -> Self {
        let part = |prefix: &str| {
            let mut files = Vec::new();
            for &(path, bytes) in pack {
                if let Some(name) = path.strip_prefix(prefix) {
                    files.push(CourseFile { name: name.into(), bytes: bytes.into() });
                }
            }
            files
        };
        let manifest = pack.iter().find(|(path, _)| *path == MANIFEST);
        Self {
            origin: Origin::Packed,
            path: Path::new("courses").join(name),
            name: name.into(),
            manifest: manifest.map(|(_, bytes)| bytes.to_vec()).unwrap_or_default(),
            reference: Some(part("reference/")),
            checks: part("checks/"),
            inputs: part("inputs/"),
            library: part("library/").pop(),
        }
    }
}

fn trouble(path: &Path, cause: impl Display) -> anyhow::Error {
    anyhow!("{}: {cause}", printable(&path.to_string_lossy()))
}

/// A dangling link exists, so that reading it gives an error.
fn exists(path: &Path) -> Result<bool> {
    Ok(path.is_symlink() || path.try_exists().map_err(|error| trouble(path, error))?)
}

fn is_code(name: &str) -> bool {
    !name.starts_with('.') && [".h", ".c", ".o", ".a"].iter().any(|extension| name.ends_with(extension))
}

/// An object beside its source is what `make` left there.
fn without_stale_objects(mut files: Vec<CourseFile>) -> Vec<CourseFile> {
    let stems = files.iter().filter_map(|file| file.name.strip_suffix(".c"));
    let stale: Vec<String> = stems.map(|stem| format!("{stem}.o")).collect();
    files.retain(|file| !stale.contains(&file.name));
    files
}

fn read_file(path: &Path) -> Result<Vec<u8>> {
    let metadata = fs::metadata(path).map_err(|error| trouble(path, error))?;
    if metadata.is_dir() {
        bail!(trouble(path, "this is a folder, and only files belong here"));
    }
    if !metadata.is_file() {
        bail!(trouble(path, "this is not an ordinary file"));
    }
    if metadata.len() > LARGEST_FILE {
        bail!(trouble(path, format!("this file is over {} MiB", LARGEST_FILE >> 20)));
    }
    fs::read(path).map_err(|error| trouble(path, error))
}

fn read_part(path: &Path, is_wanted: fn(&str) -> bool) -> Result<Option<Vec<CourseFile>>> {
    if !exists(path)? {
        return Ok(None);
    }
    let mut files = Vec::new();
    for entry in fs::read_dir(path).map_err(|error| trouble(path, error))? {
        let entry = entry.map_err(|error| trouble(path, error))?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_wanted(&name) {
            files.push(CourseFile { name, bytes: read_file(&entry.path())?.into() });
        }
    }
    files.sort_by(|one, other| one.name.cmp(&other.name));
    Ok(Some(files))
}
