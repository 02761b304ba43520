//! From a polynomial that a series is a root of, to its minimal polynomial.

use super::allowance::unknown;
use super::arithmetic::Arithmetic;
use super::hermite;
use crate::algebra::poly::Poly;
use crate::algebra::poly::content::Rows;
use crate::algebra::ring::{Internal, Plane, Ring, Table};
use crate::engine::series::Series;
use crate::error::Result;

pub fn height<R: Ring>(rows: &[Poly<R>]) -> usize {
    rows.iter().map(Poly::deg).max().unwrap_or(0)
}

/// The derivative in y.
pub fn slope<R: Ring>(rows: &[Poly<R>]) -> Rows<R> {
    rows.iter().zip(0..).skip(1).map(|(c, j)| c.scale(&c.ring().int(j))).collect()
}

/// The value at f, below x^count.
pub fn value_at<R: Ring>(rows: &[Poly<R>], f: &Poly<R>, count: usize) -> Poly<R> {
    rows.iter()
        .rev()
        .fold(f.with(Vec::new()), |sum, c| (sum * f + c.truncate(count)).truncate(count))
}

/// The powers 1, f, ... of this many, below x^count.
pub fn powers<R: Ring>(f: &Poly<R>, many: usize, count: usize) -> Vec<Poly<R>> {
    std::iter::successors(Some(Poly::one(f.ring().clone())), |power| {
        Some((power * f).truncate(count))
    })
    .take(many)
    .collect()
}

/// The irreducible factor that the series is a root of; `None` if the ring cannot factor the polynomial.
#[inline(never)]
pub fn vanishing_factor<R: Ring>(
    arithmetic: &Arithmetic<'_, R>,
    rows: &[Poly<R>],
    f: &Series<R>,
) -> Result<Option<Rows<R>>> {
    if rows.len() <= 2 {
        return arithmetic.stripped(rows.to_vec()).map(Some);
    }
    arithmetic.allowance.charge(32.0 * (rows.len().pow(2) * (height(rows) + 4)) as f64)?;
    let ring = &arithmetic.ring;
    let lists: Vec<_> = rows.iter().map(|f| f.coefficients().to_vec()).collect();
    let Some(factors) = ring.table(Internal).split_plane(&lists)? else { return Ok(None) };
    let polynomials = |factor: Plane<R::Element>| {
        factor.into_iter().map(|f| Poly::trusted(ring.clone(), f)).collect()
    };
    let mut factors: Vec<Rows<R>> = factors.into_iter().map(polynomials).collect();
    // The others are not zero there, which shows at some precision.
    let mut count = 4;
    while factors.len() > 1 {
        let head = arithmetic.terms(f, count)?;
        factors.retain(|factor| value_at(factor, &head, count).is_zero());
        count *= 2;
    }
    arithmetic
        .stripped(factors.pop().ok_or_else(|| unknown("its equation has no solution"))?)
        .map(Some)
}

/// The same by linear algebra, for any ring. A polynomial of no greater height that vanishes at f to more terms than
/// their resultant has is a multiple of the minimal one.
pub fn least_multiple<R: Ring>(
    arithmetic: &Arithmetic<'_, R>,
    rows: Rows<R>,
    f: &Series<R>,
) -> Result<Rows<R>> {
    let (degree, height) = (rows.len() - 1, height(&rows));
    for lower in 1..degree {
        let count = height * (degree + lower) + 1;
        let powers = powers(&arithmetic.terms(f, count)?, lower + 1, count);
        if let Some(found) = hermite::within(&powers, &vec![Some(height); lower + 1], count)? {
            return arithmetic.stripped(found);
        }
    }
    Ok(rows)
}

/// The number of first terms that tell a simple root from the others, and from which Newton's method finds it.
pub fn branch_length<R: Ring>(
    arithmetic: &Arithmetic<'_, R>,
    rows: &[Poly<R>],
    f: &Series<R>,
) -> Result<usize> {
    let (slope, mut count) = (slope(rows), 2);
    // Otherwise the valuation is at most the degree of the discriminant.
    while count <= 4 * rows.len() * (height(rows) + 1) {
        let value = value_at(&slope, &arithmetic.terms(f, count)?, count);
        if !value.is_zero() {
            return Ok(value.order() + 1);
        }
        count *= 2;
    }
    Err(unknown("it is a repeated root of its polynomial"))
}
