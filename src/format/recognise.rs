//! What a file seems to be, from its first bytes. It explains errors, and never decides a result.
//!
//! A wrong guess is worse than none. So each one needs a signature, a header and tree that the
//! format's own reader accepts, or counts that agree with the size of the file.

use super::comp2521::tree_file;
use super::cse13s::{self, Edition};
use super::{cs246, cse13s_hc, ece368};
use crate::error::{Error, Grow, Kind, Result};
use crate::stream::{Source, Watch};
use crate::sys::lock::Lock;
use crate::tree::SYMBOLS;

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

const SIGNATURES: [(&[u8], &str); 11] = [
    (b"\x1f\x8b\x08", "a gzip file"),
    (b"\x28\xb5\x2f\xfd", "a zstd file"),
    (b"\xfd7zX", "an xz file"),
    (b"PK\x03\x04", "a zip file"),
    (b"7z\xbc\xaf", "a 7-Zip file"),
    (b"\x04\x22\x4d\x18", "an LZ4 file"),
    (b"\x1f\x9d\x90", "a compress (.Z) file"),
    (b"\x7fELF", "an ELF program or library"),
    (b"\x89PNG", "a PNG image"),
    (b"\xff\xd8\xff", "a JPEG image"),
    (b"%PDF-", "a PDF document"),
];

/// What is known of a file.
#[derive(Clone, Copy)]
pub struct Sample<'a> {
    /// Its first bytes.
    pub head: &'a [u8],
    /// Its size, which a pipe does not tell.
    pub size: Option<u64>,
}

impl Sample<'_> {
    /// Whether these bytes start a course's compressed file, which more may follow.
    pub fn starts_compressed_file(self) -> bool {
        let is_compressed = |sample: Self| sample.file_type().is_some_and(FileType::is_compressed);
        // A few bytes of padding may be a magic number by chance.
        self.head.len() > 5 && (is_compressed(self) || is_compressed(Self { size: None, ..self }))
    }

    fn file_type(self) -> Option<FileType> {
        if self.is_cse13s() {
            Some(FileType::Cse13s)
        } else if self.is_cse13s_hc() {
            Some(FileType::Cse13sHc)
        } else if ece368::read_tree(&mut Source::Memory(self.head)).is_ok() {
            Some(FileType::Ece368)
        } else if self.starts_with_counts(HEAD) {
            Some(FileType::Cs246Of2017)
        } else if self.starts_with_counts(cs246::HEADER_SIZE) {
            Some(FileType::Cs246)
        } else if let Some(description) = self.foreign_type() {
            Some(FileType::Other(description))
        } else if self.is_tree() {
            Some(FileType::Tree)
        } else if !self.is_text() {
            None
        } else if self.is_encoding() {
            Some(FileType::Encoding)
        } else {
            Some(FileType::Text)
        }
    }

    fn is_whole_file(self) -> bool {
        self.size == Some(self.head.len() as u64)
    }

    fn is_cse13s(self) -> bool {
        if let Ok(header) = cse13s::Header::parse(self.head) {
            return header.check().is_ok();
        }
        let has_magic = |edition: &Edition| self.head.starts_with(&edition.magic().to_le_bytes());
        !self.is_whole_file() && Edition::ALL.iter().any(has_magic)
    }

    fn is_cse13s_hc(self) -> bool {
        let Some((header, rest)) = self.head.split_at_checked(cse13s_hc::HEADER_SIZE) else {
            return false;
        };
        match cse13s_hc::Head::read_after(header, &mut Source::Memory(rest)) {
            Ok(_) => true,
            Err(error) => error.kind == Kind::Truncated && !self.is_whole_file(),
        }
    }

    /// Whether the first `header_size` bytes are CS 246's counts. Any small numbers could be, so they
    /// must predict the file's size. If that is unknown, they must be the counts of ordinary text.
    fn starts_with_counts(self, header_size: usize) -> bool {
        let Some(header) = self.head.get(..header_size) else { return false };
        let mut counts = [0; SYMBOLS];
        for (count, bytes) in counts.iter_mut().zip(header.as_chunks().0) {
            let Ok(value) = u64::try_from(i32::from_le_bytes(*bytes)) else { return false };
            *count = value;
        }
        let Ok(Some(tree)) = cs246::tree_for(&counts) else { return false };
        let Some(size) = self.size else {
            let counts_only_text = (0..=u8::MAX).all(|byte| is_text_byte(byte) || counts[byte as usize] == 0);
            return counts_only_text && tree.leaf_count() > 1 && counts.iter().all(|&count| count < 1 << 24);
        };
        let Ok(codes) = tree.codes() else { return false };
        let bits: u64 = counts.iter().zip(&*codes).map(|(count, code)| count * u64::from(code.len())).sum();
        size == header_size as u64 + bits.div_ceil(8)
    }

    fn foreign_type(self) -> Option<&'static str> {
        let has_at = |offset: usize, bytes: &[u8]| self.head.get(offset..offset + bytes.len()) == Some(bytes);
        // Text can hold the letters of these two signatures, so they need the bytes that follow.
        if has_at(0, b"BZh") && has_at(4, b"1AY&SY") {
            return Some("a bzip2 file");
        }
        if has_at(257, b"ustar\0") || has_at(257, b"ustar  \0") {
            return Some("a tar file");
        }
        SIGNATURES.iter().find(|(signature, _)| has_at(0, signature)).map(|&(_, description)| description)
    }

    fn is_tree(self) -> bool {
        const CONVINCING_START: usize = 16;
        if !self.head.starts_with(b"(") {
            return false;
        }
        // The sample may end inside a character.
        let end = self.head.iter().rposition(u8::is_ascii).map_or(0, |last| last + 1);
        match tree_file::parse(&self.head[..end]) {
            // The reader ignores what follows the root, but prose may well start with "(a,b)".
            Ok(tree) => tree_file::write(&tree).is_ok_and(|written| written == self.head.trim_ascii_end()),
            Err(error) => error.kind == Kind::Truncated && !self.is_whole_file() && end >= CONVINCING_START,
        }
    }

    fn is_text(self) -> bool {
        // One binary file in fifty starts with four bytes of text.
        let is_enough = self.head.len() > 4 || (self.head.len() == 4 && self.is_whole_file());
        let is_utf8 = match std::str::from_utf8(self.head) {
            Ok(_) => true,
            Err(error) => error.error_len().is_none() && !self.is_whole_file(),
        };
        is_enough && is_utf8 && self.head.iter().all(|&byte| is_text_byte(byte))
    }

    fn is_encoding(self) -> bool {
        let digits = self.head.trim_ascii_end();
        digits.len() > 4 && digits.iter().all(|byte| b"01".contains(byte))
    }
}

fn is_text_byte(byte: u8) -> bool {
    byte.is_ascii_whitespace() || !byte.is_ascii_control()
}

impl FileType {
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

/// Adds to an error about a file's content what the file seems to be, if that is not `expected`.
pub fn explain(error: Error, expected: FileType, sample: Sample) -> Error {
    if !matches!(error.kind, Kind::BadHeader | Kind::BadTree | Kind::BadPayload | Kind::Truncated) {
        return error;
    }
    let Some(found) = sample.file_type() else { return error };
    // COMP2521's files are plain text themselves.
    if found == expected || (found == FileType::Text && !expected.is_compressed()) {
        return error;
    }
    Error::new(error.kind, format!("{error}; it seems to be {}", found.description()))
}

/// Runs `read` on `source`, and explains its error.
pub fn reading<T>(
    expected: FileType,
    mut source: Source,
    read: impl FnOnce(&mut Source) -> Result<T>,
) -> Result<T> {
    let size = source.size_hint();
    match source {
        Source::Memory(bytes) => {
            let head = &bytes[..bytes.len().min(HEAD)];
            read(&mut source).map_err(|error| explain(error, expected, Sample { head, size }))
        }
        Source::Descriptor(fd, watch) => {
            let head = Head { bytes: Lock::new(Vec::new()), next: watch };
            let mut source = Source::Descriptor(fd, Some(&head));
            read(&mut source).map_err(|error| {
                // A pipe could keep the message waiting.
                if size.is_some() {
                    let _unreadable = source.read(&mut Vec::new(), HEAD);
                }
                explain(error, expected, Sample { head: &head.bytes.lock(), size })
            })
        }
    }
}

/// Keeps the first bytes that are read from a descriptor.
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
