//! What the hand-out of CSE 13S from 2023 asks of `huff` and `dehuff`.

mod file;

use super::coders::{self, BANANA, Faults, at_most_one, is_encoder, on_every_sample, vary};
use super::probe::{Anchors, Bench, Fault, Probe};
use super::round_trip::{Tried, with_old_output};
use crate::course::Role;
use crate::report::Kind;
use crate::runner::{Ending, Run};
use crate::words::{count, difference};

const OPENS_OUTPUT: Anchors = &[&["bit_write_open("], &["fopen(", "\"w"], &["fopen(", "\"a"], &["fopen("]];
const WALKS: Anchors = &[&["->left", "->right", "?"], &["=", "->left;"], &["bit_read_bit("]];

static OF_HUFF: [Probe; 3] = [
    Probe::new("finishes on every input", Kind::Essential, finishes),
    Probe::new("writes the course's format", Kind::Essential, writes_the_format),
    Probe::new("writes the reference's bytes", Kind::Behaviour, writes_the_references_bytes),
];

static OF_DEHUFF: [Probe; 4] = [
    Probe::new("finishes on every input", Kind::Essential, finishes),
    Probe::new("restores every input", Kind::Essential, |bench| on_every_sample(bench, wrong_output)),
    Probe::new("reads the reference's files", Kind::Behaviour, |bench| {
        coders::reads_the_reference(bench, WALKS)
    }),
    Probe::new("refuses a bad magic number", Kind::Behaviour, refuses_bad_magic),
];

static OF_BOTH: [Probe; 5] = [
    Probe::new("empties an old output", Kind::Behaviour, truncates),
    Probe::new("prints help and stops for -h", Kind::Behaviour, coders::prints_help),
    Probe::new("exits with 0 after success", Kind::Behaviour, coders::exits_with_0),
    Probe::new("reports a missing option", Kind::Behaviour, reports_missing_option),
    Probe::new("reports a missing input", Kind::Behaviour, |bench| {
        coders::reports_missing_input(
            bench,
            "Opening a file gives NULL when it fails.",
            &[&["bit_read_open("], &["fopen("]],
        )
    }),
];

pub fn probes(role: &Role) -> Vec<&'static Probe> {
    let own: &[Probe] = if role.file == "huff.c" { &OF_HUFF } else { &OF_DEHUFF };
    own.iter().chain(&OF_BOTH).collect()
}

/// The samples come smallest first, so a fault that first shows on a large tree or file has its cause there.
fn by_size(tried: &Tried, original: &[u8], usual: (&'static str, Anchors)) -> (&'static str, Anchors) {
    match tried.run.files.first().and_then(|packed| packed.bytes.get(6..8)) {
        Some(&[low, high]) if u16::from_le_bytes([low, high]) > 128 && original.len() > 65_535 => (
            "Smaller files work. This tree has 256 leaves and so 511 nodes, and the file has over 65535 bytes. Can each variable and loop counter hold its number?",
            &[
                &["uint8_t", "2*"],
                &["uint8_t", "leaves"],
                &["uint16_t", "bit_read_uint32("],
                &["2*"],
                &["*2"],
            ],
        ),
        _ => usual,
    }
}

fn finishes(bench: &Bench) -> Faults {
    on_every_sample(bench, |tried, original| {
        let (problem, usual): (_, (_, Anchors)) = match tried.output() {
            Some(bytes) if tried.has_exited() && (!bytes.is_empty() || original.is_empty()) => {
                return Some(Vec::new());
            }
            _ if tried.outcome.ending == Ending::Exited(0) => (
                "writes nothing to its output file",
                ("Is the name after -o opened for writing, and closed at the end?", OPENS_OUTPUT),
            ),
            _ if is_encoder(bench) && original.is_empty() => {
                ("does not finish", (file::PADDING_HINT, file::PADS))
            }
            _ if is_encoder(bench) => (
                "does not finish",
                (
                    "fgetc returns an int, and only an int can be told from EOF. Does each loop end?",
                    &[&["fgetc("]],
                ),
            ),
            _ => (
                "does not finish",
                (
                    "The tree has 2 times num_leaves, less 1, nodes. A 1 is a leaf, and its symbol follows. Is each field read at its own width?",
                    &[&["2*"], &["*2"], &["bit_read_bit("]],
                ),
            ),
        };
        let (hint, anchors) = if is_encoder(bench) { usual } else { by_size(tried, original, usual) };
        Some(vec![
            Fault::new(tried, problem, format!("`{}` {}", tried.command(), tried.ending()))
                .usually(hint, anchors),
        ])
    })
}

fn writes_the_format(bench: &Bench) -> Faults {
    on_every_sample(bench, |tried, original| {
        let packed = tried.output().filter(|packed| tried.has_exited() && !packed.is_empty())?;
        Some(file::defects(packed, original).into_iter().map(|defect| defect.of(tried)).collect())
    })
}

/// The course's own tests compare the files.
fn writes_the_references_bytes(bench: &Bench) -> Faults {
    on_every_sample(bench, |tried, original| {
        let packed = tried.output().filter(|packed| file::defects(packed, original).is_empty())?;
        Some(file::departure(packed, original).into_iter().map(|defect| defect.of(tried)).collect())
    })
}

fn wrong_output(tried: &Tried, original: &[u8]) -> Option<Vec<Fault>> {
    const LOOPS: Anchors = &[&["for(", "size"], &["while(", "size"], &["bit_read_uint32("]];
    let got = tried.output().filter(|got| tried.has_exited() && (!got.is_empty() || original.is_empty()))?;
    let (problem, usual) = match () {
        () if got == original => return Some(Vec::new()),
        () if got.starts_with(original) => (
            "writes more than filesize",
            ("The last byte has spare bits, so only filesize says when to stop.", LOOPS),
        ),
        () if original.starts_with(got) => {
            ("stops too soon", ("Does the loop run filesize times, whatever the symbols are?", LOOPS))
        }
        () => (
            "writes wrong symbols",
            (
                "A parent pops its right child first. Then 0 goes left and 1 goes right, and a node with no children is a leaf, whatever its symbol.",
                WALKS,
            ),
        ),
    };
    let (hint, anchors) = by_size(tried, original, usual);
    Some(vec![
        Fault::new(tried, problem, format!("expected {}", difference(original, got))).usually(hint, anchors),
    ])
}

/// The hand-out's own steps use assert, so that is a way to refuse.
fn refuses_bad_magic(bench: &Bench) -> Faults {
    let spoil = |mut run: Run| {
        run.files[0].bytes = [b"HX", run.files[0].bytes.get(2..).unwrap_or_default()].concat().into();
        run
    };
    let Some((_, varied)) = vary(bench, spoil)? else { return Ok(None) };
    let is_accepted = varied.output() == Some(&bench.trials.samples[BANANA].bytes)
        && varied.outcome.ending == Ending::Exited(0);
    let case = "on a file that starts with HX, expected an error message, and it decodes it".into();
    let fault = Fault::new(&varied, "accepts a bad magic number", case);
    at_most_one(is_accepted.then(|| {
        fault.usually(
            "The first two bytes must be H and C.",
            &[&["'C'"], &["'H'"], &["type2"], &["bit_read_uint8("]],
        )
    }))
}

fn truncates(bench: &Bench) -> Faults {
    let Some((usual, varied)) = vary(bench, |run| with_old_output(run, &[b'#'; 5000]))? else {
        return Ok(None);
    };
    let [right, got] = [&usual, &varied].map(|tried| tried.output().map_or(0, <[u8]>::len));
    let case = format!(
        "on the text banana, over a file of 5000 bytes, expected {}, and got {got}",
        count(right, "byte")
    );
    let fault = Fault::new(&varied, "does not empty an old output", case);
    at_most_one(
        (right != got)
            .then(|| fault.usually("fopen empties a file if its mode starts with w.", OPENS_OUTPUT)),
    )
}

fn reports_missing_option(bench: &Bench) -> Faults {
    let Some((_, varied)) = vary(bench, |run| Run { arguments: run.arguments[..2].into(), ..run })? else {
        return Ok(None);
    };
    let is_silent = varied.outcome.stderr.is_empty() && varied.outcome.stdout.is_empty();
    let case = format!("after `{}`, expected a message, and it {}", varied.command(), varied.ending());
    let fault = Fault::new(&varied, "does not report that -o is missing", case);
    at_most_one((!varied.has_exited() || is_silent).then(|| {
        fault.usually("Both options are required. Is each name tested before it is used?", OPENS_OUTPUT)
    }))
}
