//! Infinite sums and products of terms of growing order.

use super::recursive::captured_shape;
use super::{Series, Shape, need};
use crate::error::bail;
use crate::lazy::{Ledger, Leeway, Step, call_back};
use crate::ring::Ring;

/// In a definition, a sum that starts below this has its first term checked before any is given.
const CHECKED_START: usize = 64;

impl<R: Ring> Series<R> {
    /// The sum of `term(k)` for k from `start` on, where `term(k)` is divisible by x^k. That is
    /// checked, and each term is built when coefficient k is first needed.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// // Rooted trees: A = x exp(A(x) + A(x^2)/2 + A(x^3)/3 + ...).
    /// let trees = Series::recursive(Rationals, |a| {
    ///     let a = a.clone();
    ///     Series::sum(Rationals, 1, move |k| a.inflate(k) / k as i64).exp().shift(1)
    /// });
    /// assert_eq!(trees.coefficient(10)?.to_string(), "719");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn sum(
        ring: R,
        start: usize,
        term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        let (shape, ledger) =
            (Shape { order: start, fallible: true, ..captured_shape() }, Ledger::default());
        let count = if shape.is_open() && start < CHECKED_START { start + 1 } else { 1 };
        Series::sum_shaped(ring, shape, Some(ledger.clone()), term)
            .provided_it_settles(&ledger, count)
    }

    /// The sum from k = `shape.order` on. Without a ledger, `shape` has the premises of all terms.
    pub(super) fn sum_shaped(
        ring: R,
        shape: Shape,
        ledger: Option<Ledger>,
        mut term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        let zero = Series::polynomial(ring.clone(), Vec::new());
        // The terms that may still contribute, and how many of them are ready for this coefficient.
        let (mut terms, mut ready, mut next) = (Vec::<Series<R>>::new(), 0, shape.order);
        let mut unchecked = false;
        // The shapes of terms whose premises, in a definition, may have to wait for a later coefficient.
        let (mut unproved, is_open) = (Vec::<Shape>::new(), shape.is_open());
        Series::generate(ring, shape, move |own, target, frame| {
            let (n, ring) = (own.len(), zero.ring());
            frame.remaining = target - n - 1;
            if next == n {
                let new = call_back(ledger.as_ref(), || term(n));
                let new = zero.mismatch(&new).unwrap_or(new);
                if ledger.as_ref().is_some_and(|ledger| !ledger.owe(&new.shape().premise)) {
                    unproved.push(new.shape().clone());
                }
                terms.push(new);
                (next, unchecked) = (n + 1, true);
            }
            if let Some(new) = terms.last().filter(|new| unchecked && new.shape().order < n) {
                need!(new, n);
                if new.first_term_in(0..n)?.is_some() {
                    bail!(
                        Domain,
                        "term {n} of an infinite sum or product is not divisible by x^{n}"
                    );
                }
            }
            unchecked = false;
            while let Some(term) = terms.get(ready) {
                need!(term, if term.shape().order <= n { n + 1 } else { 0 });
                ready += 1;
            }
            for Shape { order, premise, .. } in &unproved {
                premise.verify_with(if is_open && *order > n {
                    Leeway::Closures
                } else {
                    Leeway::Reentry
                })?;
            }
            unproved.retain(|shape| !shape.premise.is_proved());
            let active = terms.iter().filter(|term| term.shape().order <= n);
            let sum = active.fold(ring.zero(), |sum, term| ring.add(&sum, &term.known(n)));
            terms.retain(|term| term.shape().support > n + 1);
            ready = 0;
            own.push(sum);
            Ok(Step::Done)
        })
    }

    /// The product of `1 + term(k)` for k from `start` on, where `term(k)` is divisible by x^k.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let euler = Series::product(Integers, 1, |k| -Series::x(Integers).inflate(k));
    /// assert_eq!(euler.inverse().coefficient(100)?, 190_569_292.into());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    pub fn product(
        ring: R,
        start: usize,
        mut term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        let mut partial = Series::from_integers(ring.clone(), [1]);
        1 + Series::sum(ring, start, move |k| {
            let change = &partial * term(k);
            partial = &partial + &change;
            change
        })
    }
}
