//! A folder's C files, read once.

use crate::outline::Outline;
use anyhow::{Context, Result, bail};
use std::fs;
use std::io::Read;
use std::os::unix::fs::OpenOptionsExt;
use std::path::{Path, PathBuf};

const LARGEST_FILE: u64 = 4 << 20;
const MOST_FILES: usize = 200;

pub struct Source {
    pub name: String,
    pub bytes: Vec<u8>,
    pub text: String,
    pub outline: Outline,
}

impl Source {
    pub fn new(name: &str, bytes: &[u8]) -> Self {
        // A compiler also ends a line at a lone CR, and skips a byte order mark.
        let text = String::from_utf8_lossy(bytes).replace("\r\n", "\n").replace('\r', "\n");
        let text = text.trim_start_matches('\u{feff}').to_owned();
        Self { name: name.into(), bytes: bytes.into(), outline: Outline::of(&text), text }
    }
}

pub struct Folder {
    pub path: PathBuf,
    /// Its .c and .h files, in order of name.
    pub sources: Vec<Source>,
}

impl Folder {
    pub fn read(path: &Path) -> Result<Self> {
        if !path.is_dir() {
            bail!("this is not a folder");
        }
        let mut sources = Vec::new();
        for entry in fs::read_dir(path).context("cannot list the folder")? {
            let file = entry?.path();
            let name = file.file_name().unwrap_or_default().to_string_lossy();
            // Editors and macOS leave hidden files that end in .c.
            if name.starts_with('.') || !(name.ends_with(".c") || name.ends_with(".h")) || !file.is_file() {
                continue;
            } else if sources.len() == MOST_FILES {
                bail!("the folder has more than {MOST_FILES} C files");
            }
            sources.push(Source::new(
                &name,
                &read_source(&file).with_context(|| format!("cannot read {name}"))?,
            ));
        }
        sources.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(Self { path: path.canonicalize()?, sources })
    }

    pub fn get(&self, name: &str) -> Option<&Source> {
        self.sources.iter().find(|source| source.name == name)
    }

    /// Whether the file exists and has this name in its code.
    pub fn mentions(&self, file: &str, name: &str) -> bool {
        self.get(file).is_some_and(|source| source.outline.use_line(name).is_some())
    }
}

fn read_source(path: &Path) -> Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let file = fs::OpenOptions::new().read(true).custom_flags(libc::O_NONBLOCK).open(path)?;
    if file.take(LARGEST_FILE + 1).read_to_end(&mut bytes)? as u64 > LARGEST_FILE {
        bail!("it is larger than {} MiB", LARGEST_FILE >> 20);
    }
    Ok(bytes)
}
