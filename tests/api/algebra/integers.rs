//! Primality, prime powers and factoring of integers.

use crate::support::*;
use proptest::prelude::*;
use seriatim::{BigInt, Budget, ErrorKind, Integers, Pid, PrimeField};
use std::collections::BTreeMap;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

fn mersenne(exponent: u32) -> BigInt {
    BigInt::from(2).pow(exponent) - 1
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

/// A budget whose observer sets the cancel flag at its report of this number.
fn cancelled_at_report(number: usize) -> Budget {
    let flag = Arc::new(AtomicBool::new(false));
    let reports = AtomicUsize::new(0);
    patient().with_cancel_flag(flag.clone()).with_observer(move |_| {
        if reports.fetch_add(1, SeqCst) + 1 == number {
            flag.store(true, SeqCst);
        }
    })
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

properties! {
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

// Primality.

#[test]
fn strong_pseudoprimes_to_many_bases_are_composite() {
    for text in ["3825123056546413051", "318665857834031151167461", "3317044064679887385961981"] {
        assert!(!is_prime(&text.parse().unwrap()), "{text}");
    }
}

#[test]
fn mersenne_numbers_are_told_apart() {
    let primes: Vec<u32> = (2..700).filter(|&p| is_prime(&mersenne(p))).collect();
    assert_eq!(primes, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
    assert!(!is_prime(&-mersenne(127)));
}

#[test]
fn only_the_tests_of_large_primes_are_charged() {
    let no_time = Budget::new().with_time(Duration::ZERO);
    assert_eq!(kind(no_time.run(|| PrimeField::new(mersenne(4423)))), None);
    assert_eq!(kind(no_time.run(|| PrimeField::new(mersenne(9689)))), Some(ErrorKind::Budget));
    assert!(is_prime(&mersenne(9689)));
}

#[test]
fn the_observer_can_cancel_either_half_of_a_primality_test() {
    for report in [1, 2] {
        let outcome = cancelled_at_report(report).run(|| PrimeField::new(mersenne(9689)));
        assert_eq!(kind(outcome), Some(ErrorKind::Cancelled));
    }
}

// Elliptic curves.

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn medium_primes_are_recovered_beside_a_large_one(
        mut powers in prop::collection::vec((prime(24..38), 1..3usize), 1..4),
        large in prime(400..600),
    ) {
        powers.push((large, 1));
        assert_recovered(&powers);
    }

    #[test]
    fn products_just_above_a_word_are_recovered(p in prime(30..41), q in prime(35..41)) {
        assert_recovered(&[(p, 1), (q, 1)]);
    }
}

#[test]
fn numbers_too_large_for_the_sieve_are_factored() {
    assert_recovered(&[(mersenne(61), 3), (mersenne(89), 1)]);
    assert_recovered(&[(mersenne(31), 1), (mersenne(3217), 1)]);
    assert_recovered(&[(mersenne(17), 120), (mersenne(19), 91)]);
}

#[test]
fn the_observer_can_cancel_the_curves() {
    let n = mersenne(521) * mersenne(607);
    let outcome = cancelled_at_report(10).run(|| Integers.factor(&n));
    assert_eq!(kind(outcome), Some(ErrorKind::Cancelled));
}

// The sieve.

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn balanced_products_are_recovered(p in prime(42..76), q in prime(42..76), power in 1..3usize) {
        assert_recovered(&[(p, power), (q, power)]);
    }

    #[test]
    fn products_of_three_primes_are_recovered(primes in prop::array::uniform3(prime(40..50))) {
        assert_recovered(&primes.map(|p| (p, 1)));
    }
}

#[test]
fn the_observer_can_cancel_the_sieve() {
    // The curves that come first make fewer than a hundred reports.
    let n = mersenne(89) * mersenne(107);
    let outcome = cancelled_at_report(120).run(|| Integers.factor(&n));
    assert_eq!(kind(outcome), Some(ErrorKind::Cancelled));
}
