//! The library's own exports, as the linker resolves them: a user's definition wins over ours.
//!
//! A plain Rust call would be inlined, or merged with another export of the same body. A name that
//! starts with `\x01` is opaque to LLVM, and is bound only at link time.
//!
//! An edition whose names clash exports them with a prefix, which package/link.sh takes off in that
//! edition's own library. These macros take the prefix first.

use std::ffi::c_void;

/// A pointer to a struct that is private to whoever implements its module.
pub type Opaque = *mut c_void;

#[cfg(not(target_vendor = "apple"))]
macro_rules! symbol {
    ($prefix:literal, $name:ident) => {
        concat!("\x01", $prefix, stringify!($name))
    };
}

#[cfg(target_vendor = "apple")]
macro_rules! symbol {
    ($prefix:literal, $name:ident) => {
        concat!("\x01_", $prefix, stringify!($name))
    };
}

macro_rules! functions {
    ($prefix:literal; $(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        pub unsafe fn $name($($argument: $type),*) $(-> $result)? {
            #[allow(clashing_extern_declarations)] // With `is_replaced`, which only takes the address.
            unsafe extern "C" {
                #[link_name = $crate::capi::boundary::linking::symbol!($prefix, $name)]
                fn bound($($argument: $type),*) $(-> $result)?;
            }
            $crate::sys::msan::mark_arguments(<[&str]>::len(&[$(stringify!($argument)),*]));
            // SAFETY: the signature is the header's, and the caller keeps the header's contract.
            unsafe { bound($($argument),*) }
        }
    )*};
}

/// Whether the program has its own definition of an export. package/link.sh makes `own.NAME` ours.
#[cfg(prelinked)]
macro_rules! is_replaced {
    ($prefix:literal, $name:ident) => {{
        #[allow(clashing_extern_declarations)] // Only the addresses are used.
        unsafe extern "C" {
            #[link_name = $crate::capi::boundary::linking::symbol!($prefix, $name)]
            fn bound();
            #[link_name = concat!("own.", $prefix, stringify!($name))]
            fn own();
        }
        let [bound, own] = std::hint::black_box([bound as *const (), own as *const ()]);
        bound != own && !$crate::capi::boundary::linking::is_stub(bound)
    }};
}

/// In rustc's own libraries, nothing can be replaced.
#[cfg(not(prelinked))]
macro_rules! is_replaced {
    ($prefix:literal, $name:ident) => {
        std::hint::black_box(false) // A literal would make lints call each use a logic bug.
    };
}

/// Whether `function` only jumps to a shared library. A program that is not position-independent
/// gives such an address to each function whose address it takes.
#[cfg(prelinked)]
#[cold]
pub fn is_stub(function: *const ()) -> bool {
    #[cfg(target_env = "gnu")]
    {
        const RTLD_DL_SYMENT: i32 = 1;
        let (mut info, mut entry) = (std::mem::MaybeUninit::uninit(), std::ptr::null_mut());
        // SAFETY: both results have room, and with this flag `entry` is NULL or an ELF symbol.
        unsafe {
            libc::dladdr1(function.cast(), info.as_mut_ptr(), &mut entry, RTLD_DL_SYMENT);
            entry.cast::<libc::Elf64_Sym>().as_ref().is_some_and(|entry| entry.st_shndx == 0)
        }
    }
    #[cfg(not(target_env = "gnu"))]
    function.is_null()
}

pub(crate) use {functions, is_replaced, symbol};
