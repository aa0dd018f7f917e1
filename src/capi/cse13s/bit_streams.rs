//! The state behind io.h: one stream of bits in each direction, for the whole process.
//!
//! It has no lock, as in the course's own module. One would cost more than the rest of a call.

use super::code::Code;
use super::defines::BLOCK;
use super::linked::{BYTES_READ, BYTES_WRITTEN};
use super::printing::report_lost_write;
use crate::capi::boundary::console::die;
use crate::capi::boundary::linking::is_replaced;
use crate::sys::descriptor::{self, Transfer};
use crate::sys::msan;
use std::os::fd::RawFd;
use std::sync::atomic::Ordering;

static mut READER: Reader = Reader { fd: 0, word: 0, at: 0, len: 0, block: [0; BLOCK] };
static mut WRITER: Writer = Writer { pending: 0, filled: 0, block: [0; BLOCK + 8] };

/// The caller must be the only user until it drops the reference.
pub unsafe fn reader() -> &'static mut Reader {
    // SAFETY: the caller's promise.
    unsafe { (&raw mut READER).as_mut().unwrap_unchecked() }
}

/// The caller must be the only user until it drops the reference.
pub unsafe fn writer() -> &'static mut Writer {
    // SAFETY: the caller's promise.
    unsafe { (&raw mut WRITER).as_mut().unwrap_unchecked() }
}

/// Adds a read to `bytes_read`, and returns its size.
pub fn count_read(transfer: Transfer) -> usize {
    BYTES_READ.fetch_add(transfer.bytes as u64, Ordering::Relaxed);
    transfer.bytes
}

/// Writes, and adds to `bytes_written`.
pub fn write_counted(fd: RawFd, bytes: &[u8]) -> Transfer {
    let transfer = descriptor::write(fd, bytes);
    BYTES_WRITTEN.fetch_add(transfer.bytes as u64, Ordering::Relaxed);
    transfer
}

pub struct Reader {
    fd: RawFd,
    /// The next bits, with a 1 above them. Below 2, it has none.
    word: u64,
    at: usize,
    len: usize,
    block: [u8; BLOCK],
}

impl Reader {
    #[inline]
    pub fn next(&mut self, fd: RawFd) -> Option<u8> {
        if self.word < 2 || fd != self.fd {
            self.refill(fd)?;
        }
        let bit = self.word as u8 & 1;
        self.word >>= 1;
        Some(bit)
    }

    /// Drops the bits held, if they came from `fd`.
    pub fn forget(&mut self, fd: RawFd) {
        if fd == self.fd {
            (self.word, self.at, self.len) = (0, 0, 0);
        }
    }

    #[cold]
    fn refill(&mut self, fd: RawFd) -> Option<()> {
        if fd != self.fd || self.at == self.len {
            let got = count_read(descriptor::read(fd, &mut self.block));
            (self.fd, self.at, self.len) = (fd, 0, got);
        }
        let bytes = &self.block[self.at..self.len.min(self.at + 7)];
        self.at += bytes.len();
        self.word = bytes.iter().rev().fold(1, |word, &byte| word << 8 | u64::from(byte));
        (!bytes.is_empty()).then_some(())
    }
}

pub struct Writer {
    /// The bits of the last, unfinished byte.
    pending: u64,
    /// The number of bits in `block`, always less than a whole block's between calls.
    filled: usize,
    block: [u8; BLOCK + 8],
}

impl Writer {
    #[inline]
    pub fn write(&mut self, fd: RawFd, code: &Code) {
        if self.filled == 0 {
            require_both_or_neither();
        }
        if code.top > 56 {
            return self.write_long(fd, code);
        }
        let bits = u64::from_le_bytes(code.bits.as_chunks().0[0]);
        self.put(fd, bits & ((1 << code.top) - 1), code.top as usize);
    }

    pub fn flush(&mut self, fd: RawFd) {
        require_both_or_neither();
        self.send("flush_codes", fd, self.filled.div_ceil(8));
        (self.pending, self.filled) = (0, 0);
    }

    #[cold]
    fn write_long(&mut self, fd: RawFd, code: &Code) {
        code.to_engine().pieces().for_each(|(bits, len)| self.put(fd, bits, len as usize));
    }

    #[inline]
    fn put(&mut self, fd: RawFd, bits: u64, len: usize) {
        let used = self.filled % 8;
        let word = self.pending | bits << used;
        self.block[self.filled / 8 % BLOCK..][..8].copy_from_slice(&word.to_le_bytes());
        self.pending = word >> ((used + len) & 56);
        self.filled += len;
        if self.filled >= 8 * BLOCK {
            self.send_block(fd);
        }
    }

    #[cold]
    fn send_block(&mut self, fd: RawFd) {
        self.send("write_code", fd, BLOCK);
        self.block.copy_within(BLOCK.., 0);
        self.filled -= 8 * BLOCK;
    }

    fn send(&self, function: &str, fd: RawFd, len: usize) {
        msan::mark_written(&self.block);
        if let Some(cause) = write_counted(fd, &self.block[..len]).error {
            report_lost_write(function, fd, &cause);
        }
    }
}

/// The two share their bits, so one of ours beside one of the user's would lose some.
#[cold]
fn require_both_or_neither() {
    let missing = match (is_replaced!("", write_code), is_replaced!("", flush_codes)) {
        (true, false) => "flush_codes",
        (false, true) => "write_code",
        _ => return,
    };
    die(&["libhuffman: your io.c lacks ", missing, ", and ours cannot share a buffer with yours"]);
}
