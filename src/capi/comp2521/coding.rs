//! The work of huffman.h in every term. The Counter and the File that it calls may be a user's.

use super::fatal::{self, about};
use super::linked;
use super::nodes::{self, CourseNode};
use crate::capi::boundary::linking::Opaque;
use crate::capi::boundary::pointers::{GrowingString, slice, string};
use crate::error::{Error, Result, fail, one_line};
use crate::format::comp2521::character::{Character, LONGEST};
use crate::format::comp2521::counter::LARGEST_COUNT;
use crate::format::comp2521::{encoding, optimal_tree};
use crate::stream::Source;
use crate::sys::msan;
use crate::tree::Tree;
use std::ffi::{CStr, c_char, c_int};

/// Each character of a text, with its count.
pub type Counts = Vec<(Character, u64)>;

/// The functions that differ from one term to another, as the linker resolves them.
pub trait Term {
    const READ: unsafe fn(Opaque, *mut c_char) -> bool;
    const NEW: unsafe fn() -> Opaque;
    const ADD: unsafe fn(Opaque, *mut c_char);
    const FREE: unsafe fn(Opaque);

    /// What `CounterItems` says.
    unsafe fn counts(counter: Opaque) -> Result<Counts>;
}

/// Passes every one of `CounterItems`'s items to `take`, even after an error, and frees the array.
pub unsafe fn with_items<T>(items: *mut T, len: c_int, take: impl FnMut(&T) -> Result<()>) -> Result<()> {
    // SAFETY: the caller's array is NULL, or from `malloc` with `len` items.
    unsafe {
        let outcome = slice(items, len.max(0) as usize).unwrap_or(&[]).iter().map(take).reduce(Result::and);
        libc::free(items.cast());
        outcome.unwrap_or(Ok(()))
    }
}

pub unsafe fn decode(tree: *const CourseNode, digits: *const c_char, filename: *mut c_char) -> Result<()> {
    // SAFETY: the caller's arguments are NULL or valid. The rest are calls by File.h.
    unsafe {
        let name = string("the file name", filename)?;
        let tree = nodes::import_with(tree, |leaf| Ok(leaf.to_bytes()))?;
        let (mut digits, mut text) =
            (Source::Memory(string("the encoding", digits)?.to_bytes()), GrowingString::new());
        let unchecked = msan::Unchecked::new();
        encoding::decode(&tree, &mut digits, |piece| text.extend(piece))?;
        drop((tree, unchecked));
        let file = opened("FileOpenToWrite", name, linked::FileOpenToWrite(filename))?;
        let text = text.finish()?;
        linked::FileWrite(file, text);
        libc::free(text.cast());
        linked::FileClose(file);
    }
    Ok(())
}

pub unsafe fn encode<T: Term>(tree: &Tree<Character>, filename: *mut c_char) -> Result<*mut c_char> {
    let (mut encoder, mut all, mut piece) = (encoding::Encoder::new(tree)?, GrowingString::new(), Vec::new());
    let append = |character, _| {
        encoder.push(character, &mut piece)?;
        if piece.len() >= encoding::PIECE {
            all.extend(&piece)?;
            piece.clear();
        }
        Ok(())
    };
    // SAFETY: the caller's file name is NULL or valid.
    unsafe { for_each_character::<T>(filename, append) }?;
    all.extend(&piece)?;
    all.finish()
}

pub unsafe fn create_tree<T: Term>(filename: *mut c_char) -> Result<*mut CourseNode> {
    let (mut characters, mut offset) = (0, 0);
    // SAFETY: the caller's file name is NULL or valid. The rest are calls by Counter.h.
    let mut counts = unsafe {
        let counter = T::NEW();
        let counted = for_each_character::<T>(filename, |character, string| {
            if characters == LARGEST_COUNT {
                let reason =
                    "takes the count of characters past 2147483647, the most that a COMP2521 tree holds";
                return Err(Error::unsupported_byte(character.terminated()[0], offset, reason));
            }
            (characters, offset) = (characters + 1, offset + character.size() as u64);
            T::ADD(counter, string);
            Ok(())
        });
        let counts = T::counts(counter);
        T::FREE(counter);
        counted.and(counts)?
    };
    if counts.is_empty() && characters > 0 {
        fail!(
            BadArgument,
            "createHuffmanTree fails, because your CounterItems gave no items after {characters} calls to CounterAdd"
        );
    }
    // Sorted, the tree is the same whichever Counter is linked.
    counts.sort_unstable();
    let (tree, weights) = optimal_tree(counts)?;
    nodes::export(&tree, &weights)
}

fn opened(function: &str, name: &CStr, file: Opaque) -> Result<Opaque> {
    if file.is_null() {
        let _unchecked = msan::Unchecked::new();
        fail!(ReadFailed, "your {function} returned NULL for '{}'", one_line(name.to_bytes()));
    }
    Ok(file)
}

/// Passes each character of a file to `take`, also as a C string.
unsafe fn for_each_character<T: Term>(
    filename: *mut c_char,
    mut take: impl FnMut(Character, *mut c_char) -> Result<()>,
) -> Result<()> {
    let mut buffer: [c_char; LONGEST + 1] = [0; _];
    msan::mark_written(&buffer);
    // SAFETY: the caller's file name is NULL or valid. The rest are calls by File.h.
    unsafe {
        let name = string("the file name", filename)?;
        let file = opened("FileOpenToRead", name, linked::FileOpenToRead(filename))?;
        let mut outcome = Ok(());
        while outcome.is_ok() && T::READ(file, buffer.as_mut_ptr()) {
            buffer[LONGEST] = 0;
            outcome =
                fatal::character(buffer.as_ptr()).and_then(|character| take(character, buffer.as_mut_ptr()));
        }
        linked::FileClose(file);
        outcome.map_err(|error| about(name, error))
    }
}
