//! A program that was built to be watched, and what one of its runs shows.

use super::coverage::{Block, Coverage};
use super::debug_info::DebugInfo;
use super::elf::Elf;
use super::flags::Style;
use super::line_table::{LineTable, Row};
use super::observation::{Location, Observation, Stop};
use super::records::{Entry, Moment, Records};
use super::snapshots::Symbols;
use super::watch::Watch;
use super::{calls, events};
use crate::sandbox::Outcome;
use anyhow::{Context, Result};
use std::fmt;
use std::path::Path;
use std::sync::OnceLock;

/// A linked program. Its debug information is parsed when it is first needed.
pub struct Executable {
    bytes: Vec<u8>,
    lines: OnceLock<LineTable>,
    info: OnceLock<DebugInfo>,
}

impl fmt::Debug for Executable {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.debug_struct("Executable").finish_non_exhaustive()
    }
}

impl Executable {
    pub fn open(path: &Path) -> Result<Self> {
        let bytes = std::fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
        Ok(Self { bytes, lines: OnceLock::new(), info: OnceLock::new() })
    }

    fn lines(&self) -> &LineTable {
        self.lines
            .get_or_init(|| Elf::parse(&self.bytes).map(|elf| LineTable::read(&elf)).unwrap_or_default())
    }

    fn info(&self) -> &DebugInfo {
        self.info.get_or_init(|| Elf::parse(&self.bytes).map(|elf| DebugInfo::read(&elf)).unwrap_or_default())
    }

    /// Whether the compiler made any code for a line, so that it could have run.
    pub fn has_code(&self, location: &Location) -> bool {
        self.lines().has_line(location)
    }

    /// The variables that tell the runtime and the sanitizers what to do.
    pub fn environment(&self, style: Style, watch: &Watch) -> Vec<(String, String)> {
        let mut returning = Vec::new();
        if let Some(name) = &watch.returns_of {
            let named = self.info().functions.iter().filter(|function| function.name == *name);
            returning.extend(named.map(|function| function.code.clone()));
        }
        watch.environment(style, &returning)
    }

    pub fn observe(&self, outcome: &Outcome) -> Observation {
        let records = Records(&outcome.records);
        let state = records.state();
        let deepest_row = state.deepest_pc.checked_sub(1).and_then(|pc| self.lines().at(pc));
        let observation = Observation {
            has_started: state.has_started,
            steps: state.steps,
            deepest_stack: state.deepest_stack,
            deepest_function: deepest_row.map(Row::location),
            could_not_find_leaks: state.could_not_find_leaks,
            ..Observation::default()
        };
        // A plain run that went well leaves nothing else.
        if !records.has_details() {
            return observation;
        }
        let symbols = Symbols { info: self.info(), lines: self.lines() };
        let (entries, log) = (records.snapshots(), records.sanitizers());
        let last = |is_wanted: fn(Moment) -> bool| entries.iter().rfind(|entry| is_wanted(entry.moment));
        let stop = last(|moment| matches!(moment, Moment::Stop { .. }));
        let exit = last(|moment| matches!(moment, Moment::Exit | Moment::Return));
        let halt = entries.last().filter(|entry| entry.moment == Moment::Undefined);
        let unfinished = last(|moment| moment == Moment::Exit);
        // A run that was stopped may have gone on to its end.
        let ending =
            events::fatal_entry(&entries).or(unfinished).or(stop.or(halt).filter(|_| exit.is_none()));
        let coverage = Coverage::of(symbols.info, symbols.lines, &records.edges(), ending);
        let crash = events::crash(symbols, &state, &entries, &log);
        Observation {
            stop: stop.map(|entry| stopped(symbols, records, entry)),
            undefined: events::undefined(symbols, &entries, crash.as_ref()),
            crash,
            leaks: events::leaks(symbols, &log),
            lines: coverage.lines,
            functions: coverage.functions,
            exit: exit.map(|entry| symbols.snapshot(entry)),
            returned: records.last_return().map(|entry| symbols.snapshot(&entry)),
            calls: calls::calls(symbols, &records.calls()),
            call_counts: records.call_counts(),
            wrote: last(|moment| moment == Moment::Write).map(|entry| symbols.snapshot(entry)),
            closed_streams: state.closers.iter().any(|&pc| symbols.frame(pc.wrapping_sub(1)).is_some()),
            log: events::named_log(symbols, &log),
            ..observation
        }
    }
}

fn stopped(symbols: Symbols, records: Records, entry: &Entry) -> Stop {
    let blocks = entry.sites.iter().filter_map(|&site| Block::of_site(symbols.info, symbols.lines, site));
    Stop {
        snapshot: symbols.snapshot(entry),
        lines: blocks.flat_map(|block| block.rows()).map(Row::location).collect(),
        samples: records.samples().iter().map(|sample| symbols.snapshot(sample).frames).collect(),
        steps: records.state().steps,
        is_over_budget: entry.moment == Moment::Stop { is_over_budget: true },
    }
}
