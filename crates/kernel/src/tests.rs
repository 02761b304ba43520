//! Every path of the arithmetic against `num-bigint` and the schoolbook, across each threshold.

use super::*;
use crate::integers::{dot::dot_with, multiply};
use crate::polynomials::convolve::convolve_with;
use crate::random::Random;
use crate::transforms::backend;
use crate::transforms::backend::Backend;
use crate::transforms::cyclic::PARALLEL_LENGTH;
use crate::words::limbs;
use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{Euclid, One, Signed, Zero};
use once_cell::sync::Lazy;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

static BACKENDS: Lazy<Vec<Backend>> = Lazy::new(|| Backend::available().collect());

/// Integers of every size up to 2^scale bits: random, all ones, or next to a power of two.
fn integer(scale: u32) -> impl Strategy<Value = BigInt> {
    (1..=scale, any::<u64>(), 0..8, any::<bool>()).prop_map(|(scale, seed, shape, negative)| {
        let bits = (1 << scale) - seed % (1 << (scale - 1));
        let n = match shape {
            0 => (BigInt::one() << bits) - 1,
            1 => (BigInt::one() << bits) + seed % 2,
            _ => Random::new(seed).bits(bits),
        };
        if negative { -n } else { n }
    })
}

/// Any modulus; or one that is 1 modulo a power of two, and may have the roots of unity or only look so.
fn modulus() -> impl Strategy<Value = WordModulus> {
    let special = vec![
        257,
        12_289,
        65_537,
        998_244_353,
        1_073_479_681,
        2_013_265_921,
        257 * 7681,
        (1 << 32) + 1,
        (1 << 20) + 1,
        backend::PRIMES[1],
    ];
    let any = (any::<u64>(), 0..63u32).prop_map(|(m, shift)| (m >> shift).max(2));
    prop_oneof![any, prop::sample::select(special)].prop_map(WordModulus::new)
}

fn residues(m: &WordModulus, length: usize, seed: u64) -> Vec<u64> {
    let mut random = Random::new(seed);
    let largest = seed.is_multiple_of(3);
    (0..length).map(|_| if largest { m.value() - 1 } else { random.word() % m.value() }).collect()
}

fn schoolbook(m: &WordModulus, a: &[u64], b: &[u64], out: &mut [u64]) {
    for (i, &a) in a.iter().enumerate() {
        for (slot, &b) in out[i..].iter_mut().zip(b) {
            *slot = ((u128::from(*slot) + u128::from(a) * u128::from(b)) % u128::from(m.value()))
                as u64;
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 200, ..Default::default() })]

    #[test]
    fn word_products_agree(m in modulus(), a in 1..700usize, b in 1..700usize, seed: u64) {
        let (a, b) = (residues(&m, a, seed), residues(&m, b, seed / 2));
        let mut expected = vec![0; a.len() + b.len() - 1];
        schoolbook(&m, &a, &b, &mut expected);
        let start = seed as usize % a.len();
        for backend in BACKENDS.iter() {
            prop_assert_eq!(&convolve_with(backend, &m, &a, &b, 0..expected.len()), &expected, "{}", backend.name);
            prop_assert_eq!(&convolve_with(backend, &m, &a, &b, start..a.len()), &expected[start..a.len()], "{}", backend.name);
        }
    }

    /// The lengths pass the block that fits the cache, where the schoolbook is too slow to compare with.
    #[test]
    fn long_word_products_agree_with_the_portable_ones(m in modulus(), lengths in [128..6000usize, 128..6000usize], seed: u64) {
        let (a, b) = (residues(&m, lengths[0], seed), residues(&m, lengths[1], seed / 2));
        let product = |backend| convolve_with(backend, &m, &a, &b, 0..a.len() + b.len() - 1);
        let (portable, others) = BACKENDS.split_last().unwrap();
        prop_assert_eq!(portable.name, "portable");
        let expected = product(portable);
        for backend in others {
            prop_assert!(product(backend) == expected, "{}", backend.name);
        }
    }

    #[test]
    fn products_of_tiny_residues_agree_around_the_narrow_prime(m in 2..4000u64, length in 600..900usize, seed: u64) {
        let m = WordModulus::new(m);
        let (a, b) = (residues(&m, length, seed), residues(&m, length, seed / 3 * 3 + seed % 2));
        let mut expected = vec![0; 2 * length - 1];
        schoolbook(&m, &a, &b, &mut expected);
        for backend in BACKENDS.iter() {
            prop_assert_eq!(&convolve_with(backend, &m, &a, &b, 0..expected.len()), &expected, "{}", backend.name);
        }
    }

    #[test]
    fn a_recurrence_on_words_is_followed(m in modulus(), length in 0..40usize, count in 0..90usize, seed: u64) {
        let (f, given) = (residues(&m, length, seed), residues(&m, count, seed / 2));
        let mut sums = Vec::new();
        let terms = recur_words(&m, &f, count, |n, sum| {
            sums.push(sum);
            given[n]
        });
        let mut expected = vec![0; length + count + 1];
        schoolbook(&m, &f[length.min(1)..], &given, &mut expected[1..]);
        prop_assert_eq!((&terms, &sums[..]), (&given, &expected[..count]));
    }

    #[test]
    fn wide_products_agree(m in integer(10), lengths in [1..200usize, 1..200usize], seed: u64) {
        let (m, mut random) = (m.abs() + (BigInt::one() << 64u8), Random::new(seed));
        let wide = WideModulus::new(m.magnitude());
        prop_assert_eq!(wide.is_some(), m.bits() <= 1024);
        let Some(wide) = wide else { return Ok(()) };
        let [a, b] = lengths.map(|length| {
            let term = |_| if seed.is_multiple_of(3) { &m - 1 } else { random.bits(m.bits()) };
            (0..length).map(term).collect::<Vec<BigInt>>()
        });
        let packed = |f: &[BigInt]| -> Vec<u64> {
            let padded = |c: &BigInt| c.mod_floor(&m).to_u64_digits().1.into_iter().chain([0; 16]).take(wide.width());
            f.iter().flat_map(padded).collect()
        };
        let (start, expected) = (seed as usize % a.len(), convolve_integers(&a, &b, usize::MAX));
        let mut found = wide.product(&packed(&a), &packed(&b), start..expected.len());
        prop_assert_eq!(&found, &packed(&expected[start..]));
        wide.subtract_from(&packed(&b[..1]), &mut found);
        let mut difference: Vec<_> = expected[start..].iter().map(|c| -c).collect();
        difference[0] += &b[0];
        prop_assert_eq!(found, packed(&difference));
    }

    #[test]
    fn sums_of_block_products_agree(m in modulus(), pairs in 1..=64usize, log in 5..8usize, seed: u64) {
        let (a, b) = (residues(&m, 1 << log, seed), residues(&m, 1 << log, seed / 2));
        let mut expected = vec![0; 2 << log];
        (0..pairs).for_each(|_| schoolbook(&m, &a, &b, &mut expected));
        for backend in BACKENDS.iter() {
            let (mut plan, mut sum) = (BlockPlan::with(backend, m, 1 << log, pairs), vec![1; 2 << log]);
            let (a, b) = (plan.transform(&a), plan.transform(&b));
            plan.advance(&vec![[&a, &b]; pairs - pairs / 3], pairs / 3, &mut sum[..1 << log]);
            plan.advance(&[], 0, &mut sum[1 << log..]);
            prop_assert_eq!(&sum, &expected, "{}", backend.name);
        }
    }

    #[test]
    fn integer_products_agree(a in integer(19), b in integer(19)) {
        prop_assert_eq!(mul(&a, &b), &a * &b);
        let (a, b) = ((a.magnitude() + 1u32) << 1100, (b.magnitude() + 1u32) << 1100);
        let (product, square): (BigUint, BigUint) = (&a * &b, &a * &a);
        for backend in BACKENDS.iter() {
            prop_assert_eq!(&multiply::mul_with(backend, &a, &b), &product, "{}", backend.name);
            prop_assert_eq!(&multiply::mul_with(backend, &a, &a), &square, "{}", backend.name);
        }
    }

    #[test]
    fn dot_products_agree(pairs in prop::collection::vec((integer(15), integer(15), 0..600u32), 0..40)) {
        let pairs: Vec<_> = pairs.iter().map(|(a, b, shift)| ((a << shift) - a, (b << shift) - b)).collect();
        let expected: BigInt = pairs.iter().map(|(a, b)| 8 * a * b).sum();
        for backend in BACKENDS.iter() {
            let mut repeated = pairs.iter().flat_map(|(a, b)| [(a, b); 8]);
            prop_assert_eq!(&dot_with(backend, &mut repeated), &expected, "{}", backend.name);
        }
    }

    #[test]
    fn division_agrees(q in integer(18), d in integer(18), r in integer(8), shift in 0..2u32) {
        let d = (d.abs() + 2) << (shift * 13_000) | BigInt::from(shift);
        let a = (&q << (shift * 13_000)) * &d + r;
        prop_assert_eq!(div_floor(&a, &d), a.div_rem_euclid(&d));
        prop_assert_eq!(Divisor::new(-&d).div_floor(&a), a.div_rem_euclid(&-d));
    }

    #[test]
    fn rows_agree(a in integer(14), d in integer(14), r in integer(14), is_close: bool) {
        let (a, d) = (a.magnitude(), d.magnitude() << 128u32 | r.magnitude() | BigUint::one());
        let d = &d << (d.bits().wrapping_neg() % 64 + 64);
        let rest = if is_close { &d - 1u32 } else { r.magnitude() % &d };
        for backend in BACKENDS.iter() {
            let mut all = vec![0; limbs::count(a) + limbs::count(&d) + 1];
            backend.rows.add_product(&mut all, &limbs_of(a), d.iter_u64_digits());
            prop_assert_eq!(to_natural(&all), a * &d);
            limbs::add(&mut all, &limbs_of(&rest));
            backend.rows.divide(&mut all, &limbs_of(&d));
            let (low, high) = all.split_at(limbs::count(&d));
            prop_assert_eq!([&to_natural(low), &to_natural(high)], [&rest, a]);
        }
    }

    #[test]
    fn exact_sums_agree(bits in 1..=50u32, lengths in [1..70usize, 1..9usize], products in 1..30usize, seed: u64) {
        let m = WordModulus::new(1 << bits);
        let (mut plan, mut sums) = (ExactPlan::new(m.value(), lengths, products), vec![0; lengths[0] + lengths[1] - 1]);
        for k in 0..products as u64 {
            let [a, b] = lengths.map(|length| residues(&m, length, seed / 2 + 3 * k));
            for (i, &a) in a.iter().enumerate() {
                sums[i..].iter_mut().zip(&b).for_each(|(sum, &b)| *sum += i128::from(a) * i128::from(b));
            }
            plan.push([&a, &b]);
        }
        plan.subtract((0..products).map(|k| [k, k]), &mut sums);
        prop_assert!(sums.iter().all(|&sum| sum == 0));
    }

    #[test]
    fn gcd_and_inverse_agree(a in integer(16), b in integer(16), common in integer(12)) {
        let (x, y) = (&a * &common, (&b + &a) * &common);
        prop_assert_eq!(gcd(&x, &y), x.gcd(&y));
        let m = (&b + &a).abs() + 2;
        match inverse_mod(&a, &m) {
            Some(inverse) => prop_assert!((inverse * a).mod_floor(&m).is_one()),
            None => prop_assert!(!a.gcd(&m).is_one()),
        }
    }

    #[test]
    fn decimal_conversion_agrees(n in integer(17)) {
        let text = n.to_string();
        prop_assert_eq!(&to_decimal(&n), &text);
        prop_assert_eq!(from_decimal(text.trim_start_matches('-').as_bytes()), n.abs());
    }

    #[test]
    fn polynomial_products_agree(
        a in prop::collection::vec(integer(12), 1..40),
        b in prop::collection::vec(integer(7), 1..90),
        height in 0..3000u32,
    ) {
        let b: Vec<BigInt> = b.iter().map(|c| (c << height) - c).collect();
        let mut expected = vec![BigInt::zero(); a.len() + b.len() - 1];
        for (i, a) in a.iter().enumerate() {
            expected[i..].iter_mut().zip(&b).for_each(|(slot, b)| *slot += a * b);
        }
        prop_assert_eq!(convolve_integers(&a, &b, usize::MAX), expected);
    }

    #[test]
    fn products_of_small_and_sparse_polynomials_agree(lengths: [u8; 2], heights in [0..130u64, 0..130u64], stride in 1..12u64, seed: u64) {
        let mut random = Random::new(seed);
        let [a, b] = [0, 1].map(|k| {
            let term = |_| random.bits(heights[k]) * [1, -1, 0][(random.word() % (2 * stride)).min(2) as usize];
            (0..=lengths[k]).map(term).collect::<Vec<BigInt>>()
        });
        for (a, b) in [(&a, &b), (&a, &a)] {
            let expected: Vec<BigInt> = (0..a.len()).map(|n| a[..=n].iter().rev().zip(b).map(|(a, b)| a * b).sum()).collect();
            prop_assert_eq!(convolve_integers(a, b, a.len()), expected);
        }
    }

    #[test]
    fn a_matrix_is_applied_with_its_signs(matrix in [[integer(17), integer(15)], [integer(15), integer(17)]], pairs in [[integer(17), integer(17)], [integer(16), integer(9)]]) {
        let expected = pairs.each_ref().map(|[a, b]| [0, 1].map(|row| &matrix[0][row] * a + &matrix[1][row] * b));
        let mut pairs = pairs;
        multiply::apply_matrix(&matrix, &mut pairs.each_mut());
        prop_assert_eq!(pairs, expected);
    }
}

#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
#[test]
fn neon_comes_first_on_arm_and_has_lanes_of_32_bits() {
    assert_eq!(BACKENDS.iter().map(|b| b.name).collect::<Vec<_>>(), ["neon", "portable"]);
    let words = |m| BACKENDS[0].channel(m, 64).unwrap().words(64);
    assert_eq!([words(998_244_353), words(backend::PRIMES[0])], [32, 64]);
}

#[test]
fn threaded_and_four_prime_products_are_exact() {
    for limbs in [PARALLEL_LENGTH, 4_160_000, 4_200_000] {
        let bits = 64 * limbs;
        let ones = (BigInt::one() << bits) - 1;
        let expected = (BigInt::one() << (2 * bits)) - (BigInt::one() << (bits + 1)) + 1;
        assert!(mul(&ones, &ones) == expected);
    }
}

#[test]
fn threaded_decimal_conversion_is_exact() {
    let text = "1234567".repeat(40_000);
    let n = from_decimal(text.as_bytes());
    assert!(&n * 9_999_999 == (pow(&10.into(), 280_000) - 1) * 1_234_567);
    assert!(to_decimal(&n) == text);
}

#[test]
fn a_stop_is_noticed_while_a_huge_buffer_gets_its_pages() {
    use crate::budget::{self, Budget};
    use crate::error::ErrorKind;
    use crate::words::buffer::{Buffer, TOUCHED_FROM};
    use std::sync::{Arc, atomic::AtomicBool};

    let is_zero = || budget::stoppable(|| Ok(Buffer::new(TOUCHED_FROM).iter().all(|&w| w == 0)));
    let cancelled = Budget::new().with_cancel_flag(Arc::new(AtomicBool::new(true)));
    assert_eq!(cancelled.run(is_zero).unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(is_zero().unwrap());
}
