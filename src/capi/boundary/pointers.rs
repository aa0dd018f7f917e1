//! Memory that C owns or will own.

use crate::error::{Error, Kind, Result};
use crate::sys::msan;
use std::ffi::{CStr, c_char};
use std::mem::MaybeUninit;
use std::ptr;

/// An argument through which a result is passed back. C may leave it uninitialised, or NULL.
pub type Out<'a, T> = Option<&'a mut MaybeUninit<T>>;

/// An argument that must not be NULL.
pub fn required<T>(name: &str, argument: Option<T>) -> Result<T> {
    argument.ok_or_else(|| Error::new(Kind::BadArgument, format!("{name} is NULL")))
}

/// Stores a result, unless the caller passed NULL.
#[inline]
pub fn pass_back<T>(out: Out<T>, value: T) {
    if let Some(out) = out {
        msan::mark_written(out.write(value));
    }
}

/// Moves `value` to memory from `malloc`, so that C may `free` it. Gives NULL if there is none.
pub fn allocate<T>(value: T) -> *mut T {
    allocate_array([value].into_iter())
}

/// Moves `items` to an array from `malloc`. Gives NULL only if there is no memory.
pub fn allocate_array<T>(items: impl ExactSizeIterator<Item = T>) -> *mut T {
    let len = items.len();
    // SAFETY: `malloc` aligns for any C type, and the slice is no longer than the allocation.
    unsafe {
        let start = libc::malloc(size_of::<T>().saturating_mul(len).max(1)).cast::<T>();
        if let Some(room) = slice_mut(start.cast::<MaybeUninit<T>>(), len) {
            room.iter_mut().zip(items).for_each(|(place, item)| _ = place.write(item));
            msan::mark_written(room);
        }
        start
    }
}

/// Takes back a value that `allocate` gave out, and frees its memory.
pub unsafe fn reclaim<T>(pointer: *mut T) -> Option<T> {
    // SAFETY: by the C contract, a non-NULL pointer is live, from `malloc`, and not used again.
    (!pointer.is_null()).then(|| unsafe {
        let value = pointer.read();
        libc::free(pointer.cast());
        value
    })
}

/// What the course's destructors do: free the object, and set the caller's pointer to NULL.
pub unsafe fn destroy<T>(handle: Option<&mut *mut T>) {
    if let Some(handle) = handle {
        // SAFETY: the caller's contract is `reclaim`'s.
        drop(unsafe { reclaim(std::mem::replace(handle, ptr::null_mut())) });
    }
}

/// The array at `start`. NULL is an array only if `len` is 0.
pub unsafe fn slice<'a, T>(start: *const T, len: usize) -> Option<&'a [T]> {
    if start.is_null() {
        return (len == 0).then_some(&[]);
    }
    // SAFETY: by the C contract, `start` has `len` items.
    Some(unsafe { std::slice::from_raw_parts(start, len) })
}

/// As [`slice`], for an array to write to.
pub unsafe fn slice_mut<'a, T>(start: *mut T, len: usize) -> Option<&'a mut [T]> {
    if start.is_null() {
        return (len == 0).then_some(&mut []);
    }
    // SAFETY: by the C contract, `start` has room for `len` items, and nothing else uses them.
    Some(unsafe { std::slice::from_raw_parts_mut(start, len) })
}

/// The argument called `name`, which is NULL or a C string.
#[inline]
pub unsafe fn string<'a>(name: &str, text: *const c_char) -> Result<&'a CStr> {
    // SAFETY: the caller's promise.
    required(name, (!text.is_null()).then(|| unsafe { CStr::from_ptr(text) }))
}

/// A string that grows in memory from `malloc`, so that C can be given it without a copy.
pub struct GrowingString {
    start: *mut u8,
    len: usize,
    capacity: usize,
}

impl GrowingString {
    pub fn new() -> Self {
        Self { start: ptr::null_mut(), len: 0, capacity: 0 }
    }

    pub fn extend(&mut self, bytes: &[u8]) -> Result<()> {
        let len = self.len + bytes.len();
        // SAFETY: `start` is NULL or from `malloc`, and is made to hold `len` bytes and a NUL.
        unsafe {
            if len >= self.capacity {
                // A small step, since the result may be most of the memory that there is.
                let capacity = len + self.len / 8 + 1;
                self.start = ptr::NonNull::new(libc::realloc(self.start.cast(), capacity))
                    .ok_or(Error::NO_MEMORY)?
                    .as_ptr()
                    .cast();
                self.capacity = capacity;
            }
            self.start.add(self.len).copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
        }
        self.len = len;
        Ok(())
    }

    /// Adds the NUL, and gives the string away.
    pub fn finish(mut self) -> Result<*mut c_char> {
        self.extend(&[])?;
        // SAFETY: `extend` leaves room for the NUL, and has set all before it.
        unsafe {
            self.start.add(self.len).write(0);
            msan::mark_written(std::slice::from_raw_parts(self.start, self.len + 1));
        }
        Ok(std::mem::replace(&mut self.start, ptr::null_mut()).cast())
    }
}

impl Drop for GrowingString {
    fn drop(&mut self) {
        // SAFETY: it is NULL, or from `malloc` and still ours.
        unsafe { libc::free(self.start.cast()) }
    }
}
