//! Count, pack and unpack over slices. Every path gives the same result; [`Path`] picks one.
//!
//! Bits go least significant first. Only `x86` and `aarch64` have `unsafe` code.

#[cfg(target_arch = "aarch64")]
#[allow(unsafe_code)]
mod aarch64;
#[forbid(unsafe_code)]
pub mod bits;
#[forbid(unsafe_code)]
mod choice;
#[forbid(unsafe_code)]
pub mod count;
#[forbid(unsafe_code)]
mod cursors;
#[forbid(unsafe_code)]
pub mod decode_table;
#[forbid(unsafe_code)]
mod lanes;
#[forbid(unsafe_code)]
pub mod pack;
#[forbid(unsafe_code)]
mod pack_table;
#[forbid(unsafe_code)]
mod path;
#[forbid(unsafe_code)]
mod prefetch;
#[forbid(unsafe_code)]
mod solo;
#[forbid(unsafe_code)]
mod table_size;
#[forbid(unsafe_code)]
mod translate;
#[forbid(unsafe_code)]
pub mod unpack;
#[forbid(unsafe_code)]
mod unroll;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod x86;

pub use choice::Method;
pub use path::Path;
pub use prefetch::prefetch;
