//! Whether a rational series over a completion has bounded coefficients.
//!
//! It has exactly when, in lowest terms, its denominator is a power of π times a unit of O[[x]]:
//! that is, when no coefficient of the denominator has a lower valuation than the first.

use super::Adic;
use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::engine::bounds::Floor;
use crate::engine::lazy::Trust;
use crate::engine::series::{Kind, Series};
use crate::error::{Result, bail};
use std::cmp::Ordering;

/// Products of lazy values take quadratic time, so only up to this degree is a fraction sought that is
/// not sure to fit.
const SMALL_DEGREE: f64 = 256.0;

/// A polynomial, over π^shift times a unit.
pub(crate) struct Bounded<R: Pid> {
    pub numerator: Poly<Completion<R>>,
    pub shift: i64,
}

impl<R: Pid> Series<Completion<R>> {
    /// A lower bound for the valuations of the coefficients, and at most 0.
    ///
    /// # Errors
    /// As [`Series::bounded`] and [`Series::floor_by_formula`].
    pub(crate) fn floor(&self) -> Result<Floor> {
        self.verify()?;
        if self.size().is_none() {
            return self
                .floor_by_formula()
                .map(|floor| Floor { least: floor.least.min(0), ..floor });
        }
        let proved = |least| Floor { least, trust: Trust::NONE };
        let bounded = if self.is_made_integrally(&sign)? { None } else { self.bounded()? };
        let Some(Bounded { numerator, shift }) = bounded else { return Ok(proved(0)) };
        let lower = |floor: i64, c: &Adic<R>| Ok(floor.min(c.refined(shift)?.floor() - shift));
        numerator.coefficients().iter().try_fold(0, lower).map(proved)
    }

    /// A polynomial or rational series in that form; `None` for any other, and for one that is too
    /// large to write out but is integral.
    ///
    /// # Errors
    /// If the coefficients are unbounded, or are not known to be bounded.
    pub(crate) fn bounded(&self) -> Result<Option<Bounded<R>>> {
        self.verify()?;
        let Some(size) = self.size() else { return Ok(None) };
        let degree =
            if self.fits() { f64::INFINITY } else { SMALL_DEGREE.max(4.0 * size.given[0]) };
        let Some(fraction) = self.fraction_within(degree)? else {
            return if self.is_made_integrally(&sign)? { Ok(None) } else { Err(self.too_large()) };
        };
        let (numerator, denominator) = (&fraction.numerator, &fraction.denominator);
        let mut parts = [numerator.clone(), denominator.clone()];
        if self.kind() == Kind::Rational && unit_shift(denominator)?.is_none() {
            parts = self.ring().coprime(numerator, denominator)?.unwrap_or(parts);
        }
        let [numerator, denominator] = parts;
        match unit_shift(&denominator)? {
            Some(shift) => Ok(Some(Bounded { numerator, shift })),
            None if numerator.is_zero() => Ok(Some(Bounded { numerator, shift: 0 })),
            None if self.ring().cleared([&numerator, &denominator])?.is_some()
                || numerator.deg() == 0 =>
            {
                bail!(
                    Domain,
                    "the rational function has a pole of positive valuation, so its coefficients are unbounded"
                )
            }
            None => bail!(
                Undecided,
                "undecided: the denominator has a zero of positive valuation, and the numerator cannot be proved to share it"
            ),
        }
    }
}

/// The valuation against 0; `Less` if that is not known.
fn sign<R: Pid>(c: &Adic<R>) -> Result<Ordering> {
    let value = c.refined(1)?;
    Ok(if value.valuation().is_none() && value.floor() == 0 {
        Ordering::Less
    } else {
        value.floor().cmp(&0)
    })
}

/// The k for which the polynomial is π^k times a unit, if there is one.
fn unit_shift<R: Pid>(f: &Poly<Completion<R>>) -> Result<Option<i64>> {
    let shift = f.coefficient(0).valuation()?.unwrap_or(0);
    let values = f.coefficients().iter().map(|c| c.refined(shift)).collect::<Result<Vec<_>>>()?;
    if values.iter().any(|value| value.valuation().is_some_and(|order| order < shift)) {
        return Ok(None);
    }
    if let Some(j) = values.iter().position(|value| value.floor() < shift) {
        bail!(
            Precision,
            "undecided: the coefficient of x^{j} in the denominator has too few digits to rule out a pole of positive valuation"
        );
    }
    Ok(Some(shift))
}
