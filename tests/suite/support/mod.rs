//! What the tests share.

pub mod c;
pub mod data;
pub mod engine;
pub mod naive;
pub mod process;

pub use process::{Folder, Outcome, project};

/// The same cases on every run, and no files written beside the sources.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    use proptest::test_runner::{Config, RngSeed};
    Config { cases, rng_seed: RngSeed::Fixed(13), failure_persistence: None, ..Config::default() }
}

/// The bytes that hexadecimal digits spell. Spaces are ignored.
pub fn hex(digits: &str) -> Vec<u8> {
    let digits = digits.replace(' ', "");
    (0..digits.len()).step_by(2).map(|at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap()).collect()
}

/// `banana`, from a file of mode 0644, as the course's reference compresses it.
pub fn banana() -> Vec<u8> {
    hex("efbeadde a481 0e00 0600000000000000 4c61 4c6e 4c62 4c00 4cff 49494949 9300")
}
