//! What the CSE 13S hand-out asks of `encode` and `decode`.

mod decoder;
mod encoder;
mod file;
mod options;

use super::probe::{Bench, Fault, Probe};
use super::round_trip::{Tried, step_run};
use crate::build::Mix;
use crate::course::{ORIGINAL, Role};
use crate::runner::{Ending, File, Run};
use anyhow::Result;

/// The text banana, an empty file and a binary one.
pub const SANITIZED_SAMPLES: [usize; 3] = [0, 1, 5];
const BANANA: usize = 0;

type Faults = Result<Option<Vec<Fault>>>;

fn is_encoder(role: &Role) -> bool {
    role.file == "encode.c"
}

pub fn probes(role: &Role) -> Vec<&'static Probe> {
    let own: &[Probe] = if is_encoder(role) { &encoder::PROBES } else { &decoder::PROBES };
    own.iter().chain(&options::PROBES).collect()
}

/// The file that the encoder in a mix makes of a sample.
fn encoded(bench: &Bench, mix: &Mix, sample: usize) -> Result<Option<File>> {
    let (shop, original) =
        (bench.trials.shop, File::new(ORIGINAL, bench.trials.samples[sample].bytes.clone()));
    let step = &shop.course.round_trip[0];
    let Some(Ok(program)) = shop.course.role(step.driver).map(|role| shop.plain(mix, role)).transpose()?
    else {
        return Ok(None);
    };
    Ok(bench
        .trials
        .run_step(step_run(program, step, &[original]))?
        .output()
        .map(|bytes| File::new(step.output, bytes)))
}

/// The driver's step of a round trip, not yet run.
fn planned(bench: &Bench, sample: usize) -> Result<Option<Run>> {
    let input = if is_encoder(bench.role) {
        Some(File::new(ORIGINAL, bench.trials.samples[sample].bytes.clone()))
    } else {
        encoded(bench, &bench.mix, sample)?
    };
    let step = &bench.trials.shop.course.round_trip[usize::from(!is_encoder(bench.role))];
    Ok(input.map(|input| step_run(bench.program.clone(), step, &[input])))
}

/// The driver's step of a round trip.
pub fn ordinary_run(bench: &Bench, sample: usize) -> Result<Option<Tried>> {
    planned(bench, sample)?.map(|run| bench.trials.run_step(run)).transpose()
}

/// Judges the ordinary run of each sample, and keeps the first fault of each kind.
fn on_every_sample(bench: &Bench, judge: impl Fn(&Tried, &[u8]) -> Option<Vec<Fault>>) -> Faults {
    let mut all: Option<Vec<Fault>> = None;
    for (number, sample) in bench.trials.samples.iter().enumerate() {
        let Some(faults) = ordinary_run(bench, number)?.and_then(|tried| judge(&tried, &sample.bytes)) else {
            continue;
        };
        let all = all.get_or_insert_default();
        let mut fails = None;
        for fault in faults {
            let fault =
                Fault { case: format!("on {}, {}", sample.name, fault.case), sample: Some(number), ..fault };
            // A sample whose round trip fails makes a better case than one that passes in spite of it.
            match all.iter_mut().find(|old| old.problem == fault.problem) {
                None => all.push(fault),
                Some(old) => {
                    let works =
                        |sample| bench.trials.of_sample(&bench.mix, sample).map(|trial| trial.works());
                    if works(old.sample.unwrap_or(number))? && *fails.get_or_insert(!works(number)?) {
                        *old = fault;
                    }
                }
            }
        }
    }
    Ok(all)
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
            _ if original.is_empty() && is_encoder(bench.role) => {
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
