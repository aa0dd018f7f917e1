//! character.h

/// The most bytes in a character, without its NUL.
pub const MAX_CHARACTER_LEN: usize = 4;
