//! What the benchmark compresses.

use crate::{data, give_up};
use std::fs;
use std::path::{Path, PathBuf};

pub const LARGEST: usize = 32 << 20;

pub struct Input {
    pub name: String,
    /// `LARGEST` bytes. A shorter original is repeated.
    pub bytes: Vec<u8>,
}

fn repeated(name: &str, original: &[u8]) -> Input {
    if original.is_empty() {
        give_up(&format!("{name} is empty"));
    }
    Input { name: name.into(), bytes: original.iter().copied().cycle().take(LARGEST).collect() }
}

fn read(path: impl AsRef<Path>) -> Vec<u8> {
    fs::read(&path).unwrap_or_else(|error| give_up(&format!("{}: {error}", path.as_ref().display())))
}

pub fn from_file(path: &str) -> Input {
    repeated(path.rsplit('/').next().unwrap_or(path), &read(path))
}

/// A file below `HUFFMAN_SAMPLES`, if that is set.
pub fn sample(path: &str) -> Option<Vec<u8>> {
    std::env::var_os("HUFFMAN_SAMPLES").map(|folder| read(Path::new(&folder).join(path)))
}

/// The contents of the files below `path`, in order of name.
fn contents(path: &Path) -> Vec<u8> {
    let Ok(entries) = fs::read_dir(path) else { return read(path) };
    let mut paths: Vec<PathBuf> = entries.map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.iter().flat_map(|path| contents(path)).collect()
}

pub fn built_in() -> Vec<Input> {
    let books: Option<Vec<_>> =
        ["corpus/large/bible.txt", "corpus/large/world192.txt"].map(sample).into_iter().collect();
    vec![
        repeated("text", &books.map_or_else(|| data::text(LARGEST), |books| books.concat())),
        repeated(
            "source",
            &["src", "drivers", "c_tests", "tests/suite"].map(|folder| contents(Path::new(folder))).concat(),
        ),
        repeated("executable", &read(std::env::current_exe().unwrap())),
        repeated("skewed", &data::skewed(LARGEST)),
        repeated("random", &data::noise(LARGEST)),
        repeated("runs", &data::runs(LARGEST)),
    ]
}
