//! What a file seems to be, from its first bytes. It explains errors, and never decides a result.

use super::cse13s::Edition;
use super::{cs246, cse13s_hc};
use crate::error::{Error, Grow, Kind, Result};
use crate::stream::{Source, Watch};
use crate::sys::lock::Lock;

/// The longest header that tells a type: CS 246's of 2017.
const HEAD: usize = 2 * cs246::HEADER_SIZE;

/// The types of file that people give to a decoder.
#[allow(missing_docs)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileType {
    Cse13s,
    Cse13sHc,
    Cs246,
    Cs246Of2017,
    Ece368,
    Tree,
    Encoding,
    Text,
    /// Not a course's, with its description.
    Other(&'static str),
}

const SIGNATURES: [(&[u8], &str); 12] = [
    (b"\x1f\x8b", "a gzip file"),
    (b"\x28\xb5\x2f\xfd", "a zstd file"),
    (b"\xfd7zX", "an xz file"),
    (b"BZh", "a bzip2 file"),
    (b"PK\x03\x04", "a zip file"),
    (b"7z\xbc\xaf", "a 7-Zip file"),
    (b"\x04\x22\x4d\x18", "an LZ4 file"),
    (b"\x1f\x9d", "a compress (.Z) file"),
    (b"\x7fELF", "an ELF program or library"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"%PDF", "a PDF document"),
];

impl FileType {
    /// The type of a file that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        let first_word = u32::from_le_bytes(*head.first_chunk()?);
        if let Some((_, name)) = SIGNATURES.iter().find(|(signature, _)| head.starts_with(signature)) {
            return Some(Self::Other(name));
        }
        let is_text = head.iter().all(|byte| byte.is_ascii_whitespace() || !byte.is_ascii_control());
        Some(match head {
            _ if Edition::ALL.iter().any(|edition| edition.magic() == first_word) => Self::Cse13s,
            _ if head.starts_with(&cse13s_hc::MAGIC) && !is_text => Self::Cse13sHc,
            _ if head.get(257..262) == Some(b"ustar") => Self::Other("a tar file"),
            _ if are_counts(head) && head.len() == HEAD && head.iter().any(|&byte| byte != 0) => {
                Self::Cs246Of2017
            }
            _ if are_counts(&head[..head.len().min(cs246::HEADER_SIZE)]) => Self::Cs246,
            _ if (1..=256).contains(&first_word) => Self::Ece368,
            _ if head.iter().all(|byte| b"01\r\n".contains(byte)) => Self::Encoding,
            [b'(', ..] if is_text && head.iter().take(4).skip(1).any(|byte| b"(,".contains(byte)) => {
                Self::Tree
            }
            _ if is_text && head.utf8_chunks().next()?.valid().len() + 3 >= head.len() => Self::Text,
            _ => return None,
        })
    }

    /// Whether `head` seems to start a course's compressed file, rather than to be padding.
    pub fn starts_compressed_file(head: &[u8]) -> bool {
        match Self::of(head) {
            Some(Self::Cs246) => head.len() >= cs246::HEADER_SIZE && head.iter().any(|&byte| byte != 0),
            found => head.len() > 5 && found.is_some_and(Self::is_compressed),
        }
    }

    fn is_compressed(self) -> bool {
        matches!(self, Self::Cse13s | Self::Cse13sHc | Self::Cs246 | Self::Cs246Of2017 | Self::Ece368)
    }

    fn description(self) -> &'static str {
        match self {
            Self::Cse13s => "a CSE 13S file of 2021 or 2022, which decode reads",
            Self::Cse13sHc => "a CSE 13S file of 2023 or later (HC), which dehuff reads",
            Self::Cs246 => "a CS 246 file, which huffmann reads",
            Self::Cs246Of2017 => "a CS 246 file of 2017, with 256 counts, which we do not read",
            Self::Ece368 => "an ECE 368 file, which unhuff reads",
            Self::Tree => "a COMP2521 .tree file",
            Self::Encoding => "a COMP2521 .enc file",
            Self::Text => "plain text",
            Self::Other(description) => description,
        }
    }
}

/// Whether `bytes` look like 32-bit counts, nearly all of which are under 16 million.
fn are_counts(bytes: &[u8]) -> bool {
    let counts: &[[u8; 4]] = bytes.as_chunks().0;
    let large = counts.iter().filter(|count| count[3] != 0).count();
    // A few bytes are told from ECE 368's count of leaves only by text's lack of NULs.
    let is_distinct = counts.len() >= 32 || counts[0] == [0; 4];
    is_distinct && large <= counts.len() / 32
}

/// Adds to an error about a file's content what the file seems to be, if that is not `expected`.
pub fn explain(error: Error, expected: FileType, head: &[u8]) -> Error {
    let is_about_content =
        matches!(error.kind, Kind::BadHeader | Kind::BadTree | Kind::BadPayload | Kind::Truncated);
    let is_news = |found: &FileType| match *found {
        FileType::Text => expected.is_compressed(),
        found => found != expected,
    };
    match FileType::of(head).filter(is_news) {
        Some(found) if is_about_content => {
            Error::new(error.kind, format!("{error}; it seems to be {}", found.description()))
        }
        _ => error,
    }
}

/// Runs `read` on `source`, and explains its error.
pub fn reading<T>(
    expected: FileType,
    mut source: Source,
    read: impl FnOnce(&mut Source) -> Result<T>,
) -> Result<T> {
    match source {
        Source::Memory(bytes) => {
            read(&mut source).map_err(|error| explain(error, expected, &bytes[..bytes.len().min(HEAD)]))
        }
        Source::Descriptor(fd, watch) => {
            let head = Head { bytes: Lock::new(Vec::new()), next: watch };
            let mut source = Source::Descriptor(fd, Some(&head));
            read(&mut source).map_err(|error| {
                // A pipe could keep the message waiting.
                if source.size_hint().is_some() {
                    let _unreadable = source.read(&mut Vec::new(), HEAD);
                }
                explain(error, expected, &head.bytes.lock())
            })
        }
    }
}

struct Head<'a> {
    bytes: Lock<Vec<u8>>,
    next: Option<&'a dyn Watch>,
}

impl Watch for Head<'_> {
    fn see(&self, bytes: &[u8]) -> Result<()> {
        let mut head = self.bytes.lock();
        let wanted = bytes.len().min(HEAD - head.len());
        head.try_extend(&bytes[..wanted])?;
        self.next.map_or(Ok(()), |next| next.see(bytes))
    }
}
