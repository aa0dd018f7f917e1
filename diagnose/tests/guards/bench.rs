//! A sandbox with the means to compile and run a few lines of C.

use huffman_diagnose::sandbox::{Ending, Outcome, Place, Run, Sandbox, Settings, ToolOutcome};
use std::ffi::OsString;
use std::fs::Permissions;
use std::os::unix::fs::PermissionsExt;
use std::path::Path;

const HEADERS: &str = "errno fcntl signal stdio stdlib string sys/socket sys/stat sys/wait unistd";

pub struct Bench {
    pub place: Place,
    pub sandbox: Sandbox,
}

impl Bench {
    pub fn new() -> Self {
        Self::with(Settings::default())
    }

    pub fn with(settings: Settings) -> Self {
        let sandbox = Sandbox::new(settings).unwrap();
        Self { place: sandbox.new_place().unwrap(), sandbox }
    }

    pub fn tool(&self, words: &[&str]) -> anyhow::Result<ToolOutcome> {
        self.sandbox.tool(&words.iter().map(OsString::from).collect::<Vec<_>>(), self.place.path())
    }

    pub fn compile(&self, text: &str, flags: &[&str]) -> ToolOutcome {
        self.place.write("src/main.c", text).unwrap();
        self.tool(&[&["cc", "-w", "src/main.c", "-o", "src/main"], flags].concat()).unwrap()
    }

    /// A run of a program whose `main` has these statements. `CHECK(x)` fails, and says so, unless x is true.
    pub fn program_with(&self, statements: &str, flags: &[&str]) -> Run {
        let mut text: String = HEADERS.split(' ').map(|name| format!("#include <{name}.h>\n")).collect();
        text += "#define CHECK(x) if (!(x)) { perror(#x); exit(1); }\n";
        text += &format!("int main(int argc, char **argv) {{\n{statements}\n}}\n");
        let compiled = self.compile(&text, flags);
        assert!(compiled.has_succeeded, "{}", compiled.log);
        Run { program: self.place.path().join("src/main"), name: "main".into(), ..Run::default() }
    }

    pub fn program(&self, statements: &str) -> Run {
        self.program_with(statements, &[])
    }

    pub fn ending(&self, run: &Run) -> Ending {
        self.sandbox.run(run).unwrap().ending
    }

    #[track_caller]
    pub fn passes(&self, run: &Run) -> Outcome {
        let outcome = self.sandbox.run(run).unwrap();
        assert_eq!(outcome.ending, Ending::Exited(0), "{}", text(&outcome.stderr));
        outcome
    }
}

pub fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

pub fn with_arguments(run: &Run, arguments: &[&str]) -> Run {
    Run { arguments: arguments.iter().map(|&word| word.to_owned()).collect(), ..run.clone() }
}

pub fn set_mode(path: &Path, mode: u32) {
    std::fs::set_permissions(path, Permissions::from_mode(mode)).unwrap();
}

/// A new folder with this mode.
pub fn folder_in(parent: &str, mode: u32) -> tempfile::TempDir {
    let folder = tempfile::tempdir_in(parent).unwrap();
    set_mode(folder.path(), mode);
    folder
}
