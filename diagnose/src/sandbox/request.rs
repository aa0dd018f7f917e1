//! What is asked of the sandbox.

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// What holds for every tool and every run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Settings {
    /// The longest that one run may take.
    pub time_limit: Duration,
    /// The most programs at once.
    pub jobs: usize,
    /// Bytes for a whole run. The default is 1 GiB, or what fits the container.
    pub memory_limit: Option<u64>,
    /// Whether each command is printed on standard error.
    pub is_verbose: bool,
    /// Files and folders that neither coursework nor its compiler may read or write.
    pub secrets: Vec<PathBuf>,
    /// The compiler's installation, which tools and runs may read besides the system's folders.
    pub readable: Vec<PathBuf>,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            time_limit: Duration::from_secs(10),
            jobs: 1,
            memory_limit: None,
            is_verbose: false,
            secrets: Vec::new(),
            readable: Vec::new(),
        }
    }
}

/// A file of a run's working folder.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct File {
    pub name: String,
    pub bytes: Arc<[u8]>,
    pub mode: u32,
}

impl File {
    pub fn new(name: &str, bytes: impl Into<Arc<[u8]>>) -> Self {
        Self { name: name.to_owned(), bytes: bytes.into(), mode: 0o644 }
    }
}

/// Where standard input comes from, or where standard output goes.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub enum Stream {
    /// Standard input is /dev/null, and standard output is captured.
    #[default]
    Nothing,
    /// Redirected from or to this file of the working folder.
    File(String),
    /// The same through a pipe. What comes from standard output is among the outputs, under this name.
    Pipe(String),
}

/// How soon a run that keeps computing is stopped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Patience {
    /// It hangs once it has computed for a tenth of the time limit and moved no byte.
    #[default]
    Usual,
    /// Twice that, for a run on which the verdict rests.
    Verdict,
    /// Half of the usual.
    Brief,
    /// It is too slow after a tenth of the time limit, whether it moves data or not.
    Timed,
}

impl Patience {
    pub fn halved(self) -> Self {
        match self {
            Self::Verdict => Self::Usual,
            Self::Usual | Self::Brief => Self::Brief,
            Self::Timed => Self::Timed,
        }
    }
}

/// One run of a program.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Run {
    /// An absolute path, in a place or in the shared folder.
    pub program: PathBuf,
    /// The program is told that it is called ./name.
    pub name: String,
    pub arguments: Vec<String>,
    pub environment: Vec<(String, String)>,
    pub files: Vec<File>,
    pub stdin: Stream,
    pub stdout: Stream,
    /// The files to fetch afterwards.
    pub outputs: Vec<String>,
    /// Whether to fetch whatever else is in the working folder too.
    pub fetches_all: bool,
    /// About how much it rightly writes, if that is more than usual for its input.
    pub output_size: u64,
    pub patience: Patience,
    pub is_sanitized: bool,
    /// The strings in the coursework that start with /tmp.
    pub tmp_names: Vec<String>,
}
