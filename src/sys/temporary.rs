//! Private temporary files that have no name.

use std::ffi::{CString, OsStr};
use std::os::fd::{FromRawFd, OwnedFd};
use std::os::unix::ffi::{OsStrExt, OsStringExt};
use std::path::Path;
use std::{fs, io};

/// Creates a file of mode 0600 in `folder`, which disappears when it is closed.
pub fn create(folder: &Path) -> io::Result<OwnedFd> {
    // O_TMPFILE never has a name, so not even a signal can leave it behind.
    #[cfg(target_os = "linux")]
    {
        use std::os::unix::fs::OpenOptionsExt;
        let mut options = fs::OpenOptions::new();
        options.read(true).write(true).mode(0o600).custom_flags(libc::O_TMPFILE);
        if let Ok(file) = options.open(folder) {
            return Ok(file.into());
        }
    }
    create_and_unlink(folder)
}

fn create_and_unlink(folder: &Path) -> io::Result<OwnedFd> {
    let template = folder.join("huffman-XXXXXX").into_os_string().into_vec();
    let mut name = CString::new(template)?.into_bytes_with_nul();
    // SAFETY: `name` is a writable C string.
    let fd = unsafe { libc::mkstemp(name.as_mut_ptr().cast()) };
    if fd < 0 {
        return Err(io::Error::last_os_error());
    }
    // SAFETY: the descriptor is new, so nothing else owns it.
    let file = unsafe { OwnedFd::from_raw_fd(fd) };
    fs::remove_file(OsStr::from_bytes(&name[..name.len() - 1]))?;
    // A duplicate is close-on-exec, which `mkstemp` cannot ask for.
    file.try_clone()
}
