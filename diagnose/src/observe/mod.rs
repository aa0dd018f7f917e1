//! What a run did, as types.
//!
//! Coursework is linked with the runtime in diagnose/c/watch*.c, which counts its steps and copies its
//! stack and memory at the moments that matter. This layer reads those records by the debug information.

mod calls;
mod check_log;
mod coverage;
mod debug_info;
mod digests;
mod dwarf_types;
mod elf;
mod events;
mod executable;
mod flags;
mod library_calls;
mod line_table;
mod machine_code;
mod memory;
mod observation;
mod records;
mod reports;
mod snapshots;
mod text;
mod types;
mod values;
mod watch;
mod wrappers;

pub use check_log::{CheckLog, End};
pub use executable::Executable;
pub use flags::{Compiler, STRICT_ARRAYS, Style, compile_flags, link_flags, support_objects};
pub use observation::{Call, Event, Fault, Frame, Location, Observation, Region, Snapshot, Stop, Variable};
pub use text::NEVER_SET;
pub use watch::{Target, Watch};
pub use wrappers::{Wrappers, call_wrappers};
