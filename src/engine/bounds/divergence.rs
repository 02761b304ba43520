//! Proofs that a series does not converge on a closed disc.
//!
//! The quotients of series that converge there form a field. A series outside it stays outside when one inside is added to
//! it, multiplies it or divides it. A series that only fails to converge still fails after a sum, or a product with a unit.

use super::gauss::Prover;
use super::part::{Function, Operand, Step, Valuation};
use super::{Height, INFINITE, Residue, height, tail};
use crate::algebra::pid::Value;
use crate::engine::node::Antiderivative;
use crate::engine::relation::unless_stopped;
use crate::error::Result;

/// So many terms of a part are read.
const SEARCHED_TERMS: usize = 128;

/// The v(a_n) + r n of a term, or a lower bound for that.
fn weight(f: &Operand, n: usize, radius: Value, wanted: Valuation) -> Result<Option<Height>> {
    let valuation = unless_stopped(f.valuation(n, wanted))?.flatten();
    Ok(valuation.map(|v| height(radius) * n as i128 + i128::from(v)))
}

/// Whether a term other than the constant one is seen to have an absolute value of at least 1 on the rim.
fn reaches_one(f: &Operand, radius: Value) -> Result<bool> {
    for n in (f.order().max(1)..f.support()).take(SEARCHED_TERMS) {
        if weight(f, n, radius, Valuation::Exactly)?.is_some_and(|weight| weight <= 0.into()) {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Strassman's count for a series that converges, if its first terms show it.
fn zeros(f: &Operand, radius: Value) -> Result<Option<usize>> {
    let (Some(tail), end) = (tail::converges(f, radius)?, f.support().min(SEARCHED_TERMS)) else {
        return Ok(None);
    };
    let mut best = None::<(Height, usize)>;
    for n in 0..end {
        let Some(own) = weight(f, n, radius, Valuation::AtLeast)? else { return Ok(None) };
        best = best.filter(|(least, _)| *least < own).or(Some((own, n)));
    }
    let Some((least, n)) = best.filter(|(least, _)| *least < i128::from(INFINITE / 4).into())
    else {
        return Ok(None);
    };
    let is_last = end == f.support() || tail.least(end, radius) > least;
    Ok((is_last && weight(f, n, radius, Valuation::Exactly)?.is_some()).then_some(n))
}

/// The radius of the image of the disc under a series that is plainly c x^k.
fn image_of_monomial(f: &Operand, radius: Value) -> Result<Option<Value>> {
    let k = f.order();
    let valuation =
        (k > 0 && f.support() == k + 1).then(|| unless_stopped(f.valuation(k, Valuation::Exactly)));
    let small = |n: i64| i32::try_from(n).ok().map(i64::from);
    let valuation = valuation.transpose()?.flatten().flatten().and_then(small);
    let valuation =
        valuation.filter(|_| small(*radius.numer()).and(small(*radius.denom())).is_some());
    Ok(valuation.zip(small(k as i64)).map(|(v, k)| radius * k + v))
}

/// Whether a function of h does not converge; unless a pole `counts`, whether it lies outside the field.
fn escapes(function: Function, [f, h]: [&Operand; 2], radius: Value, counts: bool) -> Result<bool> {
    let (Residue::Mixed { p, .. }, (rate, is_exact)) = (f.residue(), f.residue().factorial_rate())
    else {
        return Ok(false);
    };
    let is_too_large = || {
        Ok::<_, crate::Error>(
            image_of_monomial(h, radius)?
                .is_some_and(|own| own <= 0.into() || is_exact && own <= rate),
        )
    };
    Ok(tail::converges(h, radius)?.is_some()
        && match function {
            // With neither zeros nor poles it would be a unit, which its constant term dominates.
            Function::Exp => is_too_large()? || reaches_one(f, radius)?,
            Function::Hyperbolic | Function::Circular => counts && *p > 2.into() && is_too_large()?,
            // The values of h then fill the closed unit disc, which has the singular points.
            Function::Antiderivative(Antiderivative::Logarithm | Antiderivative::Arctangent) => {
                reaches_one(h, radius)?
            }
            Function::Antiderivative(Antiderivative::Arcsine) | Function::Lambert => false,
        })
}

pub fn diverges(root: &Operand, mut radius: Value) -> Result<bool> {
    // Whether it would be enough for the part to have a pole.
    let (mut prover, mut f, mut counts) = (Prover::default(), root.clone(), true);
    loop {
        if f.has_units_forever() {
            return Ok(counts && radius <= 0.into());
        }
        let step = prover.step(&f)?;
        f = match &*step {
            Step::Function(h, function) => return escapes(*function, [&f, h], radius, counts),
            Step::Root(a, is_inverse, degree, _) => {
                let fails = |count: usize| {
                    !count.is_multiple_of(*degree as usize) || counts && *is_inverse && count > 0
                };
                return Ok(zeros(a, radius)?.is_some_and(fails));
            }
            Step::Image(a)
            | Step::ClosedForm(a, _)
            | Step::Shift(a, _)
            | Step::Tail(a, _)
            | Step::Integral(a) => a,
            Step::Inflation(a, k)
                if let Ok(k) = u16::try_from(*k)
                    && radius.numer().abs() < i32::MAX.into() =>
            {
                radius *= i64::from(k);
                a
            }
            Step::Composition(outer, inner)
                if let Some(image) = image_of_monomial(inner, radius)? =>
            {
                radius = image;
                outer
            }
            Step::Sum(a, b) => match tail::converges(a, radius)? {
                Some(_) => b,
                None if tail::converges(b, radius)?.is_some() => a,
                None => return Ok(false),
            },
            Step::Product(a, b) | Step::Quotient(a, b) => {
                match (zeros(a, radius)?, zeros(b, radius)?) {
                    (Some(above), Some(below)) => {
                        return Ok(counts && matches!(*step, Step::Quotient(..)) && below > above);
                    }
                    (Some(count), None) => {
                        counts &= count == 0 && matches!(*step, Step::Product(..));
                        b
                    }
                    (None, Some(count)) => {
                        counts &= count == 0 || matches!(*step, Step::Quotient(..));
                        a
                    }
                    (None, None) => return Ok(false),
                }
            }
            _ => return Ok(false),
        }
        .clone();
    }
}
