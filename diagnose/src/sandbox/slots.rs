//! The limit on programs at once.

use super::interrupt::was_interrupted;
use crate::parallel::lock;
use anyhow::{Result, bail};
use std::sync::{Condvar, Mutex, PoisonError};

/// Counts the programs that may still start.
pub struct Slots {
    free: Mutex<usize>,
    freed: Condvar,
}

/// The right to run one program.
pub struct Slot<'a>(&'a Slots);

impl Slots {
    pub fn new(count: usize) -> Self {
        Self { free: Mutex::new(count), freed: Condvar::new() }
    }

    pub fn take(&self) -> Result<Slot<'_>> {
        let waited = self.freed.wait_while(lock(&self.free), |free| *free == 0);
        *waited.unwrap_or_else(PoisonError::into_inner) -= 1;
        let slot = Slot(self);
        if was_interrupted() {
            bail!("interrupted");
        }
        Ok(slot)
    }
}

impl Drop for Slot<'_> {
    fn drop(&mut self) {
        *lock(&self.0.free) += 1;
        self.0.freed.notify_one();
    }
}
