//! Runs other people's code: confined, under limits, and each time in a new folder.
//!
//! docs/diagnose.md lists the guards, and what they leave open.

mod access_rules;
mod child;
mod confine;
mod container;
mod files;
mod filter;
mod guard;
mod interrupt;
mod launcher;
mod limits;
mod mounts;
mod outcome;
mod pipes;
mod probe;
mod process_limit;
mod request;
mod run;
mod scratch;
mod shared_tmp;
mod slots;
mod tool;
mod trace;
mod usage;
mod users;
mod view;
mod watch;
mod workspace;

pub use files::write_file;
pub use guard::Guard;
pub use interrupt::{die_if_interrupted, was_interrupted};
pub use launcher::Sandbox;
pub use outcome::{Ending, Outcome, ToolOutcome};
pub use request::{File, Patience, Run, Settings, Stream};
pub use scratch::Place;
pub use trace::shell_word;
