//! Arithmetic modulo one machine word.

/// A modulus below 2^64, with the reciprocal of Möller and Granlund, *Improved division by
/// invariant integers*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct WordModulus {
    value: u64,
    shift: u32,
    reciprocal: u64,
}

impl WordModulus {
    /// `value` must not be zero.
    #[inline]
    pub fn new(value: u64) -> WordModulus {
        let shift = value.leading_zeros();
        WordModulus { value, shift, reciprocal: (u128::MAX / u128::from(value << shift)) as u64 }
    }

    /// The modulus itself.
    #[inline]
    pub fn value(&self) -> u64 {
        self.value
    }

    /// Reduces a number below `value * 2^64`.
    #[inline]
    pub fn reduce_narrow(&self, n: u128) -> u64 {
        self.div_rem(n).1
    }

    /// Divides a number below `value * 2^64`.
    #[inline]
    pub fn div_rem(&self, n: u128) -> (u64, u64) {
        let (n, divisor) = (n << (self.shift & 63), self.value << self.shift);
        let estimate = ((n >> 64) * u128::from(self.reciprocal)).wrapping_add(n);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (n as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let over = rest > estimate as u64;
        let rest = rest.wrapping_add(std::hint::select_unpredictable(over, divisor, 0));
        let under = rest >= divisor;
        let quotient = quotient.wrapping_sub(over.into()).wrapping_add(under.into());
        (quotient, (if under { rest - divisor } else { rest }) >> self.shift)
    }

    /// The quotient, rounded down, and the remainder.
    #[inline]
    pub fn div_rem_signed(&self, n: i128) -> (i128, u64) {
        // For a negative n, !n is -n - 1.
        let sign = n >> 127;
        let (high, rest) = self.div_rem((n ^ sign) as u128 >> 64);
        let (low, rest) = self.div_rem(u128::from(rest) << 64 | u128::from((n ^ sign) as u64));
        let rest = std::hint::select_unpredictable(n < 0, self.value - 1 - rest, rest);
        ((i128::from(high) << 64 | i128::from(low)) ^ sign, rest)
    }

    /// Reduces any number of two words.
    #[inline]
    pub fn reduce(&self, n: u128) -> u64 {
        if ((n >> 64) as u64) < self.value {
            return self.reduce_narrow(n);
        }
        self.shift_in(self.reduce_narrow(n >> 64), n as u64)
    }

    /// Reduces numbers below 2^31, for a modulus from 2 to 2^31. The loop suits vectors.
    pub(crate) fn reduce_half_words(&self, all: &mut [u64]) {
        // With this reciprocal the quotient is exact: Granlund and Montgomery, *Division by invariant integers using
        // multiplication*, Theorem 4.2.
        let shift = 31 + self.value.next_power_of_two().ilog2();
        let (reciprocal, m) = ((1u64 << shift).div_ceil(self.value) as u32, self.value as u32);
        for n in all {
            let quotient = (u64::from(*n as u32) * u64::from(reciprocal)) >> shift;
            *n = n.wrapping_sub(u64::from(quotient as u32) * u64::from(m));
        }
    }

    /// Reduces `high * 2^64 + low`, where `high` is reduced.
    #[inline]
    pub fn shift_in(&self, high: u64, low: u64) -> u64 {
        self.reduce_narrow(u128::from(high) << 64 | u128::from(low))
    }

    /// The sum of two residues.
    #[inline]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.value - b)
    }

    /// The difference of two residues.
    #[inline]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        let (difference, borrow) = a.overflowing_sub(b);
        difference.wrapping_add(std::hint::select_unpredictable(borrow, self.value, 0))
    }

    /// The product of two residues.
    #[inline]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        self.reduce_narrow(u128::from(a) * u128::from(b))
    }

    /// A power of a residue.
    #[inline]
    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        (0..64 - exponent.leading_zeros()).rev().fold(1 % self.value, |power, bit| {
            let square = self.mul(power, power);
            if exponent >> bit & 1 == 1 { self.mul(square, base) } else { square }
        })
    }

    /// The inverse of a residue, if it is a unit.
    pub fn inverse(&self, a: u64) -> Option<u64> {
        let (mut r, mut s) = ((self.value, a), (0i128, 1i128));
        while r.1 != 0 {
            let quotient = r.0 / r.1;
            r = (r.1, r.0 % r.1);
            s = (s.1, s.0 - i128::from(quotient) * s.1);
        }
        (r.0 == 1).then(|| if s.0 < 0 { s.0 + i128::from(self.value) } else { s.0 } as u64)
    }

    /// The sum of the products of the pairs, with one reduction.
    #[inline]
    pub fn dot(&self, pairs: impl Iterator<Item = (u64, u64)>) -> u64 {
        if self.value >> 32 == 0 {
            return self.reduce(pairs.map(|(a, b)| u128::from(a * b)).sum());
        }
        let (sum, carries) = pairs.fold((0u128, 0u64), |(sum, carries), (a, b)| {
            let (sum, carry) = sum.overflowing_add(u128::from(a) * u128::from(b));
            (sum, carries + u64::from(carry))
        });
        if carries == 0 {
            return self.reduce(sum);
        }
        self.shift_in(self.reduce(u128::from(carries) << 64 | sum >> 64), sum as u64)
    }
}

/// The inverse of an odd number modulo 2^64. It is its own inverse modulo 8, and each of Newton's steps doubles the
/// correct bits.
#[inline]
pub fn wrapping_inverse(n: u64) -> u64 {
    (0..5).fold(n, |x, _| x.wrapping_mul(2u64.wrapping_sub(n.wrapping_mul(x))))
}
