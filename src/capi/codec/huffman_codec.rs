//! huffman_codec.h

use super::arguments::{self, FormatArgument, StyleArgument};
use super::{last_error, last_trailer};
use crate::capi::boundary::pointers::{Out, pass_back, required, slice, slice_mut, string};
use crate::capi::cse13s::bit_streams;
use crate::capi::cse13s::code::Code;
use crate::capi::cse13s::defines::ALPHABET;
use crate::capi::cse13s::header::Header;
use crate::capi::cse13s::linked::{BYTES_READ, BYTES_WRITTEN};
use crate::capi::cse13s::node::Node;
use crate::error::{Error, Kind, Result, fail, one_line};
use crate::format::cse13s::Edition;
use crate::format::recognise::Sample;
use crate::format::view::Style;
use crate::format::{self, Format, cs246, cse13s, view};
use crate::stream::{self, BitOrder, BitSink, Sink, Source, Tuning};
use crate::sys::msan;
use crate::tree::postorder;
use std::ffi::{c_char, c_int};
use std::mem::MaybeUninit;
use std::os::fd::IntoRawFd;
use std::sync::atomic::Ordering;

/// Says whether a call succeeded. After a failure, huffman_error_message() gives the details.
#[repr(C)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum HuffmanStatus {
    /// Success.
    Ok = 0,
    /// A pointer is NULL, a constant is unknown, or the environment variable HUFFMAN_CPU or
    /// HUFFMAN_THREADS has a bad value.
    BadArgument = 1,
    /// There is not enough memory.
    NoMemory = 2,
    /// The input could not be read.
    ReadFailed = 3,
    /// The output could not be written.
    WriteFailed = 4,
    /// The temporary copy of an input could not be made.
    SpoolFailed = 5,
    /// The input does not start as a file of this format does.
    BadHeader = 6,
    /// The tree is malformed.
    BadTree = 7,
    /// The encoded data disagrees with the header, or holds something that is not a code.
    BadPayload = 8,
    /// The input ends too soon.
    Truncated = 9,
    /// The format cannot hold this input.
    UnsupportedInput = 10,
    /// The input changed between counting and encoding.
    InputChanged = 11,
    /// The output does not fit the buffer.
    OutputTooSmall = 12,
}

/// A file format. When you decompress, any of the first four reads the files of all four.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum HuffmanFormat {
    /// CSE 13S, Spring 2021.
    Cse13sS21 = 0,
    /// CSE 13S, Fall 2021.
    Cse13sF21 = 1,
    /// CSE 13S, Winter 2022.
    Cse13sW22 = 2,
    /// CSE 13S, Fall 2022.
    Cse13sF22 = 3,
    /// CS 246, which holds only ASCII.
    Cs246 = 4,
    /// ECE 368, which holds any byte but 0xFF.
    Ece368 = 5,
    /// CSE 13S from 2023 on, whose files start with HC. It holds up to 4294967293 bytes.
    // A released test uses 6 as the number of no format.
    Cse13sHc = 7,
}

/// A way to show a tree.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum HuffmanStyle {
    /// A sideways drawing, with the right subtree on top.
    Tree = 0,
    /// The header's fields, then each symbol with its length and code.
    Codes = 1,
    /// A graph for Graphviz.
    Dot = 2,
}

/// Describes the bytes that follow the end of a compressed file. Decoding ignores them.
#[repr(C)]
pub struct HuffmanTrailer {
    /// The offset at which they start, which is also the size of the compressed file.
    pub offset: u64,
    /// How many there are. It is 0 if the input ended where the compressed file did.
    pub size: u64,
    /// True if there may be more than size, because a pipe did not end within 1 GiB.
    pub is_lower_bound: bool,
    /// True if they seem to be the start of another compressed file.
    pub starts_file: bool,
}

/// Returns one line that explains the latest status that this thread was given, or "" if that was
/// HUFFMAN_OK. Do not free it. It lasts until the thread's next call that returns a status.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_error_message() -> *const c_char {
    last_error::message()
}

/// Reads infile to its end, and adds 1 to hist[b] for each byte b. Set hist to zeros first. This is
/// a bulk call.
///
/// cbindgen:ptrs-as-arrays=[[hist; ALPHABET]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_fill_histogram(infile: c_int, hist: *mut u64) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `hist` has ALPHABET counts, and one thread uses io.h.
        let (totals, mut source) =
            unsafe { (required("hist", slice_mut(hist, ALPHABET))?, bulk_source(infile)) };
        let counts = stream::count(&Tuning::from_environment()?, &mut source)?;
        totals.iter_mut().zip(&*counts).for_each(|(total, &count)| *total = total.wrapping_add(count));
        Ok(())
    })
}

/// Reads the next nbytes of infile and writes their codes to outfile, filling the last byte with
/// zeros. It reads only those entries of table whose count in hist is not 0. It does not write any
/// bits that write_code still holds, so call flush_codes first if you used that. After counting the
/// bytes, you must lseek back to where the counting began. This is a bulk call.
///
/// cbindgen:ptrs-as-arrays=[[hist; ALPHABET], [table; ALPHABET]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_write_codes(
    infile: c_int,
    outfile: c_int,
    hist: *const u64,
    table: *const Code,
    nbytes: u64,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, both have ALPHABET entries, and one thread uses io.h.
        let (codes, mut source) = unsafe { (arguments::code_table(hist, table)?, bulk_source(infile)) };
        let mut sink = counted_sink(outfile);
        let mut bits = BitSink::new(&mut sink, BitOrder::LowFirst);
        stream::encode(&Tuning::from_environment()?, &mut source, nbytes, &codes, None, &mut bits)?;
        bits.finish()
    })
}

/// Decodes nbytes symbols from infile and writes them to outfile. The tree may have up to ALPHABET
/// leaves. Like read_bit, it may read past the last code. This is a bulk call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_decode_symbols(
    infile: c_int,
    outfile: c_int,
    root: *const Node,
    nbytes: u64,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `root` is NULL or a tree, and one thread uses io.h.
        let (tree, mut source) = unsafe { (arguments::tree(root)?, bulk_source(infile)) };
        let (tuning, before) = (Tuning::from_environment()?, BYTES_READ.load(Ordering::Relaxed));
        let outcome = cse13s::decode_payload(&tuning, &mut source, &tree, nbytes, &mut counted_sink(outfile));
        last_trailer::keep(outcome.map(|trailer| trailer.after(before)))
    })
}

/// Writes the same bytes as dump_tree, but reports a failure in its status. The tree may have up to
/// ALPHABET leaves. This is a bulk call.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_write_tree(outfile: c_int, root: *const Node) -> HuffmanStatus {
    status_of(|| {
        let mut dump = Vec::new();
        // SAFETY: by the C contract, `root` is NULL or a tree.
        postorder::write(&unsafe { arguments::tree(root) }?, &mut dump)?;
        counted_sink(outfile).write(&dump)
    })
}

/// Looks up the CSE 13S edition called "s21", "f21", "w22" or "f22". Stores its format in *format
/// and its magic number in *magic.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_find_edition(
    name: *const c_char,
    format: Option<&mut MaybeUninit<HuffmanFormat>>,
    magic: Option<&mut MaybeUninit<u32>>,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `name` is NULL or a string.
        let (constant, edition) = edition_named(unsafe { string("name", name) }?.to_bytes())?;
        pass_back(Some(required("format", format)?), constant);
        pass_back(Some(required("magic", magic)?), edition.magic());
        Ok(())
    })
}

/// Raises two of the counts in hist, as the encoder of that CSE 13S edition does, so that the tree
/// has at least two leaves. The format must be one of those of 2021 and 2022.
///
/// cbindgen:ptrs-as-arrays=[[hist; ALPHABET]]
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_pad_histogram(format: FormatArgument, hist: *mut u64) -> HuffmanStatus {
    // SAFETY: by the C contract, `hist` is NULL or has ALPHABET counts.
    let counts = unsafe { hist.cast::<[u64; ALPHABET]>().as_mut() };
    status_of(|| {
        edition_of(format)?.pad(required("hist", counts)?);
        Ok(())
    })
}

/// Describes the bytes after the file that this thread last decoded. You may call it once after each
/// successful decoding. Pass the same infile, or -1 after huffman_decompress. If infile is a pipe,
/// it is read to its end, or for 1 GiB. After a whole-file call, the offset counts from where that
/// call began to read. After huffman_decode_symbols, it counts as bytes_read does.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_find_trailer(
    infile: c_int,
    trailer: Option<&mut MaybeUninit<HuffmanTrailer>>,
) -> HuffmanStatus {
    status_of(|| {
        let out = required("trailer", trailer)?;
        let mut found =
            last_trailer::take().ok_or(Error::new(Kind::BadArgument, "no file has just been decoded"))?;
        let is_lower_bound = infile >= 0 && !found.complete(&mut Source::Descriptor(infile, None))?;
        let starts_file = Sample { head: found.head(), size: Some(found.size) }.starts_compressed_file();
        pass_back(
            Some(out),
            HuffmanTrailer { offset: found.offset, size: found.size, is_lower_bound, starts_file },
        );
        Ok(())
    })
}

/// Makes the rest of infile readable twice, and stores the descriptor to use in *rereadable. For an
/// ordinary file, that is infile itself. For anything else, such as a pipe, it is a new descriptor
/// for a temporary copy in TMPDIR, which you must close. The copying adds to bytes_read.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_spool(infile: c_int, rereadable: Option<&mut MaybeUninit<c_int>>) -> HuffmanStatus {
    status_of(|| {
        let out = required("rereadable", rereadable)?;
        let spool = stream::spool_if_needed(infile, Some(&BYTES_READ))?;
        pass_back(Some(out), spool.map_or(infile, IntoRawFd::into_raw_fd));
        Ok(())
    })
}

/// Checks a CSE 13S header that you have read from a file. nread is the number of bytes that the
/// read gave. After HUFFMAN_OK, you can rely on tree_size being at most MAX_TREE_SIZE.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_check_header(header: *const Header, nread: usize) -> HuffmanStatus {
    // SAFETY: by the C contract, the first `nread` bytes of the header are set.
    status_of(|| unsafe { arguments::checked_header(header, nread) }.map(drop))
}

/// Checks the tree dump that follows a CSE 13S header. nread is the number of bytes of the dump that
/// you could read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_check_dump(
    header: *const Header,
    dump: *const u8,
    nread: usize,
) -> HuffmanStatus {
    status_of(|| {
        // SAFETY: by the C contract, `header` is a whole header and `dump` holds `nread` bytes.
        let (header, dump) = unsafe { (slice(header.cast(), size_of::<Header>()), slice(dump, nread)) };
        cse13s::Header::parse(required("header", header)?)?.parse_tree(required("dump", dump)?).map(drop)
    })
}

/// Returns a size for the output buffer that is enough to compress input_size bytes in any format.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_compress_bound(input_size: usize) -> usize {
    input_size.saturating_add(format::MOST_GROWTH)
}

/// Compresses input into output, which has room for capacity bytes, and stores the size of the
/// result in *output_size. If the result does not fit, it returns HUFFMAN_OUTPUT_TOO_SMALL and
/// stores the size that is needed. To ask only for that size, pass NULL for output and 0 for
/// capacity, and expect that status. The two buffers must not overlap.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_compress(
    format: FormatArgument,
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    capacity: usize,
    output_size: Option<&mut MaybeUninit<usize>>,
) -> HuffmanStatus {
    // SAFETY: by the C contract, the buffers have these sizes and do not overlap.
    let (input, room) = unsafe { (slice(input, input_size), slice_mut(output.cast(), capacity)) };
    status_of(|| between_buffers(Format::compress, format, input, room, output_size))
}

/// Decompresses input into output. output, capacity and output_size work as in huffman_compress.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn huffman_decompress(
    format: FormatArgument,
    input: *const u8,
    input_size: usize,
    output: *mut u8,
    capacity: usize,
    output_size: Option<&mut MaybeUninit<usize>>,
) -> HuffmanStatus {
    // SAFETY: by the C contract, the buffers have these sizes and do not overlap.
    let (input, room) = unsafe { (slice(input, input_size), slice_mut(output.cast(), capacity)) };
    status_of(|| between_buffers(decompress, format, input, room, output_size))
}

/// Compresses the rest of infile and writes the result to outfile. Either may be a pipe.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_compress_fd(
    format: FormatArgument,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    status_of(|| between_descriptors(Format::compress, format, infile, outfile))
}

/// Decompresses infile and writes the result to outfile. It does not change outfile's permissions. A
/// failure may leave part of the output there.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_decompress_fd(
    format: FormatArgument,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    status_of(|| between_descriptors(decompress, format, infile, outfile))
}

/// Reads the tree of the compressed file in infile, and prints it to outfile in the given style.
/// With any of the CSE 13S formats, it also recognises and reads a file that starts with HC.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_print_tree(
    format: FormatArgument,
    style: StyleArgument,
    infile: c_int,
    outfile: c_int,
) -> HuffmanStatus {
    let (source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    status_of(|| view::show(format_of(format)?, style_of(style)?, source, &mut sink))
}

/// Counts the first limit bytes of infile, and writes CS 246's listing to outfile. That has a row
/// for each of the 128 ASCII characters, with its number, frequency, code length and code.
#[unsafe(no_mangle)]
pub extern "C" fn huffman_list_cs246_codes(infile: c_int, outfile: c_int, limit: u64) -> HuffmanStatus {
    let (mut source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    status_of(|| cs246::list_codes(&Tuning::from_environment()?, &mut source, limit, &mut sink))
}

/// Runs the body of an export that returns a status.
pub(super) fn status_of(body: impl FnOnce() -> Result<()>) -> HuffmanStatus {
    match last_error::record(body) {
        None => HuffmanStatus::Ok,
        Some(Kind::BadArgument) => HuffmanStatus::BadArgument,
        Some(Kind::NoMemory) => HuffmanStatus::NoMemory,
        Some(Kind::ReadFailed) => HuffmanStatus::ReadFailed,
        Some(Kind::WriteFailed) => HuffmanStatus::WriteFailed,
        Some(Kind::SpoolFailed) => HuffmanStatus::SpoolFailed,
        Some(Kind::BadHeader) => HuffmanStatus::BadHeader,
        Some(Kind::BadTree) => HuffmanStatus::BadTree,
        Some(Kind::BadPayload) => HuffmanStatus::BadPayload,
        Some(Kind::Truncated) => HuffmanStatus::Truncated,
        Some(Kind::UnsupportedInput) => HuffmanStatus::UnsupportedInput,
        Some(Kind::InputChanged) => HuffmanStatus::InputChanged,
        Some(Kind::OutputTooSmall) => HuffmanStatus::OutputTooSmall,
    }
}

const FORMATS: [(HuffmanFormat, Format); 7] = [
    (HuffmanFormat::Cse13sS21, Format::Cse13s(Edition::S21)),
    (HuffmanFormat::Cse13sF21, Format::Cse13s(Edition::F21)),
    (HuffmanFormat::Cse13sW22, Format::Cse13s(Edition::W22)),
    (HuffmanFormat::Cse13sF22, Format::Cse13s(Edition::F22)),
    (HuffmanFormat::Cs246, Format::Cs246),
    (HuffmanFormat::Ece368, Format::Ece368),
    (HuffmanFormat::Cse13sHc, Format::Cse13sHc),
];

fn format_of(argument: FormatArgument) -> Result<Format> {
    match FORMATS.into_iter().find(|&(constant, _)| constant as FormatArgument == argument) {
        Some((_, format)) => Ok(format),
        None => fail!(BadArgument, "{argument} is not a HuffmanFormat"),
    }
}

fn edition_of(argument: FormatArgument) -> Result<Edition> {
    match format_of(argument)? {
        Format::Cse13s(edition) => Ok(edition),
        _ => fail!(BadArgument, "format {argument} is not an edition of CSE 13S that has a Header"),
    }
}

/// The constant and the edition with this short name.
fn edition_named(name: &[u8]) -> Result<(HuffmanFormat, Edition)> {
    for (constant, format) in FORMATS {
        if let Format::Cse13s(edition) = format
            && edition.name().as_bytes() == name
        {
            return Ok((constant, edition));
        }
    }
    fail!(BadArgument, "unknown edition '{}'", one_line(name))
}

pub(super) fn style_of(argument: StyleArgument) -> Result<Style> {
    let styles = [
        (HuffmanStyle::Tree, Style::Drawing),
        (HuffmanStyle::Codes, Style::Codes),
        (HuffmanStyle::Dot, Style::Dot),
    ];
    match styles.into_iter().find(|&(constant, _)| constant as StyleArgument == argument) {
        Some((_, style)) => Ok(style),
        None => fail!(BadArgument, "{argument} is not a HuffmanStyle"),
    }
}

/// A descriptor as io.h would read it. The caller must be the only thread that uses io.h.
unsafe fn bulk_source(infile: c_int) -> Source<'static> {
    // SAFETY: the caller's promise.
    unsafe { bit_streams::reader() }.forget(infile);
    Source::Descriptor(infile, Some(&BYTES_READ))
}

fn counted_sink(outfile: c_int) -> Sink<'static> {
    Sink::Descriptor(outfile, Some(&BYTES_WRITTEN))
}

type Direction = fn(Format, &Tuning, Source, &mut Sink) -> Result<()>;

fn decompress(format: Format, tuning: &Tuning, source: Source, sink: &mut Sink) -> Result<()> {
    last_trailer::keep(format.decompress(tuning, source, sink))
}

fn between_descriptors(
    convert: Direction,
    format: FormatArgument,
    infile: c_int,
    outfile: c_int,
) -> Result<()> {
    let (source, mut sink) = (Source::Descriptor(infile, None), Sink::Descriptor(outfile, None));
    convert(format_of(format)?, &Tuning::from_environment()?, source, &mut sink)
}

fn between_buffers(
    convert: Direction,
    format: FormatArgument,
    input: Option<&[u8]>,
    room: Option<&mut [MaybeUninit<u8>]>,
    output_size: Out<usize>,
) -> Result<()> {
    let output_size = required("output_size", output_size)?;
    pass_back(Some(output_size), 0);
    let (source, room) = (Source::Memory(required("input", input)?), required("output", room)?);
    let mut size = 0;
    let outcome = convert(
        format_of(format)?,
        &Tuning::from_environment()?,
        source,
        &mut Sink::Buffer { room, size: &mut size },
    );
    let size = usize::try_from(size).unwrap_or(usize::MAX);
    match &outcome {
        Ok(()) => msan::mark_written(&room[..size]),
        Err(error) if error.kind == Kind::OutputTooSmall => {}
        Err(_) => return outcome,
    }
    pass_back(Some(output_size), size);
    outcome
}
