//! The settings that change speed and never output.

use crate::error::{Result, fail, one_line};
use crate::kernel::Path;
use crate::sys::environment;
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
        Self { path: Path::best(), threads: MOST_THREADS, cpus, chunk_bytes: 192 << 10 }
    }
}

impl Tuning {
    /// The defaults, capped by `HUFFMAN_CPU` and `HUFFMAN_THREADS`.
    pub fn from_environment() -> Result<Self> {
        let mut tuning = Self::default();
        environment::with(c"HUFFMAN_CPU", |name| {
            let Some(path) = std::str::from_utf8(name).ok().and_then(Path::best_up_to) else {
                fail!(
                    BadArgument,
                    "HUFFMAN_CPU is '{}', but must be one of {}",
                    one_line(name),
                    Path::NAMES.join(", ")
                );
            };
            tuning.path = path;
            Ok(())
        })?;
        environment::with(c"HUFFMAN_THREADS", |number| {
            let Ok(Ok(cap)) = std::str::from_utf8(number).map(str::parse::<NonZeroUsize>) else {
                fail!(
                    BadArgument,
                    "HUFFMAN_THREADS is '{}', but must be a whole number from 1 up",
                    one_line(number)
                );
            };
            tuning.threads = tuning.threads.min(cap.get());
            Ok(())
        })?;
        Ok(tuning)
    }

    /// The threads that an input of this size repays.
    pub(super) fn threads_for(&self, bytes: u64) -> usize {
        const CHUNKS_EACH: u64 = 8;
        let wanted = (bytes / self.chunk_bytes as u64 / CHUNKS_EACH).min(self.threads as u64) as usize;
        if wanted > 1 { wanted.min((self.cpus)()) } else { 1 }
    }
}

fn cpus() -> usize {
    // Reading the limits of the process's cgroup aborts if memory runs out, so try for some first.
    let mut trial = Vec::<u8>::new();
    let has_memory = trial.try_reserve_exact(64 << 10).is_ok();
    drop(std::hint::black_box(trial));
    if has_memory { std::thread::available_parallelism().map_or(1, NonZeroUsize::get) } else { 1 }
}
