//! Our ends of a child's pipes.

use super::child::check;
use std::io::{self, PipeReader, PipeWriter, Read, Write};
use std::os::fd::{AsRawFd, OwnedFd, RawFd};
use std::sync::Arc;

/// Feeds a child's standard input and drains its standard output, without ever blocking.
#[derive(Default)]
pub struct Pipes {
    feed: Option<Feed>,
    drain: Option<PipeReader>,
    fed_bytes: usize,
    /// What has come from the child.
    pub received: Vec<u8>,
}

/// A pipe that has more to take.
struct Feed {
    writer: PipeWriter,
    /// While we hold this, a child that stops reading cannot bring SIGPIPE on us.
    _reader: PipeReader,
    bytes: Arc<[u8]>,
}

fn never_block(end: &impl AsRawFd) -> io::Result<()> {
    // SAFETY: no memory is passed.
    check(unsafe { libc::fcntl(end.as_raw_fd(), libc::F_SETFL, libc::O_NONBLOCK) })
}

impl Pipes {
    /// Returns the child's end. The pipe is filled at once, so a small input always arrives whole.
    pub fn open_input(&mut self, bytes: Arc<[u8]>) -> io::Result<OwnedFd> {
        let (reader, writer) = io::pipe()?;
        never_block(&writer)?;
        self.feed = Some(Feed { writer, _reader: reader.try_clone()?, bytes });
        self.feed_some();
        Ok(reader.into())
    }

    /// Returns the child's end.
    pub fn open_output(&mut self) -> io::Result<OwnedFd> {
        let (reader, writer) = io::pipe()?;
        never_block(&reader)?;
        self.drain = Some(reader);
        Ok(writer.into())
    }

    /// The descriptors to wait on, to write and to read. `poll` skips one that is -1.
    pub fn descriptors(&self) -> (RawFd, RawFd) {
        let feed = self.feed.as_ref().map_or(-1, |feed| feed.writer.as_raw_fd());
        (feed, self.drain.as_ref().map_or(-1, AsRawFd::as_raw_fd))
    }

    pub fn moved_bytes(&self) -> u64 {
        (self.fed_bytes + self.received.len()) as u64
    }

    pub fn feed_some(&mut self) {
        let Some(feed) = &mut self.feed else { return };
        self.fed_bytes += feed.writer.write(&feed.bytes[self.fed_bytes..]).unwrap_or(0);
        if self.fed_bytes == feed.bytes.len() {
            self.feed = None;
        }
    }

    /// Takes what is there, until more than `most` bytes have come in all.
    pub fn drain_some(&mut self, most: u64) {
        let Some(drain) = &mut self.drain else { return };
        let room = (most + 1).saturating_sub(self.received.len() as u64);
        // An empty pipe that is still open gives an error.
        let is_over = drain.take(room).read_to_end(&mut self.received).is_ok();
        if is_over && self.received.len() as u64 <= most {
            self.drain = None;
        }
    }

    /// Whether the child has sent more than `most` bytes.
    pub fn has_passed(&self, most: u64) -> bool {
        self.received.len() as u64 > most
    }
}
