//! An assignment, as a description. Another edition is a `Course`, its checks and a row in `EDITIONS`.

mod comp2521;
mod cse13s;
mod hc;
mod samples;

use crate::source::Folder;
use anyhow::{Result, bail};
pub use samples::Sample;
use std::collections::BTreeSet;

/// A file that the assignment asks for, and that ours can replace.
pub struct Role {
    pub file: &'static str,
    /// A module's header. A driver has none.
    pub header: Option<&'static str>,
    /// Its functions share a private struct, so none can be swapped alone.
    pub is_opaque: bool,
    /// The course hands it out, so it has no checks, and is blamed last.
    pub is_provided: bool,
    /// Functions that share private state, and are swapped together.
    pub partners: &'static [&'static str],
    /// The functions of other modules that ours calls.
    pub uses: &'static [&'static str],
}

impl Role {
    const fn module(file: &'static str, header: &'static str) -> Self {
        Self { header: Some(header), ..Self::driver(file) }
    }

    const fn driver(file: &'static str) -> Self {
        Self { file, header: None, is_opaque: false, is_provided: false, partners: &[], uses: &[] }
    }

    pub fn is_driver(&self) -> bool {
        self.header.is_none()
    }

    pub fn stem(&self) -> &'static str {
        self.file.trim_end_matches(".c")
    }
}

/// One run of a round trip. The first reads `ORIGINAL`, and the last must write the same bytes.
pub struct Step {
    pub driver: &'static str,
    pub arguments: &'static [&'static str],
    pub output: &'static str,
}

pub const ORIGINAL: &str = "original";

/// Which checks a course's drivers get, beyond the round trip.
#[derive(Clone, Copy, PartialEq)]
pub enum DriverChecks {
    None,
    Cse13s,
    Hc,
}

pub struct Course {
    /// Its folder in the kit.
    pub id: &'static str,
    /// The library that has our modules for it.
    pub library: &'static str,
    /// In the report's order.
    pub roles: &'static [Role],
    /// The headers that no module owns.
    pub other_headers: &'static [&'static str],
    /// Functions that only some editions have. The folder's own headers say which.
    pub later_functions: &'static [&'static str],
    /// C conditions that hold with the course's headers, on which our modules rely.
    pub layout: &'static [(&'static str, &'static str)],
    pub warning_flags: &'static [&'static str],
    pub round_trip: &'static [Step],
    /// The smallest first.
    pub samples: fn() -> Vec<Sample>,
    pub driver_checks: DriverChecks,
    /// Whether the program's data goes to standard output, so that a stray print spoils it.
    pub uses_stdout: bool,
}

impl Course {
    pub fn role(&self, file: &str) -> Option<&'static Role> {
        self.roles.iter().find(|role| role.file == file)
    }

    pub fn headers(&self) -> impl Iterator<Item = &'static str> {
        self.other_headers.iter().copied().chain(self.roles.iter().filter_map(|role| role.header))
    }
}

pub struct Edition {
    pub id: &'static str,
    pub name: &'static str,
    /// None for an edition that is recognised, and not served.
    course: Option<&'static Course>,
    is_in: fn(&Folder) -> bool,
}

/// The first that fits a folder is its edition.
static EDITIONS: [Edition; 8] = [
    Edition {
        id: "comp2521-23t3",
        name: "COMP2521, 23T3",
        course: Some(&comp2521::COURSE_23T3),
        is_in: comp2521::has_tokens,
    },
    Edition {
        id: "comp2521-24t2",
        name: "COMP2521, 24T2 or 25T1",
        course: Some(&comp2521::COURSE),
        is_in: comp2521::is_in,
    },
    Edition { id: "cse13s-s23", name: "CSE 13S, Spring 2023", course: None, is_in: hc::is_spring_2023 },
    Edition {
        id: "cse13s-hc",
        name: "CSE 13S, Fall 2023 or Winter 2024",
        course: Some(&hc::COURSE),
        is_in: hc::is_in,
    },
    Edition {
        id: "cse13s-f21",
        name: "CSE 13S, Fall 2021",
        course: Some(&cse13s::COURSE),
        is_in: |folder| cse13s::magic(folder) == 0xBEEF_D00D,
    },
    Edition {
        id: "cse13s-f22",
        name: "CSE 13S, Fall 2022",
        course: Some(&cse13s::COURSE),
        is_in: |folder| cse13s::magic(folder) == 0xBEEF_BBAD && folder.mentions("node.h", "node_cmp"),
    },
    Edition {
        id: "cse13s-w22",
        name: "CSE 13S, Winter 2022",
        course: Some(&cse13s::COURSE),
        is_in: |folder| cse13s::magic(folder) == 0xBEEF_BBAD,
    },
    Edition {
        id: "cse13s-s21",
        name: "CSE 13S, Spring 2021",
        course: Some(&cse13s::COURSE),
        is_in: |_| true,
    },
];

pub use cse13s::magic;

impl Edition {
    pub fn of(folder: &Folder) -> Result<&'static Self> {
        let has_work = |edition: &&Self| {
            edition.course.is_none_or(|course| {
                course.roles.iter().any(|role| !role.is_provided && folder.get(role.file).is_some())
            })
        };
        if let Some(edition) = EDITIONS.iter().find(|edition| (edition.is_in)(folder)).filter(has_work) {
            return Ok(edition);
        }
        let roles = EDITIONS.iter().filter_map(|edition| edition.course).flat_map(|course| course.roles);
        let files: BTreeSet<&str> = roles.filter(|role| !role.is_provided).map(|role| role.file).collect();
        bail!("the folder has none of these: {}", Vec::from_iter(files).join(" "))
    }

    pub fn course(&self) -> Result<&'static Course> {
        self.course.ok_or_else(|| {
            anyhow::anyhow!(
                "this is {}, whose headers libhuffman does not serve. That says nothing about your code",
                self.name
            )
        })
    }
}
