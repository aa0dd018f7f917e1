//! Keeps what followed this thread's latest decoded file, for `huffman_find_trailer`.

use crate::error::Result;
use crate::stream::Trailer;
use std::cell::Cell;

thread_local! {
    static LATEST: Cell<Option<Trailer>> = const { Cell::new(None) };
}

/// Notes the outcome of decoding.
pub fn keep(outcome: Result<Trailer>) -> Result<()> {
    LATEST.set(outcome.as_ref().ok().copied());
    outcome.map(drop)
}

/// The latest, if it was a success and has not been taken.
pub fn take() -> Option<Trailer> {
    LATEST.take()
}
