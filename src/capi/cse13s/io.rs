//! io.h

#![allow(non_upper_case_globals)]

use super::bit_streams::{self, count_read, write_counted};
use super::code::Code;
use crate::capi::boundary::pointers::{pass_back, slice, slice_mut};
use crate::sys::{descriptor, msan};
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// Counts the bytes that this module and the bulk calls of huffman_codec.h have read. Your program
/// may reset it, or define the variable itself.
#[unsafe(no_mangle)]
pub static mut bytes_read: u64 = 0;

/// Counts the bytes that this module and the bulk calls of huffman_codec.h have written. Your
/// program may reset it, or define the variable itself.
#[unsafe(no_mangle)]
pub static mut bytes_written: u64 = 0;

/// Reads nbytes into buf, and returns how many it read. It returns fewer only at the end of the
/// input, or after an error, which sets errno. It never reads ahead, and it discards any bits that
/// read_bit has read ahead from infile.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn read_bytes(infile: c_int, buf: *mut u8, nbytes: c_int) -> c_int {
    // SAFETY: by the C contract, `buf` has room for `nbytes`, and one thread uses io.h.
    let (buffer, reader) = unsafe { (slice_mut(buf.cast(), nbytes.max(0) as usize), bit_streams::reader()) };
    reader.forget(infile);
    let Some(buffer) = buffer else { return 0 };
    let got = count_read(descriptor::read_into_uninit(infile, buffer));
    msan::mark_written(&buffer[..got]);
    got as c_int
}

/// Writes nbytes from buf without buffering, and returns how many it wrote. It returns fewer only
/// after an error, which sets errno.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn write_bytes(outfile: c_int, buf: *mut u8, nbytes: c_int) -> c_int {
    // SAFETY: by the C contract, `buf` holds `nbytes`.
    let bytes = unsafe { slice(buf, nbytes.max(0) as usize) };
    bytes.map_or(0, |bytes| write_counted(outfile, bytes).bytes as c_int)
}

/// Stores the next bit of infile in *bit, or returns false if none is left. The bits of each byte
/// come from the least significant up. It reads ahead by up to BLOCK bytes, and discards those if
/// you call it with another descriptor. It cannot tell that you have closed a file or called lseek.
/// To start afresh with the same descriptor number, call read_bytes, even for 0 bytes.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn read_bit(infile: c_int, bit: Option<&mut MaybeUninit<u8>>) -> bool {
    // SAFETY: by the C contract, one thread uses io.h.
    let reader = unsafe { bit_streams::reader() };
    bit.is_some() && reader.next(infile).map(|next| pass_back(bit, next)).is_some()
}

/// Adds the bits of a code to a buffer, and writes the buffer to outfile whenever it holds BLOCK
/// bytes. The first write that fails prints a line on standard error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn write_code(outfile: c_int, c: Option<&mut Code>) {
    if let Some(code) = c {
        // SAFETY: by the C contract, one thread uses io.h.
        unsafe { bit_streams::writer() }.write(outfile, code);
    }
}

/// Writes the bits that are still in write_code's buffer, filling the last byte with zeros.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn flush_codes(outfile: c_int) {
    // SAFETY: by the C contract, one thread uses io.h.
    unsafe { bit_streams::writer() }.flush(outfile);
}
