//! Turning rows of bytes, one from each of 64 lanes, into each lane's own bytes, and back.

use crate::kernel::unroll::unrolled;
use std::arch::x86_64::*;

/// Within each quarter of the vectors, transposes `N` rows of 16 bytes. Vector `j` then has the `N`
/// bytes of each of the columns from `16 / N * j` on.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub fn within_quarters<const N: usize>(mut rows: [__m512i; N]) -> [__m512i; N] {
    unrolled!(stage in N.ilog2(), at most 4 => {
        let stride = N >> 1 >> stage;
        unrolled!(pair in N / 2, at most 8 => {
            let first = pair + (pair & stride.wrapping_neg());
            let (a, b) = (rows[first], rows[first + stride]);
            (rows[first], rows[first + stride]) = (_mm512_unpacklo_epi8(a, b), _mm512_unpackhi_epi8(a, b));
        });
    });
    rows
}

/// Transposes the quarters of four vectors.
#[inline]
#[target_feature(enable = "avx512f")]
pub fn of_quarters([a, b, c, d]: [__m512i; 4]) -> [__m512i; 4] {
    let (low_ab, high_ab) = (_mm512_shuffle_i64x2::<0x44>(a, b), _mm512_shuffle_i64x2::<0xee>(a, b));
    let (low_cd, high_cd) = (_mm512_shuffle_i64x2::<0x44>(c, d), _mm512_shuffle_i64x2::<0xee>(c, d));
    [
        _mm512_shuffle_i64x2::<0x88>(low_ab, low_cd),
        _mm512_shuffle_i64x2::<0xdd>(low_ab, low_cd),
        _mm512_shuffle_i64x2::<0x88>(high_ab, high_cd),
        _mm512_shuffle_i64x2::<0xdd>(high_ab, high_cd),
    ]
}

/// Row `i` of the result has byte `starts[lane] + i` of `input` for each lane. Each must be there.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
pub unsafe fn gather(input: &[u8], starts: &[u32; 64]) -> [__m512i; 16] {
    // SAFETY: the caller's promise, and the load needs no alignment.
    let quarter = |lane: usize| unsafe { _mm_loadu_si128(input.as_ptr().add(starts[lane] as usize).cast()) };
    let mut rows = [_mm512_setzero_si512(); 16];
    unrolled!(lane in 16, at most 16 => {
        let half = _mm512_inserti32x4::<1>(_mm512_castsi128_si512(quarter(lane)), quarter(lane + 16));
        rows[lane] = _mm512_inserti32x4::<3>(_mm512_inserti32x4::<2>(half, quarter(lane + 32)), quarter(lane + 48));
    });
    within_quarters(rows)
}
