//! CS 246: 128 counts of 32 bits, and the codes, high bit first.

use super::whole_header;
use crate::error::{Result, boxed, fail};
use crate::stream::{self, BitOrder, BitSink, End, Payload, Sink, Source, Trailer, Tuning};
use crate::tree::code::empty_table;
use crate::tree::{Histogram, SYMBOLS, Tree, build};

const CHARACTERS: usize = 128;
pub(super) const HEADER_SIZE: usize = 4 * CHARACTERS;
const LARGEST_COUNT: u64 = i32::MAX as u64;

fn count(tuning: &Tuning, source: &mut Source, limit: u64) -> Result<Box<Histogram>> {
    stream::count_checked(tuning, source, limit, |byte, count| match () {
        () if !byte.is_ascii() => Some("is over 127, and the CS 246 format holds only ASCII"),
        () if count > LARGEST_COUNT => {
            Some("takes its count past 2147483647, the most that the CS 246 format holds")
        }
        () => None,
    })
}

/// The tree for `counts`, unless they are all zero.
pub fn tree_for(counts: &Histogram) -> Result<Option<Tree<u8>>> {
    let leaves = build::weights(counts)?;
    (!leaves.is_empty()).then(|| build::by_newest_first(&leaves)).transpose()
}

/// Reads the header.
pub fn read_counts(source: &mut Source) -> Result<Histogram> {
    let mut buffer = Vec::new();
    let header = whole_header::<HEADER_SIZE>(source.read(&mut buffer, HEADER_SIZE)?)?;
    let mut counts = [0; SYMBOLS];
    for (character, bytes) in header.as_chunks().0.iter().enumerate() {
        let count = i32::from_le_bytes(*bytes);
        if count < 0 {
            fail!(
                BadHeader,
                "the count of character {character}, at offset {}, is negative ({count}): not a CS 246 compressed file",
                4 * character
            );
        }
        counts[character] = count as u64;
    }
    Ok(counts)
}

pub(super) fn compress(tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<()> {
    let count = |source: &mut Source| count(tuning, source, u64::MAX);
    stream::read_twice(source, count, |counts, source| write(tuning, &counts, source, sink))
}

fn write(tuning: &Tuning, counts: &Histogram, source: &mut Source, sink: &mut Sink) -> Result<()> {
    let header: Vec<u8> =
        counts[..CHARACTERS].iter().flat_map(|&count| (count as u32).to_le_bytes()).collect();
    sink.write(&header)?;
    let Some(tree) = tree_for(counts)?.filter(|tree| tree.leaf_count() > 1) else {
        return Ok(());
    };
    let mut bits = BitSink::new(sink, BitOrder::HighFirst);
    stream::encode_by_tree(tuning, source, counts.iter().sum(), &tree, Some(counts), &mut bits)?;
    bits.finish()
}

pub(super) fn decompress(tuning: &Tuning, source: &mut Source, sink: &mut Sink) -> Result<Trailer> {
    let counts = read_counts(source)?;
    let header_alone = || Trailer::at(HEADER_SIZE as u64);
    let tree = match build::weights(&counts)?[..] {
        [] => return Ok(header_alone()),
        [(character, count)] => return repeat(character, count, sink).map(|()| header_alone()),
        ref leaves => build::by_newest_first(leaves)?,
    };
    let payload =
        Payload { tree: &tree, order: BitOrder::HighFirst, lead: &[], end: End::After(counts.iter().sum()) };
    let mut decoded = [0; SYMBOLS];
    let trailer = stream::decode(tuning, source, &payload, sink, Some(&mut decoded))?;
    if let Some(character) = (0..CHARACTERS).find(|&character| decoded[character] != counts[character]) {
        fail!(
            BadPayload,
            "the payload holds {} of character {character} where the header counts {}: the file is damaged, or its writer breaks ties another way",
            decoded[character],
            counts[character]
        );
    }
    Ok(trailer.after(HEADER_SIZE as u64))
}

/// A text of one character has no codes: its count is all of it.
fn repeat(character: u8, count: u64, sink: &mut Sink) -> Result<()> {
    const PIECE: usize = 32 << 10;
    sink.require_room(count)?;
    let piece = boxed::<_, PIECE>(character)?;
    let mut lengths = (0..count).step_by(PIECE).map(|done| (count - done).min(PIECE as u64));
    lengths.try_for_each(|len| sink.write(&piece[..len as usize]))
}

/// Writes a row for each character of the first `limit` bytes: number, count, code length, code.
pub fn list_codes(tuning: &Tuning, source: &mut Source, limit: u64, sink: &mut Sink) -> Result<()> {
    let counts = count(tuning, source, limit)?;
    let codes = tree_for(&counts)?.map_or_else(empty_table, |tree| tree.codes())?;
    let mut listing = String::new();
    for (character, (count, code)) in counts.iter().zip(&*codes).take(CHARACTERS).enumerate() {
        listing += format!("{character:3} {count:10} {:3} {code}", code.len()).trim_end();
        listing.push('\n');
    }
    sink.write(listing.as_bytes())
}
