//! A backward slice: the lines that produced what some lines use, the most relevant first.
//!
//! It is a search for shortest paths. Each kind of dependence has a cost, and a line's rank is the least
//! sum of costs by which a seed reaches it.

mod control;
mod cost;
mod data;
mod run;
mod search;
mod seeds;

pub use run::slice;
pub use seeds::Seed;
