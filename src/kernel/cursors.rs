//! The decoder's inner loop: several cursors in one input, each hiding the others' latency.

use super::Path;
use super::decode_table::{BITS, COUNT, DecodeTable, ENTRIES, Entry, WINDOW};

/// The most cursors that run together. More would not fit the registers.
pub const CURSORS: usize = 6;
/// The lookups in one round, which share one load of at least 57 bits.
const LOOKUPS: usize = 56 / WINDOW;
const ROUND_BITS: usize = LOOKUPS * WINDOW;
/// How far past its last symbol a cursor may store.
pub const OVERRUN: usize = size_of::<Entry>();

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

/// Moves each cursor to its limit, or to a code that the end of `input` cuts short.
pub fn advance(path: Path, table: &DecodeTable, input: &[u8], out: &mut [u8], cursors: &mut [Cursor]) {
    let mut job = Job { path, table, input, out };
    loop {
        let mut running = [0; CURSORS];
        let mut count = 0;
        for (index, cursor) in cursors.iter().enumerate() {
            running[count] = index;
            count += usize::from(job.rounds_left(cursor) > 0);
        }
        match count {
            0 => break,
            1 => job.run::<1>(cursors, &running),
            2 => job.run::<2>(cursors, &running),
            3 => job.run::<3>(cursors, &running),
            4 => job.run::<4>(cursors, &running),
            5 => job.run::<5>(cursors, &running),
            _ => job.run::<CURSORS>(cursors, &running),
        }
    }
    for cursor in cursors {
        while cursor.bit < cursor.limit {
            job.step(cursor);
        }
    }
}

struct Job<'a> {
    path: Path,
    table: &'a DecodeTable,
    input: &'a [u8],
    out: &'a mut [u8],
}

impl Job<'_> {
    /// How many rounds are sure to stay before the cursor's limit and the input's last word.
    #[inline(always)]
    fn rounds_left(&self, cursor: &Cursor) -> usize {
        let end = cursor.limit.min(self.input.len().saturating_sub(8) * 8);
        end.saturating_sub(cursor.bit) / ROUND_BITS
    }

    /// Decodes one code of any length. If the input ends inside it, the cursor stops for good.
    #[inline(always)]
    fn step(&mut self, cursor: &mut Cursor) {
        match self.table.next_code(self.input, cursor.bit) {
            Ok((symbol, after)) => {
                self.out[cursor.out] = symbol;
                (cursor.bit, cursor.out) = (after, cursor.out + 1);
            }
            Err(_) => cursor.limit = cursor.bit,
        }
    }

    /// Runs the first `N` cursors that `chosen` lists, until one of them is near its end.
    fn run<const N: usize>(&mut self, cursors: &mut [Cursor], chosen: &[usize; CURSORS]) {
        let mut team: [Cursor; N] = std::array::from_fn(|at| cursors[chosen[at]]);
        self.path.run(
            #[inline(always)]
            || self.run_team(&mut team),
        );
        for (cursor, &index) in team.iter().zip(chosen) {
            cursors[index] = *cursor;
        }
    }

    #[inline(always)]
    fn run_team<const N: usize>(&mut self, team: &mut [Cursor; N]) {
        let entries = self.table.entries();
        loop {
            let rounds = team.iter().map(|cursor| self.rounds_left(cursor)).min().unwrap_or(0);
            if rounds == 0 {
                return;
            }
            let stalled = run_rounds(entries, self.input, self.out, team, rounds);
            if let Some(stalled) = stalled {
                self.step(&mut team[stalled]);
            }
        }
    }
}

#[inline(always)]
fn run_rounds<const N: usize>(
    entries: &[Entry; ENTRIES],
    input: &[u8],
    out: &mut [u8],
    team: &mut [Cursor; N],
    rounds: usize,
) -> Option<usize> {
    for _ in 0..rounds {
        let mut words = [0u64; N];
        for (word, cursor) in words.iter_mut().zip(team.iter()) {
            let bytes = input[cursor.bit / 8..][..8].try_into().unwrap();
            *word = u64::from_le_bytes(bytes) >> (cursor.bit % 8);
        }
        for at in 0..N {
            if entries[words[at] as usize % ENTRIES][BITS] == 0 {
                return Some(at);
            }
        }
        for _ in 0..LOOKUPS {
            for (word, cursor) in words.iter_mut().zip(team.iter_mut()) {
                let entry = &entries[*word as usize % ENTRIES];
                out[cursor.out..cursor.out + 8].copy_from_slice(entry);
                *word = word.wrapping_shr(entry[BITS].into());
                cursor.bit += usize::from(entry[BITS]);
                cursor.out += usize::from(entry[COUNT]);
            }
        }
    }
    None
}
