//! Where a run cannot have a /tmp of its own, runs that name files there take turns.

use super::interrupt::was_interrupted;
use std::fs::{self, File};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::time::{Duration, Instant};

/// Holds a lock on /tmp itself, which other users' runs see too.
pub struct Turn {
    _lock: Option<File>,
    /// The files that the coursework names, and that were not there before.
    new_files: Vec<PathBuf>,
}

impl Turn {
    /// Waits for the lock, but not for ever, since any program may hold it.
    pub fn take(names: &[String], patience: Duration) -> Self {
        let (lock, start) = (File::open("/tmp").ok(), Instant::now());
        let is_held = |lock: &File| matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock));
        while lock.as_ref().is_some_and(is_held) && start.elapsed() < patience && !was_interrupted() {
            std::thread::sleep(Duration::from_millis(2));
        }
        let is_new_child =
            |path: &PathBuf| path.parent() == Some("/tmp".as_ref()) && path.symlink_metadata().is_err();
        Self { _lock: lock, new_files: names.iter().map(PathBuf::from).filter(is_new_child).collect() }
    }

    /// Also removes the files of a user that only this run was, which the next run could not replace.
    pub fn claim_files_of(&mut self, user: u32) {
        for entry in fs::read_dir("/tmp").into_iter().flatten().flatten() {
            if entry.metadata().is_ok_and(|status| status.uid() == user) {
                self.new_files.push(entry.path());
            }
        }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        for path in &self.new_files {
            _ = fs::remove_file(path);
        }
    }
}
