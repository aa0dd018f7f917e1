//! A student's folder: where the assignment is in it, whose course it is, and which files count.

mod gather;
mod handout;
mod locate;
mod names;
mod notice;
mod read;
mod recognise;
mod tree;

#[cfg(test)]
mod tests;

pub use notice::Notice;
pub use read::Submission;
