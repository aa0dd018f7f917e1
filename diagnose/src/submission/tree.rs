//! Lists the files below a folder and reads them on demand, within limits and without leaving the submission.

use super::names::{CName, is_layout_folder, is_litter};
use crate::source::Source;
use std::cell::{Cell, OnceCell};
use std::collections::{BTreeSet, VecDeque};
use std::fs;
use std::io::{self, Read};
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

pub const LARGEST_FILE: u64 = 4 << 20;
const MOST_BYTES: u64 = 32 << 20;
const MOST_ENTRIES: usize = 100_000;
const MOST_FOLDERS: usize = 10_000;
const DEEPEST_FOLDER: usize = 16;

/// Where links may lead. Its paths have no links in them.
pub struct Boundary {
    /// The folder that was given.
    pub root: PathBuf,
    /// Folders inside it that are the course's, and not the student's.
    pub excluded: Vec<PathBuf>,
}

/// Why a file or a folder cannot be read.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Dangling,
    LeadsOutside,
    NotRegular,
    TooLarge,
    /// The tree as a whole is past a limit.
    TooMany,
    System(String),
}

/// A file of the tree.
pub struct Entry {
    /// From the top of the tree.
    pub path: String,
    /// None unless it is named like a C file or a header.
    pub c_name: Option<CName>,
    target: Result<PathBuf, Obstacle>,
    source: OnceCell<Result<Box<Source>, Obstacle>>,
}

/// The files below a folder, the shallowest first.
pub struct Tree {
    pub files: Vec<Entry>,
    /// The folders that were not listed, or not to their end.
    pub unlisted: Vec<(String, Obstacle)>,
    bytes_left: Cell<u64>,
}

/// A folder that waits to be listed.
struct Folder {
    path: String,
    target: PathBuf,
}

impl Boundary {
    fn holds(&self, path: &Path) -> bool {
        path.starts_with(&self.root) && !self.excluded.iter().any(|folder| path.starts_with(folder))
    }

    fn follow(&self, link: &Path) -> Result<PathBuf, Obstacle> {
        match link.canonicalize() {
            Ok(target) if self.holds(&target) => Ok(target),
            Ok(_) => Err(Obstacle::LeadsOutside),
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Err(error.into()),
            Err(_) => Err(Obstacle::Dangling),
        }
    }
}

impl From<io::Error> for Obstacle {
    fn from(error: io::Error) -> Self {
        Self::System(error.kind().to_string())
    }
}

impl Obstacle {
    pub fn cause(&self) -> String {
        match self {
            Self::Dangling => "it is a link to nothing".into(),
            Self::LeadsOutside => "it is a link that leads out of the submission".into(),
            Self::NotRegular => "it is not a regular file".into(),
            Self::TooLarge => format!("it is larger than {} MiB", LARGEST_FILE >> 20),
            Self::TooMany => "the submission has too many files to read them all".into(),
            Self::System(cause) => cause.clone(),
        }
    }
}

impl Entry {
    pub fn name(&self) -> &str {
        last_part(&self.path)
    }

    pub fn folder(&self) -> &str {
        parent(&self.path)
    }

    /// The folder of the project that it is in: "a" for "a/src/node.c".
    pub fn home(&self) -> &str {
        let mut home = self.folder();
        while is_layout_folder(last_part(home)) {
            home = parent(home);
        }
        home
    }
}

pub fn parent(path: &str) -> &str {
    path.rsplit_once('/').map_or("", |(parent, _)| parent)
}

pub fn last_part(path: &str) -> &str {
    path.rsplit_once('/').map_or(path, |(_, name)| name)
}

impl Tree {
    /// Lists a folder whose path has no links in it.
    pub fn list(top: &Path, boundary: &Boundary) -> io::Result<Self> {
        fs::read_dir(top)?;
        let mut walk = Walk {
            boundary,
            tree: Self { files: Vec::new(), unlisted: Vec::new(), bytes_left: Cell::new(MOST_BYTES) },
            folders: VecDeque::from([Folder { path: String::new(), target: top.into() }]),
            linked_folders: VecDeque::new(),
            entries_left: MOST_ENTRIES,
        };
        let mut listed = BTreeSet::new();
        // A folder that has a name of its own is listed under that, and not under a link's.
        while let Some(folder) = walk.folders.pop_front().or_else(|| walk.linked_folders.pop_front()) {
            let is_above = top != folder.target && top.starts_with(&folder.target);
            if is_above || !listed.insert(folder.target.clone()) {
                continue;
            }
            if listed.len() > MOST_FOLDERS || walk.entries_left == 0 {
                walk.tree.unlisted.push((folder.path, Obstacle::TooMany));
                break;
            }
            if let Err(obstacle) = walk.list(&folder) {
                walk.tree.unlisted.push((folder.path, obstacle));
            }
        }
        Ok(walk.tree)
    }

    pub fn source<'t>(&self, entry: &'t Entry) -> Result<&'t Source, &'t Obstacle> {
        let source = entry.source.get_or_init(|| {
            let mut source = Source::new(entry.name(), &self.read(&entry.target.clone()?)?);
            source.path = entry.path.clone();
            Ok(Box::new(source))
        });
        source.as_deref()
    }

    fn read(&self, path: &Path) -> Result<Vec<u8>, Obstacle> {
        // Merely opening a device or a FIFO can have effects, or wait for ever.
        let metadata = fs::symlink_metadata(path)?;
        if !metadata.is_file() {
            return Err(Obstacle::NotRegular);
        }
        if metadata.len() > LARGEST_FILE {
            return Err(Obstacle::TooLarge);
        }
        self.bytes_left.set(self.bytes_left.get().checked_sub(metadata.len()).ok_or(Obstacle::TooMany)?);
        let file =
            fs::OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK | libc::O_NOFOLLOW).open(path)?;
        let mut bytes = Vec::new();
        file.take(LARGEST_FILE).read_to_end(&mut bytes)?;
        Ok(bytes)
    }
}

/// The state of one listing.
struct Walk<'b> {
    boundary: &'b Boundary,
    tree: Tree,
    folders: VecDeque<Folder>,
    linked_folders: VecDeque<Folder>,
    entries_left: usize,
}

impl Walk<'_> {
    fn list(&mut self, folder: &Folder) -> Result<(), Obstacle> {
        if folder.path.matches('/').count() >= DEEPEST_FOLDER {
            return Err(Obstacle::TooMany);
        }
        let mut entries =
            fs::read_dir(&folder.target)?.take(self.entries_left).collect::<io::Result<Vec<_>>>()?;
        self.entries_left -= entries.len();
        entries.sort_by_cached_key(fs::DirEntry::file_name);
        for entry in entries {
            let name = entry.file_name().to_string_lossy().into_owned();
            if !is_litter(&name) {
                self.add(
                    if folder.path.is_empty() { name } else { format!("{}/{name}", folder.path) },
                    &entry,
                );
            }
        }
        if self.entries_left == 0 { Err(Obstacle::TooMany) } else { Ok(()) }
    }

    fn add(&mut self, path: String, entry: &fs::DirEntry) {
        let is_link = entry.file_type().is_ok_and(|kind| kind.is_symlink());
        let target = if is_link { self.boundary.follow(&entry.path()) } else { Ok(entry.path()) };
        let c_name = CName::parse(last_part(&path));
        match target {
            Ok(target) if !self.boundary.holds(&target) => {}
            Ok(target) if target.is_dir() && !c_name.as_ref().is_some_and(CName::is_usable) => {
                let queue = if is_link { &mut self.linked_folders } else { &mut self.folders };
                queue.push_back(Folder { path, target });
            }
            Err(obstacle) if is_layout_folder(last_part(&path)) => self.tree.unlisted.push((path, obstacle)),
            target => self.tree.files.push(Entry { path, c_name, target, source: OnceCell::new() }),
        }
    }
}
