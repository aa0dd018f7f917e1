//! io.h

#![allow(non_upper_case_globals)]

use super::bit_streams::{self, count_read, write_counted};
use super::code::Code;
use crate::capi::boundary::pointers::{pass_back, slice, slice_mut};
use crate::sys::{descriptor, msan};
use std::ffi::c_int;
use std::mem::MaybeUninit;

/// The bytes that this module and the bulk calls have read. A program may reset or define it.
#[unsafe(no_mangle)]
pub static mut bytes_read: u64 = 0;

/// The bytes that this module and the bulk calls have written. A program may reset or define it.
#[unsafe(no_mangle)]
pub static mut bytes_written: u64 = 0;

/// Reads nbytes, never more, and returns how many came. Fewer means the end of the input, or an
/// error, which sets errno. Drops any bits that read_bit holds from infile.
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

/// Writes nbytes at once, and returns how many went. Fewer means an error, which sets errno.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn write_bytes(outfile: c_int, buf: *mut u8, nbytes: c_int) -> c_int {
    // SAFETY: by the C contract, `buf` holds `nbytes`.
    let bytes = unsafe { slice(buf, nbytes.max(0) as usize) };
    bytes.map_or(0, |bytes| write_counted(outfile, bytes).bytes as c_int)
}

/// Stores the next bit in *bit, taking each byte from its least significant bit up. Returns false
/// after the last. Reads ahead by up to BLOCK bytes, which a call on another descriptor number drops.
/// It cannot see a close or a seek: to start afresh on the same number, call read_bytes, even for 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn read_bit(infile: c_int, bit: Option<&mut MaybeUninit<u8>>) -> bool {
    // SAFETY: by the C contract, one thread uses io.h.
    let reader = unsafe { bit_streams::reader() };
    bit.is_some() && reader.next(infile).map(|next| pass_back(bit, next)).is_some()
}

/// Buffers the bits of a code, and writes each BLOCK bytes that fill up.
/// The first write to fail prints a line on standard error.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn write_code(outfile: c_int, c: Option<&mut Code>) {
    if let Some(code) = c {
        // SAFETY: by the C contract, one thread uses io.h.
        unsafe { bit_streams::writer() }.write(outfile, code);
    }
}

/// Writes the bits that write_code still holds, filled with zeros to a whole byte.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn flush_codes(outfile: c_int) {
    // SAFETY: by the C contract, one thread uses io.h.
    unsafe { bit_streams::writer() }.flush(outfile);
}
