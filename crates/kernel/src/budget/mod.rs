//! Limits, cancellation and progress for open-ended searches.

mod interrupt;
mod search;

pub use interrupt::{checkpoint, is_stoppable, shielded, spend, stoppable, unwinding};
pub use search::Search;

use crate::error::{Result, bail};
use search::{Question, Shortage};
use std::cell::RefCell;
use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

type Observer = Arc<dyn Fn(&Progress<'_>) + Send + Sync>;
type Watcher = Arc<dyn Fn() + Send + Sync>;

/// Some questions have no finite test: whether an opaque series is zero, has a content or has a
/// repeated factor. Others, such as factoring a constant term, may take too long. Each such search
/// ends with [`ErrorKind::Budget`](crate::error::ErrorKind::Budget) after four seconds, or after 4,096
/// terms for each second allowed. Work that is sure to end, such as computing a million
/// coefficients, is never charged; only a cancel flag or a deadline stops it.
///
/// Whatever returns a `Result` notices those two within about half a second, also while it waits
/// for another thread. It leaves a large product by unwinding, which prints nothing and never
/// crosses a closure of yours, though it may cross the methods of your own `Ring`.
/// In a build with `panic = "abort"` the product is finished first.
#[derive(Clone)]
pub struct Budget {
    time: Duration,
    cancel: Option<Arc<AtomicBool>>,
    deadline: Option<Instant>,
    observer: Option<Observer>,
    /// Called at each look at the cancel flag, on the thread that runs the budget.
    watcher: Option<Watcher>,
    /// The most terms or digits that a search may inspect, whatever its time.
    depth: usize,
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
        Budget {
            time: Duration::from_secs(4),
            cancel: None,
            deadline: None,
            observer: None,
            watcher: None,
            depth: usize::MAX,
        }
    }

    /// Sets the time allowed for each search, nested searches included.
    #[must_use]
    pub fn with_time(self, time: Duration) -> Budget {
        Budget { time, ..self }
    }

    /// Ends any work with [`ErrorKind::Cancelled`](crate::error::ErrorKind::Cancelled) soon after `flag`
    /// is set.
    #[must_use]
    pub fn with_cancel_flag(self, flag: Arc<AtomicBool>) -> Budget {
        Budget { cancel: Some(flag), ..self }
    }

    /// Ends any work with [`ErrorKind::Cancelled`](crate::error::ErrorKind::Cancelled) soon after this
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

    /// Calls `watcher` very often, and only on the thread that runs the budget. An interpreter that takes signals
    /// on that thread can then set the cancel flag.
    #[cfg(feature = "bindings")]
    #[doc(hidden)]
    #[must_use]
    pub fn with_watcher(self, watcher: impl Fn() + Send + Sync + 'static) -> Budget {
        Budget { watcher: Some(Arc::new(watcher)), ..self }
    }

    /// Lets a search inspect at most so many terms or digits. With ample time, its outcome then depends on no clock.
    #[doc(hidden)]
    #[must_use]
    pub fn with_depth(self, depth: usize) -> Budget {
        Budget { depth, ..self }
    }

    /// The budget of this thread, cut down to a look at so many terms in so much time.
    #[doc(hidden)]
    pub fn glance(depth: usize, time: Duration) -> Budget {
        let (budget, end) = (Scope::current().budget, Instant::now() + time);
        let deadline = Some(budget.deadline.map_or(end, |deadline| deadline.min(end)));
        Budget { time, depth, deadline, ..budget }
    }

    /// The budget of this thread.
    #[cfg(feature = "bindings")]
    #[doc(hidden)]
    pub fn current() -> Budget {
        Scope::current().budget
    }

    /// The time allowed for each search.
    #[cfg(feature = "bindings")]
    #[doc(hidden)]
    pub fn time(&self) -> Duration {
        self.time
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

/// A thread's budget, with the start and question of its outermost search.
#[derive(Clone)]
pub struct Scope {
    budget: Budget,
    search: Option<(Instant, Question)>,
}

thread_local! {
    static SCOPE: RefCell<Scope> =
        const { RefCell::new(Scope { budget: Budget::new(), search: None }) };
}

impl Scope {
    /// The scope of this thread.
    pub fn current() -> Scope {
        SCOPE.with_borrow(Scope::clone)
    }

    /// The same for a thread that helps this one.
    pub fn shared() -> Scope {
        let mut scope = Scope::current();
        scope.budget.watcher = None;
        scope
    }

    /// Runs `work` on this thread in this scope.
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

/// Calls the watcher, and says whether there is one.
#[inline]
pub fn watch() -> bool {
    let watcher = || SCOPE.with_borrow(|scope| scope.budget.watcher.clone());
    cfg!(feature = "bindings") && watcher().map(|watcher| shielded(&*watcher)).is_some()
}

/// Fails if the work was cancelled or the running search is out of time.
pub fn poll() -> Result<()> {
    watch();
    SCOPE.with_borrow(|scope| {
        if scope.budget.cancel.as_ref().is_some_and(|flag| flag.load(Ordering::Relaxed)) {
            bail!(Cancelled, "the work was cancelled");
        }
        if scope.budget.deadline.is_some_and(|deadline| Instant::now() > deadline) {
            bail!(Cancelled, "undecided: the time limit was reached");
        }
        match &scope.search {
            Some((start, question)) if start.elapsed() > scope.budget.time => {
                Err(question.unsettled(Shortage::Time(scope.budget.time), 0))
            }
            _ => Ok(()),
        }
    })
}

/// Tells the observer, if there is one, how far the work has come.
pub fn report(task: &str, done: usize, total: Option<usize>) {
    if let Some(observer) = SCOPE.with_borrow(|scope| scope.budget.observer.clone()) {
        let progress = Progress { task, done: done as u64, total: total.map(|total| total as u64) };
        shielded(|| observer(&progress));
    }
}
