//! This edition's functions cannot return an error, so they print one line and exit with 1.

use crate::capi::boundary::console::{die, die_of};
use crate::capi::boundary::opaque::Private;
use crate::error::{Error, Kind};
use crate::sys::msan;
use std::ffi::{CStr, c_char};

/// The state behind the argument of `function`, where the course's reference asserts that there is one.
#[inline]
pub unsafe fn state<'a, T: Private>(function: &str, handle: *mut T::Handle) -> &'a mut T {
    // SAFETY: the caller's handle is NULL or a module's struct.
    unsafe { T::open(function, handle) }.unwrap_or_else(|| given_null(function))
}

pub fn given_null(function: &str) -> ! {
    die(&["libhuffman: ", function, " was given NULL"])
}

/// Exits with `action` and the cause in `errno`.
#[cold]
pub fn call_failed(action: &str) -> ! {
    let cause = std::io::Error::last_os_error();
    let _unchecked = msan::Unchecked::new();
    die_of("", Error::from_io(Kind::WriteFailed, action, &cause))
}

/// Opens a C stream, which `exit` flushes, and gives it to `make`. Gives NULL on any failure.
pub unsafe fn open_stream<T: Private>(
    filename: *const c_char,
    mode: &CStr,
    make: fn(*mut libc::FILE) -> T,
) -> *mut T::Handle {
    if filename.is_null() {
        return std::ptr::null_mut();
    }
    // SAFETY: both are C strings, and a stream that nothing holds is closed.
    unsafe {
        let stream = libc::fopen(filename, mode.as_ptr());
        let handle = if stream.is_null() { std::ptr::null_mut() } else { make(stream).into_handle() };
        if handle.is_null() && !stream.is_null() {
            libc::fclose(stream);
        }
        handle
    }
}
