//! The sandbox, tested through its interface with small C programs.

mod bench;
mod diagnose;
mod machine;
mod runs;
