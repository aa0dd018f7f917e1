//! The binary min-heap whose sifting decides ties, and so every byte of a compressed file.
//!
//! `std::collections::BinaryHeap` sifts differently and would give other trees.

use crate::error::{Grow, Result, with_room};

/// A min-heap of values, ordered by their keys alone.
pub struct Heap<K, V> {
    slots: Vec<(K, V)>,
}

impl<K: Ord + Copy, V: Copy> Heap<K, V> {
    /// An empty heap.
    pub const fn new() -> Self {
        Self { slots: Vec::new() }
    }

    /// An empty heap that need not grow for `len` values.
    pub fn with_room(len: usize) -> Result<Self> {
        Ok(Self { slots: with_room(len)? })
    }

    /// Orders `slots` in place, by sifting down from the last parent to the root.
    pub fn heapify(slots: Vec<(K, V)>) -> Self {
        let mut heap = Self { slots };
        for parent in (0..heap.len() / 2).rev() {
            heap.sift_down(parent, heap.slots[parent]);
        }
        heap
    }

    /// A copy, if there is memory for one.
    pub fn try_clone(&self) -> Result<Self> {
        let mut slots = Vec::new();
        slots.try_extend(&self.slots)?;
        Ok(Self { slots })
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.slots.len()
    }

    /// Whether there are no values.
    pub fn is_empty(&self) -> bool {
        self.slots.is_empty()
    }

    /// Appends `value`, then moves it up while its parent is strictly greater.
    #[inline(always)]
    pub fn push(&mut self, key: K, value: V) -> Result<()> {
        let mut at = self.len();
        self.slots.try_push((key, value))?;
        let slots = &mut self.slots[..];
        while at > 0 && slots[(at - 1) / 2].0 > key {
            slots[at] = slots[(at - 1) / 2];
            at = (at - 1) / 2;
        }
        slots[at] = (key, value);
        Ok(())
    }

    /// Takes the root, and sifts the last value down from its place.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<(K, V)> {
        let last = self.slots.pop()?;
        let Some(&least) = self.slots.first() else {
            return Some(last);
        };
        self.sift_down(0, last);
        Some(least)
    }

    /// A child moves up only if strictly smaller, and the left one wins a tie between the two.
    #[inline(always)]
    fn sift_down(&mut self, mut at: usize, moving: (K, V)) {
        let slots = &mut self.slots[..];
        let mut right = 2 * at + 2;
        while right < slots.len() {
            let child = right - usize::from(slots[right - 1].0 <= slots[right].0);
            if slots[child].0 >= moving.0 {
                break;
            }
            slots[at] = slots[child];
            (at, right) = (child, 2 * child + 2);
        }
        // The last value may be a left child with no right one.
        if right == slots.len() && slots[right - 1].0 < moving.0 {
            slots[at] = slots[right - 1];
            at = right - 1;
        }
        slots[at] = moving;
    }
}

impl<K: Ord + Copy, V: Copy> Default for Heap<K, V> {
    fn default() -> Self {
        Self::new()
    }
}
