//! Compiles and links any choice of a student's files and the reference's.

mod assemble;
mod compiler;
mod groups;
mod header_change;
mod headers;
mod interface;
mod link;
mod messages;
mod object;
mod plan;
mod project;
mod reference;
mod swap;
mod ties;
mod toolchain;

pub use compiler::Candidates;
pub use header_change::{HeaderChange, Subject};
pub use headers::HEADER_PROBE;
pub use link::{Build, Linked, Linker, Program};
pub use messages::{Level, Message};
pub use object::Names;
pub use plan::{Obstacle, Target};
pub use project::{Project, SharedGlobal, StudentFile};
pub use reference::{AssignedFile, Reference};
pub use swap::{Rewrite, Swap, Tie, TieCause};
pub use toolchain::{MissingSanitizer, START_ATTEMPTS, Toolchain};
