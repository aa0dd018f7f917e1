//! Starts and reaps children.
//!
//! `std::process::Command` forks to run code before `exec`, and a fork copies all our page tables.
//! These children borrow our memory instead, as with `vfork`. So whatever one does before `exec` must
//! be plain system calls: it may not allocate, lock or panic.

use std::ffi::{CString, OsStr, c_char, c_int, c_void};
use std::io;
use std::mem::MaybeUninit;
use std::os::fd::{AsRawFd, BorrowedFd};
use std::os::unix::ffi::OsStrExt;
use std::time::Duration;

const STACK_BYTES: usize = 128 << 10;

/// Turns a system call's result into an error.
pub fn check(result: impl Into<i64>) -> io::Result<()> {
    if result.into() < 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}

pub fn c_string(text: impl AsRef<OsStr>) -> io::Result<CString> {
    Ok(CString::new(text.as_ref().as_bytes())?)
}

/// A program to start.
pub struct Command<'a> {
    pub program: CString,
    /// The first is the program's name.
    pub arguments: Vec<CString>,
    /// Each is NAME=VALUE.
    pub environment: Vec<CString>,
    /// Standard input, output and error.
    pub streams: [BorrowedFd<'a>; 3],
}

impl Command<'_> {
    /// Starts it as the leader of a new session, once `confine` has run in the child.
    pub fn start(&self, confine: impl Fn() -> io::Result<()>) -> io::Result<i32> {
        let (arguments, environment) = (pointers(&self.arguments), pointers(&self.environment));
        let become_program = || {
            self.detach()?;
            confine()?;
            close_other_descriptors();
            // SAFETY: both lists are of C strings, and end with NULL.
            check(unsafe { libc::execve(self.program.as_ptr(), arguments.as_ptr(), environment.as_ptr()) })
        };
        // A program that we have just written stays busy while another thread's child has our descriptors.
        for _ in 0..200 {
            match in_child::<STACK_BYTES>(&become_program) {
                Err(error) if error.raw_os_error() == Some(libc::ETXTBSY) => {
                    std::thread::sleep(Duration::from_millis(5));
                }
                result => return result,
            }
        }
        Err(io::Error::from_raw_os_error(libc::ETXTBSY))
    }

    /// Leaves our terminal, our streams and our ways with signals.
    fn detach(&self) -> io::Result<()> {
        // SAFETY: the only pointers are to a local signal set, for which all zeros is valid.
        unsafe {
            check(libc::setsid())?;
            for (number, stream) in (0..).zip(self.streams) {
                check(libc::dup2(stream.as_raw_fd(), number))?;
            }
            for signal in [libc::SIGPIPE, libc::SIGUSR2, libc::SIGXFSZ] {
                libc::signal(signal, libc::SIG_DFL);
            }
            let no_signals: libc::sigset_t = std::mem::zeroed();
            check(libc::sigprocmask(libc::SIG_SETMASK, &no_signals, std::ptr::null_mut()))
        }
    }
}

fn pointers(strings: &[CString]) -> Vec<*const c_char> {
    strings.iter().map(|string| string.as_ptr()).chain([std::ptr::null()]).collect()
}

/// Descriptors that we inherited would be a way round the rules.
fn close_other_descriptors() {
    // SAFETY: no memory is passed, and the child has its own table of descriptors.
    unsafe {
        if libc::syscall(libc::SYS_close_range, 3, u32::MAX, 0) != 0 {
            for descriptor in 3..1024 {
                libc::syscall(libc::SYS_close, descriptor);
            }
        }
    }
}

/// What a child is to do, and how that went.
struct Errand<'a> {
    work: &'a dyn Fn() -> io::Result<()>,
    error: Option<io::Error>,
}

extern "C" fn do_errand(errand: *mut c_void) -> c_int {
    // SAFETY: `in_child` passes its errand, and sleeps until this child execs or ends.
    let errand = unsafe { &mut *errand.cast::<Errand>() };
    errand.error = (errand.work)().err();
    errand.error.is_some().into()
}

/// Does `work` in a child with a stack of this size, and returns when that has ended or called `exec`.
pub fn in_child<const STACK: usize>(work: &dyn Fn() -> io::Result<()>) -> io::Result<i32> {
    let mut stack = MaybeUninit::<[u8; STACK]>::uninit();
    let top = stack.as_mut_ptr().wrapping_add(1).cast::<c_void>().map_addr(|address| address & !15);
    let mut errand = Errand { work, error: None };
    let flags = libc::CLONE_VM | libc::CLONE_VFORK | libc::SIGCHLD;
    // SAFETY: the stack and the errand outlive the child's use of them, since this thread sleeps meanwhile.
    let pid = unsafe { libc::clone(do_errand, top, flags, (&raw mut errand).cast()) };
    check(pid)?;
    match errand.error {
        Some(error) => reap(pid).and(Err(error)),
        None => Ok(pid),
    }
}

pub fn works_in_child(attempt: impl Fn() -> io::Result<()>) -> bool {
    in_child::<STACK_BYTES>(&attempt).and_then(reap).is_ok_and(|reaped| reaped.status == 0)
}

/// A child that has ended.
pub struct Reaped {
    /// As `wait` gives it.
    pub status: i32,
    pub cpu: Duration,
}

/// Waits for a child, or for any child in the group `-target`.
pub fn reap(target: i32) -> io::Result<Reaped> {
    let duration = |time: libc::timeval| Duration::new(time.tv_sec as u64, time.tv_usec as u32 * 1000);
    loop {
        // SAFETY: all zeros is a valid `rusage`.
        let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
        // SAFETY: both pointers are to locals of the right types.
        match check(unsafe { libc::wait4(target, &mut status, libc::__WALL, &mut usage) }) {
            Ok(()) => return Ok(Reaped { status, cpu: duration(usage.ru_utime) + duration(usage.ru_stime) }),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}

/// Makes a run's orphans our children, so that we can wait until all of it is gone.
pub fn adopt_orphans() {
    // SAFETY: no memory is passed.
    unsafe { libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1, 0, 0, 0) };
}
