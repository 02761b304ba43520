//! Small factors by Pollard's rho method, with the cycle finding of Brent, *An improved Monte
//! Carlo factorization algorithm*. A prime p takes about sqrt(p) steps.

use super::residues::Modulus;
use crate::error::Result;
use num_bigint::BigInt;
use num_traits::One;

/// The longest stretch of the walk. Elliptic curves are quicker for what lies beyond.
const LONGEST_STRETCH: u64 = 512;
/// Shorter stretches do not repay a greatest common divisor.
const SHORTEST_STRETCH: u64 = 128;

/// A proper divisor, if a short walk by x -> x^2 + 1 closes modulo some primes before the others.
pub fn divisor(modulus: &Modulus) -> Result<Option<BigInt>> {
    let one = modulus.one();
    let mut walker = modulus.residue(&2.into());
    let mut product = modulus.one();
    let mut difference = modulus.zero();
    let mut spare = modulus.zero();
    let mut stretch = SHORTEST_STRETCH;
    while stretch <= LONGEST_STRETCH {
        let landmark = walker.clone();
        for step in 0..stretch {
            modulus.poll(step)?;
            modulus.mul(&mut spare, &walker, &walker);
            modulus.add(&mut walker, &spare, &one);
            // A short cycle has a multiple of its length in the second half.
            if 2 * step >= stretch {
                modulus.sub(&mut difference, &walker, &landmark);
                modulus.scale(&mut product, &difference, &mut spare);
            }
        }
        let divisor = modulus.gcd(&product);
        if !divisor.is_one() {
            return Ok((divisor != *modulus.value()).then_some(divisor));
        }
        stretch *= 2;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::{prime, seeded, stops};
    use crate::random::Random;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(30))]

        #[test]
        fn the_least_primes_past_trial_division_are_found(bits in 60..400u64, seed: u64) {
            let mut random = Random::new(seed);
            let p = prime(15, &mut random);
            let modulus = Modulus::new(&(&p * prime(bits, &mut random)));
            prop_assert_eq!(divisor(&modulus).unwrap(), Some(p));
        }
    }

    #[test]
    fn a_prime_is_not_its_own_divisor_and_a_wide_walk_can_be_stopped() {
        assert_eq!(divisor(&Modulus::new(&16_411.into())).unwrap(), None);
        assert!(stops(|| divisor(&Modulus::new(&BigInt::from(16_411).pow(1000)))));
    }
}
