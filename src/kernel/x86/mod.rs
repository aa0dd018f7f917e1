//! Kernels for x86-64. Holding a [`Bmi2`] or an [`Avx512`] proves that the CPU has its features.

mod count;
mod cursors;
mod pack;
mod translate;
mod transpose;
mod walk_table;
mod walkers;

use std::arch::is_x86_feature_detected as has;
use std::arch::x86_64::*;

pub use count::QUEUE_BYTES;
pub use pack::VectorTable;
pub use walk_table::WalkTable;

/// Proof of AVX2, BMI1, BMI2, LZCNT, MOVBE and POPCNT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bmi2(());

impl Bmi2 {
    pub(super) fn detect() -> Option<Self> {
        (has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("movbe") && has!("popcnt"))
            .then_some(Self(()))
    }

    pub(super) fn prefetch(self, address: usize, len: usize) {
        for offset in (0..len).step_by(64) {
            // SAFETY: every x86-64 CPU has the instruction, and it cannot fault.
            unsafe {
                _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address.wrapping_add(offset)))
            };
        }
    }

    #[inline(always)]
    pub(super) fn run<T>(self, kernel: impl FnOnce() -> T) -> T {
        #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
        fn with_features<T>(kernel: impl FnOnce() -> T) -> T {
            kernel()
        }
        // SAFETY: `self` exists, so `detect` found these features.
        unsafe { with_features(kernel) }
    }
}

/// Proof of [`Bmi2`]'s features, and of AVX-512 F, BW, VBMI and VBMI2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Avx512(Bmi2);

impl Avx512 {
    pub(super) fn detect() -> Option<Self> {
        let found = has!("avx512f") && has!("avx512bw") && has!("avx512vbmi") && has!("avx512vbmi2");
        Bmi2::detect().filter(|_| found).map(Self)
    }

    pub(super) fn bmi2(self) -> Bmi2 {
        self.0
    }
}

#[inline]
#[target_feature(enable = "avx512f")]
fn load(bytes: &[u8; 64]) -> __m512i {
    // SAFETY: the reference covers the 64 bytes, and the load needs no alignment.
    unsafe { _mm512_loadu_si512(bytes.as_ptr().cast()) }
}

/// Overwrites the first 64 bytes of `bytes`, which must have that many.
#[inline]
#[target_feature(enable = "avx512f")]
fn store(bytes: &mut [u8], vector: __m512i) {
    let bytes = &mut bytes[..64];
    // SAFETY: the slice is 64 bytes long, and the store needs no alignment.
    unsafe { _mm512_storeu_si512(bytes.as_mut_ptr().cast(), vector) }
}

/// A table of 256 bytes, for `look_up`.
#[inline]
#[target_feature(enable = "avx512f")]
fn load_column(column: &[u8; 256]) -> [__m512i; 4] {
    let quarters = column.as_chunks().0;
    [load(&quarters[0]), load(&quarters[1]), load(&quarters[2]), load(&quarters[3])]
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up(column: &[__m512i; 4], symbols: __m512i) -> __m512i {
    let below_128 = _mm512_permutex2var_epi8(column[0], symbols, column[1]);
    let from_128 = _mm512_permutex2var_epi8(column[2], symbols, column[3]);
    _mm512_mask_blend_epi8(_mm512_movepi8_mask(symbols), below_128, from_128)
}
