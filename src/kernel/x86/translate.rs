//! Renaming bytes with AVX-512.

use super::{Avx512, load, load_column, look_up, store};
use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

impl Avx512 {
    /// Stores the entry of `table` for each byte of `input`, and returns how many.
    pub(in crate::kernel) fn translate(
        self,
        table: &[u8; 256],
        input: &[[u8; 64]],
        out: &mut [[u8; 64]],
    ) -> usize {
        // SAFETY: `self` exists, so `detect` found the features.
        unsafe { translate(table, input, out) };
        64 * input.len()
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn translate(table: &[u8; 256], input: &[[u8; 64]], out: &mut [[u8; 64]]) {
    let column = load_column(table);
    for (out, block) in out.iter_mut().zip(input) {
        _mm_prefetch::<_MM_HINT_T0>(block.as_ptr().wrapping_add(2048).cast());
        store(out, look_up(&column, load(block)));
    }
}
