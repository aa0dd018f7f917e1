//! Work on several threads. The threads only wait: the sandbox limits the programs that run at once.

use anyhow::{Result, anyhow};
use std::collections::HashMap;
use std::hash::Hash;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::thread::{self, ScopedJoinHandle};

/// Locks a mutex, even one that a failed folder's thread was holding.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn finish<T>(thread: ScopedJoinHandle<T>) -> T {
    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

/// Does two things at once.
pub fn both<A: Send, B>(first: impl FnOnce() -> A + Send, second: impl FnOnce() -> B) -> (A, B) {
    thread::scope(|scope| {
        let first = scope.spawn(first);
        let second = second();
        (finish(first), second)
    })
}

/// The results, in the order of the items, or the first error.
pub fn try_map<'a, T: Sync, R: Send>(
    items: &'a [T],
    work: impl Fn(&'a T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    const THREADS: usize = 6;
    map(items, THREADS, work).into_iter().collect()
}

/// The results, in the order of the items.
pub fn map<'a, T: Sync, R: Send>(items: &'a [T], threads: usize, work: impl Fn(&'a T) -> R + Sync) -> Vec<R> {
    let next = AtomicUsize::new(0);
    let take_items = || {
        let mut results = Vec::new();
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(item) = items.get(index) else { return results };
            results.push((index, work(item)));
        }
    };
    let mut results = thread::scope(|scope| {
        let mut workers = Vec::new();
        for _ in 1..threads.min(items.len()) {
            // A thread that cannot start leaves its items to the others.
            workers.extend(thread::Builder::new().spawn_scoped(scope, take_items));
        }
        let mut results = take_items();
        for worker in workers {
            results.extend(finish(worker));
        }
        results
    });
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}

/// The first answer in the order of the items, which are tried two at a time.
pub fn first_found<T: Sync, R: Send>(
    items: &[T],
    attempt: impl Fn(&T) -> Result<Option<R>> + Sync,
) -> Result<Option<R>> {
    for pair in items.chunks(2) {
        if let Some(answer) = try_map(pair, &attempt)?.into_iter().flatten().next() {
            return Ok(Some(answer));
        }
    }
    Ok(None)
}

/// A value that is computed once. An error is kept as its text, since errors cannot be cloned.
type Cell<V> = Arc<OnceLock<Result<V, String>>>;

/// Computes each key's value once, however many threads ask for it.
pub struct Cache<K, V>(Mutex<HashMap<K, Cell<V>>>);

impl<K, V> Default for Cache<K, V> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

impl<K: Eq + Hash, V: Clone> Cache<K, V> {
    pub fn get(&self, key: K, compute: impl FnOnce() -> Result<V>) -> Result<V> {
        let cell = Arc::clone(lock(&self.0).entry(key).or_default());
        match cell.get_or_init(|| compute().map_err(|error| format!("{error:#}"))) {
            Ok(value) => Ok(value.clone()),
            Err(text) => Err(anyhow!("{text}")),
        }
    }
}
