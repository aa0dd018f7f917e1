//! header.h

/// The first 16 bytes of a compressed file.
#[repr(C)]
pub struct Header {
    /// The magic number, MAGIC, which marks the file as a compressed one.
    pub magic: u32,
    /// The low 16 bits of the original file's st_mode.
    pub permissions: u16,
    /// The size of the tree dump in bytes: three for each leaf, minus one.
    pub tree_size: u16,
    /// The size of the original file in bytes.
    pub file_size: u64,
}
