//! Guessing recovers equations, and finds none in random data.

use super::relations::q;
use crate::support::*;
use proptest::prelude::*;
use seriatim::guess::Relation;
use seriatim::*;

/// The guess from so many terms, which must go on as the series does.
fn recovered<R: Ring>(f: &Series<R>, terms: usize) -> Relation<R> {
    let guess = opaque(f).guess(terms).unwrap().expect("an equation is found");
    assert!(guess.spare() >= 3 && guess.series().agrees_to(f, terms + 40).unwrap());
    guess.relation().clone()
}

fn algebraic<R: Ring>(ring: R, weights: &[i64]) -> Series<R> {
    let (x, weights) = (Series::x(ring.clone()), weights.to_vec());
    Series::recursive(ring, |y| {
        1 + &x * (weights[0] + weights[1] * &x + weights[2] * y + (1 + weights[3] * &x) * y.pow(3))
    })
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_fraction_is_recovered(above in small_integers(1..9), below in small_integers(1..9), shift in 0..20usize) {
        let f = (1 + Series::from_integers(Rationals, above).shift(1)).shift(shift) / (3 + Series::from_integers(Rationals, below).shift(1));
        prop_assert!(matches!(recovered(&f, shift + 36), Relation::Rational(..)));
    }

    #[test]
    fn a_polynomial_equation_is_recovered(weights in prop::collection::vec(1..1_000_000_000_000i64, 4), shift in 0..3usize) {
        let f = algebraic(Integers, &weights).shift(shift);
        let Relation::Algebraic(polynomial) = recovered(&f, 30) else { panic!("it is algebraic") };
        prop_assert_eq!(polynomial, f.minimal_polynomial().unwrap());
        prop_assert!(matches!(recovered(&algebraic(field(), &weights), 30), Relation::Algebraic(_)));
    }

    #[test]
    fn a_recurrence_is_recovered(weights in prop::collection::vec(1..1000i64, 8), first in 1..9i64, second in -9..9i64) {
        let coefficients = [&weights[..2], &weights[2..5], &weights[5..]].map(|c| Poly::from_integers(Rationals, c.to_vec()));
        let f = Series::from_recurrence(&Recurrence::new(coefficients.into(), 2).unwrap(), vec![Rationals.int(first), Rationals.int(second)]);
        prop_assert!(matches!(recovered(&f, 30), Relation::Holonomic(_)));
    }

    #[test]
    fn random_terms_have_no_equation(terms in prop::collection::vec(any::<i16>(), 0..70), range in prop::sample::select(vec![2, 10, 30_000])) {
        let terms: Vec<i64> = terms.iter().map(|&c| i64::from(c).rem_euclid(range)).collect();
        prop_assume!(terms.len() >= 30 || range > 10);
        prop_assert!(Series::from_integers(Rationals, terms.clone()).guess(terms.len()).unwrap().is_none());
        prop_assert!(Series::from_integers(Zmod::new(2).unwrap(), terms.clone()).guess(terms.len()).unwrap().is_none());
    }

    #[test]
    fn the_polynomial_of_a_number_is_recovered(upper in prop::collection::vec(-9999..9999i64, 1..5), p in small_prime(), scale in -2..3i64) {
        let f = Poly::from_integers(Integers, [vec![i64::from(p) * 7, 1], upper].concat());
        let root = local::hensel_root(&f, &qp(p), 0).unwrap() * qp(p).element(p).pow(scale);
        let guess = root.guess(6, 200).unwrap().expect("it is algebraic");
        let value = guess.polynomial().coefficients().iter().rev().fold(qp(p).zero(), |sum, c| sum * &root + c);
        prop_assert!(guess.polynomial().degree() <= f.degree() && value.agrees_to(&qp(p).zero(), 500).unwrap());
    }
}

#[test]
fn famous_series_without_an_equation_get_none() {
    for text in [
        "1/eta(x)",
        "theta_3(x)",
        "sum(k=0, oo, x^(2^k))",
        "tan(x)",
        "1/(1 - x) + x^40*exp(exp(x) - 1)",
    ] {
        for terms in [47, 51, 64, 70, 100] {
            assert!(q(text).guess(terms).unwrap().is_none(), "{text}, {terms}");
        }
    }
    assert!(qp(5).element(6).log().guess(8, 100).unwrap().is_none());
    assert!((qp(7).element(2).sqrt() + qp(7).big_o(5)).guess(4, 100).unwrap().is_none());
}

#[test]
fn short_lists_and_long_ones_are_guessed() {
    assert_eq!(
        Series::from_integers(Integers, [1, 1, 2, 3, 5, 8, 13]).guess(7).unwrap().unwrap().spare(),
        4
    );
    assert!(matches!(recovered(&q("serlaplace(1/(1 - x))"), 9), Relation::Holonomic(_)));
    assert!(matches!(recovered(&q("0"), 12), Relation::Rational(..)));
    assert!(matches!(recovered(&q("1/(1 - x - x^300)"), 1000), Relation::Rational(..)));
    assert_eq!(kind(Series::x(Zmod::new(6).unwrap()).guess(30)), Some(ErrorKind::Domain));
}

#[test]
fn a_guess_proves_nothing_of_the_series_it_came_from() {
    let f = opaque(&z("1/sqrt(1 - 4*x)"));
    let guess = f.guess(30).unwrap().unwrap();
    assert!(briefly(|| f.equals(guess.series())).unwrap_err().is_undecided());
    assert_eq!(kind(f.recurrence()), Some(ErrorKind::Undecided));
}
