//! Each method against the equation that defines its result. A method that gives up fails.

use super::*;
use crate::algebra::field::FiniteField;
use crate::algebra::poly::{self, Poly};
use crate::algebra::ring::{BigZmod, Integers, Internal, Rationals, Ring, Table, Zmod};
use crate::random::Random;
use num_bigint::BigInt;
use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

const OPERATIONS: [Operation; 8] = [
    Operation::Quotient,
    Operation::Exp,
    Operation::Root(2),
    Operation::Root(3),
    Operation::Root(4),
    Operation::Composition,
    Operation::Reversion,
    Operation::Log,
];

/// Gives two lists the first terms that an operation needs; `unit` is one of the ring.
fn operands<R: Ring>(
    ring: &R,
    operation: Operation,
    [mut f, mut g]: [Vec<R::Element>; 2],
    unit: R::Element,
) -> [Vec<R::Element>; 2] {
    match operation {
        Operation::Quotient => g[0] = unit,
        Operation::Power(_) => {}
        Operation::Exp => f[0] = ring.zero(),
        Operation::Log => f[0] = ring.one(),
        Operation::Root(degree) => (f[0], g) = (ring.pow(&unit, degree.into()), vec![unit]),
        Operation::Composition => g[0] = ring.zero(),
        Operation::Reversion => (f[0], f[1]) = (ring.zero(), unit),
    }
    [f, g]
}

fn solves<R: Ring>(ring: &R, job: &Job<'_, R::Element>, result: Option<Vec<R::Element>>) -> bool {
    let (terms, n) = (result.expect("the ring has a method"), job.count);
    assert_eq!(terms.len(), n);
    let [f, g, y] =
        [job.operands[0], job.operands[1], &terms].map(|f| Poly::trusted(ring.clone(), f.to_vec()));
    let at = |f: &Poly<R>, g: &Poly<R>| {
        f.with(poly::substitute(ring, f.coefficients(), g.coefficients(), n))
    };
    let residual = match job.operation {
        Operation::Quotient => &y * g - f,
        Operation::Exp => {
            (y.derivative() - f.derivative() * &y).shift(1) + y.truncate(1)
                - Poly::one(ring.clone())
        }
        Operation::Log => (y.derivative() * &f - f.derivative()).shift(1) + y.truncate(1),
        Operation::Root(degree) => {
            (1..degree).fold(y.clone(), |power, _| (power * &y).truncate(n)) - f + y.truncate(1) - g
        }
        Operation::Power(exponent) => f.pow(exponent as u32) - &y,
        Operation::Composition => at(&f, &g) - &y,
        Operation::Reversion => at(&f, &y) - Poly::x(ring.clone()),
    };
    residual.truncate(n).is_zero()
}

/// Fractions with one of several patterns of denominators and of zeros.
fn fractions(length: usize, seed: u64) -> Vec<BigRational> {
    let (mut random, mut factorial) = (Random::new(seed), BigInt::from(1));
    let term = |n: usize| {
        factorial *= n.max(1);
        let below = match seed % 6 {
            0 => factorial.clone(),
            1 => BigInt::from(n + 1).pow(2),
            2 => BigInt::from(12).pow(n as u32),
            3 => (1 + random.word() % 30).into(),
            4 => 1001.into(),
            _ => 1.into(),
        };
        let above = random.bits(1 + seed / 6 % 4 * 30) * [1, -1, 0][random.word() as usize % 3];
        BigRational::new(above * u8::from(!(seed / 24).is_multiple_of(3) || n % 2 == 1), below)
    };
    (0..length).map(term).collect()
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 120, failure_persistence: None, ..Default::default() })]

    #[test]
    fn words_solve_their_equations(
        operation in prop::sample::select(&OPERATIONS[..]),
        m in prop::sample::select(vec![12_289, 998_244_353, 1_000_000_007, 2_013_265_921, 10_007 * 10_009, (1 << 61) - 1, u64::MAX - 58]),
        lengths in [2..1200usize, 2..1200usize],
        count in prop_oneof![2..40usize, 2..1200usize],
        seed: u64,
    ) {
        let (ring, mut random) = (Zmod::new(m).unwrap(), Random::new(seed));
        let all = operands(&ring, operation, lengths.map(|length| (0..length).map(|_| random.word() % m).collect()), 5);
        let job = Job::new(operation, [&all[0], &all[1]], count);
        prop_assert!(solves(&ring, &job, modulo(&ring, &job)));
    }

    #[test]
    fn powers_of_integers_agree(exponent in 3..14u64, length in 1..120usize, bits in 1..70u64, stride in 1..9usize, seed: u64) {
        let mut random = Random::new(seed);
        let f: Vec<_> = (0..length).map(|n| (random.bits(bits) - random.bits(bits)) * u8::from(n % stride == 0)).collect();
        let job = Job::new(Operation::Power(exponent), [&f, &[]], 100);
        prop_assert!(solves(&Integers, &job, over_integers(&job)));
        let by_squaring = crate::kernel::power_of_integers(job.operands[0], exponent, 100);
        prop_assert!(solves(&Integers, &job, Some(by_squaring)));
    }

    #[test]
    fn integers_end_before_the_first_fraction(degree in 1..4u32, length in 2..90usize, fault in 1..150usize, bits in prop::sample::select(vec![4, 70]), seed: u64) {
        let mut random = Random::new(seed);
        let [y, g] = [(); 2].map(|()| Poly::from_integers(Integers, (0..length).map(|n| if n == 0 { 6.into() } else { random.bits(bits) - random.bits(bits) })));
        let (operation, f, g) = match degree {
            1 => (Operation::Quotient, &y * &g, g),
            _ => (Operation::Root(degree), y.pow(degree), y.truncate(1)),
        };
        let f = f + Poly::one(Integers).shift(fault);
        let one = BigInt::from(1);
        let all = [&f, &g].map(|f| f.coefficients().iter().map(|c| (c, &one)).collect::<Vec<_>>());
        let job = Job::new(operation, [&all[0], &all[1]], 100);
        let expected: Vec<_> = (0..fault.min(100)).map(|n| y.coefficient(n)).collect();
        prop_assert_eq!(&fractions::integers_by_primes(&job).unwrap(), &expected);
        if bits < 70 {
            prop_assert_eq!(&direct::over_integers(&job).unwrap(), &expected);
        }
    }

    #[test]
    fn short_jobs_over_integers_solve_their_equations(
        operation in prop::sample::select(vec![Operation::Quotient, Operation::Composition, Operation::Reversion]),
        lengths in [2..40usize, 2..40usize],
        count in 2..40usize,
        seed: u64,
    ) {
        let mut random = Random::new(seed);
        let lists = lengths.map(|length| (0..length).map(|_| random.bits(40) - random.bits(40)).collect());
        let all = operands(&Integers, operation, lists, [1, -1][seed as usize % 2].into());
        let job = Job::new(operation, [&all[0], &all[1]], count);
        prop_assert!(solves(&Integers, &job, over_integers(&job)));
    }

    #[test]
    fn small_fractions_solve_their_equations_directly(
        operation in prop::sample::select([&OPERATIONS[..5], &[Operation::Power(3), Operation::Power(5)]].concat()),
        lengths in [2..14usize, 2..14usize],
        unit in prop::sample::select(vec![(1, 1), (-1, 1), (6, 1), (1, 4), (-10, 9)]),
        count in 1..70usize,
        seed: u64,
    ) {
        let (mut random, unit) = (Random::new(seed), BigRational::new(unit.0.into(), unit.1.into()));
        let mut fraction = |_| BigRational::new(random.bits(3) - random.bits(3), random.bits(3) + 1);
        let mut lists = lengths.map(|length| (0..length).map(&mut fraction).collect::<Vec<_>>());
        lists[0][0] = unit.clone() * BigInt::from(7);
        let all = operands(&Rationals, operation, lists, unit);
        let job = Job::new(operation, [&all[0], &all[1]], count);
        let parts = all.each_ref().map(|f| f.iter().map(|c| (c.numer(), c.denom())).collect());
        let result = direct::over_rationals(&job.on(&parts));
        prop_assert!(result.iter().flatten().all(|c| c.reduced().denom() == c.denom()));
        prop_assert!(solves(&Rationals, &job, result));
    }

    #[test]
    fn residues_of_a_few_limbs_are_multiplied_and_divided(bits in 65..400u64, lengths in [1..90usize, 12..90usize], count in 12..130usize, seed: u64) {
        let mut random = Random::new(seed);
        let ring = BigZmod::new(((BigInt::from(1) << bits) + random.bits(bits)) * 3 + 1).unwrap();
        let lists = lengths.map(|length| (0..length).map(|_| ring.integer(&random.bits(bits + 9))).collect());
        let [a, b] = operands(&ring, Operation::Quotient, lists, 3.into());
        let expected: Vec<_> = Integers.convolve_low(&a, &b, count).iter().map(|c| ring.integer(c)).collect();
        prop_assert_eq!(ring.convolve_low(&a, &b, count), expected);
        let job = Job::new(Operation::Quotient, [&a, &b], count);
        prop_assert!(solves(&ring, &job, ring.table(Internal).at_once(&job)));
    }

    #[test]
    fn series_over_finite_fields_are_multiplied_and_divided(
        (p, degree) in prop::sample::select(vec![(2, 1), (2, 9), (3, 4), (101, 3), ((1 << 61) - 1, 2), (u64::MAX - 58, 2)]),
        has_storey: bool,
        lengths in [1..24usize, 1..24usize],
        count in 1..40usize,
        seed: u64,
    ) {
        let mut field = FiniteField::with_order(BigInt::from(p).pow(degree)).unwrap();
        let mut random = Random::new(seed);
        let mut element = |field: &FiniteField| field.element((0..field.degree()).map(|_| (random.word() % p).into()));
        if has_storey && p < 1000 {
            let cubics = std::iter::repeat_with(|| vec![element(&field), element(&field), field.zero(), field.one()]);
            let mut larger = cubics.filter_map(|f| field.extend(&Poly::trusted(field.clone(), f), "b").ok());
            field = larger.next().unwrap();
        }
        let lists = lengths.map(|length| (0..length).map(|_| element(&field)).collect());
        let [a, b] = operands(&field, Operation::Quotient, lists, field.generator());
        let mut expected = vec![field.zero(); a.len() + b.len() - 1];
        for (i, a) in a.iter().enumerate() {
            expected[i..].iter_mut().zip(&b).for_each(|(sum, b)| *sum = field.add(sum, &field.mul_as_polynomials(a, b)));
        }
        prop_assert_eq!(&field.convolve(&a, &b), &expected);
        prop_assert_eq!(&poly::karatsuba(&field, &a, &b), &expected);
        let job = Job::new(Operation::Quotient, [&a, &b], count);
        prop_assert!(solves(&field, &job, field.table(Internal).at_once(&job)));
    }

    #[test]
    fn a_recurrence_is_followed_in_lowest_terms(weights in prop::collection::vec(1..9i64, 4), sign in prop::sample::select(vec![1, -1])) {
        let terms = [(0, vec![sign * weights[0], sign * 2]), (1, vec![weights[1]]), (3, vec![weights[2], -weights[3]])];
        let terms = terms.map(|(i, c)| (i, Poly::from_integers(Rationals, c)));
        let mut all: Vec<_> = [1, 2, 3].map(|c| BigRational::new(c.into(), BigInt::from(30).pow(90))).into();
        for n in 3..40 {
            let [first, second, third] = terms.each_ref().map(|(_, c)| c.evaluate(&Rationals.int(n as i64)));
            all.push(-(second * &all[n - 1] + third * &all[n - 3]) / first);
        }
        let raw = |all: &[BigRational]| all.iter().cloned().map(BigRational::into_raw).collect::<Vec<_>>();
        let terms = terms.each_ref().map(|(i, c)| (*i, c.coefficients()));
        prop_assert_eq!(raw(&follow(&terms, &all[..5], 35).unwrap()), raw(&all[5..]));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), cases: 1500, failure_persistence: None, ..Default::default() })]

    #[test]
    fn fractions_solve_their_equations(
        operation in prop::sample::select(&OPERATIONS[..7]),
        lengths in [2..30usize, 2..30usize],
        unit in prop::sample::select(vec![(1, 1), (-1, 1), (6, 1), (1, 4), (-10, 9)]),
        seeds: [u64; 2],
    ) {
        let lists = [0, 1].map(|k| fractions(lengths[k], seeds[k]));
        let all = operands(&Rationals, operation, lists, BigRational::new(unit.0.into(), unit.1.into()));
        let job = Job::new(operation, [&all[0], &all[1]], 12 + seeds[0] as usize % 15);
        let parts = all.each_ref().map(|f| f.iter().map(|c| (c.numer(), c.denom())).collect());
        let result = fractions::by_primes(&job.on(&parts));
        prop_assert!(result.iter().flatten().all(|c| c.reduced().denom() == c.denom()));
        prop_assert!(solves(&Rationals, &job, result));
    }
}

#[test]
fn a_bound_that_is_far_too_large_ends_after_a_probe() {
    let f = Poly::from_integers(Rationals, [3].into_iter().chain([1; 80]));
    let job = Job::new(Operation::Quotient, [f.coefficients(), f.coefficients()], 4000);
    assert_eq!(over_rationals(&job).unwrap().len(), 250);
}
