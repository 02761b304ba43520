//! Euclid's algorithm on large integers: Lehmer's steps inside Schönhage's recursion.
//!
//! Each step applies a matrix of determinant ±1 found from the leading bits. Any such matrix keeps
//! the gcd, so a poor estimate can cost time but never correctness.

use super::divide::{div_floor, low_bits};
use super::dot::dot;
use super::multiply::{apply_matrix, mul};
use crate::budget;
use crate::transforms::backend::Backend;
use crate::words::limbs::{is_negative, negate, to_integer};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// From this many bits to remove at once, recursion beats Lehmer's steps.
const RECURSIVE_BITS: u64 = 8000;
/// So many are removed before any recursion.
const FIRST_BITS: u64 = 256;

type Pair = [BigInt; 2];

/// Two numbers, the larger first, and pairs that undergo the same row operations.
struct Reduction {
    numbers: Pair,
    columns: Vec<Pair>,
}

impl Reduction {
    fn pairs(&mut self) -> impl Iterator<Item = &mut Pair> {
        std::iter::once(&mut self.numbers).chain(&mut self.columns)
    }

    fn divide_once(&mut self) {
        let (quotient, rest) = div_floor(&self.numbers[0], &self.numbers[1]);
        self.numbers[0] = rest;
        self.columns.iter_mut().for_each(|[u, v]| *u -= mul(&quotient, v));
        self.pairs().for_each(|pair| pair.swap(0, 1));
    }

    /// Applies the steps that were taken on the numbers without their low bits, and restores the signs and the order.
    fn apply(&mut self, top: Reduction, low: u64) {
        self.numbers = self.numbers.each_ref().map(|n| low_bits(n.magnitude(), low).into());
        apply_matrix(&top.columns, &mut self.pairs().collect::<Vec<_>>());
        self.numbers.iter_mut().zip(top.numbers).for_each(|(n, high)| *n += high << low);
        for row in 0..2 {
            if self.numbers[row].is_negative() {
                self.pairs().for_each(|pair| pair[row] = -std::mem::take(&mut pair[row]));
            }
        }
        if self.numbers[0] < self.numbers[1] {
            self.pairs().for_each(|pair| pair.swap(0, 1));
        }
    }

    /// Goes on until the smaller number has at most `target` bits, `stride` bits at a time.
    fn run(&mut self, target: u64, stride: u64) {
        while self.numbers[1].bits() > target {
            let size = self.numbers[0].bits();
            let step = (size - target).min(stride).min(size / 3);
            if size > 128 && size - self.numbers[1].bits() < 32 {
                let before = self.numbers[1].bits();
                if step >= RECURSIVE_BITS {
                    let low = size - 2 * step - 64;
                    let numbers = self.numbers.each_ref().map(|n| n >> low);
                    let columns = vec![[1.into(), 0.into()], [0.into(), 1.into()]];
                    let mut top = Reduction { numbers, columns };
                    top.run(step + 64, step / 2 + 32);
                    self.apply(top, low);
                } else {
                    self.lehmer_steps(target.max(size.saturating_sub(stride)));
                }
                if self.numbers[1].bits() < before {
                    continue;
                }
            }
            self.divide_once();
        }
    }
}

/// A signed number as limbs in two's complement, with room to grow.
fn widen(n: &BigInt, length: usize) -> Vec<u64> {
    let mut limbs = crate::words::limbs::of(n.magnitude());
    limbs.resize(length, 0);
    if n.is_negative() {
        negate(&mut limbs);
    }
    limbs
}

/// The matrix with the rows (u, -v) and (-w, z), as [[u, v], [w, z]]. Its entries are below 2^63.
type Steps = [[u64; 2]; 2];

/// Applies a matrix to two numbers in two's complement, where -b is !b + 1.
#[inline(always)]
fn transform([a, b]: &mut [Vec<u64>; 2], [[u, v], [w, z]]: Steps) {
    let (mut first, mut second) = (v, w);
    let row = |p: u64, x: u64, q: u64, y: u64, carry: &mut u64| {
        let sum =
            u128::from(p) * u128::from(x) + u128::from(q) * u128::from(!y) + u128::from(*carry);
        *carry = (sum >> 64) as u64;
        sum as u64
    };
    for (a, b) in a.iter_mut().zip(b) {
        (*a, *b) = (row(u, *a, v, *b, &mut first), row(z, *b, w, *a, &mut second));
    }
}

fn bit_length(limbs: &[u64]) -> u64 {
    limbs
        .iter()
        .rposition(|&limb| limb != 0)
        .map_or(0, |top| 64 * top as u64 + u64::from(limbs[top].ilog2()) + 1)
}

/// The bits of a number from `size - 128` on.
fn leading(limbs: &[u64], size: u64) -> u128 {
    let limb =
        |k: usize| limbs.get((size - 128) as usize / 64 + k).map_or(0, |&limb| u128::from(limb));
    let shift = (size % 64) as u32;
    (limb(1) << 64 | limb(0)) >> shift | limb(2).unbounded_shl(128 - shift)
}

/// The Euclidean steps that keep two words above 2^33. The entries are below 2^31, so they keep positive any two
/// numbers that start with those words.
fn word_steps(mut a: u64, mut b: u64) -> Steps {
    let [[mut u, mut v], [mut w, mut z]] = [[1, 0], [0, 1]];
    if a.min(b) >> 33 != 0 {
        loop {
            let (quotient, rest) = (a / b, a % b);
            if rest >> 33 == 0 {
                break;
            }
            (a, u, v) = (rest, u + quotient * w, v + quotient * z);
            let (quotient, rest) = (b / a, b % a);
            if rest >> 33 == 0 {
                break;
            }
            (b, w, z) = (rest, w + quotient * u, z + quotient * v);
        }
    }
    [[u, v], [w, z]]
}

/// About 60 bits of Euclidean steps, from two rounds on leading words.
fn lehmer([a, b]: [u128; 2]) -> Steps {
    let [[u, v], [w, z]] = word_steps((a >> 64) as u64, (b >> 64) as u64);
    let row = |p: u64, x: u128, q: u64, y: u128| {
        x.wrapping_mul(p.into()).wrapping_sub(y.wrapping_mul(q.into()))
    };
    let (a, b) = (row(u, a, v, b), row(z, b, w, a));
    let shift = 64u32.saturating_sub((a | b).leading_zeros());
    let [[p, q], [r, s]] = word_steps((a >> shift) as u64, (b >> shift) as u64);
    [[p * u + q * w, p * v + q * z], [r * u + s * w, r * v + s * z]]
}

impl Reduction {
    /// Lehmer's steps in place, while they work and the smaller number is above `target` bits.
    fn lehmer_steps(&mut self, target: u64) {
        // A step adds less than a limb, so one spare limb in each pair is enough.
        let spare = |pair: &Pair| {
            pair.each_ref().map(|n| widen(n, pair[0].bits().max(pair[1].bits()) as usize / 64 + 2))
        };
        let mut pairs: Vec<[Vec<u64>; 2]> = self.pairs().map(|pair| spare(pair)).collect();
        let mut before = u64::MAX;
        loop {
            let [size, smaller] = pairs[0].each_ref().map(|limbs| bit_length(limbs));
            if smaller <= target || size <= 128 || size - smaller >= 32 || smaller >= before {
                break;
            }
            before = smaller;
            budget::spend(pairs.iter().map(|pair| pair[0].len()).sum());
            pairs[0].iter_mut().for_each(|limbs| limbs.truncate(size as usize / 64 + 2));
            let rows = lehmer(pairs[0].each_ref().map(|limbs| leading(limbs, size)));
            for pair in &mut pairs {
                Backend::active().rows.enter(
                    #[inline(always)]
                    || transform(pair, rows),
                );
                let fill = |limbs: &[u64]| {
                    (i64::from(is_negative(&limbs[..limbs.len() - 1])).wrapping_neg()) as u64
                };
                if pair.iter().any(|limbs| limbs.last() != Some(&fill(limbs))) {
                    pair.iter_mut().for_each(|limbs| {
                        limbs.push(i64::from(is_negative(limbs)).wrapping_neg() as u64)
                    });
                }
            }
            for row in 0..2 {
                if is_negative(&pairs[0][row]) {
                    pairs.iter_mut().for_each(|pair| negate(&mut pair[row]));
                }
            }
            if pairs[0][0].iter().rev().lt(pairs[0][1].iter().rev()) {
                pairs.iter_mut().for_each(|pair| pair.swap(0, 1));
            }
        }
        for (pair, limbs) in self.pairs().zip(pairs) {
            *pair = limbs.map(|mut limbs| to_integer(&mut limbs));
        }
    }
}

/// The non-negative greatest common divisor.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
    if let (Some(a), Some(b)) = (a.magnitude().to_u64(), b.magnitude().to_u64()) {
        return a.gcd(&b).into();
    }
    let (a, b) = if a.magnitude() < b.magnitude() { (b, a) } else { (a, b) };
    match b.magnitude().to_u64() {
        Some(0) => return a.abs(),
        Some(1) => return BigInt::one(),
        Some(word) => return word.gcd(&(a.magnitude() % word).to_u64().unwrap_or(0)).into(),
        None => {}
    }
    let mut reduction = Reduction { numbers: [a.abs(), b.abs()], columns: Vec::new() };
    // Denominators are often in a small ratio, which a few steps show.
    reduction.run(b.bits().saturating_sub(FIRST_BITS).max(64), FIRST_BITS);
    reduction.run(64, u64::MAX);
    gcd(&reduction.numbers[0], &reduction.numbers[1])
}

fn with_cofactors(a: &BigInt, m: &BigInt, target: u64) -> (Pair, Pair) {
    let columns = vec![[BigInt::ZERO, BigInt::one()]];
    let mut reduction = Reduction { numbers: [m.clone(), div_floor(a, m).1], columns };
    reduction.run(target, u64::MAX);
    (reduction.numbers, reduction.columns.remove(0))
}

/// The inverse of `a` modulo a positive `m`, in [0, m).
pub fn inverse_mod(a: &BigInt, m: &BigInt) -> Option<BigInt> {
    let ([divisor, _], [cofactor, _]) = with_cofactors(a, m, 0);
    divisor.is_one().then(|| div_floor(&cofactor, m).1)
}

/// A shortest nonzero (r, s) with r = a s modulo `m` and s >= 0, by Lagrange's reduction.
pub fn short_vector(a: &BigInt, m: &BigInt) -> Pair {
    let ([r0, r1], [s0, s1]) = with_cofactors(a, m, m.bits() / 2 + 64);
    let inner = |u: &Pair, v: &Pair| dot(u.iter().zip(v));
    let (mut long, mut short) = ([r0, s0], [r1, s1]);
    loop {
        let norm = inner(&short, &short);
        let nearest = div_floor(&(2 * inner(&long, &short) + &norm), &(2 * &norm)).0;
        if !nearest.is_zero() {
            long = [0, 1].map(|k| &long[k] - mul(&nearest, &short[k]));
        }
        if inner(&long, &long) >= norm {
            return if short[1].sign() == Sign::Minus { short.map(|n| -n) } else { short };
        }
        std::mem::swap(&mut long, &mut short);
    }
}
