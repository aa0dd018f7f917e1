//! Runs other people's code: confined, under limits, and each time in a new folder.

mod outcome;
mod request;

pub use outcome::{Ending, Outcome, ToolOutcome};
pub use request::{File, Patience, Run, Settings, Stream};
