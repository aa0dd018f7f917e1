//! An assignment, as its folder describes it.

mod assignment;
mod check;
mod clues;
mod edition;
mod folder;
mod input;
mod manifest;
mod mistake;
mod names;
mod packed;
mod program_check;
mod read;
mod runs;
mod samples;
#[cfg(test)]
mod tests;

pub use assignment::{Course, CourseFile, Expectation, Expected, INPUT, Library, Step};
pub use check::{Check, Weight};
pub use edition::{Edition, Sign};
pub use input::Input;
pub use packed::support_files;
pub use program_check::{Change, Demand, ProgramCheck};
