//! What a run did, as types.

mod check_log;
mod flags;
mod observation;
mod watch;

pub use check_log::{CheckLog, End};
pub use flags::{Compiler, Style, compile_flags, link_flags, support_objects};
pub use observation::{Call, Event, Fault, Frame, Location, Observation, Region, Snapshot, Stop, Variable};
pub use watch::{Target, Watch};
