//! Series whose coefficients are lazy values of a completion.

use super::Function;
use super::{Adic, Approximation, Qp};
use crate::algebra::pid::{Completion, Pid, Value, numerators};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring, Ufd, check_ring};
use crate::engine::lazy::Trust;
use crate::engine::node::Operation;
use crate::engine::recipe::stamp;
use crate::engine::series::{Kind, Origin, Series, Source};
use crate::error::{Result, bail};
use std::sync::Arc;

/// See [`Series::check_given`].
const CHECKED_TERMS: usize = 1 << 10;

impl<R: Pid> Adic<R> {
    /// Fails unless this coefficient of x^j is seen to have at least this valuation.
    pub(crate) fn check_at_least(&self, j: usize, least: i64) -> Result<()> {
        match self.exact() {
            Some(_) if least <= 0 => Ok(()),
            _ => self.at_least(j, least, least).map(drop),
        }
    }

    /// The value to this precision or as far as it is known, after that check.
    pub(super) fn at_least(
        &self,
        j: usize,
        least: i64,
        precision: i64,
    ) -> Result<Arc<Approximation<R>>> {
        let value = self.refined(precision)?;
        match value.valuation() {
            _ if value.floor() >= least => Ok(value),
            Some(valuation) => bail!(
                Domain,
                "the coefficient of x^{j} has valuation {valuation}, and must have at least {least}"
            ),
            None => bail!(
                Precision,
                "undecided: the coefficient of x^{j} is known to {} digits only, and must have valuation at least {least}",
                value.precision()
            ),
        }
    }
}

impl<R: Pid> Poly<Completion<R>> {
    /// The same polynomial, with more taken on trust.
    pub(crate) fn trusting(&self, trust: &Trust) -> Poly<Completion<R>> {
        self.image(self.ring().clone(), |c| c.trusting(trust))
    }

    /// The polynomial over the base ring, if every coefficient was made from an element of it.
    pub(crate) fn exact(&self) -> Option<Poly<R>> {
        let coefficients = self.coefficients().iter().map(|c| c.exact().cloned());
        Some(Poly::trusted(self.ring().base().clone(), coefficients.collect::<Option<_>>()?))
    }
}

/// The start of an integral series, with zeros for what its input leaves unknown.
#[derive(Clone)]
pub(crate) struct Sample<R: Pid> {
    pub poly: Poly<R>,
    /// Pairs (j, k): the coefficient of x^j is known to k digits only, fewer than were asked for.
    /// A truncation at x^M shows as (M, 0).
    pub unknown: Vec<(usize, usize)>,
}

impl<R: Pid> Sample<R> {
    /// A lower bound for the value of what is unknown, where x has the given value.
    pub fn noise(&self, x: Value) -> Option<Value> {
        self.unknown.iter().map(|&(j, k)| x * j as i64 + k as i64).min()
    }
}

/// Says that a series is a quotient of two polynomials.
fn as_quotient<R: Ring>(series: Series<R>, [above, below]: [Series<R>; 2]) -> Series<R> {
    series
        .into_erased()
        .described_as(Operation::Quotient(above.into_erased(), below.into_erased()))
        .typed()
}

impl<R: Pid> Completion<R> {
    /// A series over the base ring, as one over the completion.
    ///
    /// # Errors
    /// If the series is rational and its coefficients do not lie in the ring, or it is over
    /// another ring.
    pub fn embed(&self, series: &Series<R>) -> Result<Series<Completion<R>>> {
        check_ring("series", series.ring(), self.base())?;
        let fraction = if series.kind() == Kind::Rational { series.lowest_terms()? } else { None };
        let completion = self.clone();
        let image = series.change_ring(self.clone(), move |c| completion.element(c));
        let image = match fraction {
            Some((n, d)) => as_quotient(image, [n, d].map(|f| self.embed_poly(&f).into())),
            None if series.size().is_some() => image,
            None => image.known_as(Origin::Embedded(self.embedding(series))),
        };
        Ok(image.stamped(stamp!(Embed, self, series)))
    }

    /// A series over the fractions of the base ring, each of which `split` gives as two parts.
    pub(crate) fn embed_fractions<K: Ufd>(
        &self,
        series: &Series<K>,
        split: fn(&R, &K::Element) -> [R::Element; 2],
    ) -> Result<Series<Completion<R>>> {
        let (completion, parts) = (self.clone(), |c: &K::Element| split(self.base(), c));
        let embed = move |c: &K::Element| completion.ratio(split(completion.base(), c));
        let fraction = series.lowest_terms()?.map(|(n, d)| {
            let coefficients = n.coefficients().iter().chain(d.coefficients());
            let mut above = numerators(self.base(), coefficients.map(parts).collect());
            let below = above.split_off(n.len());
            [above, below]
                .map(|f| Series::from(self.embed_poly(&Poly::trusted(self.base().clone(), f))))
        });
        if let Some([polynomial, _]) =
            fraction.as_ref().filter(|[_, d]| d.shape().support == 1 && self.is_one(&d.known(0)))
        {
            return Ok(polynomial.clone());
        }
        let sign = |c: &K::Element| {
            let [above, below] = parts(c).map(|a| self.order(&a).unwrap_or(usize::MAX));
            Ok(above.cmp(&below))
        };
        let shape = series.shape().blurred();
        let each = embed.clone();
        let image =
            series.termwise(self.clone(), shape, Source::Later(0), move |_, c| Ok(each(&c)));
        Ok(match fraction {
            Some(parts) => as_quotient(image, parts),
            None if series.size().is_none() || series.is_made_integrally(&sign)? => {
                let completion = self.clone();
                let measure = move |c: &K::Element| {
                    let [above, below] =
                        split(completion.base(), c).map(|a| completion.measure(&a));
                    above - below
                };
                let original = self.embedding_of_fractions(series, embed, measure);
                image.known_as(Origin::Embedded(Arc::new(original)))
            }
            // It is too large to write out, and keeps the estimate that says so.
            None => image.into_erased().changed(|node| node.set_size(series.size())).typed(),
        })
    }

    pub(crate) fn embed_poly(&self, f: &Poly<R>) -> Poly<Completion<R>> {
        f.image(self.clone(), |c| self.element(c.clone()))
    }
}

impl Qp {
    /// A series over Q, as one over Q_p.
    ///
    /// # Errors
    /// If the series is a rational function with a pole at 0.
    pub fn embed_rational(&self, series: &Series<Rationals>) -> Result<Series<Qp>> {
        let image = self.embed_fractions(series, |_, c| [c.numer().clone(), c.denom().clone()])?;
        Ok(image.stamped(stamp!(EmbedRational, self, series)))
    }
}

impl<R: Pid> Series<Completion<R>> {
    /// The first `terms` coefficients modulo π^digits, or as far as inexact data supports each.
    ///
    /// # Errors
    /// As [`Series::coefficient`] and [`Adic::approximate_at_most`].
    pub fn approximate_at_most(&self, terms: usize, digits: i64) -> Result<Vec<Approximation<R>>> {
        // The last comes first, so that coefficients computed together are computed once.
        let backwards =
            self.coefficients(terms)?.into_iter().rev().map(|c| c.approximate_at_most(digits));
        let mut all = backwards.collect::<Result<Vec<_>>>()?;
        all.reverse();
        Ok(all)
    }

    /// The same series, on the caller's word that π^shift divides every coefficient: one that is
    /// known to fewer digits is known to that many.
    pub(crate) fn vouched(&self, shift: i64) -> Series<Completion<R>> {
        let rule = move |_, c: Adic<R>| {
            Ok(if c.exact().is_some() { c } else { c.apply(Function::Vouched(shift)) })
        };
        self.termwise(self.ring().clone(), self.shape().clone(), Source::Later(0), rule)
    }

    /// Fails if a term that the series was given with, among the first thousand, is not seen to be a
    /// multiple of π^shift.
    pub(crate) fn check_given(&self, shift: i64) -> Result<()> {
        let count = self.shape().given.min(CHECKED_TERMS);
        self.inspect(count, &|j, c| c.check_at_least(j, shift)).map(drop)
    }

    /// The first `terms` coefficients over π^shift, coefficient j to `digits(j)` digits.
    pub(crate) fn sample(
        &self,
        shift: i64,
        terms: usize,
        digits: impl Fn(usize) -> usize,
    ) -> Result<Sample<R>> {
        self.sample_by(shift, terms, &digits)
    }

    /// The same, compiled once for all rules.
    #[inline(never)]
    fn sample_by(
        &self,
        shift: i64,
        terms: usize,
        digits: &dyn Fn(usize) -> usize,
    ) -> Result<Sample<R>> {
        let (completion, terms) = (self.ring(), terms.min(self.shape().support));
        let known = self.known_terms(terms)?;
        let mut unknown = if known < terms { vec![(known, 0)] } else { Vec::new() };
        let mut coefficients = Vec::with_capacity(known);
        for j in (0..known).rev() {
            let (c, wanted) = (self.known(j), digits(j));
            if let Some(exact) = c.exact().filter(|_| shift == 0) {
                coefficients.push(exact.clone());
                continue;
            }
            let end = shift.saturating_add_unsigned(wanted as u64);
            let value = c.at_least(j, shift, end)?;
            let known = (value.precision().min(end) - shift) as usize;
            unknown.extend((known < wanted).then_some((j, known)));
            coefficients.push(value.scaled(shift, end));
        }
        coefficients.reverse();
        Ok(Sample { poly: Poly::trusted(completion.base().clone(), coefficients), unknown })
    }
}
