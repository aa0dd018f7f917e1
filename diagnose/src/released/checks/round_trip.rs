//! Whether a mix of their files and ours gives back what it is given. These are plain builds.

use super::events::Events;
use crate::build::{Mix, Obstacle, Workshop};
use crate::course::{ORIGINAL, Role, Sample, Step};
use crate::parallel::{self, Memo, lock};
use crate::report::Replay;
use crate::runner::{Ending, File, Outcome, Pace, Run};
use crate::words;
use anyhow::Result;
use std::collections::BTreeSet;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

/// A run and how it went.
#[derive(Clone)]
pub struct Tried {
    pub run: Run,
    pub outcome: Arc<Outcome>,
}

impl Tried {
    pub fn has_exited(&self) -> bool {
        matches!(self.outcome.ending, Ending::Exited(_))
    }

    /// Whether it passed a limit.
    pub fn was_stopped(&self) -> bool {
        !matches!(self.outcome.ending, Ending::Exited(_) | Ending::Signalled(_))
    }

    pub fn output(&self) -> Option<&[u8]> {
        self.outcome.output.as_ref().map(|file| &*file.bytes)
    }

    pub fn command(&self) -> String {
        [std::slice::from_ref(&self.run.name), &self.run.arguments].concat().join(" ")
    }

    /// How it ended, with its last words if it gave up.
    pub fn ending(&self) -> String {
        let Outcome { ending, stdout, stderr, .. } = &*self.outcome;
        let said = if stderr.trim().is_empty() { String::from_utf8_lossy(stdout) } else { stderr.into() };
        match said
            .lines()
            .rfind(|line| !line.trim().is_empty())
            .filter(|_| self.has_exited() && *ending != Ending::Exited(0))
        {
            Some(line) => format!("{ending} and says \"{}\"", words::clipped(line.trim(), 80)),
            None => ending.to_string(),
        }
    }

    pub fn replay(&self, log: String) -> Option<Replay> {
        Some(Replay::Run { run: Box::new(self.run.clone()), log })
    }
}

#[derive(Clone)]
pub struct Failure {
    pub sample: usize,
    /// Each run, up to the one at which it showed.
    pub runs: Vec<Tried>,
    /// A clause, such as "decode hangs".
    pub symptom: String,
}

#[derive(Clone)]
pub enum Trial {
    Works,
    Blocked(Obstacle),
    Fails(Failure),
}

impl Trial {
    pub fn works(&self) -> bool {
        matches!(self, Self::Works)
    }
}

pub struct Trials<'a> {
    pub shop: &'a Workshop<'a>,
    pub samples: Vec<Sample>,
    runs: Memo<Run, Result<Arc<Outcome>, String>>,
    /// The samples that their own program fails come first, since they end a trial soonest.
    order: OnceLock<Vec<usize>>,
    /// Their program takes its time and still ends, so no run of it is called a hang early.
    is_slow: AtomicBool,
    needs_old_output: AtomicBool,
    /// The drivers that are known to need an output file made for them.
    cannot_create: Mutex<BTreeSet<String>>,
}

impl<'a> Trials<'a> {
    pub fn new(shop: &'a Workshop<'a>) -> Self {
        let samples = (shop.course.samples)();
        Self {
            shop,
            samples,
            runs: Memo::default(),
            order: OnceLock::new(),
            is_slow: false.into(),
            needs_old_output: false.into(),
            cannot_create: Mutex::default(),
        }
    }

    pub fn run(&self, mut run: Run) -> Result<Tried> {
        let key = Run { pace: Pace::Usual, ..run.clone() };
        if run.pace == Pace::Usual && self.is_slow.load(Ordering::Relaxed) {
            run.pace = Pace::Patient;
        }
        let outcome = self.runs.try_get(key, || self.shop.toolchain.runner.run(&run).map(Arc::new))?;
        if run.pace == Pace::Patient && outcome.was_slow && matches!(outcome.ending, Ending::Exited(_)) {
            self.is_slow.store(true, Ordering::Relaxed);
        }
        Ok(Tried { run, outcome })
    }

    /// Makes a plain run again in the host, under the sanitizers.
    pub fn rerun_in(&self, host: Run, plain: &Run, finds_leaks: bool) -> Result<(Tried, Events)> {
        let Run { arguments, files, input, output, .. } = plain.clone();
        let tried = self.run(Run { arguments, files, input, output, ..host }.sanitized(finds_leaks))?;
        let events = Events::of(self.shop, &tried);
        Ok((tried, events))
    }

    /// A program that only writes to a file that exists is given one, so that this hides nothing
    /// else. Its driver's checks report that it cannot create one.
    pub fn run_step(&self, run: Run) -> Result<Tried> {
        if run.pace == Pace::Patient {
            // This learns whether it is slow, without a long wait on a failed open.
            self.run(with_old_output(run.clone(), b""))?;
        }
        if !lock(&self.cannot_create).contains(&run.name) {
            let fresh = self.run(Run { pace: Pace::Usual, ..run.clone() })?;
            if fresh.output().is_some() {
                return Ok(fresh);
            }
        }
        let again = self.run(with_old_output(run, b""))?;
        if again.output().is_some_and(|bytes| !bytes.is_empty()) {
            lock(&self.cannot_create).insert(again.run.name.clone());
        }
        Ok(again)
    }

    /// Whether their own program had to be given its output files.
    pub fn needs_old_output(&self) -> bool {
        self.needs_old_output.load(Ordering::Relaxed)
    }

    fn driver(&self, step: &Step) -> &'static Role {
        self.shop.course.role(step.driver).expect("a step names one of its course's drivers")
    }

    /// A trial of each sample, with all of their files.
    pub fn of_own_program(&self) -> Result<Vec<Trial>> {
        let own = Mix::default();
        let links =
            parallel::map(self.shop.course.round_trip, |step| self.shop.plain(&own, self.driver(step)));
        for link in links {
            if let Err(obstacle) = link? {
                return Ok(vec![Trial::Blocked(obstacle); self.samples.len()]);
            }
        }
        let (mut trials, mut pace) = (Vec::new(), Pace::Patient);
        for sample in 0..self.samples.len() {
            let trial = self.paced(&own, sample, pace)?;
            if matches!(&trial, Trial::Fails(it) if it.runs.iter().any(|run| run.outcome.ending == Ending::Hung))
            {
                pace = Pace::Usual;
            }
            trials.push(trial);
        }
        let mut order: Vec<usize> = (0..trials.len()).collect();
        order.sort_by_key(|&sample| trials[sample].works());
        _ = self.order.set(order);
        Ok(trials)
    }

    /// Tries every sample, up to the first that fails.
    pub fn of(&self, mix: &Mix) -> Result<Trial> {
        let mut steps = self.shop.course.round_trip.iter();
        if let Some(obstacle) = steps.find_map(|step| self.shop.obstacle(mix, self.driver(step))) {
            return Ok(Trial::Blocked(obstacle));
        }
        // A mix that passes the first sample is likely to pass all, so the rest go in pairs.
        let order = self.order.get_or_init(|| (0..self.samples.len()).collect());
        let failure = |&sample: &usize| Ok(Some(self.of_sample(mix, sample)?).filter(|trial| !trial.works()));
        match failure(&order[0])? {
            Some(trial) => Ok(trial),
            None => Ok(parallel::first_found(&order[1..], failure)?.unwrap_or(Trial::Works)),
        }
    }

    pub fn of_sample(&self, mix: &Mix, sample: usize) -> Result<Trial> {
        self.paced(mix, sample, Pace::Usual)
    }

    fn paced(&self, mix: &Mix, sample: usize, pace: Pace) -> Result<Trial> {
        let original = &self.samples[sample].bytes;
        let (mut files, mut runs) = (vec![File::new(ORIGINAL, Arc::clone(original))], Vec::new());
        for step in self.shop.course.round_trip {
            let program = match self.shop.plain(mix, self.driver(step))? {
                Ok(program) => program,
                Err(obstacle) => return Ok(Trial::Blocked(obstacle)),
            };
            let tried = self.run_step(Run { pace, ..step_run(program, step, &files) })?;
            let had_old_output = tried.run.files.iter().any(|file| file.name == step.output);
            self.needs_old_output.fetch_or(had_old_output && mix.is_own(), Ordering::Relaxed);
            runs.push(tried.clone());
            let is_last = runs.len() == self.shop.course.round_trip.len();
            let symptom = match tried.output() {
                Some(bytes)
                    if tried.has_exited() && (is_last || !bytes.is_empty() || original.is_empty()) =>
                {
                    files.push(File::new(step.output, bytes));
                    continue;
                }
                _ if tried.outcome.ending == Ending::Exited(0) => "writes nothing to its output file".into(),
                _ => tried.ending(),
            };
            return Ok(Trial::Fails(Failure {
                sample,
                runs,
                symptom: format!("{} {symptom}", tried.run.name),
            }));
        }
        let restored = &files[files.len() - 1].bytes;
        if restored == original {
            return Ok(Trial::Works);
        }
        let symptom = match runs.iter().find(|run| run.outcome.ending != Ending::Exited(0)) {
            Some(run) => format!("{} {}", run.run.name, run.ending()),
            None => format!("what comes back is wrong: expected {}", words::difference(original, restored)),
        };
        Ok(Trial::Fails(Failure { sample, runs, symptom }))
    }
}

pub fn with_old_output(mut run: Run, bytes: &[u8]) -> Run {
    run.files.retain(|file| Some(file.name) != run.output);
    run.files.extend(run.output.map(|name| File::new(name, bytes)));
    run
}

/// A step's run, with those of `files` that it names.
pub fn step_run(program: Run, step: &Step, files: &[File]) -> Run {
    Run {
        arguments: step.arguments.iter().map(|&word| word.into()).collect(),
        files: files.iter().filter(|file| step.arguments.contains(&file.name)).cloned().collect(),
        output: Some(step.output),
        ..program
    }
}
