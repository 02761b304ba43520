//! Spreading independent work over the spare cores.
//!
//! The threads are scoped, not pooled: a caller may hold the lock of a lazy node, and a
//! work-stealing pool could hand that same thread a task that waits for the lock.

use crate::budget::{self, Scope};
use crate::fork::{self, HELPERS};
use once_cell::sync::{Lazy, OnceCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

static LIMIT: Lazy<AtomicUsize> = Lazy::new(|| {
    let chosen = std::env::var("SERIATIM_THREADS").ok().and_then(|text| text.parse().ok());
    AtomicUsize::new(chosen.filter(|&count| count > 0).unwrap_or_else(cores))
});
/// The most threads that get memory of their own; see [`workers`].
const MOST_WORKERS: usize = 64;
/// A thread that waits for its helpers calls its watcher this often.
const WATCH_INTERVAL: Duration = Duration::from_millis(20);

fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from)
}

/// Sets how many threads the library may use; 1 turns threading off and 0 means every core.
///
/// The default is the environment variable `SERIATIM_THREADS`, or else every core. Results never
/// depend on it.
pub fn set_threads(count: usize) {
    LIMIT.store(if count == 0 { cores() } else { count }, Relaxed);
}

/// How many threads the library may use. See [`set_threads`].
#[inline]
pub fn threads() -> usize {
    LIMIT.load(Relaxed)
}

/// [`threads`], for work that spends memory on each thread whether or not it has a core.
#[inline]
pub fn workers() -> usize {
    threads().min(MOST_WORKERS)
}

/// The value in a cell, made if need be. Threads may make it side by side, as a wait for one
/// another could not be stopped.
pub fn once<T>(cell: &OnceCell<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| cell.try_insert(make()).unwrap_or_else(|(earlier, _)| earlier))
}

/// The right to run one more thread.
struct Permit;

impl Permit {
    fn take() -> Option<Permit> {
        let grant = |busy: usize| (busy + 1 < threads()).then_some(busy + 1);
        HELPERS.fetch_update(Relaxed, Relaxed, grant).ok().map(|_| Permit)
    }

    fn take_up_to(count: usize) -> Vec<Permit> {
        (0..count).map_while(|_| Permit::take()).collect()
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        HELPERS.fetch_sub(1, Relaxed);
    }
}

/// Maps `work` over `items` in order, on several threads if `worthwhile` and a core is spare.
pub fn map<T: Send, U: Send>(
    worthwhile: bool,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    let wanted = if worthwhile { items.len().saturating_sub(1) } else { 0 };
    let permits = Permit::take_up_to(wanted);
    if permits.is_empty() {
        return items.inspect(|_| fork::safe_point()).map(work).collect();
    }
    let slots: Vec<Mutex<Option<U>>> = (0..items.len()).map(|_| Mutex::new(None)).collect();
    let queue = Mutex::new(items.enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    share(permits, &|| {
        while let Some((index, item)) = next() {
            fork::safe_point();
            let result = work(item);
            *slots[index].lock().unwrap_or_else(PoisonError::into_inner) = Some(result);
        }
    });
    slots.into_iter().filter_map(|slot| slot.into_inner().ok()?).collect()
}

/// Runs `drain` here and on one more thread for each permit.
fn share(permits: Vec<Permit>, drain: &(dyn Fn() + Sync)) {
    let (scope, stoppable) = (Scope::shared(), budget::is_stoppable());
    let generation = fork::generation();
    // Each helper holds a sender until it ends.
    let (busy, idle) = mpsc::channel::<()>();
    std::thread::scope(|threads| {
        // If the system refuses a thread, this one does its share.
        let start = |permit: Permit| {
            let (scope, busy) = (scope.clone(), busy.clone());
            let help = move || {
                fork::working(&fork::nap, || budget::unwinding(stoppable, || scope.run(drain)));
                drop((permit, busy));
            };
            std::thread::Builder::new().spawn_scoped(threads, help).ok()
        };
        let helpers: Vec<_> = permits.into_iter().filter_map(start).collect();
        drop(busy);
        // Unwinding from the scope would wait for the helpers, and not at a safe point.
        let own = catch_unwind(AssertUnwindSafe(drain));
        let is_busy = || {
            leave_if_forked(generation);
            let wait = || idle.recv_timeout(WATCH_INTERVAL);
            fork::resting(&fork::nap, wait) == Err(RecvTimeoutError::Timeout)
        };
        while budget::watch() && is_busy() {}
        leave_if_forked(generation);
        let join = || helpers.into_iter().map(|helper| helper.join()).fold(own, Result::and);
        // A stop or a panic goes on in this thread as what it was.
        fork::resting(&fork::nap, join).unwrap_or_else(|payload| resume_unwind(payload));
    });
}

/// Ends the child of a fork in a callback, if it comes back to wait for helpers that it does not have. Not even
/// unwinding could leave their scope.
fn leave_if_forked(generation: u32) {
    if generation != fork::generation() {
        eprintln!(
            "seriatim: a child that a callback forked cannot return to work on several threads"
        );
        std::process::exit(1);
    }
}
