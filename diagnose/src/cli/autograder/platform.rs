//! What this program needs of a machine, and whether Gradescope's default image has it.

use std::fmt;

/// Ubuntu 22.04, which has glibc 2.35.
const DEFAULT_IMAGE: Platform = Platform { cpu: "x86_64", glibc_minor: Some(35) };

/// A kind of CPU, and a version 2.x of glibc.
#[derive(Debug, PartialEq)]
pub struct Platform {
    cpu: &'static str,
    glibc_minor: Option<u32>,
}

impl Platform {
    /// The program has libraries packed in it, so all its bytes are searched for symbol versions.
    pub fn of(program: &[u8]) -> Self {
        let minor = |string: &[u8]| {
            let version = str::from_utf8(string.strip_prefix(b"GLIBC_2.")?).ok()?;
            version.split('.').next()?.parse().ok()
        };
        let glibc_minor = program.split(|&byte| byte == 0).filter_map(minor).max();
        Self { cpu: std::env::consts::ARCH, glibc_minor }
    }

    pub fn caution(&self) -> Option<String> {
        let advice = if self.cpu != DEFAULT_IMAGE.cpu {
            "Make the package on an x86-64 machine"
        } else if self.glibc_minor > DEFAULT_IMAGE.glibc_minor {
            "Choose a newer base image there, or build this program on Ubuntu 22.04"
        } else {
            return None;
        };
        Some(format!(
            "this program needs {self}, so it will not start on Gradescope's default image, which is \
             {DEFAULT_IMAGE}. {advice}"
        ))
    }
}

impl fmt::Display for Platform {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self.glibc_minor {
            Some(minor) => write!(formatter, "{} with glibc 2.{minor}", self.cpu),
            None => write!(formatter, "{}", self.cpu),
        }
    }
}
