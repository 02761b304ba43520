//! Integer roots by Newton's iteration from above, at doubling precision.

use super::divide::div_floor;
use super::multiply::pow;
use num_bigint::BigInt;
use num_traits::{One, Signed, ToPrimitive};

/// A root of up to this many bits starts from floating point.
const FLOAT_BITS: u64 = 48;
/// That estimate is raised by this factor, which covers its rounding.
const ROUNDED_UP: f64 = 1.0 + 1e-12;

/// The greatest integer whose `n`-th power is at most `a`, for a >= 0 and n >= 1.
pub fn root(a: &BigInt, n: u32) -> BigInt {
    let bits = a.bits().div_ceil(n.into());
    if bits <= 1 || n == 1 {
        return if n == 1 || bits == 0 { a.clone() } else { BigInt::one() };
    }
    let mut above = if bits <= FLOAT_BITS {
        let dropped = a.bits().saturating_sub(64);
        let log = (a >> dropped).to_f64().map_or(64.0, f64::log2) + dropped as f64;
        BigInt::from(((log / f64::from(n)).exp2() * ROUNDED_UP) as u64 + 1)
    } else {
        (root(&(a >> (bits / 2 * u64::from(n))), n) + 1) << (bits / 2)
    };
    loop {
        let next: BigInt = (&above * (n - 1) + div_floor(a, &pow(&above, (n - 1).into())).0) / n;
        if next >= above {
            return above;
        }
        above = next;
    }
}

/// The `n`-th root with the sign of `a`, if it is an integer.
pub fn exact_root(a: &BigInt, n: u32) -> Option<BigInt> {
    if n == 0 || a.is_negative() && n.is_multiple_of(2) {
        return None;
    }
    let root = BigInt::from_biguint(a.sign(), root(&a.abs(), n).into_parts().1);
    (pow(&root, n.into()) == *a).then_some(root)
}
