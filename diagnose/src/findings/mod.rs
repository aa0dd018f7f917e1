//! What was learned about a submission, as plain data. Only `render` turns it into sentences.

mod evidence;
mod excerpt;
mod finding;
mod order;
mod report;
mod score;

pub use evidence::{Command, Moment, Note, Replay};
pub use excerpt::{Excerpt, MOST_LINES, intricacy, lines_to_show};
pub use finding::{Breach, Case, Finding, Onset, Problem, Rank, Suspects};
pub use order::put_in_order;
pub use report::{FailedInput, FileRow, FileState, Outcome, Proviso, Report, Verdict};
pub use score::{Mark, ProgramTest, Score, Skip, Test};
