//! Division of large integers by Newton's reciprocal and Barrett's estimate.

use super::multiply::{mul_naturals, mul_part, mul_wrapped};
use crate::transforms::backend::Backend;
use crate::words::limbs;
use crate::{budget, parallel};
use num_bigint::{BigInt, BigUint, Sign};
use num_integer::Integer;
use num_traits::{One, Zero};
use once_cell::sync::OnceCell;

/// Extra bits that keep every estimate within a few units.
const GUARD: u64 = 32;
/// Below this size, long division wins with any instruction set.
const LEAST_BARRETT_BITS: u64 = 512;
/// The precision of a reciprocal exceeds the piece of the quotient that it is made for by so many bits.
const SPARE_BITS: u64 = 256;
/// Thresholds for [`reaches`]: to use a reciprocal that is at hand, to make one that is kept, and to make one for a single
/// division.
const TO_USE: u64 = 1;
const TO_KEEP: u64 = 2;
const TO_USE_ONCE: u64 = 6;

/// Whether this size reaches so many halves of the one from which a kept reciprocal beats long
/// division.
fn reaches(bits: u64, halves: u64) -> bool {
    bits >= LEAST_BARRETT_BITS && 2 * bits >= halves * Backend::active().barrett_bits
}

/// Long division.
fn directly(a: &BigUint, d: &BigUint) -> (BigUint, BigUint) {
    let (n, shift) = (limbs::count(d), (d.bits().wrapping_neg() % 64) as u32);
    if n < 2 || limbs::count(a) < n {
        return a.div_rem(d);
    }
    let mut all = limbs::shifted(a, shift);
    Backend::active().rows.divide(&mut all, &limbs::shifted(d, shift)[..n]);
    let (rest, quotient) = all.split_at_mut(n);
    let mut above = 0u64;
    for limb in rest.iter_mut().rev() {
        (*limb, above) = (*limb >> shift | above, limb.unbounded_shl(64 - shift));
    }
    (limbs::to_natural(quotient), limbs::to_natural(rest))
}

/// 2^(bits(d) + precision) / d, to within a few units.
struct Reciprocal {
    value: BigUint,
    precision: u64,
}

impl Reciprocal {
    fn new(d: &BigUint, precision: u64) -> Reciprocal {
        let d = d >> d.bits().saturating_sub(precision + GUARD);
        if !reaches(precision, TO_KEEP) {
            return Reciprocal {
                value: directly(&(BigUint::one() << (d.bits() + precision)), &d).0,
                precision,
            };
        }
        let half = precision / 2 + GUARD;
        let rough = Reciprocal::new(&d, half).value;
        let defect =
            difference(&(BigUint::one() << (d.bits() + half)), &d, &rough, d.bits() + GUARD);
        let dropped = (d.bits() + half).saturating_sub(precision + GUARD);
        let correction = mul_naturals(&rough, &(defect.magnitude() >> dropped))
            >> (d.bits() + 2 * half - precision - dropped);
        let value = rough << (precision - half);
        let value =
            if defect.sign() == Sign::Minus { value - correction } else { value + correction };
        Reciprocal { value, precision }
    }

    fn div_rem(&self, a: &BigUint, d: &BigUint) -> (BigUint, BigUint) {
        let excess = a.bits().saturating_sub(d.bits());
        if !reaches(excess, 1) {
            return directly(a, d);
        }
        if excess + GUARD > self.precision {
            let cut = (excess / 2).next_multiple_of(64);
            let (high, rest) = self.div_rem(&(a >> cut), d);
            let (low, rest) = self.div_rem(&(rest << cut | low_bits(a, cut)), d);
            return (high << cut | low, rest);
        }
        let (used, dropped) = (excess + GUARD, d.bits() - GUARD);
        let estimate =
            mul_part(&(a >> dropped), &(&self.value >> (self.precision - used)), used..u64::MAX);
        let mut quotient = estimate >> (used + GUARD);
        let (sign, mut rest) = difference(a, &quotient, d, d.bits() + GUARD).into_parts();
        if sign == Sign::Minus {
            let (steps, over) = rest.div_rem(d);
            let inexact = !over.is_zero();
            return (quotient - steps - u32::from(inexact), if inexact { d - over } else { over });
        }
        while rest >= *d {
            rest -= d;
            quotient += 1u32;
        }
        (quotient, rest)
    }
}

/// `c - a * b`, known to be below 2^bits in absolute value. The low half of a schoolbook product
/// gives it, and so does a shorter transform that wraps around.
fn difference(c: &BigUint, a: &BigUint, b: &BigUint, bits: u64) -> BigInt {
    let (a_limbs, b_limbs) = (limbs::count(a), limbs::count(b));
    let length = (bits as usize / 64 + 2).max(a_limbs).max(b_limbs).next_power_of_two();
    if a_limbs.min(b_limbs) < Backend::active().transform_limbs {
        let small = BigInt::from(low_bits(c, bits + 2))
            - BigInt::from(low_bits(&mul_part(a, b, 0..bits + 2), bits + 2));
        let wrapped = (small.bits() > bits + 1)
            .then(|| BigInt::from_biguint(small.sign(), BigUint::one() << (bits + 2)));
        return small - wrapped.unwrap_or_default();
    }
    if length + 1 >= a_limbs + b_limbs {
        return BigInt::from(c.clone()) - BigInt::from(mul_naturals(a, b));
    }
    let width = 64 * length as u64;
    let fold = |mut n: BigUint| {
        while n.bits() > width {
            n = low_bits(&n, width) + (n >> width);
        }
        BigInt::from(n)
    };
    let small = fold(c.clone()) - fold(mul_wrapped(a, b, length));
    if small.bits() < width {
        return small;
    }
    &small - BigInt::from_biguint(small.sign(), (BigUint::one() << width) - 1u32)
}

pub fn low_bits(n: &BigUint, bits: u64) -> BigUint {
    let mut low = vec![0; limbs::count(n).min(bits.div_ceil(64) as usize)];
    low.iter_mut().zip(n.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
    if let Some(top) = low.get_mut(bits as usize / 64) {
        *top &= (1 << (bits % 64)) - 1;
    }
    limbs::to_natural(&low)
}

/// Turns the division of magnitudes into one whose remainder lies in [0, |d|).
fn with_signs(a: &BigInt, d: &BigInt, (quotient, rest): (BigUint, BigUint)) -> (BigInt, BigInt) {
    let sign = a.sign() * d.sign();
    if a.sign() == Sign::Minus && !rest.is_zero() {
        return (BigInt::from_biguint(sign, quotient + 1u32), (d.magnitude() - rest).into());
    }
    (BigInt::from_biguint(sign, quotient), rest.into())
}

/// The quotient, and the remainder in [0, |d|); `d` is not zero.
#[inline]
pub fn div_floor(a: &BigInt, d: &BigInt) -> (BigInt, BigInt) {
    div_words(a, d).unwrap_or_else(|| div_floor_large(a, d))
}

/// The quotient, if `d` divides `a` and is not zero.
#[inline]
pub fn div_exact(a: &BigInt, d: &BigInt) -> Option<BigInt> {
    let (quotient, rest) = (d.sign() != Sign::NoSign).then(|| div_floor(a, d))?;
    (rest.sign() == Sign::NoSign).then_some(quotient)
}

/// As [`div_floor`], if both fit a word and `d` is positive.
#[inline]
fn div_words(a: &BigInt, d: &BigInt) -> Option<(BigInt, BigInt)> {
    let (a, d) = (i64::try_from(a).ok()?, i64::try_from(d).ok().filter(|&d| d > 0)?);
    Some((a.div_euclid(d).into(), a.rem_euclid(d).into()))
}

fn div_floor_large(a: &BigInt, d: &BigInt) -> (BigInt, BigInt) {
    let (n, m) = (a.magnitude(), d.magnitude());
    let excess = n.bits().saturating_sub(m.bits());
    budget::spend(limbs::count(n));
    if !reaches(excess.min(m.bits()), TO_USE_ONCE) {
        return with_signs(a, d, directly(n, m));
    }
    // Halving the quotient until it is about half the divisor keeps the reciprocal cheap.
    let mut piece = excess;
    while 3 * piece > 2 * m.bits() {
        piece = piece.div_ceil(2);
    }
    with_signs(a, d, Reciprocal::new(m, piece + SPARE_BITS).div_rem(n, m))
}

/// A nonzero divisor that keeps its reciprocal for many divisions.
pub struct Divisor {
    value: BigInt,
    power_of_two: bool,
    reciprocal: OnceCell<Reciprocal>,
}

impl Divisor {
    /// The reciprocal is computed when it is first needed.
    pub fn new(value: BigInt) -> Divisor {
        let power_of_two = value.trailing_zeros() == value.bits().checked_sub(1);
        Divisor { value, power_of_two, reciprocal: OnceCell::new() }
    }

    /// As [`div_floor`], sparing the division when `a` is a sum or difference of two remainders.
    #[inline]
    pub fn reduce(&self, a: BigInt) -> (BigInt, BigInt) {
        let m = &self.value;
        if let Some(division) = div_words(&a, m) {
            return division;
        }
        match (m.sign(), a.sign(), a.magnitude() < m.magnitude()) {
            (Sign::Plus, Sign::Minus, true) => (-BigInt::one(), a + m),
            (_, Sign::Plus | Sign::NoSign, true) => (BigInt::ZERO, a),
            (Sign::Plus, Sign::Plus, false) if a.bits() <= m.bits() + 1 => {
                let (quotient, rest) = self.reduce(a - m);
                (quotient + 1u32, rest)
            }
            _ => self.div_floor(&a),
        }
    }

    /// As [`div_floor`].
    pub fn div_floor(&self, a: &BigInt) -> (BigInt, BigInt) {
        let (n, m) = (a.magnitude(), self.value.magnitude());
        let excess = n.bits().saturating_sub(m.bits());
        budget::spend(limbs::count(n));
        let magnitudes = if m.bits() <= 64 {
            n.div_rem(m)
        } else if self.power_of_two {
            (n >> (m.bits() - 1), low_bits(n, m.bits() - 1))
        } else if reaches(m.bits(), TO_KEEP) && reaches(excess, TO_USE) {
            if 4 * excess < m.bits() && self.reciprocal.get().is_none() {
                return div_floor(a, &self.value);
            }
            parallel::once(&self.reciprocal, || Reciprocal::new(m, m.bits() + SPARE_BITS))
                .div_rem(n, m)
        } else {
            directly(n, m)
        };
        with_signs(a, &self.value, magnitudes)
    }
}
