//! The file that `encode` writes.

use super::{file, finishes};
use crate::checks::coders::{BANANA, Faults, on_every_sample, ordinary_run};
use crate::checks::probe::{Bench, Fault, Probe};
use crate::course;
use crate::report::Kind;

pub static PROBES: [Probe; 4] = [
    Probe::new("finishes on every input", Kind::Essential, finishes),
    Probe::new("writes the course's format", Kind::Essential, writes_the_format),
    Probe::new("writes no more than it needs", Kind::Behaviour, is_optimal),
    Probe::new("stores the permissions", Kind::Behaviour, stores_permissions),
];

pub fn is_sound(bench: &Bench, packed: &[u8], original: &[u8]) -> bool {
    file::defects(packed, original, course::magic(bench.trials.shop.folder)).is_empty()
}

fn writes_the_format(bench: &Bench) -> Faults {
    if ordinary_run(bench, BANANA)?
        .is_some_and(|usual| usual.has_exited() && usual.output().is_none_or(<[u8]>::is_empty))
    {
        return Ok(None);
    }
    on_every_sample(bench, |tried, original| {
        let defects = file::defects(
            tried
                .output()
                .filter(|packed| tried.has_exited() && (!packed.is_empty() || original.is_empty()))?,
            original,
            course::magic(bench.trials.shop.folder),
        );
        Some(defects.into_iter().map(|defect| defect.of(tried)).collect())
    })
}

fn is_optimal(bench: &Bench) -> Faults {
    on_every_sample(bench, |tried, original| {
        let (size, most) = (
            tried.output().filter(|packed| is_sound(bench, packed, original))?.len(),
            file::most_bytes(original),
        );
        let fault = Fault::new(
            tried,
            "writes a larger file than it needs",
            format!("expected at most {most} bytes, and got {size}"),
        );
        let hint = "Does the histogram start at zero and count each byte once, and is nothing written after the last code?";
        Some(
            (size > most)
                .then(|| fault.usually(hint, &[&["[", "]]+"], &["build_tree("]]))
                .into_iter()
                .collect(),
        )
    })
}

fn stores_permissions(bench: &Bench) -> Faults {
    let Some(usual) = ordinary_run(bench, BANANA)? else { return Ok(None) };
    let mut run = usual.run;
    run.files[0].mode = super::options::ODD_MODE;
    let tried = bench.trials.run(run)?;
    let magic = course::magic(bench.trials.shop.folder).to_le_bytes();
    let Some(&[low, high, ..]) = tried.output().and_then(|packed| packed.strip_prefix(&magic)) else {
        return Ok(None);
    };
    let (right, got) = (super::options::ODD_MODE, u32::from(u16::from_le_bytes([low, high])) & 0o777);
    let case =
        format!("on a file of mode {right:04o}, expected those permissions in the header, and got others");
    let fault = Fault::new(&tried, "does not store the input's permissions", case);
    let fault =
        fault.usually("fstat on the input gives them, in st_mode.", &[&["permissions="], &["Header"]]);
    Ok(Some((got != right).then_some(fault).into_iter().collect()))
}
