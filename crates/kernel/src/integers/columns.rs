//! Schoolbook products in base 2^52 with AVX-512 IFMA, for factors too short for a transform.

use crate::transforms::avx512::{Avx512, BAND};
use std::ops::Range;

const MASK: u64 = (1 << 52) - 1;
/// Thirteen limbs are exactly sixteen digits.
const LIMBS: usize = 13;
const DIGITS: usize = 16;
/// A column holds 2^12 halves of products, and each digit of the shorter factor adds two.
const MOST_ROWS: usize = 2040;

/// A sum of products whose carries are put off.
#[derive(Default)]
pub struct Columns {
    sums: Vec<u64>,
    rows: usize,
    factors: [Vec<u64>; 2],
}

/// Writes the digits of a number between two bands of zeros, and counts them.
fn spread(limbs: &[u64], digits: &mut Vec<u64>) -> usize {
    digits.clear();
    digits.extend([0; BAND]);
    let (whole, rest) = limbs.as_chunks::<LIMBS>();
    let last: [u64; LIMBS] = std::array::from_fn(|i| rest.get(i).copied().unwrap_or(0));
    for group in whole.iter().chain([&last]) {
        digits.extend(std::array::from_fn::<u64, DIGITS, _>(|i| {
            let (limb, shift) = (52 * i / 64, 52 * i % 64);
            (if shift <= 12 {
                group[limb] >> shift
            } else {
                group[limb] >> shift | group[limb + 1] << (64 - shift)
            }) & MASK
        }));
    }
    digits.extend([0; BAND]);
    (64 * limbs.len()).div_ceil(52)
}

impl Columns {
    /// Adds a product; `short` has at most 1,600 limbs. Bits above the range may be wrong, and what
    /// lies below it may be short by less than its lowest bit.
    pub fn add_product(&mut self, lanes: Avx512, long: &[u64], short: &[u64], bits: &Range<u64>) {
        let (length, rows) =
            (spread(long, &mut self.factors[0]), spread(short, &mut self.factors[1]));
        if self.rows + rows > MOST_ROWS {
            self.carry();
        }
        self.rows += rows;
        self.sums
            .resize(self.sums.len().max((length + rows).next_multiple_of(DIGITS) + 2 * DIGITS), 0);
        lanes.add_columns(
            &mut self.sums,
            &self.factors[0][..length + 2 * BAND],
            &self.factors[1][BAND..][..rows],
            (bits.start as usize / 52).saturating_sub(2)
                ..(bits.end / 52 + 1).min(u32::MAX.into()) as usize,
        );
    }

    fn carry(&mut self) {
        let mut carry = 0;
        for column in &mut self.sums {
            (*column, carry) = ((*column + carry) & MASK, (*column + carry) >> 52);
        }
        self.rows = 0;
    }

    pub fn is_empty(&self) -> bool {
        self.sums.is_empty()
    }

    /// Replaces `limbs` by the sum, and starts again from zero.
    pub fn drain_into(&mut self, limbs: &mut Vec<u64>) {
        self.carry();
        limbs.clear();
        for group in self.sums.as_chunks::<DIGITS>().0 {
            limbs.extend(std::array::from_fn::<u64, LIMBS, _>(|i| {
                let (digit, shift) = (64 * i / 52, 64 * i % 52);
                let third = if shift > 40 { group[digit + 2] << (104 - shift) } else { 0 };
                group[digit] >> shift | group[digit + 1] << (52 - shift) | third
            }));
        }
        self.sums.clear();
    }
}
