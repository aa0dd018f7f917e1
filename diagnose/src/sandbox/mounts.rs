//! A mount namespace with a new root, which has only the view, the child's own place and an empty /tmp.

use super::child::{c_string, check};
use super::users::is_root;
use super::view::View;
use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::io;
use std::path::{Path, PathBuf};
use std::ptr::null;

/// One step in building the root. A path in it is relative, since the child stands there.
enum Step {
    Folder(CString),
    /// An empty file to mount another on.
    File(CString),
    Link {
        path: CString,
        target: CString,
    },
    /// A file or folder that appears under its own path.
    Bind {
        source: CString,
        path: CString,
    },
}

/// What all children's roots have in common. It is made beforehand, since a child may not allocate.
pub struct Mounts {
    mount_point: CString,
    /// A user who is not root needs a user namespace first, in which they are themselves.
    identity_files: Vec<(&'static CStr, String)>,
    steps: Vec<Step>,
}

/// What one child's root has besides.
pub struct Root<'a> {
    common: &'a Mounts,
    tmp_options: CString,
    read_only_steps: Vec<Step>,
    writable_steps: Vec<Step>,
}

fn relative(path: &Path) -> io::Result<CString> {
    c_string(path.strip_prefix("/").unwrap_or(path))
}

fn bind(path: &Path) -> io::Result<Step> {
    Ok(Step::Bind { source: c_string(path)?, path: relative(path)? })
}

impl Mounts {
    /// `mount_point` is an empty folder.
    pub fn new(view: &View, mount_point: &Path) -> io::Result<Self> {
        let (shown_folders, shown_files): (Vec<_>, Vec<_>) =
            view.shown.iter().partition(|path| path.is_dir());
        let mut folders: BTreeSet<&Path> = shown_folders.iter().map(|path| path.as_path()).collect();
        for path in view.shown.iter().chain(view.links.keys()) {
            folders.extend(path.ancestors().skip(1));
        }
        folders.retain(|&folder| folder != Path::new("/") && folder != Path::new("/tmp"));

        let mut steps = Vec::new();
        for folder in folders {
            steps.push(Step::Folder(relative(folder)?));
        }
        for file in shown_files {
            steps.push(Step::File(relative(file)?));
        }
        for (link, target) in &view.links {
            steps.push(Step::Link { path: relative(link)?, target: c_string(target)? });
        }
        for path in &view.shown {
            steps.push(bind(path)?);
        }
        Ok(Self { mount_point: c_string(mount_point)?, identity_files: identity_files(), steps })
    }

    /// The root for a child that may read `place`, and write in these folders of it.
    pub fn root(&self, place: &Path, writable: &[PathBuf], tmp_bytes: u64) -> io::Result<Root<'_>> {
        Ok(Root {
            common: self,
            tmp_options: c_string(format!(
                "mode=1777,size={tmp_bytes},nr_inodes={}",
                4096 + self.steps.len()
            ))?,
            read_only_steps: vec![Step::Folder(relative(place)?), bind(place)?],
            writable_steps: writable.iter().map(|folder| bind(folder)).collect::<io::Result<_>>()?,
        })
    }

    fn unshare(&self) -> io::Result<()> {
        let user_namespace = if self.identity_files.is_empty() { 0 } else { libc::CLONE_NEWUSER };
        // SAFETY: every pointer is to a C string or to a buffer of the size given, or may be NULL.
        unsafe {
            check(libc::unshare(libc::CLONE_NEWNS | user_namespace))?;
            for (path, text) in &self.identity_files {
                let file = libc::open(path.as_ptr(), libc::O_WRONLY | libc::O_CLOEXEC);
                check(file)?;
                check(libc::write(file, text.as_ptr().cast(), text.len()) as i64)?;
                // A mount cannot become read-only while a file on it is open for writing.
                libc::close(file);
            }
            check(libc::mount(null(), c"/".as_ptr(), null(), libc::MS_REC | libc::MS_PRIVATE, null()))
        }
    }
}

fn identity_files() -> Vec<(&'static CStr, String)> {
    if is_root() {
        return Vec::new();
    }
    // SAFETY: no memory is passed.
    let (user, group) = unsafe { (libc::geteuid(), libc::getegid()) };
    vec![
        (c"/proc/self/setgroups", "deny".into()),
        (c"/proc/self/uid_map", format!("{user} {user} 1")),
        (c"/proc/self/gid_map", format!("{group} {group} 1")),
    ]
}

impl Root<'_> {
    /// Builds the root and moves into it. It is only for a child.
    pub fn enter(&self) -> io::Result<()> {
        self.common.unshare()?;
        mount_tmpfs(&self.common.mount_point, c"mode=755")?;
        // SAFETY: the pointer is to a C string.
        check(unsafe { libc::chdir(self.common.mount_point.as_ptr()) })?;
        make_folder(c"tmp")?;
        mount_tmpfs(c"tmp", &self.tmp_options)?;
        for step in self.common.steps.iter().chain(&self.read_only_steps) {
            step.take()?;
        }
        change_mount(c".", libc::AT_RECURSIVE, libc::MOUNT_ATTR_RDONLY, 0)?;
        change_mount(c"tmp", 0, 0, libc::MOUNT_ATTR_RDONLY)?;
        for step in &self.writable_steps {
            step.take()?;
        }
        // SAFETY: the pointer is to a C string.
        check(unsafe { libc::chroot(c".".as_ptr()) })
    }
}

impl Step {
    fn take(&self) -> io::Result<()> {
        // SAFETY: every pointer is to a C string, or may be NULL.
        unsafe {
            match self {
                Self::Folder(path) => make_folder(path),
                Self::File(path) => check(libc::mknod(path.as_ptr(), libc::S_IFREG | 0o644, 0)),
                Self::Link { path, target } => check(libc::symlink(target.as_ptr(), path.as_ptr())),
                Self::Bind { source, path } => {
                    let flags = libc::MS_BIND | libc::MS_REC;
                    match check(libc::mount(source.as_ptr(), path.as_ptr(), null(), flags, null())) {
                        // What has gone since the view was made need not be shown.
                        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
                        result => result,
                    }
                }
            }
        }
    }
}

fn make_folder(path: &CStr) -> io::Result<()> {
    // SAFETY: the pointer is to a C string.
    check(unsafe { libc::mkdir(path.as_ptr(), 0o755) })
}

fn mount_tmpfs(path: &CStr, options: &CStr) -> io::Result<()> {
    let kind = c"tmpfs".as_ptr();
    // SAFETY: every pointer is to a C string.
    check(unsafe { libc::mount(kind, path.as_ptr(), kind, libc::MS_NOSUID, options.as_ptr().cast()) })
}

fn change_mount(path: &CStr, flags: i32, set: u64, clear: u64) -> io::Result<()> {
    let change = libc::mount_attr { attr_set: set, attr_clr: clear, propagation: 0, userns_fd: 0 };
    let (call, size) = (libc::SYS_mount_setattr, size_of_val(&change));
    // SAFETY: the pointers are to a C string and to a struct of the size given.
    check(unsafe { libc::syscall(call, libc::AT_FDCWD, path.as_ptr(), flags, &raw const change, size) })
}
