//! bitwriter.h

use super::fatal::{call_failed, open_stream, state};
use crate::capi::boundary::linking::is_replaced;
use crate::capi::boundary::opaque::Private;
use crate::sys::msan;
use std::ffi::c_char;

/// A file that is written a bit at a time, from each byte's lowest bit up.
pub struct BitWriter {}

struct Writer {
    stream: *mut libc::FILE,
    /// The `len` bits of the unfinished byte.
    bits: u64,
    len: u32,
}

impl Private for Writer {
    type Handle = BitWriter;
    const TAG: [u8; 8] = *b"huff:bw\xfe";
    const MODULE: &str = "bitwriter.c";
}

impl Writer {
    #[inline]
    fn put(&mut self, bits: u64, count: u32) {
        (self.bits, self.len) = (self.bits | bits << self.len, self.len + count);
        while self.len >= 8 {
            // SAFETY: the stream is open.
            if unsafe { libc::fputc((self.bits as u8).into(), self.stream) } < 0 {
                call_failed("error writing file");
            }
            (self.bits, self.len) = (self.bits >> 8, self.len - 8);
        }
    }
}

/// Creates or empties a file to write. Returns NULL, with no message, if that fails.
#[unsafe(export_name = "hc__bit_write_open")]
pub unsafe extern "C" fn bit_write_open(filename: *const c_char) -> *mut BitWriter {
    if is_replaced!("hc__", bit_write_bit) && !is_replaced!("hc__", bit_write_open) {
        Writer::die_without("bit_write_open");
    }
    // SAFETY: by the C contract, `filename` is NULL or a string.
    unsafe { open_stream(filename, c"wb", |stream| Writer { stream, bits: 0, len: 0 }) }
}

/// Fills the last byte with zeros, closes the file, frees the writer and sets *pbuf to NULL. It does
/// nothing if *pbuf is already NULL. If it fails, it prints one line and exits with status 1.
#[unsafe(export_name = "hc__bit_write_close")]
pub unsafe extern "C" fn bit_write_close(pbuf: Option<&mut *mut BitWriter>) {
    // SAFETY: by the C contract, the writer is NULL or open.
    let Some(mut writer) = (unsafe { Writer::destroy("bit_write_close", pbuf) }) else { return };
    writer.put(0, (8 - writer.len) % 8);
    let _unchecked = msan::Unchecked::new();
    // SAFETY: the stream is open, and is not used again.
    if unsafe { libc::fclose(writer.stream) } != 0 {
        call_failed("error closing file");
    }
}

/// Writes one bit, the lowest bit of the argument. If this or any other bit_write function cannot
/// write, it prints one line and exits with status 1.
#[unsafe(export_name = "hc__bit_write_bit")]
pub unsafe extern "C" fn bit_write_bit(buf: *mut BitWriter, bit: u8) {
    // SAFETY: by the C contract, the writer is NULL or open.
    unsafe { state::<Writer>("bit_write_bit", buf) }.put((bit & 1).into(), 1);
}

/// Writes 16 bits, the lowest first. They may start in the middle of a byte.
#[unsafe(export_name = "hc__bit_write_uint16")]
pub unsafe extern "C" fn bit_write_uint16(buf: *mut BitWriter, x: u16) {
    // SAFETY: by the C contract, the writer is NULL or open.
    unsafe { state::<Writer>("bit_write_uint16", buf) }.put(x.into(), 16);
}

/// Writes 32 bits, the lowest first. They may start in the middle of a byte.
#[unsafe(export_name = "hc__bit_write_uint32")]
pub unsafe extern "C" fn bit_write_uint32(buf: *mut BitWriter, x: u32) {
    // SAFETY: by the C contract, the writer is NULL or open.
    unsafe { state::<Writer>("bit_write_uint32", buf) }.put(x.into(), 32);
}

/// Writes 8 bits, the lowest first. They may start in the middle of a byte.
#[unsafe(export_name = "hc__bit_write_uint8")]
pub unsafe extern "C" fn bit_write_uint8(buf: *mut BitWriter, byte: u8) {
    // SAFETY: by the C contract, the writer is NULL or open.
    unsafe { state::<Writer>("bit_write_uint8", buf) }.put(byte.into(), 8);
}
