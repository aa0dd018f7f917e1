//! Runs one executable, and tells an endless loop from a slow one.

use crate::build::{Build, Linked, Linker, Program, Project, START_ATTEMPTS, StudentFile, Swap, Target};
use crate::observe::{Observation, Watch};
use crate::parallel::{Cache, lock};
use crate::sandbox::{Ending, File, Outcome, Patience, Run, Stream};
use anyhow::{Result, bail};
use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

/// Sound coursework takes a few thousand steps, and some dozens more for each byte.
const BASE_STEPS: u64 = 3_000_000;
const STEPS_FOR_A_BYTE: u64 = 600;
/// The sanitizers add steps of their own.
const SANITIZER_FACTOR: u64 = 3;
/// They never multiply the steps by this much.
const ASTRAY_FACTOR: u64 = 30;
/// Beyond this size a budget would save no time.
const LARGEST_BUDGETED_INPUT: u64 = 1 << 20;
/// Beyond this size, recording the whole stack of each `malloc` would take seconds.
const LARGEST_UNWOUND_INPUT: u64 = 8 << 10;

/// What a program is given, whichever way it is built.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Invocation {
    pub target: Target,
    pub arguments: Vec<String>,
    pub files: Vec<File>,
    pub stdin: Stream,
    pub stdout: Stream,
    /// The size of the input from which its files were made.
    pub input_size: u64,
    pub patience: Patience,
    /// Which of the course's variants the reference follows, if any.
    pub variant: Option<String>,
}

impl Invocation {
    pub fn of(target: Target, arguments: Vec<String>) -> Self {
        Self {
            target,
            arguments,
            files: Vec::new(),
            stdin: Stream::Nothing,
            stdout: Stream::Nothing,
            input_size: 0,
            patience: Patience::Usual,
            variant: None,
        }
    }

    /// What the executable is called.
    pub fn name(&self) -> &str {
        match &self.target {
            Target::Program(file) => file.strip_suffix(".c").unwrap_or(file),
            Target::Checks => "checks",
        }
    }
}

/// One run, and all that was seen of it.
#[derive(Clone)]
pub struct Execution {
    pub invocation: Invocation,
    pub swap: Swap,
    /// Whether its `main` is the reference's.
    pub is_our_program: bool,
    pub program: Arc<Program>,
    pub run: Run,
    /// As the outcome's, unless the budget of steps ended it.
    pub ending: Ending,
    pub outcome: Arc<Outcome>,
    pub observation: Arc<Observation>,
}

impl Execution {
    /// Whether it ended by itself, with any status.
    pub fn has_exited(&self) -> bool {
        matches!(self.ending, Ending::Exited(_)) && self.observation.crash.is_none()
    }

    /// Whether it passed a limit.
    pub fn was_stopped(&self) -> bool {
        !matches!(self.ending, Ending::Exited(_) | Ending::Signalled(_))
    }

    pub fn output(&self, name: &str) -> Option<&File> {
        self.outcome.output(name)
    }
}

/// Runs the builds of one project. A run that was made before is not made again.
pub struct Runner<'a> {
    pub project: &'a Project<'a>,
    /// The values of the macros that the course follows.
    pub macros: BTreeMap<String, u64>,
    linker: Linker<'a>,
    tmp_names: Vec<String>,
    runs: Cache<Run, (Arc<Outcome>, Arc<Observation>)>,
    /// For a function in which a run went over its budget: the limit that it passed when it was given
    /// time, or None if it then ended.
    long_loops: Cache<(String, String), Option<Ending>>,
    /// Whether one of those loops has hung.
    has_hung: Mutex<bool>,
}

impl<'a> Runner<'a> {
    pub fn new(project: &'a Project<'a>) -> Self {
        let sources = &project.submission.sources;
        let mut macros = BTreeMap::new();
        for name in &project.reference.course.macros {
            let ours = &project.reference.headers;
            let mut headers =
                ours.iter().filter_map(|header| project.submission.get(&header.name)).chain(ours);
            if let Some(value) = headers.find_map(|header| header.outline.number_macro(name)) {
                macros.insert(name.clone(), value);
            }
        }
        let literals = sources.iter().flat_map(|source| source.text.split('"'));
        Self {
            project,
            macros,
            linker: Linker::new(project),
            tmp_names: literals.filter(|text| text.starts_with("/tmp")).map(String::from).collect(),
            runs: Cache::default(),
            long_loops: Cache::default(),
            has_hung: Mutex::default(),
        }
    }

    pub fn link(&self, swap: &Swap, target: &Target, build: Build) -> Result<Linked> {
        self.linker.link(swap, target, build)
    }

    /// Compiles a file ahead of the first run that needs it.
    pub fn prepare(&self, file: &StudentFile, build: Build) -> Result<()> {
        self.linker.prepare(file, build)
    }

    /// A run of the build that decides verdicts. None if it cannot be built.
    pub fn plain(&self, swap: &Swap, invocation: &Invocation) -> Result<Option<Execution>> {
        self.run(swap, Build::Plain, invocation, &Watch::default())
    }

    /// None if it cannot be built.
    pub fn run(
        &self,
        swap: &Swap,
        build: Build,
        invocation: &Invocation,
        watch: &Watch,
    ) -> Result<Option<Execution>> {
        let Some(quick) = self.run_with_budget(swap, build, invocation, watch)? else { return Ok(None) };
        let tells_of_a_block = |execution: &Execution| execution.observation.tells_of_a_block();
        if !tells_of_a_block(&quick) || invocation.input_size > LARGEST_UNWOUND_INPUT {
            return Ok(Some(quick));
        }
        // The quick way to record a stack skips the caller of a function such as strdup.
        let watch = Watch { has_whole_stacks: true, ..watch.clone() };
        let slow = self.run_with_budget(swap, build, invocation, &watch)?;
        Ok(Some(slow.filter(tells_of_a_block).unwrap_or(quick)))
    }

    /// A budget of steps stops a loop early, and at the same place each time. But only time shows
    /// that the loop is not merely slow, so each such loop is given that time once.
    fn run_with_budget(
        &self,
        swap: &Swap,
        build: Build,
        invocation: &Invocation,
        watch: &Watch,
    ) -> Result<Option<Execution>> {
        let step_budget = step_budget(invocation, build);
        let budgeted = Watch { step_budget, takes_samples: step_budget.is_none(), ..watch.clone() };
        let Some(execution) = self.run_once(swap, build, invocation, &budgeted)? else { return Ok(None) };
        let Some(stop) = execution.observation.stop.as_ref().filter(|stop| stop.is_over_budget) else {
            return Ok(Some(execution));
        };
        let place = stop.snapshot.frames.first().map(|frame| (frame.file.clone(), frame.function.clone()));
        let limit_passed =
            self.long_loops.get(place.unwrap_or_default(), || self.wait_out(swap, invocation))?;
        match limit_passed {
            Some(ending) => Ok(Some(Execution { ending, ..execution })),
            None if build != Build::Plain && self.has_gone_astray(&execution)? => {
                Ok(Some(Execution { ending: Ending::Hung, ..execution }))
            }
            None => self.run_once(swap, build, invocation, watch),
        }
    }

    /// The limit that a run passes when only time limits it. Code that has hung once is not sound, so
    /// its other long loops wait for that answer, and then get half the time.
    fn wait_out(&self, swap: &Swap, invocation: &Invocation) -> Result<Option<Ending>> {
        let limit_passed = |invocation: &Invocation| -> Result<Option<Ending>> {
            let run = self.run_once(swap, Build::Plain, invocation, &Watch::default())?;
            Ok(run.filter(Execution::was_stopped).map(|run| run.ending))
        };
        let mut has_hung = lock(&self.has_hung);
        if *has_hung {
            drop(has_hung);
            return limit_passed(&Invocation {
                patience: invocation.patience.halved(),
                ..invocation.clone()
            });
        }
        let ending = limit_passed(invocation)?;
        *has_hung = ending == Some(Ending::Hung);
        Ok(ending)
    }

    /// Whether a watched run has taken far more steps than a plain one needs to end. It has other junk in
    /// memory that was never set, and may loop because of that.
    fn has_gone_astray(&self, watched: &Execution) -> Result<bool> {
        let watch = Watch { step_budget: step_budget(&watched.invocation, Build::Plain), ..Watch::default() };
        let plain = self.run_once(&watched.swap, Build::Plain, &watched.invocation, &watch)?;
        Ok(plain.is_some_and(|plain| {
            let Observation { steps, stop, .. } = &*plain.observation;
            stop.is_none() && steps.saturating_mul(ASTRAY_FACTOR) < watched.observation.steps
        }))
    }

    /// A run with exactly this watch.
    pub fn run_once(
        &self,
        swap: &Swap,
        build: Build,
        invocation: &Invocation,
        watch: &Watch,
    ) -> Result<Option<Execution>> {
        let Linked::Program(program) = self.link(swap, &invocation.target, build)? else { return Ok(None) };
        let toolchain = self.project.reference.toolchain;
        let watch = Watch { finds_leaks: watch.finds_leaks && toolchain.can_find_leaks(), ..watch.clone() };
        let mut environment = program.executable.environment(program.style, &watch);
        environment
            .extend(self.macros.iter().map(|(name, value)| (format!("COURSE_{name}"), value.to_string())));
        environment.extend(invocation.variant.clone().map(|variant| ("COURSE_VARIANT".to_owned(), variant)));
        let run = Run {
            program: program.path.clone(),
            name: invocation.name().to_owned(),
            arguments: invocation.arguments.clone(),
            environment,
            files: invocation.files.clone(),
            stdin: invocation.stdin.clone(),
            stdout: invocation.stdout.clone(),
            outputs: Vec::new(),
            fetches_all: invocation.target != Target::Checks,
            output_size: invocation.input_size,
            patience: invocation.patience,
            is_sanitized: program.is_sanitized,
            tmp_names: self.tmp_names.clone(),
        };
        let (outcome, observation) = self.runs.get(run.clone(), || self.start(&program, &run))?;
        // On a large input, a long silence may be nothing worse than slow code.
        let is_large = invocation.input_size > LARGEST_BUDGETED_INPUT;
        let ending =
            if is_large && outcome.ending == Ending::Hung { Ending::TooSlow } else { outcome.ending };
        let (invocation, swap) = (invocation.clone(), swap.clone());
        let is_our_program =
            matches!(&invocation.target, Target::Program(file) if self.project.kept(&swap, file).is_none());
        Ok(Some(Execution { invocation, swap, is_our_program, program, run, ending, outcome, observation }))
    }

    /// A program that dies before any of the student's code has run is the machine's fault.
    fn start(&self, program: &Program, run: &Run) -> Result<(Arc<Outcome>, Arc<Observation>)> {
        let mut said = String::new();
        for _ in 0..START_ATTEMPTS {
            let outcome = self.project.reference.toolchain.sandbox.run(run)?;
            let observation = program.executable.observe(&outcome);
            if observation.has_started {
                return Ok((Arc::new(outcome), Arc::new(observation)));
            }
            said = observation.log + &String::from_utf8_lossy(&outcome.stderr);
        }
        bail!(
            "on this machine a program died {START_ATTEMPTS} times before it reached main, which says nothing about \
             your code: {}",
            said.lines().find(|line| !line.trim().is_empty()).unwrap_or("it gave no message")
        )
    }
}

fn step_budget(invocation: &Invocation, build: Build) -> Option<u64> {
    if invocation.patience == Patience::Timed || invocation.input_size > LARGEST_BUDGETED_INPUT {
        return None;
    }
    let factor = if matches!(build, Build::Watched | Build::Logged) { SANITIZER_FACTOR } else { 1 };
    Some(factor * (BASE_STEPS + STEPS_FOR_A_BYTE * invocation.input_size))
}
