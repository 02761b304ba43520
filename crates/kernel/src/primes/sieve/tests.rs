//! Each step of the sieve against its definition, and the whole on planted primes.

use super::polynomial::Polynomial;
use super::*;
use crate::primes::small::primes;
use crate::primes::support::{patiently, prime, seeded, stops};
use crate::random::Random;
use num_traits::{One, Zero};
use proptest::prelude::*;
use std::collections::HashSet;

fn semiprime(bits: u64, seed: u64) -> BigInt {
    let mut random = Random::new(seed);
    prime(bits / 2, &mut random) * prime(bits - bits / 2 + 1, &mut random)
}

/// Leading coefficients and a sieve for this base, as the method would choose them.
fn prepared<'a>(base: &'a Base, parameters: &Parameters) -> (LeadingCoefficients<'a>, Sieve<'a>) {
    let leading = ideal_leading_coefficient(base, parameters);
    (LeadingCoefficients::new(base, leading), Sieve::new(base, parameters, leading))
}

proptest! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_base_has_the_first_primes_with_a_square_root(bits in BITS, seed: u64) {
        let n = semiprime(bits, seed);
        let base = Base::new(&n, 200).unwrap();
        prop_assert!((&base.discriminant % &n).is_zero());
        prop_assert!((&base.discriminant % 4u32).is_one());
        let residue = |p: u64| (&base.discriminant % p).to_u64().unwrap();
        let has_root = |&p: &u64| {
            let square = residue(p);
            (0..p).any(|x| x * x % p == square)
        };
        let wanted = primes(3..10_000).filter(has_root).take(200);
        prop_assert!(wanted.eq(base.primes.iter().map(|&p| u64::from(p))));
        for (&p, &root) in base.primes.iter().zip(&base.roots) {
            prop_assert_eq!(u64::from(root * root % p), residue(p.into()));
        }
    }

    #[test]
    fn the_polynomials_differ_and_vanish_at_their_roots(bits in 100..130u64, seed: u64) {
        let parameters = Parameters::for_bits(bits);
        let base = Base::new(&semiprime(bits, seed), parameters.primes).unwrap();
        let places = prepared(&base, &parameters).0.next().unwrap();
        let mut polynomial = Polynomial::new(&base, &places, 1000).unwrap();
        let mut constants = HashSet::new();
        loop {
            constants.insert(polynomial.evaluate(1000).1);
            for i in (0..base.primes.len()).filter(|i| !places.contains(i)) {
                let roots = polynomial.roots.each_ref().map(|roots| roots[i]);
                prop_assert_eq!(roots[0] == roots[1], base.roots[i] == 0);
                for root in roots {
                    prop_assert!(root < base.primes[i]);
                    prop_assert!((polynomial.evaluate(root).1 % base.primes[i]).is_zero());
                }
            }
            if !polynomial.advance() {
                break;
            }
        }
        prop_assert_eq!(constants.len(), 1 << (places.len() - 1));
    }

    #[test]
    fn relations_are_true_and_use_primes_beyond_the_interval(bits in 110..130u64, seed: u64) {
        let n = semiprime(bits, seed);
        let parameters = Parameters { primes: 1000, length: 4096, slack_bits: 12.0 };
        let base = Base::new(&n, parameters.primes).unwrap();
        let (mut coefficients, sieve) = prepared(&base, &parameters);
        let relations = patiently(|search| sieve.relations(&coefficients.next()?, search));
        let mut used = Vec::new();
        for relation in relations {
            let factors = relation.places.iter().map(|&place| base.primes[place as usize]);
            used.extend(factors.clone());
            let size = (factors.product::<BigInt>() * relation.large_prime) << relation.twos;
            let value = if relation.negative { -size } else { size };
            prop_assert_eq!(relation.root.pow(2) - &base.discriminant, value);
        }
        prop_assert!(used.iter().any(|&p| p > 4096));
    }

    #[test]
    fn dependencies_sum_to_zero_and_differ(columns in 1..2500usize, seed: u64) {
        let mut random = Random::new(seed);
        // Low columns are the heavy ones, as small primes are.
        let mut column = || (columns as f64).powf(random.word() as f64 / 2f64.powi(64)) as u32 - 1;
        let mut rows: Vec<Vec<u32>> =
            (0..columns + 40).map(|i| (0..i % 23).map(|_| column()).collect()).collect();
        for row in &mut rows {
            row.sort_unstable();
            row.dedup();
        }
        let memberships = matrix::dependencies(rows.clone(), columns).unwrap();
        let mut sums = vec![0; columns];
        for (row, membership) in rows.iter().zip(&memberships) {
            row.iter().for_each(|&column| sums[column as usize] ^= membership);
        }
        prop_assert!(sums.iter().all(|&sum| sum == 0));
        let set = |j: u32| memberships.iter().map(|word| word >> j & 1).collect::<Vec<_>>();
        prop_assert_eq!((0..64).map(set).collect::<HashSet<_>>().len(), 64);
    }

    #[test]
    fn products_of_every_shape_are_split(bits in 84..140u64, shape in 0..4usize, seed: u64) {
        let mut random = Random::new(seed);
        let mut prime = |bits: u64| prime(bits, &mut random);
        let n = match shape {
            0 => prime(bits / 2) * prime(bits / 2),
            1 => prime(20) * prime(bits - 20),
            2 => prime(bits / 3) * prime(bits / 3) * prime(bits / 3),
            _ => prime(bits / 3).pow(2) * prime(bits / 3 + 1),
        };
        let found = patiently(|search| divisor(&n, search));
        prop_assert!((&n % &found).is_zero() && !found.is_one() && found != n);
    }
}

#[test]
fn the_smallest_numbers_are_split() {
    for n in (0..100).map(|seed| semiprime(*BITS.start(), seed)) {
        let found = patiently(|search| divisor(&n, search));
        assert!((&n % &found).is_zero() && !found.is_one() && found != n);
    }
}

#[test]
fn a_prime_of_the_base_that_divides_the_number_is_the_answer() {
    let n = prime(180, &mut Random::new(0)) * 16_411;
    assert_eq!(patiently(|search| divisor(&n, search)), 16_411.into());
}

#[test]
fn leading_coefficients_outlast_the_products_of_the_ideal_size() {
    let base = Base::new(&semiprime(80, 0), 40).unwrap();
    let mut coefficients = LeadingCoefficients::new(&base, 1e5);
    let drawn: HashSet<_> = (0..1000).map(|_| coefficients.next().unwrap()).collect();
    assert_eq!(drawn.len(), 1000);
}

#[test]
fn independent_rows_have_only_empty_dependencies() {
    let rows = (0..600).map(|i| vec![i, i + 1]).collect();
    assert_eq!(matrix::dependencies(rows, 601).unwrap(), [0; 600]);
}

#[test]
fn each_step_can_be_stopped() {
    let n = semiprime(120, 0);
    let parameters = Parameters::for_bits(120);
    let base = Base::new(&n, parameters.primes).unwrap();
    let (mut coefficients, sieve) = prepared(&base, &parameters);
    let places = coefficients.next().unwrap();
    assert!(stops(|| Base::new(&n, parameters.primes)));
    assert!(stops(|| coefficients.next()));
    assert!(stops(|| sieve.relations(&places, &Search::begin("a test"))));
    for columns in [10, 1000] {
        assert!(stops(|| matrix::dependencies(vec![vec![0, 1]; 20], columns)));
    }
}
