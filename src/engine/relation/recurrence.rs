//! Linear recurrences with polynomial coefficients.

use super::allowance::Allowance;
use super::arithmetic::Arithmetic;
use super::steps::Steps;
use crate::algebra::poly::content::without_scalar;
use crate::algebra::poly::{Poly, format_terms};
use crate::algebra::ring::{Ring, check_operands};
use crate::error::{Result, bail};
use num_traits::Zero;
use std::fmt;

/// The relation c_0(n) a(n) + c_1(n) a(n - 1) + ... + c_r(n) a(n - r) = 0, for every n from some start on. The c_i
/// are polynomials, and a term with a negative index is zero.
///
/// ```
/// use seriatim::{Integers, Series};
///
/// let catalan = Series::recursive(Integers, |c| 1 + Series::x(Integers) * c * c);
/// let recurrence = catalan.recurrence()?;
/// assert_eq!(recurrence.to_string(), "(1 + n)*a(n) + (2 - 4*n)*a(n - 1) = 0");
/// assert_eq!(recurrence.start(), 1);
/// # Ok::<(), seriatim::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Recurrence<R: Ring> {
    coefficients: Vec<Poly<R>>,
    start: usize,
}

/// The product of `count` factors (n + first)(n + first - 1)...
pub fn falling<R: Ring>(ring: &R, first: i64, count: usize) -> Poly<R> {
    let factor = |k: i64| Poly::trusted(ring.clone(), vec![ring.int(first - k), ring.one()]);
    (0..count as i64).fold(Poly::one(ring.clone()), |product, k| product * factor(k))
}

/// f(n + by).
pub fn moved<R: Ring>(f: &Poly<R>, by: i64) -> Poly<R> {
    f.compose(&falling(f.ring(), by, 1))
}

impl<R: Ring> Recurrence<R> {
    /// The recurrence with the coefficients c_0, c_1, ..., which holds from n = `start` on.
    ///
    /// # Errors
    /// If c_0 is zero or missing, or the coefficients are over different rings.
    pub fn new(mut coefficients: Vec<Poly<R>>, start: usize) -> Result<Recurrence<R>> {
        let Some(first) = coefficients.first().filter(|c| !c.is_zero()) else {
            bail!(Domain, "the coefficient of the latest term in a recurrence must not be zero");
        };
        coefficients.iter().try_for_each(|c| check_operands(first.ring(), c.ring()))?;
        while coefficients.pop_if(|c| c.is_zero()).is_some() {}
        Ok(Recurrence { coefficients, start })
    }

    /// c_0, c_1, ..., c_r. The first and the last are not zero.
    pub fn coefficients(&self) -> &[Poly<R>] {
        &self.coefficients
    }

    /// r.
    pub fn order(&self) -> usize {
        self.coefficients.len() - 1
    }

    /// It holds for every n from this on.
    pub fn start(&self) -> usize {
        self.start
    }

    pub(crate) fn ring(&self) -> &R {
        self.coefficients[0].ring()
    }

    /// So many first terms fix the others; see [`Steps::regular_from`].
    pub(crate) fn determining_terms(&self) -> Result<usize> {
        Ok(self.start.max(self.steps().regular_from()?))
    }

    pub(crate) fn steps(&self) -> Steps<R> {
        let terms = self.coefficients.iter().cloned().enumerate().filter(|(_, c)| !c.is_zero());
        Steps { terms: terms.collect(), right: Vec::new() }
    }

    /// The same without a common factor. It may then fail at a root of that factor, and in positive characteristic
    /// those never end.
    pub(crate) fn reduced(mut self, allowance: &Allowance) -> Result<Recurrence<R>> {
        let (arithmetic, original) = (Arithmetic::new(self.ring(), allowance), self.clone());
        let mut all: Vec<_> = self.coefficients.iter_mut().rev().collect();
        without_scalar(&mut all);
        if arithmetic.ring.characteristic().is_zero() {
            arithmetic.strip(&mut all)?;
        }
        if self.coefficients[0].deg() < original.coefficients[0].deg() {
            match original.determining_terms()? {
                start if start <= original.start + original.order() + NEARBY => self.start = start,
                _ => return Ok(original),
            }
        }
        Ok(self)
    }

    /// The coefficients of the differential operator that takes a series to that of the left sides: the sum of
    /// x^i c_i(θ + i), where θ takes x^j D^j to x^(j + 1) D^(j + 1) + j x^j D^j.
    pub(super) fn operator(&self, arithmetic: &Arithmetic<'_, R>) -> Result<Vec<Poly<R>>> {
        let (ring, order) = (self.ring(), super::minimal::height(&self.coefficients));
        arithmetic
            .allowance
            .charge(((order + 1).pow(2) * (order + self.coefficients.len())) as f64)?;
        let mut all = vec![vec![ring.zero(); order + self.coefficients.len()]; order + 1];
        for (i, c) in self.steps().terms {
            let mut weights = vec![ring.zero(); order + 1];
            for a in c.coefficients().iter().rev() {
                for j in (0..=order).rev() {
                    let below = if j == 0 { a.clone() } else { weights[j - 1].clone() };
                    weights[j] =
                        ring.add(&below, &ring.mul(&weights[j], &ring.int((i + j) as i64)));
                }
            }
            weights.into_iter().enumerate().for_each(|(j, weight)| all[j][i + j] = weight);
        }
        Ok(all.into_iter().map(|c| Poly::trusted(ring.clone(), c)).collect())
    }

    /// The recurrence as text, with these names for a and n.
    pub(crate) fn format(&self, sequence: &str, index: &str) -> String {
        let term = |(i, c): (usize, Poly<R>)| {
            (
                c.format(index),
                if i == 0 {
                    format!("{sequence}({index})")
                } else {
                    format!("{sequence}({index} - {i})")
                },
            )
        };
        format!("{} = 0", format_terms(self.steps().terms.into_iter().map(term)))
    }
}

/// A common factor stays if it has a root further than this past the start.
const NEARBY: usize = 64;

impl<R: Ring> fmt::Display for Recurrence<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.format("a", "n"))
    }
}
