//! code.h

use super::defines::MAX_CODE_SIZE;
use crate::capi::boundary::console::print;
use crate::capi::boundary::pointers::pass_back;
use crate::sys::msan;
use crate::tree;
use std::mem::MaybeUninit;

/// A stack of up to 256 bits.
#[repr(C)]
#[derive(Clone, Copy, Default)]
pub struct Code {
    /// The number of bits.
    pub top: u32,
    /// Bit i is (bits[i / 8] >> (i % 8)) & 1. The bits from number top up may hold anything.
    pub bits: [u8; MAX_CODE_SIZE],
}

const CAPACITY: u32 = tree::code::Code::MAX_LEN;

impl Code {
    /// The same bits, in the form that the kernels take.
    pub(in crate::capi) fn to_engine(self) -> tree::code::Code {
        tree::code::Code::from_bytes(&self.bits, self.top)
    }

    fn get(&self, at: u32) -> Option<bool> {
        self.bits.get(at as usize / 8).map(|byte| byte >> (at % 8) & 1 == 1)
    }

    /// Returns whether there is such a bit.
    fn set(&mut self, at: u32, bit: bool) -> bool {
        let Some(byte) = self.bits.get_mut(at as usize / 8) else {
            return false;
        };
        *byte = *byte & !(1 << (at % 8)) | u8::from(bit) << (at % 8);
        msan::mark_written(byte);
        true
    }
}

/// Returns an empty code, with every bit zero.
#[cfg(not(target_arch = "x86_64"))]
#[unsafe(no_mangle)]
pub extern "C" fn code_init() -> Code {
    Code::default()
}

/// `code_init` as the x86-64 ABI has it: the caller passes the result's address and gets it back.
/// MemorySanitizer must be told that address, which a return by value hides.
///
/// cbindgen:ignore
#[cfg(target_arch = "x86_64")]
#[unsafe(no_mangle)]
pub extern "C" fn code_init(result: &mut MaybeUninit<Code>) -> &mut Code {
    let code = result.write(Code::default());
    msan::mark_written(code);
    code
}

/// Returns the number of bits in the code.
#[unsafe(no_mangle)]
pub extern "C" fn code_size(c: Option<&mut Code>) -> u32 {
    c.map_or(0, |code| code.top)
}

/// Returns whether the code has no bits.
#[unsafe(no_mangle)]
pub extern "C" fn code_empty(c: Option<&mut Code>) -> bool {
    c.is_none_or(|code| code.top == 0)
}

/// Returns whether the code has 256 bits.
#[unsafe(no_mangle)]
pub extern "C" fn code_full(c: Option<&mut Code>) -> bool {
    c.is_some_and(|code| code.top >= CAPACITY)
}

/// Sets bit i to 1. It neither checks nor changes top. Returns false if i is 256 or more.
#[unsafe(no_mangle)]
pub extern "C" fn code_set_bit(c: Option<&mut Code>, i: u32) -> bool {
    c.is_some_and(|code| code.set(i, true))
}

/// Sets bit i to 0. It neither checks nor changes top. Returns false if i is 256 or more.
#[unsafe(no_mangle)]
pub extern "C" fn code_clr_bit(c: Option<&mut Code>, i: u32) -> bool {
    c.is_some_and(|code| code.set(i, false))
}

/// Returns whether bit i is 1. It does not check top. Returns false if i is 256 or more.
#[unsafe(no_mangle)]
pub extern "C" fn code_get_bit(c: Option<&mut Code>, i: u32) -> bool {
    c.and_then(|code| code.get(i)).unwrap_or(false)
}

/// Adds a bit at the end: 0 if bit is 0, and 1 otherwise. Returns false if the code is full.
#[unsafe(no_mangle)]
pub extern "C" fn code_push_bit(c: Option<&mut Code>, bit: u8) -> bool {
    let Some(code) = c else { return false };
    let pushed = code.set(code.top, bit != 0);
    code.top += u32::from(pushed);
    pushed
}

/// Removes the last bit, and stores it in *bit unless bit is NULL. Returns false if the code is
/// empty.
#[unsafe(no_mangle)]
pub extern "C" fn code_pop_bit(c: Option<&mut Code>, bit: Option<&mut MaybeUninit<u8>>) -> bool {
    let Some(code) = c else { return false };
    let Some(last) = code.get(code.top.wrapping_sub(1)) else { return false };
    code.top -= 1;
    code.set(code.top, false);
    pass_back(bit, last.into());
    true
}

/// Prints the bits on stdout, the first one first, in the form [0101] and with a newline.
#[unsafe(no_mangle)]
pub extern "C" fn code_print(c: Option<&mut Code>) {
    if let Some(code) = c {
        print(&format!("[{}]\n", code.to_engine()));
    }
}
