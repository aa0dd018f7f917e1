//! The library's own exports, as the linker resolves them: a user's definition wins over ours.
//!
//! A plain Rust call would be inlined, or merged with another export of the same body. A name that
//! starts with `\x01` is opaque to LLVM, and is bound only at link time.

use std::ffi::c_void;

/// A pointer to a struct that is private to whoever implements its module.
pub type Opaque = *mut c_void;

#[cfg(not(target_vendor = "apple"))]
macro_rules! symbol {
    ($name:ident) => {
        concat!("\x01", stringify!($name))
    };
}

#[cfg(target_vendor = "apple")]
macro_rules! symbol {
    ($name:ident) => {
        concat!("\x01_", stringify!($name))
    };
}

macro_rules! functions {
    ($(fn $name:ident($($argument:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        #[inline]
        pub unsafe fn $name($($argument: $type),*) $(-> $result)? {
            unsafe extern "C" {
                #[link_name = $crate::capi::boundary::linking::symbol!($name)]
                fn bound($($argument: $type),*) $(-> $result)?;
            }
            $crate::sys::msan::mark_arguments(<[&str]>::len(&[$(stringify!($argument)),*]));
            // SAFETY: the signature is the header's, and the caller keeps the header's contract.
            unsafe { bound($($argument),*) }
        }
    )*};
}

pub(crate) use {functions, symbol};
