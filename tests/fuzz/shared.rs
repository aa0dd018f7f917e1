//! What the fuzzers share.

#[path = "../suite/support/naive.rs"]
pub mod naive;

use huffman::error::Result;
use huffman::format::{Format, view};
use huffman::kernel::Path;
use huffman::stream::{Sink, Source, Tuning};
use std::mem::MaybeUninit;

/// Runs `job` into a buffer of `capacity` bytes, and returns what it wrote.
pub fn output_of(capacity: usize, job: impl FnOnce(&mut Sink) -> Result<()>) -> Result<Vec<u8>> {
    let (mut room, mut size) = (vec![MaybeUninit::new(0); capacity], 0);
    job(&mut Sink::Buffer { room: &mut room, size: &mut size })?;
    // SAFETY: every byte was initialised above.
    Ok(room[..size as usize].iter().map(|byte| unsafe { byte.assume_init() }).collect())
}

/// Every path must say the same of `file`, and whatever it decodes to must round-trip.
pub fn check_decoder(format: Format, file: &[u8]) {
    let decode = |path, file: &[u8], capacity| {
        let tuning = Tuning { path, threads: 1, chunk_bytes: 1000, ..Tuning::default() };
        output_of(capacity, |sink| {
            format
                .decompress(&tuning, Source::Memory(file), sink)
                .map(|trailer| assert_eq!(trailer.offset + trailer.size, file.len() as u64))
        })
    };
    let decoded = decode(Path::Portable, file, 8 * file.len());
    assert_eq!(decode(Path::best(), file, 8 * file.len()), decoded);
    let mut nowhere = Sink::Buffer { room: &mut [], size: &mut 0 };
    let shown = view::show(format, view::Style::Codes, Source::Memory(file), &mut nowhere);
    if let Ok(text) = decoded {
        shown.unwrap();
        let bound = text.len() + huffman::format::MOST_GROWTH;
        let again = output_of(bound, |sink| format.compress(&Tuning::default(), Source::Memory(&text), sink));
        assert_eq!(decode(Path::best(), &again.unwrap(), text.len()), Ok(text));
    }
}
