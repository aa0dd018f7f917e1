//! The part of the file system that every tool and run may read.
//!
//! Landlock and the mount namespace both work from this list, so that they agree.

use super::request::Settings;
use super::scratch::{PREFIX, Scratch};
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::path::{Component, Path, PathBuf};

const SYSTEM: &str = "/usr /etc /bin /sbin /lib /lib32 /lib64 /opt/rh /nix /gnu /run/current-system \
    /dev/null /dev/zero /dev/random /dev/urandom";
const STREAM_LINKS: [(&str, &str); 4] = [
    ("/dev/fd", "/proc/self/fd"),
    ("/dev/stdin", "/proc/self/fd/0"),
    ("/dev/stdout", "/proc/self/fd/1"),
    ("/dev/stderr", "/proc/self/fd/2"),
];

/// What is shown, and the ways to it.
pub struct View {
    /// Files and whole folders, by their real paths. None holds another, or a secret.
    pub shown: BTreeSet<PathBuf>,
    /// The symbolic links on the ways to them, with their targets.
    pub links: BTreeMap<PathBuf, PathBuf>,
    /// The real paths of the secrets that exist.
    pub secrets: Vec<PathBuf>,
    scratch: PathBuf,
}

impl View {
    pub fn new(settings: &Settings, scratch: &Scratch) -> Self {
        let mut view = Self {
            shown: BTreeSet::from([scratch.shared_folder().to_owned()]),
            links: STREAM_LINKS.iter().map(|&(link, target)| (link.into(), target.into())).collect(),
            secrets: settings.secrets.iter().filter_map(|path| path.canonicalize().ok()).collect(),
            scratch: scratch.root().to_owned(),
        };
        // The sanitizers need it. The kernel guards what it has on other processes' files and memory.
        view.shown.extend(Path::new("/proc").canonicalize());
        for path in SYSTEM.split(' ').map(Path::new).chain(settings.readable.iter().map(PathBuf::as_path)) {
            let Ok(real) = path.canonicalize() else { continue };
            if real.parent().is_none() || real.starts_with("/proc") || view.secrets.contains(&real) {
                continue;
            }
            view.note_links(&std::path::absolute(path).unwrap_or_default());
            // A new root can lead nobody past a private folder, but not into one.
            if is_private_folder(&real) { view.show_entries(&real) } else { view.show(&real) }
        }
        let all = view.shown.clone();
        view.shown.retain(|path| !path.ancestors().skip(1).any(|above| all.contains(above)));
        view.links.retain(|link, _| !link.ancestors().any(|above| all.contains(above)));
        view
    }

    pub fn shows(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|real| real.ancestors().any(|above| self.shown.contains(above)))
    }

    /// Whether a folder holds something that is shown.
    pub fn shows_part_of(&self, folder: &Path) -> bool {
        folder.canonicalize().is_ok_and(|real| self.shown.iter().any(|path| path.starts_with(&real)))
    }

    /// Shows a path, less the secrets and the places in it.
    fn show(&mut self, path: &Path) {
        let is_scratch = path.file_name().is_some_and(|name| is_scratch_name(&name.to_string_lossy()));
        if is_scratch || self.secrets.iter().any(|secret| secret == path) {
            return;
        }
        let holds_hidden = self.secrets.iter().chain([&self.scratch]).any(|hidden| hidden.starts_with(path));
        if holds_hidden || path == Path::new("/tmp") {
            self.show_entries(path);
        } else {
            self.shown.insert(path.to_owned());
        }
    }

    fn show_entries(&mut self, folder: &Path) {
        for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
            let path = entry.path();
            if let Ok(target) = fs::read_link(&path) {
                self.links.insert(path, target);
            } else if entry.file_type().is_ok_and(|kind| kind.is_dir() || kind.is_file()) {
                self.show(&path);
            }
        }
    }

    /// Notes each link on the way to a path that exists, and so has no loop of links.
    fn note_links(&mut self, path: &Path) {
        let mut real = PathBuf::new();
        for component in path.components() {
            if component == Component::ParentDir {
                real.pop();
                continue;
            }
            let next = real.join(component);
            if let Ok(target) = fs::read_link(&next) {
                self.note_links(&real.join(&target));
                real = next.canonicalize().unwrap_or_default();
                self.links.insert(next, target);
            } else {
                real = next;
            }
        }
    }
}

/// Whether this names our temporary folder, or that of another of these programs.
fn is_scratch_name(name: &str) -> bool {
    name.strip_prefix(PREFIX)
        .is_some_and(|rest| rest.len() == 6 && rest.bytes().all(|byte| byte.is_ascii_alphanumeric()))
}

/// Whether this is a folder that other users cannot enter.
pub fn is_private_folder(path: &Path) -> bool {
    path.metadata().is_ok_and(|status| status.is_dir() && status.permissions().mode() & 0o001 == 0)
}
