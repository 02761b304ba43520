//! Little-endian slices of 64-bit limbs, and the way between them and `BigUint`.

use super::buffer::{touch, view};
use num_bigint::{BigInt, BigUint};

#[inline]
pub fn count(n: &BigUint) -> usize {
    n.iter_u64_digits().len()
}

pub fn copy(n: &BigUint, to: &mut Vec<u64>) {
    to.resize(count(n), 0);
    to.iter_mut().zip(n.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
}

/// The limbs of a number.
pub fn of(n: &BigUint) -> Vec<u64> {
    let mut limbs = vec![0; count(n)];
    touch(&mut limbs);
    copy(n, &mut limbs);
    limbs
}

#[inline]
pub fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    limbs.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}

/// Whether a number in two's complement is negative.
#[inline]
pub fn is_negative(limbs: &[u64]) -> bool {
    limbs.last().is_some_and(|top| top >> 63 == 1)
}

/// A number from its two's complement, which is spoiled.
#[inline]
pub fn to_integer(limbs: &mut [u64]) -> BigInt {
    if !is_negative(limbs) {
        return to_natural(limbs).into();
    }
    negate(limbs);
    -BigInt::from(to_natural(limbs))
}

/// The number with these limbs.
#[inline]
pub fn to_natural(limbs: &[u64]) -> BigUint {
    let limbs = &limbs[..limbs.iter().rposition(|&limb| limb != 0).map_or(0, |top| top + 1)];
    match *limbs {
        [] => BigUint::ZERO,
        [only] => only.into(),
        _ if cfg!(target_endian = "little") => BigUint::from_slice(view(limbs)),
        _ => BigUint::new(limbs.iter().flat_map(|&l| [l as u32, (l >> 32) as u32]).collect()),
    }
}

/// Adds `a` to the start of `sum`. A carry past its end is lost.
#[inline]
pub fn add(sum: &mut [u64], a: &[u64]) {
    let ((low, high), mut carry) = (sum.split_at_mut(a.len()), false);
    low.iter_mut().zip(a).for_each(|(slot, &limb)| (*slot, carry) = slot.carrying_add(limb, carry));
    for slot in high {
        if !carry {
            break;
        }
        (*slot, carry) = slot.overflowing_add(1);
    }
}

/// The limbs of `n` times 2^shift, for a shift below 64, and one more.
pub fn shifted(n: &BigUint, shift: u32) -> Vec<u64> {
    let mut limbs = vec![0; count(n) + 1];
    let mut below = 0u64;
    for (slot, limb) in limbs.iter_mut().zip(n.iter_u64_digits()) {
        (*slot, below) = (limb << shift | below, limb.unbounded_shr(64 - shift));
    }
    limbs[count(n)] = below;
    limbs
}
