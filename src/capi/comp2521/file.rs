//! File.h

use super::fatal::{about, allocated, or_exit};
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::capi::boundary::pointers::string;
use crate::error::{Error, Kind, Result, fail, one_line};
use crate::format::comp2521::character::CharacterReader;
use crate::stream::Source;
use crate::sys::msan;
use std::ffi::{CString, c_char};
use std::io;

/// The private state of a File.
pub struct file {}

struct OpenFile {
    name: CString,
    /// A C stream, so that `exit` flushes a file that was never closed, as with the course's File.c.
    stream: *mut libc::FILE,
    /// Reads the stream's descriptor, if it is open for reading.
    reader: Option<CharacterReader<'static>>,
}

impl Private for OpenFile {
    type Handle = file;
    const TAG: [u8; 8] = *b"huff:fi\xfe";
    const MODULE: &str = "File.c";
    const ADVICE: &str = "; 23T3's File.c needs libhuffman-comp2521-23t3, and later ones libhuffman";
}

/// A text file, open for either reading or writing.
pub type File = *mut file;

/// Opens a file to read its characters.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileOpenToRead(filename: *mut c_char) -> File {
    if is_replaced!("", FileClose) && !is_replaced!("", FileOpenToRead) {
        OpenFile::die_without("FileOpenToRead");
    }
    // SAFETY: by the C contract, `filename` is NULL or a string.
    or_exit(unsafe { open(filename, true) })
}

/// Creates or empties a file to write to.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileOpenToWrite(filename: *mut c_char) -> File {
    if is_replaced!("", FileClose) && !is_replaced!("", FileOpenToWrite) {
        OpenFile::die_without("FileOpenToWrite");
    }
    // SAFETY: by the C contract, `filename` is NULL or a string.
    or_exit(unsafe { open(filename, false) })
}

/// Writes anything that is still buffered, closes the file and frees the File.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileClose(file: File) {
    // SAFETY: by the C contract, `file` is NULL or open, and so is its stream.
    let failed = unsafe { OpenFile::close("FileClose", file).filter(|file| libc::fclose(file.stream) != 0) };
    or_exit(failed.map_or(Ok(()), |file| Err(write_failed(&file))));
}

/// Stores the next character and a NUL in buffer, which needs MAX_CHARACTER_LEN + 1 bytes.
/// Returns false at the end. A byte that is not part of a UTF-8 sequence is a character by itself.
///
/// cbindgen:ptrs-as-arrays=[[buffer;]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileReadCharacter(file: File, buffer: *mut c_char) -> bool {
    // SAFETY: by the C contract, each is NULL or what the header says.
    unsafe { read("FileReadCharacter", file, buffer) }
}

/// The reading function of either term, which calls it `function`.
#[inline]
pub(super) unsafe fn read(function: &str, file: File, buffer: *mut c_char) -> bool {
    // SAFETY: the caller's `file` is NULL or open.
    let Some(file) = unsafe { OpenFile::open(function, file) }.filter(|_| !buffer.is_null()) else {
        return false;
    };
    let outcome = match &mut file.reader {
        Some(reader) => reader.read(),
        None => Err(Error::new(Kind::BadArgument, "the file is open for writing, not reading")),
    };
    let Some(character) = or_exit(outcome.map_err(|error| about(&file.name, error))) else { return false };
    for (at, byte) in character.bytes().chain([0]).enumerate() {
        // SAFETY: by the C contract, `buffer` has room for a character and its NUL.
        unsafe {
            buffer.add(at).write(byte as c_char);
            msan::mark_written(&*buffer.add(at));
        }
    }
    true
}

/// Writes a string to a file that is open for writing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn FileWrite(file: File, str: *mut c_char) {
    // SAFETY: by the C contract, each is NULL or what its type says.
    let failed = unsafe {
        OpenFile::open("FileWrite", file).filter(|file| !str.is_null() && libc::fputs(str, file.stream) < 0)
    };
    or_exit(failed.map_or(Ok(()), |file| Err(write_failed(file))));
}

unsafe fn open(filename: *mut c_char, to_read: bool) -> Result<File> {
    let _unchecked = msan::Unchecked::new();
    // SAFETY: the caller's `filename` is NULL or a string.
    let name = unsafe { string("the file name", filename) }?;
    let (mode, purpose) = if to_read { (c"r", "reading") } else { (c"w", "writing") };
    // SAFETY: both are C strings.
    let stream = unsafe { libc::fopen(name.as_ptr(), mode.as_ptr()) };
    if stream.is_null() {
        fail!(ReadFailed, "failed to open '{}' for {purpose}", one_line(name.to_bytes()));
    }
    // SAFETY: the stream is open.
    let reader =
        to_read.then(|| CharacterReader::new(Source::Descriptor(unsafe { libc::fileno(stream) }, None)));
    allocated(OpenFile { name: name.into(), stream, reader }.into_handle())
}

fn write_failed(file: &OpenFile) -> Error {
    let cause = io::Error::last_os_error();
    let _unchecked = msan::Unchecked::new();
    about(&file.name, Error::from_io(Kind::WriteFailed, "cannot write", &cause))
}
