//! The premises of what a user's closure reads.
//!
//! A closure is a reader inside a generator, so a [`Premise`] of what it reads may need the very
//! term that it is computing. That premise becomes a *debt*, and the closure's own series rests on
//! its debts. Once they are checked the ledger closes, and each later read is verified in full.

use super::Premise;
use super::scheduler::optionally;
use crate::budget;
use crate::error::Result;
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

/// Checking debts can call the closure again and bring more. The ledger closes after so many rounds.
const MOST_ROUNDS: usize = 64;

thread_local! {
    /// The ledger of the innermost closure that this thread is running.
    static CURRENT: RefCell<Option<Ledger>> = const { RefCell::new(None) };
}

#[derive(Clone, Default)]
pub struct Ledger(Arc<Book>);

#[derive(Default)]
struct Book {
    debts: Mutex<Vec<Premise>>,
    /// Written only while `debts` is locked.
    closed: AtomicBool,
}

impl Ledger {
    fn debts(&self) -> MutexGuard<'_, Vec<Premise>> {
        self.0.debts.lock().unwrap_or_else(PoisonError::into_inner)
    }

    #[inline]
    fn is_open(&self) -> bool {
        !self.0.closed.load(Ordering::Relaxed)
    }

    /// The ledger that a read on this thread may add to.
    pub(super) fn open() -> Option<Ledger> {
        CURRENT.with_borrow(Clone::clone).filter(Ledger::is_open)
    }

    /// Records a debt, unless the ledger has closed.
    pub fn owe(&self, premise: &Premise) -> bool {
        let mut debts = self.debts();
        debts.extend(self.is_open().then(|| premise.clone()));
        self.is_open()
    }

    /// That `first_call` succeeds, and every debt holds.
    pub fn premise(&self, first_call: impl Fn() -> Result<()> + Send + Sync + 'static) -> Premise {
        let ledger = self.clone();
        Premise::calling_back(Arc::new(move || first_call().map(|()| ledger.settle(0, 0))))
    }

    /// The debts after so many, and then those that checking them brings.
    fn settle(&self, checked: usize, round: usize) -> Premise {
        let debts = self.debts();
        let rest = debts[checked..].iter().fold(Premise::NONE, |all, debt| all.and(debt));
        if rest.is_proved() || round == MOST_ROUNDS {
            self.0.closed.store(true, Ordering::Relaxed);
            return rest;
        }
        let (ledger, checked) = (self.clone(), debts.len());
        rest.then(move || Ok(ledger.settle(checked, round + 1)))
    }
}

/// Runs a user's closure inside a generator. Without a ledger it can make no debts.
#[inline]
pub fn call_back<T>(ledger: Option<&Ledger>, work: impl FnOnce() -> T) -> T {
    calling_back(ledger, || budget::shielded(work))
}

/// The same for many calls, each of which `work` must shield from stops itself.
#[inline]
pub fn calling_back<T>(ledger: Option<&Ledger>, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Ledger>);
    impl Drop for Restore {
        fn drop(&mut self) {
            CURRENT.set(self.0.take());
        }
    }
    let _outer = Restore(CURRENT.replace(ledger.filter(|ledger| ledger.is_open()).cloned()));
    optionally(false, work)
}
