//! Infinite sums and products of terms of growing order.

use super::recursive::while_unfinished;
use super::{DynSeries, Series, captured_shape};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::explicit::Ratios;
use crate::engine::lazy::{Frame, Ledger, Leeway, Step, call_back};
use crate::engine::node::{Auxiliary, Manner, Shape, Stream};
use crate::engine::stepwise::{Generator, Inflations, Summands, need, not_divisible};
use crate::error::{Result, bail, error};

/// In a definition, a sum that starts below this has its first term checked before any is given.
const CHECKED_START: usize = 64;
/// No more terms than this may be needed at once.
const MOST_TERMS: usize = 1 << 22;
/// A polynomial of up to this length is soon done with, so it is read as it stands.
const SHORT_TERM: usize = 64;
/// Terms are no longer taken apart once so many have not been explicit, and so many more for each that has.
const FIRST_REFUSALS: usize = 16;
const REFUSALS_PER_TERM: usize = 4;

/// The terms of a sum, from the index `first` on.
pub(crate) struct Terms<R: Ring> {
    pub first: usize,
    /// A lower bound for the valuation of a term and of all later ones.
    pub order: Box<dyn FnMut(usize) -> usize + Send>,
    /// `None` ends the sum.
    pub term: Box<dyn FnMut(usize) -> Result<Option<Series<R>>> + Send>,
}

/// Gives a limit as a finite sum that has so many terms right. Each summand comes with a power of x that is said to divide it
/// and all later ones.
#[cfg_attr(not(feature = "bindings"), expect(dead_code))]
struct Approximation(Box<dyn Fn(usize) -> Result<FiniteSum> + Send + Sync>);
type FiniteSum = Vec<(usize, DynSeries)>;

fn from_start<R: Ring>(
    first: usize,
    mut term: impl FnMut(usize) -> Series<R> + Send + 'static,
) -> Terms<R> {
    Terms { first, order: Box::new(|k| k), term: Box::new(move |k| Ok(Some(term(k)))) }
}

/// A term that may still contribute.
struct Active {
    term: DynSeries,
    /// Its index, and the power of x that is said to divide it, until that is checked.
    claim: Option<(usize, usize)>,
}

struct Sum {
    zero: DynSeries,
    terms: Terms<Dynamic>,
    /// The next index, and the coefficient that first needs its term.
    next: usize,
    due: Option<usize>,
    ledger: Option<Ledger>,
    /// The definition that the terms belong to.
    open: u64,
    active: Vec<Active>,
    /// How many of those are ready for this coefficient.
    ready: usize,
    /// The terms that are explicit, of which no series is kept; and the number of those that were found not to be.
    explicit: Option<Ratios>,
    refusals: usize,
    /// If the explicit terms have a common factor, the rest of their sum. Its memo is filled from here, and its product with
    /// that factor is an active term.
    cofactor: Option<DynSeries>,
    inflations: Inflations,
    /// The shapes of terms whose premises, in a definition, may have to wait for a later coefficient.
    unproved: Vec<Shape>,
}

impl Sum {
    /// Builds the terms that coefficient `last` needs, when the next is `n`.
    fn admit(&mut self, n: usize, last: usize) -> Result<()> {
        while let Some(order) = self.due.filter(|&due| due <= last) {
            budget::poll()?;
            let apart = self.explicit.as_ref().map_or(0, Ratios::len) + self.inflations.len();
            if self.active.len() + apart >= MOST_TERMS {
                bail!(
                    Limit,
                    "the coefficient of x^{n} needs more than {MOST_TERMS} terms of a sum"
                );
            }
            let (k, Terms { order: later, term, .. }) = (self.next, &mut self.terms);
            let build = || Ok((later(k + 1), while_unfinished(self.open, || term(k))?));
            let (later, Some(term)) = call_back(self.ledger.as_ref(), build)? else {
                self.due = None;
                break;
            };
            let term = self.zero.mismatch(&term).unwrap_or(term);
            if self.ledger.as_ref().is_some_and(|ledger| !ledger.owe(&term.shape().premise)) {
                self.unproved.push(term.shape().clone());
            }
            // If the orders fall, the term must not reach back to what was given.
            let claim = Some((k, order.max(n))).filter(|claim| term.shape().order < claim.1);
            self.active.push(Active { term: term.clone(), claim });
            (self.next, self.due) = (k + 1, Some(later));
            // To take a term from the last checks only that x^n divides it.
            let is_checked = claim.is_none_or(|(_, order)| order == n);
            if is_checked && self.takes_from_last(&term, n) || self.inflations.take(&term, k) {
                self.active.pop();
            }
        }
        Ok(())
    }

    /// Adds a term that x^n divides to the explicit ones, if it is one and that pays.
    fn takes_from_last(&mut self, term: &DynSeries, n: usize) -> bool {
        let (Some(explicit), shape) = (&mut self.explicit, term.shape()) else { return false };
        // The solver of equations follows the operations of what it makes from truncated unknowns.
        if shape.truncated
            || shape.support.saturating_sub(shape.order) <= SHORT_TERM
            || self.refusals > FIRST_REFUSALS + REFUSALS_PER_TERM * explicit.len()
        {
            return false;
        }
        let is_taken = explicit.push(term, n).is_some();
        self.refusals += usize::from(!is_taken);
        is_taken
    }

    /// Coefficient `n` of the explicit terms; `None` if there are none, or if an active term has it.
    fn explicit_part(&mut self, n: usize, target: usize) -> Option<Scalar> {
        let explicit = self.explicit.as_mut().filter(|explicit| explicit.len() > 0)?;
        if self.cofactor.is_none()
            && let Some(factor) = explicit.common_factor()
        {
            // As it may fail, it is read only a term at a time.
            let shape = Shape { order: n, fallible: true, ..Shape::OPAQUE };
            let early = error!(Circular, "a sum needs a later coefficient of its own");
            let cofactor = factor.build(shape, Auxiliary::Fault(early));
            cofactor.stream().pad(n);
            self.active.push(Active { term: factor * &cofactor, claim: None });
            self.cofactor = Some(cofactor);
        }
        let coefficient = explicit.coefficients(target).get(n);
        let Some(cofactor) = &self.cofactor else { return coefficient };
        if cofactor.stream().len() == n {
            cofactor.stream().push(coefficient.unwrap_or_else(|| cofactor.ring().zero()));
        }
        None
    }
}

impl Generator for Sum {
    fn advance(&mut self, own: &Stream, target: usize, frame: &mut Frame) -> Result<Step> {
        let (n, is_open) = (own.len(), self.open != u64::MAX);
        frame.remaining = target - n - 1;
        self.admit(n, n)?;
        let start = self.explicit_part(n, target);
        while let Some(Active { term, claim }) = self.active.get_mut(self.ready) {
            // A shifted term is read where it stands, so its zeros take no memory.
            let (base, shift) = term.unshifted();
            if let Some((k, order)) = *claim {
                need!(base, order.saturating_sub(shift));
                if base.first_term_in(0..order.saturating_sub(shift))?.is_some() {
                    return Err(not_divisible(k, order));
                }
                *claim = None;
            }
            if term.shape().order <= n && base.lacking(n + 1 - shift).is_some() {
                let is_plain = !is_open
                    && !base.shape().is_open()
                    && !base.shape().truncated
                    && !base.shape().fallible;
                need!(base, if is_plain { target } else { n + 1 } - shift);
            }
            self.ready += 1;
        }
        if let step @ Step::Need(..) = self.inflations.visit(&own.ring, n)? {
            return Ok(step);
        }
        for Shape { order, premise, .. } in &self.unproved {
            premise.verify_with(if is_open && *order > n {
                Leeway::Closures
            } else {
                Leeway::Reentry
            })?;
        }
        self.unproved.retain(|shape| !shape.premise.is_proved());
        let ring = self.zero.ring();
        let begun = self.active.iter().filter(|active| active.term.shape().order <= n);
        let parts = start.into_iter().chain(self.inflations.sum().cloned());
        let start = parts.reduce(|a, b| ring.add(&a, &b)).unwrap_or_else(|| ring.zero());
        let sum = begun.map(|active| active.term.unshifted()).fold(start, |sum, (base, shift)| {
            ring.blocks().add_first(sum, base.stream().read().from(n - shift))
        });
        self.active.retain(|active| active.term.shape().support > n + 1);
        self.ready = 0;
        self.inflations.move_on();
        own.push(sum);
        Ok(Step::Done)
    }

    fn summands(&mut self, own: &Stream, end: usize, most: usize) -> Result<Option<Summands>> {
        while let Some(due) = self.due.filter(|&due| due < end && self.active.len() <= most) {
            self.admit(own.len(), due)?;
        }
        Ok((self.active.len() <= most && self.cofactor.is_none()).then(|| Summands {
            inflations: self.inflations.terms.clone(),
            others: self.active.iter().map(|active| active.term.clone()).collect(),
            later: self.due,
        }))
    }
}

impl<R: Ring> Series<R> {
    /// The sum of `term(k)` for k from `start` on, where `term(k)` is divisible by x^k. That is
    /// checked, and each term is built when coefficient k is first needed.
    ///
    /// A term that is a product or quotient of short polynomials is computed from the last one, and is not kept. That is
    /// quickest if the two share their factors, as they do if `term` keeps a partial product.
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
        Series::sum_of(ring, captured_shape(), from_start(start, term)).by_closure(&"Series::sum")
    }

    /// The sum of `term(k)` for k from 0, where `term(k)` is divisible by x^`order(k)`. That is checked.
    /// The orders must never fall, and must tend to infinity.
    ///
    /// ```
    /// use seriatim::{Integers, Series};
    ///
    /// let x = Series::x(Integers);
    /// let powers = Series::sum_by_order(Integers, |k| 1 << k, move |k| x.inflate(1 << k));
    /// assert_eq!(powers.to_string(), "x + x^2 + x^4 + x^8 + O(x^10)");
    /// ```
    pub fn sum_by_order(
        ring: R,
        order: impl FnMut(usize) -> usize + Send + 'static,
        mut term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        let terms =
            Terms { first: 0, order: Box::new(order), term: Box::new(move |k| Ok(Some(term(k)))) };
        Series::sum_of(ring, captured_shape(), terms).by_closure(&"Series::sum_by_order")
    }

    /// The product of `1 + term(k)`, with the conditions of [`Series::sum_by_order`].
    pub fn product_by_order(
        ring: R,
        order: impl FnMut(usize) -> usize + Send + 'static,
        term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        1 + Series::sum_by_order(ring.clone(), order, changes(ring, term))
            .by_closure(&"Series::product_by_order")
    }

    /// The sum of terms that depend on no more than a series of this shape does.
    pub(crate) fn sum_of(
        ring: R,
        shape: Shape,
        Terms { first, order, mut term }: Terms<R>,
    ) -> Series<R> {
        let term = Box::new(move |k| Ok(term(k)?.map(Series::into_erased)));
        DynSeries::sum_of_closure(Dynamic::new(&ring), shape, Terms { first, order, term }).typed()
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
        term: impl FnMut(usize) -> Series<R> + Send + 'static,
    ) -> Series<R> {
        1 + Series::sum(ring.clone(), start, changes(ring, term)).by_closure(&"Series::product")
    }
}

impl DynSeries {
    fn sum_of_closure(ring: Dynamic, shape: Shape, mut terms: Terms<Dynamic>) -> DynSeries {
        let (order, ledger) = (budget::shielded(|| (terms.order)(terms.first)), Ledger::default());
        let count = if shape.is_open() && order < CHECKED_START { order + 1 } else { 1 };
        Series::summed(ring, Shape { order, fallible: true, ..shape }, Some(ledger.clone()), terms)
            .provided_it_settles(&ledger, count)
    }

    /// The sum from k = `shape.order` on, where `shape` has the premises of all terms.
    pub(super) fn sum_shaped(
        ring: Dynamic,
        shape: Shape,
        term: impl FnMut(usize) -> DynSeries + Send + 'static,
    ) -> DynSeries {
        let terms = from_start(shape.order, term);
        Series::summed(ring, shape, None, terms)
    }

    fn summed(
        ring: Dynamic,
        shape: Shape,
        ledger: Option<Ledger>,
        terms: Terms<Dynamic>,
    ) -> DynSeries {
        let sum = Sum {
            zero: Series::polynomial(ring.clone(), Vec::new()),
            next: terms.first,
            due: Some(shape.order),
            terms,
            ledger,
            open: shape.open,
            active: Vec::new(),
            ready: 0,
            explicit: Ratios::new(&ring),
            refusals: 0,
            cofactor: None,
            inflations: Inflations::default(),
            unproved: Vec::new(),
        };
        DynSeries::foreign(Manner::Online, ring, shape, Box::new(sum))
    }
}

/// What each factor 1 + `term(k)` adds to the product of those before it.
fn changes<R: Ring>(
    ring: R,
    mut term: impl FnMut(usize) -> Series<R>,
) -> impl FnMut(usize) -> Series<R> {
    let mut partial = Series::from_integers(ring, [1]).into_erased();
    move |k| partial.gain_factor(&term(k).into_erased()).typed()
}

impl DynSeries {
    /// Gives a new series its [`Approximation`].
    pub(crate) fn approximated_by(
        self,
        summands: impl Fn(usize) -> Result<FiniteSum> + Send + Sync + 'static,
    ) -> DynSeries {
        self.changed(|node| {
            node.anchor = Some(std::sync::Arc::new(Approximation(Box::new(summands))))
        })
    }

    /// The [`Approximation`] for so many terms, if the series has one.
    #[cfg(feature = "bindings")]
    pub(in crate::engine) fn summands_below(&self, count: usize) -> Result<Option<FiniteSum>> {
        let rule = self.node().anchor.as_ref().and_then(|anchor| anchor.downcast_ref());
        rule.map(|Approximation(rule)| while_unfinished(self.shape().open, || rule(count)))
            .transpose()
    }

    /// Multiplies a partial product by 1 + `excess`, and returns what that adds to it.
    pub(crate) fn gain_factor(&mut self, excess: &DynSeries) -> DynSeries {
        let change = &*self * excess;
        // The sum spares a product, but only the factors show what two explicit terms share.
        let is_explicit = self.size().is_some() && excess.short_parts().is_some();
        *self = if is_explicit { &*self * (1 + excess) } else { &*self + &change };
        change
    }
}
