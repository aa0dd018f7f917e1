//! What the checks of any encoder and decoder that take -i and -o are made of.

use super::probe::{Anchors, Bench, Fault};
use super::round_trip::{Tried, step_run};
use crate::build::Mix;
use crate::course::ORIGINAL;
use crate::runner::{Ending, File, Run};
use crate::words::difference;
use anyhow::Result;

/// The text banana, an empty file and a binary one.
pub const SANITIZED_SAMPLES: [usize; 3] = [0, 1, 5];
pub const BANANA: usize = 0;

pub type Faults = Result<Option<Vec<Fault>>>;

pub fn is_encoder(bench: &Bench) -> bool {
    bench.role.file == bench.trials.shop.course.round_trip[0].driver
}

/// The file that the encoder in a mix makes of a sample.
pub fn encoded(bench: &Bench, mix: &Mix, sample: usize) -> Result<Option<File>> {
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
pub fn planned(bench: &Bench, sample: usize) -> Result<Option<Run>> {
    let input = if is_encoder(bench) {
        Some(File::new(ORIGINAL, bench.trials.samples[sample].bytes.clone()))
    } else {
        encoded(bench, &bench.mix, sample)?
    };
    let step = &bench.trials.shop.course.round_trip[usize::from(!is_encoder(bench))];
    Ok(input.map(|input| step_run(bench.program.clone(), step, &[input])))
}

/// The driver's step of a round trip.
pub fn ordinary_run(bench: &Bench, sample: usize) -> Result<Option<Tried>> {
    planned(bench, sample)?.map(|run| bench.trials.run_step(run)).transpose()
}

/// Judges the ordinary run of each sample, and keeps the first fault of each kind.
pub fn on_every_sample(bench: &Bench, judge: impl Fn(&Tried, &[u8]) -> Option<Vec<Fault>>) -> Faults {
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

pub fn at_most_one(fault: Option<Fault>) -> Faults {
    Ok(Some(fault.into_iter().collect()))
}

/// The ordinary run on banana, if it wrote anything, and a variation of it.
pub fn vary(bench: &Bench, change: impl FnOnce(Run) -> Run) -> Result<Option<(Tried, Tried)>> {
    let usual =
        ordinary_run(bench, BANANA)?.filter(|usual| usual.output().is_some_and(|got| !got.is_empty()));

    usual
        .filter(|usual| !usual.was_stopped())
        .map(|usual| Ok((usual.clone(), bench.trials.run(change(usual.run))?)))
        .transpose()
}

pub fn with_option(mut run: Run, option: &str) -> Run {
    run.arguments.insert(0, option.into());
    run
}

pub fn prints_help(bench: &Bench) -> Faults {
    let Some((usual, varied)) = vary(bench, |run| with_option(run, "-h"))? else { return Ok(None) };
    let printed = |tried: &Tried| tried.outcome.stdout.len() + tried.outcome.stderr.len();
    let (problem, what) = if varied.output().map(<[u8]>::len) == usual.output().map(<[u8]>::len) {
        ("goes on after -h", "it does the job as well")
    } else if printed(&varied) == 0 {
        ("prints no help for -h", "it prints nothing")
    } else {
        return at_most_one(None);
    };
    let case = format!("after `{}`, expected the help and an exit, and {what}", varied.command());
    at_most_one(Some(Fault::new(&varied, problem, case).usually("", &[&["case'h'"], &["getopt("]])))
}

pub fn exits_with_0(bench: &Bench) -> Faults {
    let usual = ordinary_run(bench, BANANA)?
        .filter(|usual| usual.has_exited() && usual.output().is_some_and(|got| !got.is_empty()));
    Ok(usual.map(|usual| {
        let case = format!("after `{}`, expected the status 0, and it {}", usual.command(), usual.ending());
        let fault = Fault::new(&usual, "reports a failure after doing its job", case)
            .usually("main returns 0 for success.", &[]);
        (usual.outcome.ending != Ending::Exited(0)).then_some(fault).into_iter().collect()
    }))
}

pub fn reports_missing_input(bench: &Bench, hint: &'static str, anchors: Anchors) -> Faults {
    let Some((_, varied)) = vary(bench, |run| Run { files: run.files[1..].into(), ..run })? else {
        return Ok(None);
    };
    let case = format!(
        "after `{}` with no such input, expected a message and a status other than 0, and it {}",
        varied.command(),
        varied.ending()
    );
    let fault = Fault::new(&varied, "does not report a missing input", case).usually(hint, anchors);
    at_most_one((!varied.has_exited() || varied.outcome.ending == Ending::Exited(0)).then_some(fault))
}

/// Two drivers can agree on a format of their own, which a grader's files do not have.
pub fn reads_the_reference(bench: &Bench, anchors: Anchors) -> Faults {
    let original = &bench.trials.samples[BANANA].bytes;
    let Some(usual) = ordinary_run(bench, BANANA)?.filter(|usual| usual.output() == Some(original)) else {
        return Ok(None);
    };
    let ours = Mix::swapping(bench.trials.shop.course.roles.iter().map(|role| role.file));
    let (Some(packed), mut run) = (encoded(bench, &ours, BANANA)?, usual.run) else { return Ok(None) };
    run.files[0] = packed;
    let tried = bench.trials.run(run)?;
    let symptom = tried
        .output()
        .filter(|_| tried.has_exited())
        .map(|got| format!("expected {}", difference(original, got)));
    let case = format!(
        "on the reference's file for the text banana, {}",
        symptom.unwrap_or(format!("it {}", tried.ending()))
    );
    let fault = Fault::new(&tried, "reads only your own encoder's files", case);
    let fault = fault.usually("Do two of your files share a mistake, such as left for right?", anchors);
    Ok(Some((tried.output() != Some(original)).then_some(fault).into_iter().collect()))
}
