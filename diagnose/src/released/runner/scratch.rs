//! The temporary folders, and files in them that coursework may have tampered with.

use std::fs::{self, Permissions};
use std::io::{self, Read, Seek};
use std::os::unix::fs::{OpenOptionsExt, PermissionsExt};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

pub struct Scratch {
    /// Keeps other users out. Coursework that runs as another user starts inside it.
    _private: tempfile::TempDir,
    root: PathBuf,
    places: AtomicUsize,
}

impl Scratch {
    pub fn new() -> io::Result<Self> {
        let mut builder = tempfile::Builder::new();
        let private =
            builder.prefix("huffman-diagnose-").permissions(Permissions::from_mode(0o700)).tempdir()?;
        let root = private.path().canonicalize()?.join("root");
        make_folder(&root)?;
        Ok(Self { _private: private, root, places: AtomicUsize::new(0) })
    }

    pub fn root(&self) -> &Path {
        &self.root
    }

    pub fn new_place(&self) -> io::Result<Place> {
        // Names of one length give a program the same addresses each time.
        let name = format!("{:08}", self.places.fetch_add(1, Ordering::Relaxed));
        let path = self.root.join(&name);
        make_folder(&path)?;
        Ok(Place { name, path })
    }
}

/// A folder just below the root.
pub struct Place {
    name: String,
    path: PathBuf,
}

impl Place {
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn path(&self) -> &Path {
        &self.path
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        if fs::remove_dir_all(&self.path).is_err() {
            unlock(&self.path);
            _ = fs::remove_dir_all(&self.path);
        }
    }
}

/// Gives back the permissions that coursework took from its folders.
fn unlock(top: &Path) {
    let mut folders = vec![top.to_owned()];
    while let Some(folder) = folders.pop() {
        _ = fs::set_permissions(&folder, Permissions::from_mode(0o700));
        let entries = fs::read_dir(&folder).into_iter().flatten().flatten();
        folders.extend(
            entries
                .filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_dir()))
                .map(|entry| entry.path()),
        );
    }
}

/// Makes a folder that anyone inside the scratch folder can enter, whatever the umask.
pub fn make_folder(path: &Path) -> io::Result<()> {
    fs::create_dir_all(path)?;
    fs::set_permissions(path, Permissions::from_mode(0o755))
}

pub fn write_file(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    fs::write(path, bytes)?;
    fs::set_permissions(path, Permissions::from_mode(mode))
}

/// Opens a regular file that a finished run has left, and gives the mode that it had.
/// A link or a FIFO in its place is no file.
pub fn open_left_file(path: &Path) -> Option<(fs::File, u32)> {
    let status = fs::symlink_metadata(path).ok().filter(fs::Metadata::is_file)?;
    let open =
        || fs::OpenOptions::new().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(path);
    let file =
        open().or_else(|_| fs::set_permissions(path, Permissions::from_mode(0o600)).and_then(|()| open()));
    Some((file.ok()?, status.permissions().mode() & 0o7777))
}

/// A log, less the middle of a long one.
pub fn read_ends(path: &Path) -> Vec<u8> {
    const END: u64 = 256 << 10;
    let mut bytes = Vec::new();
    if let Some((mut file, _)) = open_left_file(path) {
        let size = file.metadata().map_or(0, |status| status.len());
        _ = (&file).take(END).read_to_end(&mut bytes);
        _ = file.seek(io::SeekFrom::Start(size.saturating_sub(END).max(END)));
        _ = file.take(END).read_to_end(&mut bytes);
    }
    bytes
}
