//! What the benchmark compresses.

use crate::{data, give_up};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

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

/// The first `LARGEST` bytes that a script prints, run among these files.
fn printed_by(script: &str, files: &[(&str, &[u8])]) -> Vec<u8> {
    let folder = tempfile::tempdir().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    let script = format!("({script}) | head -c {LARGEST}");
    Command::new("sh").args(["-c", &script]).current_dir(folder.path()).output().unwrap().stdout
}

/// A scanned page, or else lines of print drawn at a bit for each dot.
fn bitmap(text: &[u8]) -> Vec<u8> {
    let row = |y: usize| {
        (0..216).map(move |x| {
            if y % 40 < 24 && (20..196).contains(&x) { text[y / 40 * 216 + x] >> (y % 40 / 3) & 3 } else { 0 }
        })
    };
    sample("corpus/canterbury/ptt5").unwrap_or_else(|| {
        (0..2376).flat_map(row).map(|dots| [0, 0x0f, 0xf8, 0][usize::from(dots)]).collect()
    })
}

pub fn built_in() -> Vec<Input> {
    let books: Option<Vec<_>> =
        ["corpus/large/bible.txt", "corpus/large/world192.txt"].map(sample).into_iter().collect();
    let text = books.map_or_else(|| data::text(LARGEST), |books| books.concat());
    let source =
        ["src", "drivers", "c_tests", "tests/suite"].map(|folder| contents(Path::new(folder))).concat();
    let executable = read(std::env::current_exe().unwrap());
    let headers = printed_by("tar -c -C /usr include", &[]);
    let library = printed_by("cat \"$(rustc --print sysroot)\"/lib/librustc_driver*", &[]);
    let gzip = printed_by(
        "cat library headers text | gzip",
        &[("library", &library), ("headers", &headers), ("text", &text)],
    );
    let (book, page) = (&text[..4 << 20], bitmap(&text));
    let files = [
        ("a.txt", book),
        ("b.rs", &source),
        ("c.out", &executable),
        ("d.pbm", &page),
        ("e.tar", &headers[..headers.len().min(3 << 20)]),
    ];
    vec![
        repeated("text", &text),
        repeated("source", &source),
        repeated("executable", &executable),
        repeated("headers", &headers),
        repeated("library", &library),
        repeated("mixed tar", &printed_by("gzip -c a.txt > f.gz; tar -c ?.*", &files)),
        repeated("joined", &[book, &page.repeat(4), &source, &vec![0; 2 << 20]].concat()),
        repeated("base64", &printed_by("base64 < gzip", &[("gzip", &gzip)])),
        repeated("gzip", &gzip),
        repeated("skewed", &data::skewed(LARGEST)),
        repeated("random", &data::noise(LARGEST)),
        repeated("runs", &data::runs(LARGEST)),
    ]
}
