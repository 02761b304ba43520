//! Sums, products and integer powers.

use super::premises::unless_hidden;
use super::termwise::Source;
use super::{Recipe, Series, Shape, need};
use crate::algebra::bulk::Operation;
use crate::algebra::online::Online;
use crate::algebra::ring::{Ring, power};
use crate::engine::lazy::{Frame, Premise, Step, Stream};
use crate::error::Result;
use crate::limit;

/// A request for at least this many new coefficients, and a quarter of all, takes one full product.
const OFFLINE_TERMS: usize = 32;
/// From this many coefficients on, a product runs ahead, and a power may skip the lower ones.
const AHEAD_TERMS: usize = 128;

impl<R: Ring> Series<R> {
    pub(super) fn plus(&self, other: &Series<R>) -> Series<R> {
        self.combine(other, R::add, Recipe::Sum)
    }

    pub(super) fn minus(&self, other: &Series<R>) -> Series<R> {
        self.combine(other, R::sub, Recipe::Difference)
    }

    #[inline(never)]
    fn combine(
        &self,
        other: &Series<R>,
        rule: fn(&R, &R::Element, &R::Element) -> R::Element,
        recipe: fn(Series<R>, Series<R>) -> Recipe<R>,
    ) -> Series<R> {
        let (a, b) = (self.shape(), other.shape());
        let order = [a, b].iter().filter(|shape| shape.support > 0).map(|shape| shape.order).min();
        let shape =
            Shape { order: order.unwrap_or(0), support: a.support.max(b.support), ..a.join(b) };
        self.mismatch(other).unwrap_or_else(|| {
            self.zip(other, shape, rule).made(recipe(self.clone(), other.clone()))
        })
    }

    #[inline(never)]
    pub(super) fn negated(&self) -> Series<R> {
        self.linear(Source::Later(0), |ring, _, a| Ok(ring.neg(&a)))
            .made(Recipe::Negative(self.clone()))
    }

    /// The coefficient of a series that is known, without computing, to be a single term.
    pub(crate) fn single_term(&self) -> Option<R::Element> {
        let Shape { order, support, .. } = *self.shape();
        (support.checked_sub(1) == Some(order) && self.stream().covers(support))
            .then(|| self.known(order))
    }

    #[inline(never)]
    pub(super) fn times(&self, other: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(other) {
            return failed;
        }
        let recipe = || Recipe::Product(self.clone(), other.clone());
        if let [(a, i), (b, j)] = [self, other].map(Series::unshifted)
            && let Some(shift @ 1..) = i.checked_add(j)
        {
            return a.times(b).shift(shift);
        }
        for (term, rest) in [(self, other), (other, self)] {
            let is_plain = |c: &_| !self.ring().is_zero(c) && term.shape().premise.is_proved();
            if let Some(c) = term.single_term().filter(is_plain) {
                if self.ring().is_one(&c) {
                    return rest.shift(term.shape().order);
                }
                let scaled = rest.linear(Source::Earlier(term.shape().order), move |ring, _, a| {
                    Ok(ring.mul(&a, &c))
                });
                return scaled.made(recipe());
            }
        }
        let (a, b) = (self.shape(), other.shape());
        let support = match a.support.checked_add(b.support) {
            Some(sum) if a.support.max(b.support) < usize::MAX => sum.saturating_sub(1),
            _ => usize::MAX,
        };
        let given = a.given.saturating_add(b.order).max(b.given.saturating_add(a.order));
        let shape = Shape { order: a.order.saturating_add(b.order), support, given, ..a.join(b) };
        // An operand outside any definition is read first, as it cannot be circular.
        let (a, b) = if a.is_open() { (other, self) } else { (self, other) };
        let orders = [a, b].map(|operand| operand.shape().order);
        let mut product = Product {
            operands: [a.clone(), b.clone()],
            orders,
            support,
            settled: false,
            online: Online::new(),
        };
        Series::generate(self.ring().clone(), shape, move |own, target, frame| {
            product.advance(own, target, frame)
        })
        .made(recipe())
    }

    /// The series to an integer power.
    #[must_use]
    #[inline(never)]
    pub fn pow(&self, exponent: i64) -> Series<R> {
        if exponent == 0 {
            let premise =
                if self.shape().is_open() { Premise::NONE } else { self.shape().premise.clone() };
            return self.int(1).with_premise(premise);
        }
        let mut positive = power(self, &exponent.unsigned_abs().into(), Series::times);
        // Such a base has no shortcut, so its power is a new product.
        let is_long = self.shape().order == 0
            && self.shape().support >= AHEAD_TERMS
            && !self.ring().is_finite();
        if is_long && (3..=limit::MODEST_EXPONENT).contains(&exponent.unsigned_abs()) {
            positive = positive.or_at_once(Operation::Power(exponent.unsigned_abs()), self.alone());
        }
        if exponent.unsigned_abs() > limit::MODEST_EXPONENT && self.shape().order == 0 {
            let base = self.clone();
            positive = positive.provided(move || {
                unless_hidden(base.stream().force(1))?;
                limit::power(base.ring(), &base.known(0), exponent.unsigned_abs())
            });
        }
        if exponent < 0 { positive.inverse() } else { positive }
    }
}

/// A product. Coefficient n reads each operand up to n less the other's valuation, so the
/// valuations are found first, one coefficient at a time.
struct Product<R: Ring> {
    operands: [Series<R>; 2],
    /// Lower bounds for the valuations, exact once `settled`.
    orders: [usize; 2],
    support: usize,
    settled: bool,
    online: Online<R>,
}

impl<R: Ring> Product<R> {
    fn advance(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        if !self.settled {
            return self.settle(own, target, frame);
        }
        let ([a, b], [i, j]) = (&self.operands, self.orders);
        need!(a, target - j);
        need!(b, target - i);
        let (ring, start, mut end) = (a.ring(), own.len() - i - j, target - i - j);
        // Terms of a bounded size are cheaper many at a time, if their operands are there already.
        if ring.is_finite() && end >= AHEAD_TERMS {
            let known = |f: &Series<R>, order: usize| {
                if f.stream().covers(usize::MAX) { usize::MAX } else { f.stream().len() - order }
            };
            let ahead = known(a, i)
                .min(known(b, j))
                .min(self.support - i - j)
                .min(start.saturating_add(1).next_power_of_two());
            end = if ahead.saturating_sub(start) >= ahead / 4 { end.max(ahead) } else { end };
        }
        if end - start >= OFFLINE_TERMS.max(end / 4) {
            let product =
                a.stream().read_with(b.stream(), |a, b| ring.convolve_low(&a[i..], &b[j..], end));
            own.take_over(i + j, product);
        } else {
            let term = a.stream().read_with(b.stream(), |a, b| {
                self.online.coefficient(ring, &a[i..], &b[j..], start)
            });
            own.push(term);
        }
        Ok(Step::Done)
    }

    fn settle(
        &mut self,
        own: &Stream<R::Element>,
        target: usize,
        frame: &mut Frame,
    ) -> Result<Step> {
        let [a, b] = &self.operands;

        let [i, j] = [a.skip_zeros(self.orders[0]), b.skip_zeros(self.orders[1])];
        self.orders = [i, j].map(|order| order.min(usize::MAX / 2));
        let zeros = i.saturating_add(j).min(target);
        if own.len() < zeros {
            frame.failure = None;
            own.extend(vec![a.ring().zero(); zeros - own.len()]);
            return Ok(Step::Done);
        }
        // A zero in either operand gives the next coefficient, so the first may fail.
        if b.lacking(j + 1).is_some()
            && frame.failure.is_none()
            && let Some(step) = a.lacking(i + 1)
        {
            return Ok(step.wish());
        }
        need!(b, j + 1);
        if let Some(step) = a.lacking(i + 1) {
            return frame.failure.take().map_or(Ok(step), Err);
        }
        let bits = |f: &Series<R>, n| f.stream().read().get(n).map_or(0, |c| f.ring().bits(c));
        limit::bits(bits(a, i) as f64 + bits(b, j) as f64)?;
        self.settled = [a.skip_zeros(i), b.skip_zeros(j)] == [i, j];
        Ok(Step::Done)
    }
}
