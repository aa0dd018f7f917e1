//! What every course's boundary needs. It knows none of them.

pub mod console;
pub mod linking;
pub mod opaque;
pub mod pointers;
