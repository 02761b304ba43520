//! Decimal conversion in quasi-linear time, by halving the digits.
//!
//! A power of ten is a shifted power of five, so the products and divisions use the shorter one.

use super::divide::Divisor;
use super::multiply::{mul, pow};
use crate::parallel;
use crate::words::modulus::WordModulus;
use num_bigint::BigInt;
use num_traits::Signed;

/// Up to this many digits, the quadratic method is faster.
const DIRECT_DIGITS: usize = 450;
/// From this many digits on, each half gets a thread.
const PARALLEL_DIGITS: usize = 100_000;
/// The decimal digits that fit a word, and that fit half of one.
const WORD_DIGITS: usize = 19;
const HALF_DIGITS: usize = 9;
const HALF_BASE: u64 = 10u64.pow(HALF_DIGITS as u32);

/// The digits in a piece, and 5 to that number of digits, twice it, four times it and so on.
fn ladder(digits: usize) -> (usize, Vec<BigInt>) {
    let levels = digits.div_ceil(DIRECT_DIGITS).next_power_of_two().ilog2();
    let piece = digits.div_ceil(1 << levels);
    let mut powers = vec![pow(&5.into(), piece as u64)];
    for level in 1..levels as usize {
        powers.push(mul(&powers[level - 1], &powers[level - 1]));
    }
    (piece, powers)
}

/// The decimal digits, after a minus sign if the number is negative.
pub fn to_decimal(n: &BigInt) -> String {
    let digits = (n.bits() as f64 * std::f64::consts::LOG10_2) as usize + 2;
    if digits <= DIRECT_DIGITS {
        return i64::try_from(n).map_or_else(|_| n.to_string(), |small| small.to_string());
    }
    let (piece, powers) = ladder(digits);
    let mut text = vec![b'0'; piece << powers.len()];
    write(n.abs(), &powers.into_iter().map(Divisor::new).collect::<Vec<_>>(), &mut text);
    let sign = if n.is_negative() { "-" } else { "" };
    [sign, std::str::from_utf8(&text).unwrap_or_default().trim_start_matches('0')].concat()
}

fn write(n: BigInt, powers: &[Divisor], out: &mut [u8]) {
    let Some((power, smaller)) = powers.split_last() else {
        return write_directly(&n, out);
    };
    let half = out.len() / 2;
    let shifted = &n >> half;
    let (high, rest) = power.div_floor(&shifted);
    let low = n - ((shifted - rest) << half);
    let halves = [high, low].into_iter().zip(out.chunks_mut(half));
    parallel::map(half >= PARALLEL_DIGITS, halves, |(n, out)| write(n, smaller, out));
}

/// Divides by 10^19 again and again.
fn write_directly(n: &BigInt, out: &mut [u8]) {
    let (mut limbs, chunk) =
        (crate::words::limbs::of(n.magnitude()), WordModulus::new(10u64.pow(WORD_DIGITS as u32)));
    for digits in out.rchunks_mut(WORD_DIGITS) {
        let mut rest = 0;
        for limb in limbs.iter_mut().rev() {
            (*limb, rest) = chunk.div_rem(u128::from(rest) << 64 | u128::from(*limb));
        }
        limbs.pop_if(|top| *top == 0);
        // Two independent halves keep the multiplier busy.
        let (high, low) = digits.split_at_mut(digits.len().saturating_sub(HALF_DIGITS));
        for (part, mut value) in [(low, rest % HALF_BASE), (high, rest / HALF_BASE)] {
            part.iter_mut()
                .rev()
                .for_each(|digit| (*digit, value) = (b'0' + (value % 10) as u8, value / 10));
        }
    }
}

/// The number with these ASCII digits.
pub fn from_decimal(digits: &[u8]) -> BigInt {
    if digits.len() <= DIRECT_DIGITS {
        return read(digits, 0, &[]);
    }
    let (piece, powers) = ladder(digits.len());
    read(digits, piece, &powers)
}

fn read(digits: &[u8], piece: usize, powers: &[BigInt]) -> BigInt {
    let Some((power, smaller)) = powers.split_last() else {
        return digits.chunks(WORD_DIGITS).fold(BigInt::ZERO, |n, chunk| {
            let word = chunk.iter().fold(0, |word, digit| 10 * word + u64::from(digit - b'0'));
            n * 10u64.pow(chunk.len() as u32) + word
        });
    };
    let half = piece << smaller.len();
    let (high, low) = digits.split_at(digits.len().saturating_sub(half));
    let halves = parallel::map(half >= PARALLEL_DIGITS, [high, low].into_iter(), |digits| {
        read(digits, piece, smaller)
    });
    (mul(&halves[0], power) << half) + &halves[1]
}
