//! A tree whose codes all have 8 bits, as compressed or random input gives, only renames bytes.

use super::Path;
use crate::tree::SYMBOLS;

/// Stores in `out` the entry of `table` for each byte of `input`, which has the same length.
pub fn translate(path: Path, table: &[u8; SYMBOLS], input: &[u8], out: &mut [u8]) {
    let done = match path {
        #[cfg(target_arch = "x86_64")]
        Path::Avx512(cpu) => cpu.translate(table, input.as_chunks().0, out.as_chunks_mut().0),
        _ => {
            let words = input.as_chunks::<8>().0;
            out.as_chunks_mut()
                .0
                .iter_mut()
                .zip(words)
                .for_each(|(out, word)| *out = word.map(|byte| table[usize::from(byte)]));
            8 * words.len()
        }
    };
    out[done..].iter_mut().zip(&input[done..]).for_each(|(out, &byte)| *out = table[usize::from(byte)]);
}
