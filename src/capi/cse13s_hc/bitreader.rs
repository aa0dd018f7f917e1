//! bitreader.h

use super::fatal::{call_failed, open_stream, state};
use crate::capi::boundary::console::die;
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use std::ffi::c_char;

/// A file that is read a bit at a time, from each byte's lowest bit up.
pub struct BitReader {}

struct Reader {
    stream: *mut libc::FILE,
    /// The next `len` bits.
    bits: u64,
    len: u32,
}

impl Private for Reader {
    type Handle = BitReader;
    const TAG: [u8; 8] = *b"huff:br\xfe";
    const MODULE: &str = "bitreader.c";
}

impl Reader {
    #[inline]
    fn take(&mut self, count: u32) -> u64 {
        while self.len < count {
            // SAFETY: the stream is open.
            let byte = u64::try_from(unsafe { libc::fgetc(self.stream) }).unwrap_or_else(|_| self.ran_out());
            (self.bits, self.len) = (self.bits | byte << self.len, self.len + 8);
        }
        let taken = self.bits & ((1 << count) - 1);
        (self.bits, self.len) = (self.bits >> count, self.len - count);
        taken
    }

    #[cold]
    fn ran_out(&self) -> ! {
        // SAFETY: the stream is open.
        if unsafe { libc::ferror(self.stream) } != 0 {
            call_failed("error reading file");
        }
        die(&["dehuff: unexpected end-of-file while calling bit_read_bit()"])
    }
}

/// Opens a file to read. Returns NULL, with no message, if that fails.
#[unsafe(export_name = "hc__bit_read_open")]
pub unsafe extern "C" fn bit_read_open(filename: *const c_char) -> *mut BitReader {
    if is_replaced!("hc__", bit_read_bit) && !is_replaced!("hc__", bit_read_open) {
        Reader::die_without("bit_read_open");
    }
    // SAFETY: by the C contract, `filename` is NULL or a string.
    unsafe { open_stream(filename, c"rb", |stream| Reader { stream, bits: 0, len: 0 }) }
}

/// Closes the file, frees the reader and sets *pbuf to NULL. It does nothing if *pbuf is already
/// NULL.
#[unsafe(export_name = "hc__bit_read_close")]
pub unsafe extern "C" fn bit_read_close(pbuf: Option<&mut *mut BitReader>) {
    // SAFETY: by the C contract, the reader is NULL or open, and so is its stream.
    unsafe { Reader::destroy("bit_read_close", pbuf).map(|reader| libc::fclose(reader.stream)) };
}

/// Returns the next 32 bits, which may start in the middle of a byte. The first bit read is the
/// lowest bit of the result.
#[unsafe(export_name = "hc__bit_read_uint32")]
pub unsafe extern "C" fn bit_read_uint32(buf: *mut BitReader) -> u32 {
    // SAFETY: by the C contract, the reader is NULL or open.
    unsafe { state::<Reader>("bit_read_uint32", buf) }.take(32) as u32
}

/// Returns the next 16 bits, which may start in the middle of a byte. The first bit read is the
/// lowest bit of the result.
#[unsafe(export_name = "hc__bit_read_uint16")]
pub unsafe extern "C" fn bit_read_uint16(buf: *mut BitReader) -> u16 {
    // SAFETY: by the C contract, the reader is NULL or open.
    unsafe { state::<Reader>("bit_read_uint16", buf) }.take(16) as u16
}

/// Returns the next 8 bits, which may start in the middle of a byte. The first bit read is the
/// lowest bit of the result.
#[unsafe(export_name = "hc__bit_read_uint8")]
pub unsafe extern "C" fn bit_read_uint8(buf: *mut BitReader) -> u8 {
    // SAFETY: by the C contract, the reader is NULL or open.
    unsafe { state::<Reader>("bit_read_uint8", buf) }.take(8) as u8
}

/// Returns the next bit. If this or any other bit_read function runs past the end of the file, it
/// prints one line and exits with status 1.
#[unsafe(export_name = "hc__bit_read_bit")]
pub unsafe extern "C" fn bit_read_bit(buf: *mut BitReader) -> u8 {
    // SAFETY: by the C contract, the reader is NULL or open.
    unsafe { state::<Reader>("bit_read_bit", buf) }.take(1) as u8
}
