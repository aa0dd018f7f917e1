//! The subtrees that `build_tree` and `rebuild_tree` join, owned so that a failure leaks nothing.

use super::linked;
use super::node::Node;
use super::printing::report_refusal;
use crate::capi::boundary::linking::{Opaque, is_replaced};
use crate::sys::msan;
use std::ptr::null_mut;

/// Subtrees in a queue or on a stack, which may be a user's.
pub struct Forest {
    container: Opaque,
    put: unsafe fn(Opaque, *mut Node) -> bool,
    take: unsafe fn(Opaque, *mut *mut Node) -> bool,
    delete: unsafe fn(*mut Opaque),
    /// How many subtrees it should hold.
    len: usize,
    is_users: bool,
    names: Names,
}

/// For messages.
struct Names {
    caller: &'static str,
    create: &'static str,
    put: &'static str,
    take: &'static str,
}

impl Forest {
    pub fn in_queue(capacity: u32) -> Self {
        // Many a ring or a heap counted from 1 holds one less than it is asked for.
        // SAFETY: no memory is passed.
        let mut attempts =
            [capacity + 1, capacity].into_iter().map(|capacity| unsafe { linked::pq_create(capacity) });
        Self {
            container: attempts.find(|queue| !queue.is_null()).unwrap_or(null_mut()),
            put: linked::enqueue,
            take: linked::dequeue,
            delete: linked::pq_delete,
            len: 0,
            is_users: is_replaced!("", pq_create),
            names: Names { caller: "build_tree", create: "pq_create", put: "enqueue", take: "dequeue" },
        }
    }

    pub fn on_stack(capacity: u32) -> Self {
        Self {
            // SAFETY: no memory is passed.
            container: unsafe { linked::stack_create(capacity) },
            put: linked::stack_push,
            take: linked::stack_pop,
            delete: linked::stack_delete,
            len: 0,
            is_users: is_replaced!("", stack_create),
            names: Names {
                caller: "rebuild_tree",
                create: "stack_create",
                put: "stack_push",
                take: "stack_pop",
            },
        }
    }

    /// Runs `steps`, and returns the tree that they leave, or NULL if they fail.
    pub fn grow(mut self, steps: impl FnOnce(&mut Self) -> Option<()>) -> *mut Node {
        if self.container.is_null() {
            self.refused(self.names.create, "returned NULL");
            return null_mut();
        }
        let root = steps(&mut self).and_then(|()| self.take());
        // One cause is enough.
        self.is_users = false;
        // SAFETY: the subtrees and the container are this forest's, and are not used again.
        unsafe {
            std::iter::from_fn(|| self.take()).for_each(|subtree| delete_nodes(subtree));
            msan::mark_written(&self.container);
            (self.delete)(&mut self.container);
        }
        root.unwrap_or(null_mut())
    }

    /// Adds a leaf.
    pub fn plant(&mut self, symbol: u8, frequency: u64) -> Option<()> {
        // SAFETY: no memory is passed, and the leaf is new.
        unsafe {
            let leaf = linked::node_create(symbol, frequency);
            if leaf.is_null() {
                report_refusal(
                    self.names.caller,
                    is_replaced!("", node_create),
                    "node_create",
                    "returned NULL",
                );
            }
            self.put(leaf)
        }
    }

    /// Whether the queue holds two subtrees or more.
    pub fn queue_has_two(&self) -> Option<bool> {
        // SAFETY: the container is a live queue.
        let has_two = unsafe { linked::pq_size(self.container) } > 1;
        if has_two != (self.len > 1) {
            self.refused("pq_size", "is not the number of nodes enqueued, less those dequeued");
            return None;
        }
        Some(has_two)
    }

    /// Replaces the next two subtrees with their parent. `sides` puts them left and right.
    pub fn join_two(&mut self, sides: fn(*mut Node, *mut Node) -> [*mut Node; 2]) -> Option<()> {
        let [left, right] = sides(self.take()?, self.take().unwrap_or(null_mut()));
        // SAFETY: both subtrees are out of the container, and so are ours.
        unsafe {
            let has_both = !left.is_null() && !right.is_null();
            let parent = if has_both { linked::node_join(left, right) } else { null_mut() };
            if parent.is_null() {
                report_refusal(
                    self.names.caller,
                    has_both && is_replaced!("", node_join),
                    "node_join",
                    "returned NULL",
                );
                delete_nodes(left);
                delete_nodes(right);
            }
            self.put(parent)
        }
    }

    /// Takes over `subtree`, which is NULL or a tree that the caller owns.
    unsafe fn put(&mut self, subtree: *mut Node) -> Option<()> {
        if subtree.is_null() {
            return None;
        }
        // SAFETY: the container is live, and a subtree that it refuses has no other owner.
        unsafe {
            if (self.put)(self.container, subtree) {
                self.len += 1;
                return Some(());
            }
            self.refused(self.names.put, "returned false, though there is room for the node");
            delete_nodes(subtree);
        }
        None
    }

    fn take(&mut self) -> Option<*mut Node> {
        self.len = self.len.checked_sub(1)?;
        let mut subtree = null_mut();
        // SAFETY: the container is live.
        match unsafe { (self.take)(self.container, &mut subtree) } {
            true if !subtree.is_null() => return Some(subtree),
            true => self.refused(self.names.take, "returned true, and passed back no node"),
            false => self.refused(self.names.take, "returned false, though a node is left"),
        }
        None
    }

    fn refused(&self, function: &str, what_it_did: &str) {
        report_refusal(self.names.caller, self.is_users, function, what_it_did);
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
