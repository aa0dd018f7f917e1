//! What `decode` makes of good files and bad ones.

use super::finishes;
use crate::checks::coders::{BANANA, Faults, on_every_sample, ordinary_run, reads_the_reference};
use crate::checks::probe::{Bench, Fault, Probe};
use crate::checks::round_trip::Tried;
use crate::report::Kind;
use crate::words::difference;

pub static PROBES: [Probe; 4] = [
    Probe::new("finishes on every input", Kind::Essential, finishes),
    Probe::new("restores every input", Kind::Essential, restores),
    Probe::new("reads the reference's files", Kind::Behaviour, |bench| {
        reads_the_reference(bench, &[&["read_bit("]])
    }),
    Probe::new("refuses a bad magic number", Kind::Behaviour, refuses_bad_magic),
];

fn wrong_output(tried: &Tried, original: &[u8]) -> Option<Vec<Fault>> {
    let got = tried.output().filter(|_| tried.has_exited())?;
    let case = format!("expected {}", difference(original, got));
    let fault = if got == original {
        return Some(Vec::new());
    } else if got.is_empty() {
        return None;
    } else if got.starts_with(original) {
        Fault::new(tried, "writes more than file_size", case).usually(
            "It decoded the padding, or wrote a whole buffer. The last byte has spare bits, so only file_size says when to stop.",
            &[&["read_bit("]],
        )
    } else if original.starts_with(got) && got.len() + 1 == original.len() {
        Fault::new(tried, "loses the last symbol", case).usually(
            "The last code can end with the file's last bit. Is a leaf written as soon as it is reached, before another bit is asked for?",
            &[&["read_bit("]],
        )
    } else if original.starts_with(got) {
        Fault::new(tried, "stops too soon", case).usually(
            "Does the loop run until file_size symbols are out, with a wide enough count, and is a last, partly filled buffer written?",
            &[&["read_bit("], &["file_size"]],
        )
    } else {
        Fault::new(tried, "writes wrong symbols", case).usually(
            "0 goes left and 1 goes right. A node with no children is a leaf, whatever its symbol, and then the walk starts again from the root.",
            &[&["read_bit("]],
        )
    };
    Some(vec![fault])
}

fn restores(bench: &Bench) -> Faults {
    on_every_sample(bench, wrong_output)
}

fn refuses_bad_magic(bench: &Bench) -> Faults {
    let Some(usual) =
        ordinary_run(bench, BANANA)?.filter(|usual| usual.output().is_some_and(|got| !got.is_empty()))
    else {
        return Ok(None);
    };
    let mut run = usual.run.clone();
    run.files[0].bytes =
        [b"\x12\x34\x56\x78", run.files[0].bytes.get(4..).unwrap_or_default()].concat().into();
    let tried = bench.trials.run(run)?;
    let (problem, what) = if !tried.has_exited() && usual.has_exited() {
        ("does not finish on a bad magic number", tried.ending())
    } else if tried.output() == usual.output() {
        ("accepts a bad magic number", "decodes it".into())
    } else if tried.outcome.stderr.is_empty()
        && tried.outcome.stdout.is_empty()
        && tried.output().is_none_or(<[u8]>::is_empty)
    {
        ("gives no message for a bad magic number", "says nothing".into())
    } else {
        return Ok(Some(Vec::new()));
    };
    let case = format!(
        "on a file that starts with 12 34 56 78, expected an error message and no output, and it {what}"
    );
    let hint = "Compare the header's magic with MAGIC first. If they differ, say so and quit.";
    Ok(Some(vec![Fault::new(&tried, problem, case).usually(hint, &[&["magic"], &["MAGIC"], &["Header"]])]))
}
