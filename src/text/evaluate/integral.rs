//! Reading over Z by way of Q: an integral series may have parts that are not, as (x + x^2)/2 + x/2 has.

use super::values::reading::{Extent, Reading};
use crate::algebra::dynamic::Scalar;
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::engine::series::{Kind, Origin, Series, Source};
use crate::error::{Result, bail, brief};
use num_rational::BigRational;

/// So many coefficients are checked to be integers at once, since a verdict may need only the first.
const CHECKED_TERMS: usize = 64;

/// A reading over Q as one over Z. Each coefficient is checked to be an integer.
pub fn restricted(reading: Reading, extent: Extent) -> Result<Reading> {
    let mut reading = reading.typed::<Rationals>();
    let integer = |n, c: BigRational| check_integer(n, &c).map(|()| c.to_integer());
    let termwise = |f: &Series<Rationals>| {
        f.termwise(Integers, f.shape().clone(), Source::Later(0), integer)
            .known_as(Origin::Rational(f.clone()))
    };
    if let Some(whole) = reading.general.as_ref().filter(|_| extent.has_any_exponents()) {
        let whole = whole.with(termwise(whole.series())).erased();
        return Ok(reading.erased().replaced(whole));
    }
    let f = reading.series.clone();
    let mut fraction = None;
    match extent {
        Extent::Start | Extent::Puiseux | Extent::Formula => {
            reading.check_addends(&check_integer)?
        }
        _ if f.kind() == Kind::Rational => fraction = integral_fraction(&f)?,
        _ => reading.check(CHECKED_TERMS, &check_integer)?,
    }
    Ok(Reading {
        series: fraction.unwrap_or_else(|| termwise(&f)).erased(),
        general: None,
        notes: reading.notes,
        // A fraction that is left has cancelled against the rest, so 1 stands in: any test of it looks at the sum.
        written: reading.written.image(&|c| {
            let c: &BigRational = c.get();
            Scalar::new(if c.is_integer() { c.to_integer() } else { 1.into() })
        }),
        deepest: reading.deepest,
        unchecked: reading.unchecked,
    })
}

fn check_integer(n: usize, c: &BigRational) -> Result<()> {
    if !c.is_integer() {
        let c = brief(Rationals.format(c));
        bail!(NotDivisible, "the coefficient of x^{n} is {c}, which is not an integer");
    }
    Ok(())
}

/// A rational series as a quotient over Z. By Fatou's lemma it is one, if its coefficients are integers.
pub fn integral_fraction(f: &Series<Rationals>) -> Result<Option<Series<Integers>>> {
    let Some((numerator, denominator)) = f.to_fraction()? else { return Ok(None) };
    let exactly = |f: &Poly<Rationals>| {
        let is_integral = f.coefficients().iter().all(BigRational::is_integer);
        is_integral.then(|| Series::from(f.clear_denominators()))
    };
    if let Some((numerator, denominator)) = exactly(&numerator).zip(exactly(&denominator)) {
        return Ok(Some(numerator / denominator));
    }
    f.inspect(numerator.len() + denominator.len() + CHECKED_TERMS, &check_integer)?;
    bail!(NotDivisible, "the rational function has coefficients that are not integers")
}
