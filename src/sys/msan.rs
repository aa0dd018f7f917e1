//! MemorySanitizer sees none of Rust's stores, so it must be told about them.
//!
//! Its functions are bound weakly. In a program without it, each call here is a load and a test.

/// The named function of the sanitizer's runtime, if the program has one.
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
macro_rules! hook {
    ($name:literal as $signature:ty) => {{
        let address: usize;
        // SAFETY: this reads the symbol's slot in the global offset table, which holds either 0
        // or a function that <sanitizer/msan_interface.h> declares with this signature.
        unsafe {
            std::arch::asm!(
                concat!(".weak ", $name),
                concat!("mov {}, qword ptr [rip + ", $name, "@GOTPCREL]"),
                out(reg) address,
                options(pure, nomem, nostack, preserves_flags),
            );
            std::mem::transmute::<usize, Option<$signature>>(address)
        }
    }};
}

#[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
macro_rules! hook {
    ($name:literal as $signature:ty) => {
        None::<$signature>
    };
}

/// Declares the memory of `value` initialised.
#[inline]
pub fn mark_written<T: ?Sized>(value: &T) {
    if let Some(unpoison) = hook!("__msan_unpoison" as extern "C" fn(*const u8, usize)) {
        super::cold_path();
        unpoison((value as *const T).cast(), size_of_val(value));
    }
}

/// Declares the first `count` arguments of the next call into C initialised.
#[inline]
pub fn mark_arguments(count: usize) {
    if let Some(unpoison) = hook!("__msan_unpoison_param" as extern "C" fn(usize)) {
        unpoison(count);
    }
}

/// While one lives, the sanitizer does not check the buffers that this thread passes to libc.
pub struct Unchecked(());

impl Unchecked {
    pub fn new() -> Self {
        if let Some(disable) = hook!("__msan_scoped_disable_interceptor_checks" as extern "C" fn()) {
            disable();
        }
        Self(())
    }
}

impl Drop for Unchecked {
    fn drop(&mut self) {
        if let Some(enable) = hook!("__msan_scoped_enable_interceptor_checks" as extern "C" fn()) {
            enable();
        }
    }
}
