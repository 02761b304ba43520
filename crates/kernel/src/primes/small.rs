//! Work in single words: the sieve of Eratosthenes, trial division and the Jacobi symbol.

use crate::WordModulus;
use crate::budget;
use crate::error::Result;
use num_bigint::BigInt;
use once_cell::sync::Lazy;
use std::ops::Range;

/// Trial division uses the primes below 2^TRIAL_BITS.
pub const TRIAL_BITS: u64 = 14;
/// So many trial primes have a product that fits a word.
const GROUP: usize = (64 / TRIAL_BITS) as usize;
/// Divisions of a number up to this size are too short to need polling.
pub const PROMPT_BITS: u64 = 4096;
/// The numbers that the sieve holds at once.
const SEGMENT: u64 = 1 << 14;

static TRIAL_PRIMES: Lazy<Vec<u64>> = Lazy::new(|| primes(0..1 << TRIAL_BITS).collect());

/// The primes in the range, in ascending order.
pub fn primes(range: Range<u64>) -> impl Iterator<Item = u64> {
    let end = range.end;
    let starts = range.step_by(SEGMENT as usize);
    starts.flat_map(move |start| segment(start.max(2)..end.min(start + SEGMENT)))
}

/// The primes in a short range that starts at 2 or later.
fn segment(range: Range<u64>) -> Vec<u64> {
    if range.is_empty() {
        return Vec::new();
    }
    let mut composite = vec![false; (range.end - range.start) as usize];
    for p in primes(2..(range.end - 1).isqrt() + 1) {
        let mut multiple = range.start.next_multiple_of(p).max(p * p);
        while multiple < range.end {
            composite[(multiple - range.start) as usize] = true;
            multiple += p;
        }
    }
    range.zip(composite).filter_map(|(n, composite)| (!composite).then_some(n)).collect()
}

/// The remainder of |n|.
pub fn remainder(n: &BigInt, modulus: &WordModulus) -> u64 {
    n.iter_u64_digits().rev().fold(0, |high, low| modulus.shift_in(high, low))
}

/// The least trial prime that divides `n` and exceeds `floor`.
pub fn small_factor(n: &BigInt, floor: u64) -> Result<Option<u64>> {
    let first = TRIAL_PRIMES.partition_point(|&p| p <= floor);
    for group in TRIAL_PRIMES[first..].chunks(GROUP) {
        if n.bits() > PROMPT_BITS {
            budget::poll()?;
        }
        let rest = remainder(n, &WordModulus::new(group.iter().product()));
        if let Some(&p) = group.iter().find(|&&p| rest.is_multiple_of(p)) {
            return Ok(Some(p));
        }
    }
    Ok(None)
}

/// The Jacobi symbol (a/n) for odd `n`, by quadratic reciprocity.
pub fn jacobi(mut a: u64, mut n: u64) -> i32 {
    let mut symbol = 1;
    a %= n;
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        if twos % 2 == 1 && matches!(n % 8, 3 | 5) {
            symbol = -symbol;
        }
        if a % 4 == 3 && n % 4 == 3 {
            symbol = -symbol;
        }
        (a, n) = (n % a, a);
    }
    if n == 1 { symbol } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::{seeded, stops};
    use num_prime::nt_funcs::is_prime64;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn the_sieve_lists_the_primes(start: u64, shift in 30..64u32, length in 0..3 * SEGMENT) {
            let range = start >> shift..(start >> shift) + length;
            prop_assert!(primes(range.clone()).eq(range.filter(|&n| is_prime64(n))));
        }

        #[test]
        fn the_jacobi_symbol_agrees_with_euler(a: u64, i in 1..200usize, j in 1..9usize) {
            let [p, q] = [TRIAL_PRIMES[i], TRIAL_PRIMES[j]];
            let euler = |p: u64| match WordModulus::new(p).pow(a % p, p / 2) {
                0 => 0,
                1 => 1,
                _ => -1,
            };
            prop_assert_eq!(jacobi(a, p * q), euler(p) * euler(q));
        }
    }

    #[test]
    fn trial_division_resumes_after_a_prime_and_can_be_stopped() {
        let n = BigInt::from(7 * 16_381) * BigInt::from(16_411).pow(400);
        let found = [0, 7, 16_381].map(|floor| small_factor(&n, floor).unwrap());
        assert_eq!(found, [Some(7), Some(16_381), None]);
        assert!(stops(|| small_factor(&n, 7)));
    }
}
