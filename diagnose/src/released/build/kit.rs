//! The files that build.rs packs into the program.

use crate::course::Course;
use crate::runner::{make_folder, write_file};
use crate::source::Source;
use anyhow::{Result, bail};
use std::path::Path;

static FILES: &[(&str, &[u8])] = include!(concat!(env!("OUT_DIR"), "/kit.rs"));

/// A course's shared library, from the root, under the name that programs ask for.
pub fn library(course: &Course) -> String {
    format!("kit/lib{}.so.{}", course.library, env!("CARGO_PKG_VERSION_MAJOR"))
}

fn get(name: &str) -> Option<&'static [u8]> {
    FILES.iter().find(|(found, _)| *found == name).map(|&(_, bytes)| bytes)
}

pub fn our_header(course: &Course, name: &str) -> Source {
    Source::new(name, get(&format!("{}/include/{name}", course.id)).unwrap_or_default())
}

/// The objects in a folder of the kit, by their paths from the root.
pub fn objects_in(folder: &str) -> impl Iterator<Item = String> {
    FILES.iter().filter(move |(name, _)| name.starts_with(folder)).map(|(name, _)| format!("kit/{name}"))
}

pub fn unpack(root: &Path) -> Result<()> {
    if !FILES.iter().any(|(name, _)| name.starts_with("libhuffman")) {
        bail!(
            "this build has no modules to swap in: build it with make, where GNU ld and objcopy are installed"
        );
    }
    for (name, bytes) in FILES.iter().filter(|(name, _)| !name.ends_with(".h")) {
        let path = root.join("kit").join(name);
        path.parent().map_or(Ok(()), make_folder)?;
        write_file(&path, bytes, 0o755)?;
    }
    Ok(())
}
