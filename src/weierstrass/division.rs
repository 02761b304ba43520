//! Weierstrass division, and the unit as a case of it.
//!
//! Once P is known, a long enough truncation of a series is divided by P as a polynomial: the
//! terms dropped change neither the remainder nor the start of the quotient, by [`Bound`].

use super::{Bound, Engine, Scaled};
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::{Modulus, Poly, inverse_series};
use crate::algebra::ring::{Ring, check_operands};
use crate::engine::lazy::{Exclusive, Trust};
use crate::engine::padic::{Adic, Approximation};
use crate::engine::recipe::{Stamp, stamp};
use crate::engine::series::Series;
use crate::error::{ErrorKind, Result};
use std::sync::Arc;

/// g = q f + r, from [`Preparation::divide`](super::Preparation::divide).
#[derive(Clone, Debug)]
pub struct Division<R: Pid> {
    quotient: Series<Completion<R>>,
    remainder: Vec<Adic<R>>,
    trust: Trust,
    /// The call that made it. That gives the division, the remainder and the quotient.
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

/// How far a quotient is computed in one direction: its terms, or its digits.
#[derive(Clone, Copy, Default)]
struct Extent {
    /// The most that had been asked for when it was last computed.
    asked: usize,
    reached: usize,
    /// Whether that was only a little more than the time before.
    was_creeping: bool,
}

impl Extent {
    /// A request that creeps up a second time in a row is exceeded by half. Both directions do so at once, so that neither
    /// soon has the work repeated.
    fn next(self, asked: usize) -> Extent {
        let is_creeping = self.asked < asked && asked <= 2 * self.asked;
        let ahead =
            if is_creeping && self.was_creeping { asked + asked.div_ceil(2) } else { asked };
        let was_creeping = is_creeping || self.was_creeping && asked == self.asked;
        Extent { asked, reached: ahead.max(self.reached), was_creeping }
    }
}

/// The terms of a quotient that have been computed, all at one precision.
struct Computed<R: Pid> {
    compute: Box<dyn Fn(usize, usize) -> Result<Parts<R>> + Send>,
    /// The most terms and digits that have been asked for.
    asked: [usize; 2],
    extents: [Extent; 2],
    quotient: Vec<R::Element>,
    /// The digits of each term that the input supports.
    supported: Vec<usize>,
}

impl<R: Pid> Computed<R> {
    /// At least so many terms and digits. If running ahead fails, just those are computed.
    fn cover(&mut self, wanted: [usize; 2]) -> Result<()> {
        let asked = [0, 1].map(|i| self.asked[i].max(wanted[i]));
        if wanted.iter().zip(&self.extents).any(|(&wanted, extent)| wanted > extent.reached) {
            let mut extents = [0, 1].map(|i| self.extents[i].next(asked[i]));
            let ahead = extents.map(|extent| extent.reached);
            let parts = match (self.compute)(ahead[0], ahead[1]) {
                Err(error) if ahead != asked && error.kind() != ErrorKind::Cancelled => {
                    extents.iter_mut().for_each(|extent| extent.reached = extent.asked);
                    (self.compute)(asked[0], asked[1])?
                }
                parts => parts?,
            };
            self.supported = parts.bound.unit_digits(&parts.unknown, extents[0].reached);
            (self.extents, self.quotient) = (extents, parts.quotient);
        }
        self.asked = asked;
        Ok(())
    }
}

/// The series over π^shift whose first terms `compute(terms, digits)` gives.
fn lazy_quotient<R: Pid>(
    completion: &Completion<R>,
    shift: i64,
    trust: &Trust,
    call: Stamp,
    compute: impl Fn(usize, usize) -> Result<Parts<R>> + Send + 'static,
) -> Series<Completion<R>> {
    let computed = Computed {
        compute: Box::new(compute),
        asked: [0; 2],
        extents: Default::default(),
        quotient: Vec::new(),
        supported: Vec::new(),
    };
    let shared = Arc::new(Exclusive::new(computed));
    let (place, own, series) = (completion.clone(), trust.clone(), call.clone());
    Series::from_fn(completion.clone(), move |i| {
        let (completion, shared) = (place.clone(), Arc::clone(&shared));
        Adic::computed(&place, move |target| {
            let digits = (target + shift).max(1) as usize;
            shared.with(|computed| {
                computed.cover([i + 1, digits])?;
                let precision = computed.supported[i].min(digits) as i64 - shift;
                let value =
                    computed.quotient.get(i).cloned().unwrap_or_else(|| completion.base().zero());
                Ok(Approximation::new(&completion, value, -shift, precision))
            })
        })
        .trusting(&own)
        .stamped(|| stamp!(Coefficient, &place, &series, i))
    })
    .trusting(trust)
    .stamped(call)
}

pub(super) fn unit<R: Pid>(engine: &Arc<Engine<R>>) -> Series<Completion<R>> {
    let shared = Arc::clone(engine);
    lazy_quotient(
        engine.completion(),
        0,
        &engine.trust,
        engine.call.part(2),
        move |terms, digits| shared.unit(terms, digits),
    )
}

pub(super) fn divide<R: Pid>(
    engine: &Arc<Engine<R>>,
    g: &Series<Completion<R>>,
) -> Result<Division<R>> {
    let completion = engine.completion();
    check_operands(completion, g.ring())?;
    let (floor, call) = (g.floor()?, stamp!(Division, completion, &engine.call, g));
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
        move |terms, digits| {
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
        },
    );
    let remainder: Vec<_> = remainder.iter().map(|c| c.trusting(&trust)).collect();
    Adic::stamp_all(&remainder, &call.part(1));
    Ok(Division { quotient, remainder, trust, call })
}
