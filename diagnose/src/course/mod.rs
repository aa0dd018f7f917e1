//! An assignment, as its folder describes it.

mod assignment;
mod edition;
mod input;
mod packed;
mod program_check;

pub use assignment::{Course, CourseFile, Expectation, Expected, INPUT, Library, Step};
pub use edition::{Edition, Sign};
pub use input::Input;
pub use packed::support_files;
pub use program_check::{Change, Demand, ProgramCheck};
