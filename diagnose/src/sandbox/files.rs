//! Files with exact modes, and files that coursework may have tampered with.

use super::request::File;
use anyhow::{Context, Result, bail};
use std::collections::BTreeMap;
use std::fs::{self, DirBuilder, Permissions};
use std::io::{self, Read, Seek, Write};
use std::os::fd::AsRawFd;
use std::os::unix::fs::{DirBuilderExt, FileExt, OpenOptionsExt, PermissionsExt};
use std::path::{Component, Path, PathBuf};

/// The most that is kept of each end of a log.
const LOG_END: usize = 256 << 10;

fn set_mode(path: &Path, mode: u32) -> io::Result<()> {
    fs::set_permissions(path, Permissions::from_mode(mode))
}

/// Makes a folder with this mode, whatever the umask.
pub fn make_folder(path: &Path, mode: u32) -> io::Result<()> {
    DirBuilder::new().mode(0o700).create(path)?;
    set_mode(path, mode)
}

/// Writes a file with this mode, whatever the umask.
pub fn write_file(path: &Path, bytes: &[u8], mode: u32) -> io::Result<()> {
    let mut file = fs::File::create(path)?;
    file.write_all(bytes)?;
    file.set_permissions(Permissions::from_mode(mode))
}

/// The path of a name that must stay inside `top`.
pub fn path_below(top: &Path, relative: &str) -> Result<PathBuf> {
    let goes_down = |part| matches!(part, Component::Normal(_) | Component::CurDir);
    if relative.is_empty() || !Path::new(relative).components().all(goes_down) {
        bail!("{relative:?} does not name a file inside its folder");
    }
    Ok(top.join(relative))
}

/// Makes the folders between `top` and a path below it.
pub fn make_parents(top: &Path, path: &Path, mode: u32) -> io::Result<()> {
    let Some(parent) = path.parent().filter(|&parent| parent != top && !parent.is_dir()) else {
        return Ok(());
    };
    make_parents(top, parent, mode)?;
    match make_folder(parent, mode) {
        // Another thread was first.
        Err(error) if error.kind() == io::ErrorKind::AlreadyExists => set_mode(parent, mode),
        result => result,
    }
}

/// Writes a file that all may read, in new folders of this mode if need be.
pub fn write_below(top: &Path, relative: &str, bytes: &[u8], folder_mode: u32) -> Result<PathBuf> {
    let path = path_below(top, relative)?;
    make_parents(top, &path, folder_mode)
        .and_then(|()| write_file(&path, bytes, 0o644))
        .with_context(|| format!("cannot write {} (set TMPDIR to move it)", path.display()))?;
    Ok(path)
}

pub fn remove_tree(top: &Path) {
    if fs::remove_dir_all(top).is_err() {
        unlock(top);
        _ = fs::remove_dir_all(top);
    }
}

/// Gives back the permissions that coursework took from its folders.
fn unlock(top: &Path) {
    let mut folders = vec![top.to_owned()];
    while let Some(folder) = folders.pop() {
        _ = set_mode(&folder, 0o700);
        for entry in fs::read_dir(&folder).into_iter().flatten().flatten() {
            if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                folders.push(entry.path());
            }
        }
    }
}

/// The size of all that is in a folder. It stops counting above `most`.
pub fn size_of_tree(top: &Path, most: u64) -> u64 {
    let (mut size, mut folders) = (0u64, vec![top.to_owned()]);
    while let Some(folder) = folders.pop() {
        let entries =
            fs::read_dir(&folder).or_else(|_| set_mode(&folder, 0o700).and_then(|()| fs::read_dir(&folder)));
        for entry in entries.into_iter().flatten().flatten() {
            let Ok(status) = entry.metadata() else { continue };
            // A block for each entry makes a flood of empty files count too.
            size = size.saturating_add(512 + status.len());
            if size > most {
                return size;
            } else if status.is_dir() {
                folders.push(entry.path());
            }
        }
    }
    size
}

/// Reads a regular file that a finished run has left, with the mode that it had.
/// A link or a FIFO in its place is no file.
pub fn read_left_file(folder: &Path, name: &str, most: u64) -> Option<File> {
    let (file, status) = open_left_file(folder, name)?;
    let bytes = read_start(&file, status.len().min(most))?;
    Some(File { name: name.to_owned(), bytes: bytes.into(), mode: status.permissions().mode() & 0o7777 })
}

fn open_left_file(folder: &Path, name: &str) -> Option<(fs::File, fs::Metadata)> {
    let path = path_below(folder, name).ok()?;
    let parent = path.parent()?;
    if parent != folder && !parent.canonicalize().ok()?.starts_with(folder) {
        return None;
    }
    let status = match path.symlink_metadata() {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {
            unlock(folder);
            path.symlink_metadata()
        }
        result => result,
    };
    let status = status.ok().filter(fs::Metadata::is_file)?;
    let open =
        || fs::File::options().read(true).custom_flags(libc::O_NOFOLLOW | libc::O_NONBLOCK).open(&path);
    let file = open().or_else(|_| set_mode(&path, 0o600).and_then(|()| open())).ok()?;
    Some((file, status))
}

fn read_start(mut file: &fs::File, size: u64) -> Option<Vec<u8>> {
    let mut bytes = Vec::with_capacity(size as usize);
    file.rewind().ok()?;
    file.take(size).read_to_end(&mut bytes).ok()?;
    Some(bytes)
}

/// A file's size, less a hole at its end that was never written to.
fn written_size(file: &fs::File, size: u64) -> u64 {
    // SAFETY: no memory is passed.
    let seek = |from, whence| unsafe { libc::lseek(file.as_raw_fd(), from, whence) };
    let hole = seek(0, libc::SEEK_HOLE);
    let is_last = hole >= 0
        && seek(hole, libc::SEEK_DATA) < 0
        && io::Error::last_os_error().raw_os_error() == Some(libc::ENXIO);
    if is_last { hole as u64 } else { size }
}

/// The regular files that a finished run has left in a folder, within limits for each and for all.
/// A large table that was hardly used comes back short.
pub fn read_left_files(folder: &Path, most_each: u64, mut most_in_all: u64) -> BTreeMap<String, Vec<u8>> {
    let mut files = BTreeMap::new();
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let Ok(name) = entry.file_name().into_string() else { continue };
        let Some((file, status)) = open_left_file(folder, &name) else { continue };
        let size = written_size(&file, status.len()).min(most_each).min(most_in_all);
        if let Some(bytes) = read_start(&file, size) {
            most_in_all -= bytes.len() as u64;
            files.insert(name, bytes);
        }
    }
    files
}

/// A log, less the middle of a long one.
pub fn read_ends(log: &fs::File) -> io::Result<Vec<u8>> {
    let size = log.metadata()?.len();
    let mut bytes = vec![0; size.min(2 * LOG_END as u64) as usize];
    let head_size = bytes.len().min(LOG_END);
    let (head, tail) = bytes.split_at_mut(head_size);
    log.read_exact_at(head, 0)?;
    log.read_exact_at(tail, size - tail.len() as u64)?;
    Ok(bytes)
}

/// The same, for a log in memory.
pub fn keep_ends(mut log: Vec<u8>) -> Vec<u8> {
    if log.len() > 2 * LOG_END {
        log.drain(LOG_END..log.len() - LOG_END);
    }
    log
}
