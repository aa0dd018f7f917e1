//! ECE 368: a count of leaves, the tree in pre-order, the codes and an end marker, high bit first.

use super::whole_header;
use crate::error::{Grow, Result, fail};
use crate::stream::{self, BitOrder, BitSink, End, Payload, Sink, Source, Trailer, Tuning};
use crate::tree::{Histogram, Node, SYMBOLS, Tree, build, preorder};

const END_MARKER: u8 = 0xFF;

pub(super) fn compress(tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<()> {
    let objection = |byte, _| {
        (byte == END_MARKER).then_some("is the end marker of the ECE 368 format, which cannot hold it")
    };
    let count = |source: &mut Source| stream::count_checked(tuning, source, u64::MAX, objection);
    stream::read_twice(source, count, |counts, source| write(tuning, &counts, source, sink))
}

fn write(tuning: &Tuning, counts: &Histogram, source: &mut Source, sink: &mut Sink) -> Result<()> {
    let mut leaves = build::weights(counts)?;
    leaves.try_push((END_MARKER, 1))?;
    let tree = build::by_heapify(&leaves)?;
    let mut codes = tree.codes()?;
    // Without its code, a marker that has appeared since the count is an error and not an early end.
    let marker_code = std::mem::take(&mut codes[usize::from(END_MARKER)]);

    sink.write(&(leaves.len() as u32).to_le_bytes())?;
    let mut bits = BitSink::new(sink, BitOrder::HighFirst);
    bits.write_bits(preorder::write(&tree)?)?;
    stream::encode(tuning, source, counts.iter().sum(), &codes, None, &mut bits)?;
    bits.write_bits(marker_code.bits())?;
    bits.finish()
}

/// Reads the header and the tree. Also returns the bits that follow the tree in its last byte.
pub fn read_tree(source: &mut Source) -> Result<(Tree<u8>, Vec<bool>)> {
    let mut buffer = Vec::new();
    let leaves = u32::from_le_bytes(*whole_header(source.read(&mut buffer, 4)?)?) as usize;
    if !(1..=SYMBOLS).contains(&leaves) {
        fail!(
            BadHeader,
            "the header gives {leaves} leaves, but a tree has 1 to {SYMBOLS}: not an ECE 368 compressed file"
        );
    }
    let size = preorder::bit_count(leaves).div_ceil(8);
    let bytes = source.read(&mut buffer, size)?;
    if bytes.len() < size {
        fail!(Truncated, "the tree ends after {} of {size} bytes", bytes.len());
    }
    let mut bits = bytes.iter().flat_map(|byte| (0..8).rev().map(move |at| byte >> at & 1 == 1));
    let tree = preorder::read(&mut bits, leaves)?;
    if !tree.nodes().contains(&Node::Leaf(END_MARKER)) {
        fail!(BadTree, "the tree has no leaf for the end marker, 0xff");
    }
    Ok((tree, bits.collect()))
}

pub(super) fn decompress(tuning: &Tuning, source: &mut Source, sink: &mut Sink) -> Result<Trailer> {
    let (tree, lead) = read_tree(source)?;
    let payload =
        Payload { tree: &tree, order: BitOrder::HighFirst, lead: &lead, end: End::Marker(END_MARKER) };
    let head_size = 4 + preorder::bit_count(tree.leaf_count()).div_ceil(8);
    Ok(stream::decode(tuning, source, &payload, sink, None)?.after(head_size as u64))
}
