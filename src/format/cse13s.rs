//! CSE 13S: a 16-byte header, the tree in post-order, and the codes, low bit first.

use super::whole_header;
use crate::error::{Result, fail, with_room};
use crate::stream::{self, BitOrder, BitSink, End, Payload, Sink, Source, Trailer, Tuning};
use crate::tree::{Histogram, SYMBOLS, Tree, build, postorder};

/// The size of the dump of a tree with every byte value.
pub const MAX_TREE_SIZE: usize = 3 * SYMBOLS - 1;
/// What the header stores for input that is not a regular file: one with mode 0600.
const PRIVATE_FILE: u16 = 0o100600;

/// The terms in which the course was set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Edition {
    /// Spring 2021.
    S21,
    /// Fall 2021.
    F21,
    /// Winter 2022.
    W22,
    /// Fall 2022.
    F22,
}

impl Edition {
    /// Every edition, oldest first.
    pub const ALL: [Self; 4] = [Self::S21, Self::F21, Self::W22, Self::F22];

    /// The short name that users know it by.
    pub const fn name(self) -> &'static str {
        match self {
            Self::S21 => "s21",
            Self::F21 => "f21",
            Self::W22 => "w22",
            Self::F22 => "f22",
        }
    }

    /// The number that its files start with.
    pub const fn magic(self) -> u32 {
        match self {
            Self::S21 => 0xDEAD_BEEF,
            Self::F21 => 0xBEEF_D00D,
            Self::W22 | Self::F22 => 0xBEEF_BBAD,
        }
    }

    /// Makes sure of two leaves, so that every symbol has a code.
    pub fn pad(self, counts: &mut Histogram) {
        if self == Self::F22 {
            counts[0] = counts[0].max(1);
            counts[1] = counts[1].max(1);
        } else {
            counts[0] = counts[0].saturating_add(1);
            counts[255] = counts[255].saturating_add(1);
        }
    }
}

/// The fields that a file starts with, as header.h describes them.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug)]
pub struct Header {
    pub magic: u32,
    pub permissions: u16,
    pub tree_size: u16,
    pub file_size: u64,
}

impl Header {
    /// The size in the file.
    pub const SIZE: usize = 16;

    /// Splits the first bytes of a file into fields, without judging them.
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let fields = u128::from_le_bytes(*whole_header(bytes)?);
        Ok(Self {
            magic: fields as u32,
            permissions: (fields >> 32) as u16,
            tree_size: (fields >> 48) as u16,
            file_size: (fields >> 64) as u64,
        })
    }

    fn to_bytes(self) -> [u8; Self::SIZE] {
        let fields = u128::from(self.magic)
            | u128::from(self.permissions) << 32
            | u128::from(self.tree_size) << 48
            | u128::from(self.file_size) << 64;
        fields.to_le_bytes()
    }

    /// Refuses an unknown magic number or an impossible tree size.
    pub fn check(&self) -> Result<()> {
        let Self { magic, tree_size, .. } = *self;
        let is_known = |magic| Edition::ALL.iter().any(|edition| edition.magic() == magic);
        if is_known(magic.swap_bytes()) {
            fail!(
                BadHeader,
                "Invalid magic number {magic:#010x}: its bytes are swapped, and the header must be little-endian"
            );
        }
        if !is_known(magic) {
            fail!(BadHeader, "Invalid magic number {magic:#010x}: not a CSE 13S compressed file");
        }
        if !(2..=MAX_TREE_SIZE).contains(&tree_size.into()) {
            fail!(BadHeader, "tree_size is {tree_size}, but a tree dump has 2 to {MAX_TREE_SIZE} bytes");
        }
        Ok(())
    }

    /// The tree in `dump`, which is all that could be read of the `tree_size` bytes.
    pub fn parse_tree(&self, dump: &[u8]) -> Result<Tree<u8>> {
        let size = self.tree_size;
        let Some(dump) = dump.get(..size.into()) else {
            fail!(Truncated, "tree dump ends after {} of {size} bytes", dump.len());
        };
        match postorder::parse(dump)? {
            Ok(tree) => Ok(tree),
            Err(fault) => {
                let (at, in_file) = (fault.offset, Self::SIZE + fault.offset);
                fail!(
                    BadTree,
                    "tree dump of {size} bytes goes wrong at byte {at} (file offset {in_file}): {fault}"
                )
            }
        }
    }

    /// Checks this header, and reads the tree that follows it.
    pub fn read_tree(&self, source: &mut Source) -> Result<Tree<u8>> {
        self.check()?;
        self.parse_tree(source.read(&mut Vec::new(), self.tree_size.into())?)
    }
}

pub(super) fn compress(tuning: &Tuning, edition: Edition, source: Source, sink: &mut Sink) -> Result<()> {
    let mode = source.file_mode();
    let count = |source: &mut Source| stream::count(tuning, source);
    stream::read_twice(source, count, |mut counts, source| {
        write(tuning, edition, mode, &mut counts, source, sink)
    })
}

fn write(
    tuning: &Tuning,
    edition: Edition,
    mode: Option<u16>,
    counts: &mut Histogram,
    source: &mut Source,
    sink: &mut Sink,
) -> Result<()> {
    let file_size = counts.iter().sum();
    edition.pad(counts);
    let tree = build::by_insertion(&build::weights(counts)?)?;
    let header = Header {
        magic: edition.magic(),
        permissions: mode.unwrap_or(PRIVATE_FILE),
        tree_size: 3 * tree.leaf_count() as u16 - 1,
        file_size,
    };
    let mut head = with_room(Header::SIZE + MAX_TREE_SIZE)?;
    head.extend(header.to_bytes());
    postorder::write(&tree, &mut head)?;
    sink.write(&head)?;
    let mut bits = BitSink::new(sink, BitOrder::LowFirst);
    stream::encode_by_tree(tuning, source, file_size, &tree, None, &mut bits)?;
    bits.finish()
}

pub(super) fn decompress(tuning: &Tuning, source: &mut Source, sink: &mut Sink) -> Result<Trailer> {
    let header = Header::parse(source.read(&mut Vec::new(), Header::SIZE)?)?;
    let tree = header.read_tree(source)?;
    let trailer = decode_payload(tuning, source, &tree, header.file_size, sink)?;
    Ok(trailer.after(Header::SIZE as u64 + u64::from(header.tree_size)))
}

/// Decodes `size` bytes from the codes that follow the tree.
pub fn decode_payload(
    tuning: &Tuning,
    source: &mut Source,
    tree: &Tree<u8>,
    size: u64,
    sink: &mut Sink,
) -> Result<Trailer> {
    let payload = Payload { tree, order: BitOrder::LowFirst, lead: &[], end: End::After(size) };
    stream::decode(tuning, source, &payload, sink, None)
}
