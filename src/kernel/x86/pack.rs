//! Packing codes with AVX-512, 64 symbols at a time.
//!
//! Four codes merge into each 64-bit lane, or eight if they are short. A lane then takes in the bits that its predecessors
//! left over, which puts it on a byte boundary, and one `vpcompressb` closes the gaps.

use super::{Avx512, load, load_column, look_up, store};
use crate::kernel::bits::BitWriter;
use std::arch::x86_64::*;

const LONGEST: u8 = 16;
/// The length given to a code that is too long or missing. Its top bit is what gets tested.
const UNFIT: u8 = 0x80;

/// The lengths and the two bytes of the codes, laid out for `vpermi2b`.
pub struct VectorTable {
    lengths: [u8; 256],
    low: [u8; 256],
    high: [u8; 256],
}

impl VectorTable {
    /// Taking the proof here is what makes `pack` safe.
    /// An entry has a code above a byte with its length.
    pub fn new(cpu: Avx512, entries: &[u32; 256]) -> Self {
        let mut table = Self { lengths: [0; 256], low: [0; 256], high: [0; 256] };
        cpu.bmi2().run(
            #[inline(always)]
            || {
                for (symbol, &entry) in entries.iter().enumerate() {
                    table.lengths[symbol] = if entry as u8 <= LONGEST { entry as u8 } else { UNFIT };
                    (table.low[symbol], table.high[symbol]) = ((entry >> 8) as u8, (entry >> 16) as u8);
                }
            },
        );
        table
    }

    /// Packs blocks up to the first with a symbol that is not in this table, and returns how many.
    /// `ahead` is an address to fetch from, for each byte of the writer's.
    pub fn pack(&self, blocks: &[[u8; 64]], are_short: bool, ahead: usize, writer: &mut BitWriter) -> usize {
        let pack = if are_short { pack::<true> } else { pack::<false> };
        // SAFETY: a table is only made with an `Avx512`, so the CPU has the features.
        unsafe { pack(self, blocks, ahead, writer) }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn pack<const SHORT: bool>(
    table: &VectorTable,
    blocks: &[[u8; 64]],
    ahead: usize,
    writer: &mut BitWriter,
) -> usize {
    let (lengths, low, high) =
        (load_column(&table.lengths), load_column(&table.low), load_column(&table.high));
    let zero = _mm512_setzero_si512();
    let mut stream = Stream::resume(writer);
    let (out, mut at) = (&mut *writer.out, writer.at);
    let mut packed = 0;
    for block in blocks {
        _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(2048).cast());
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(ahead + at));
        // Unpacking works within 128-bit lanes. These orders make it give the even and the odd
        // fours of symbols, or else the first and the second half.
        let symbols = if SHORT {
            _mm512_shuffle_epi32::<0b11_01_10_00>(load(block))
        } else {
            _mm512_permutexvar_epi64(_mm512_setr_epi64(0, 4, 1, 5, 2, 6, 3, 7), load(block))
        };
        let (lengths, low, high) = if SHORT && _mm512_movepi8_mask(symbols) == 0 {
            let ascii = |column: &[__m512i; 4]| _mm512_permutex2var_epi8(column[0], symbols, column[1]);
            (ascii(&lengths), ascii(&low), ascii(&high))
        } else {
            (look_up(&lengths, symbols), look_up(&low, symbols), look_up(&high, symbols))
        };
        let mut first = merge(_mm512_unpacklo_epi8(low, high), _mm512_unpacklo_epi8(lengths, zero));
        let mut second = merge(_mm512_unpackhi_epi8(low, high), _mm512_unpackhi_epi8(lengths, zero));
        let sums = _mm512_add_epi64(first.lengths, second.lengths);
        if SHORT && _mm512_cmpgt_epu64_mask(sums, _mm512_set1_epi64(64)) == 0 {
            let bits = _mm512_or_si512(first.bits, _mm512_sllv_epi64(second.bits, first.lengths));
            at += stream.emit(Runs { bits, lengths: sums }, &mut out[at..]);
        } else if _mm512_movepi8_mask(lengths) != 0 {
            break;
        } else {
            if SHORT {
                let woven = |order| Runs {
                    bits: _mm512_permutex2var_epi64(first.bits, order, second.bits),
                    lengths: _mm512_permutex2var_epi64(first.lengths, order, second.lengths),
                };
                (first, second) = (
                    woven(_mm512_setr_epi64(0, 8, 1, 9, 2, 10, 3, 11)),
                    woven(_mm512_setr_epi64(4, 12, 5, 13, 6, 14, 7, 15)),
                );
            }
            at += stream.emit(first, &mut out[at..]);
            at += stream.emit(second, &mut out[at..]);
        }
        packed += 1;
    }
    writer.at = at;
    stream.suspend(writer);
    packed
}

/// Eight runs of 4 to 64 bits.
struct Runs {
    bits: __m512i,
    lengths: __m512i,
}

/// Concatenates each four 16-bit codes.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn merge(codes: __m512i, lengths: __m512i) -> Runs {
    let zero = _mm512_setzero_si512();
    let low_16 = _mm512_set1_epi32(0xffff);
    let second = _mm512_sllv_epi32(_mm512_srli_epi32::<16>(codes), _mm512_and_si512(lengths, low_16));
    let pairs = _mm512_or_si512(_mm512_and_si512(codes, low_16), second);
    let first_pair_lengths = _mm512_madd_epi16(lengths, _mm512_set1_epi64(0x0001_0001));
    let second = _mm512_sllv_epi64(_mm512_srli_epi64::<32>(pairs), first_pair_lengths);
    let bits = _mm512_or_si512(_mm512_and_si512(pairs, _mm512_set1_epi64(0xffff_ffff)), second);
    Runs { bits, lengths: _mm512_sad_epu8(lengths, zero) }
}

/// What one vector of runs hands to the next.
struct Stream {
    /// The number of bits so far, in every lane. Only its low three bits matter.
    position: __m512i,
    /// The previous runs, moved to the top of their lanes.
    runs: __m512i,
    /// The same, with the run before each below it: at least the last 8 bits up to that lane.
    history: __m512i,
}

impl Stream {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn resume(writer: &BitWriter) -> Self {
        let history = _mm512_set1_epi64(writer.pending.unbounded_shl(64 - writer.pending_len) as i64);
        Self { position: _mm512_set1_epi64(writer.pending_len.into()), runs: history, history }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn suspend(self, writer: &mut BitWriter) {
        let mut bytes = [0; 64];
        store(&mut bytes, self.position);
        writer.pending_len = u32::from(bytes[0] % 8);
        store(&mut bytes, self.history);
        writer.pending = u64::from(bytes[63]) >> (8 - writer.pending_len);
    }

    /// Stores the bytes that `runs` complete at the start of `out`, and returns how many.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    fn emit(&mut self, Runs { bits, lengths }: Runs, out: &mut [u8]) -> usize {
        let zero = _mm512_setzero_si512();
        let mut ends = _mm512_add_epi64(lengths, _mm512_alignr_epi64::<7>(lengths, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<6>(ends, zero));
        ends = _mm512_add_epi64(ends, _mm512_alignr_epi64::<4>(ends, zero));
        let starts = _mm512_add_epi64(self.position, _mm512_sub_epi64(ends, lengths));
        let left_over = _mm512_and_si512(starts, _mm512_set1_epi64(7));
        let total = _mm512_permutexvar_epi64(_mm512_set1_epi64(7), ends);
        self.position = _mm512_add_epi64(self.position, total);

        // A run has at least 4 bits, so the 7 or fewer left over come from the last two runs.
        let runs = _mm512_rorv_epi64(bits, lengths);
        let earlier = _mm512_srlv_epi64(_mm512_alignr_epi64::<7>(runs, self.runs), lengths);
        let history = _mm512_or_si512(runs, earlier);
        let aligned = _mm512_shldv_epi64(bits, _mm512_alignr_epi64::<7>(history, self.history), left_over);
        (self.runs, self.history) = (runs, history);

        let first_byte_of_lane = _mm512_set4_epi64(0x0808_0808_0808_0808, 0, 0x0808_0808_0808_0808, 0);
        let filled = _mm512_shuffle_epi8(_mm512_add_epi64(left_over, lengths), first_byte_of_lane);
        let complete = _mm512_cmpge_epu8_mask(filled, _mm512_set1_epi64(0x4038_3028_2018_1008));
        store(out, _mm512_mask_compress_epi8(aligned, complete, aligned));
        complete.count_ones() as usize
    }
}
