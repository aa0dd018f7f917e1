//! One run of coursework.

use super::child::{Command, c_string};
use super::confine::{Cell, Role};
use super::files::read_ends;
use super::launcher::Sandbox;
use super::limits::Limits;
use super::outcome::{Ending, Outcome};
use super::pipes::Pipes;
use super::request::{Run, Stream};
use super::scratch::WAY_TO_SHARED;
use super::shared_tmp::Turn;
use super::trace;
use super::users::Identity;
use super::watch::Watch;
use super::workspace::Workspace;
use crate::parallel::lock;
use anyhow::{Context, Result};
use std::collections::BTreeMap;
use std::ffi::CString;
use std::io;
use std::os::fd::AsFd;
use std::path::Path;
use std::time::Instant;

impl Sandbox {
    /// An error is the machine's fault or ours, and never the coursework's.
    pub fn run(&self, run: &Run) -> Result<Outcome> {
        let _slot = self.slots.take()?;
        let shares_tmp = !run.tmp_names.is_empty() && self.confinement.mounts.is_none();
        let mut turn = shares_tmp.then(|| Turn::take(&run.tmp_names, self.time_limit().saturating_mul(6)));
        let place = self.scratch.new_place(0o750)?;
        let lease = self.confinement.lease(place.path())?;
        let identity = lease.as_ref().map(|lease| lease.for_run());

        let start = Instant::now();
        let outcome = self.run_in(place.path(), identity, run);
        if let (Some(turn), Some(identity)) = (&mut turn, identity) {
            turn.claim_files_of(identity.user);
        }
        if !outcome.as_ref().is_ok_and(|outcome| outcome.ending == Ending::TooMuchOutput) {
            // On a full disk, sound coursework would seem to write too little.
            self.scratch.check_room(64 << 10)?;
        }
        let outcome = outcome?;
        if self.settings.is_verbose {
            trace::print(&trace::run_command(run), outcome.ending, start.elapsed());
        }
        if outcome.ending == Ending::Exited(0) {
            let mut least_cpu = lock(&self.least_cpu);
            *least_cpu = Some(least_cpu.map_or(outcome.cpu, |least| least.min(outcome.cpu)));
        }
        Ok(outcome)
    }

    fn run_in(&self, place: &Path, identity: Option<Identity>, run: &Run) -> Result<Outcome> {
        let mut workspace = Workspace::new(place, identity).with_context(|| self.scratch.trouble())?;
        let mut pipes = Pipes::default();
        let program = workspace.add_program(&run.program)?;
        let stdin = workspace.add_input(run, &mut pipes)?;
        let stdout = workspace.add_output(&run.stdout, &mut pipes)?;
        let stderr = workspace.add_capture("stderr")?;

        let command = Command {
            program: c_string(program)?,
            arguments: arguments(run)?,
            environment: environment(run)?,
            streams: [stdin.as_fd(), stdout.as_fd(), stderr.as_fd()],
        };
        let cell = Cell {
            role: Role::Run,
            identity,
            place,
            working_folder: &workspace.work,
            writable_folders: &[workspace.work.clone(), workspace.records.clone()],
            stream_files: &workspace.stream_files,
        };
        let least_cpu = lock(&self.least_cpu).unwrap_or_default();
        let limits = Limits::for_run(run, self.time_limit(), least_cpu, self.memory_limit());
        let leader = self
            .start(&command, &cell, &limits)
            .with_context(|| format!("cannot run {}", run.program.display()))?;
        let watch = Watch::new(leader, identity, &limits, &mut pipes);
        let watched = watch.until_end(|| workspace.written([&stdout, &stderr], &limits))?;

        Ok(Outcome {
            ending: watched.ending,
            stdout: if run.stdout == Stream::Nothing { read_ends(&stdout)? } else { Vec::new() },
            stderr: read_ends(&stderr)?,
            outputs: workspace.outputs(run, pipes.received, &limits),
            records: workspace.read_records(),
            cpu: watched.cpu,
        })
    }
}

fn arguments(run: &Run) -> io::Result<Vec<CString>> {
    let name = format!("./{}", run.name);
    [&name].into_iter().chain(&run.arguments).map(c_string).collect()
}

/// Nothing of our own environment is passed on, so a run is the same whoever starts it.
fn environment(run: &Run) -> io::Result<Vec<CString>> {
    let mut variables = BTreeMap::from([("PATH", "/usr/bin:/bin".to_owned())]);
    // A usual stack has room above main. Without it, a read that asks for too much would fail.
    variables.insert("PADDING", " ".repeat(64 << 10));
    for (name, value) in &run.environment {
        variables.insert(name, value.clone());
    }
    let library_path = variables.entry("LD_LIBRARY_PATH").or_default();
    *library_path = match library_path.as_str() {
        "" => WAY_TO_SHARED.to_owned(),
        others => format!("{WAY_TO_SHARED}:{others}"),
    };
    variables.into_iter().map(|(name, value)| c_string(format!("{name}={value}"))).collect()
}
