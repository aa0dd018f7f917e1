//! Counts of characters or tokens, in the binary search tree that the course asks for. It is an AA tree.

use crate::error::{Grow, Result, fail};
use std::borrow::Borrow;

/// The largest count that the course's `int` fields hold.
pub const LARGEST_COUNT: u32 = i32::MAX as u32;

type Link = u32;
/// No node: an index past the end of any tree.
const NONE: Link = Link::MAX;
const LEFT: usize = 0;
const RIGHT: usize = 1;

struct Entry<K> {
    key: K,
    count: u32,
    children: [Link; 2],
    level: u8,
}

/// How often each key has been added.
pub struct Counter<K> {
    entries: Vec<Entry<K>>,
    root: Link,
}

impl<K> Default for Counter<K> {
    fn default() -> Self {
        Self { entries: Vec::new(), root: NONE }
    }
}

impl<K: Ord> Counter<K> {
    /// Adds one occurrence. `copy` makes the key to keep, if it is the first.
    #[inline]
    pub fn add<Q: Ord + ?Sized>(&mut self, key: &Q, copy: impl FnOnce() -> Result<K>) -> Result<()>
    where
        K: Borrow<Q>,
    {
        match self.find(key).map(|at| &mut self.entries[at].count) {
            Some(&mut LARGEST_COUNT) => {
                fail!(UnsupportedInput, "a character's count is past {LARGEST_COUNT}")
            }
            Some(count) => *count += 1,
            None => {
                self.entries.try_push(Entry { key: copy()?, count: 1, children: [NONE; 2], level: 1 })?;
                self.root = self.insert(self.root, self.entries.len() as Link - 1);
            }
        }
        Ok(())
    }

    /// The count of `key`.
    pub fn get<Q: Ord + ?Sized>(&self, key: &Q) -> u32
    where
        K: Borrow<Q>,
    {
        self.find(key).map_or(0, |at| self.entries[at].count)
    }

    /// Each key with its count, in the order of their first occurrences.
    pub fn items(&self) -> impl ExactSizeIterator<Item = (&K, u32)> {
        self.entries.iter().map(|entry| (&entry.key, entry.count))
    }

    /// The number of nodes on the longest path from the root.
    pub fn height(&self) -> usize {
        let mut level = vec![self.root];
        (0..)
            .take_while(|_| {
                let entries = level.iter().filter_map(|&link| self.entries.get(link as usize));
                level = entries.flat_map(|entry| entry.children).collect();
                !level.is_empty()
            })
            .count()
    }

    #[inline]
    fn find<Q: Ord + ?Sized>(&self, key: &Q) -> Option<usize>
    where
        K: Borrow<Q>,
    {
        let mut at = self.root as usize;
        loop {
            let entry = self.entries.get(at)?;
            let order = key.cmp(entry.key.borrow());
            if order.is_eq() {
                return Some(at);
            }
            at = entry.children[usize::from(order.is_gt())] as usize;
        }
    }

    /// Links `new` in below `top`, and returns the subtree's root. The depth is logarithmic.
    fn insert(&mut self, mut top: Link, new: Link) -> Link {
        if top == NONE {
            return new;
        }
        let side = usize::from(self.entries[new as usize].key > self.entries[top as usize].key);
        self.entries[top as usize].children[side] = self.insert(self.child(top, side), new);
        if self.level(self.child(top, LEFT)) == self.level(top) {
            top = self.raise_child(top, LEFT);
        }
        if self.level(self.child(self.child(top, RIGHT), RIGHT)) == self.level(top) {
            top = self.raise_child(top, RIGHT);
            self.entries[top as usize].level += 1;
        }
        top
    }

    /// Rotates the child on `side` into the place of `top`, and returns it.
    fn raise_child(&mut self, top: Link, side: usize) -> Link {
        let child = self.child(top, side);
        self.entries[top as usize].children[side] = self.child(child, 1 - side);
        self.entries[child as usize].children[1 - side] = top;
        child
    }

    fn child(&self, link: Link, side: usize) -> Link {
        self.entries.get(link as usize).map_or(NONE, |entry| entry.children[side])
    }

    fn level(&self, link: Link) -> u8 {
        self.entries.get(link as usize).map_or(0, |entry| entry.level)
    }
}
