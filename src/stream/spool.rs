//! Making an input readable twice, as counting and then packing need.

use super::{Sink, Source, Watch};
use crate::error::{Error, Grow, Kind, Result, one_line};
use crate::sys::lock::Lock;
use crate::sys::{descriptor, temporary};
use std::ffi::OsString;
use std::io;
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::path::Path;

/// The most of an input that `read_twice` keeps in memory.
const MOST_HELD: usize = 4 << 20;

/// Runs `first` on `source`, and then `second` on its result and the same bytes.
/// A pipe is copied as `first` reads it, so input that is refused is copied no further.
pub fn read_twice<T, U>(
    mut source: Source,
    first: impl FnOnce(&mut Source) -> Result<T>,
    second: impl FnOnce(T, &mut Source) -> Result<U>,
) -> Result<U> {
    let fd = match source {
        Source::Descriptor(fd, _) if !can_reread(fd) => fd,
        _ => return second(source.preview(first)?, &mut source),
    };
    let copy = Lock::new(InputCopy::default());
    let found = first(&mut Source::Descriptor(fd, Some(&copy)))?;
    let copy = std::mem::take(&mut *copy.lock());
    match copy.file {
        Some(file) => second(found, &mut Source::Descriptor(file.rewound()?.as_raw_fd(), None)),
        None => second(found, &mut Source::Memory(&copy.held)),
    }
}

/// Copies the rest of `fd` to an unnamed file in `TMPDIR`, unless it can be read twice as it is.
pub fn spool_if_needed(fd: RawFd, watch: Option<&dyn Watch>) -> Result<Option<OwnedFd>> {
    if can_reread(fd) {
        return Ok(None);
    }
    // Reading first blames an unreadable input on the input.
    let mut file = None;
    Source::Descriptor(fd, watch).for_each_piece(|piece| Spool::append(&mut file, piece))?;
    file.map(Spool::rewound).transpose()
}

/// A file of the wrong size, as in /proc, is made up as it is read and differs each time.
fn can_reread(fd: RawFd) -> bool {
    descriptor::regular_file(fd).is_some_and(|file| descriptor::ends_at(fd, file.size))
}

/// What has been read, in memory until that is too much.
#[derive(Default)]
struct InputCopy {
    held: Vec<u8>,
    file: Option<Spool>,
}

impl Watch for Lock<InputCopy> {
    fn see(&self, bytes: &[u8]) -> Result<()> {
        let InputCopy { held, file } = &mut *self.lock();
        if file.is_none() && held.len() + bytes.len() <= MOST_HELD {
            return held.try_extend(bytes);
        }
        Spool::append(file, &std::mem::take(held))?;
        Spool::append(file, bytes)
    }
}

struct Spool(OwnedFd);

impl Spool {
    /// Creates the file if there is none yet.
    fn append(spool: &mut Option<Self>, bytes: &[u8]) -> Result<()> {
        let Self(file) = match spool {
            Some(spool) => spool,
            None => {
                let file = temporary::create(Path::new(&folder()));
                spool.insert(Self(file.map_err(|cause| call_failed("cannot create", &cause))?))
            }
        };
        Sink::Descriptor(file.as_raw_fd(), None).write(bytes).map_err(failed)
    }

    fn rewound(self) -> Result<OwnedFd> {
        descriptor::seek(self.0.as_raw_fd(), 0).map_err(|cause| call_failed("cannot rewind", &cause))?;
        Ok(self.0)
    }
}

fn folder() -> OsString {
    std::env::var_os("TMPDIR").filter(|folder| !folder.is_empty()).unwrap_or_else(|| "/tmp".into())
}

fn failed(cause: Error) -> Error {
    let folder = one_line(folder().as_encoded_bytes());
    Error::new(Kind::SpoolFailed, format!("temporary copy in {folder} (set TMPDIR to move it): {cause}"))
}

fn call_failed(action: &str, cause: &io::Error) -> Error {
    failed(Error::from_io(Kind::SpoolFailed, action, cause))
}
