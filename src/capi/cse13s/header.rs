//! header.h

/// The first 16 bytes of a compressed file.
#[repr(C)]
pub struct Header {
    /// MAGIC.
    pub magic: u32,
    /// The low 16 bits of the original's st_mode.
    pub permissions: u16,
    /// The bytes in the tree dump: three for each leaf, less one.
    pub tree_size: u16,
    /// The bytes in the original.
    pub file_size: u64,
}
