//! Standard output and standard error.

use crate::sys::{descriptor, msan};

/// Prints through C's `stdout`, which keeps the text in order with the caller's `printf`.
pub fn print(text: &str) {
    let _unchecked = msan::Unchecked::new();
    for byte in text.bytes() {
        // SAFETY: no memory is passed.
        unsafe { libc::putchar(byte.into()) };
    }
}

/// Prints one line on standard error.
pub fn complain(line: &str) {
    let _unchecked = msan::Unchecked::new();
    descriptor::write(libc::STDERR_FILENO, format!("{line}\n").as_bytes());
}
