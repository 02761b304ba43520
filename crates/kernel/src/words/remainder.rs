//! Long numbers against one word: remainders by a table of powers, and exact division from the low end, as in
//! Jebelean, *An algorithm for exact division*.

use super::modulus::{WordModulus, wrapping_inverse};

/// So many products of a limb and a residue of [`Remainders::BITS`] bits fit two words, with one more.
const STRETCH: usize = 127;

/// A modulus that many long numbers are divided by.
pub struct Remainders {
    modulus: WordModulus,
    /// The powers of 2^64.
    powers: Vec<u64>,
}

impl Remainders {
    /// A wider modulus takes several times as long.
    pub const BITS: u32 = 57;

    /// The table of powers starts empty, and grows with the numbers.
    #[inline]
    pub fn new(modulus: WordModulus) -> Remainders {
        Remainders { modulus, powers: vec![1 % modulus.value()] }
    }

    /// The word that the numbers are divided by.
    #[inline]
    pub fn modulus(&self) -> &WordModulus {
        &self.modulus
    }

    /// The remainder of the number with these limbs.
    #[inline]
    pub fn of(&mut self, limbs: &[u64]) -> u64 {
        let m = self.modulus;
        if limbs.len() <= 1 || m.value() >> Remainders::BITS != 0 {
            return limbs.iter().rev().fold(0, |high, &low| m.shift_in(high, low));
        }
        while self.powers.len() <= limbs.len().min(STRETCH) {
            self.powers.push(m.shift_in(self.powers[self.powers.len() - 1], 0));
        }
        limbs.chunks(STRETCH).rev().fold(0, |high, stretch| {
            m.reduce(
                dot(stretch, &self.powers)
                    + u128::from(high) * u128::from(self.powers[stretch.len()]),
            )
        })
    }
}

/// The sum of the products, which fits two words.
#[inline]
pub fn dot(a: &[u64], b: &[u64]) -> u128 {
    let product = |a: u64, b: u64| u128::from(a) * u128::from(b);
    let ((fours, rest), (others, last)) = (a.as_chunks::<4>(), b[..a.len()].as_chunks::<4>());
    let mut sums = [0u128; 2];
    for (a, b) in fours.iter().zip(others) {
        (0..4).for_each(|k| sums[k % 2] += product(a[k], b[k]));
    }
    rest.iter().zip(last).fold(sums[0] + sums[1], |sum, (&a, &b)| sum + product(a, b))
}

#[inline(always)]
fn step(limb: u64, owed: u64, (odd, inverse): (u64, u64)) -> (u64, u64) {
    let (rest, borrow) = limb.overflowing_sub(owed);
    let digit = rest.wrapping_mul(inverse);
    (digit, digit.carrying_mul(odd, 0).1 + u64::from(borrow))
}

/// A word that has the same common divisors with an odd one as the number has.
#[inline]
pub fn odd_remainder(limbs: &[u64], odd: u64) -> u64 {
    let divisor = (odd, wrapping_inverse(odd));
    limbs.iter().fold(0, |owed, &limb| step(limb, owed, divisor).1)
}

/// Divides by an odd word that divides the number.
#[inline]
pub fn divide_exactly(limbs: &mut Vec<u64>, odd: u64) {
    if odd > 1 {
        let (divisor, mut owed) = ((odd, wrapping_inverse(odd)), 0);
        limbs.iter_mut().for_each(|limb| (*limb, owed) = step(*limb, owed, divisor));
        limbs.pop_if(|top| *top == 0);
    }
}

/// Multiplies by a word.
#[inline]
pub fn multiply(limbs: &mut Vec<u64>, word: u64) {
    multiply_add(limbs, word, 0);
}

/// Multiplies by a word, and adds `carry`.
#[inline]
pub fn multiply_add(limbs: &mut Vec<u64>, word: u64, mut carry: u64) {
    limbs.iter_mut().for_each(|limb| (*limb, carry) = limb.carrying_mul(word, carry));
    limbs.extend((carry != 0).then_some(carry));
}
