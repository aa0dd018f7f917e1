//! What the CSE 13S hand-out asks of `encode` and `decode`.

mod decoder;
mod encoder;
mod file;
mod options;

use super::coders::{Faults, is_encoder, on_every_sample};
use super::probe::{Bench, Fault, Probe};
use crate::course::Role;
use crate::runner::Ending;

pub fn probes(role: &Role) -> Vec<&'static Probe> {
    let own: &[Probe] = if role.file == "encode.c" { &encoder::PROBES } else { &decoder::PROBES };
    own.iter().chain(&options::PROBES).collect()
}

/// A driver must end by itself, and leave an output.
fn finishes(bench: &Bench) -> Faults {
    on_every_sample(bench, |tried, original| {
        let (command, ending) = (tried.command(), tried.ending());
        let fault = match tried.output() {
            Some(bytes) if tried.has_exited() && (!bytes.is_empty() || original.is_empty()) => None,
            _ if tried.outcome.ending == Ending::Exited(0) => Some(
                Fault::new(tried, "writes nothing to its output file", format!("`{command}` {ending}"))
                    .usually("Is the name after -o opened for writing, and is that descriptor the one that is written to?", options::OPENS_OUTPUT),
            ),
            _ if tried.has_exited() => Some(
                Fault::new(tried, "refuses a valid input", format!("`{command}` {ending}"))
                    .usually("Which test leads to that exit, and what does it take for an error?", &[&["magic"], &["MAGIC"]]),
            ),
            _ if original.is_empty() && is_encoder(bench) => {
                Some(Fault::new(tried, "does not finish", format!("`{command}` {ending}")).usually(file::PADDING_HINT, &[&["build_tree("]]))
            }
            _ => Some(Fault::new(tried, "does not finish", format!("`{command}` {ending}")).usually(
                "Does each loop end when the input does, and is its count a type that can hold BLOCK?",
                &[&["while", "read_bit("], &["while", "read"]],
            )),
        };
        Some(fault.into_iter().collect())
    })
}
