//! Runs the engine in memory, on buffers that end at a guard page.

use huffman::error::Result;
use huffman::format::Format;
use huffman::kernel::Path;
use huffman::stream::{Sink, Source, Tuning};
use std::mem::MaybeUninit;

/// Each path that the CPU has, with one thread and with three.
pub fn tunings(chunk_bytes: usize) -> impl Iterator<Item = Tuning> {
    Path::available()
        .flat_map(move |path| [1, 3].map(|threads| Tuning { path, threads, cpus: || 3, chunk_bytes }))
}

/// Zeroed memory that is followed by a page which may not be touched.
struct Guarded {
    mapping: *mut u8,
    readable: usize,
    size: usize,
}

/// A multiple of every page size in use.
const PAGE: usize = 64 << 10;

impl Guarded {
    fn new(size: usize) -> Self {
        let readable = size.next_multiple_of(PAGE);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
        // SAFETY: the mapping is new, and the protected range is its start.
        unsafe {
            let mapping = libc::mmap(std::ptr::null_mut(), readable + PAGE, libc::PROT_NONE, flags, -1, 0);
            assert_ne!(mapping, libc::MAP_FAILED);
            // qemu refuses a length of 0.
            assert!(
                readable == 0 || libc::mprotect(mapping, readable, libc::PROT_READ | libc::PROT_WRITE) == 0
            );
            Self { mapping: mapping.cast(), readable, size }
        }
    }

    /// `T` is `u8` or `MaybeUninit<u8>`.
    fn bytes<T>(&mut self) -> &mut [T] {
        // SAFETY: these are the last readable bytes, which are always initialised.
        unsafe {
            std::slice::from_raw_parts_mut(self.mapping.add(self.readable - self.size).cast(), self.size)
        }
    }
}

impl Drop for Guarded {
    fn drop(&mut self) {
        // SAFETY: this is the mapping that `new` made.
        unsafe { libc::munmap(self.mapping.cast(), self.readable + PAGE) };
    }
}

/// Runs `job` from `input` to a buffer of `capacity` bytes, and returns what it wrote.
pub fn in_memory(
    input: &[u8],
    capacity: usize,
    job: impl FnOnce(Source, &mut Sink) -> Result<()>,
) -> Result<Vec<u8>> {
    let (mut from, mut to, mut size) = (Guarded::new(input.len()), Guarded::new(capacity), 0);
    from.bytes().copy_from_slice(input);
    job(
        Source::Memory(from.bytes()),
        &mut Sink::Buffer { room: to.bytes::<MaybeUninit<u8>>(), size: &mut size },
    )?;
    Ok(to.bytes()[..size as usize].to_vec())
}

pub fn compress(format: Format, tuning: &Tuning, input: &[u8]) -> Result<Vec<u8>> {
    let bound = input.len() + huffman::format::MOST_GROWTH;
    in_memory(input, bound, |source, sink| format.compress(tuning, source, sink))
}

pub fn decompress(format: Format, tuning: &Tuning, file: &[u8], capacity: usize) -> Result<Vec<u8>> {
    in_memory(file, capacity, |source, sink| format.decompress(tuning, source, sink).map(drop))
}
