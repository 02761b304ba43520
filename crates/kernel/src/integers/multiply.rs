//! Products of large integers.

use super::dot::{COLUMN_LIMBS, dot, mul_short};
use crate::budget;
use crate::transforms::backend::{Backend, PRIMES};
use crate::transforms::cyclic::{Cyclic, Spectrum, primes_for};
use crate::words::buffer::Buffer;
use crate::words::limbs;
use num_bigint::{BigInt, BigUint, Sign};

/// The product.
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
    let (first, second) = (limbs::of(a), (!std::ptr::eq(a, b)).then(|| limbs::of(b)));
    let (a, b) = (&first[..], second.as_deref().unwrap_or(&first));
    let count = a.len() + b.len() - 1;
    product(backend, a, b, count, count.next_power_of_two())
}

/// A number congruent to `a * b` modulo 2^(64 length) - 1, for a power of two `length` that
/// neither factor exceeds.
pub fn mul_wrapped(a: &BigUint, b: &BigUint, length: usize) -> BigUint {
    product(Backend::active(), &limbs::of(a), &limbs::of(b), length, length)
}

fn product(backend: &Backend, a: &[u64], b: &[u64], count: usize, length: usize) -> BigUint {
    let primes = primes_for(128.0 + (a.len().min(b.len()) as f64).log2());
    let cyclic = Cyclic::over_primes(backend, primes, length, false);
    assemble::<false>(&cyclic, cyclic.product(a, b), count).into_parts().1
}

/// The integer whose digits in base 2^64 have these residues. If `SIGNED`, a digit is below a quarter of the product of
/// the primes in absolute value.
fn assemble<const SIGNED: bool>(cyclic: &Cyclic, mut residues: Spectrum, count: usize) -> BigInt {
    cyclic.garner(&mut residues, 0..count);
    // The low limbs replace the first digits, and the last carry is added on top.
    let (out, rest) = residues.0.split_first_mut().expect("three or four primes");
    let carry = match rest.len() {
        2 => carry::<2, SIGNED>(&mut out[..count], rest),
        _ => carry::<3, SIGNED>(&mut out[..count], rest),
    };
    residues.0.truncate(1);
    let Some(room) = residues.0[0].get_mut(count..count + carry.len()) else {
        return limbs::to_integer(&mut [&residues.0[0][..count], &carry].concat());
    };
    room.copy_from_slice(&carry);
    limbs::to_integer(&mut residues.0[0][..count + carry.len()])
}

/// Evaluates mixed-radix digits and carries them along, leaving limbs in place of the first digits. The last carry is in
/// two's complement.
fn carry<const K: usize, const SIGNED: bool>(first: &mut [u64], rest: &[Buffer]) -> [u64; 3] {
    let rest: [&[u64]; K] = std::array::from_fn(|k| &rest[k][..first.len()]);
    let mut pending = [0u64; 3];
    for (i, slot) in first.iter_mut().enumerate() {
        let top = rest[K - 1][i];
        let is_negative = SIGNED && top > PRIMES[K] / 2;
        let sign = u64::from(is_negative).wrapping_neg();
        let mut value = [top.wrapping_sub(PRIMES[K] & sign), 0, 0, 0];
        for k in (0..K).rev() {
            let mut carry = if k == 0 { *slot } else { rest[k - 1][i] };
            for limb in &mut value[..K - k] {
                (*limb, carry) = limb.carrying_mul(PRIMES[k], carry);
            }
            value[K - k] = carry.wrapping_sub(PRIMES[k] & sign);
        }
        value[K + 1..].fill(sign);
        let (mut overflow, extension) =
            (false, if SIGNED { (pending[2] as i64 >> 63) as u64 } else { 0 });
        for (limb, &addend) in value.iter_mut().zip(pending.iter().chain([&extension])) {
            (*limb, overflow) = limb.carrying_add(addend, overflow);
        }
        *slot = value[0];
        pending = [value[1], value[2], value[3]];
    }
    pending
}

/// Multiplies each pair by the matrix with these columns. Each number is transformed once.
pub fn apply_matrix(matrix: &[[BigInt; 2]], pairs: &mut [&mut [BigInt; 2]]) {
    let longest =
        |all: &[BigInt]| all.iter().map(|n| limbs::count(n.magnitude())).max().unwrap_or(0);
    let (backend, entry) = (Backend::active(), longest(matrix.as_flattened()));
    let most = pairs.iter().map(|pair| longest(&pair[..])).max().unwrap_or(0);
    let plain = |pair: &[BigInt; 2]| {
        [0, 1].map(|row| dot(matrix.iter().map(|column| &column[row]).zip(pair)))
    };
    if 2 * entry.min(most) < backend.transform_limbs {
        return pairs.iter_mut().for_each(|pair| **pair = plain(pair));
    }
    let primes = primes_for(131.0 + (entry.min(most) as f64).log2());
    let cyclic = Cyclic::over_primes(backend, primes, (entry + most).next_power_of_two(), false);
    let transform = |n: &BigInt, points| {
        cyclic.transform(&limbs::of(n.magnitude()), points, n.sign() == Sign::Minus)
    };
    let columns =
        [0, 1].map(|k| matrix[k].each_ref().map(|n| transform(n, cyclic.points(entry + most))));
    for pair in pairs {
        let count = entry + longest(&pair[..]);
        if count - entry < COLUMN_LIMBS {
            **pair = plain(pair);
            continue;
        }
        let points = cyclic.points(count);
        let values = pair.each_ref().map(|n| transform(n, points));
        **pair = [0, 1].map(|row| {
            let sum = cyclic.sum(&[0, 1].map(|k| [&columns[k][row], &values[k]]), 0, points);
            assemble::<true>(&cyclic, sum, count)
        });
    }
}

/// The power.
pub fn pow(base: &BigInt, exponent: u64) -> BigInt {
    let zeros = base.trailing_zeros().unwrap_or(0);
    let odd = base >> zeros;
    let power = (0..64 - exponent.leading_zeros()).rev().fold(BigInt::from(1), |power, bit| {
        let square = mul(&power, &power);
        if exponent >> bit & 1 == 1 { mul(&square, &odd) } else { square }
    });
    power << zeros.checked_mul(exponent).expect("the power is too large to write")
}
