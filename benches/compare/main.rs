//! `make bench`: the built library beside its peers, taking turns, with every output verified.
//!
//! Arguments are files to use as inputs, and `--only=SECTION`.

mod cliffs;
mod coders;
#[path = "../../tests/suite/support/data.rs"]
mod data;
mod inputs;
mod memory;
#[allow(dead_code)] // The rest of it is for the tests.
#[path = "../../tests/suite/support/naive.rs"]
mod naive;
mod processes;

use inputs::Input;
use std::time::Instant;

/// Each figure is the best of this many turns.
const TURNS: usize = 9;

fn seconds(job: impl FnOnce()) -> f64 {
    let start = Instant::now();
    job();
    start.elapsed().as_secs_f64()
}

/// Lets the contestants take turns, and returns the least of each figure that each reports.
fn best_of_turns<C, const N: usize>(contestants: &[C], mut run: impl FnMut(&C) -> [f64; N]) -> Vec<[f64; N]> {
    let mut best = vec![[f64::INFINITY; N]; contestants.len()];
    for _ in 0..TURNS {
        for (best, contestant) in best.iter_mut().zip(contestants) {
            best.iter_mut().zip(run(contestant)).for_each(|(best, figure)| *best = best.min(figure));
        }
    }
    best
}

type Section = fn(&[Input]);

const SECTIONS: [(&str, Section); 5] = [
    ("memory", memory::report),
    ("cliffs", cliffs::report),
    ("programs", processes::report_programs),
    ("calls", processes::report_calls),
    ("comp2521", processes::report_comp2521),
];

fn main() {
    let arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    let (only, files): (Vec<String>, Vec<String>) =
        arguments.partition(|argument| argument.starts_with("--only="));
    let only: Vec<&str> = only.iter().map(|option| &option["--only=".len()..]).collect();
    let names = SECTIONS.map(|section| section.0);
    if let Some(unknown) = only.iter().find(|name| !names.contains(name)) {
        give_up(&format!("there is no section '{unknown}', only {}", names.join(", ")));
    }
    let inputs = if files.is_empty() {
        inputs::built_in()
    } else {
        files.iter().map(|path| inputs::from_file(path)).collect()
    };
    for (name, report) in SECTIONS {
        if only.is_empty() || only.contains(&name) {
            report(&inputs);
        }
    }
}

fn give_up(reason: &str) -> ! {
    eprintln!("bench: {reason}");
    std::process::exit(1)
}
