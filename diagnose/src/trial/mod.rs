//! Runs a build: one program, one check, or all of a course's runs on an input.

mod check;
mod round_trip;
mod runner;
mod steps;

pub use check::{CheckResult, CheckRun};
pub use round_trip::{Failure, Symptom, Trial, Trials, TriedInput};
pub use runner::{Execution, Invocation, Runner};
