//! Arithmetic in place modulo an odd number of any size.
//!
//! Narrow moduli use Montgomery, *Modular multiplication without trial division*: the limbs of a
//! residue hold its value times a radix. Wide ones use the kernel, and their radix is one. Only
//! the three loops over limbs are compiled for each width, so their callers are compiled once.

use crate::budget;
use crate::error::Result;
use crate::integers::{self, Divisor};
use crate::words::modulus::wrapping_inverse;
use num_bigint::{BigInt, BigUint};
use num_traits::One;

/// Up to this many limbs, Montgomery's product beats the kernel's product and division.
const MONTGOMERY_LIMBS: usize = 40;
/// The steps between two polls, times the limbs of the modulus.
const POLL_LIMBS: usize = 1024;
/// The width of the loops that read theirs from the modulus.
const ANY_WIDTH: usize = 0;

/// A reduced residue, with as many limbs as its modulus and the lowest first.
pub type Residue = Vec<u64>;

/// Writes the result for the last two arguments to the one before them.
type Operation = fn(&Modulus, &mut [u64], &[u64], &[u64]);

struct Operations {
    add: Operation,
    sub: Operation,
    mul: Operation,
}

impl Operations {
    fn of_width<const WIDTH: usize>() -> Operations {
        Operations { add: add::<WIDTH>, sub: sub::<WIDTH>, mul: mul_montgomery::<WIDTH> }
    }
}

/// An odd modulus above one.
pub struct Modulus {
    value: BigInt,
    divisor: Divisor,
    limbs: Vec<u64>,
    /// -1 / value modulo 2^64.
    negated_inverse: u64,
    radix_bits: usize,
    /// One less than the steps between two polls, which are a power of two.
    poll_mask: u64,
    operations: Operations,
}

impl Modulus {
    pub fn new(value: &BigInt) -> Modulus {
        let limbs = value.magnitude().to_u64_digits();
        let width = limbs.len();
        let operations = match width {
            2 => Operations::of_width::<2>(),
            3 => Operations::of_width::<3>(),
            4 => Operations::of_width::<4>(),
            5 => Operations::of_width::<5>(),
            6 => Operations::of_width::<6>(),
            ..=MONTGOMERY_LIMBS => Operations::of_width::<ANY_WIDTH>(),
            _ => Operations { mul: mul_wide, ..Operations::of_width::<ANY_WIDTH>() },
        };
        Modulus {
            value: value.clone(),
            divisor: Divisor::new(value.clone()),
            negated_inverse: wrapping_inverse(limbs[0]).wrapping_neg(),
            radix_bits: if width <= MONTGOMERY_LIMBS { 64 * width } else { 0 },
            poll_mask: (POLL_LIMBS / width).next_power_of_two() as u64 - 1,
            limbs,
            operations,
        }
    }

    pub fn value(&self) -> &BigInt {
        &self.value
    }

    pub fn zero(&self) -> Residue {
        vec![0; self.limbs.len()]
    }

    pub fn one(&self) -> Residue {
        self.residue(&BigInt::one())
    }

    pub fn residue(&self, n: &BigInt) -> Residue {
        let mut residue = self.zero();
        self.store(&mut residue, &(n << self.radix_bits));
        residue
    }

    #[inline]
    pub fn add(&self, sum: &mut [u64], a: &[u64], b: &[u64]) {
        (self.operations.add)(self, sum, a, b);
    }

    #[inline]
    pub fn sub(&self, difference: &mut [u64], a: &[u64], b: &[u64]) {
        (self.operations.sub)(self, difference, a, b);
    }

    #[inline]
    pub fn mul(&self, product: &mut [u64], a: &[u64], b: &[u64]) {
        (self.operations.mul)(self, product, a, b);
    }

    /// Multiplies `a` by `b`, overwriting `spare`.
    #[inline]
    pub fn scale(&self, a: &mut Residue, b: &[u64], spare: &mut Residue) {
        self.mul(spare, a, b);
        std::mem::swap(a, spare);
    }

    pub fn inverse(&self, a: &[u64]) -> Option<Residue> {
        let inverse = integers::inverse_mod(&integer(a), &self.value)?;
        Some(self.residue(&(inverse << self.radix_bits)))
    }

    /// The greatest common divisor with the modulus, which the radix does not change.
    pub fn gcd(&self, a: &[u64]) -> BigInt {
        integers::gcd(&integer(a), &self.value)
    }

    /// Polls the budget now and then in a loop whose steps are a few products each: seldom for a
    /// narrow modulus, and at every step for a very wide one.
    #[inline]
    pub fn poll(&self, step: u64) -> Result<()> {
        if step & self.poll_mask == self.poll_mask { budget::poll() } else { Ok(()) }
    }

    /// Writes the limbs of the remainder of `n`.
    fn store(&self, limbs: &mut [u64], n: &BigInt) {
        let rest = self.divisor.div_floor(n).1;
        limbs.fill(0);
        limbs.iter_mut().zip(rest.iter_u64_digits()).for_each(|(slot, limb)| *slot = limb);
    }

    /// The limbs, with a length that the compiler knows unless any width is allowed.
    #[inline(always)]
    fn limbs<const WIDTH: usize>(&self) -> &[u64] {
        if WIDTH == ANY_WIDTH { &self.limbs } else { &self.limbs[..WIDTH] }
    }
}

fn integer(limbs: &[u64]) -> BigInt {
    let mut halves = vec![0; 2 * limbs.len()];
    for (pair, &limb) in halves.as_chunks_mut().0.iter_mut().zip(limbs) {
        *pair = [limb as u32, (limb >> 32) as u32];
    }
    BigUint::new(halves).into()
}

fn add<const WIDTH: usize>(modulus: &Modulus, sum: &mut [u64], a: &[u64], b: &[u64]) {
    let n = modulus.limbs::<WIDTH>();
    let sum = &mut sum[..n.len()];
    let a = &a[..n.len()];
    let b = &b[..n.len()];
    let mut carry = false;
    for i in 0..n.len() {
        (sum[i], carry) = a[i].carrying_add(b[i], carry);
    }
    reduce_once(sum, carry, n);
}

fn sub<const WIDTH: usize>(modulus: &Modulus, difference: &mut [u64], a: &[u64], b: &[u64]) {
    let n = modulus.limbs::<WIDTH>();
    let difference = &mut difference[..n.len()];
    let a = &a[..n.len()];
    let b = &b[..n.len()];
    let mut borrow = false;
    for i in 0..n.len() {
        (difference[i], borrow) = a[i].borrowing_sub(b[i], borrow);
    }
    add_if(borrow, difference, n);
}

/// For each limb of `b`, adds that multiple of `a` and the multiple of the modulus that clears
/// the lowest limb, which is then dropped. The running sum stays below twice the modulus.
fn mul_montgomery<const WIDTH: usize>(modulus: &Modulus, sum: &mut [u64], a: &[u64], b: &[u64]) {
    let n = modulus.limbs::<WIDTH>();
    let sum = &mut sum[..n.len()];
    let a = &a[..n.len()];
    let b = &b[..n.len()];
    let mut overflow = false;
    sum.fill(0);
    for &limb in b {
        let (mut low, mut product_carry) = a[0].carrying_mul(limb, sum[0]);
        let multiple = low.wrapping_mul(modulus.negated_inverse);
        let (_, mut reduction_carry) = n[0].carrying_mul(multiple, low);
        for i in 1..n.len() {
            (low, product_carry) = a[i].carrying_mul_add(limb, sum[i], product_carry);
            (sum[i - 1], reduction_carry) = n[i].carrying_mul_add(multiple, low, reduction_carry);
        }
        (sum[n.len() - 1], overflow) = product_carry.carrying_add(reduction_carry, overflow);
    }
    if overflow || sum[n.len() - 1] >= n[n.len() - 1] {
        reduce_once(sum, overflow, n);
    }
}

fn mul_wide(modulus: &Modulus, product: &mut [u64], a: &[u64], b: &[u64]) {
    let first = integer(a);
    let second = (!std::ptr::eq(a, b)).then(|| integer(b));
    modulus.store(product, &integers::mul(&first, second.as_ref().unwrap_or(&first)));
}

/// Reduces a number below 2n, whose bit above the limbs is `overflow`.
#[inline(always)]
fn reduce_once(limbs: &mut [u64], overflow: bool, n: &[u64]) {
    let mut borrow = false;
    for i in 0..n.len() {
        (limbs[i], borrow) = limbs[i].borrowing_sub(n[i], borrow);
    }
    add_if(borrow & !overflow, limbs, n);
}

/// Adds `n` or nothing, with no branch to mispredict.
#[inline(always)]
fn add_if(condition: bool, limbs: &mut [u64], n: &[u64]) {
    let mask = std::hint::select_unpredictable(condition, u64::MAX, 0);
    let mut carry = false;
    for i in 0..n.len() {
        (limbs[i], carry) = limbs[i].carrying_add(n[i] & mask, carry);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::seeded;
    use crate::random::Random;
    use num_integer::Integer;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(400))]

        #[test]
        fn arithmetic_agrees_with_plain_integers(
            limbs in prop_oneof![1..8usize, MONTGOMERY_LIMBS - 1..MONTGOMERY_LIMBS + 3],
            unused_bits in prop_oneof![0..2u64, 0..62u64],
            all_ones: bool,
            largest: bool,
            seed: u64,
        ) {
            let mut random = Random::new(seed);
            let bits = 64 * limbs as u64 - unused_bits;
            let top = BigInt::one() << (bits - 1);
            let n = if all_ones { 2 * top - 1 } else { random.bits(bits) | (top + 1) };
            let modulus = Modulus::new(&n);
            let a = if largest { &n - 1 } else { random.bits(bits + 9) };
            let b = if largest { &n - seed % 3 } else { -random.bits(bits) };
            let [x, y] = [&a, &b].map(|value| modulus.residue(value));
            let mut result = modulus.one();
            modulus.add(&mut result, &x, &y);
            prop_assert_eq!(&result, &modulus.residue(&(&a + &b)));
            modulus.sub(&mut result, &x, &y);
            prop_assert_eq!(&result, &modulus.residue(&(&a - &b)));
            modulus.mul(&mut result, &x, &y);
            prop_assert_eq!(&result, &modulus.residue(&(&a * &b)));
            modulus.mul(&mut result, &x, &x);
            prop_assert_eq!(&result, &modulus.residue(&(&a * &a)));
            prop_assert_eq!(modulus.gcd(&y), b.gcd(&n));
            prop_assert_eq!(modulus.inverse(&y), b.modinv(&n).map(|c| modulus.residue(&c)));
        }
    }
}
