//! Helper threads that end before their caller goes on.
//!
//! `std::thread` aborts if a new thread cannot allocate, and its scopes leave a block that
//! valgrind reports.

use super::msan::Unchecked;
use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::ptr::null_mut;

const STACK_BYTES: usize = 512 << 10;

type Work<'a> = &'a (dyn Fn() + Sync);

/// Joins on drop, so the thread ends even if the caller unwinds.
struct Helper(libc::pthread_t);

impl Drop for Helper {
    fn drop(&mut self) {
        // SAFETY: the thread was started, and is joined once.
        unsafe { libc::pthread_join(self.0, null_mut()) };
    }
}

/// Runs `work` on this thread and on as many of `helpers` others as can be started.
pub fn run_with_helpers(helpers: usize, work: Work) {
    // SAFETY: `helper` is dropped before `work`.
    let helper = (helpers > 0).then(|| unsafe { start(&work) }).flatten();
    if helper.is_some() { run_with_helpers(helpers - 1, work) } else { work() }
}

/// The result must be dropped while `work` is live.
unsafe fn start(work: &Work) -> Option<Helper> {
    extern "C" fn run(work: *mut c_void) -> *mut c_void {
        let _unchecked = Unchecked::new();
        // SAFETY: `start`'s caller keeps it live.
        (unsafe { *work.cast::<Work>() })();
        null_mut()
    }
    let (mut attributes, mut thread) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    let attributes = attributes.as_mut_ptr();
    let stack_bytes = (STACK_BYTES + thread_local_bytes()).next_multiple_of(64 << 10);
    // SAFETY: each object is used only after the call that initialises it has succeeded.
    unsafe {
        if libc::pthread_attr_init(attributes) != 0 {
            return None;
        }
        let argument = std::ptr::from_ref(work).cast_mut().cast();
        let started = libc::pthread_attr_setstacksize(attributes, stack_bytes) == 0
            && libc::pthread_create(thread.as_mut_ptr(), attributes, run, argument) == 0;
        libc::pthread_attr_destroy(attributes);
        started.then(|| Helper(thread.assume_init()))
    }
}

/// The program's thread-local data, which glibc takes out of each thread's stack.
#[cfg(target_os = "linux")]
fn thread_local_bytes() -> usize {
    unsafe extern "C" fn add(object: *mut libc::dl_phdr_info, _: usize, total: *mut c_void) -> i32 {
        // SAFETY: the loader passes an object with that many segments, and `total` as it was given.
        unsafe {
            for at in 0..(*object).dlpi_phnum.into() {
                let segment = &*(*object).dlpi_phdr.add(at);
                if segment.p_type == libc::PT_TLS {
                    *total.cast::<usize>() += (segment.p_memsz + 2 * segment.p_align) as usize;
                }
            }
        }
        0
    }
    let mut total = 0usize;
    // SAFETY: `add` takes its last argument as this `usize`.
    unsafe { libc::dl_iterate_phdr(Some(add), (&raw mut total).cast()) };
    total
}

#[cfg(not(target_os = "linux"))]
fn thread_local_bytes() -> usize {
    0
}
