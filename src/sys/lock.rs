//! A mutex with a condition, from the C library.
//!
//! ThreadSanitizer and helgrind cannot see `std::sync`'s futexes, and would report races.

use std::cell::UnsafeCell;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

/// Most waits are shorter than going to sleep and waking up.
const SPINS: usize = 2000;

/// A value that one thread uses at a time. It is only used in place, between a borrow's two ends.
pub struct Lock<T> {
    mutex: UnsafeCell<libc::pthread_mutex_t>,
    changed: UnsafeCell<libc::pthread_cond_t>,
    value: UnsafeCell<T>,
}

// SAFETY: the value is reached only through a guard, which holds the mutex.
unsafe impl<T: Send> Sync for Lock<T> {}

/// The held mutex. The thread that took it must release it, so this is not `Send`.
pub struct Guard<'a, T>(&'a Lock<T>, PhantomData<*const ()>);

impl<T> Lock<T> {
    pub fn new(value: T) -> Self {
        let (mutex, changed) = (libc::PTHREAD_MUTEX_INITIALIZER, libc::PTHREAD_COND_INITIALIZER);
        Self { mutex: mutex.into(), changed: changed.into(), value: value.into() }
    }

    pub fn lock(&self) -> Guard<'_, T> {
        self.lock_when(|_| true)
    }

    /// Takes the mutex once `is_ready` holds. Whoever makes it hold must call `announce`.
    pub fn lock_when(&self, is_ready: impl Fn(&T) -> bool) -> Guard<'_, T> {
        let held = || Guard(self, PhantomData);
        for _ in 0..SPINS {
            // SAFETY: the mutex is initialised, and borrowed for as long as it is held.
            let guard = (unsafe { libc::pthread_mutex_trylock(self.mutex.get()) } == 0).then(held);
            if let Some(guard) = guard.filter(|guard| is_ready(guard)) {
                return guard;
            }
            (0..4).for_each(|_| std::hint::spin_loop());
        }
        // SAFETY: as above.
        unsafe { libc::pthread_mutex_lock(self.mutex.get()) };
        let guard = held();
        while !is_ready(&guard) {
            // SAFETY: this thread holds the mutex, and no reference to the value is live.
            unsafe { libc::pthread_cond_wait(self.changed.get(), self.mutex.get()) };
        }
        guard
    }
}

impl<T> Drop for Lock<T> {
    fn drop(&mut self) {
        // SAFETY: nothing borrows them. A checker must learn that this address is no mutex now.
        unsafe {
            libc::pthread_cond_destroy(self.changed.get());
            libc::pthread_mutex_destroy(self.mutex.get());
        }
    }
}

impl<T> Guard<'_, T> {
    /// Wakes the threads in `lock_when`.
    pub fn announce(&self) {
        // SAFETY: the condition is initialised.
        unsafe { libc::pthread_cond_broadcast(self.0.changed.get()) };
    }
}

impl<T> Deref for Guard<'_, T> {
    type Target = T;

    fn deref(&self) -> &T {
        // SAFETY: this thread holds the mutex.
        unsafe { &*self.0.value.get() }
    }
}

impl<T> DerefMut for Guard<'_, T> {
    fn deref_mut(&mut self) -> &mut T {
        // SAFETY: this thread holds the mutex, and this is its one guard.
        unsafe { &mut *self.0.value.get() }
    }
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        // SAFETY: this thread holds the mutex.
        unsafe { libc::pthread_mutex_unlock(self.0.mutex.get()) };
    }
}
