//! Describes calls of the C library's I/O, whose wrappers are in diagnose/c/watch_io.c.

use super::memory::little_endian;
use super::observation::{Call, Variable};
use super::records::Entry;
use super::text::{self, WIDTH};
use std::collections::HashMap;

/// What an argument or a result means.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Number,
    Size,
    Byte,
    Text,
    /// Its size is the product of the `Size` arguments.
    Bytes,
    /// Like `Bytes`, but the call fills it.
    Buffer,
    /// The call fills it with a string.
    Line,
    /// The wrapper gives its descriptor.
    Stream,
    OpenFlags,
    Mode,
    Whence,
    /// A pointer of which it only matters whether it is NULL.
    Pointer,
    /// It is not shown.
    Hidden,
}

use Kind::*;

/// A function's name, parameters and result.
type Signature = (&'static str, &'static [(&'static str, Kind)], Kind);

const FD: (&str, Kind) = ("fd", Number);
const PATH: (&str, Kind) = ("path", Text);
const STREAM: (&str, Kind) = ("stream", Stream);

const SIGNATURES: &[Signature] = &[
    ("open", &[PATH, ("flags", OpenFlags), ("mode", Mode)], Number),
    ("creat", &[PATH, ("mode", Mode)], Number),
    ("close", &[FD], Number),
    ("read", &[FD, ("buf", Buffer), ("count", Size)], Number),
    ("write", &[FD, ("buf", Bytes), ("count", Size)], Number),
    ("lseek", &[FD, ("offset", Number), ("whence", Whence)], Number),
    ("fstat", &[FD], Number),
    ("fchmod", &[FD, ("mode", Mode)], Number),
    ("chmod", &[PATH, ("mode", Mode)], Number),
    ("unlink", &[PATH], Number),
    ("remove", &[PATH], Number),
    ("fopen", &[PATH, ("mode", Text)], Stream),
    ("fdopen", &[FD, ("mode", Text)], Stream),
    ("fclose", &[STREAM], Number),
    ("fflush", &[STREAM], Number),
    ("fread", &[("buf", Buffer), ("size", Size), ("count", Size), STREAM], Number),
    ("fwrite", &[("buf", Bytes), ("size", Size), ("count", Size), STREAM], Number),
    ("fgetc", &[STREAM], Byte),
    ("getc", &[STREAM], Byte),
    ("getchar", &[], Byte),
    ("fgets", &[("s", Line), ("size", Number), STREAM], Pointer),
    ("fputc", &[("c", Byte), STREAM], Byte),
    ("putc", &[("c", Byte), STREAM], Byte),
    ("putchar", &[("c", Byte)], Byte),
    ("fputs", &[("s", Text), STREAM], Hidden),
    ("puts", &[("s", Text)], Hidden),
    ("printf", &[("stream", Hidden), ("format", Text)], Number),
    ("fprintf", &[STREAM, ("format", Text)], Number),
    ("fseek", &[STREAM, ("offset", Number), ("whence", Whence)], Number),
    ("ftell", &[STREAM], Number),
    ("rewind", &[STREAM], Hidden),
];

/// The names that the headers may put in place of some of those.
const LARGE_FILE_NAMES: [&str; 5] = ["open64", "creat64", "fopen64", "lseek64", "fstat64"];
/// Where the result is among a wrapper's values.
const RESULT_INDEX: usize = 4;
const NULL_STREAM: i64 = -2;

pub fn wrapped_symbols() -> impl Iterator<Item = &'static str> {
    SIGNATURES.iter().map(|&(name, ..)| name).chain(LARGE_FILE_NAMES)
}

fn value_at(entry: &Entry, index: usize) -> Option<i64> {
    entry.arguments.chunks_exact(8).nth(index).map(|bytes| little_endian(bytes) as i64)
}

/// Reads calls in their order, and so knows which file each stream is.
#[derive(Default)]
pub struct LibraryCalls {
    paths: HashMap<i64, String>,
}

impl LibraryCalls {
    pub fn call(&mut self, before: &Entry, after: Option<&Entry>) -> Option<Call> {
        let &(function, parameters, result_kind) =
            SIGNATURES.iter().find(|(name, ..)| *name == before.text)?;
        let result = after.and_then(|after| value_at(after, RESULT_INDEX));
        let mut values = Vec::new();
        for (index, &(name, kind)) in parameters.iter().enumerate() {
            values.push((name, kind, value_at(before, index)?));
        }
        let sizes = || values.iter().filter(|(_, kind, _)| *kind == Size).map(|&(.., size)| size as u64);
        let size = sizes().fold(1, u64::saturating_mul);
        // `fread` counts in units of its first size.
        let unit = if sizes().count() > 1 { sizes().next()? } else { 1 };
        let lacks_mode =
            values.iter().any(|&(_, kind, flags)| kind == OpenFlags && flags as i32 & libc::O_CREAT == 0);

        let mut call = Call { function: function.into(), ..Call::default() };
        for &(name, kind, value) in
            values.iter().filter(|&&(_, kind, _)| kind != Hidden && !(kind == Mode && lacks_mode))
        {
            let variable = |value| Variable { name: name.into(), value, is_unset: false, is_argument: true };
            let is_to_be_filled = matches!(kind, Buffer | Line) && value != 0;
            let shown = if is_to_be_filled {
                self.text(Pointer, value, before, 0)
            } else {
                self.text(kind, value, before, size)
            };
            call.arguments.push(variable(shown));
            call.digests.push(0);
            if let (true, Some(after), Some(result @ 1..)) = (is_to_be_filled, after, result) {
                call.after.push(variable(self.text(kind, value, after, unit.saturating_mul(result as u64))));
            }
        }
        if let ("open" | "creat" | "fopen", Some(descriptor @ 0..)) = (function, result) {
            self.paths.insert(descriptor, call.arguments[0].value.clone());
        }
        if let (Some(after), Some(result)) = (after, result.filter(|_| result_kind != Hidden)) {
            let value = self.text(result_kind, result, after, 0);
            call.result =
                Some(Variable { name: "result".into(), value, is_unset: false, is_argument: false });
        }
        Some(call)
    }

    fn text(&self, kind: Kind, value: i64, entry: &Entry, size: u64) -> String {
        let bytes = |size| entry.memory.read_up_to(value as u64, size);
        match (kind, value) {
            (Text | Bytes | Buffer | Line | Pointer, 0) | (Stream, NULL_STREAM) => "NULL".into(),
            (Text | Line, _) => text::string(&bytes(WIDTH as u64), WIDTH),
            (Bytes | Buffer, _) => text::hexadecimal(&bytes(size.min(WIDTH as u64)), size, WIDTH),
            (Pointer, _) => "-> ...".into(),
            (Stream, _) if self.paths.contains_key(&value) => format!("-> the file {}", self.paths[&value]),
            (Stream, 0..=2) => ["stdin", "stdout", "stderr"][value as usize].into(),
            (Stream, _) => "-> a FILE".into(),
            (Byte, _) => text::character(value),
            (Size, _) => (value as u64).to_string(),
            (OpenFlags, _) => open_flags(value as i32),
            (Mode, 1..) => format!("0{value:o}"),
            (Whence, 0..=2) => ["SEEK_SET", "SEEK_CUR", "SEEK_END"][value as usize].into(),
            (Number | Mode | Whence | Hidden, _) => value.to_string(),
        }
    }
}

fn open_flags(flags: i32) -> String {
    let access = ["O_RDONLY", "O_WRONLY", "O_RDWR", "O_WRONLY | O_RDWR"][(flags & 3) as usize];
    let (mut text, mut rest) = (access.to_owned(), flags & !3);
    for (flag, name) in [
        (libc::O_CREAT, "O_CREAT"),
        (libc::O_EXCL, "O_EXCL"),
        (libc::O_TRUNC, "O_TRUNC"),
        (libc::O_APPEND, "O_APPEND"),
        (libc::O_CLOEXEC, "O_CLOEXEC"),
    ] {
        if rest & flag != 0 {
            text += &format!(" | {name}");
            rest &= !flag;
        }
    }
    if rest != 0 {
        text += &format!(" | 0{rest:o}");
    }
    text
}
