//! Theorem 4.2: the factorization that a root of positive valuation gives.

use super::bell::{alternating, exponential, factorial, table};
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::engine::padic::Padic;
use crate::engine::recipe::stamp;
use crate::engine::series::{Series, Shape};
use crate::error::{Result, bail, error};
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use std::ops::Range;

/// The two factors A and B of f = A B, where A(0) = p^l and A vanishes at `root`, a p-adic root of
/// `f` of valuation l > 0. Their coefficients come from formulas (4.4), (4.6) and (4.11).
///
/// The paper asks that root/p^l be 1 modulo p^l. Otherwise A is built for s * root, where s is the
/// inverse of root/p^l modulo p^l, and taken at s x.
///
/// ```
/// use seriatim::{Integers, Poly, Qp, Series, lagrange::explicit_factorization, local};
///
/// let roots = local::roots(&Poly::from_integers(Integers, [49, 14, 4, 1]), &Qp::with_prime(7)?)?;
/// let f = Series::from_integers(Integers, [49, 14, 4, 1]);
/// let root = roots.iter().find(|(r, _)| r.modulo(2).unwrap() == 7.into()).unwrap();
/// let (a, b) = explicit_factorization(&f, &root.0)?;
/// assert_eq!(format!("{a:.4}"), "7 - x + 4*x^2 - 29*x^3 + O(x^4)");
/// assert_eq!(format!("{b:.4}"), "7 + 3*x - 3*x^2 + 27*x^3 + O(x^4)");
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// If the valuation of `root` is not positive. If it is not a root, reading B fails.
pub fn explicit_factorization(
    f: &Series<Integers>,
    root: &Padic,
) -> Result<(Series<Integers>, Series<Integers>)> {
    let Some(order) =
        root.valuation()?.and_then(|order| usize::try_from(order).ok()).filter(|&order| order > 0)
    else {
        bail!(Domain, "the root must be nonzero and have positive valuation");
    };
    let base = root.completion().raise(1.into(), order);
    let s = kernel::inverse_mod(&(root / &base).modulo(order)?, &base).unwrap_or_default();
    let first = Digits { unit: root / &base * &s, order, base, s };
    let call = stamp!(ExplicitFactors, root.completion(), f, root);
    let (second, f) = (first.clone(), f.clone());
    let shape = Shape { truncated: f.shape().truncated, ..Shape::OPAQUE };
    let a = move |known: &[BigInt], wanted| first.factor(known.len()..wanted);
    let b = move |known: &[BigInt], wanted| second.cofactor(&f, known.len()..wanted);
    Ok((
        Series::from_stretches(Integers, Shape::OPAQUE, a).stamped(call.part(0)),
        Series::from_stretches(Integers, shape, b).stamped(call.part(1)),
    ))
}

/// A root of valuation l, by way of the digits e_j of s root/p^l in base p^l.
#[derive(Clone)]
struct Digits {
    unit: Padic,
    /// l.
    order: usize,
    /// p^l.
    base: BigInt,
    /// What makes the first digit 1.
    s: BigInt,
}

impl Digits {
    /// B_(n,k)(1! e_1, 2! e_2, ...).
    fn bell(&self, count: usize) -> Result<Vec<Vec<BigRational>>> {
        let residue = self.unit.modulo(self.order.saturating_mul(count + 1))?;
        let rests = std::iter::successors(Some(residue), |rest| Some(rest / &self.base));
        let digits: Vec<_> =
            rests.skip(1).take(count).map(|rest| Rationals.integer(&(rest % &self.base))).collect();
        Ok(table(&Rationals, count, &exponential(&digits)))
    }

    /// These coefficients of A.
    fn factor(&self, wanted: Range<usize>) -> Result<Vec<BigInt>> {
        let rows = self.bell(wanted.end)?;
        let coefficient = |n: usize| match n {
            0 => self.base.clone(),
            _ => {
                -(alternating(n - 1, &rows[n - 1]) / factorial(n - 1)).to_integer()
                    * self.s.pow(n as u32)
            }
        };
        Ok(wanted.map(coefficient).collect())
    }

    /// These coefficients of B.
    fn cofactor(&self, f: &Series<Integers>, wanted: Range<usize>) -> Result<Vec<BigInt>> {
        let (rows, base) = (self.bell(wanted.end)?, &self.base);
        // The reciprocal of A(p^l x)/p^l has t_(i-1) s^i at x^i.
        let t = |n: usize| {
            let part = |k: usize| {
                alternating(n, &rows[k]) * (base.pow(k as u32) * (n + 1 - k)) / factorial(k)
            };
            (0..=n).map(part).sum::<BigRational>().to_integer()
        };
        let reciprocal: Vec<BigInt> = (0..wanted.end)
            .map(|i| if i == 0 { 1.into() } else { t(i - 1) * self.s.pow(i as u32) })
            .collect();
        let scaled: Vec<BigInt> =
            f.coefficients(wanted.end)?.iter().zip(0..).map(|(c, j)| c * base.pow(j)).collect();
        let coefficient = |n: usize| {
            let sum =
                crate::algebra::poly::coefficient_of_product(&Integers, &scaled, &reciprocal, n);
            Integers
                .divide(&sum, &base.pow(n as u32 + 1))
                .ok_or_else(|| error!(NotDivisible, "the value is not a root of the series"))
        };
        wanted.map(coefficient).collect()
    }
}
