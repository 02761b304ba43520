//! A lock whose waits can be stopped, and that reports a cycle instead of waiting for ever.
//!
//! A node's lock is held across a user's closure, which may read other lazy values. Waiting on
//! oneself then means that a value needs itself. A ring of waiting threads means the same only if
//! none has meanwhile been given the terms that it waits for.

use crate::budget;
use crate::error::{Error, Result};
use crate::kernel::fork::{self, LossDetector};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, TryLockError};
use std::time::Duration;

/// The blocked threads, and a clock that ticks at each event among them.
static WAITING: Mutex<(Vec<Waiter>, u64)> = Mutex::new((Vec::new(), 0));

struct Waiter {
    thread: usize,
    /// That of the process. In the child of a fork, a new thread may get the number of one that is gone.
    generation: u32,
    /// The owner cell of the lock that it waits for.
    owner: Arc<AtomicUsize>,
    optional: bool,
    since: u64,
    /// A time after which it still lacked what it waits for.
    lacking: u64,
}

/// A nonzero number that no other live thread has.
fn this_thread() -> usize {
    thread_local!(static MARK: u8 = const { 0 });
    MARK.with(|mark| std::ptr::from_ref(mark).addr())
}

/// Lets other threads run, for longer as the attempts go on, but never over a millisecond.
pub fn pause(attempt: u32) {
    fork::safe_point();
    match attempt.checked_sub(32) {
        None => std::thread::yield_now(),
        Some(late) => std::thread::sleep(Duration::from_micros(u64::from(late.min(99) + 1) * 10)),
    }
}

/// This thread's entry among the waiters.
struct Wait;

impl Wait {
    fn with<T>(work: impl FnOnce(&mut Vec<Waiter>, u64) -> T) -> T {
        let (waiters, clock) = &mut *WAITING.lock().unwrap_or_else(PoisonError::into_inner);
        *clock += 1;
        work(waiters, *clock)
    }

    fn begin(owner: Arc<AtomicUsize>, optional: bool) -> Wait {
        Wait::with(|waiters, since| {
            let (thread, generation) = (this_thread(), fork::generation());
            waiters.retain(|w| w.generation == generation);
            waiters.push(Waiter { thread, generation, owner, optional, since, lacking: 0 });
        });
        Wait
    }

    /// Waits until the terms or the lock are had.
    fn until(self, is_over: &mut dyn FnMut() -> Result<bool>) -> Result<()> {
        let mut attempt = 0u32;
        loop {
            let now = Wait::with(|_, now| now);
            if is_over()? {
                return Ok(());
            }
            if self.is_hopeless(now) {
                return Err(Error::reentry());
            }
            budget::poll()?;
            pause(attempt);
            attempt = attempt.saturating_add(1);
        }
    }

    /// Records that the terms were lacking after this time, and says whether to give up.
    fn is_hopeless(&self, lacking: u64) -> bool {
        let me = this_thread();
        Wait::with(|waiters, _| {
            waiters.iter_mut().filter(|w| w.thread == me).for_each(|w| w.lacking = lacking);
            let find = |thread: usize| waiters.iter().find(|w| w.thread == thread);
            let next = |w: &&Waiter| find(w.owner.load(Ordering::Acquire));
            let chain: Vec<_> =
                std::iter::successors(find(me), next).take(waiters.len() + 1).collect();
            let Some(last) = chain.iter().skip(1).position(|w| w.thread == me) else {
                return false;
            };
            let ring = &chain[..=last];
            let closed = ring.iter().map(|w| w.since).max().unwrap_or(0);
            // A thread that can do without its terms gives way first.
            ring.iter().all(|w| w.lacking > closed && (ring[0].optional || !w.optional))
        })
    }
}

impl Drop for Wait {
    fn drop(&mut self) {
        Wait::with(|waiters, _| waiters.retain(|w| w.thread != this_thread()));
    }
}

pub struct Exclusive<T> {
    value: Mutex<T>,
    owner: Arc<AtomicUsize>,
    loss: LossDetector,
}

impl<T> Exclusive<T> {
    pub fn new(value: T) -> Exclusive<T> {
        Exclusive { value: Mutex::new(value), owner: Arc::default(), loss: LossDetector::new() }
    }

    pub fn get_mut(&mut self) -> &mut T {
        self.value.get_mut().unwrap_or_else(PoisonError::into_inner)
    }

    /// Runs `work` with the lock held. Unwinding does not poison it: every holder leaves its state
    /// consistent at each point where arithmetic or foreign code runs.
    pub fn with<U>(&self, work: impl FnOnce(&mut T) -> Result<U>) -> Result<U> {
        loop {
            if let Some(mut held) = self.unless(&|| false, false)? {
                return work(&mut held.value);
            }
        }
    }

    /// Takes the lock, unless it turns out that another holder has `done` the work. The wait is
    /// `optional` if the caller has another way should it fail.
    #[inline]
    pub fn unless(&self, done: &dyn Fn() -> bool, optional: bool) -> Result<Option<Guard<'_, T>>> {
        fork::safe_point();
        let taken = if self.is_lost() { None } else { self.try_lock() };
        let value = if taken.is_some() { taken } else { self.wait(done, optional)? };
        Ok(value.filter(|_| !done()).map(|value| {
            self.owner.store(this_thread(), Ordering::Release);
            Guard { value, owner: &self.owner }
        }))
    }

    #[inline]
    fn is_lost(&self) -> bool {
        self.loss.is_lost(|| self.try_lock().is_none())
    }

    #[inline]
    fn try_lock(&self) -> Option<MutexGuard<'_, T>> {
        match self.value.try_lock() {
            Ok(guard) => Some(guard),
            Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
            Err(TryLockError::WouldBlock) => None,
        }
    }

    #[cold]
    fn wait(&self, done: &dyn Fn() -> bool, optional: bool) -> Result<Option<MutexGuard<'_, T>>> {
        let mut guard = None;
        Wait::begin(Arc::clone(&self.owner), optional).until(&mut || {
            if done() {
                return Ok(true);
            }
            if self.is_lost() {
                return Err(fork::lost());
            }
            guard = self.try_lock();
            Ok(guard.is_some())
        })?;
        Ok(guard)
    }
}

/// The lock of an [`Exclusive`], held.
pub struct Guard<'a, T> {
    pub value: MutexGuard<'a, T>,
    owner: &'a AtomicUsize,
}

impl<T> Drop for Guard<'_, T> {
    fn drop(&mut self) {
        self.owner.store(0, Ordering::Release);
    }
}
