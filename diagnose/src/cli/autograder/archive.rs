//! Writes a zip file, whole or not at all.

use anyhow::{Result, bail};
use std::fs::Permissions;
use std::io::{Cursor, ErrorKind, Write};
use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use tempfile::Builder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

/// A file in the archive.
pub struct Member {
    name: String,
    bytes: Vec<u8>,
    mode: u32,
}

impl Member {
    pub fn file(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into(), mode: 0o644 }
    }

    pub fn program(name: &str, bytes: impl Into<Vec<u8>>) -> Self {
        Self { mode: 0o755, ..Self::file(name, bytes) }
    }
}

/// Who may read the archive.
#[derive(Clone, Copy)]
pub enum Audience {
    Anyone,
    /// It holds the staff's solution, and students may have accounts on this machine.
    Owner,
}

pub fn write(path: &Path, members: &[Member], audience: Audience) -> Result<()> {
    // A link is written through, and stays.
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    if target.exists() && !target.is_file() {
        bail!("this is not an ordinary file. Give a name such as autograder.zip");
    }
    if target.exists() && !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("zip")) {
        bail!("this file exists, and its name does not end in .zip");
    }
    let mode = match audience {
        Audience::Anyone => 0o666,
        Audience::Owner => 0o600,
    };
    let bytes = zipped(members)?;
    let folder = target.parent().unwrap_or(&target);
    let mut draft = match Builder::new().permissions(Permissions::from_mode(mode)).tempfile_in(folder) {
        Ok(draft) => draft,
        Err(error) if error.kind() == ErrorKind::NotFound => bail!("its folder does not exist"),
        // The whole error would name the draft, which means nothing to the user.
        Err(error) => bail!("cannot make a file in its folder: {}", error.kind()),
    };
    draft.as_file_mut().write_all(&bytes)?;
    draft.as_file().sync_all()?;
    draft.persist(&target).map_err(|failure| failure.error)?;
    Ok(())
}

fn zipped(members: &[Member]) -> Result<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    for member in members {
        writer.start_file(&member.name, SimpleFileOptions::default().unix_permissions(member.mode))?;
        writer.write_all(&member.bytes)?;
    }
    Ok(writer.finish()?.into_inner())
}
