//! Composition.

use super::at_once::Attempts;
use super::termwise::Source;
use super::{PuiseuxSeries, Recipe, Series, Shape, need};
use crate::algebra::bulk::Operation;
use crate::algebra::poly::substitute;
use crate::algebra::ring::Ring;
use crate::engine::lazy::{Manner, Step};
use crate::engine::relation::unless_stopped;
use crate::error::Result;

/// Up to this degree, an outer polynomial is written out by choice; and up to this, by need.
const WRITTEN_DEGREE: f64 = 1024.0;
const MOST_WRITTEN_DEGREE: f64 = (1 << 20) as f64;
/// From so many terms of the outer series on, a ring's own method is faster than a product for each.
const MANY_TERMS: usize = 32;

impl<R: Ring> Series<R> {
    /// f(inner), where `inner` has constant term zero unless f is a polynomial or rational. A
    /// rational f need not be a power series itself, if the result is one.
    ///
    /// Outside a recursive definition it takes quasi-linear time, and may read its operands up to
    /// twice as far as it is asked.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// assert!(x.tan().compose(&x.atan()).agrees_to(&x, 30)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    #[inline(never)]
    pub fn compose(&self, inner: &Series<R>) -> Series<R> {
        if let Some(failed) = self.mismatch(inner) {
            return failed;
        }
        let (base, shift) = inner.unshifted();
        let order = base.shape().order.saturating_add(shift);
        let factor = base.single_term().filter(|_| order > 0 && inner.shape().premise.is_proved());
        if factor.as_ref().is_some_and(|c| self.ring().is_one(c)) {
            return self.inflate(order);
        }
        let value = match self.size() {
            None if let Some(c) = factor.filter(|c| !self.ring().is_zero(c)) => {
                self.dilated(c).inflate(order)
            }
            None => self.substituted(inner),
            Some(size) if self.shape().support < usize::MAX && size.degree() <= WRITTEN_DEGREE => {
                self.written_at(inner)
            }
            Some(size) => self.described_at(inner, size.degree()),
        };
        value.made(Recipe::Composition(self.clone(), inner.clone()))
    }

    /// A rational function at a series that has a pole, or that starts at a pole of the function. `None` in any other
    /// case, and where the start of `inner` cannot be read.
    pub(crate) fn at_pole(&self, inner: &PuiseuxSeries<R>) -> Result<Option<PuiseuxSeries<R>>> {
        let is_plain = self.shape().support < usize::MAX && inner.offset() >= 0.into();
        if is_plain
            || self.size().is_none_or(|size| size.degree() > MOST_WRITTEN_DEGREE)
            || self.shape().join(inner.series().shape()).is_open()
        {
            return Ok(None);
        }
        let Some(start) = unless_stopped(inner.start())? else { return Ok(None) };
        if start.as_ref().is_some_and(|c| self.ring().is_zero(c)) && self.verify().is_ok() {
            return Ok(None);
        }
        let Some(fraction) = unless_stopped(self.fraction())?.flatten() else { return Ok(None) };
        let Some([above, below]) = unless_stopped(fraction.parts_for(true))? else {
            return Ok(None);
        };
        if start.is_some_and(|c| !self.ring().is_zero(&below.evaluate(&c))) {
            return Ok(None);
        }
        let levels = above.len().max(below.len()).next_power_of_two().ilog2() as usize;
        let powers: Vec<_> =
            std::iter::successors(Some(inner.clone()), |g| Some(g * g)).take(levels).collect();
        let [above, below] = [above, below].map(|f| {
            sum_of_powers(self.ring(), f.coefficients(), &powers)
                .unwrap_or_else(|| self.int(0).into())
        });
        let value = above.divide(&below)?;
        let premise = self.fraction_premise().and(&value.series().shape().premise);
        Ok(Some(value.with(value.series().clone().with_premise(premise))))
    }

    /// The series at c x.
    fn dilated(&self, c: R::Element) -> Series<R> {
        let mut power = (0, self.ring().one());
        self.linear(Source::Later(0), move |ring, n, a| {
            if power.0 > n {
                power = (n, ring.pow(&c, n as u64));
            }
            while power.0 < n {
                power = (power.0 + 1, ring.mul(&power.1, &c));
            }
            Ok(ring.mul(&a, &power.1))
        })
    }

    /// A polynomial at any series, with a node for each term.
    fn written_at(&self, inner: &Series<R>) -> Series<R> {
        let powers = std::iter::successors(Some(inner.clone()), |power| Some(power * power));
        let levels = self.shape().support.next_power_of_two().ilog2() as usize;
        let mut value = self.polynomial_at(0, &powers.take(levels).collect::<Vec<_>>());
        if self.shape().support >= MANY_TERMS && inner.shape().order > 0 {
            let operands = [self.clone(), inner.clone()];
            value = value.or_at_once(Operation::Composition, Box::new(|| operands));
        }
        value.with_premise(self.shape().premise.and(&inner.shape().premise))
    }

    /// A rational function or a long polynomial at a series. The method is chosen on the first read:
    /// a large one is not written out unless `inner` has a constant term or an O() term.
    fn described_at(&self, inner: &Series<R>, degree: f64) -> Series<R> {
        let premise = self.fraction_premise().and(&inner.shape().premise);
        let mut shape = Shape { premise, ..self.shape().join(inner.shape()) };
        if let [outer @ ..usize::MAX, inner @ ..usize::MAX] =
            [self, inner].map(|f| f.shape().support)
        {
            shape.support = (outer - 1).saturating_mul(inner.saturating_sub(1)).saturating_add(1);
        }
        let (outer, inner) = (self.clone(), inner.clone());
        let written = if inner.shape().truncated { MOST_WRITTEN_DEGREE } else { WRITTEN_DEGREE };
        Series::deferred(self.ring().clone(), shape, move |_| {
            if degree > written {
                if let Some(step) = inner.lacking(1) {
                    return Ok(Err(step));
                }
                if inner.first_term_in(0..1)?.is_none() {
                    return Ok(Ok(outer.substituted(&inner)));
                }
            }
            let fraction = if degree <= MOST_WRITTEN_DEGREE {
                outer.fraction()?
            } else {
                outer.small_fraction()?
            };
            let fraction = fraction.ok_or_else(|| outer.too_large())?;
            let [above, below] = fraction
                .parts_for(inner.shape().order == 0)?
                .map(|f| Series::from(f).written_at(&inner));
            Ok(Ok(above / below))
        })
    }

    /// Any series at one whose constant term is zero.
    fn substituted(&self, inner: &Series<R>) -> Series<R> {
        let inner = inner.guard("composition with a series that is not rational", 0, 0)
            + inner.tail(1).shift(1);
        let shape = self.shape().join(inner.shape());
        if shape.is_open() {
            let (outer, mut power) = (self.clone(), inner.tail(1).shift(1));
            let step = power.clone();
            let term = move |k| {
                let term = outer.term(k) * &power;
                power = &power * &step;
                term
            };
            return inner.term(0)
                + self.term(0)
                + Series::sum_shaped(self.ring().clone(), Shape { order: 1, ..shape }, term);
        }
        let (outer, mut attempts) = (self.clone(), Attempts::default());
        Series::generate_as(Manner::afresh(), self.ring().clone(), shape, move |own, target, _| {
            need!(inner, target);
            let count = target.div_ceil(inner.skip_zeros(0).max(1));
            need!(outer, count);
            let operands = [(&outer, 0), (&inner, 0)];
            if count < MANY_TERMS
                || !attempts.pays(0, target)
                || !attempts.extend(own, 0, Operation::Composition, operands, target)
            {
                let (f, g) = (outer.padded(count)?, inner.padded(target)?);
                own.extend(substitute(outer.ring(), &f, &g, target).drain(own.len()..));
            }
            Ok(Step::Done)
        })
    }

    /// The coefficient of x^k, as a constant series.
    pub(super) fn term(&self, k: usize) -> Series<R> {
        let shape = Shape { support: 1, ..self.shape().blurred() };
        self.termwise(self.ring().clone(), shape, Source::Later(k), |_, a| Ok(a))
    }

    /// The sum of f_(first + i) g^i for i below 2^k, given g, g^2, ..., g^(2^(k-1)).
    fn polynomial_at(&self, first: usize, powers: &[Series<R>]) -> Series<R> {
        let Some((power, lower)) = powers.split_last() else { return self.term(first) };
        let (low, middle) = (self.polynomial_at(first, lower), first + (1 << lower.len()));
        if middle >= self.shape().support {
            low
        } else {
            low + power * self.polynomial_at(middle, lower)
        }
    }
}

impl<R: Ring> PuiseuxSeries<R> {
    /// The constant term, unless there is a pole.
    pub(crate) fn start(&self) -> Result<Option<R::Element>> {
        self.terms(0.into())?.is_empty().then(|| self.coefficient(0.into())).transpose()
    }
}

/// The sum of up to 2^k terms c_i g^i, given g, g^2, ..., g^(2^(k-1)); `None` if every c_i is zero.
fn sum_of_powers<R: Ring>(
    ring: &R,
    coefficients: &[R::Element],
    powers: &[PuiseuxSeries<R>],
) -> Option<PuiseuxSeries<R>> {
    let first = coefficients.first()?;
    let Some((power, lower)) = powers.split_last() else {
        return (!ring.is_zero(first))
            .then(|| Series::constant(ring.clone(), first.clone()).into());
    };
    let (low, high) = coefficients.split_at(coefficients.len().min(1 << lower.len()));
    let high = sum_of_powers(ring, high, lower).map(|high| high * power);
    sum_of_powers(ring, low, lower).into_iter().chain(high).reduce(|low, high| low + high)
}
