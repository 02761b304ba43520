//! Over Z, a block of digits in base α, with the arithmetic in machine words. See [halves](super::halves) for the notation.
//!
//! The block is cut into *runs*, whose digits need a power P of the prime that fits a word. After m digits of z, the next run
//! is peeled off (z - Σ g_i α^i)/α^m modulo P. That is a sum of small multiples of fixed numbers, such as the α^-j. They have
//! digits before the point, which cancel in the sum. So each is kept as a real number modulo P, to 128 bits, and the sum is
//! rounded. A digit then costs one product of words for each later run in its block.

use crate::kernel::{self, WordModulus};
use num_bigint::BigInt;
use num_traits::ToPrimitive;

/// P and the base of the digits are below 2 to these powers. Then the error of a sum is below 1/2.
pub const RUN_BITS: u64 = 62;
pub const DIGIT_BITS: u64 = 32;

/// An element of A.
type Coordinates = Vec<BigInt>;

pub struct Words {
    run: usize,
    modulus: WordModulus,
    base: WordModulus,
    /// π^t / α, modulo P.
    step: Vec<u64>,
    /// For each coordinate, the weights of the digits before a run, ending with that of the last. A weight is 2^128 times a
    /// number over P, modulo 1.
    digit_weights: Vec<Vec<u128>>,
    /// For each run and each coordinate, the weights of the pieces of z.
    start_weights: Vec<Vec<u128>>,
    /// The number of pieces of 32 bits in a coordinate of z.
    pieces: usize,
}

/// The powers of π that a table rests on.
pub struct Powers {
    /// π^t.
    pub base: BigInt,
    /// P.
    pub run: BigInt,
    /// A bound for the coordinates of z.
    pub block: BigInt,
    /// P times the π^k of which the quotients by α are given.
    pub whole: BigInt,
}

impl Words {
    /// `quotients[j]` is π^k/α^j modulo `powers.whole`, for each j below the length of a block. A run has at least as many
    /// digits as there are coordinates.
    pub fn new(
        run: usize,
        powers: &Powers,
        step: &[BigInt],
        quotients: &[Coordinates],
    ) -> Option<Words> {
        let (degree, pieces) = (step.len(), powers.block.bits().div_ceil(32) as usize);
        // The weights of a number times 2^(32 i), for each i below a count.
        let weights = |a: &BigInt, count: usize| {
            let fraction = kernel::div_floor(&(a << (128 + 32 * (count - 1))), &powers.whole).0;
            let mut halves = fraction.to_u32_digits().1;
            halves.resize(count + 3, 0);
            let weight =
                |four: &[u32]| four.iter().rfold(0, |high, &low| high << 32 | u128::from(low));
            halves.windows(4).rev().map(weight).collect::<Vec<_>>()
        };
        let of_digits =
            |c: usize| quotients.iter().skip(1).rev().map(|a| weights(&a[c], 1)[0]).collect();
        let of_start = |m: usize, c: usize| {
            (0..degree).flat_map(|i| weights(&quotients[m - i][c], pieces)).collect()
        };
        let starts = (run..quotients.len()).step_by(run);
        let modulus = WordModulus::new(powers.run.to_u64()?);
        Some(Words {
            run,
            modulus,
            base: WordModulus::new(powers.base.to_u64()?),
            step: step.iter().map(|c| residue(&modulus, c)).collect(),
            digit_weights: (0..degree).map(of_digits).collect(),
            start_weights: starts
                .flat_map(|m| (0..degree).map(move |c| (m, c)))
                .map(|(m, c)| of_start(m, c))
                .collect(),
            pieces,
        })
    }

    /// The digits of a block, from the coordinates of z, which are reduced.
    pub fn digits(&self, z: &[BigInt]) -> Vec<u32> {
        let (degree, length) = (self.step.len(), self.digit_weights[0].len() + 1);
        let mut pieces = vec![0; degree * self.pieces];
        for (pieces, c) in pieces.chunks_mut(self.pieces).zip(z) {
            pieces.iter_mut().zip(c.iter_u32_digits()).for_each(|(piece, half)| *piece = half);
        }
        let mut rest: Vec<u64> = z.iter().map(|c| residue(&self.modulus, c)).collect();
        rest.resize(degree, 0);
        let mut digits = Vec::with_capacity(length);
        self.peel(&mut rest, self.run.min(length), &mut digits);
        for start_weights in self.start_weights.chunks(degree) {
            let m = digits.len();
            for (slot, (of_start, of_digits)) in
                rest.iter_mut().zip(start_weights.iter().zip(&self.digit_weights))
            {
                let sum = weighted(&pieces, of_start)
                    .wrapping_sub(weighted(&digits, &of_digits[length - 1 - m..]));
                let rounded = ((sum >> 64) * u128::from(self.modulus.value()) + (1 << 63)) >> 64;
                *slot = rounded as u64 % self.modulus.value();
            }
            self.peel(&mut rest, self.run.min(length - m), &mut digits);
        }
        digits
    }

    /// Lemma 4.1's recursion, modulo P.
    fn peel(&self, z: &mut [u64], count: usize, digits: &mut Vec<u32>) {
        for _ in 0..count {
            let (carry, digit) = self.base.div_rem(z[0].into());
            digits.push(digit as u32);
            for (i, &step) in self.step.iter().enumerate() {
                let higher = z.get(i + 1).copied().unwrap_or(0);
                z[i] = self
                    .modulus
                    .div_rem(u128::from(carry) * u128::from(step) + u128::from(higher))
                    .1;
            }
        }
    }
}

/// Of a natural number.
fn residue(modulus: &WordModulus, n: &BigInt) -> u64 {
    n.iter_u64_digits().rfold(0, |high, low| modulus.shift_in(high, low))
}

/// A dot product modulo 2^128.
fn weighted(numbers: &[u32], weights: &[u128]) -> u128 {
    let products = numbers.iter().zip(weights).map(|(&n, weight)| weight.wrapping_mul(n.into()));
    products.fold(0, u128::wrapping_add)
}
