//! The huffman-diagnose command.

#![forbid(unsafe_code)]

mod cli;

use clap::Parser;
use std::process::ExitCode;

fn main() -> ExitCode {
    let status = cli::run(&cli::Arguments::parse());
    huffman_diagnose::sandbox::die_if_interrupted();
    ExitCode::from(status)
}
