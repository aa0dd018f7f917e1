//! The only place that makes sentences about a submission: for a terminal, an editor, JSON or
//! Gradescope. None of it runs anything, and none of it lets other people's text act.

pub mod gcc;
pub mod gradescope;
pub mod json;
pub mod keep;
pub mod machine;
pub mod table;
pub mod text;
pub mod words;

mod cases;
mod finding;
mod layout;
mod notes;
mod opening;
mod problems;
mod test_names;
