//! Which C compilers there are, and the flags that make old and new ones accept the same code.

use anyhow::Result;
use std::path::{Path, PathBuf};

/// The compilers to try, the best first. Each is a command with any flags.
pub struct Candidates(pub(super) Vec<Vec<String>>);

impl Candidates {
    /// `$CC` alone if it is set, or else the usual compilers that are installed.
    pub fn find() -> Result<Self> {
        let chosen = std::env::var("CC").unwrap_or_default();
        let mut words: Vec<String> = chosen.split_whitespace().map(String::from).collect();
        if let Some(program) = words.first_mut() {
            if program.contains('/') {
                // It runs in other folders.
                *program = std::path::absolute(&program)?.display().to_string();
            }
            return Ok(Self(vec![words]));
        }
        let mut commands = Vec::new();
        for name in ["clang", "cc", "gcc"] {
            if locate(name).is_some() {
                commands.push(vec![name.to_owned()]);
            }
        }
        if commands.is_empty() {
            commands.push(vec!["cc".to_owned()]);
        }
        Ok(Self(commands))
    }

    /// The folders in which they are installed, which the sandbox must let them read.
    pub fn folders(&self) -> Vec<PathBuf> {
        let mut folders = Vec::new();
        for path in self.0.iter().flatten().filter_map(|word| locate(word)) {
            for program in [path.canonicalize().unwrap_or_default(), path] {
                let Some(mut folder) = program.parent() else { continue };
                if folder.ends_with("bin") {
                    folder = folder.parent().filter(|parent| parent.parent().is_some()).unwrap_or(folder);
                }
                folders.push(folder.to_owned());
            }
        }
        folders
    }
}

fn locate(program: &str) -> Option<PathBuf> {
    if program.contains('/') {
        return Some(PathBuf::from(program)).filter(|path| path.is_file());
    }
    let search_path = std::env::var_os("PATH")?;
    std::env::split_paths(&search_path).map(|folder| folder.join(program)).find(|path| Path::is_file(path))
}

/// The kind of a compiler.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Family {
    Clang { major: u32 },
    Gcc { major: u32 },
}

impl Family {
    /// Reads what `-v` prints.
    pub fn of(version: &str) -> Self {
        let major_after = |words: &str| {
            let (_, number) = version.split_once(words)?;
            Some(number.split('.').next().and_then(|digits| digits.parse().ok()).unwrap_or(0))
        };
        match major_after("clang version ") {
            Some(major) => Self::Clang { major },
            None => Self::Gcc { major: major_after("gcc version ").unwrap_or(0) },
        }
    }

    /// Keeps as warnings what newer compilers have made errors, so that the verdict is the same.
    pub fn lenient_flags(self) -> &'static [&'static str] {
        match self {
            Self::Clang { .. } => &[
                "-Wno-unknown-warning-option",
                "-Wno-error=implicit-function-declaration",
                "-Wno-error=implicit-int",
                "-Wno-error=int-conversion",
                "-Wno-error=incompatible-pointer-types",
                "-Wno-error=incompatible-function-pointer-types",
                "-Wno-error=return-type",
                "-Wno-error=return-mismatch",
            ],
            Self::Gcc { major: 14.. } => &["-fpermissive"],
            Self::Gcc { .. } => &[],
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_new_gcc_needs_to_be_permissive() {
        let flags = |version| Family::of(version).lenient_flags();
        assert_eq!(flags("Using built-in specs.\ngcc version 16.1.0 (GCC)\n"), ["-fpermissive"]);
        assert!(flags("gcc version 12.2.0 (Debian 12.2.0-14)").is_empty());
        assert_eq!(
            Family::of("Debian clang version 14.0.6\nFound candidate GCC"),
            Family::Clang { major: 14 }
        );
    }
}
