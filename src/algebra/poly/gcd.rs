//! Greatest common divisors and resultants.

use super::Poly;
use crate::algebra::ring::{Integers, Internal, Ring, Table, Ufd, Zmod, check_operands};
use crate::budget;
use crate::error::{Result, error};
use crate::kernel;
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// From this degree, a gcd over a finite field halves the degrees at each step.
const HALVED_DEGREE: usize = 256;
/// Most pairs are seen to be coprime modulo this prime.
const TEST_PRIME: u64 = (1 << 31) - 1;
/// The first point for a heuristic gcd has so many bits more than the coefficients.
const SPARE_BITS: u64 = 16;

fn zero_divisor<R: Ring>(ring: &R) -> crate::Error {
    error!(NotDivisible, "this needs an integral domain, and {} is not one", ring.name())
}

impl<R: Ring> Poly<R> {
    /// The monic gcd over a field.
    pub(crate) fn euclid(&self, other: &Poly<R>) -> Result<Poly<R>> {
        self.check_operand(other)?;
        budget::stoppable(|| {
            let (mut a, mut b) = (self.clone(), other.clone());
            while !b.is_zero() {
                budget::poll()?;
                let rest = a.div_rem(&b).ok_or_else(|| zero_divisor(&self.ring))?.1;
                (a, b) = (b, if self.ring.is_finite() { rest } else { rest.monic() });
                if b.deg() >= HALVED_DEGREE
                    && self.ring.is_finite()
                    && self.ring.table(Internal).is_domain()
                {
                    [a, b] =
                        super::half_gcd::halved(&a, &b).ok_or_else(|| zero_divisor(&self.ring))?;
                }
            }
            Ok(a.monic())
        })
    }

    /// The inverse modulo a polynomial over a field, if the two are coprime.
    pub(crate) fn inverse_mod(&self, modulus: &Poly<R>) -> Option<Poly<R>> {
        let (mut a, mut b) = (modulus.clone(), self.div_rem(modulus)?.1);
        let (mut s, mut t) = (Poly::zero(self.ring.clone()), Poly::one(self.ring.clone()));
        while b.deg() > 0 {
            if !self.ring.is_finite() {
                (t, b) = (t.unscale(&b.leading())?, b.monic());
            }
            let (quotient, rest) = a.div_rem(&b)?;
            (a, b) = (b, rest);
            (t, s) = (s - &quotient * &t, t);
        }
        t.unscale(b.coefficients.first()?)
    }

    /// The resultant, by Collins's subresultant sequence.
    ///
    /// # Errors
    /// If the two are over different rings, or the ring is not an integral domain and a zero divisor
    /// is met.
    pub fn resultant(&self, other: &Poly<R>) -> Result<R::Element> {
        Ok(subresultants(&self.clone().settled()?, &other.clone().settled()?)?.1)
    }
}

/// The last nonzero member of the subresultant sequence, and the resultant.
fn subresultants<R: Ring>(a: &Poly<R>, b: &Poly<R>) -> Result<(Poly<R>, R::Element)> {
    check_operands(&a.ring, &b.ring)?;
    budget::stoppable(|| {
        let ring = &a.ring;
        let fail = || zero_divisor(ring);
        // new^k / old^(k - 1)
        let advance = |old: &R::Element, new: &R::Element, k: usize| match k {
            0 => Ok(old.clone()),
            _ => {
                ring.divide(&ring.pow(new, k as u64), &ring.pow(old, k as u64 - 1)).ok_or_else(fail)
            }
        };
        let both_odd = |a: &Poly<R>, b: &Poly<R>| a.deg() % 2 == 1 && b.deg() % 2 == 1;
        let mut negative = a.len() < b.len() && both_odd(a, b);
        let (mut a, mut b) =
            if a.len() < b.len() { (b.clone(), a.clone()) } else { (a.clone(), b.clone()) };
        let (mut leading, mut scale) = (ring.one(), ring.one());
        while b.deg() > 0 {
            budget::poll()?;
            let gap = a.deg() - b.deg();
            negative ^= both_odd(&a, &b);
            let rest = a.pseudo_div_rem(&b).ok_or_else(fail)?.1;
            let rest = rest
                .unscale(&ring.mul(&leading, &ring.pow(&scale, gap as u64)))
                .ok_or_else(fail)?
                .settled()?;
            leading = b.leading();
            scale = advance(&scale, &leading, gap)?;
            (a, b) = (b, rest);
        }
        if b.is_zero() {
            return Ok((a, ring.zero()));
        }
        let resultant = advance(&scale, &b.leading(), a.deg())?;
        Ok((b, if negative { ring.neg(&resultant) } else { resultant }))
    })
}

/// A gcd up to a scalar, over any ring in which no zero divisor gets in the way.
pub fn any_gcd<R: Ring>(a: &Poly<R>, b: &Poly<R>) -> Result<Poly<R>> {
    if a.ring.is_finite() { a.euclid(b) } else { Ok(subresultants(a, b)?.0) }
}

/// The primitive gcd over any UFD.
pub fn subresultant_gcd<R: Ufd>(a: &Poly<R>, b: &Poly<R>) -> Result<Poly<R>> {
    let last = subresultants(a, b)?.0;
    if last.len() == 1 { Ok(Poly::one(a.ring.clone())) } else { last.primitive_part() }
}

/// The primitive gcd over Z, by Char, Geddes and Gonnet, *GCDHEU: heuristic polynomial GCD
/// algorithm based on integer GCD computation*. At a point above twice the smaller height, a
/// candidate that divides both is the gcd; and every large enough point gives one.
pub fn integer_gcd(a: &Poly<Integers>, b: &Poly<Integers>) -> Result<Poly<Integers>> {
    budget::stoppable(|| {
        if a.is_zero() || b.is_zero() {
            return (a + b).primitive_part();
        }
        let words = Zmod::new(TEST_PRIME)?;
        let [a_small, b_small] = [a, b].map(|f| f.image(words, |c| words.integer(c)));
        if a_small.len() == a.len() && a_small.euclid(&b_small)?.len() == 1 {
            return Ok(Poly::one(Integers));
        }
        let (a, b) = (a.primitive_part()?, b.primitive_part()?);
        let height =
            |f: &Poly<Integers>| f.coefficients.iter().map(BigInt::bits).max().unwrap_or(0);
        let mut width = height(&a).min(height(&b)) + SPARE_BITS;
        loop {
            budget::poll()?;
            let [at_a, at_b] = [&a, &b].map(|f| value_at(&f.coefficients, width));
            let candidate = balanced_digits(kernel::gcd(&at_a, &at_b), width).primitive_part()?;
            if b.divide_exactly(&candidate).is_some() && a.divide_exactly(&candidate).is_some() {
                return Ok(candidate);
            }
            width *= 2;
        }
    })
}

/// The value at 2^width.
pub fn value_at(f: &[BigInt], width: u64) -> BigInt {
    if f.len() <= 1 {
        return f.first().cloned().unwrap_or_default();
    }
    let (low, high) = f.split_at(f.len() / 2);
    value_at(low, width) + (value_at(high, width) << (width * low.len() as u64))
}

/// The polynomial whose value at 2^width is `n`, with coefficients of least absolute value.
pub fn balanced_digits(n: BigInt, width: u64) -> Poly<Integers> {
    let (count, mut digits) = ((n.bits() / width + 2) as usize, Vec::new());
    append_digits(n, width, count, &mut digits);
    Poly::trusted(Integers, digits)
}

fn append_digits(n: BigInt, width: u64, count: usize, digits: &mut Vec<BigInt>) {
    if count == 1 || n.is_zero() {
        return digits.resize(digits.len() + count, n);
    }
    let shift = width * (count / 2) as u64;
    let high = (&n + (BigInt::one() << (shift - 1))) >> shift;
    append_digits(n - (&high << shift), width, count / 2, digits);
    append_digits(high, width, count - count / 2, digits);
}
