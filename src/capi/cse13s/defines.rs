//! defines.h. MAGIC is in build.rs, because cbindgen would write it in decimal.

/// The size of the I/O buffers, in bytes.
pub const BLOCK: usize = 4096;

/// The number of symbols: one for each byte value.
pub const ALPHABET: usize = 256;

/// The bytes that the longest code needs.
pub const MAX_CODE_SIZE: usize = ALPHABET / 8;

/// The bytes in the dump of a tree that has every symbol.
pub const MAX_TREE_SIZE: usize = 3 * ALPHABET - 1;
