//! What a reader can find wrong with a file.

/// All that is wrong with one file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Reading {
    /// Why it is not a valid compressed form of the input, in the file's order.
    pub defects: Vec<Defect>,
    /// It is valid, but larger than needed, or not the reference's bytes where those are demanded.
    pub departure: Option<Defect>,
}

/// One wrong field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Defect {
    /// As the hand-out calls it.
    pub field: &'static str,
    /// The offset in the file of the first wrong or missing bit. A byte's lowest bit is its first.
    pub bit: u64,
    pub mismatch: Mismatch,
}

/// How a field differs from what it should be.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mismatch {
    Number {
        expected: u64,
        got: u64,
    },
    /// The magic number, or up to 8 bytes of another field from the one that has the wrong bit.
    Bytes {
        expected: Vec<u8>,
        got: Vec<u8>,
    },
    /// Up to 16, from the wrong bit. If the tree is unreadable, the reference's is expected.
    Bits {
        expected: Vec<bool>,
        got: Vec<bool>,
    },
    /// The file ends, at this size, before the field does. As much of the field as is there is right,
    /// but for zeros that fill the last byte.
    EndsEarly {
        size: usize,
    },
    /// The input has this byte, and the tree does not.
    NoLeaf {
        byte: u8,
    },
    /// The tree is one leaf, which has no code.
    LoneLeaf,
    /// With the file's own tree, the byte at this index of the input comes back wrong.
    Decodes {
        index: usize,
        expected: u8,
        got: u8,
    },
    /// The sizes are of the whole file, in bytes.
    TooLarge {
        most: usize,
        got: usize,
    },
    /// Each is drawn as ((a, b), c), and clipped to the part where they first differ.
    OtherTree {
        expected: String,
        got: String,
    },
    /// This many bits follow the last code, which is more than fill its byte.
    Trailing {
        bits: usize,
    },
}

impl Defect {
    pub(super) fn ends_early(field: &'static str, file: &[u8]) -> Defect {
        Defect { field, bit: 8 * file.len() as u64, mismatch: Mismatch::EndsEarly { size: file.len() } }
    }
}
