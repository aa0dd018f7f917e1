//! The files that build.rs packs into the program.

use super::assignment::CourseFile;
use std::sync::LazyLock;

/// Names and contents.
pub type Pack = &'static [(&'static str, &'static [u8])];

static SUPPORT_FILES: Pack = include!(concat!(env!("OUT_DIR"), "/support_files.rs"));

/// Each folder of courses/, with its name.
pub static COURSES: &[(&str, Pack)] = include!(concat!(env!("OUT_DIR"), "/courses.rs"));

/// What c/ holds: an object for each source, and each header as it is.
pub fn support_files() -> &'static [CourseFile] {
    static FILES: LazyLock<Vec<CourseFile>> = LazyLock::new(|| {
        SUPPORT_FILES
            .iter()
            .map(|&(name, bytes)| CourseFile { name: name.into(), bytes: bytes.into() })
            .collect()
    });
    &FILES
}
