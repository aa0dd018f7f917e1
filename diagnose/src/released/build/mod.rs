//! Makes programs from any mix of a student's files and ours.

mod kit;
mod messages;
mod mix;
mod object;
mod toolchain;
mod workshop;

pub use kit::our_header;
pub use messages::Message;
pub use mix::{Mix, Obstacle};
pub use toolchain::Toolchain;
pub use workshop::{Unit, Workshop};
