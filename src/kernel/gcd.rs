//! Euclid's algorithm on large integers: Lehmer's steps inside Schönhage's recursion.
//!
//! Each step applies a matrix of determinant ±1 found from the leading bits. Any such matrix keeps
//! the gcd, so a poor estimate can cost time but never correctness.

use super::divide::div_floor;
use super::multiply::{dot, mul};
use num_bigint::{BigInt, Sign};
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

/// From this many bits to remove at once, recursion beats Lehmer's steps.
const RECURSIVE_BITS: u64 = 1500;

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
                    self.apply(&lehmer(self.numbers.each_ref().map(|n| leading(n, size))));
                }
                if self.numbers[1].bits() < before {
                    continue;
                }
            }
            self.divide_once();
        }
    }
}

/// The bits of `n` from `size - 128` on.
fn leading(n: &BigInt, size: u64) -> u128 {
    let mut limbs = n.iter_u64_digits().skip((size - 128) as usize / 64).map(u128::from);
    let [low, middle, high] = [(); 3].map(|()| limbs.next().unwrap_or(0));
    let shift = (size % 64) as u32;
    (middle << 64 | low) >> shift | high.unbounded_shl(128 - shift)
}

/// The matrix of the Euclidean steps that keep both numbers above 2^66; its entries fit a word.
fn lehmer([mut a, mut b]: [u128; 2]) -> [Pair; 2] {
    let mut rows = [[1i64, 0], [0, 1]];
    while b >> 66 != 0 {
        let quotient = if a - b < b { 1 } else { a / b };
        (a, b) = (b, a - quotient * b);
        rows = [rows[1], [0, 1].map(|k| rows[0][k] - quotient as i64 * rows[1][k])];
    }
    [0, 1].map(|k| [rows[0][k].into(), rows[1][k].into()])
}

/// The non-negative greatest common divisor.
pub fn gcd(a: &BigInt, b: &BigInt) -> BigInt {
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
