//! The functions of COMP2521 that ours call. Any may be a user's.

use super::counter::item;
use crate::capi::boundary::linking::{Opaque, functions};
use std::ffi::{c_char, c_int};

functions! {
    "";
    fn CounterNew() -> Opaque;
    fn CounterFree(c: Opaque);
    fn CounterAdd(c: Opaque, character: *mut c_char);
    fn CounterItems(c: Opaque, count: *mut c_int) -> *mut item;

    fn FileOpenToRead(filename: *mut c_char) -> Opaque;
    fn FileOpenToWrite(filename: *mut c_char) -> Opaque;
    fn FileClose(file: Opaque);
    fn FileReadCharacter(file: Opaque, buffer: *mut c_char) -> bool;
    fn FileWrite(file: Opaque, text: *mut c_char);
}
