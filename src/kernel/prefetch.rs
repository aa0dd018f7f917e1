//! Asking for memory before it is needed. This changes nothing but the speed.

use super::Path;

/// More lines than this would wait for one another, and the kernels fetch the rest as they go.
const MOST_BYTES: usize = 4 << 10;

/// Starts to bring the first of `len` bytes into the cache, if the path can. Any address will do, and 0 is none.
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub fn prefetch(path: Path, address: usize, len: u64) {
    let len = if address == 0 { 0 } else { len.min(MOST_BYTES as u64) as usize };
    match path {
        Path::Portable => {}
        #[cfg(target_arch = "x86_64")]
        Path::Bmi2(cpu) => cpu.prefetch(address, len),
        #[cfg(target_arch = "x86_64")]
        Path::Avx512(cpu) => cpu.bmi2().prefetch(address, len),
    }
}
