//! Joins the runtime's snapshots and the sanitizers' reports into events.

use super::observation::{Event, Fault, Snapshot};
use super::records::{Entry, Moment, State};
use super::reports::{self, Report};
use super::snapshots::Symbols;

fn event(fault: Fault, snapshot: Snapshot) -> Event {
    Event { fault, snapshot, allocated: Vec::new(), freed: Vec::new() }
}

fn reported(symbols: Symbols, report: Report) -> Event {
    let mut fault = report.fault;
    if let Fault::UseAfterScope { function, .. } = &mut fault {
        *function = report.owner.and_then(|pc| symbols.info.function_at(pc)).map(|owner| owner.name.clone());
    }
    Event {
        fault,
        snapshot: Snapshot { frames: symbols.frames(&report.stack), globals: Vec::new() },
        allocated: symbols.frames(&report.allocated),
        freed: symbols.frames(&report.freed),
    }
}

/// The entry of the fault that ended the run. A sanitizer's report is followed by an abort.
pub fn fatal_entry<'a>(entries: &'a [Entry<'a>]) -> Option<&'a Entry<'a>> {
    entries.iter().find(|entry| matches!(entry.moment, Moment::AddressError | Moment::Signal { .. }))
}

pub fn crash(symbols: Symbols, state: &State, entries: &[Entry], log: &str) -> Option<Event> {
    let entry = fatal_entry(entries);
    if let Some(report) = reports::address_error(log) {
        let mut event = reported(symbols, report);
        if let Some(entry) = entry {
            event.snapshot = symbols.snapshot(entry);
        }
        return Some(event);
    }
    let fault = match entry?.moment {
        Moment::Signal { number: libc::SIGSEGV | libc::SIGBUS, code, address, stack_pointer } => {
            memory_fault(code, address, stack_pointer, state.stack_base)
        }
        Moment::Signal { number: libc::SIGFPE, .. } => Fault::DivisionByZero,
        Moment::Signal { number: libc::SIGABRT, .. } => Fault::Abort,
        Moment::Signal { number, .. } => Fault::Signal(number),
        _ => Fault::Undefined("invalid use of memory".into()),
    };
    let mut entry = entry?.clone();
    if fault == Fault::StackOverflow {
        entry.frames.drain(..first_recursive_call(symbols, &entry).unwrap_or(0));
    }
    Some(event(fault, symbols.snapshot(&entry)))
}

/// Where a recursion runs out of stack is chance, so its frames begin with the call that repeats.
fn first_recursive_call(symbols: Symbols, entry: &Entry) -> Option<usize> {
    let repeats = |pc: u64| entry.frames.iter().filter(|frame| frame.pc == pc).count() > 1;
    entry.frames.iter().position(|frame| symbols.frame(frame.pc).is_some() && repeats(frame.pc))
}

fn memory_fault(code: i32, address: u64, stack_pointer: u64, stack_base: u64) -> Fault {
    const NEAR: u64 = 64 << 10;
    // The kernel gives no address for one that no memory could have.
    const SI_KERNEL: i32 = 0x80;
    if code == SI_KERNEL {
        Fault::WildPointer
    } else if address < NEAR {
        Fault::NullPointer
    } else if (stack_pointer.saturating_sub(NEAR)..stack_base).contains(&address) {
        Fault::StackOverflow
    } else {
        Fault::WildPointer
    }
}

/// UBSan's reports, less those that only announce the crash on the same line.
pub fn undefined(symbols: Symbols, entries: &[Entry], crash: Option<&Event>) -> Vec<Event> {
    let reports = entries.iter().filter(|entry| entry.moment == Moment::Undefined);
    let mut events: Vec<Event> =
        reports.map(|entry| event(reports::undefined_fault(&entry.text), symbols.snapshot(entry))).collect();
    let place = |event: &Event| event.snapshot.frames.first().map(|frame| frame.location());
    while let (Some(last), Some(crash)) = (events.last(), crash)
        && place(last) == place(crash)
        && announces(&last.fault, &crash.fault)
    {
        events.pop();
    }
    events
}

fn announces(undefined: &Fault, crash: &Fault) -> bool {
    match (undefined, crash) {
        (Fault::Undefined(message), Fault::NullPointer) => message.contains("null pointer"),
        (Fault::Undefined(message), Fault::WildPointer) => message.contains("misaligned address"),
        (Fault::Undefined(message), Fault::OutOfBounds { .. }) => message.contains("insufficient space"),
        _ => undefined == crash,
    }
}

pub fn leaks(symbols: Symbols, log: &str) -> Vec<Event> {
    const MOST: usize = 256;
    reports::leaks(log).into_iter().take(MOST).map(|report| reported(symbols, report)).collect()
}

/// The sanitizers' text, with each of the student's frames named.
pub fn named_log(symbols: Symbols, log: &str) -> String {
    let mut named = String::new();
    for line in log.lines() {
        match reports::frame_address(line).and_then(|pc| symbols.frame(pc)) {
            Some(frame) => {
                let number = line.split_whitespace().next().unwrap_or_default();
                named += &format!("    {number} in {} {}:{}", frame.function, frame.file, frame.line);
            }
            None => named += line,
        }
        named.push('\n');
    }
    named
}
