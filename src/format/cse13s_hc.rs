//! CSE 13S from 2023: `HC`, two sizes, the tree in post-order and the codes, all low bit first.

use super::label::Label;
use super::whole_header;
use crate::error::{Error, Grow, Kind, Result, fail};
use crate::stream::{self, BitOrder, BitSink, End, Payload, Sink, Source, Trailer, Tuning};
use crate::tree::walk::Step;
use crate::tree::{Assembler, SYMBOLS, Tree, build};

/// The first two bytes.
pub const MAGIC: [u8; 2] = *b"HC";
/// The bytes before the tree.
pub const HEADER_SIZE: usize = 8;
/// With the two counts that are added, the weight of the root still fits 32 bits.
const LARGEST_INPUT: u64 = u32::MAX as u64 - 2;

/// All that comes before the codes.
pub struct Head {
    /// The size of the original.
    pub file_size: u32,
    /// The tree.
    pub tree: Tree<u8>,
    /// The bits that follow the tree in its last byte.
    lead: Vec<bool>,
}

fn tree_bytes(leaves: usize) -> usize {
    (10 * leaves - 1).div_ceil(8)
}

fn bits_of(byte: u8) -> impl Iterator<Item = bool> {
    (0..8).map(move |at| byte >> at & 1 == 1)
}

fn refuse_if_too_large(size: u64) -> Result<()> {
    if size > LARGEST_INPUT {
        fail!(
            UnsupportedInput,
            "the input is too large for the HC format, which holds {LARGEST_INPUT} bytes; the CSE 13S encode (huffman-encode) takes any file"
        );
    }
    Ok(())
}

pub(super) fn compress(tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<()> {
    refuse_if_too_large(source.size_hint().unwrap_or(0))?;
    let count = |source: &mut Source| stream::count_checked(tuning, source, LARGEST_INPUT + 1, |_, _| None);
    stream::read_twice(source, count, |mut counts, source| {
        let file_size = counts.iter().sum();
        refuse_if_too_large(file_size)?;
        counts[0] += 1;
        counts[255] += 1;
        let tree = build::by_oldest_first(&build::weights(&counts)?)?;
        let sizes = file_size | (tree.leaf_count() as u64) << 32;
        sink.write(&(u64::from(u16::from_le_bytes(MAGIC)) | sizes << 16).to_le_bytes())?;
        let mut dump = Vec::new();
        tree.walk(|step| match step {
            Step::Leaf(_, symbol) => {
                [true].into_iter().chain(bits_of(symbol)).try_for_each(|bit| dump.try_push(bit))
            }
            Step::Leave(_) => dump.try_push(false),
            Step::Enter(_) | Step::Between(_) => Ok(()),
        })?;
        let mut bits = BitSink::new(sink, BitOrder::LowFirst);
        bits.write_bits(dump)?;
        stream::encode_by_tree(tuning, source, file_size, &tree, None, &mut bits)?;
        bits.finish()
    })
}

impl Head {
    /// Reads what follows `start`, which is all that could be read of the first eight bytes.
    /// The messages have the words of the course's reference, which students search for.
    pub fn read_after(start: &[u8], source: &mut Source) -> Result<Self> {
        for ((number, expected), &got) in (1..).zip(MAGIC).zip(start) {
            if got != expected {
                fail!(
                    BadHeader,
                    "incorrect type{number}, expected {}, got {}",
                    expected.label(),
                    got.label()
                );
            }
        }
        let fields = u64::from_le_bytes(*whole_header::<HEADER_SIZE>(start).map_err(in_the_courses_words)?);
        let (file_size, leaves) = ((fields >> 16) as u32, (fields >> 48) as usize);
        if !(1..=SYMBOLS).contains(&leaves) {
            fail!(BadHeader, "the header gives {leaves} leaves, but a tree has 2 to {SYMBOLS}");
        }
        let (mut buffer, size) = (Vec::new(), tree_bytes(leaves));
        let bytes = source.read(&mut buffer, size)?;
        if bytes.len() < size {
            fail!(Truncated, "{END_OF_FILE}: the tree ends after {} of {size} bytes", bytes.len());
        }
        let mut bits = bytes.iter().copied().flat_map(bits_of);
        let tree = read_tree(&mut bits, leaves)?;
        Ok(Self { file_size, tree, lead: bits.collect() })
    }
}

fn read_tree(bits: &mut impl Iterator<Item = bool>, leaves: usize) -> Result<Tree<u8>> {
    let (mut tree, mut leaves_left) = (Assembler::default(), leaves);
    for node in 1..2 * leaves {
        match bits.next() {
            Some(true) if leaves_left > 0 => {
                leaves_left -= 1;
                tree.leaf(bits.take(8).zip(0..).map(|(bit, at)| u8::from(bit) << at).sum())?;
            }
            Some(false) if tree.subtrees() >= 2 => tree.join()?,
            Some(false) => {
                fail!(BadTree, "attempting to pop an empty Node stack: node {node} of the tree lacks a child")
            }
            _ => fail!(
                BadTree,
                "stack is non-empty after creating code tree: it has more than the header's {leaves} leaves"
            ),
        }
    }
    Ok(tree.finish())
}

const END_OF_FILE: &str = "unexpected end-of-file";

fn in_the_courses_words(error: Error) -> Error {
    if error.kind == Kind::Truncated {
        Error::new(error.kind, format!("{END_OF_FILE}: {error}"))
    } else {
        error
    }
}

pub(super) fn decompress(tuning: &Tuning, source: &mut Source, sink: &mut Sink) -> Result<Trailer> {
    let Head { file_size, tree, lead } =
        Head::read_after(source.read(&mut Vec::new(), HEADER_SIZE)?, source)?;
    let payload =
        Payload { tree: &tree, order: BitOrder::LowFirst, lead: &lead, end: End::After(file_size.into()) };
    let trailer = stream::decode(tuning, source, &payload, sink, None).map_err(in_the_courses_words)?;
    Ok(trailer.after((HEADER_SIZE + tree_bytes(tree.leaf_count())) as u64))
}
