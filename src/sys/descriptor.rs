//! Transfers on file descriptors that the caller owns, and which may not even be open.

use std::cell::Cell;
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::RawFd;

/// How far a transfer got, and the error that stopped it early. `errno` still holds that error.
pub struct Transfer {
    pub bytes: usize,
    pub error: Option<io::Error>,
}

/// Reads until `buffer` is full or the input ends.
pub fn read_into_uninit(fd: RawFd, buffer: &mut [MaybeUninit<u8>]) -> Transfer {
    repeat(fd, libc::POLLIN, buffer.len(), |done, len| {
        // SAFETY: `repeat` keeps `done + len` within the buffer.
        unsafe { libc::read(fd, buffer[done..].as_mut_ptr().cast(), len) }
    })
}

/// Reads until `buffer` is full or the input ends.
pub fn read(fd: RawFd, buffer: &mut [u8]) -> Transfer {
    // SAFETY: the layouts match, and the kernel stores only initialised bytes.
    read_into_uninit(fd, unsafe { &mut *(buffer as *mut [u8] as *mut [MaybeUninit<u8>]) })
}

/// Writes all of `bytes`.
pub fn write(fd: RawFd, bytes: &[u8]) -> Transfer {
    let mut transfer = repeat(fd, libc::POLLOUT, bytes.len(), |done, len| {
        // SAFETY: `repeat` keeps `done + len` within the slice.
        unsafe { libc::write(fd, bytes[done..].as_ptr().cast(), len) }
    });
    if transfer.bytes < bytes.len() && transfer.error.is_none() {
        transfer.error = Some(io::ErrorKind::WriteZero.into());
    }
    transfer
}

/// Calls `call(done, len)` through short transfers, signals and a descriptor that is not ready.
fn repeat(fd: RawFd, event: i16, total: usize, mut call: impl FnMut(usize, usize) -> isize) -> Transfer {
    // macOS refuses a single transfer of 2 GiB.
    const MOST_AT_ONCE: usize = 1 << 30;
    let errno_before = errno().get();
    let mut bytes = 0;
    while bytes < total {
        match usize::try_from(call(bytes, (total - bytes).min(MOST_AT_ONCE))) {
            Ok(0) => break,
            Ok(moved) => bytes += moved,
            Err(_) => {
                if let Err(error) = await_retry(fd, event) {
                    return Transfer { bytes, error: Some(error) };
                }
                // C tells an error from the end of the input by `errno`, so a retry leaves no trace.
                errno().set(errno_before);
            }
        }
    }
    Transfer { bytes, error: None }
}

fn errno<'thread>() -> &'thread Cell<i32> {
    #[cfg(target_os = "linux")]
    use libc::__errno_location as location;
    #[cfg(not(target_os = "linux"))]
    use libc::__error as location;
    // SAFETY: this is the thread's own `errno`, and a `&Cell` cannot leave the thread.
    unsafe { &*location().cast() }
}

/// Returns once the call that just failed is worth making again.
fn await_retry(fd: RawFd, events: i16) -> io::Result<()> {
    let mut error = io::Error::last_os_error();
    // On a blocking socket, the same error means that its owner's time limit has passed.
    // SAFETY: no memory is passed.
    let flags = || unsafe { libc::fcntl(fd, libc::F_GETFL) };
    if error.kind() == io::ErrorKind::WouldBlock && flags() & libc::O_NONBLOCK != 0 {
        let _unchecked = super::msan::Unchecked::new();
        let mut watched = libc::pollfd { fd, events, revents: 0 };
        // SAFETY: `watched` is the one entry that the count announces.
        if unsafe { libc::poll(&mut watched, 1, -1) } >= 0 {
            return Ok(());
        }
        error = io::Error::last_os_error();
    }
    if error.kind() == io::ErrorKind::Interrupted { Ok(()) } else { Err(error) }
}

/// What `fstat` says of a regular file.
pub struct RegularFile {
    pub mode: u16,
    pub size: u64,
}

/// The file behind `fd`, if it is a regular one.
pub fn regular_file(fd: RawFd) -> Option<RegularFile> {
    let mut status = MaybeUninit::<libc::stat>::uninit();
    // SAFETY: `fstat` fills `status` whenever it returns 0, and only then is it read.
    let status = unsafe { (libc::fstat(fd, status.as_mut_ptr()) == 0).then(|| status.assume_init()) }?;
    (status.st_mode & libc::S_IFMT == libc::S_IFREG)
        .then_some(RegularFile { mode: status.st_mode as u16, size: status.st_size as u64 })
}

/// The offset of the next byte to read.
pub fn position(fd: RawFd) -> io::Result<u64> {
    lseek(fd, 0, libc::SEEK_CUR)
}

/// Makes `offset` the next byte to read.
pub fn seek(fd: RawFd, offset: u64) -> io::Result<()> {
    lseek(fd, offset, libc::SEEK_SET).map(drop)
}

fn lseek(fd: RawFd, offset: u64, whence: i32) -> io::Result<u64> {
    // SAFETY: no memory is passed.
    let reached = unsafe { libc::lseek(fd, offset as libc::off_t, whence) };
    u64::try_from(reached).map_err(|_| io::Error::last_os_error())
}

/// Reads from `offset` once, and returns how many bytes came. The position does not move.
pub fn read_at(fd: RawFd, offset: u64, buffer: &mut [u8]) -> Option<usize> {
    // SAFETY: the length is the buffer's own.
    usize::try_from(unsafe {
        libc::pread(fd, buffer.as_mut_ptr().cast(), buffer.len(), offset as libc::off_t)
    })
    .ok()
}

/// Whether reading the file really stops after `size` bytes.
pub fn ends_at(fd: RawFd, size: u64) -> bool {
    let last = size.saturating_sub(1);
    read_at(fd, last, &mut [0; 2]) == Some((size - last) as usize)
}
