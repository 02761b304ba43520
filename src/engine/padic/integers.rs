//! What is particular to Q_p: rational numbers in and out.

use super::{Approximation, Padic, Qp};
use crate::algebra::ring::{Integers, Rationals, Ring};
use crate::error::Result;
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

impl Qp {
    /// The p-adic numbers. Primality is proved below 2^64, and is the Baillie-PSW test above.
    ///
    /// # Errors
    /// If the number is not prime.
    pub fn with_prime(prime: impl Into<BigInt>) -> Result<Qp> {
        Qp::new(Integers, prime.into())
    }

    /// A rational number.
    pub fn rational(&self, value: &BigRational) -> Padic {
        self.ratio([value.numer().clone(), value.denom().clone()])
    }

    /// The exponent of p in a fraction; `None` for zero.
    pub(crate) fn rational_order(&self, q: &BigRational) -> Option<i64> {
        let below = if q.is_integer() { 0 } else { self.order(q.denom())? };
        Some(self.order(q.numer())? as i64 - below as i64)
    }
}

impl Approximation<Integers> {
    /// A fraction modulo p^precision.
    pub(crate) fn of_rational(field: &Qp, q: &BigRational, precision: i64) -> Self {
        let poles = field.order(q.denom()).unwrap_or(0);
        let ring = field.modulo((precision + poles as i64).max(1) as usize);
        let inverse = kernel::inverse_mod(&field.lower(q.denom().clone(), poles), ring.modulus());
        let value = ring.mul(q.numer(), &inverse.unwrap_or_default());
        Approximation::new(field, value, -(poles as i64), precision).canonical(precision)
    }

    /// The one rational a/p^e in [0, p^precision) that is congruent to the value.
    pub fn residue(&self) -> BigRational {
        let exponent = self.valuation().unwrap_or(0).min(0);
        let denominator = self.completion().raise(BigInt::one(), exponent.unsigned_abs() as usize);
        BigRational::new_raw(self.scaled(exponent, self.precision()), denominator)
    }

    /// The one fraction p^v a/b that fits these digits with |a| and b below the square root of
    /// half the modulus of the unit, if there is one. It is a guess at the value, not a proof.
    pub fn reconstruct(&self) -> Option<BigRational> {
        let Some(valuation) = self.valuation() else { return Some(BigRational::zero()) };
        let modulus = self.completion().modulo(self.width()).modulus().clone();
        let [a, b] = kernel::short_vector(self.unit(), &modulus);
        let small = |n: &BigInt| kernel::mul(n, n) << 1 < modulus;
        let power = Rationals
            .integer(&self.completion().raise(BigInt::one(), valuation.unsigned_abs() as usize));
        (small(&a) && small(&b) && kernel::gcd(&b, &modulus).is_one()).then(|| {
            Rationals.mul(
                &BigRational::new_raw(a, b),
                &if valuation < 0 { power.recip() } else { power },
            )
        })
    }
}

impl Padic {
    /// The one rational a/p^e in [0, p^precision) that is congruent to the value.
    ///
    /// # Errors
    /// As [`Adic::approximate`](super::Adic::approximate).
    pub fn residue(&self, precision: i64) -> Result<BigRational> {
        Ok(self.approximate(precision)?.residue())
    }
}
