//! Converts between the engine's trees and the course's nodes, each of which is its own `malloc`.

use super::fatal::{self, allocated};
use crate::capi::boundary::pointers::{allocate, allocate_array, reclaim};
use crate::error::{Error, Result, fail, with_room};
use crate::format::comp2521::character::Character;
use crate::tree::walk::Shape;
use crate::tree::{Node, Tree};
use std::ffi::{CStr, c_char, c_int};
use std::ptr::null_mut;

/// The layout of `struct huffmanTree`. Each term declares that itself, with its own name for the string.
#[repr(C)]
#[derive(Clone, Copy)]
pub struct CourseNode {
    character: *mut c_char,
    freq: c_int,
    left: *mut CourseNode,
    right: *mut CourseNode,
}

/// A copy of the tree at `root`, which is NULL or live.
pub unsafe fn import(root: *const CourseNode) -> Result<Tree<Character>> {
    // SAFETY: the caller's promise, and a leaf's character is a string.
    unsafe { import_with(root, |text| fatal::character(text.as_ptr())) }
}

/// As [`import`], with the symbol that `leaf` makes of each leaf's string.
pub unsafe fn import_with<'a, S: Copy>(
    root: *const CourseNode,
    leaf: impl Fn(&'a CStr) -> Result<S>,
) -> Result<Tree<S>> {
    Tree::copy_of(root, |node| {
        // SAFETY: by the C contract, a pointer in the tree is NULL or a node.
        match unsafe { node.as_ref() } {
            None if root.is_null() => fail!(BadArgument, "the tree is NULL"),
            None => fail!(BadTree, "a node of the tree has only one child"),
            Some(node) if !node.left.is_null() || !node.right.is_null() => {
                Ok(Shape::Branch([node.left.cast_const(), node.right.cast_const()]))
            }
            Some(node) if node.character.is_null() => fail!(BadTree, "a leaf of the tree has no character"),
            // SAFETY: by the C contract, a leaf's character is a string.
            Some(node) => leaf(unsafe { CStr::from_ptr(node.character) }).map(Shape::Leaf),
        }
    })
}

/// Builds `tree` from C nodes. `weights` has the leaves' frequencies by id; a missing one is 0.
pub fn export(tree: &Tree<Character>, weights: &[u64]) -> Result<*mut CourseNode> {
    let mut made: Vec<(*mut CourseNode, c_int)> = with_room(tree.nodes().len())?;
    let outcome = tree.nodes().iter().enumerate().try_for_each(|(id, node)| {
        let mut fields = CourseNode { character: null_mut(), freq: 0, left: null_mut(), right: null_mut() };
        match *node {
            Node::Leaf(character) => {
                fields.character =
                    allocated(allocate_array(character.terminated().map(|byte| byte as c_char).into_iter()))?;
                fields.freq = weights.get(id).map_or(0, |&weight| weight as c_int);
            }
            Node::Branch([left, right]) => {
                (fields.left, fields.right) = (made[left].0, made[right].0);
                fields.freq = made[left].1.saturating_add(made[right].1);
            }
        }
        let node = allocate(fields);
        if node.is_null() {
            // SAFETY: the string is new, and no node holds it.
            unsafe { reclaim(fields.character) };
            return Err(Error::NO_MEMORY);
        }
        made.push((node, fields.freq));
        Ok(())
    });
    if outcome.is_err() {
        // SAFETY: each node was made above, and is freed once.
        made.iter().for_each(|&(node, _)| unsafe { free_node(node) });
    }
    outcome.map(|()| made[tree.root()].0)
}

/// Frees a tree that the caller owns. Rotating left children up needs no stack and no memory.
pub unsafe fn free(mut top: *mut CourseNode) {
    // SAFETY: the caller owns the tree, and each node is freed after its last use.
    unsafe {
        while let Some(node) = top.as_mut() {
            if let Some(left) = node.left.as_mut() {
                let raised = std::mem::replace(&mut node.left, left.right);
                left.right = std::mem::replace(&mut top, raised);
            } else {
                free_node(std::mem::replace(&mut top, node.right));
            }
        }
    }
}

unsafe fn free_node(node: *mut CourseNode) {
    // SAFETY: the caller owns the node, which owns its character.
    unsafe { reclaim(node).and_then(|node| reclaim(node.character)) };
}
