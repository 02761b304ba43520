//! Primality and factoring below 2^64.

use crate::WordModulus;
use num_integer::Integer;

/// No composite below 2^64 is a strong probable prime to all these bases, and none below
/// [`FOUR_BASES`] to the first four.
const BASES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];
const FOUR_BASES: u64 = 3_215_031_751;
/// Trial division goes this far.
const TRIAL_BOUND: u64 = 128;
/// Steps of the rho method between two greatest common divisors.
const STRETCH: u64 = 64;
/// The first prime after the bases.
const NEXT_PRIME: u64 = 41;

/// Whether a word is prime. The test is exact.
pub fn is_word_prime(n: u64) -> bool {
    match BASES.iter().find(|&&p| n.is_multiple_of(p)) {
        Some(&p) => n == p,
        None if n < NEXT_PRIME * NEXT_PRIME => n > 1,
        None => {
            let (modulus, count) =
                (WordModulus::new(n), if n < FOUR_BASES { 4 } else { BASES.len() });
            BASES[..count].iter().all(|&base| is_strong(&modulus, base))
        }
    }
}

/// With n - 1 = 2^s d and d odd: whether base^d = 1, or base^(2^r d) = -1 for some r < s.
fn is_strong(modulus: &WordModulus, base: u64) -> bool {
    let minus_one = modulus.value() - 1;
    let twos = minus_one.trailing_zeros();
    let first = modulus.pow(base, minus_one >> twos);
    let squares = std::iter::successors(Some(first), |&power| Some(modulus.mul(power, power)));
    first == 1 || squares.take(twos as usize).any(|power| power == minus_one)
}

/// The primes of a positive number, each as often as it divides, in no order.
pub fn word_factors(mut n: u64) -> Vec<u64> {
    let mut primes = Vec::new();
    for p in [2].into_iter().chain((3..TRIAL_BOUND).step_by(2)) {
        if p * p > n {
            break;
        }
        while n.is_multiple_of(p) {
            n /= p;
            primes.push(p);
        }
    }
    let mut pending = Vec::from_iter((n > 1).then_some(n));
    while let Some(part) = pending.pop() {
        if is_word_prime(part) {
            primes.push(part);
        } else {
            let divisor = divisor(part);
            pending.extend([divisor, part / divisor]);
        }
    }
    primes
}

/// A proper divisor of a composite that trial division has left.
fn divisor(n: u64) -> u64 {
    if n.isqrt().pow(2) == n {
        return n.isqrt();
    }
    let (modulus, mut increment) = (WordModulus::new(n), 1);
    loop {
        match walk(&modulus, increment) {
            divisor if divisor < n => return divisor,
            _ => increment += 1,
        }
    }
}

/// The first divisor above 1 that the walk by x -> x^2 + increment meets; see [`rho`](super::rho).
fn walk(modulus: &WordModulus, increment: u64) -> u64 {
    let n = modulus.value();
    let step = |&x: &u64| Some(modulus.add(modulus.mul(x, x), increment));
    let mut walker = std::iter::successors(Some(2), step);
    let (mut landmark, mut stretches) = (0, 0u64);
    loop {
        let (start, mut product, mut last) = (walker.clone(), 1, 0);
        for x in walker.by_ref().take(STRETCH as usize) {
            product = modulus.mul(product, x.abs_diff(landmark));
            last = x;
        }
        if product.gcd(&n) > 1 {
            return start.map(|x| x.abs_diff(landmark).gcd(&n)).find(|&d| d > 1).unwrap_or(n);
        }
        stretches += 1;
        if stretches.is_power_of_two() {
            landmark = last;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::primes::support::seeded;
    use num_prime::nt_funcs::is_prime64;
    use proptest::prelude::*;

    fn check(n: u64) {
        let primes = word_factors(n);
        assert_eq!(is_word_prime(n), is_prime64(n), "{n}");
        assert_eq!(primes.iter().product::<u64>(), n);
        assert!(primes.into_iter().all(is_prime64), "{n}");
    }

    #[test]
    fn small_numbers_powers_and_strong_pseudoprimes_are_factored() {
        (1..70_000).for_each(check);
        let deceptive = [FOUR_BASES, 341_550_071_728_321, 3_825_123_056_546_413_051];
        let powers = [131u64.pow(9), 2_642_239u64.pow(3), 4_294_967_291u64.pow(2), u64::MAX];
        deceptive.into_iter().chain(powers).for_each(check);
        assert!(!is_word_prime(0));
    }

    proptest! {
        #![proptest_config(seeded(1000))]

        #[test]
        fn any_word_is_factored(n: u64, shift in 0..56u32, a: u32, b: u32) {
            check(n >> shift | 1);
            check(u64::from(a | 1) * u64::from(b | 1));
        }
    }
}
