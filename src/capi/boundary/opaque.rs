//! Structs that are private to their module, and the guard against a module that is half ours.
//!
//! If a user's module lacks one function, the linker takes ours, and it would run on their struct.
//! So each of our structs starts with a tag.

use super::console::die;
use super::pointers::{allocate, reclaim};

/// The state behind an opaque type.
pub trait Private: Sized {
    /// The type that C holds pointers to. It is never read as itself.
    type Handle;
    /// Eight bytes that no pointer or likely size equals.
    const TAG: [u8; 8];
    /// The source file of the module, as the course names it.
    const MODULE: &str;
    /// What else the user should know.
    const ADVICE: &str = "";

    /// Moves the state to memory from `malloc`. Gives NULL if there is none.
    fn into_handle(self) -> *mut Self::Handle {
        allocate(Tagged { tag: Self::TAG, state: self }).cast()
    }

    /// The state behind `handle`, unless that is NULL. If it is not ours, the process exits.
    #[inline]
    unsafe fn open<'a>(function: &str, handle: *mut Self::Handle) -> Option<&'a mut Self> {
        let tagged = handle.cast::<Tagged<Self>>();
        // SAFETY: by the C contract it is NULL or a module's struct, and with our tag it is ours.
        unsafe {
            if !handle.is_null() && handle.cast::<[u8; 8]>().read() != Self::TAG {
                Self::die_without(function);
            }
            tagged.as_mut().map(|tagged| &mut tagged.state)
        }
    }

    /// As `open`, and frees the memory.
    unsafe fn close(function: &str, handle: *mut Self::Handle) -> Option<Self> {
        // SAFETY: the caller's contract is `open`'s, and the handle is not used again.
        unsafe {
            Self::open(function, handle)?;
            reclaim(handle.cast::<Tagged<Self>>()).map(|tagged| tagged.state)
        }
    }

    /// What the courses' destructors do: free the object, and set the caller's pointer to NULL.
    unsafe fn destroy(function: &str, handle: Option<&mut *mut Self::Handle>) -> Option<Self> {
        // SAFETY: the caller's contract is `close`'s.
        unsafe { Self::close(function, std::mem::replace(handle?, std::ptr::null_mut())) }
    }

    /// Ends a program whose own module has the other functions.
    fn die_without(function: &str) -> ! {
        let why = ", and ours cannot share a struct with yours (or this one was freed, or never made)";
        die(&["libhuffman: your ", Self::MODULE, " lacks ", function, why, Self::ADVICE])
    }
}

#[repr(C)]
struct Tagged<T> {
    tag: [u8; 8],
    state: T,
}
