//! Searches over plain data. Each takes a function from a choice to its result, and runs nothing itself.

pub mod culprits;
pub mod minimal;
pub mod shrink;
pub mod suspects;
