//! Euclid's algorithm on large integers: Lehmer's steps inside Schönhage's recursion.
//!
//! Each step applies a matrix of determinant ±1 found from the leading bits. Any such matrix keeps
//! the gcd, so a poor estimate can cost time but never correctness.

use super::divide::div_floor;
use super::dot::dot;
use super::multiply::mul;
use crate::budget;
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// From this many bits to remove at once, recursion beats Lehmer's steps.
const RECURSIVE_BITS: u64 = 4000;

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

    /// Applies the matrix with these columns and restores the signs and the order.
    fn apply(&mut self, matrix: &[Pair]) {
        for pair in self.pairs() {
            *pair = [0, 1].map(|row| dot(matrix.iter().map(|column| &column[row]).zip(&*pair)));
        }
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
                    let numbers = self.numbers.each_ref().map(|n| n >> (size - 2 * step - 64));
                    let columns = vec![[1.into(), 0.into()], [0.into(), 1.into()]];
                    let mut top = Reduction { numbers, columns };
                    top.run(step + 64, step / 2 + 32);
                    self.apply(&top.columns);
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
    let mut limbs = n.magnitude().to_u64_digits();
    limbs.resize(length, 0);
    if n.is_negative() {
        negate(&mut limbs);
    }
    limbs
}

fn negate(limbs: &mut [u64]) {
    let mut carry = true;
    limbs.iter_mut().for_each(|limb| (*limb, carry) = (!*limb).overflowing_add(carry.into()));
}

fn is_negative(limbs: &[u64]) -> bool {
    limbs.last().is_some_and(|top| top >> 63 == 1)
}

/// Applies a matrix with entries below 2^62 to two numbers in two's complement.
fn transform([a, b]: &mut [Vec<u64>; 2], rows: [[i64; 2]; 2]) {
    let mut carries = [0i128; 2];
    for (a, b) in a.iter_mut().zip(b) {
        let sums = [0, 1].map(|k| {
            carries[k]
                + i128::from(rows[k][0]) * i128::from(*a)
                + i128::from(rows[k][1]) * i128::from(*b)
        });
        (*a, *b, carries) = (sums[0] as u64, sums[1] as u64, sums.map(|sum| sum >> 64));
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

/// The rows of the Euclidean steps that keep both numbers above 2^66; the entries are below 2^62.
fn lehmer([mut a, mut b]: [u128; 2]) -> [[i64; 2]; 2] {
    let mut rows = [[1i64, 0], [0, 1]];
    while b >> 66 != 0 {
        // This is at most the true quotient, and seldom less.
        let quotient = ((a >> 64) as u64 / ((b >> 64) as u64).saturating_add(1)).max(1);
        a -= u128::from(quotient) * b;
        rows[0] = [0, 1].map(|k| rows[0][k] - quotient as i64 * rows[1][k]);
        if a < b {
            (a, b, rows) = (b, a, [rows[1], rows[0]]);
        }
    }
    rows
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
                transform(pair, rows);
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
            *pair = limbs.map(|mut limbs| {
                let sign = if is_negative(&limbs) { Sign::Minus } else { Sign::Plus };
                if sign == Sign::Minus {
                    negate(&mut limbs);
                }
                BigInt::from_biguint(sign, super::limbs::to_natural(&limbs))
            });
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
