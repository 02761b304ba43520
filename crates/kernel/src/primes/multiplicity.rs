//! Dividing out the greatest power of a number, by dividing out its square first.

use crate::integers;
use num_bigint::BigInt;

/// Divides out every factor `p` of nonzero `n`, and counts them.
pub fn remove(n: &mut BigInt, p: &BigInt) -> usize {
    let Some(mut rest) = integers::div_exact(n, p) else { return 0 };
    let squares = remove(&mut rest, &integers::mul(p, p));
    let last = integers::div_exact(&rest, p);
    let count = 1 + 2 * squares + usize::from(last.is_some());
    *n = last.unwrap_or(rest);
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::{seeded, stops};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(40))]

        #[test]
        fn a_planted_power_is_removed(p in 2..1000u32, exponent in 0..1500u32, size in 0..1000u32) {
            let p = BigInt::from(p);
            let rest: BigInt = (&p + 1u32).pow(size);
            let mut n = p.pow(exponent) * &rest;
            prop_assert_eq!(remove(&mut n, &p), exponent as usize);
            prop_assert_eq!(n, rest);
        }
    }

    #[test]
    fn removal_from_a_long_number_can_be_stopped() {
        let mut n = integers::pow(&3.into(), 1_000_000);
        assert!(stops(|| crate::budget::stoppable(|| Ok(remove(&mut n, &3.into())))));
    }
}
