//! Stopping in the middle of arithmetic that cannot return an error.
//!
//! One product may take minutes, and `Ring::mul` returns no `Result`. So arithmetic calls [`spend`]
//! as it goes, and once the work is to stop, that unwinds to the nearest [`stoppable`], which
//! returns the error. Outside one, nothing unwinds.
//!
//! Hence the rule for any state that outlives a call: it is consistent wherever arithmetic runs.
//! A user's ring may panic at the same places, so the rule costs nothing more.

use super::poll;
use crate::error::{Error, Result};
use crate::fork;
use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

/// Operations on words or ring elements between two looks at the clock and the cancel flag.
const ALLOWANCE: usize = 1 << 13;

thread_local! {
    static SPENT: Cell<usize> = const { Cell::new(0) };
    /// Whether a [`stoppable`] is nearer on this thread's stack than any code of the user's.
    static CAUGHT: Cell<bool> = const { Cell::new(false) };
}

/// What unwinds.
struct Stop(Error);

/// Runs `work`, and returns the error of a stop inside it.
#[inline]
pub fn stoppable<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let outer = CAUGHT.replace(true);
    let outcome = catch_unwind(AssertUnwindSafe(work));
    CAUGHT.set(outer);
    outcome.unwrap_or_else(|payload| Err(stop_in(payload)))
}

/// The error in a stop. A true panic goes on unwinding.
#[cold]
fn stop_in(payload: Box<dyn std::any::Any + Send>) -> Error {
    payload.downcast::<Stop>().unwrap_or_else(|panic| resume_unwind(panic)).0
}

/// Runs code that no stop may unwind out of, such as a user's closure.
#[inline]
pub fn shielded<T>(work: impl FnOnce() -> T) -> T {
    unwinding(false, work)
}

/// Whether a stop would be caught.
#[inline]
pub fn is_stoppable() -> bool {
    CAUGHT.get()
}

/// Runs `work` with stops allowed or not. If they are, the caller deals with the unwinding.
#[inline]
pub fn unwinding<T>(allowed: bool, work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        #[inline]
        fn drop(&mut self) {
            CAUGHT.set(self.0);
        }
    }
    let _restore = Restore(CAUGHT.replace(allowed));
    work()
}

/// Counts about so many operations, and now and then calls [`checkpoint`].
#[inline]
pub fn spend(operations: usize) {
    let spent = SPENT.get().saturating_add(operations);
    SPENT.set(spent);
    if spent >= ALLOWANCE {
        checkpoint();
    }
}

/// Unwinds, if the work is to stop and that will be caught. It is also a safe point for a fork.
#[cold]
pub fn checkpoint() {
    SPENT.set(0);
    fork::safe_point();
    if cfg!(panic = "unwind")
        && CAUGHT.get()
        && !std::thread::panicking()
        && let Err(error) = poll()
    {
        error.unwind();
    }
}

impl Error {
    /// Unwinds to the nearest [`stoppable`], which returns this error.
    #[doc(hidden)]
    pub fn unwind(self) -> ! {
        resume_unwind(Box::new(Stop(self)))
    }
}
