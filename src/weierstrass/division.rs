//! Weierstrass division, and the unit as a case of it.
//!
//! Once P is known, a long enough truncation of a series is divided by P as a polynomial: the
//! terms dropped change neither the remainder nor the start of the quotient, by [`Bound`].

use super::{Bound, Engine, Scaled};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Modulus, Poly, inverse_series};
use crate::algebra::ring::Ring;
use crate::engine::lazy::Trust;
use crate::engine::padic::{Adic, Approximation, Batch};
use crate::engine::recipe::Stamp;
use crate::engine::series::Series;
use crate::error::Result;
use std::sync::Arc;

/// g = q f + r, from [`Preparation::divide`](super::Preparation::divide).
#[derive(Clone, Debug)]
pub struct Division<R: Pid> {
    pub(super) quotient: Series<Completion<R>>,
    pub(super) remainder: Vec<Adic<R>>,
    pub(super) trust: Trust,
    /// On a closed disc, the series of the remainder, and the quotient by the polynomial.
    #[cfg_attr(not(any(feature = "save", feature = "commands")), expect(dead_code))]
    pub(crate) parts: Vec<Series<Completion<R>>>,
    /// The call that made it. That gives the division, the remainder, the quotient and those parts.
    #[cfg_attr(not(feature = "save"), expect(dead_code))]
    pub(crate) call: Stamp,
}

impl<R: Pid> Division<R> {
    /// What the division rests on that is neither proved nor asserted, as sentences. See [`Series::trusted`].
    pub fn trusted(&self) -> Vec<String> {
        self.trust.sentences()
    }

    /// q.
    pub fn quotient(&self) -> &Series<Completion<R>> {
        &self.quotient
    }

    /// The lambda coefficients of r, from the constant term up.
    pub fn remainder(&self) -> &[Adic<R>] {
        &self.remainder
    }
}

/// A quotient and remainder modulo a power of π, with what limits their precision.
struct Parts<R: Pid> {
    quotient: Vec<R::Element>,
    remainder: Poly<R>,
    bound: Bound,
    unknown: Vec<(usize, usize)>,
}

impl<R: Pid> Engine<R> {
    /// `terms` coefficients of the quotient of `g` by P, and the remainder.
    fn by_polynomial(&self, g: &Scaled<R>, terms: usize, digits: usize) -> Result<Parts<R>> {
        let (bound, polynomial, unknown) = match self.through_norm(digits)? {
            Some(polynomial) => (self.bound(digits)?, polynomial, Vec::new()),
            None => {
                let (bound, sample, _) = self.read(digits)?;
                (bound, self.lift(&bound, &sample.poly, digits)?, sample.unknown)
            }
        };
        let ring = self.completion().modulo(digits);
        let modulus = Modulus::new(ring.reduce_poly(&polynomial));
        let needed = |j: usize| {
            digits.saturating_sub(bound.gain((j + 1).saturating_sub(terms + self.lambda)))
        };
        let dividend =
            g.series.sample(g.shift, bound.terms_needed_for_unit(terms, digits), needed)?;
        let (quotient, remainder) = modulus.div_rem(&ring.reduce_poly(&dividend.poly));
        let unknown = [unknown, dividend.unknown].concat();
        let (quotient, remainder) = (
            quotient.truncate(terms).into_coefficients(),
            remainder.over(polynomial.ring().clone()),
        );
        Ok(Parts { quotient, remainder, bound, unknown })
    }

    /// `terms` coefficients of U. Where P comes from the norm, a few are found from as many of the series: each
    /// costs the digits of the lowest coefficient of P.
    fn unit(&self, terms: usize, digits: usize) -> Result<Parts<R>> {
        let Some((zeros, divisors)) = self.divisors(digits)? else {
            return self.by_polynomial(&self.input, terms, digits);
        };
        let loss: usize =
            divisors.iter().map(|(factor, count)| factor.constant_order() * count).sum();
        let (completion, wide) =
            (self.completion(), digits.saturating_add(loss.saturating_mul(terms)));
        let polynomial = if wide <= 2 * digits { self.through_norm(wide)? } else { None };
        let Some(polynomial) = polynomial.map(|p| p.tail(zeros)) else {
            return self.by_polynomial(&self.input, terms, digits);
        };
        let (ring, head) = (
            completion.modulo(wide),
            self.input.series.sample(self.input.shift, zeros + terms, |_| wide)?.poly,
        );
        let inverse =
            completion.invert(&completion.lower(polynomial.coefficient(0), loss), wide, None)?;
        let mut quotient = Vec::new();
        for n in 0..terms {
            let known = ring.dot(polynomial.coefficients()[1..].iter().zip(quotient.iter().rev()));
            let rest =
                completion.modulo(loss).div_rem(ring.sub(&head.coefficient(zeros + n), &known)).0;
            quotient.push(ring.mul(&rest, &inverse));
        }
        Ok(Parts {
            quotient,
            remainder: polynomial.with(Vec::new()),
            bound: self.bound(digits)?,
            unknown: Vec::new(),
        })
    }
}

/// The series over π^shift whose first terms `compute(terms, digits)` gives.
fn lazy_quotient<R: Pid>(
    completion: &Completion<R>,
    shift: i64,
    trust: &Trust,
    call: Stamp,
    compute: Box<dyn Fn(usize, usize) -> Result<Parts<R>> + Send>,
) -> Series<Completion<R>> {
    let place = completion.clone();
    let batch = move |terms, digits| -> Result<Batch<R>> {
        let (Parts { quotient, bound, unknown, .. }, place) =
            (compute(terms, digits)?, place.clone());
        let supported = bound.unit_digits(&unknown, terms);
        Ok(Box::new(move |i, precision| {
            let value = quotient.get(i).cloned().unwrap_or_else(|| place.base().zero());
            let digits = supported[i].min((precision + shift) as usize);
            Approximation::new(&place, value, -shift, digits as i64 - shift)
        }))
    };
    completion.by_batches((0, shift), trust, call, Box::new(batch))
}

pub(super) fn unit<R: Pid>(engine: &Arc<Engine<R>>) -> Series<Completion<R>> {
    let shared = Arc::clone(engine);
    lazy_quotient(
        engine.completion(),
        0,
        &engine.trust,
        engine.call.part(2),
        Box::new(move |terms, digits| shared.unit(terms, digits)),
    )
}

pub(super) fn divide<R: Pid>(
    engine: &Arc<Engine<R>>,
    g: &Series<Completion<R>>,
    call: Stamp,
) -> Result<Division<R>> {
    let completion = engine.completion();
    let floor = g.floor()?;
    let trust = engine.trust.and(g.trust()).and(&floor.trust);
    let g = Scaled { series: g.clone(), shift: floor.least };
    if g.series.size().is_none() {
        g.series.check_given(g.shift)?;
    }
    let (shared, dividend) = (Arc::clone(engine), g.clone());
    let remainder = completion.lazy_coefficients(engine.lambda, -g.shift, None, move |digits| {
        let Parts { remainder, bound, unknown, .. } = shared.by_polynomial(&dividend, 0, digits)?;
        Ok((remainder, (0..bound.degree()).map(|i| bound.polynomial_digits(&unknown, i)).collect()))
    });
    let shared = Arc::clone(engine);
    let quotient = lazy_quotient(
        completion,
        engine.input.shift - g.shift,
        &trust,
        call.part(2),
        Box::new(move |terms, digits| {
            let (unit, mut parts) =
                (shared.unit(terms, digits)?, shared.by_polynomial(&g, terms, digits)?);
            let (completion, ring) = (shared.completion(), shared.completion().modulo(digits));
            let first = unit.quotient.first().cloned().unwrap_or_else(|| completion.base().zero());
            let inverse = inverse_series(
                &ring,
                &unit.quotient,
                completion.invert(&first, digits, None)?,
                terms,
            );
            parts.quotient = ring.convolve_low(&parts.quotient, &inverse, terms);
            parts.unknown.extend(unit.unknown);
            Ok(parts)
        }),
    );
    let remainder: Vec<_> = remainder.iter().map(|c| c.trusting(&trust)).collect();
    Adic::stamp_all(&remainder, &call.part(1));
    Ok(Division { quotient, remainder, trust, parts: Vec::new(), call })
}
