//! The kernels over whole inputs: chunks, spooling and threads, in bounded memory.

mod count;
mod decode;
mod encode;
mod pipeline;
mod sink;
mod source;
mod spool;
mod trailer;
mod tuning;

pub use count::{count, count_checked};
pub use decode::{End, Payload, decode};
pub use encode::{BitSink, encode, encode_by_tree};
pub use sink::Sink;
pub use source::{Source, Watch};
pub use spool::{read_twice, spool_if_needed};
pub use trailer::Trailer;
pub use tuning::Tuning;

/// Which bit of each byte comes first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BitOrder {
    /// The least significant, as the kernels have it.
    LowFirst,
    /// The most significant.
    HighFirst,
}
