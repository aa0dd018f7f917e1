//! The subtrees that `build_tree` and `rebuild_tree` join, owned so that a failure leaks nothing.

use super::linked;
use super::node::Node;
use crate::capi::boundary::linking::Opaque;
use crate::sys::msan;
use std::ptr::null_mut;

/// Subtrees in a queue or on a stack, which may be a user's.
pub struct Forest {
    pub container: Opaque,
    put: unsafe fn(Opaque, *mut Node) -> bool,
    take: unsafe fn(Opaque, *mut *mut Node) -> bool,
    delete: unsafe fn(*mut Opaque),
}

impl Forest {
    pub fn in_queue(capacity: u32) -> Self {
        // SAFETY: no memory is passed.
        let container = unsafe { linked::pq_create(capacity) };
        Self { container, put: linked::enqueue, take: linked::dequeue, delete: linked::pq_delete }
    }

    pub fn on_stack(capacity: u32) -> Self {
        // SAFETY: no memory is passed.
        let container = unsafe { linked::stack_create(capacity) };
        Self { container, put: linked::stack_push, take: linked::stack_pop, delete: linked::stack_delete }
    }

    /// Runs `steps`, and returns the tree that they leave, or NULL if they fail.
    pub fn grow(mut self, steps: impl FnOnce(&Self) -> Option<()>) -> *mut Node {
        if self.container.is_null() {
            return null_mut();
        }
        let root = steps(&self).and_then(|()| self.take());
        // SAFETY: the subtrees and the container are this forest's, and are not used again.
        unsafe {
            if root.is_none() {
                std::iter::from_fn(|| self.take()).for_each(|subtree| delete_nodes(subtree));
            }
            msan::mark_written(&self.container);
            (self.delete)(&mut self.container);
        }
        root.unwrap_or(null_mut())
    }

    /// Takes over `subtree`, which is NULL or a tree that the caller owns.
    pub unsafe fn put(&self, subtree: *mut Node) -> Option<()> {
        // SAFETY: the container is live, and a subtree that it refuses has no other owner.
        unsafe {
            if !subtree.is_null() && (self.put)(self.container, subtree) {
                return Some(());
            }
            delete_nodes(subtree);
        }
        None
    }

    /// Replaces the next two subtrees with their parent. `sides` puts them left and right.
    pub fn join_two(&self, sides: fn(*mut Node, *mut Node) -> [*mut Node; 2]) -> Option<()> {
        let [left, right] = sides(self.take()?, self.take().unwrap_or(null_mut()));
        // SAFETY: both subtrees are out of the container, and so are ours.
        unsafe {
            let parent =
                if left.is_null() || right.is_null() { null_mut() } else { linked::node_join(left, right) };
            if parent.is_null() {
                delete_nodes(left);
                delete_nodes(right);
            }
            self.put(parent)
        }
    }

    fn take(&self) -> Option<*mut Node> {
        let mut subtree = null_mut();
        // SAFETY: the container is live.
        (unsafe { (self.take)(self.container, &mut subtree) } && !subtree.is_null()).then_some(subtree)
    }
}

/// Deletes a tree. Rotating left children up until the top has none needs no stack and no memory.
pub unsafe fn delete_nodes(mut top: *mut Node) {
    // SAFETY: the caller owns the tree, and each node is deleted after its last use.
    unsafe {
        while !top.is_null() {
            let left = (*top).left;
            if left.is_null() {
                let mut node = top;
                top = std::mem::replace(&mut (*node).right, null_mut());
                msan::mark_written(&node);
                linked::node_delete(&mut node);
            } else {
                (*top).left = std::mem::replace(&mut (*left).right, top);
                top = left;
            }
        }
    }
}
