//! The one error type: a kind for programs and a message for people.

use std::borrow::Cow;
use std::collections::TryReserveError;
use std::{fmt, io};

/// What went wrong. Each has a `HuffmanStatus` of the same name, which describes it.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    BadArgument,
    NoMemory,
    ReadFailed,
    WriteFailed,
    SpoolFailed,
    BadHeader,
    BadTree,
    BadPayload,
    Truncated,
    UnsupportedInput,
    InputChanged,
    OutputTooSmall,
}

/// A failure and its cause.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The class of failure.
    pub kind: Kind,
    /// One line, without the name of the file.
    pub message: Cow<'static, str>,
}

/// The result of anything that can fail.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    /// A failed allocation. Reporting it allocates nothing.
    pub const NO_MEMORY: Self = Self { kind: Kind::NoMemory, message: Cow::Borrowed("out of memory") };

    /// An error with the given message.
    pub fn new(kind: Kind, message: impl Into<Cow<'static, str>>) -> Self {
        let message = message.into();
        Self { kind, message }
    }

    /// A byte of input that a course's format cannot hold.
    pub fn unsupported_byte(byte: u8, offset: u64, reason: &str) -> Self {
        // An editor hides a byte order mark. One byte does not prove that there is one.
        let is_mark = offset == 0 && matches!(byte, 0xEF | 0xFE | 0xFF);
        let hint = if is_mark { " (the byte that a byte order mark starts with)" } else { "" };
        let advice = "the CSE 13S encode (huffman-encode) takes any file";
        Self::new(
            Kind::UnsupportedInput,
            format!("byte {byte:#04x} at offset {offset}{hint} {reason}; {advice}"),
        )
    }

    /// A failed system call, worded as `strerror` words it.
    pub fn from_io(kind: Kind, action: &str, cause: &io::Error) -> Self {
        let cause = cause.to_string();
        let reason = cause.split(" (os error").next().unwrap_or(&cause);
        Self::new(kind, format!("{action}: {reason}"))
    }
}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::NO_MEMORY
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

/// Returns early with an error of the named kind and a formatted message.
macro_rules! fail {
    ($kind:ident, $($message:tt)+) => {
        return Err($crate::error::Error::new($crate::error::Kind::$kind, format!($($message)+)))
    };
}
pub(crate) use fail;

/// Ways to grow a vector that report a lack of memory, where `Vec`'s own would abort.
pub trait Grow<T> {
    /// Appends `item`.
    fn try_push(&mut self, item: T) -> Result<()>;

    /// Appends `items`.
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone;

    /// Appends default values until there are at least `len` items.
    fn try_grow_to(&mut self, len: usize) -> Result<()>
    where
        T: Clone + Default;
}

impl<T> Grow<T> for Vec<T> {
    #[inline]
    fn try_push(&mut self, item: T) -> Result<()> {
        self.try_reserve(1)?;
        self.push(item);
        Ok(())
    }

    #[inline]
    fn try_extend(&mut self, items: &[T]) -> Result<()>
    where
        T: Clone,
    {
        self.try_reserve(items.len())?;
        self.extend_from_slice(items);
        Ok(())
    }

    fn try_grow_to(&mut self, len: usize) -> Result<()>
    where
        T: Clone + Default,
    {
        if len > self.len() {
            self.try_reserve(len - self.len())?;
            self.resize(len, T::default());
        }
        Ok(())
    }
}

/// An empty vector that need not grow for `len` items.
#[inline]
pub fn with_room<T>(len: usize) -> Result<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(len)?;
    Ok(items)
}

/// An array of copies of `item`, made on the heap.
pub fn boxed<T: Clone, const N: usize>(item: T) -> Result<Box<[T; N]>> {
    let mut items = with_room(N)?;
    items.resize(N, item);
    items.try_into().map_err(|_| Error::NO_MEMORY)
}

/// Text from a user, such as a path, with control characters escaped so a message stays one line.
pub fn one_line(text: &[u8]) -> String {
    let mut line = String::new();
    for chunk in text.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() {
                line.extend(character.escape_default());
            } else {
                line.push(character);
            }
        }
        line.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    line
}
