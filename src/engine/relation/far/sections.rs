//! A term of an algebraic series modulo a small prime, one digit of the index at a time: Bostan, Caruso, Christol and
//! Dumas, *Fast coefficient computation for algebraic power series in positive characteristic*.
//!
//! Let P(x, f) = 0 be minimal, of degree d in y and h in x. The series Q(x, f)/P_y(x, f), with Q of lower degree in y
//! and no higher in x, include f. They also include every p-th term of each of them, from any start.

use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::engine::relation::minimal::{branch_length, height, powers, slope, value_at};
use crate::engine::relation::{Allowance, Arithmetic, hermite};
use crate::engine::series::Series;
use crate::error::Result;
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

/// The most terms of all the series that are expanded, and the most that fix one of them.
const MOST_TERMS: usize = 1 << 26;
const MOST_DECIDING_TERMS: usize = 1 << 12;

/// `None` if the series does not lie over the prime field, or that is too large.
#[inline(never)]
pub fn term<R: Ring>(
    f: &Series<R>,
    rows: &[Poly<R>],
    index: &BigInt,
) -> Result<Option<R::Element>> {
    let (ring, degree, height) = (f.ring(), rows.len() - 1, height(rows));
    // A Q whose value has more zeros than this is zero, by the degree of its resultant.
    let deciding = (2 * degree - 1) * height + 1;
    let is_small = |&p: &usize| {
        p.saturating_mul(deciding * degree) <= MOST_TERMS && *index > (p * deciding).into()
    };
    let Some(p) = ring
        .characteristic()
        .to_usize()
        .filter(is_small)
        .filter(|_| ring.is_finite() && deciding <= MOST_DECIDING_TERMS)
    else {
        return Ok(None);
    };
    let mut head = f.truncate(deciding)?;
    if !rows
        .iter()
        .chain([&head])
        .flat_map(Poly::coefficients)
        .all(|c| ring.equal(&ring.pow(c, p as u64), c))
    {
        return Ok(None);
    }
    let order = branch_length(&Arithmetic::new(ring, &Allowance::unlimited()), rows, f)? - 1;
    let length = p * deciding + order;
    let terms = f.truncate(length + order)?;
    let divisor = value_at(&slope(rows), &terms, length + order);
    let mut basis = vec![Series::from(divisor.tail(order)).inverse().truncate(length)?];
    (1..degree).for_each(|j| basis.push((&basis[j - 1] * &terms).truncate(length)));
    let (powers, divisor) = (powers(&head, degree, deciding), divisor.truncate(deciding));
    let (degrees, mut index) =
        ([vec![Some(height); degree], vec![Some(0)]].concat(), index.clone());
    while index >= deciding.into() {
        let series = [&powers[..], &[-(&head * &divisor)]].concat();
        let Some(weights) = hermite::within(&series, &degrees, deciding)? else { return Ok(None) };
        let Some(scale) = ring.inverse(&weights[degree].coefficient(0)) else { return Ok(None) };
        let (higher, digit) = index.div_rem(&p.into());
        let coefficient = |n: usize| {
            let end = p * n + digit.to_usize().unwrap_or(0) + order;
            let pairs = weights.iter().zip(&basis).flat_map(|(q, b)| {
                q.coefficients().iter().zip((0..=end).rev().map(|n| b.coefficient(n)))
            });
            ring.mul(
                &scale,
                &pairs.fold(ring.zero(), |sum, (q, b)| ring.add(&sum, &ring.mul(q, &b))),
            )
        };
        (head, index) = (head.with((0..deciding).map(coefficient).collect()), higher);
    }
    Ok(index.to_usize().map(|n| head.coefficient(n)))
}
