//! Runs a job over the chunks of an input: prepared in parallel, committed in order.
//!
//! Each thread reads a chunk, prepares it, waits for its turn and commits it. A chunk never changes
//! threads, so it stays in one cache, and one thread's system calls overlap another's computing.

use super::{Source, Tuning};
use crate::error::Result;
use crate::sys::lock::Lock;
use crate::sys::threads::run_with_helpers;
use std::ops::ControlFlow;

/// A piece of the input.
#[derive(Clone, Copy)]
pub struct Chunk<'a> {
    pub bytes: &'a [u8],
    /// The number of bytes in the chunks before it.
    pub offset: u64,
}

/// Whether a commit wants more chunks.
pub type Flow = Result<ControlFlow<()>>;
pub const MORE: Flow = Ok(ControlFlow::Continue(()));

/// Feeds up to `limit` bytes of `source` through `prepare` and `commit`, which share a thread's
/// scratch `S`. Returns the number of bytes read. The error is that of the earliest chunk.
pub fn run<S: Default>(
    tuning: &Tuning,
    source: &mut Source,
    limit: u64,
    prepare: impl Fn(&mut S, Chunk) -> Result<()> + Sync,
    commit: impl FnMut(&mut S, Chunk) -> Flow + Send,
) -> Result<u64> {
    // A pipe gets no helpers: one could block in `read` after the job had ended.
    let size = source.size_hint().map(|size| size.min(limit));
    let helpers = size.map_or(0, |size| tuning.threads_for(size) - 1);
    // A small file gets a small buffer. The extra byte finds its end in one read.
    let chunk_bytes = size.map_or(u64::MAX, |size| size.max(4095) + 1).min(tuning.chunk_bytes as u64);
    let reader = Lock::new(Reader { source, chunk_bytes, limit, offset: 0, tickets: 0 });
    let committer = Lock::new(Committer { commit, turn: 0, flow: MORE });
    run_with_helpers(helpers, &|| work(&reader, &prepare, &committer));
    let flow = std::mem::replace(&mut committer.lock().flow, MORE);
    flow.map(|_| reader.lock().offset)
}

struct Reader<'s, 'a> {
    source: &'s mut Source<'a>,
    chunk_bytes: u64,
    limit: u64,
    offset: u64,
    tickets: u64,
}

struct Committer<C> {
    commit: C,
    /// The ticket of the next chunk to commit.
    turn: u64,
    flow: Flow,
}

impl<'a> Reader<'_, 'a> {
    /// The next chunk and its ticket.
    fn next<'b>(&mut self, buffer: &'b mut Vec<u8>) -> Option<(u64, Result<Chunk<'b>>)>
    where
        'a: 'b,
    {
        let offset = self.offset;
        let want = self.chunk_bytes.min(self.limit - offset) as usize;
        if want == 0 {
            return None;
        }
        let bytes = self.source.read(buffer, want);
        let got = bytes.as_ref().map_or(0, |bytes| bytes.len());
        self.offset += got as u64;
        if got < want {
            self.limit = self.offset;
        }
        if got == 0 && bytes.is_ok() {
            return None;
        }
        self.tickets += 1;
        Some((self.tickets - 1, bytes.map(|bytes| Chunk { bytes, offset })))
    }
}

fn work<S: Default>(
    reader: &Lock<Reader>,
    prepare: &impl Fn(&mut S, Chunk) -> Result<()>,
    committer: &Lock<Committer<impl FnMut(&mut S, Chunk) -> Flow>>,
) {
    let (mut buffer, mut scratch) = (Vec::new(), S::default());
    loop {
        let Some((ticket, chunk)) = reader.lock().next(&mut buffer) else { return };
        let chunk = chunk.and_then(|chunk| prepare(&mut scratch, chunk).map(|()| chunk));
        let mut committer = committer.lock_when(|committer| committer.turn == ticket);
        if committer.flow == MORE {
            committer.flow = chunk.and_then(|chunk| (committer.commit)(&mut scratch, chunk));
        }
        committer.turn += 1;
        committer.announce();
        if committer.flow != MORE {
            return;
        }
    }
}
