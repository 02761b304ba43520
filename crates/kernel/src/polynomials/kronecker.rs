//! Products of integer polynomials, by packing each into one large integer.

use super::low_height::{self, Product};
use crate::budget;
use crate::integers::dot::dot;
use crate::integers::multiply::mul;
use crate::words::limbs;
use num_bigint::{BigInt, Sign};

/// Up to this length of the shorter factor, dot products are faster, unless both factors have coefficients of so many bits.
const SCHOOLBOOK_LENGTH: usize = 5;
const SCHOOLBOOK_BITS: usize = 2048;
/// In products of limbs: the overhead of one product of coefficients, and the cost of one packed limb.
const PAIR_COST: f64 = 12.0;
const PACKED_LIMB_COST: f64 = 40.0;

/// The first coefficients of the product of two non-empty polynomials: `count`, or all if they are fewer.
pub fn convolve_integers(a: &[BigInt], b: &[BigInt], count: usize) -> Vec<BigInt> {
    let (count, shorter) = (count.min(a.len() + b.len() - 1), a.len().min(b.len()));
    if shorter > 1
        && let Some(product) = low_height::convolve(a, b, count)
    {
        return product;
    }
    let height = |f: &[BigInt]| f.iter().map(BigInt::bits).max().unwrap_or(0) as usize;
    let (height_a, height_b) = (height(a), height(b));
    // Packing pads every coefficient to the sum of the heights, which wastes the work when one
    // factor is small or sparse. Both costs are in products of limbs.
    let weight = |f: &[BigInt]| f.iter().map(|c| c.bits().div_ceil(64) as f64).sum::<f64>();
    let schoolbook = weight(a) * weight(b) + PAIR_COST * (a.len() * b.len()) as f64;
    let packing =
        PACKED_LIMB_COST * (a.len() + b.len()) as f64 * (1.0 + (height_a + height_b) as f64 / 64.0);
    let is_short = shorter <= SCHOOLBOOK_LENGTH && height_a.min(height_b) < SCHOOLBOOK_BITS;
    if shorter == 1 || is_short || schoolbook < packing {
        let coefficient = |n: usize| {
            let (first, last) = (n.saturating_sub(b.len() - 1), n.min(a.len() - 1));
            budget::spend(last + 1 - first);
            dot(a[first..=last].iter().zip(b[n - last..=n - first].iter().rev()))
        };
        return (0..count).map(coefficient).collect();
    }
    let width = height_a + height_b + shorter.ilog2() as usize + 2;
    let packed = pack(a, width);
    let product =
        if std::ptr::eq(a, b) { mul(&packed, &packed) } else { mul(&packed, &pack(b, width)) };
    drop(packed);
    unpack(product, width, count)
}

/// So many first coefficients of a power above 1 of a non-empty polynomial that has no more. They stay in words while they fit.
pub fn power_of_integers(f: &[BigInt], exponent: u64, count: usize) -> Vec<BigInt> {
    // For each product, whether it is a square.
    let steps = (0..exponent.ilog2())
        .rev()
        .flat_map(|bit| [true, false].into_iter().take(1 + (exponent >> bit & 1) as usize));
    let (mut steps, mut power) = (steps.peekable(), None::<Product>);
    if let Some(base) = low_height::narrow::<i64>(f) {
        let mut small = base.clone();
        while let Some(&is_square) = steps.peek()
            && let other = if is_square { &small } else { &base }
            && let Some(product) =
                low_height::product(&small, other, count.min(small.len() + other.len() - 1))
        {
            steps.next();
            match product.words() {
                Ok(words) => small = words,
                Err(large) => {
                    power = Some(large);
                    break;
                }
            }
        }
        power.get_or_insert(Product::Words(small));
    }
    let start = power.map_or_else(|| f.to_vec(), Product::integers);
    let mut power = steps.fold(start, |power, is_square| {
        convolve_integers(&power, if is_square { &power } else { f }, count)
    });
    power.resize(count, BigInt::ZERO);
    power
}

/// The value of the polynomial at 2^width.
fn pack(f: &[BigInt], width: usize) -> BigInt {
    let part = |sign: Sign| {
        if f.iter().all(|c| c.sign() != sign) {
            return BigInt::ZERO;
        }
        let mut out = vec![0u64; f.len() * width / 64 + 3];
        for (i, c) in f.iter().enumerate().filter(|(_, c)| c.sign() == sign) {
            budget::spend(width / 64 + 1);
            let (start, shift) = (i * width / 64, i * width % 64);
            for (k, limb) in c.iter_u64_digits().enumerate() {
                let spread = u128::from(limb) << shift;
                out[start + k] |= spread as u64;
                out[start + k + 1] = (spread >> 64) as u64;
            }
        }
        BigInt::from(limbs::to_natural(&out))
    };
    part(Sign::Plus) - part(Sign::Minus)
}

/// The digits of `n` in base 2^width, each of absolute value below 2^(width - 1).
fn unpack(n: BigInt, width: usize, count: usize) -> Vec<BigInt> {
    let (sign, mut all) = (n.sign(), limbs::of(n.magnitude()));
    drop(n);
    all.resize(count * width / 64 + 3, 0);
    let (top, top_bit) = ((width - 1) / 64, (width - 1) % 64);
    let (mut field, mut borrowed) = (vec![0u64; top + 1], false);
    let digit = |i: usize| {
        budget::spend(width / 64 + 1);
        let (start, shift) = (i * width / 64, i * width % 64);
        for (slot, pair) in field.iter_mut().zip(all[start..].windows(2)) {
            *slot = ((u128::from(pair[1]) << 64 | u128::from(pair[0])) >> shift) as u64;
        }
        let negative = field[top] >> top_bit & 1 == 1;
        if negative {
            field.iter_mut().for_each(|limb| *limb = !*limb);
        }
        field[top] &= (1 << top_bit) - 1;
        let magnitude = limbs::to_natural(&field) + u32::from(negative != borrowed);
        borrowed = negative;
        BigInt::from_biguint(if negative { -sign } else { sign }, magnitude)
    };
    (0..count).map(digit).collect()
}
