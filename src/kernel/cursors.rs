//! The decoder's inner loop: several cursors in one input, each hiding the others' latency.
//!
//! A round loads a word for each cursor and looks up four windows of it. A code that is longer than
//! a window stalls its cursor, because its entry takes no bits. That code is then walked in the tree.

use super::Path;
use super::decode_table::{DecodeTable, Entry, MOST_SYMBOLS, WIDEST};
use super::lanes::{Ahead, Codes, Lanes, Mark};
#[cfg(not(target_arch = "aarch64"))]
use super::unroll::unrolled;
use crate::error::Result;

/// The most cursors that run together. More would not fit the registers.
pub const CURSORS: usize = 6;
pub const LOOKUPS: usize = 4;
pub const ROUND_BITS: usize = LOOKUPS * WIDEST;
const ROUND_SYMBOLS: usize = LOOKUPS * MOST_SYMBOLS;
/// How far past its last symbol a cursor may store.
const OVERRUN: usize = size_of::<Entry>();
/// The room that the output needs after the last cursor's share, for that cursor to run in rounds.
pub const SLACK: usize = 256 + OVERRUN;

/// Shorter lanes cost more to join than they save.
const SHORTEST_LANE_BYTES: usize = 64;
/// Marks are close at first, where most guesses become right, and then this many rounds apart.
const MOST_ROUNDS_A_MARK: usize = 128;

/// Fewer rounds do not repay the work of starting them.
const FEWEST_ROUNDS: usize = 3;
/// The rounds before a lane's third mark, by which nearly every guess is right.
const ROUNDS_TO_SETTLE: usize = 1 + 4;
/// The most that a lane goes on into the next one.
const OVERLAP_BITS: usize = ROUNDS_TO_SETTLE * ROUND_BITS;

/// A place in the input and the matching place in the output.
#[derive(Clone, Copy, Debug, Default)]
pub struct Cursor {
    /// The bit at which the next code starts.
    pub bit: usize,
    /// Where the next symbol goes.
    pub out: usize,
    /// The cursor decodes the codes that start before this bit.
    pub limit: usize,
}

/// What the cursors share.
pub struct Job<'a> {
    pub table: &'a DecodeTable,
    pub input: &'a [u8],
    pub out: &'a mut [u8],
    /// An address to fetch from, a line for each round, or 0.
    pub ahead: usize,
}

/// Decodes a lane with each cursor.
pub fn guess(path: Path, table: &DecodeTable, codes: Codes, ahead: Ahead, lanes: &mut Lanes) -> Result<()> {
    let input = codes.bytes;
    let count = (input.len() / SHORTEST_LANE_BYTES).clamp(1, CURSORS);
    // The last lane has no next one to go on into, so it is longer by as much.
    let lane_bits = input.len().saturating_sub(OVERLAP_BITS / 8) / count * 8;
    let last_lane_bits = input.len() * 8 - (count - 1) * lane_bits;
    let room = last_lane_bits / table.shortest() + 1 + OVERRUN;
    lanes.reset(count, room * count + 2 * SLACK)?;
    let step = table.length_gcd() as u64;
    let mut cursors: [Cursor; CURSORS] = std::array::from_fn(|lane| {
        let edge = lane * lane_bits;
        let to_boundary =
            if step == 1 { 0 } else { (step - (codes.bits_before + edge as u64) % step) % step };
        Cursor {
            bit: edge + to_boundary as usize,
            out: lane * room,
            limit: if lane + 1 < count { edge + lane_bits } else { input.len() * 8 },
        }
    });
    let cursors = &mut cursors[..count];
    let (mut rounds, mut rounds_run, mut ahead) = (1, 0, ahead.output);
    // A lane stops a little short of its end, and the true cursor goes on from there.
    loop {
        for (mark, cursor) in lanes.add_row()?.iter_mut().zip(&*cursors) {
            *mark = Mark { bit: cursor.bit as u32, out: cursor.out as u32 };
        }
        let mut job = Job { table, input, out: &mut lanes.symbols, ahead };
        if !job.run_some(path, cursors, rounds) {
            return Ok(());
        }
        rounds_run += rounds;
        if rounds_run == ROUNDS_TO_SETTLE {
            // The true cursor would have to go this far, alone and so more slowly.
            for lane in 1..count {
                cursors[lane - 1].limit = cursors[lane].bit.min(lane * lane_bits + OVERLAP_BITS);
            }
        }
        (rounds, ahead) = ((4 * rounds).min(MOST_ROUNDS_A_MARK), job.ahead);
    }
}

impl Job<'_> {
    /// Moves a cursor to its limit, or to a code that the end of the input cuts short.
    pub fn finish(&mut self, path: Path, cursor: &mut Cursor) {
        if cursor.limit > cursor.bit + 4 * ROUND_BITS {
            self.run::<1>(path, std::slice::from_mut(cursor), &[0; CURSORS], usize::MAX);
        }
        let (entries, mask) = self.table.entries();
        while cursor.bit < cursor.limit {
            let word = self.input[cursor.bit / 8..]
                .first_chunk()
                .map(|bytes| u32::from_le_bytes(*bytes) >> (cursor.bit % 8));
            let entry = word.map_or(0, |word| entries[word as usize & mask]);
            if (1..=cursor.limit - cursor.bit).contains(&usize::from(entry as u8)) {
                self.out[cursor.out..][..OVERRUN].copy_from_slice(&entry.to_be_bytes());
                (cursor.bit, cursor.out) =
                    (cursor.bit + usize::from(entry as u8), cursor.out + usize::from((entry >> 8) as u8));
            } else {
                self.step(cursor);
            }
        }
    }

    /// Runs the cursors that are not near their ends, for up to `rounds`. Returns whether there are any.
    fn run_some(&mut self, path: Path, cursors: &mut [Cursor], rounds: usize) -> bool {
        let mut running = [0; CURSORS];
        let mut count = 0;
        for (index, cursor) in cursors.iter().enumerate() {
            running[count] = index;
            count += usize::from(self.sure_rounds(&[*cursor]) >= FEWEST_ROUNDS);
        }
        match count {
            0 => return false,
            1 => self.run::<1>(path, cursors, &running, rounds),
            2 => self.run::<2>(path, cursors, &running, rounds),
            3 => self.run::<3>(path, cursors, &running, rounds),
            4 => self.run::<4>(path, cursors, &running, rounds),
            5 => self.run::<5>(path, cursors, &running, rounds),
            _ => self.run::<CURSORS>(path, cursors, &running, rounds),
        }
        true
    }

    /// How many rounds keep every cursor of `team` before its limit, with a word of input to load
    /// and a word of output to store to.
    #[inline(always)]
    pub fn sure_rounds<const N: usize>(&self, team: &[Cursor; N]) -> usize {
        let (last_bit, last_out) =
            (self.input.len().saturating_sub(8) * 8, self.out.len().saturating_sub(SLACK));
        let bits = team.iter().map(|cursor| cursor.limit.min(last_bit).saturating_sub(cursor.bit));
        let room = team.iter().map(|cursor| last_out.saturating_sub(cursor.out));
        usize::min(bits.min().unwrap_or(0) / ROUND_BITS, room.min().unwrap_or(0) / ROUND_SYMBOLS)
    }

    /// Decodes one code of any length. If the input ends inside it, the cursor stops for good.
    fn step(&mut self, cursor: &mut Cursor) {
        match self.table.next_code(self.input, cursor.bit) {
            Ok((symbol, after)) => {
                self.out[cursor.out] = symbol;
                (cursor.bit, cursor.out) = (after, cursor.out + 1);
            }
            Err(_) => cursor.limit = cursor.bit,
        }
    }

    /// Runs the first `N` cursors that `chosen` lists, for about `most` rounds or until one is near its end.
    fn run<const N: usize>(
        &mut self,
        path: Path,
        cursors: &mut [Cursor],
        chosen: &[usize; CURSORS],
        mut most: usize,
    ) {
        let mut team: [Cursor; N] = std::array::from_fn(|at| cursors[chosen[at]]);
        while most > 0
            && let sure @ FEWEST_ROUNDS.. = self.sure_rounds(&team)
        {
            let rounds = sure.min(most);
            let stalled = match path {
                #[cfg(target_arch = "aarch64")]
                Path::Portable => super::aarch64::run_rounds(self, &mut team, rounds),
                #[cfg(not(target_arch = "aarch64"))]
                Path::Portable => run_rounds(self.table, self.input, self.out, &mut team, rounds),
                #[cfg(target_arch = "x86_64")]
                Path::Bmi2(cpu) => cpu.run_rounds(self, &mut team, rounds),
                #[cfg(target_arch = "x86_64")]
                Path::Avx512(cpu) => cpu.bmi2().run_rounds(self, &mut team, rounds),
            };
            most -= if stalled.is_some() { 1 } else { rounds };
            if let Some(at) = stalled {
                self.step(&mut team[at]);
            }
        }
        for (cursor, &index) in team.iter().zip(chosen) {
            cursors[index] = *cursor;
        }
    }
}

/// Runs `rounds` rounds, or until a cursor stalls. Returns that cursor's index.
#[cfg(not(target_arch = "aarch64"))]
#[inline(never)]
fn run_rounds<const N: usize>(
    table: &DecodeTable,
    input: &[u8],
    out: &mut [u8],
    team: &mut [Cursor; N],
    rounds: usize,
) -> Option<usize> {
    let (entries, mask) = table.entries();
    let word_at =
        |bit: usize| u64::from_le_bytes(input[bit / 8..bit / 8 + 8].try_into().unwrap()) >> (bit % 8);
    for _ in 0..rounds {
        // All the lookups come first, since they are what the next round waits for.
        let (mut words, mut found) = ([0; N], [[0; LOOKUPS]; N]);
        unrolled!(at in N, at most 8 => { words[at] = word_at(team[at].bit); });
        unrolled!(lookup in LOOKUPS, at most 4 => {
            unrolled!(at in N, at most 8 => {
                if let Some(previous) = lookup.checked_sub(1) {
                    words[at] = words[at].wrapping_shr(found[at][previous] as u32);
                }
                found[at][lookup] = entries[words[at] as usize & mask];
            });
        });
        unrolled!(at in N, at most 8 => {
            let cursor = &mut team[at];
            // A byte indexes this room without a check. The low bytes of entries add up separately.
            let room: &mut [u8; SLACK] = out[cursor.out..].first_chunk_mut().unwrap();
            let mut sum: Entry = 0;
            for entry in found[at] {
                room[usize::from((sum >> 8) as u8)..][..8].copy_from_slice(&entry.to_be_bytes());
                sum = sum.wrapping_add(entry);
            }
            cursor.bit += usize::from(sum as u8);
            cursor.out += usize::from((sum >> 8) as u8);
            if found[at][LOOKUPS - 1] as u16 == 0 {
                return Some(at);
            }
        });
    }
    None
}
