//! A list of integers of a few limbs, laid out for sums of their multiples by words.
//!
//! Each is written in base 2^64 with digits that have a sign. So such a sum needs no carry until its end.

use crate::{budget, kernel};
use num_bigint::BigInt;
use num_traits::Signed;
use smallvec::{SmallVec, smallvec};
use std::ops::Range;

pub struct Columns {
    count: usize,
    /// The lowest digit of every number, then the next digit of every number, and so on.
    digits: Vec<i64>,
    /// For each of those columns, an index below which it has only zeros.
    starts: SmallVec<[usize; 8]>,
}

/// The lowest digit of a number, and the rest of it.
#[inline]
fn split(n: i128) -> (i64, i128) {
    (n as i64, (n - i128::from(n as i64)) >> 64)
}

impl Columns {
    /// So many zeros.
    pub fn new(count: usize) -> Columns {
        Columns { count, digits: vec![0; count], starts: smallvec![0] }
    }

    /// Stores a digit of the number at this index, and returns the carry.
    #[inline]
    fn store(&mut self, column: usize, index: usize, value: i128) -> i128 {
        if column == self.starts.len() {
            self.digits.resize(self.digits.len() + self.count, 0);
            self.starts.push(index);
        }
        let (digit, carry) = split(value);
        self.digits[column * self.count + index] = digit;
        self.starts[column] = self.starts[column].min(index);
        carry
    }

    /// Sets a number that is still zero.
    pub fn set(&mut self, index: usize, n: &BigInt) {
        let (mut column, mut carry) = (0, 0);
        for limb in n.iter_u64_digits().map(i128::from) {
            carry = self.store(column, index, carry + if n.is_negative() { -limb } else { limb });
            column += 1;
        }
        if carry != 0 {
            self.store(column, index, carry);
        }
    }

    /// Multiplies some of the numbers by a positive word.
    pub fn multiply(&mut self, indices: Range<usize>, by: i64) {
        for index in indices {
            let (mut column, mut carry) = (0, 0);
            while column < self.starts.len() || carry != 0 {
                let digit = self.digits.get(column * self.count + index).copied().unwrap_or(0);
                carry = self.store(column, index, carry + i128::from(digit) * i128::from(by));
                column += 1;
            }
        }
    }

    /// The sum of the numbers at these indices times their weights. The indices descend, and the absolute values of the
    /// weights add up to below 2^63.
    #[inline]
    pub fn sum(&self, terms: impl ExactSizeIterator<Item = (usize, i64)> + Clone) -> BigInt {
        let sum = |column: &[i64], start: usize| -> i128 {
            budget::spend(terms.len() + 1);
            let column = &column[start..];
            let product = |(index, weight): (usize, i64)| {
                Some(i128::from(*column.get(index.wrapping_sub(start))?) * i128::from(weight))
            };
            terms.clone().map_while(product).sum()
        };
        if self.starts.len() == 1 {
            let total = sum(&self.digits, 0);
            return i64::try_from(total).map_or_else(|_| total.into(), BigInt::from);
        }
        let (mut limbs, mut carry) = (SmallVec::<[u64; 32]>::new(), 0);
        for (column, &start) in self.digits.chunks_exact(self.count).zip(&self.starts) {
            carry += sum(column, start);
            limbs.push(carry as u64);
            carry >>= 64;
        }
        limbs.push(carry as u64);
        kernel::to_integer(&mut limbs)
    }
}
