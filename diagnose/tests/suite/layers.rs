//! The crate's own shape: its files import one way, and only the format readers know a course.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

fn source_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("src")
}

/// The name and the text of each Rust file in a layer, less its tests.
fn files_of(layer: &str) -> Vec<(String, String)> {
    let mut files = Vec::new();
    let mut folders = vec![source_folder().join(layer)];
    while let Some(folder) = folders.pop() {
        for path in std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                folders.push(path);
            } else if !path.ends_with("tests.rs") {
                let text = std::fs::read_to_string(&path).unwrap();
                let code = text.split("#[cfg(test)]\nmod tests {").next().unwrap().to_owned();
                files.push((path.file_stem().unwrap().display().to_string(), code));
            }
        }
    }
    files
}

/// The layers, in the order in which lib.rs lists them.
fn layers() -> Vec<String> {
    let text = std::fs::read_to_string(source_folder().join("lib.rs")).unwrap();
    let layers: Vec<String> = text
        .lines()
        .filter_map(|line| line.strip_prefix("pub mod ")?.strip_suffix(';'))
        .map(String::from)
        .collect();
    assert!(layers.len() > 10);
    layers
}

/// The modules that follow each `prefix`, as in `super::name` and `super::{name, other}`.
fn modules_after(prefix: &str, text: &str) -> BTreeSet<String> {
    let is_in_name = |next: char| next.is_alphanumeric() || next == '_';
    let mut names = BTreeSet::new();
    for rest in text.split(prefix).skip(1) {
        let list = rest
            .strip_prefix('{')
            .map_or(rest.split(|next| !is_in_name(next)).next(), |it| it.split('}').next());
        names.extend(list.unwrap().split(',').map(|name| name.trim().to_owned()));
    }
    names
}

#[test]
fn each_layer_uses_only_those_before_it() {
    let layers = layers();
    for (index, layer) in layers.iter().enumerate() {
        for (file, text) in files_of(layer) {
            let later =
                modules_after("crate::", &text).into_iter().find(|name| layers[index + 1..].contains(name));
            assert_eq!(later, None, "{layer}/{file}.rs");
        }
    }
}

#[test]
fn the_files_of_a_layer_import_one_way() {
    for layer in layers() {
        let files = files_of(&layer).into_iter().filter(|(name, _)| name != "mod");
        let mut imports: BTreeMap<_, _> =
            files.map(|(name, text)| (name, modules_after("super::", &text))).collect();
        while let Some(free) =
            imports.iter().find(|(_, used)| !used.iter().any(|name| imports.contains_key(name)))
        {
            let name = free.0.clone();
            imports.remove(&name);
        }
        assert!(imports.is_empty(), "{layer} has a circle among {imports:?}");
    }
}

#[test]
fn only_the_format_readers_name_a_course() {
    for layer in layers().into_iter().chain(["cli".into()]).filter(|layer| layer != "formats") {
        for (file, text) in files_of(&layer) {
            let text = text.to_lowercase().replace(' ', "");
            assert!(!text.contains("cse13s") && !text.contains("comp2521"), "{layer}/{file}.rs");
        }
    }
}
