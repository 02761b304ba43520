//! Each method for products against the definition, at sizes on both sides of its threshold.

use super::*;
use crate::algebra::bulk::Operation;
use crate::algebra::ring::{Integers, Rationals, Zmod};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

type Terms = Vec<(Vec<Exponent>, i64)>;

fn ring(choice: usize, weights: &[u32]) -> Polynomials {
    let bases = [
        Dynamic::new(&Integers),
        Dynamic::new(&Rationals),
        Dynamic::new(&Zmod::new(998_244_353).unwrap()),
    ];
    let names = (0..weights.len()).map(|n| format!("x{n}")).collect();
    Polynomials::new(&bases[choice], names, weights.into(), weights.iter().all(|&w| w == 0))
        .unwrap()
}

/// Over Q the coefficients are over 6.
fn polynomial(ring: &Polynomials, terms: &Terms) -> Polynomial {
    let base = ring.base();
    let scale = base.inverse(&base.int(6)).unwrap_or_else(|| base.one());
    ring.of_terms(
        terms
            .iter()
            .map(|(e, c)| (e[..ring.count()].into(), base.mul(&base.int(*c), &scale)))
            .collect(),
    )
}

fn plain_product(ring: &Polynomials, a: &Polynomial, b: &Polynomial) -> Polynomial {
    let mut terms = Vec::new();
    for (e, c) in ring.terms(a) {
        terms.extend(ring.terms(b).map(|(f, d)| {
            (e.iter().zip(f).map(|(e, f)| e + f).collect(), ring.base().mul(&c, &d))
        }));
    }
    ring.of_terms(terms)
}

fn forms(ring: &Polynomials, a: &Polynomial, count: usize) -> Vec<Polynomial> {
    let mut all = vec![ring.zero(); count];
    for (degree, form) in ring
        .classes(a, &|e| ring.degree(e))
        .into_iter()
        .filter(|(degree, _)| *degree < count as i64)
    {
        all[degree as usize] = form;
    }
    all
}

fn texts(ring: &Polynomials, all: &[Polynomial]) -> Vec<String> {
    all.iter().map(|a| ring.format(a)).collect()
}

fn terms(exponents: std::ops::Range<Exponent>, most: usize) -> impl Strategy<Value = Terms> {
    prop::collection::vec((prop::collection::vec(exponents, 40), -9..9i64), 0..most)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, rng_seed: RngSeed::Fixed(25), failure_persistence: None, ..Default::default() })]

    #[test]
    fn laurent_products_quotients_and_roots(
        base in 0..3usize,
        count in prop::sample::select(vec![1, 2, 3, 8, 40]),
        [a, b] in [terms(-4..4, 70), terms(-4..4, 70)],
    ) {
        let ring = ring(base, &vec![0; count]);
        let [a, b] = [&a, &b].map(|terms| polynomial(&ring, terms));
        let product = ring.mul(&a, &b);
        prop_assert_eq!(ring.format(&product), ring.format(&plain_product(&ring, &a, &b)));
        prop_assert!(ring.equal(&ring.dot([(&a, &b), (&b, &b)].into_iter()), &ring.mul(&ring.add(&a, &b), &b)));
        if b.len() > 1 && count < 8 {
            prop_assert!(ring.equal(&ring.divide(&product, &b).unwrap(), &a));
            prop_assert!(ring.try_divide(&ring.add(&product, &ring.one()), &b).unwrap().is_none());
            let root = ring.root(&ring.mul(&b, &b), 2).unwrap();
            prop_assert!(ring.equal(&root, &b) || ring.equal(&root, &ring.neg(&b)));
            prop_assert!(ring.try_root(&ring.mul(&ring.mul(&b, &b), &ring.variable(0)), 2).unwrap().is_none());
        }
    }

    #[test]
    fn products_of_series_of_forms(
        base in 0..3usize,
        weights in prop::sample::select(vec![vec![1, 1], vec![2, 3], vec![1, 1, 1], vec![1, 0], vec![3, 1, 2]]),
        [a, b] in [terms(0..7, 200), terms(0..7, 200)],
        count in 1..30usize,
        skipped in 0..3usize,
    ) {
        let ring = ring(base, &weights);
        let [a, b] = [&a, &b].map(|terms| forms(&ring, &polynomial(&ring, terms), 24));
        let term = |n: usize| {
            let pairs = a[skipped..].iter().enumerate().filter_map(|(i, f)| Some((f, b.get(n.checked_sub(i)?)?)));
            pairs.fold(ring.zero(), |sum, (f, g)| ring.add(&sum, &plain_product(&ring, f, g)))
        };
        let expected = Vec::from_iter((0..count).map(term));
        prop_assert_eq!(texts(&ring, &ring.convolve_low(&a[skipped..], &b, count)), texts(&ring, &expected));
    }

    #[test]
    fn quotients_by_one_variable(
        weights in prop::sample::select(vec![vec![1, 1], vec![2, 1], vec![1, 1, 1]]),
        a in terms(0..7, 60),
        b in prop::collection::vec(terms(0..7, 99), 9).prop_map(|all| all.concat()),
        skipped in 0..3usize,
    ) {
        let (ring, count) = (ring(2, &weights), 20);
        let [a, mut b] = [&a, &b].map(|terms| forms(&ring, &ring.add(&polynomial(&ring, terms), &ring.pow(&ring.variable(1), 4)), count));
        b[0] = ring.int(3);
        let quotient = ring.at_once(&Job::new(Operation::Quotient, [&a[skipped..], &b], count - skipped)).unwrap();
        prop_assert_eq!(texts(&ring, &ring.convolve_low(&quotient, &b, count - skipped)), texts(&ring, &a[skipped..]));
    }
}
