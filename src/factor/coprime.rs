//! Splitting a series along coprime factors of its constant term: Elliott's Propositions 2.2
//! and 2.4.

use crate::algebra::pid::{Completion, Pid};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{Ring, try_equal};
use crate::budget;
use crate::engine::series::Series;
use crate::error::{Result, bail};

/// The factors a_i + b_i g of `f`, for the one g with g(0) = 0, over any ring.
///
/// `parts` lists the pairs (a_i, b_i). The product of the a_i is f(0), and the sum of each b_i
/// times the other a_j is 1. With two parts this is Proposition 2.2, and with more, 2.4.
///
/// ```
/// use seriatim::{Integers, Series, factor::split_coprime};
///
/// let f = 6 + Series::x(Integers);
/// let parts = split_coprime(&f, &[(2.into(), 1.into()), (3.into(), (-1).into())])?;
/// assert_eq!(format!("{:.4}", parts[0]), "2 + x + x^2 + 2*x^3 + O(x^4)");
/// assert!((&parts[0] * &parts[1]).agrees_to(&f, 50)?);
/// # Ok::<(), seriatim::Error>(())
/// ```
///
/// # Errors
/// If the pairs do not satisfy those two equations.
pub fn split_coprime<R: Ring>(
    f: &Series<R>,
    parts: &[(R::Element, R::Element)],
) -> Result<Vec<Series<R>>> {
    budget::stoppable(|| {
        let ring = f.ring();
        let linear =
            parts.iter().map(|(a, b)| Poly::checked(ring.clone(), vec![a.clone(), b.clone()]));
        let linear = linear.collect::<Result<Vec<_>>>()?;
        let product =
            linear.iter().fold(Poly::one(ring.clone()), |product, factor| product * factor);
        if !try_equal(ring, &product.coefficient(0), &f.coefficient(0)?)? {
            bail!(Domain, "the parts do not multiply to the constant term");
        }
        if !try_equal(ring, &product.coefficient(1), &ring.one())? {
            bail!(Domain, "the multipliers do not give a Bezout identity for the parts");
        }
        // f = product(g) = f(0) + g + g^2 (...), and coefficient n of g^2 needs g only below n.
        let higher = Series::from(product.tail(2));
        let g = Series::recursive_with_order(ring.clone(), 1, |g| {
            f.tail(1).shift(1) - g * g * higher.compose(g)
        });
        Ok(linear
            .iter()
            .map(|part| f.scalar(part.coefficient(0)) + g.scale(&part.coefficient(1)))
            .collect())
    })
}

impl<R: Pid> Series<R> {
    /// Pairwise coprime factors, one for each prime of the constant term, whose product is the
    /// series itself. It reads no other coefficient. See [`split_coprime`].
    ///
    /// # Errors
    /// If the constant term is zero, a unit, or too hard to factor within the budget.
    pub fn split_by_primes(&self) -> Result<Vec<Series<R>>> {
        budget::stoppable(|| {
            let (ring, constant) = (self.ring(), self.coefficient(0)?);
            if ring.is_zero(&constant) || ring.inverse(&constant).is_some() {
                bail!(
                    Domain,
                    "a coprime splitting needs a constant term that is neither zero nor a unit"
                );
            }
            // Each prime power in turn leaves the rest; the last part keeps the unit.
            let (mut primes, mut parts) = (ring.factor(&constant)?, Vec::new());
            let (mut last, mut defect) = (constant.clone(), ring.one());
            primes.pop();
            for (prime, exponent) in primes {
                let completion = Completion::new(ring.clone(), prime)?;
                let others = completion.lower(constant.clone(), exponent);
                let multiplier = completion.invert(&others, exponent, None)?;
                (last, defect) = (
                    completion.lower(last, exponent),
                    ring.sub(&defect, &ring.mul(&multiplier, &others)),
                );
                parts.push((completion.modulo(exponent).modulus().clone(), multiplier));
            }
            let multiplier = ring.div_rem(&ring.mul(&defect, &last), &constant).0;
            parts.push((last, multiplier));
            split_coprime(self, &parts)
        })
    }
}
