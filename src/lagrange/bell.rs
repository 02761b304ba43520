//! Partial Bell polynomials, and Lemma 2.1.

use crate::algebra::poly::Poly;
use crate::algebra::ring::{Rationals, Ring};
use crate::budget;
use num_bigint::BigInt;
use num_rational::BigRational;

pub fn factorial(n: usize) -> BigInt {
    falling(n, n)
}

/// n (n - 1) ... (n - k + 1).
pub fn falling(n: usize, k: usize) -> BigInt {
    let factors = (0..k).inspect(|&i| budget::spend(1 + i / 4));
    factors.map(|i| BigInt::from(n) - i).product()
}

pub fn binomial(n: usize, k: usize) -> BigInt {
    falling(n, k) / factorial(k)
}

/// (-1)^k.
pub fn sign(k: usize) -> BigInt {
    if k.is_multiple_of(2) { 1.into() } else { (-1).into() }
}

/// B_(n,k)(x) for all k <= n <= `last`, by the size of the block that holds the first point.
pub fn table<R: Ring>(ring: &R, last: usize, x: &[R::Element]) -> Vec<Vec<R::Element>> {
    let mut rows = vec![vec![ring.one()]];
    for n in 1..=last {
        let weighted: Vec<_> = x
            .iter()
            .take(n)
            .enumerate()
            .map(|(i, x)| ring.mul(x, &ring.integer(&binomial(n - 1, i))))
            .collect();
        let entry = |k: usize| {
            budget::spend(n);
            ring.dot(
                weighted.iter().zip(rows.iter().rev().map_while(|row| row.get(k.checked_sub(1)?))),
            )
        };
        rows.push((0..=n).map(entry).collect());
    }
    rows
}

/// The partial Bell polynomial B_(n,k) at x_1 = `x[0]`, x_2 = `x[1]`, ...; later arguments are
/// zero.
///
/// ```
/// use seriatim::{Integers, lagrange::partial_bell};
///
/// // At 1, 1, 1, ... it counts the partitions of a set of 6 into 3 blocks.
/// assert_eq!(partial_bell(&Integers, 6, 3, &vec![1.into(); 6]), 90.into());
/// ```
///
/// # Panics
/// If [`Ring::canonical`] refuses an argument.
pub fn partial_bell<R: Ring>(ring: &R, n: usize, k: usize, x: &[R::Element]) -> R::Element {
    table(ring, n, Poly::new(ring.clone(), x.to_vec()).coefficients())[n]
        .get(k)
        .cloned()
        .unwrap_or_else(|| ring.zero())
}

/// The sum over j of (-1)^j (n + j)!/(n + 1)! times `bell[j]`.
pub fn alternating(n: usize, bell: &[BigRational]) -> BigRational {
    let weights: Vec<_> = (0..bell.len())
        .map(|j| BigRational::new(sign(j) * factorial(n + j), factorial(n + 1)))
        .collect();
    Rationals.dot(weights.iter().zip(bell))
}

/// Lemma 2.1: β_1, ..., β_count, where u (1 + sum of β_n u^n/n!) is the inverse function of
/// t (1 + sum of α_r t^r/r!), and `alpha` starts with α_1.
///
/// # Panics
/// If a denominator is zero.
pub fn inverse_coefficients(alpha: &[BigRational], count: usize) -> Vec<BigRational> {
    table(&Rationals, count, Poly::new(Rationals, alpha.to_vec()).coefficients())
        .iter()
        .enumerate()
        .skip(1)
        .map(|(n, row)| alternating(n, row))
        .collect()
}

/// 1! c_0, 2! c_1, 3! c_2, ...
pub fn exponential(c: &[BigRational]) -> Vec<BigRational> {
    c.iter().zip(1..).map(|(c, j)| c * factorial(j)).collect()
}
