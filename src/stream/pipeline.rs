//! Runs a job over the chunks of an input: prepared in parallel, committed in order.
//!
//! Each thread reads a chunk, prepares it, waits for its turn and commits it. A chunk never changes
//! threads, so it stays in one cache, and one thread's system calls overlap another's computing.

use super::{Source, Tuning};
use crate::error::Result;
use crate::sys::threads::run_with_helpers;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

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
/// scratch `S`. Returns the number of bytes committed. The error is that of the earliest chunk.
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
    let shared = Shared {
        reader: Mutex::new(Reader { source, chunk_bytes, limit, offset: 0, tickets: 0 }),
        committer: Mutex::new(Committer { commit, outcome: Ok(0), sleepers: 0 }),
        turn: AtomicU64::new(0),
        turn_changed: Condvar::new(),
        stopped: AtomicBool::new(false),
    };
    run_with_helpers(helpers, &|| shared.work(&prepare));
    shared.committer.into_inner().unwrap_or_else(PoisonError::into_inner).outcome
}

struct Shared<'s, 'a, C> {
    reader: Mutex<Reader<'s, 'a>>,
    committer: Mutex<Committer<C>>,
    /// The ticket of the next chunk to commit.
    turn: AtomicU64,
    turn_changed: Condvar,
    stopped: AtomicBool,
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
    outcome: Result<u64>,
    sleepers: usize,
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

impl<C> Shared<'_, '_, C> {
    fn work<S: Default>(&self, prepare: &impl Fn(&mut S, Chunk) -> Result<()>)
    where
        C: FnMut(&mut S, Chunk) -> Flow,
    {
        let (mut buffer, mut scratch) = (Vec::new(), S::default());
        while !self.stopped.load(Ordering::Relaxed) {
            let Some((ticket, chunk)) = lock(&self.reader).next(&mut buffer) else {
                return;
            };
            let chunk = chunk.and_then(|chunk| prepare(&mut scratch, chunk).map(|()| chunk));
            let mut committer = self.await_turn(ticket);
            if !self.stopped.load(Ordering::Relaxed) {
                let mut wants_more = false;
                committer.outcome = chunk.and_then(|chunk| {
                    wants_more = (committer.commit)(&mut scratch, chunk)?.is_continue();
                    Ok(chunk.offset + chunk.bytes.len() as u64)
                });
                self.stopped.store(!wants_more, Ordering::Relaxed);
            }
            self.turn.store(ticket + 1, Ordering::Relaxed);
            if committer.sleepers > 0 {
                self.turn_changed.notify_all();
            }
        }
    }

    /// The mutex orders all that matters; `turn` is atomic only so it can be watched without it.
    fn await_turn(&self, ticket: u64) -> MutexGuard<'_, Committer<C>> {
        let is_turn = || self.turn.load(Ordering::Relaxed) == ticket;
        spin_until(|| is_turn().then_some(()));
        let mut committer = lock(&self.committer);
        while !is_turn() {
            committer.sleepers += 1;
            committer = self.turn_changed.wait(committer).unwrap_or_else(PoisonError::into_inner);
            committer.sleepers -= 1;
        }
        committer
    }
}

/// Most waits are shorter than going to sleep and waking up.
fn spin_until<T>(mut ready: impl FnMut() -> Option<T>) -> Option<T> {
    const SPINS: usize = 4000;
    (0..SPINS).find_map(|_| {
        ready().or_else(|| {
            std::hint::spin_loop();
            None
        })
    })
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    spin_until(|| mutex.try_lock().ok())
        .unwrap_or_else(|| mutex.lock().unwrap_or_else(PoisonError::into_inner))
}
