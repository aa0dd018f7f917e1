//! The kernels over whole inputs: chunks, spooling and threads, in bounded memory.

mod count;
mod decode;
mod encode;
mod pipeline;
mod sink;
mod source;
mod spool;
mod tuning;

pub use count::{count, count_checked};
pub use decode::{End, Payload, decode};
pub use encode::{BitSink, encode};
pub use sink::Sink;
pub use source::Source;
pub use spool::spool_if_needed;
pub use tuning::Tuning;

/// Which bit of each byte comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// The least significant, as the kernels have it.
    LowFirst,
    /// The most significant.
    HighFirst,
}

/// A count of bytes moved, which a signal handler may read while it grows.
pub type Tally<'a> = Option<&'a std::sync::atomic::AtomicU64>;

fn add_to(tally: Tally, bytes: usize) {
    if let Some(tally) = tally {
        tally.fetch_add(bytes as u64, std::sync::atomic::Ordering::Relaxed);
    }
}
