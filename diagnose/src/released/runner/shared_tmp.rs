//! Where a run cannot have a /tmp of its own, runs that name files there take turns.

use std::fs::{self, File};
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
        while lock.as_ref().is_some_and(is_held) && start.elapsed() < patience && !super::was_interrupted() {
            std::thread::sleep(Duration::from_millis(2));
        }
        let is_new_child =
            |path: &PathBuf| path.parent() == Some("/tmp".as_ref()) && path.symlink_metadata().is_err();
        Self { _lock: lock, new_files: names.iter().map(PathBuf::from).filter(is_new_child).collect() }
    }
}

impl Drop for Turn {
    fn drop(&mut self) {
        self.new_files.iter().for_each(|path| _ = fs::remove_file(path));
    }
}
