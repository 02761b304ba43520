//! Forking a process while other threads are in the library.
//!
//! The child has none of those threads, so a lock that one of them held is never released. Before a fork, the binding
//! therefore has each thread pause at a *safe point*. There it holds no lock but those of the lazy values that it is
//! computing. In the child, such a lock is known by being held before anyone has taken it, and a wait for it is an
//! error. All else goes on working. If some thread was not at a safe point, the child must not use the library.
//!
//! The safe points are a step of a lazy value, a checkpoint in arithmetic, a wait, and a rule of the caller's. So a
//! plain lock on shared data is held across none of those, except inside `without_pause`. Without the feature
//! `bindings` they cost nothing.

use crate::error::{Error, ErrorKind, error};
use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicU32, AtomicUsize, Ordering::*};
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

const IS_ENABLED: bool = cfg!(feature = "bindings");
/// A thread pauses no longer than this, since the fork may be waiting for a lock of the caller's that it holds.
const LONGEST_PAUSE: Duration = Duration::from_secs(10);
/// What a fork adds to [`GATE`]. It is more than any number of threads.
const ONE_FORK: u32 = 1 << 20;
const LOST: &str = "another thread was computing this value when the process forked";
/// A thread that waits for a fork looks again after this time.
const NAP: Duration = Duration::from_micros(200);

/// The number of threads that are between safe points, plus [`ONE_FORK`] for each fork that is under way.
static GATE: AtomicU32 = AtomicU32::new(0);
/// How many forks lie between the first process and this one.
static GENERATION: AtomicU32 = AtomicU32::new(0);
/// How many helper threads are running. The child of a fork has none.
pub(crate) static HELPERS: AtomicUsize = AtomicUsize::new(0);
static IS_UNUSABLE: AtomicBool = AtomicBool::new(false);

thread_local! {
    /// Whether [`GATE`] counts this thread.
    static IS_WORKING: Cell<bool> = const { Cell::new(false) };
    /// Whether it passes safe points by, as it holds a plain lock.
    static IS_HOLDING: Cell<bool> = const { Cell::new(false) };
}

/// Sleeps for a moment.
pub fn nap() {
    std::thread::sleep(NAP);
}

#[inline]
fn set_working(is_working: bool, nap: &dyn Fn()) {
    if !IS_ENABLED || IS_WORKING.get() == is_working {
        return;
    }
    if is_working {
        pass_gate(nap);
    } else {
        GATE.fetch_sub(1, SeqCst);
    }
    IS_WORKING.set(is_working);
}

fn pass_gate(nap: &dyn Fn()) {
    let mut start = None;
    while GATE.fetch_update(SeqCst, SeqCst, |gate| (gate < ONE_FORK).then_some(gate + 1)).is_err() {
        if start.get_or_insert_with(Instant::now).elapsed() > LONGEST_PAUSE {
            GATE.fetch_and(ONE_FORK - 1, SeqCst);
        }
        nap();
    }
}

fn with_state<T>(is_working: bool, nap: &dyn Fn(), work: impl FnOnce() -> T) -> T {
    struct Restore<'a>(bool, &'a dyn Fn());
    impl Drop for Restore<'_> {
        #[inline]
        fn drop(&mut self) {
            set_working(self.0, self.1);
        }
    }
    let _restore = Restore(IS_WORKING.get(), nap);
    set_working(is_working, nap);
    work()
}

/// Runs `work` as a thread that a fork waits for. While a fork is under way, it first waits by calling `nap`.
pub fn working<T>(nap: &dyn Fn(), work: impl FnOnce() -> T) -> T {
    with_state(true, nap, work)
}

/// Runs `work`, all of which is a safe point. While a fork is under way, it then waits by calling `nap`.
pub fn resting<T>(nap: &dyn Fn(), work: impl FnOnce() -> T) -> T {
    with_state(false, nap, work)
}

/// Pauses here while a fork is under way.
#[inline]
pub fn safe_point() {
    if IS_ENABLED && GATE.load(Relaxed) >= ONE_FORK && !IS_HOLDING.get() {
        resting(&nap, || ());
    }
}

/// Runs arithmetic under a plain lock, so that a fork waits for all of it.
pub(crate) fn without_pause<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_HOLDING.set(self.0);
        }
    }
    let _restore = Restore(IS_HOLDING.replace(true));
    work()
}

fn others_working() -> u32 {
    GATE.load(SeqCst) % ONE_FORK - u32::from(IS_WORKING.get())
}

/// Has every other thread pause at a safe point, and waits for that no longer than `patience`.
pub fn prepare(patience: Duration, nap: &dyn Fn()) {
    GATE.fetch_add(ONE_FORK, SeqCst);
    let start = Instant::now();
    while others_working() > 0 && start.elapsed() < patience {
        nap();
    }
}

/// Lets the paused threads go on.
pub fn resume_parent() {
    // A thread that paused for too long has opened the gate already.
    let _ = GATE.fetch_update(SeqCst, SeqCst, |gate| gate.checked_sub(ONE_FORK));
}

/// Forgets the threads that are gone.
pub fn resume_child() {
    IS_UNUSABLE.fetch_or(others_working() > 0, SeqCst);
    GATE.store(IS_WORKING.get().into(), SeqCst);
    GENERATION.fetch_add(1, SeqCst);
    HELPERS.store(0, SeqCst);
}

/// Whether some thread was between safe points at a fork, so that any lock may be held for ever.
#[inline]
pub fn is_unusable() -> bool {
    IS_UNUSABLE.load(Relaxed)
}

/// A number that changes in the child of each fork.
#[inline]
pub fn generation() -> u32 {
    if IS_ENABLED { GENERATION.load(Relaxed) } else { 0 }
}

/// The error for work that needs a lost lock. It is a stop, so that no other method is tried and nothing keeps it.
pub fn lost() -> Error {
    error!(
        Cancelled,
        "{LOST}; make it again in the child, or let that thread finish before the fork"
    )
}

/// Whether the error is that of a value which a thread of the parent was computing.
pub fn is_lost(error: &Error) -> bool {
    error.kind() == ErrorKind::Cancelled && error.to_string().contains(LOST)
}

/// Tells whether the holder of a lock was lost in a fork. It has the last generation in which the lock was seen free.
pub struct LossDetector(AtomicU32);

impl Default for LossDetector {
    fn default() -> LossDetector {
        LossDetector::new()
    }
}

impl LossDetector {
    /// The detector for a lock that is free now.
    #[inline]
    pub fn new() -> LossDetector {
        LossDetector(AtomicU32::new(generation()))
    }

    /// Every thread asks this before it takes the lock. So a holder that the first one finds is of an earlier process.
    #[inline]
    pub fn is_lost(&self, is_held: impl FnOnce() -> bool) -> bool {
        IS_ENABLED && self.0.load(Acquire) != generation() && self.probe(is_held)
    }

    #[cold]
    fn probe(&self, is_held: impl FnOnce() -> bool) -> bool {
        // A probe holds the lock for a moment, and another probe must not see that.
        static TURN: Mutex<()> = Mutex::new(());
        let _turn = TURN.lock().unwrap_or_else(PoisonError::into_inner);
        let is_lost = self.0.load(Acquire) != generation() && is_held();
        if !is_lost {
            self.0.store(generation(), Release);
        }
        is_lost
    }
}
