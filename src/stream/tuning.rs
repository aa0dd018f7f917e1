//! The settings that change speed and never output.

use crate::error::{Result, fail, one_line};
use crate::kernel::Path;
use std::num::NonZeroUsize;

/// Reads and writes take turns, so more threads would wait, and would cost memory.
const MOST_THREADS: usize = 4;

/// How to divide and run the work.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The kernels to use.
    pub path: Path,
    /// The most threads, the caller's included.
    pub threads: usize,
    /// Counts the CPUs. That is slow, so it is only done for large inputs.
    pub cpus: fn() -> usize,
    /// The input that a thread takes at once. It and its output should fit the L2 cache.
    pub chunk_bytes: usize,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            path: Path::best(),
            threads: MOST_THREADS,
            cpus: || std::thread::available_parallelism().map_or(1, NonZeroUsize::get),
            chunk_bytes: 192 << 10,
        }
    }
}

impl Tuning {
    /// The defaults, capped by `HUFFMAN_CPU` and `HUFFMAN_THREADS`.
    pub fn from_environment() -> Result<Self> {
        let mut tuning = Self::default();
        if let Some(name) = setting("HUFFMAN_CPU") {
            let Some(path) = Path::best_up_to(&name) else {
                fail!(BadArgument, "HUFFMAN_CPU is '{name}', but must be one of {}", Path::NAMES.join(", "));
            };
            tuning.path = path;
        }
        if let Some(number) = setting("HUFFMAN_THREADS") {
            let Ok(cap) = number.parse::<NonZeroUsize>() else {
                fail!(BadArgument, "HUFFMAN_THREADS is '{number}', but must be a whole number from 1 up");
            };
            tuning.threads = tuning.threads.min(cap.get());
        }
        Ok(tuning)
    }

    /// The threads that an input of this size repays.
    pub(super) fn threads_for(&self, bytes: u64) -> usize {
        const CHUNKS_EACH: u64 = 8;
        let wanted = (bytes / self.chunk_bytes as u64 / CHUNKS_EACH).min(self.threads as u64) as usize;
        if wanted > 1 { wanted.min((self.cpus)()) } else { 1 }
    }
}

fn setting(name: &str) -> Option<String> {
    let value = std::env::var_os(name).filter(|value| !value.is_empty())?;
    Some(one_line(value.as_encoded_bytes()))
}
