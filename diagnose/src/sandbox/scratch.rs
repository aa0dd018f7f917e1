//! The temporary folder, and the places in it.

use super::child::{c_string, check};
use super::files::{make_folder, remove_tree, write_below};
use anyhow::{Context, Result, bail};
use std::fs::Permissions;
use std::io::{self, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

pub const PREFIX: &str = "huffman-diagnose-";
/// The way from a run's working folder to the shared one. Its length is the same on every machine.
pub const WAY_TO_SHARED: &str = "../../shared";

/// The folder that holds all that we make.
pub struct Scratch {
    _removed_on_drop: tempfile::TempDir,
    root: PathBuf,
    shared: PathBuf,
    places: AtomicUsize,
}

pub fn trouble_in(parent: &Path) -> String {
    format!("cannot use the temporary folder {} (set TMPDIR to move it)", parent.display())
}

impl Scratch {
    pub fn new(parent: &Path) -> Result<Self> {
        let scratch = Self::make(parent).with_context(|| trouble_in(parent))?;
        if scratch.file_system()?.f_flag & libc::ST_NOEXEC != 0 {
            bail!("{}: it is mounted noexec, so no program in it can run", trouble_in(parent));
        }
        scratch.check_room(1 << 20)?;
        Ok(scratch)
    }

    fn make(parent: &Path) -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        builder.prefix(PREFIX).permissions(Permissions::from_mode(0o700));
        let folder = builder.tempdir_in(parent.canonicalize()?)?;
        let root = folder.path().to_owned();
        if super::users::is_root() {
            // Its group is about to become one that only our children have.
            std::fs::set_permissions(&root, Permissions::from_mode(0o710))?;
        }
        let shared = root.join("shared");
        make_folder(&shared, 0o755)?;
        let scratch = Self { _removed_on_drop: folder, root, shared, places: AtomicUsize::new(0) };
        make_folder(&scratch.mount_point(), 0o700)?;
        Ok(scratch)
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn shared_folder(&self) -> &Path {
        &self.shared
    }

    /// An empty folder, on which each child builds its own root.
    pub fn mount_point(&self) -> PathBuf {
        self.root.join("root")
    }

    /// The start of an error about this folder.
    pub fn trouble(&self) -> String {
        trouble_in(self.root.parent().unwrap_or(&self.root))
    }

    pub fn new_place(&self, mode: u32) -> Result<Place> {
        // Names of one length give a program the same addresses each time.
        let path = self.root.join(format!("{:08}", self.places.fetch_add(1, Ordering::Relaxed)));
        make_folder(&path, mode).with_context(|| self.trouble())?;
        Ok(Place { path })
    }

    /// The place that a folder is, or is in.
    pub fn place_of<'a>(&self, folder: &'a Path) -> Option<&'a Path> {
        folder.ancestors().find(|above| above.parent() == Some(&self.root) && *above != self.shared)
    }

    fn file_system(&self) -> io::Result<libc::statvfs> {
        let path = c_string(&self.root)?;
        // SAFETY: all zeros is a valid `statvfs`, and the path is a C string.
        unsafe {
            let mut status: libc::statvfs = std::mem::zeroed();
            check(libc::statvfs(path.as_ptr(), &mut status))?;
            Ok(status)
        }
    }

    /// Fails if the disk has fewer bytes free than these.
    pub fn check_room(&self, bytes: u64) -> Result<()> {
        let status = self.file_system().with_context(|| self.trouble())?;
        // A file system with no fixed size gives totals of 0.
        let lacks_bytes = status.f_blocks > 0 && status.f_bavail.saturating_mul(status.f_frsize) < bytes;
        if lacks_bytes || (status.f_files > 0 && status.f_favail < 4) {
            bail!("{}: it is full, with no space left", self.trouble());
        }
        Ok(())
    }

    /// The same by trial, which is slower, and also finds a quota.
    pub fn try_room(&self, bytes: u64) -> Result<()> {
        self.check_room(bytes)?;
        let fill = |mut file: std::fs::File| file.write_all(&vec![1; bytes as usize]);
        tempfile::tempfile_in(&self.root).and_then(fill).with_context(|| self.trouble())
    }
}

/// A folder of its own for one piece of work, which lasts until it is dropped.
#[derive(Debug)]
pub struct Place {
    path: PathBuf,
}

impl Place {
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Writes a file, and makes the folders above it.
    pub fn write(&self, relative: &str, bytes: impl AsRef<[u8]>) -> Result<PathBuf> {
        // A tool may be another user, and only the place itself need keep others out.
        write_below(&self.path, relative, bytes.as_ref(), 0o777)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        remove_tree(&self.path);
    }
}
