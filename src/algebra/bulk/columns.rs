//! A list of integers of a few limbs, laid out for sums of their multiples by words.
//!
//! Each is written in base 2^64 with digits that have a sign. So such a sum needs no carry until its end.

use crate::{budget, kernel};
use num_bigint::BigInt;
use num_traits::Signed;
use smallvec::SmallVec;
use std::ops::Range;

pub struct Columns {
    count: usize,
    /// The lowest digit of every number, then the next digit of every number, and so on.
    digits: Vec<i64>,
}

/// The lowest digit of a number, and the rest of it.
#[inline]
fn split(n: i128) -> (i64, i128) {
    (n as i64, (n - i128::from(n as i64)) >> 64)
}

impl Columns {
    /// So many zeros.
    pub fn new(count: usize) -> Columns {
        Columns { count, digits: vec![0; count] }
    }

    /// Stores the digit at this place, and returns the carry.
    #[inline]
    fn store(&mut self, place: usize, value: i128) -> i128 {
        if place >= self.digits.len() {
            self.digits.resize(self.digits.len() + self.count, 0);
        }
        let (digit, carry) = split(value);
        self.digits[place] = digit;
        carry
    }

    /// Sets a number that is still zero.
    pub fn set(&mut self, index: usize, n: &BigInt) {
        let (mut place, mut carry) = (index, 0);
        for limb in n.iter_u64_digits().map(i128::from) {
            carry = self.store(place, carry + if n.is_negative() { -limb } else { limb });
            place += self.count;
        }
        if carry != 0 {
            self.store(place, carry);
        }
    }

    /// Multiplies some of the numbers by a positive word.
    pub fn multiply(&mut self, indices: Range<usize>, by: i64) {
        for mut place in indices {
            let mut carry = 0;
            while place < self.digits.len() || carry != 0 {
                let digit = self.digits.get(place).copied().unwrap_or(0);
                carry = self.store(place, carry + i128::from(digit) * i128::from(by));
                place += self.count;
            }
        }
    }

    /// The sum of the numbers at these indices times their weights. The absolute values of the weights add up to below 2^63.
    #[inline]
    pub fn sum(&self, terms: impl ExactSizeIterator<Item = (usize, i64)> + Clone) -> BigInt {
        let sum = |column: &[i64]| -> i128 {
            budget::spend(terms.len() + 1);
            terms
                .clone()
                .map(|(index, weight)| i128::from(column[index]) * i128::from(weight))
                .sum()
        };
        if self.digits.len() == self.count {
            let total = sum(&self.digits);
            return i64::try_from(total).map_or_else(|_| total.into(), BigInt::from);
        }
        let (mut limbs, mut carry) = (SmallVec::<[u64; 32]>::new(), 0);
        for column in self.digits.chunks_exact(self.count) {
            carry += sum(column);
            limbs.push(carry as u64);
            carry >>= 64;
        }
        limbs.push(carry as u64);
        kernel::to_integer(&mut limbs)
    }
}
