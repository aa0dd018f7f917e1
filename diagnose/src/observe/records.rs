//! Reads the files that the runtime leaves, whose layouts are in diagnose/c/watch.h. Coursework can
//! write anything over them.

use super::memory::{Expiry, Memory, little_endian};
use std::collections::BTreeMap;

/// The record "state".
#[derive(Clone, Copy, Debug, Default)]
pub struct State {
    pub has_started: bool,
    pub steps: u64,
    pub stack_base: u64,
    pub deepest_stack: u64,
    pub deepest_pc: u64,
    pub could_not_find_leaks: bool,
    /// Where the calls that closed standard output and standard error returned to.
    pub closers: [u64; 2],
}

/// Why an entry was made.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Moment {
    Signal { number: i32, code: i32, address: u64, stack_pointer: u64 },
    AddressError,
    Undefined,
    Stop { is_over_budget: bool },
    Exit,
    Return,
    Write,
    Call { serial: u64, caller: u64 },
    Result { serial: u64 },
    Sample,
}

/// A frame as the unwinder saw it.
#[derive(Clone, Debug, Default)]
pub struct RawFrame {
    /// An address in the current instruction.
    pub pc: u64,
    pub cfa: Option<u64>,
    /// By DWARF's numbers.
    pub registers: BTreeMap<u64, u64>,
}

/// What the runtime saved at one moment.
#[derive(Clone, Debug)]
pub struct Entry<'a> {
    pub moment: Moment,
    /// The innermost first.
    pub frames: Vec<RawFrame>,
    /// There were more frames than these.
    pub is_cut: bool,
    pub text: String,
    pub sites: Vec<u64>,
    pub arguments: &'a [u8],
    pub memory: Memory<'a>,
}

/// How often a site ran next after another in the same frame, by (to, from). A site is the address
/// after a call of the step hook, and 0 stands for a function's entry.
pub type Edges = BTreeMap<(u64, u64), u64>;

/// The files of one run, by name.
#[derive(Clone, Copy)]
pub struct Records<'a>(pub &'a BTreeMap<String, Vec<u8>>);

fn words(bytes: &[u8]) -> Vec<u64> {
    bytes.chunks_exact(8).map(little_endian).collect()
}

impl<'a> Records<'a> {
    fn get(self, name: &str) -> &'a [u8] {
        self.0.get(name).map_or(&[], Vec::as_slice)
    }

    /// Whether there is more to read than the state.
    pub fn has_details(self) -> bool {
        self.0.contains_key("edges") || self.0.contains_key("snapshots")
    }

    pub fn state(self) -> State {
        let [started, steps, stack_base, deepest_stack, deepest_pc, no_leak_check, output, errors, ..] =
            words(self.get("state"))[..]
        else {
            return State::default();
        };
        State {
            has_started: started != 0,
            steps,
            stack_base,
            deepest_stack,
            deepest_pc,
            could_not_find_leaks: no_leak_check != 0,
            closers: [output, errors],
        }
    }

    pub fn edges(self) -> Edges {
        let mut edges = Edges::new();
        for row in self.get("edges").chunks_exact(16).filter(|row| row[4..8] != [0; 4]) {
            edges.insert((little_endian(&row[4..8]), little_endian(&row[..4])), little_endian(&row[8..]));
        }
        edges
    }

    pub fn call_counts(self) -> BTreeMap<String, u64> {
        let mut counts = BTreeMap::<String, u64>::new();
        for row in self.get("call-counts").chunks_exact(128) {
            let (name, calls) = row.split_at(120);
            let name: String = name
                .iter()
                .take_while(|byte| byte.is_ascii_graphic())
                .map(|&byte| char::from(byte))
                .collect();
            if !name.is_empty() {
                let count = counts.entry(name).or_default();
                *count = count.saturating_add(little_endian(calls));
            }
        }
        counts
    }

    pub fn sanitizers(self) -> String {
        const MOST_BYTES: usize = 1 << 20;
        let bytes = self.get("sanitizers");
        String::from_utf8_lossy(&bytes[..bytes.len().min(MOST_BYTES)]).into_owned()
    }

    pub fn snapshots(self) -> Vec<Entry<'a>> {
        entries(self.get("snapshots"), 64)
    }

    pub fn samples(self) -> Vec<Entry<'a>> {
        entries(self.get("samples"), 64)
    }

    pub fn last_return(self) -> Option<Entry<'a>> {
        entries(self.get("return"), 1).pop()
    }

    pub fn calls(self) -> Vec<Entry<'a>> {
        entries(self.get("calls"), 60_000)
    }
}

// enum watch_part.
const MOMENT: u64 = 1;
const FRAME: u64 = 2;
const CUT: u64 = 3;
const TEXT: u64 = 4;
const SITES: u64 = 5;
const ARGUMENTS: u64 = 6;
const BYTES: u64 = 7;
const OBJECT: u64 = 8;
const ZEROS: u64 = 9;
const FREED: u64 = 10;
const OUT_OF_SCOPE: u64 = 11;

const MOST_FRAMES: usize = 1024;
const MOST_TEXT: usize = 1024;

struct Part<'a> {
    kind: u64,
    address: u64,
    bytes: &'a [u8],
}

fn take_part<'a>(rest: &mut &'a [u8]) -> Option<Part<'a>> {
    let (header, body) = rest.split_at_checked(24)?;
    let size = usize::try_from(little_endian(&header[16..])).ok()?;
    let bytes = body.get(..size)?;
    *rest = body.get(size.next_multiple_of(8)..)?;
    Some(Part { kind: little_endian(header), address: little_endian(&header[8..]), bytes })
}

/// The numbers are those of enum watch_moment.
fn moment(part: &Part) -> Option<Moment> {
    Some(match (part.address, &words(part.bytes)[..]) {
        (0, &[number, code, address, stack_pointer]) => {
            Moment::Signal { number: number as i32, code: code as i32, address, stack_pointer }
        }
        (1, []) => Moment::AddressError,
        (2, []) => Moment::Undefined,
        (3, &[is_over_budget]) => Moment::Stop { is_over_budget: is_over_budget != 0 },
        (4, []) => Moment::Exit,
        (5, []) => Moment::Return,
        (6, []) => Moment::Write,
        (7, &[serial, caller]) => Moment::Call { serial, caller },
        (8, &[serial, _]) => Moment::Result { serial },
        (9, []) => Moment::Sample,
        _ => return None,
    })
}

/// The entries up to the first thing that is not one.
fn entries(mut rest: &[u8], most: usize) -> Vec<Entry<'_>> {
    let mut entries: Vec<Entry> = Vec::new();
    while let Some(part) = take_part(&mut rest) {
        if part.kind == MOMENT {
            let Some(moment) = moment(&part).filter(|_| entries.len() < most) else { break };
            entries.push(Entry::new(moment));
        } else if entries.last_mut().and_then(|entry| entry.add(&part)).is_none() {
            break;
        }
    }
    entries
}

impl<'a> Entry<'a> {
    fn new(moment: Moment) -> Self {
        let (frames, text, sites, arguments, memory) = Default::default();
        Self { moment, frames, is_cut: false, text, sites, arguments, memory }
    }

    fn add(&mut self, &Part { kind, address, bytes }: &Part<'a>) -> Option<()> {
        static PAGE_OF_ZEROS: [u8; 4096] = [0; 4096];
        match kind {
            FRAME if self.frames.len() < MOST_FRAMES => {
                let words = words(bytes);
                let (&cfa, pairs) = words.split_first()?;
                let registers = pairs.chunks_exact(2).map(|pair| (pair[0], pair[1])).collect();
                self.frames.push(RawFrame { pc: address, cfa: (cfa != 0).then_some(cfa), registers });
            }
            CUT => self.is_cut = true,
            TEXT => self.text = String::from_utf8_lossy(&bytes[..bytes.len().min(MOST_TEXT)]).into_owned(),
            SITES => self.sites = words(bytes).into_iter().filter(|&site| site != 0).take(8192).collect(),
            ARGUMENTS => self.arguments = bytes,
            BYTES => self.memory.add(address, bytes),
            OBJECT => self.memory.add_object(address, bytes),
            ZEROS => self.memory.add(address, PAGE_OF_ZEROS.get(..little_endian(bytes) as usize)?),
            FREED => self.memory.add_expiry(address, Expiry::Freed),
            // When a function returns, its own locals have only just gone, and are still worth showing.
            OUT_OF_SCOPE if self.moment == Moment::Return => {}
            OUT_OF_SCOPE => self.memory.add_expiry(address, Expiry::OutOfScope),
            _ => return None,
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn bytes_of(words: &[u64]) -> Vec<u8> {
        words.iter().flat_map(|word| word.to_le_bytes()).collect()
    }

    const STOP: [u64; 14] = [MOMENT, 3, 8, 1, FRAME, 0x4010, 24, 0x7000, 6, 0x6ff0, BYTES, 0x6fe0, 2, 0x0201];

    #[test]
    fn reads_an_entry() {
        let bytes = bytes_of(&STOP);
        let [entry] = &entries(&bytes, 9)[..] else { panic!("not one entry") };
        assert_eq!(entry.moment, Moment::Stop { is_over_budget: true });
        assert_eq!((entry.frames[0].pc, entry.frames[0].cfa), (0x4010, Some(0x7000)));
        assert_eq!(entry.frames[0].registers[&6], 0x6ff0);
        assert_eq!(entry.memory.read_up_to(0x6fe0, 8), [1, 2]);
    }

    #[test]
    fn keeps_what_comes_before_damage() {
        for damage in [&[BYTES, 0, u64::MAX][..], &[ZEROS, 0, 8, u64::MAX], &[FRAME, 0, 0], &[MOMENT, 77, 0]]
        {
            let bytes = bytes_of(&[&STOP, damage, &STOP].concat());
            let found = entries(&bytes, 9);
            assert_eq!((found.len(), found[0].frames.len()), (1, 1), "{damage:?}");
        }
    }
}
