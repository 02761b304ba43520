//! A lock that reports a cycle instead of waiting for ever.
//!
//! A node's lock is held across a user's closure, which may read other lazy values. Waiting on
//! oneself, directly or through other threads, then means that a value needs itself.

use crate::error::{Result, bail};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};

/// Each blocked thread, with the owner cell of the lock that it waits for.
static WAITING: Mutex<Vec<(usize, Arc<AtomicUsize>)>> = Mutex::new(Vec::new());

/// A nonzero number that no other live thread has.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

pub struct Exclusive<T> {
    value: Mutex<T>,
    owner: Arc<AtomicUsize>,
}

impl<T> Exclusive<T> {
    pub fn new(value: T) -> Exclusive<T> {
        Exclusive { value: Mutex::new(value), owner: Arc::default() }
    }

    pub fn get_mut(&mut self) -> &mut T {
        self.value.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` with the lock held. A panic inside does not poison it: every holder leaves its
    /// state consistent at each point where foreign code runs.
    #[inline]
    pub fn with<U>(&self, work: impl FnOnce(&mut T) -> Result<U>) -> Result<U> {
        struct Owned<'a>(&'a AtomicUsize);
        impl Drop for Owned<'_> {
            fn drop(&mut self) {
                self.0.store(0, Ordering::Release);
            }
        }
        let mut guard = match self.value.try_lock() {
            Ok(guard) => guard,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            Err(TryLockError::WouldBlock) => self.wait()?,
        };
        self.owner.store(this_thread(), Ordering::Release);
        let _owned = Owned(&self.owner);
        work(&mut guard)
    }

    #[cold]
    fn wait(&self) -> Result<MutexGuard<'_, T>> {
        let (me, registry) =
            (this_thread(), || WAITING.lock().unwrap_or_else(PoisonError::into_inner));
        let mut waiting = registry();
        let mut owner = self.owner.load(Ordering::Acquire);
        for _ in 0..=waiting.len() {
            if owner == me {
                bail!(Circular, "a closure needs the very value that it is computing");
            }
            let Some((_, next)) = waiting.iter().find(|(thread, _)| *thread == owner) else {
                break;
            };
            owner = next.load(Ordering::Acquire);
        }
        waiting.push((me, Arc::clone(&self.owner)));
        drop(waiting);
        let guard = self.value.lock().unwrap_or_else(PoisonError::into_inner);
        registry().retain(|(thread, _)| *thread != me);
        Ok(guard)
    }
}
