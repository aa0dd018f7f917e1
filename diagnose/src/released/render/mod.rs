//! The ways to show reports. None of them runs anything, and none lets other people's text act.

pub mod gradescope;
pub mod json;
pub mod keep;
pub mod table;
pub mod text;
