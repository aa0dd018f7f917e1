//! What both drivers must do with files, pipes and options. Each is judged against the same
//! driver's ordinary run, so a fault in its output is not reported again here.

use super::encoder;
use crate::checks::coders::{
    BANANA, Faults, at_most_one, exits_with_0, is_encoder, planned, prints_help, reports_missing_input, vary,
    with_option,
};
use crate::checks::probe::{Anchors, Bench, Fault, Probe};
use crate::checks::round_trip::{Tried, with_old_output};
use crate::report::Kind;
use crate::runner::{Input, Run};
use crate::words::{count, difference};
use anyhow::Result;

/// A mode that no default or umask gives.
pub const ODD_MODE: u32 = 0o750;
pub const OPENS_OUTPUT: Anchors =
    &[&["open(", "O_WRONLY"], &["open(", "out"], &["open(optarg", "O_RDWR"], &["case'o'"]];

pub static PROBES: [Probe; 9] = [
    Probe::new("creates its output", Kind::Behaviour, creates),
    Probe::new("empties an old output", Kind::Behaviour, truncates),
    Probe::new("uses standard input and output", Kind::Behaviour, uses_standard_streams),
    Probe::new("reads and writes pipes", Kind::Behaviour, uses_pipes),
    Probe::new("gives its output the original's permissions", Kind::Behaviour, sets_permissions),
    Probe::new("prints statistics on standard error for -v", Kind::Behaviour, prints_statistics),
    Probe::new("prints help and stops for -h", Kind::Behaviour, prints_help),
    Probe::new("exits with 0 after success", Kind::Behaviour, exits_with_0),
    Probe {
        is_advice: true,
        ..Probe::new("reports a missing input", Kind::Behaviour, |bench| {
            reports_missing_input(bench, "open returns -1 when it fails.", &[&["open(", "O_RDONLY"]])
        })
    },
];

fn creates(bench: &Bench) -> Faults {
    let Some(run) = planned(bench, BANANA)? else { return Ok(None) };
    let fresh = bench.trials.run(run.clone())?;
    if fresh.output().is_none() && bench.trials.run_step(run)?.output().is_none_or(<[u8]>::is_empty) {
        return Ok(None);
    }
    let case = format!("`{}` makes no file, though it writes to one that is there already", fresh.command());
    let hint = "Without O_CREAT, open only opens a file that exists. With it, open also needs a mode.";
    at_most_one(
        fresh
            .output()
            .is_none()
            .then(|| Fault::new(&fresh, "cannot create its output", case).usually(hint, OPENS_OUTPUT)),
    )
}

/// Whether this is a right output for banana.
fn is_sound(bench: &Bench, output: &[u8]) -> bool {
    let original = &*bench.trials.samples[BANANA].bytes;
    if is_encoder(bench) { encoder::is_sound(bench, output, original) } else { output == original }
}

/// How `got` falls short of the ordinary run's output, as a clause.
fn shortfall(bench: &Bench, usual: &Tried, varied: &Tried, got: &[u8]) -> Option<String> {
    let (right, original) = (usual.output().unwrap_or_default(), &bench.trials.samples[BANANA].bytes);
    if varied.outcome.ending != usual.outcome.ending && (!varied.has_exited() || got.is_empty()) {
        Some(format!("it {}", varied.ending()))
    } else if got.len() != right.len() {
        Some(format!("expected {}, and got {}", count(right.len(), "byte"), got.len()))
    } else if is_sound(bench, right) && !is_sound(bench, got) {
        let defect = is_encoder(bench)
            .then(|| super::file::defects(got, original, crate::course::magic(bench.trials.shop.folder)));
        Some(
            defect
                .and_then(|all| all.into_iter().next())
                .map_or_else(|| format!("expected {}", difference(right, got)), |it| it.case),
        )
    } else {
        None
    }
}

fn truncates(bench: &Bench) -> Faults {
    let Some((usual, varied)) = vary(bench, |run| with_old_output(run, &[b'#'; 5000]))? else {
        return Ok(None);
    };
    at_most_one(shortfall(bench, &usual, &varied, varied.output().unwrap_or_default()).map(|what| {
        Fault::new(
            &varied,
            "does not empty an old output",
            format!("on the text banana, over a file of 5000 bytes, {what}"),
        )
        .usually("open leaves what a file holds, unless it is given O_TRUNC.", OPENS_OUTPUT)
    }))
}

fn through(bench: &Bench, input: Input) -> Result<Option<(Tried, Option<String>)>> {
    let varied = vary(bench, |run| Run { arguments: Vec::new(), output: None, input, ..run })?;
    Ok(varied.map(|(usual, varied)| {
        let shortfall = shortfall(bench, &usual, &varied, &varied.outcome.stdout);
        (varied, shortfall)
    }))
}

fn uses_standard_streams(bench: &Bench) -> Faults {
    let Some((varied, shortfall)) = through(bench, Input::Redirected)? else { return Ok(None) };
    at_most_one(shortfall.map(|what| {
        let case = format!("after `{} < in > out` on the text banana, {what}", varied.command());
        Fault::new(&varied, "does not work without -i and -o", case).usually(
            "The defaults are descriptors 0 and 1, and then nothing else may be printed on standard output.",
            &[&["STDIN_FILENO"]],
        )
    }))
}

fn uses_pipes(bench: &Bench) -> Faults {
    let (Some((_, None)), Some((varied, shortfall))) =
        (through(bench, Input::Redirected)?, through(bench, Input::Piped)?)
    else {
        return Ok(None);
    };
    let hint = if is_encoder(bench) {
        "A pipe cannot seek and has no size, and the input is needed twice. Where can a copy be kept?"
    } else {
        "A pipe cannot seek and has no size. The header has all that a decoder needs."
    };
    at_most_one(shortfall.map(|what| {
        let case = format!("after `cat in | {} | cat` on the text banana, {what}", varied.command());
        Fault::new(&varied, "cannot use a pipe", case).usually(hint, &[&["lseek("], &["fstat("]])
    }))
}

fn sets_permissions(bench: &Bench) -> Faults {
    let with_odd_mode = |mut run: Run| {
        let mut bytes = run.files[0].bytes.to_vec();
        match bytes.get_mut(4..6) {
            Some(field) if !is_encoder(bench) => {
                field.copy_from_slice(&(0o100_000 | ODD_MODE as u16).to_le_bytes())
            }
            _ => run.files[0].mode = ODD_MODE,
        }
        run.files[0].bytes = bytes.into();
        run
    };
    let Some((_, varied)) = vary(bench, with_odd_mode)? else { return Ok(None) };
    let is_wrong = varied.outcome.output.as_ref().is_none_or(|file| file.mode & 0o777 != ODD_MODE);
    let case =
        format!("for an original of mode {ODD_MODE:04o}, expected an output of that mode, and got another");
    let fault = Fault::new(&varied, "does not set its output's permissions", case);
    let hint = "fchmod takes the output's descriptor, once it is open, and the original's mode.";
    at_most_one(is_wrong.then(|| fault.usually(hint, &[&["chmod("], &["open(", "O_WRONLY"]])))
}

fn prints_statistics(bench: &Bench) -> Faults {
    const ANCHORS: Anchors = &[&["printf(", "ompressed"], &["ompressed", "ize"], &["case'v'"]];
    let Some((usual, varied)) = vary(bench, |run| with_option(run, "-v"))? else { return Ok(None) };
    let fault = |problem, what: &str, hint| {
        Some(
            Fault::new(&varied, problem, format!("after `{}` on the text banana, {what}", varied.command()))
                .usually(hint, ANCHORS),
        )
    };
    let (said, before) = (&varied.outcome, &usual.outcome);
    let sizes = [usual.run.files[0].bytes.len(), usual.output().map_or(0, <[u8]>::len)];
    let has = |size: &usize| {
        said.stderr.split(|next: char| !next.is_ascii_digit()).any(|number| number == size.to_string())
    };
    // Counters that a driver keeps itself would count twice beside our io.c.
    let source = bench.trials.shop.folder.get(bench.role.file);
    let counts_itself = source.is_some_and(|it| {
        ["bytes_read", "bytes_written"].iter().any(|name| it.outline.adding_to(name).next().is_some())
    });
    let is_fair = (!counts_itself || bench.trials.shop.kept(&bench.mix, "io.c").is_some())
        && is_sound(bench, usual.output().unwrap_or_default());
    let place_hint = "Standard output is for the data. The statistics go to stderr.";
    at_most_one(if let Some(what) = shortfall(bench, &usual, &varied, varied.output().unwrap_or_default()) {
        fault("spoils its output with -v", &what, place_hint)
    } else if said.stdout.len() > before.stdout.len() {
        fault("prints its statistics on standard output", "expected them on standard error", place_hint)
    } else if said.stderr.len() <= before.stderr.len() {
        usual
            .has_exited()
            .then(|| {
                fault(
                    "prints no statistics for -v",
                    "expected both sizes and the saving, and got nothing",
                    "",
                )
            })
            .flatten()
    } else if is_fair && !sizes.iter().all(has) {
        let what = format!(
            "expected the sizes {} and {}, and got \"{}\"",
            sizes[0],
            sizes[1],
            crate::words::clipped(&said.stderr.split_whitespace().collect::<Vec<_>>().join(" "), 120)
        );
        fault(
            "prints a wrong size for -v",
            &what,
            "A file's size includes its header and tree, and counts each byte once, however often it is read.",
        )
    } else {
        None
    })
}
