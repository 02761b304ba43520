//! Limits, cancellation and progress for open-ended searches.

use crate::error::{Result, bail, error};
use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// Terms or digits that a search may inspect for each second it is allowed. Coefficients often
/// grow linearly, so time alone would not bound a search's memory.
const TERMS_PER_SECOND: f64 = 4096.0;

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;

/// How long an open-ended search may go on.
///
/// Some questions have no finite test: whether an opaque series is zero, has a content or has a
/// repeated factor. Others, such as factoring a constant term, may take too long. Each such search
/// ends with [`ErrorKind::Budget`](crate::ErrorKind::Budget) after four seconds, or after 4,096
/// terms for each second allowed. Work that is sure to end, such as computing a million
/// coefficients, is never charged; only a cancel flag or a deadline stops it.
///
/// Lazy values work when they are read, so a budget applies to a scope and not to a call:
///
/// ```
/// use seriatim::{Budget, ErrorKind, Rationals, Series};
/// use std::time::Duration;
///
/// let x = Series::x(Rationals);
/// let zero = x.sin().pow(2) + x.cos().pow(2) - 1;
/// let budget = Budget::new().with_time(Duration::from_millis(20));
/// assert_eq!(budget.run(|| zero.valuation()).unwrap_err().kind(), ErrorKind::Budget);
/// ```
#[derive(Clone)]
pub struct Budget {
    time: Duration,
    cancel: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    observer: Option<Observer>,
}

/// A report from long work, given to the observer of a [`Budget`].
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    task: &'a str,
    done: u64,
    total: Option<u64>,
}

impl Progress<'_> {
    /// What is being done, in a few words.
    pub fn task(&self) -> &str {
        self.task
    }

    /// Terms or digits dealt with so far.
    pub fn done(&self) -> u64 {
        self.done
    }

    /// Terms or digits in all, when that is known.
    pub fn total(&self) -> Option<u64> {
        self.total
    }
}

impl Budget {
    /// The default budget: four seconds for each search.
    pub const fn new() -> Budget {
        Budget { time: Duration::from_secs(4), cancel: None, deadline: None, observer: None }
    }

    /// Sets the time allowed for each search, nested searches included.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Budget {
        Budget { time, ..self }
    }

    /// Ends any work with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after `flag`
    /// is set.
    #[must_use]
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Budget {
        Budget { cancel: Some(flag), ..self }
    }

    /// Ends any work with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled) soon after this
    /// moment.
    #[must_use]
    pub fn with_deadline(self, deadline: Instant) -> Budget {
        Budget { deadline: Some(deadline), ..self }
    }

    /// Calls `observer` now and then during long work, possibly from several threads.
    #[must_use]
    pub fn with_observer(self, observer: impl Fn(&Progress<'_>) + Send + Sync + 'static) -> Budget {
        Budget { observer: Some(Arc::new(observer)), ..self }
    }

    /// Runs `work` on this thread under this budget.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        Scope { budget: self.clone(), search: None }.run(work)
    }
}

impl Default for Budget {
    fn default() -> Budget {
        Budget::new()
    }
}

impl fmt::Debug for Budget {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Budget").field("time", &self.time).finish_non_exhaustive()
    }
}

/// A thread's budget, with the start and subject of its outermost search.
#[derive(Clone)]
pub(crate) struct Scope {
    budget: Budget,
    search: Option<(Instant, Arc<str>)>,
}

thread_local! {
    static SCOPE: RefCell<Scope> =
        const { RefCell::new(Scope { budget: Budget::new(), search: None }) };
}

impl Scope {
    pub fn current() -> Scope {
        SCOPE.with_borrow(Scope::clone)
    }

    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        struct Restore(Scope);
        impl Drop for Restore {
            fn drop(&mut self) {
                SCOPE.with_borrow_mut(|scope| std::mem::swap(scope, &mut self.0));
            }
        }
        let _restore = Restore(SCOPE.replace(self));
        work()
    }
}

/// An open-ended search. While one is alive, [`poll`] enforces its deadline on this thread.
pub(crate) struct Search {
    subject: Arc<str>,
    outermost: bool,
    round_start: Instant,
}

impl Search {
    /// `subject` completes the phrase "without settling ...".
    pub fn begin(subject: impl Into<Arc<str>>) -> Search {
        let (subject, now) = (subject.into(), Instant::now());
        let outermost = SCOPE.with_borrow_mut(|scope| {
            let outermost = scope.search.is_none();
            scope.search.get_or_insert_with(|| (now, subject.clone()));
            outermost
        });
        Search { subject, outermost, round_start: now }
    }

    /// Fails once the time is up or `inspected` terms are more than the budget allows.
    pub fn step(&self, inspected: usize) -> Result<()> {
        self.admit(inspected, Duration::ZERO)
    }

    /// Like [`Search::step`], before a round at twice the precision of the last. Such a round may
    /// take four times as long, so it is refused when that would overrun.
    pub fn round(&mut self, inspected: usize) -> Result<()> {
        let forecast = 4 * self.round_start.elapsed();
        self.round_start = Instant::now();
        self.admit(inspected, forecast)
    }

    fn admit(&self, inspected: usize, forecast: Duration) -> Result<()> {
        report("searching", inspected, None);
        let spent = SCOPE.with_borrow(|scope| {
            let elapsed = scope.search.as_ref().map_or(Duration::ZERO, |(at, _)| at.elapsed());
            let time = scope.budget.time;
            elapsed + forecast > time || inspected as f64 > TERMS_PER_SECOND * time.as_secs_f64()
        });
        if spent {
            if inspected == 0 {
                return Err(self.exhausted());
            }
            bail!(
                Budget,
                "undecided: the budget ran out at precision {inspected} without settling {}; \
                 a larger budget may help",
                self.subject
            );
        }
        poll()
    }

    /// The error for a search that cannot go on.
    pub fn exhausted(&self) -> crate::Error {
        exhausted(&self.subject)
    }
}

impl Drop for Search {
    fn drop(&mut self) {
        if self.outermost {
            SCOPE.with_borrow_mut(|scope| scope.search = None);
        }
    }
}

fn exhausted(subject: &str) -> crate::Error {
    error!(
        Budget,
        "undecided: the budget ran out without settling {subject}; a larger budget may help"
    )
}

/// Fails if the work was cancelled or the running search is out of time.
pub(crate) fn poll() -> Result<()> {
    SCOPE.with_borrow(|scope| {
        if scope.budget.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            bail!(Cancelled, "the work was cancelled");
        }
        if scope.budget.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            bail!(Cancelled, "undecided: the time limit was reached");
        }
        match &scope.search {
            Some((start, subject)) if start.elapsed() > scope.budget.time => {
                Err(exhausted(subject))
            }
            _ => Ok(()),
        }
    })
}

/// Tells the observer, if there is one, how far the work has come.
pub(crate) fn report(task: &str, done: usize, total: Option<usize>) {
    if let Some(observer) = SCOPE.with_borrow(|scope| scope.budget.observer.clone()) {
        observer(&Progress { task, done: done as u64, total: total.map(|total| total as u64) });
    }
}
