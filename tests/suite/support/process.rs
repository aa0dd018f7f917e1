//! Runs the built programs, each test in a folder of its own.

use std::fs::{self, File, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::Once;

/// A path in the checkout, after `make` has brought it up to date.
pub fn project(path: &str) -> PathBuf {
    static MAKE: Once = Once::new();
    // huffman-diagnose's tests, a folder further down, share this file.
    let root = Path::new(env!("CARGO_MANIFEST_DIR"))
        .ancestors()
        .find(|folder| folder.join("Makefile").exists())
        .unwrap();
    MAKE.call_once(|| {
        // Some runners give each test a process.
        let lock = File::create(Path::new(env!("CARGO_TARGET_TMPDIR")).join("make.lock")).unwrap();
        lock.lock().unwrap();
        // The library's tests do not wait for huffman-diagnose, which may be being built meanwhile.
        let target = if env!("CARGO_PKG_NAME") == "huffman" { "products" } else { "all" };
        Outcome::of(Command::new("make").arg(target).current_dir(root).env_remove("MAKEFLAGS")).ok();
    });
    root.join(path)
}

/// How a command ended.
#[derive(Debug)]
pub struct Outcome {
    pub code: Option<i32>,
    pub stdout: Vec<u8>,
    pub stderr: String,
}

impl From<Output> for Outcome {
    fn from(Output { status, stdout, stderr }: Output) -> Self {
        Self { code: status.code(), stdout, stderr: String::from_utf8_lossy(&stderr).into() }
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
    }

    pub fn text(&self) -> String {
        String::from_utf8_lossy(&self.stdout).into()
    }

    #[track_caller]
    pub fn ok(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.text(), self.stderr);
        self
    }

    /// Exit 1, and one line on standard error that has all these words.
    #[track_caller]
    pub fn fails(self, words: &[&str]) -> Self {
        assert_eq!((self.code, self.stderr.lines().count()), (Some(1), 1), "{}", self.stderr);
        assert!(words.iter().all(|word| self.stderr.contains(word)), "{words:?} is not in: {}", self.stderr);
        self
    }
}

/// A temporary folder.
pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    /// Writes a file of mode 0644.
    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) -> &Self {
        fs::write(self.path(name), bytes).unwrap();
        fs::set_permissions(self.path(name), Permissions::from_mode(0o644)).unwrap();
        self
    }

    #[track_caller]
    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub fn mode(&self, name: &str) -> u32 {
        fs::metadata(self.path(name)).unwrap().permissions().mode() & 0o7777
    }

    /// The names in the folder, in order.
    pub fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().to_string_lossy().into()).collect();
        names.sort();
        names
    }

    /// A shell script to run here. The programs are on its PATH, but for those in `$COMP2521` and
    /// `$HC`. `$PROJECT` is the checkout.
    pub fn command(&self, script: &str) -> Command {
        let programs = ["", "build/cs246", "build/ece368"].map(project);
        let inherited = std::env::var_os("PATH").unwrap();
        let path =
            std::env::join_paths(programs.into_iter().chain(std::env::split_paths(&inherited))).unwrap();
        let mut command = Command::new("sh");
        command
            .args(["-ec", &format!("umask 022; {script}")])
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command.env("PATH", path).env("PROJECT", project(".")).env("COMP2521", project("build/comp2521"));
        command.env("HC", project("build/hc"));
        for inherited in [
            "MAKEFLAGS",
            "MAKELEVEL",
            "LD_LIBRARY_PATH",
            "PREFIX",
            "DESTDIR",
            "prefix",
            "bindir",
            "libdir",
            "includedir",
            "man1dir",
            "docdir",
            "CFLAGS",
            "HUFFMAN_CPU",
            "HUFFMAN_THREADS",
        ] {
            command.env_remove(inherited);
        }
        command
    }

    pub fn run(&self, script: &str) -> Outcome {
        Outcome::of(&mut self.command(script))
    }
}
