//! The zero test. An equation bounds the index of the lowest term, and the terms up to there are read.
//! `docs/precision.md` has the proofs.

use super::ratio::Ratio;
use super::tower::{Law, Tower};
use super::value::{Value, exponent};
use crate::algebra::dynamic::{Dynamic, Scalar};
use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::allowance::unknown;
use crate::engine::series::{DynSeries, Series};
use crate::error::Result;
use num_traits::Zero;

/// So many terms are read before any equation is sought.
const GLANCE: usize = 8;
/// Terms of the coefficients that lie so far past all earlier ones are tested by themselves.
const GAP: usize = 48;
/// Up to this degree and this bound, a polynomial serves. Past them a differential equation is cheaper.
const MODEST_DEGREE: f64 = 16.0;
const MODEST_BOUND: usize = 128;

/// The index and the coefficient of a lowest term; `None` for zero.
pub type LowestTerm<R> = Option<(usize, <R as Ring>::Element)>;

/// The first exponent in the coefficients that follows a gap.
fn after_gap(value: &Value) -> Option<usize> {
    let length = value.terms.iter().map(|(_, c)| c.len()).max()?;
    let occurs = |&n: &usize| {
        value
            .terms
            .iter()
            .any(|(_, c)| c.coefficients().get(n).is_some_and(|a| !c.ring().is_zero(a)))
    };
    let mut last = 0;
    (0..length).filter(occurs).find(|&n| n - std::mem::replace(&mut last, n) > GAP)
}

/// The greatest valuation of a root other than zero; `None` if there is no such root.
fn steepest_slope(polynomial: &[Poly<Dynamic>]) -> Option<usize> {
    let mut rows = polynomial.iter().skip_while(|c| c.is_zero());
    let first = rows.next()?.order();
    rows.zip(1..)
        .filter(|(c, _)| !c.is_zero())
        .map(|(c, run)| first.saturating_sub(c.order()) / run)
        .max()
}

impl Tower<'_> {
    /// The values times one monomial, so that no exponent is negative.
    fn cleared<const N: usize>(&self, mut values: [Value; N]) -> [Value; N] {
        for symbol in values.iter().flat_map(Value::symbols).collect::<Vec<_>>() {
            let terms = values.iter().flat_map(|value| &value.terms);
            if let Some(least @ ..0) = terms.map(|(monomial, _)| exponent(monomial, symbol)).min() {
                values = values.map(|value| value.raised(symbol, -least));
            }
        }
        values
    }

    /// The series that a numerator denotes.
    fn series(&self, value: &Value) -> Result<DynSeries> {
        if !self.unknowns(value).is_empty() {
            return Err(unknown("it depends on an unknown"));
        }
        let term = |(monomial, c): &(Vec<i32>, Poly<Dynamic>)| {
            let powers = monomial.iter().zip(&self.symbols).filter(|(e, _)| **e != 0);
            powers.fold(Series::from(c.clone()), |product, (&e, symbol)| {
                product * symbol.series.pow(e.into())
            })
        };
        self.allowance.charge(64.0 * value.terms.len() as f64)?;
        Ok(value.terms.iter().map(term).fold(self.int(0).into(), |sum: DynSeries, term| sum + term))
    }

    pub fn is_zero(&mut self, value: &Value) -> Result<bool> {
        if let Some(numerator) = value.rational() {
            return Ok(numerator.is_zero());
        }
        let [numerator] = self.cleared([value.numerator()]);
        Ok(self.lowest_of_numerator(numerator)?.is_none())
    }

    /// The lowest term of a ratio that denotes a power series.
    pub fn lowest_term(&mut self, ratio: Ratio) -> Result<LowestTerm<Dynamic>> {
        let [above, below] = self.cleared([ratio.above, ratio.below]);
        let Some(top) = self.lowest_of_numerator(above.numerator())? else { return Ok(None) };
        let bottom = self.lowest_of_numerator(below.numerator())?;
        let times = |(n, c): (usize, Scalar), f: &Poly<Dynamic>| {
            (n + f.order(), self.ring.mul(&c, &f.coefficient(f.order())))
        };
        let ((m, a), bottom) =
            (times(top, &below.denominator), bottom.map(|term| times(term, &above.denominator)));
        let lowest = bottom.and_then(|(n, b)| m.checked_sub(n).zip(self.ring.divide(&a, &b)));
        lowest.map(Some).ok_or_else(|| unknown("it is no power series"))
    }

    #[inline(never)]
    fn lowest_of_numerator(&mut self, mut value: Value) -> Result<LowestTerm<Dynamic>> {
        let mut shift = 0;
        let lowest = loop {
            let Some(order) = value.terms.iter().map(|(_, c)| c.order()).min() else {
                return Ok(None);
            };
            self.allowance.charge(value.terms.iter().map(|(_, c)| c.len() as f64).sum())?;
            value = value.mapped(&|monomial, c| Some((monomial.to_vec(), c.tail(order))));
            shift += order;
            if let Some(constant) = value.rational() {
                break Some((0, constant.coefficient(0)));
            }
            let Some(far) = after_gap(&value) else { break self.lowest_by_bound(&value)? };
            let near = value.mapped(&|monomial, c| Some((monomial.to_vec(), c.truncate(far))));
            match self.lowest_by_bound(&near)? {
                None => value = self.sum(&value, &near.negated())?,
                Some(term) if term.0 < far => break Some(term),
                Some(_) => break self.lowest_by_bound(&value)?,
            }
        };
        Ok(lowest.map(|(n, c)| (n + shift, c)))
    }

    fn lowest_by_bound(&mut self, value: &Value) -> Result<LowestTerm<Dynamic>> {
        let (series, mut count, mut end) = (self.series(value)?, GLANCE, None);
        loop {
            let head = self.terms(&series, count)?;
            if !head.is_zero() {
                return Ok(Some((head.order(), head.coefficient(head.order()))));
            }
            let end = match end {
                Some(end) => end,
                None => *end.insert(self.deciding_terms(value)?),
            };
            if count >= end {
                return Ok(None);
            }
            count = end.min(2 * count);
        }
    }

    /// A value is zero if so many of its first terms are.
    fn deciding_terms(&mut self, value: &Value) -> Result<usize> {
        let has_characteristic = !self.ring.characteristic().is_zero();
        let degree = |symbol: usize| match self.symbols[symbol].law {
            Law::Root(degree, _) => f64::from(degree),
            _ => f64::INFINITY,
        };
        let degree: f64 = value.symbols().into_iter().map(degree).product();
        let mut by_polynomial = usize::MAX;
        if degree <= MODEST_DEGREE || has_characteristic && self.is_algebraic(value) {
            by_polynomial = steepest_slope(&self.polynomial(value)?).map_or(0, |slope| slope + 1);
            if by_polynomial <= MODEST_BOUND || has_characteristic {
                return Ok(by_polynomial);
            }
        }
        if has_characteristic {
            return Err(unknown(
                "a differential equation does not fix a series in positive characteristic",
            ));
        }
        let steps = self.differential_equation(value)?.steps();
        let forced = steps.right.iter().position(|c| !self.ring.is_zero(c)).map_or(0, |n| n + 1);
        Ok(steps.regular_from()?.max(forced).min(by_polynomial))
    }
}
