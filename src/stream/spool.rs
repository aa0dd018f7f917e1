//! Making an input readable twice, as counting and then packing need.

use super::{Sink, Source, Tally};
use crate::error::{Error, Kind, Result, one_line};
use crate::sys::{descriptor, temporary};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::path::Path;

const PIECE: usize = 128 << 10;

/// Copies the rest of `fd` to an unnamed file in `TMPDIR`, unless it can be read twice as it is.
pub fn spool_if_needed(fd: RawFd, tally: Tally) -> Result<Option<OwnedFd>> {
    // A file of the wrong size, as in /proc, is made up as it is read and differs each time.
    if descriptor::regular_file(fd).is_some_and(|file| descriptor::ends_at(fd, file.size)) {
        return Ok(None);
    }
    let mut source = Source::Descriptor(fd, tally);
    let mut buffer = Vec::new();
    // Reading first blames an unreadable input on the input.
    let mut piece = source.read(&mut buffer, PIECE)?;

    let folder = std::env::var_os("TMPDIR").filter(|folder| !folder.is_empty());
    let folder = folder.unwrap_or_else(|| "/tmp".into());
    let failed = |cause: Error| {
        let folder = one_line(folder.as_encoded_bytes());
        Error::new(Kind::SpoolFailed, format!("temporary copy in {folder} (set TMPDIR to move it): {cause}"))
    };
    let io_failed = |action, cause| failed(Error::from_io(Kind::SpoolFailed, action, &cause));
    let spool = temporary::create(Path::new(&folder)).map_err(|cause| io_failed("cannot create", cause))?;
    let mut sink = Sink::Descriptor(spool.as_raw_fd(), None);
    loop {
        sink.write(piece).map_err(failed)?;
        if piece.len() < PIECE {
            break;
        }
        piece = source.read(&mut buffer, PIECE)?;
    }
    descriptor::seek(spool.as_raw_fd(), 0).map_err(|cause| io_failed("cannot rewind", cause))?;
    Ok(Some(spool))
}
