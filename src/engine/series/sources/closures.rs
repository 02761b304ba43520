//! Series whose coefficients come from a user's closure.

use super::past_the_end;
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::lazy::{Frame, Ledger, Step, calling_back};
use crate::engine::node::{Manner, Shape};
use crate::engine::series::{DynSeries, Series, captured_shape};
use crate::error::{Error, Result};
use std::cell::Cell;

/// See [`Caution`].
const TRIAL_TERMS: usize = 64;

thread_local! {
    /// Counts this thread's reads of values that depend on an unknown.
    static OPEN_READS: Cell<u64> = const { Cell::new(0) };
}

/// Keeps a rule that may read an unknown from being called before its term is needed, when the
/// unknown would not be ready. That is any rule written inside a definition, until it has given
/// many terms without such a read.
struct Caution {
    inside: bool,
    reads_unknown: bool,
}

impl Caution {
    fn new() -> Caution {
        Caution { inside: captured_shape().is_open(), reads_unknown: false }
    }

    /// Calls the rule for term `n`.
    #[inline]
    fn call<T>(&mut self, n: usize, frame: &Frame, rule: impl FnOnce() -> Result<T>) -> Result<T> {
        if frame.ahead && self.inside && (self.reads_unknown || n < TRIAL_TERMS) {
            return Err(Error::reentry());
        }
        let before = OPEN_READS.get();
        let term = rule();
        self.reads_unknown |= OPEN_READS.get() != before;
        term
    }
}

/// Notes that a reader has asked for a value that depends on an unknown.
pub(crate) fn note_open_read() {
    OPEN_READS.set(OPEN_READS.get().wrapping_add(1));
}

impl<R: Ring> Series<R> {
    /// The series whose coefficient of x^n is `rule(n)`. The rule is called once for each n, in
    /// order, and only when needed. It may read earlier terms of a series that is defined through it.
    /// Such a read uses the thread's stack, so a chain of rules that read one another is best kept to
    /// a few hundred.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let squares = Series::from_fn(Integers, |n| (n * n).into());
    /// assert_eq!(squares.coefficient(12)?, 144.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn from_fn(
        ring: R,
        mut rule: impl FnMut(usize) -> R::Element + Send + 'static,
    ) -> Series<R> {
        Series::from_rule(ring, Shape::OPAQUE, move |n| Ok(rule(n))).by_closure(&"Series::from_fn")
    }

    /// As [`Series::from_fn`], for a rule that can fail. After a failure or a panic, the next read
    /// calls it again with the same n. An error of kind
    /// [`Precision`](crate::ErrorKind::Precision) marks the end of what is known.
    pub fn try_from_fn(
        ring: R,
        rule: impl FnMut(usize) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        Series::from_rule(ring, Shape { fallible: true, ..Shape::OPAQUE }, rule)
            .by_closure(&"Series::try_from_fn")
    }

    fn from_rule(
        ring: R,
        shape: Shape,
        mut rule: impl FnMut(usize) -> Result<R::Element> + Send + 'static,
    ) -> Series<R> {
        let erased = Dynamic::new(&ring);
        by_rule(erased, shape, Box::new(move |n| ring.canonical(rule(n)?).map(Scalar::new))).typed()
    }

    /// The series with these coefficients, taken when needed. If the iterator ends, what follows
    /// is unknown, not zero.
    pub fn from_iterator(
        ring: R,
        terms: impl IntoIterator<Item = R::Element, IntoIter: Send + 'static>,
    ) -> Series<R> {
        let mut terms = terms.into_iter().fuse();
        Series::try_from_fn(ring, move |n| terms.next().ok_or_else(|| past_the_end(n)))
            .by_closure(&"Series::from_iterator")
    }
}

/// The premise is that nothing but an O() term stops the first coefficient, which exposes a rule that stands for no series at all.
fn by_rule(
    ring: Dynamic,
    shape: Shape,
    mut rule: Box<dyn FnMut(usize) -> Result<Scalar> + Send>,
) -> DynSeries {
    let (ledger, mut caution) = (Ledger::default(), Caution::new());
    let debts = ledger.clone();
    let series = Series::generate_as(Manner::Rule, ring, shape, move |own, target, frame| {
        calling_back(Some(&debts), || {
            for n in own.len()..target {
                budget::poll()?;
                own.push(caution.call(n, frame, || budget::shielded(|| rule(n)))?);
            }
            Ok(Step::Done)
        })
    });
    series.skipping().provided_it_settles(&ledger, 1)
}
