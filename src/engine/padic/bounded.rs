//! Bounds on the coefficients of a series over a completion that need no proof from its formula.
//!
//! A caller may assert one. A rational series has bounded coefficients exactly when, in lowest terms, its denominator is a power of π times a unit of O[[x]]:
//! that is, when no coefficient of the denominator has a lower valuation than the first.

use super::{Adic, Function};
use crate::algebra::pid::{Completion, Pid, Value};
use crate::algebra::poly::Poly;
use crate::engine::bounds::{Floor, Growth};
use crate::engine::lazy::Trust;
use crate::engine::recipe::stamp;
use crate::engine::series::{Kind, Origin, Series, Source};
use crate::error::{Result, bail, error};
use std::cmp::Ordering;

/// Products of lazy values take quadratic time, so only up to this degree is a fraction sought that is
/// not sure to fit.
const SMALL_DEGREE: f64 = 256.0;
/// No numerator or denominator in an asserted bound is larger.
const LARGEST_PART: u64 = 1 << 24;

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

impl<R: Pid> Series<Completion<R>> {
    /// Whether it is a rational function that is proved to have a pole on a closed disc.
    pub(crate) fn has_pole(&self, radius: Value) -> Result<bool> {
        let (field, Some(fraction)) = (self.ring(), self.fraction_within(SMALL_DEGREE)?) else {
            return Ok(false);
        };
        let parts = [&fraction.numerator, &fraction.denominator];
        let below = match field.coprime(parts[0], parts[1])? {
            Some([_, below]) => below,
            None if field.cleared(parts)?.is_some() && !parts[0].is_zero() => parts[1].clone(),
            None => return Ok(false),
        };
        let first = below.coefficient(0).valuation()?.unwrap_or(0);
        for (c, j) in below.coefficients().iter().zip(0..).skip(1) {
            let most = (-radius * j + first).floor().to_integer();
            if c.refined(most + 1)?.valuation().is_some_and(|v| v <= most) {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// The same series, on the caller's word that v(a_n) >= `intercept` - `slope` n - `logarithms` log_p n. For n = 0 the
    /// logarithm counts as 0. The terms behind an O() term are covered too.
    ///
    /// That gives a disc to a series that comes from a rule. A read fails at a term that contradicts it.
    ///
    /// ```
    /// use seriatim::{Qp, Ring, Series};
    ///
    /// let q5 = Qp::with_prime(5)?;
    /// let field = q5.clone();
    /// let log = Series::from_fn(q5.clone(), move |n| if n == 0 { field.zero() } else { field.int(-1) / n as i64 });
    /// let value = log.assuming_bound(0.into(), 0.into(), 1).evaluate(&q5.element(5));
    /// assert!(value.agrees_to(&q5.element(-4).log(), 100)? && value.trusted()?.is_empty());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    #[must_use]
    pub fn assuming_bound(
        &self,
        intercept: Value,
        slope: Value,
        logarithms: u32,
    ) -> Series<Completion<R>> {
        let (field, residue) = (self.ring(), self.ring().residue_class());
        let mut parts = [intercept, slope]
            .into_iter()
            .flat_map(|q| [*q.numer(), *q.denom()])
            .chain([logarithms.into()]);
        if parts.any(|n| n.unsigned_abs() > LARGEST_PART) {
            return Series::failed(
                field.clone(),
                error!(Limit, "a number in this bound is over the limit of {LARGEST_PART}"),
            );
        }
        let growth = Growth { logarithms: logarithms.into(), ..Growth::line(intercept, slope) };
        let rule = move |n: usize, c: Adic<R>| {
            let least = growth.at(n, &residue);
            if let Some(v) = c.refined(least)?.valuation().filter(|&v| v < least) {
                bail!(
                    Domain,
                    "the coefficient of x^{n} has valuation {v}, and the asserted bound is {least}"
                );
            }
            Ok(if c.exact().is_some() { c } else { c.apply(Function::Vouched(least)) })
        };
        let call = stamp!(Bounded, field, self, intercept, slope, logarithms);
        let (place, own) = (field.clone(), call.clone());
        let stamped = move |n, c| Ok(rule(n, c)?.stamped(|| stamp!(Coefficient, &place, &own, n)));
        let checked =
            self.termwise(field.clone(), self.shape().blurred(), Source::Later(0), stamped);
        checked.known_as(Origin::Bounded { growth, is_asserted: true }).stamped(call)
    }
}
