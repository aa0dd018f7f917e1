//! Counting bytes with AVX-512.
//!
//! Bytes are sorted into four groups by their top two bits. In a group, a byte becomes a 64-bit
//! word with one bit set, and carry-save adders count how often each bit position is set.

use super::{Avx512, load, store};
use crate::tree::Histogram;
use std::arch::x86_64::*;

/// The input bytes sorted between two rounds of adding. The four queues stay in the L1 cache.
const BATCH: usize = 2048;
/// The bytes that one pass through the adders takes: 32 vectors of eight words.
const STRIDE: usize = 256;
const QUEUE: usize = STRIDE + BATCH + 64;
/// The scratch memory that counting needs.
pub const QUEUE_BYTES: usize = 4 * QUEUE;

impl Avx512 {
    /// Adds the bytes of `input` to `histogram`.
    pub(in crate::kernel) fn count(self, input: &[[u8; 64]], queues: &mut [u8], histogram: &mut Histogram) {
        // SAFETY: `self` exists, so `detect` found the features.
        unsafe {
            count(input, queues.as_chunks_mut().0.first_chunk_mut().expect("the caller made room"), histogram)
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
fn count(input: &[[u8; 64]], queues: &mut [[u8; QUEUE]; 4], histogram: &mut Histogram) {
    let mut lengths = [0usize; 4];
    let mut tallies = [Tally::new(), Tally::new(), Tally::new(), Tally::new()];
    let totals = histogram.as_chunks_mut::<64>().0;
    for batch in input.chunks(BATCH / 64) {
        let all = batch.iter().fold(_mm512_setzero_si512(), |all, block| _mm512_or_si512(all, load(block)));
        let is_ascii = _mm512_movepi8_mask(all) == 0;
        if is_ascii {
            sort::<2>(batch, queues, &mut lengths)
        } else {
            sort::<4>(batch, queues, &mut lengths)
        }
        for group in 0..if is_ascii { 2 } else { 4 } {
            let strides = queues[group][..lengths[group]].as_chunks::<STRIDE>().0;
            tallies[group].add(strides, &mut totals[group]);
            let added = strides.len() * STRIDE;
            queues[group].copy_within(added..lengths[group], 0);
            lengths[group] -= added;
        }
    }
    for group in 0..4 {
        let (queue, len) = (&mut queues[group], lengths[group]);
        if tallies[group].is_used {
            // Zeros fill the last stride, and are taken off again.
            queue[len..len + STRIDE].fill(0);
            tallies[group].add(&queue.as_chunks().0[..1], &mut totals[group]);
            tallies[group].finish(&mut totals[group]);
            totals[group][0] -= (STRIDE - len) as u64;
        } else {
            queue[..len].iter().for_each(|&byte| totals[group][usize::from(byte % 64)] += 1);
        }
    }
}

/// Appends each byte to its group's queue. The bytes are all in the first `GROUPS` groups.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
fn sort<const GROUPS: usize>(batch: &[[u8; 64]], queues: &mut [[u8; QUEUE]; 4], lengths: &mut [usize; 4]) {
    for block in batch {
        _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(2 * BATCH).cast());
        let bytes = load(block);
        let bit7 = if GROUPS > 2 { _mm512_movepi8_mask(bytes) } else { 0 };
        let bit6 = _mm512_test_epi8_mask(bytes, _mm512_set1_epi8(0x40));
        let members = [!bit7 & !bit6, !bit7 & bit6, bit7 & !bit6, bit7 & bit6];
        for group in 0..GROUPS {
            store(
                &mut queues[group][lengths[group]..],
                _mm512_mask_compress_epi8(bytes, members[group], bytes),
            );
            lengths[group] += members[group].count_ones() as usize;
        }
    }
}

/// The counts of one group that have not reached the histogram yet.
struct Tally {
    /// Plane `p` holds bit `p` of a counter for each of the 512 bit positions.
    planes: [__m512i; 5],
    /// Byte `j` of a word in vector `k` counts the carries out of the planes for symbol `8j + k`.
    carries: [__m512i; 8],
    /// The most that a byte of `carries` can hold by now.
    strides: u8,
    is_used: bool,
}

impl Tally {
    #[target_feature(enable = "avx512f")]
    fn new() -> Self {
        Self {
            planes: [_mm512_setzero_si512(); 5],
            carries: [_mm512_setzero_si512(); 8],
            strides: 0,
            is_used: false,
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn add(&mut self, strides: &[[u8; STRIDE]], totals: &mut [u64; 64]) {
        self.is_used |= !strides.is_empty();
        for stride in strides {
            let blocks = stride.as_chunks::<64>().0;
            let [a, b] = [self.add_block(&blocks[0]), self.add_block(&blocks[1])];
            let first = self.add_to_plane(3, a, b);
            let [c, d] = [self.add_block(&blocks[2]), self.add_block(&blocks[3])];
            let second = self.add_to_plane(3, c, d);
            let carry = self.add_to_plane(4, first, second);
            self.spread(carry);
            self.strides += 1;
            if self.strides == u8::MAX {
                self.flush(32, totals);
            }
        }
    }

    /// Adds 64 bytes to planes 0 to 2, and returns the carry, which is worth 8.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn add_block(&mut self, block: &[u8; 64]) -> __m512i {
        let mut bytes = load(block);
        let mut twos = [_mm512_setzero_si512(); 4];
        for two in &mut twos {
            // A rotation takes its count from the low six bits of a word.
            let first = _mm512_rolv_epi64(_mm512_set1_epi64(1), bytes);
            let second = _mm512_rolv_epi64(_mm512_set1_epi64(1), _mm512_bsrli_epi128::<1>(bytes));
            bytes = _mm512_bsrli_epi128::<2>(bytes);
            *two = self.add_to_plane(0, first, second);
        }
        let first = self.add_to_plane(1, twos[0], twos[1]);
        let second = self.add_to_plane(1, twos[2], twos[3]);
        self.add_to_plane(2, first, second)
    }

    /// A full adder on every bit: the sum stays in the plane, and the carry is returned.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn add_to_plane(&mut self, plane: usize, a: __m512i, b: __m512i) -> __m512i {
        const PARITY: i32 = 0x96;
        // The majority of the three inputs, given two of them and their parity.
        const CARRY: i32 = 0xd4;
        self.planes[plane] = _mm512_ternarylogic_epi64::<PARITY>(self.planes[plane], a, b);
        _mm512_ternarylogic_epi64::<CARRY>(a, b, self.planes[plane])
    }

    /// Adds each bit of `bits` to its byte of `carries`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw")]
    fn spread(&mut self, mut bits: __m512i) {
        for carries in &mut self.carries {
            *carries = _mm512_add_epi8(*carries, _mm512_and_si512(bits, _mm512_set1_epi8(1)));
            bits = _mm512_srli_epi64::<1>(bits);
        }
    }

    /// Moves `carries` to the histogram, with each unit worth `weight`.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn flush(&mut self, weight: u64, totals: &mut [u64; 64]) {
        let transpose = load(&std::array::from_fn(|at| (at % 8 * 8 + at / 8) as u8));
        for (k, carries) in self.carries.iter_mut().enumerate() {
            let by_symbol = _mm512_permutexvar_epi8(transpose, *carries);
            let mut sums = [0; 64];
            store(&mut sums, _mm512_sad_epu8(by_symbol, _mm512_setzero_si512()));
            for (j, sum) in sums.as_chunks().0.iter().enumerate() {
                totals[8 * j + k] += weight * u64::from_le_bytes(*sum);
            }
            *carries = _mm512_setzero_si512();
        }
        self.strides = 0;
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn finish(&mut self, totals: &mut [u64; 64]) {
        // Few carries have room for the planes below them, which spares a flush.
        if self.strides >= 8 {
            self.flush(32, totals);
        }
        for plane in self.planes.into_iter().rev() {
            for carries in &mut self.carries {
                *carries = _mm512_add_epi8(*carries, *carries);
            }
            self.spread(plane);
        }
        self.flush(1, totals);
    }
}
