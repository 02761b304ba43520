//! Building a finite field from its order.

use super::{Extension, FiniteField};
use crate::algebra::poly::Poly;
use crate::algebra::ring::{PrimeField, primes};
use crate::error::{Result, bail, brief};
use num_bigint::BigInt;
use num_traits::{One, ToPrimitive};

/// The highest degree of a finite field built from its order.
const HIGHEST_DEGREE: usize = 1024;
/// The search for a modulus starts with coefficients below this bound, or below the degree.
const FIRST_COEFFICIENT_BOUND: usize = 16;

impl FiniteField {
    /// The field with `order` = p^d elements.
    ///
    /// Its generator `a` is a root of the first monic irreducible polynomial of degree d, where
    /// the lower coefficients count up as the digits of a number in base min(p, max(d, 16)), then
    /// in twice that base, and so on up to p. This is not the Conway polynomial; for another
    /// choice, use [`Extension::extend`].
    ///
    /// ```
    /// use seriatim::{FiniteField, Ring};
    ///
    /// assert_eq!(FiniteField::with_order(9)?.name(), "GF(3)[a]/(1 + a^2)");
    /// assert!(FiniteField::with_order(6).is_err());
    /// # Ok::<(), seriatim::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the order is not a prime power, or d exceeds 1,024.
    pub fn with_order(order: impl Into<BigInt>) -> Result<FiniteField> {
        let order = order.into();
        let power = if order > BigInt::one() { primes::prime_power(&order)? } else { None };
        let Some((p, degree)) = power else {
            bail!(Domain, "no field has {} elements: that is not a prime power", brief(order));
        };
        if degree > HIGHEST_DEGREE {
            bail!(Limit, "a finite field of degree {degree} is over the limit of {HIGHEST_DEGREE}");
        }
        let foot = Extension::new(PrimeField::new(p.clone())?);
        let (p, mut base) =
            (p.to_u128().unwrap_or(u128::MAX), degree.max(FIRST_COEFFICIENT_BOUND) as u128);
        loop {
            base = base.min(p);
            for index in 0..base.saturating_pow(degree as u32) {
                let digits = std::iter::successors(Some(index), |rest| Some(rest / base));
                let digits = digits.map(|rest| rest % base).take(degree);
                let candidate = Poly::from_integers(foot.clone(), digits.chain([1]));
                if matches!(candidate.irreducible_parts()?[..], [(_, 1)]) {
                    return Ok(foot.adjoin(&candidate).0);
                }
            }
            base *= 2;
        }
    }
}
