//! Standard output and standard error.

use crate::error::Error;
use crate::sys::{descriptor, msan};

/// Prints through C's `stdout`, which keeps the text in order with the caller's `printf`.
pub fn print(text: &str) {
    let _unchecked = msan::Unchecked::new();
    for byte in text.bytes() {
        // SAFETY: no memory is passed.
        unsafe { libc::putchar(byte.into()) };
    }
}

/// Prints the parts as one line on standard error. It allocates nothing, since memory may be what failed.
#[cold]
pub fn complain(parts: &[&str]) {
    let _unchecked = msan::Unchecked::new();
    let mut line = [b'\n'; 1024];
    let len: usize = parts.iter().map(|part| part.len()).sum();
    if len < line.len() {
        line.iter_mut()
            .zip(parts.iter().flat_map(|part| part.bytes()))
            .for_each(|(place, byte)| *place = byte);
        descriptor::write(libc::STDERR_FILENO, &line[..=len]);
    } else {
        parts
            .iter()
            .chain(&["\n"])
            .for_each(|part| _ = descriptor::write(libc::STDERR_FILENO, part.as_bytes()));
    }
}

/// Prints one line on standard error, and exits with 1.
#[cold]
pub fn die(parts: &[&str]) -> ! {
    complain(parts);
    exit_with_failure()
}

/// As [`die`], with an error's message after `prefix`. The message is freed first.
#[cold]
pub fn die_of(prefix: &str, error: Error) -> ! {
    complain(&[prefix, &error.message]);
    drop(error);
    exit_with_failure()
}

fn exit_with_failure() -> ! {
    // SAFETY: no memory is passed. C's own `exit` runs the program's `atexit` handlers.
    unsafe { libc::exit(libc::EXIT_FAILURE) }
}
