//! Primality, prime powers and factoring of integers.

use crate::support::{kind, seeded};
use proptest::prelude::*;
use seriatim::{BigInt, Budget, ErrorKind, Integers, Pid, PrimeField};
use std::collections::BTreeMap;
use std::time::Duration;

/// A budget that only a fault would use up, however busy the machine is.
fn patient() -> Budget {
    Budget::new().with_time(Duration::from_secs(120))
}

fn is_prime(n: &BigInt) -> bool {
    match kind(patient().run(|| PrimeField::new(n.clone()))) {
        None => true,
        Some(ErrorKind::Domain) => false,
        Some(other) => panic!("{other:?}"),
    }
}

/// Primes of about these sizes in bits.
fn prime(bits: std::ops::Range<u32>) -> impl Strategy<Value = BigInt> {
    (bits, any::<u128>()).prop_map(|(bits, seed)| {
        let start = BigInt::from(seed | 1 << 127) << bits >> 128u32;
        (0u32..).map(|offset| &start + offset).find(is_prime).unwrap()
    })
}

/// Factoring the product of the powers, with either sign, gives them back.
fn assert_recovered(powers: &[(BigInt, usize)]) {
    let mut planted = BTreeMap::new();
    for (p, exponent) in powers {
        *planted.entry(p.clone()).or_insert(0) += exponent;
    }
    let n: BigInt = powers.iter().map(|(p, exponent)| p.pow(*exponent as u32)).product();
    let n = if n.bit(1) { -n } else { n };
    assert_eq!(patient().run(|| Integers.factor(&n)).unwrap(), Vec::from_iter(planted));
}

#[test]
fn zero_has_no_factorization_and_units_have_no_primes() {
    assert_eq!(kind(Integers.factor(&BigInt::ZERO)), Some(ErrorKind::Domain));
    assert_eq!(kind(Integers.prime_power(&BigInt::ZERO)), Some(ErrorKind::Domain));
    for unit in [1, -1].map(BigInt::from) {
        assert_eq!(Integers.factor(&unit).unwrap(), []);
        assert_eq!(Integers.prime_power(&unit).unwrap(), None);
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    #[test]
    fn prime_powers_are_recognised(p in prime(2..120), q in prime(2..40), exponent in 1..40usize) {
        let power = p.pow(exponent as u32);
        let prime_power = |n: BigInt| patient().run(|| Integers.prime_power(&n)).unwrap();
        prop_assert_eq!(prime_power(-&power), Some((p.clone(), exponent)));
        prop_assert_eq!(prime_power(power * q.pow(2)).is_some(), p == q);
    }

    #[test]
    fn powers_of_small_primes_are_recovered(
        powers in prop::collection::vec((prime(2..24), 1..6usize), 0..12),
    ) {
        assert_recovered(&powers);
    }
}
