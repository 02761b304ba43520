//! Products of large integers.

use super::backend::{Backend, PRIMES};
use super::buffer::Buffer;
use super::convolve::{digits, primes_for};
use super::dot::{COLUMN_LIMBS, mul_short};
use super::limbs;
use crate::budget;
use num_bigint::{BigInt, BigUint};

pub fn mul(a: &BigInt, b: &BigInt) -> BigInt {
    if let Some(small) =
        i64::try_from(a).ok().zip(i64::try_from(b).ok()).and_then(|(a, b)| a.checked_mul(b))
    {
        return small.into();
    }
    BigInt::from_biguint(a.sign() * b.sign(), mul_naturals(a.magnitude(), b.magnitude()))
}

#[inline]
pub fn mul_naturals(a: &BigUint, b: &BigUint) -> BigUint {
    mul_part(a, b, 0..u64::MAX)
}

/// A product of which only these bits matter; see [`mul_short`].
#[inline]
pub fn mul_part(a: &BigUint, b: &BigUint, bits: std::ops::Range<u64>) -> BigUint {
    let shorter = limbs::count(a).min(limbs::count(b));
    if shorter < COLUMN_LIMBS {
        budget::spend(limbs::count(a) + limbs::count(b));
        return a * b;
    }
    let backend = Backend::active();
    if shorter < backend.transform_limbs {
        mul_short(backend, a, b, &bits)
    } else {
        mul_with(backend, a, b)
    }
}

pub fn mul_with(backend: &Backend, a: &BigUint, b: &BigUint) -> BigUint {
    let (first, second) = (a.to_u64_digits(), (!std::ptr::eq(a, b)).then(|| b.to_u64_digits()));
    let (a, b) = (&first[..], second.as_deref().unwrap_or(&first));
    let count = a.len() + b.len() - 1;
    product(backend, a, b, count, count.next_power_of_two())
}

/// A number congruent to `a * b` modulo 2^(64 length) - 1, for a power of two `length` that
/// neither factor exceeds.
pub fn mul_wrapped(a: &BigUint, b: &BigUint, length: usize) -> BigUint {
    product(Backend::active(), &a.to_u64_digits(), &b.to_u64_digits(), length, length)
}

fn product(backend: &Backend, a: &[u64], b: &[u64], count: usize, length: usize) -> BigUint {
    let primes = primes_for(64, a.len().min(b.len()));
    let mut digits = digits(backend, a, b, primes, length);
    // The low limbs replace the first digits, and the last carry is added on top.
    let (out, rest) = digits.split_first_mut().expect("three or four primes");
    let carry = if primes == 3 {
        carry::<2>(&mut out[..count], rest)
    } else {
        carry::<3>(&mut out[..count], rest)
    };
    if let Some(room) = out.get_mut(count..count + carry.len()) {
        room.copy_from_slice(&carry);
        return limbs::to_natural(&out[..count + carry.len()]);
    }
    limbs::to_natural(&[&out[..count], &carry].concat())
}

/// Evaluates mixed-radix digits and carries them along, leaving limbs in place of the first digits.
fn carry<const K: usize>(first: &mut [u64], rest: &[Buffer]) -> [u64; 3] {
    let rest: [&[u64]; K] = std::array::from_fn(|k| &rest[k][..first.len()]);
    let mut pending = [0u64; 3];
    for (i, slot) in first.iter_mut().enumerate() {
        let mut value = [rest[K - 1][i], 0, 0, 0];
        for k in (0..K).rev() {
            let mut carry = if k == 0 { *slot } else { rest[k - 1][i] };
            for limb in &mut value[..K - k] {
                (*limb, carry) = limb.carrying_mul(PRIMES[k], carry);
            }
            value[K - k] = carry;
        }
        let mut overflow = false;
        for (limb, &addend) in value.iter_mut().zip(&pending) {
            (*limb, overflow) = limb.carrying_add(addend, overflow);
        }
        *slot = value[0];
        pending = [value[1], value[2], value[3] + u64::from(overflow)];
    }
    pending
}

pub fn pow(base: &BigInt, exponent: u64) -> BigInt {
    let zeros = base.trailing_zeros().unwrap_or(0);
    let odd = base >> zeros;
    let power = (0..64 - exponent.leading_zeros()).rev().fold(BigInt::from(1), |power, bit| {
        let square = mul(&power, &power);
        if exponent >> bit & 1 == 1 { mul(&square, &odd) } else { square }
    });
    power << zeros.checked_mul(exponent).expect("the power is too large to write")
}
