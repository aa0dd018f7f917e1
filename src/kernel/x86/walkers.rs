//! 256 tree walkers with AVX-512, one for each byte of four registers, which take a bit at each step.
//!
//! The input is transposed, so that one test gives every lane's next bit. If no code is shorter than
//! `M` bits, `M` steps give at most one symbol, and make one row of output. The rows are transposed
//! back, and `vpcompressb` drops the gaps. A long code costs no more than a short one's bits do.

use super::{WalkTable, load_column, look_up, store, transpose};
use crate::error::{Result, with_room};
use crate::kernel::lanes::{Ahead, Lanes, Mark};
use crate::kernel::unroll::unrolled;
use std::arch::x86_64::*;

/// The registers of walkers, which hide each other's latency.
const TEAMS: usize = 4;
const WALKERS: usize = 64 * TEAMS;
/// The bytes of each lane that are transposed at once, and between two marks. It is a whole number
/// of tiles for every `M`.
const SLAB: usize = 48;
/// The bytes that a walker takes before its lane, to fall into step.
const RUN_UP: usize = 32;

/// The lanes that a bold walk may spoil in its first slab, where some are still out of step, and in a later one.
const MOST_SPOILED: [u32; 2] = [40, 8];

/// The working memory for a slab, which is too large for a caller's stack.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Scratch {
    bytes: [[__m512i; SLAB]; TEAMS],
    /// A tile: 64 rows for each team.
    rows: [[__m512i; 64]; TEAMS],
    /// With many leaves, a bit for each row that says whether the lane has a symbol in it.
    flags: [[__m512i; 8]; TEAMS],
    starts: [[u32; 64]; TEAMS],
    outs: [[u32; 64]; TEAMS],
}

impl WalkTable {
    /// Guesses as much of `input` as makes whole lanes. If `is_bold`, a row takes three steps even
    /// if some codes are shorter. Returns false, with nothing guessed, if many of those turn up.
    pub fn walk(&self, input: &[u8], is_bold: bool, ahead: Ahead, lanes: &mut Lanes) -> Result<bool> {
        let walk = match (self.has_few_leaves, self.shortest, is_bold) {
            (true, 3.., _) => walk::<true, 3, false>,
            (true, _, true) => walk::<true, 3, true>,
            (true, 2, _) => walk::<true, 2, false>,
            (true, ..) => walk::<true, 1, false>,
            (false, 3.., _) => walk::<false, 3, false>,
            (false, _, true) => walk::<false, 3, true>,
            (false, 2, _) => walk::<false, 2, false>,
            (false, ..) => walk::<false, 1, false>,
        };
        // SAFETY: a table is only made with an `Avx512`, so the CPU has the features.
        if input.len() < SLAB { Ok(true) } else { unsafe { walk(self, input, ahead, lanes) } }
    }
}

/// The tables, in registers.
struct Steps<const FEW: bool> {
    next: [__m512i; 4],
    root: __m512i,
    right_offset: __m512i,
    left_leaves: __m512i,
}

impl<const FEW: bool> Steps<FEW> {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn of(table: &WalkTable) -> Self {
        let splat = |byte: u8| _mm512_set1_epi8(byte as i8);
        Self {
            next: load_column(&table.next),
            root: splat(table.root),
            right_offset: splat(table.right_offset),
            left_leaves: splat(table.left_leaves),
        }
    }

    /// Follows `bits` from `branches`. Returns the numbers of what they lead to, and with many
    /// leaves which of those are leaves.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn take(&self, branches: &mut __m512i, bits: __mmask64) -> (__m512i, __mmask64) {
        let next = &self.next;
        if FEW {
            let left = _mm512_permutex2var_epi8(next[0], *branches, next[1]);
            let right = _mm512_permutex2var_epi8(next[2], *branches, next[3]);
            let reached = _mm512_mask_blend_epi8(bits, left, right);
            *branches = _mm512_max_epi8(reached, _mm512_setzero_si512());
            (reached, 0)
        } else {
            let edges = _mm512_mask_add_epi8(*branches, bits, *branches, self.right_offset);
            let leaves = _mm512_cmplt_epu8_mask(edges, self.left_leaves) ^ bits;
            *branches = _mm512_mask_blend_epi8(leaves, look_up_without_masks(next, edges), self.root);
            (edges, leaves)
        }
    }
}

/// As `look_up`, with one mask fewer to make. That speeds up a step, but slows down packing.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up_without_masks(column: &[__m512i; 4], numbers: __m512i) -> __m512i {
    const FIRST_CHOOSES: i32 = 0xca;
    // A shuffle gives 0 for an index of 128 or more.
    let is_below_128 = _mm512_shuffle_epi8(_mm512_set1_epi8(-1), numbers);
    let below_128 = _mm512_permutex2var_epi8(column[0], numbers, column[1]);
    let from_128 = _mm512_permutex2var_epi8(column[2], numbers, column[3]);
    _mm512_ternarylogic_epi32::<FIRST_CHOOSES>(is_below_128, below_128, from_128)
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn bit_of(bytes: __m512i, bit: usize) -> __mmask64 {
    _mm512_test_epi8_mask(bytes, _mm512_set1_epi8((1u8 << bit) as i8))
}

/// Makes the compiler compute `vector` here. It would rather do so later, and spill the masks for it.
#[inline]
#[target_feature(enable = "avx512f")]
fn settled(mut vector: __m512i) -> __m512i {
    // SAFETY: there is no instruction.
    unsafe { std::arch::asm!("/* {0} */", inout(zmm_reg) vector, options(nostack, preserves_flags)) };
    vector
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn walk<const FEW: bool, const M: usize, const BOLD: bool>(
    table: &WalkTable,
    input: &[u8],
    ahead: Ahead,
    lanes: &mut Lanes,
) -> Result<bool> {
    let lane_bytes = (input.len() / WALKERS).max(1).next_multiple_of(SLAB);
    let count = (input.len() / lane_bytes).min(WALKERS);
    // An odd number of lines spreads the lanes over the cache's sets.
    let room = (8 * lane_bytes / table.shortest.max(M) + 1 + 64).next_multiple_of(128) + 64;
    lanes.reset(count, room * count.next_multiple_of(64))?;
    let mut memory = with_room(1)?;
    // SAFETY: there is room for one, and zeros are a value of its vectors and numbers.
    let scratch: &mut Scratch = unsafe {
        let start: *mut Scratch = memory.as_mut_ptr();
        start.write_bytes(0, 1);
        &mut *start
    };
    let place = |scratch: &mut Scratch, before: usize| {
        for (lane, start) in scratch.starts.as_flattened_mut().iter_mut().enumerate() {
            // A walker without a lane takes the last one's, and is ignored.
            *start = (lane.min(count - 1) * lane_bytes).saturating_sub(before) as u32;
        }
    };
    if ahead.is_first {
        // Lanes are too many streams for the CPU to follow by itself.
        input
            .iter()
            .step_by(64)
            .for_each(|byte| _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(byte).cast()));
    }
    place(scratch, RUN_UP);
    fetch(input, 0, RUN_UP, scratch);
    let mut branches = run_up::<FEW>(table, scratch);
    place(scratch, 0);
    scratch.outs.as_flattened_mut().iter_mut().zip(0..).for_each(|(out, lane)| *out = lane * room as u32);

    // The fetcher takes 128 steps in a tile: half while it is walked, and half while it is appended.
    let steps = lane_bytes / (8 * M) * WALKERS / 2;
    let mut fetcher = Fetcher {
        input: input.as_ptr_range().end.addr(),
        output: ahead.output,
        output_step: if ahead.output == 0 { 0 } else { ahead.symbols.div_ceil(steps) },
    };
    mark(table, &branches, 0, scratch, lanes)?;
    for offset in (0..lane_bytes).step_by(SLAB) {
        fetch(input, offset, SLAB, scratch);
        // The lanes that have lost a symbol, since a row had two.
        let mut spoiled = [0; TEAMS];
        for first in (0..SLAB).step_by(8 * M) {
            walk_tile::<FEW, M, BOLD>(table, &mut branches, &mut spoiled, first, scratch, &mut fetcher);
            if BOLD
                && spoiled.iter().map(|team| team.count_ones()).sum::<u32>()
                    > MOST_SPOILED[usize::from(offset > 0)]
            {
                return lanes.reset(0, 0).map(|()| false);
            }
            for team in 0..count.div_ceil(64) {
                append_tile::<FEW, M>(table, team, scratch, &mut lanes.symbols, &mut fetcher);
            }
        }
        mark(table, &branches, offset + SLAB, scratch, lanes)?;
        if BOLD && spoiled != [0; TEAMS] {
            (0..count)
                .filter(|lane| spoiled[lane / 64] >> (lane % 64) & 1 == 1)
                .for_each(|lane| lanes.keep_only_last_mark(lane));
        }
    }
    Ok(true)
}

/// Transposes `len` bytes of each lane, from `offset` on.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw")]
fn fetch(input: &[u8], offset: usize, len: usize, scratch: &mut Scratch) {
    let last = scratch.starts.as_flattened().iter().fold(0, |last, &start| start.max(last));
    assert!(last as usize + offset + len <= input.len());
    for (bytes, starts) in scratch.bytes.iter_mut().zip(&scratch.starts) {
        for (piece, rows) in bytes[..len].as_chunks_mut::<16>().0.iter_mut().enumerate() {
            // SAFETY: the assertion covers every lane.
            let gathered = unsafe { transpose::gather(&input[offset + 16 * piece..], starts) };
            unrolled!(row in 16, at most 16 => { rows[row] = gathered[row]; });
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn run_up<const FEW: bool>(table: &WalkTable, scratch: &Scratch) -> [__m512i; TEAMS] {
    let steps = Steps::<FEW>::of(table);
    let mut branches = [steps.root; TEAMS];
    for at in 0..RUN_UP {
        for bit in 0..8 {
            unrolled!(team in TEAMS, at most 4 => {
                steps.take(&mut branches[team], bit_of(scratch.bytes[team][at], bit));
            });
        }
    }
    // The first lane has nothing before it.
    branches[0] = _mm512_mask_blend_epi8(1, branches[0], steps.root);
    branches
}

/// Notes where each walker's unfinished code began.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn mark(
    table: &WalkTable,
    branches: &[__m512i; TEAMS],
    offset: usize,
    scratch: &Scratch,
    lanes: &mut Lanes,
) -> Result<()> {
    let mut depths = [0u8; WALKERS];
    for (depths, &branches) in depths.chunks_mut(64).zip(branches) {
        store(depths, look_up(&load_column(&table.depths), branches));
    }
    let places = scratch.starts.as_flattened().iter().zip(scratch.outs.as_flattened());
    for (mark, ((&start, &out), &depth)) in lanes.add_row()?.iter_mut().zip(places.zip(&depths)) {
        *mark = Mark { bit: 8 * (start + offset as u32) - u32::from(depth), out };
    }
    Ok(())
}

/// Takes the `8 * M` bytes of each lane from `first` on, which make 64 rows.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn walk_tile<const FEW: bool, const M: usize, const BOLD: bool>(
    table: &WalkTable,
    all: &mut [__m512i; TEAMS],
    spoiled: &mut [u64; TEAMS],
    first: usize,
    scratch: &mut Scratch,
    fetcher: &mut Fetcher,
) {
    let (steps, mut branches) = (Steps::<FEW>::of(table), *all);
    let mut ahead = *fetcher;
    // A lane is spoiled if its byte here is negative.
    let mut doubles = [_mm512_setzero_si512(); TEAMS];
    assert!(first + 8 * M <= SLAB);
    for octet in 0..8 {
        let mut flags = [_mm512_setzero_si512(); TEAMS];
        unrolled!(row in 8, at most 8 => {
            ahead.step::<M>();
            let (mut merged, mut found) = ([_mm512_setzero_si512(); TEAMS], [0; TEAMS]);
            // The teams take turns at every step, so the CPU always has four chains of work in view.
            unrolled!(step in M, at most 4 => {
                let bit = M * row + step;
                unrolled!(team in TEAMS, at most 4 => {
                    let bits = bit_of(scratch.bytes[team][first + M * octet + bit / 8], bit % 8);
                    let (reached, leaves) = steps.take(&mut branches[team], bits);
                    if BOLD && step > 0 && FEW {
                        doubles[team] = _mm512_or_si512(doubles[team], _mm512_and_si512(merged[team], reached));
                    } else if BOLD && step > 0 {
                        doubles[team] = settled(_mm512_mask_blend_epi8(found[team] & leaves, doubles[team], _mm512_set1_epi8(-1)));
                    }
                    merged[team] = settled(match step {
                        0 => reached,
                        // As signed bytes, the leaves are the lower numbers.
                        _ if FEW => _mm512_min_epi8(merged[team], reached),
                        _ => _mm512_mask_blend_epi8(leaves, merged[team], reached),
                    });
                    branches[team] = settled(branches[team]);
                    found[team] |= leaves;
                    if step == M - 1 {
                        scratch.rows[team][8 * octet + row] = merged[team];
                        if !FEW {
                            flags[team] = settled(_mm512_mask_add_epi8(flags[team], found[team], flags[team], _mm512_set1_epi8((1u8 << row) as i8)));
                        }
                    }
                });
            });
        });
        if !FEW {
            unrolled!(team in TEAMS, at most 4 => { scratch.flags[team][octet] = flags[team]; });
        }
    }
    unrolled!(team in TEAMS, at most 4 => { spoiled[team] |= _mm512_movepi8_mask(doubles[team]); });
    (*all, *fetcher) = (branches, ahead);
}

/// Fetches the next chunk, and the place for this one's symbols, at the pace of the work.
#[derive(Clone, Copy)]
struct Fetcher {
    input: usize,
    output: usize,
    output_step: usize,
}

impl Fetcher {
    #[inline]
    #[target_feature(enable = "sse")]
    fn step<const M: usize>(&mut self) {
        let fetch = |address| _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
        fetch(self.input);
        fetch(self.output);
        if M > 1 {
            fetch(self.output + self.output_step / 2);
        }
        (self.input, self.output) = (self.input + 16 * M, self.output + self.output_step);
    }
}

/// Appends each of a team's lanes' symbols in the tile to those that the lane has.
#[inline(never)]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn append_tile<const FEW: bool, const M: usize>(
    table: &WalkTable,
    team: usize,
    scratch: &mut Scratch,
    symbols: &mut [u8],
    fetcher: &mut Fetcher,
) {
    let (rows, outs, names) = (&mut scratch.rows[team], &mut scratch.outs[team], load_column(&table.symbols));
    for sixteen in rows.as_chunks_mut::<16>().0 {
        let transposed = transpose::within_quarters(*sixteen);
        unrolled!(row in 16, at most 16 => { sixteen[row] = transposed[row]; });
    }
    let mut flags = [0; 8 * 64];
    if !FEW {
        let transposed = transpose::within_quarters(scratch.flags[team]);
        unrolled!(row in 8, at most 8 => { store(&mut flags[64 * row..], transposed[row]); });
    }
    let flags: &[[u8; 8]] = flags.as_chunks().0;
    let mut ahead = *fetcher;
    for column in 0..16 {
        let four =
            transpose::of_quarters([rows[column], rows[16 + column], rows[32 + column], rows[48 + column]]);
        unrolled!(quarter in 4, at most 4 => {
            let (numbers, out) = (four[quarter], &mut outs[16 * quarter + column]);
            let (leaves, named) = if FEW {
                (_mm512_movepi8_mask(numbers), _mm512_permutex2var_epi8(names[0], numbers, names[1]))
            } else {
                (u64::from_le_bytes(flags[column / 2 * 8 + 2 * quarter + column % 2]), look_up(&names, numbers))
            };
            store(&mut symbols[*out as usize..], _mm512_mask_compress_epi8(named, leaves, named));
            *out += leaves.count_ones();
        });
        ahead.step::<M>();
    }
    *fetcher = ahead;
}
