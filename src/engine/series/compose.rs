//! Composition and reversion.

use super::{DynSeries, PuiseuxSeries, Series};
use crate::algebra::dynamic::{Dynamic, Scalar, Source};
use crate::algebra::poly::{Poly, at_polynomial};
use crate::algebra::ring::Ring;
use crate::engine::fraction::Size;
use crate::engine::lazy::Step;
use crate::engine::node::{Auxiliary, Manner, Operation, Shape};
use crate::engine::recipe::stamp;
use crate::engine::relation::unless_stopped;
use crate::error::Result;

/// Up to this degree, an outer polynomial is written out by choice; and up to this, by need.
const WRITTEN_DEGREE: f64 = 1024.0;
const MOST_WRITTEN_DEGREE: f64 = (1 << 20) as f64;
/// From this length on, a polynomial at one of up to that length is computed on lists, without a node for each term.
const LONG_OUTER: usize = 32;
const SHORT_INNER: usize = 256;

impl<R: Ring> Series<R> {
    /// f(inner), where `inner` has constant term zero unless f is a polynomial or rational. A
    /// rational f need not be a power series itself, if the result is one.
    ///
    /// Outside a recursive definition it takes quasi-linear time, and may read its operands up to
    /// twice as far as it is asked. Modulo a prime above its degree, a polynomial at a x + c takes one product.
    ///
    /// ```
    /// use seriatim::{Rationals, Series};
    ///
    /// let x = Series::x(Rationals);
    /// assert!(x.tan().compose(&x.atan()).agrees_to(&x, 30)?);
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn compose(&self, inner: &Series<R>) -> Series<R> {
        self.via(|f| f.composition(&inner.erased()).stamped(stamp!(Composition, f, inner)))
    }

    /// The series g with f(g) = x, for f with constant term zero and a unit linear coefficient.
    /// It divides by nothing else, so it works in every characteristic.
    ///
    /// ```
    /// use seriatim::{Series, Zmod};
    ///
    /// let x = Series::x(Zmod::new(3)?);
    /// assert_eq!((&x + x.pow(3)).revert().to_string(), "x + 2*x^3 + x^9 + O(x^10)");
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn revert(&self) -> Series<R> {
        self.via(|f| f.named("revert", f.reversion()))
    }

    /// A rational function at a series that has a pole, or that starts at a pole of the function. `None` in any other
    /// case, and where the start of `inner` cannot be read.
    pub(crate) fn at_pole(&self, inner: &PuiseuxSeries<R>) -> Result<Option<PuiseuxSeries<R>>> {
        Ok(self.erased().fraction_at(&inner.erased())?.map(PuiseuxSeries::typed))
    }
}

impl DynSeries {
    fn composition(&self, inner: &DynSeries) -> DynSeries {
        if let Some(failed) = self.mismatch(inner) {
            return failed;
        }
        if let Some((c, order)) = inner.as_monomial()
            && self.ring().is_one(&c)
        {
            return self.inflate(order);
        }
        let value = match self.size() {
            None => self.at_monomial(inner).unwrap_or_else(|| self.substituted(inner)),
            Some(size)
                if self.shape().support < usize::MAX
                    && size.degree() <= WRITTEN_DEGREE
                    && !self.is_composed_on_lists(inner) =>
            {
                return self.written_at(inner);
            }
            Some(_) => self.evaluated_at(inner),
        };
        value.described_as(Operation::Composition(self.clone(), inner.clone()))
    }

    /// The c and k of a series that is plainly c x^k, where c is not zero and k is positive.
    fn as_monomial(&self) -> Option<(Scalar, usize)> {
        let (base, shift) = self.unshifted();
        let order = base.shape().order.saturating_add(shift);
        let c = base.single_term().filter(|_| order > 0 && self.shape().premise.is_proved())?;
        (!self.ring().is_zero(&c)).then_some((c, order))
    }

    fn at_monomial(&self, inner: &DynSeries) -> Option<DynSeries> {
        let (c, order) = inner.as_monomial()?;
        Some(self.moved(Source::Later(0), Auxiliary::Dilation(self.clone(), c)).inflate(order))
    }

    /// Whether this is a long polynomial, and `inner` a short one that may have a constant term.
    pub(crate) fn is_composed_on_lists(&self, inner: &DynSeries) -> bool {
        (LONG_OUTER..usize::MAX).contains(&self.shape().support)
            && !(self.shape().is_open() || self.shape().truncated || self.shape().fallible)
            && inner
                .short_polynomial(SHORT_INNER)
                .is_some_and(|g| g.first().is_some_and(|c| !self.ring().is_zero(c)))
    }

    fn fraction_at(
        &self,
        inner: &PuiseuxSeries<Dynamic>,
    ) -> Result<Option<PuiseuxSeries<Dynamic>>> {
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
        let premise = self.node().fraction_premise().and(&value.series().shape().premise);
        let call = stamp!(AtPole, self, inner, value.layout());
        Ok(Some(value.with(value.series().clone().with_premise(premise).stamped(call))))
    }

    /// A polynomial at any series, with a node for each term.
    fn written_at(&self, inner: &DynSeries) -> DynSeries {
        let operation = Operation::Composition(self.clone(), inner.clone());
        let (f, g, mut shape) = (self.clone(), inner.clone(), self.shape().join(inner.shape()));
        let write = move || {
            let powers = std::iter::successors(Some(g.clone()), |power| Some(power * power));
            let levels = f.shape().support.next_power_of_two().ilog2() as usize;
            f.polynomial_at(0, &powers.take(levels).collect::<Vec<_>>())
        };
        if shape.is_open() || !self.is_worth_composing_at_once(inner) {
            return write().with_premise(shape.premise).made(operation);
        }
        let [degree, inner_degree] = [self, inner].map(|f| f.shape().support.saturating_sub(1));
        shape.support = degree.saturating_mul(inner_degree).saturating_add(1);
        shape.given = shape.given.max(
            inner.shape().given.saturating_add((degree - 1).saturating_mul(inner.shape().order)),
        );
        self.or_by_formula(shape, operation, write)
    }

    /// A rational function or a long polynomial at a series. The formula is chosen on the first read.
    fn evaluated_at(&self, inner: &DynSeries) -> DynSeries {
        let premise = self.node().fraction_premise().and(&inner.shape().premise);
        let mut shape = Shape { premise, ..self.shape().join(inner.shape()) };
        if let [outer @ ..usize::MAX, inner @ ..usize::MAX] =
            [self, inner].map(|f| f.shape().support)
        {
            shape.support = (outer - 1).saturating_mul(inner.saturating_sub(1)).saturating_add(1);
        }
        self.build(shape, Auxiliary::Evaluation(self.clone(), inner.clone())).provided_it_starts()
    }

    /// That formula, or the request that must come first. A large function is not written out unless `inner` has a constant
    /// term or an O() term.
    pub(in crate::engine) fn formula_at(
        &self,
        inner: &DynSeries,
    ) -> Result<std::result::Result<DynSeries, Step>> {
        let degree = self.size().map_or(0.0, Size::degree);
        if degree > if inner.shape().truncated { MOST_WRITTEN_DEGREE } else { WRITTEN_DEGREE } {
            if let Some(step) = inner.lacking(1) {
                return Ok(Err(step));
            }
            if inner.first_term_in(0..1)?.is_none() {
                return Ok(Ok(self.at_monomial(inner).unwrap_or_else(|| self.substituted(inner))));
            }
        }
        let is_written = degree <= MOST_WRITTEN_DEGREE || self.is_composed_on_lists(inner);
        let fraction = if is_written { self.fraction()? } else { self.small_fraction()? };
        let parts =
            fraction.ok_or_else(|| self.too_large())?.parts_for(inner.shape().order == 0)?;
        let [above, below] = parts.map(|f| match inner.short_polynomial(SHORT_INNER) {
            Some(g) if f.len() >= LONG_OUTER => on_lists(f, g),
            _ => Series::from(f).written_at(inner),
        });
        Ok(Ok(above / below))
    }

    /// Any series at one whose constant term is zero.
    fn substituted(&self, inner: &DynSeries) -> DynSeries {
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
        self.build(shape, Auxiliary::Substitution(self.clone(), inner))
    }

    /// The coefficient of x^k, as a constant series.
    fn term(&self, k: usize) -> DynSeries {
        self.build(
            Shape { support: 1, ..self.shape().blurred() },
            Auxiliary::Coefficient(self.clone(), k),
        )
        .sized(self.size())
    }

    /// The sum of f_(first + i) g^i for i below 2^k, given g, g^2, ..., g^(2^(k-1)).
    fn polynomial_at(&self, first: usize, powers: &[DynSeries]) -> DynSeries {
        let Some((power, lower)) = powers.split_last() else { return self.term(first) };
        let (low, middle) = (self.polynomial_at(first, lower), first + (1 << lower.len()));
        if middle >= self.shape().support {
            low
        } else {
            low + power * self.polynomial_at(middle, lower)
        }
    }

    fn reversion(&self) -> DynSeries {
        let (ring, guard) = (self.ring().clone(), self.guard("reversion", 0, 0));
        if self.shape().is_open() {
            let x = Series::x(ring.clone());
            let equation = |g: &DynSeries| (x - g * g * self.tail(2).compose(g)) / self.term(1);
            return guard + Series::recursive_with_order(ring, 1, equation);
        }
        let shape = Shape { order: 1, ..self.shape().join(guard.shape()) };
        self.build(shape, Operation::Reversion(self.clone())).provided_terms(2)
    }
}

impl<R: Ring> PuiseuxSeries<R> {
    /// The constant term, unless there is a pole.
    pub(crate) fn start(&self) -> Result<Option<R::Element>> {
        self.terms(0.into())?.is_empty().then(|| self.coefficient(0.into())).transpose()
    }
}

/// One polynomial at another, as far as it is read.
fn on_lists(f: Poly<Dynamic>, g: Vec<Scalar>) -> DynSeries {
    let support = f.deg().saturating_mul(g.len().saturating_sub(1)).saturating_add(1);
    let ring = f.ring().clone();
    Series::generate_as(
        Manner::afresh(),
        ring,
        Shape { support, ..Shape::OPAQUE },
        move |own, target, _| {
            own.take_over(
                0,
                own.ring.block(at_polynomial(&own.ring, f.coefficients(), &g, target)),
            );
            own.pad(target);
            Ok(Step::Done)
        },
    )
}

/// The sum of up to 2^k terms c_i g^i, given g, g^2, ..., g^(2^(k-1)); `None` if every c_i is zero.
fn sum_of_powers(
    ring: &Dynamic,
    coefficients: &[Scalar],
    powers: &[PuiseuxSeries<Dynamic>],
) -> Option<PuiseuxSeries<Dynamic>> {
    let first = coefficients.first()?;
    let Some((power, lower)) = powers.split_last() else {
        return (!ring.is_zero(first))
            .then(|| Series::constant(ring.clone(), first.clone()).into());
    };
    let (low, high) = coefficients.split_at(coefficients.len().min(1 << lower.len()));
    let high = sum_of_powers(ring, high, lower).map(|high| high * power);
    sum_of_powers(ring, low, lower).into_iter().chain(high).reduce(|low, high| low + high)
}
