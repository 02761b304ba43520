//! Weierstrass's preparation and division.

use super::{Terms, agree, opaque, plane, read, sum, terms, variables};
use crate::support::{field, kind, properties, qp, seeded};
use proptest::prelude::*;
use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::*;

/// The polynomial in the last variable that has these coefficients.
fn assembled<R: Ring>(
    all: &Variables<R>,
    coefficients: &[MultivariateSeries<R>],
) -> MultivariateSeries<R> {
    let last = all.generators().pop().unwrap();
    coefficients.iter().rev().fold(all.polynomial([]), |sum, c| sum * &last + c.in_variables(all))
}

/// A unit, and a Weierstrass polynomial in z whose coefficients have these terms.
fn parts<R: Ring>(
    space: &Variables<R>,
    unit: &Terms,
    lower: &[Terms],
) -> [MultivariateSeries<R>; 2] {
    let plane = variables(space.ring().clone(), 2);
    let coefficients =
        lower.iter().map(|terms| sum(&plane, terms)).chain([plane.constant(space.ring().one())]);
    [1 / (1 - sum(space, unit)), assembled(space, &Vec::from_iter(coefficients))]
}

fn is_recovered<R: Ring>(space: &Variables<R>, unit: &Terms, lower: &[Terms]) {
    let [unit, polynomial] = parts(space, unit, lower);
    for f in [&unit * &polynomial, opaque(&(&unit * &polynomial))] {
        let prepared = f.prepare().unwrap();
        assert_eq!(prepared.lambda(), lower.len());
        agree(&prepared.series(), &polynomial, 6);
        agree(&assembled(space, prepared.polynomial()), &polynomial, 6);
        agree(&prepared.unit(), &unit, 5);
    }
}

fn lower() -> impl Strategy<Value = Vec<Terms>> {
    prop::collection::vec(terms(2, 3), 0..4)
}

properties! {
    #![proptest_config(seeded(20))]

    #[test]
    fn a_product_is_taken_apart_again(unit in terms(3, 4), lower in lower(), weights in [1..3u32, 1..3u32, 1..4u32]) {
        is_recovered(&variables(Integers, 3), &unit, &lower);
        is_recovered(&variables(field(), 3).with_weights(&weights).unwrap(), &unit, &lower);
        is_recovered(&variables(Zmod::new(8).unwrap(), 3), &unit, &lower);
    }

    #[test]
    fn over_q_a_polynomial_is_prepared_as_any_series_is(all in terms(3, 6), power in 1..4i64, above in 1..7i64, below in 1..5i64) {
        let space = variables(Rationals, 3);
        let z = space.generators().remove(2);
        let f = above * z.pow(power) + sum(&space, &all) * (z.pow(power) + read(&space, "x + y")) / below;
        let [fast, plain] = [f.prepare().unwrap(), opaque(&f).prepare().unwrap()];
        agree(&fast.series(), &plain.series(), 7);
        agree(&fast.unit(), &plain.unit(), 6);
    }

    #[test]
    fn a_division_adds_up(unit in terms(3, 4), lower in lower(), dividend in terms(3, 4)) {
        let space = variables(field(), 3);
        let ([unit, polynomial], g) = (parts(&space, &unit, &lower), sum(&space, &dividend).exp());
        let f = unit * polynomial;
        let division = f.prepare().unwrap().divide(&g).unwrap();
        prop_assert_eq!(division.remainder().len(), lower.len());
        agree(&(division.quotient() * f + assembled(&space, division.remainder())), &g, 7);
    }

    #[test]
    fn the_bound_says_how_much_input_is_needed(unit in terms(3, 4), lower in lower(), degree in 1..5usize) {
        let [unit, polynomial] = parts(&variables(field(), 3), &unit, &lower);
        let f = unit * polynomial;
        let prepared = opaque(&f).prepare().unwrap();
        let rough = f.big_o(prepared.input_degree(degree).unwrap()).prepare().unwrap();
        rough.polynomial().iter().zip(prepared.polynomial()).for_each(|(a, b)| agree(a, b, degree));
    }

    #[test]
    fn at_a_prime_a_product_is_taken_apart_again(unit in terms(2, 3), lower in prop::collection::vec((terms(1, 2), -2..3i64), 1..3), mu in 0..2u32) {
        let (plane, line) = (variables(qp(3), 2), variables(qp(3), 1));
        let mut wanted = Vec::from_iter(lower.iter().map(|(terms, c)| sum(&line, terms) + 3 * c));
        wanted.push(line.constant(qp(3).element(1)));
        let f = 3i64.pow(mu) * (2 + sum(&plane, &unit)) * assembled(&plane, &wanted);
        let prepared = f.prepare_at_prime().unwrap();
        prop_assert_eq!((prepared.mu(), prepared.lambda()), (i64::from(mu), lower.len()));
        let is_zero = |f: MultivariateSeries<Qp>| f.terms(4).unwrap().iter().all(|(_, c)| c.modulo(6).unwrap() == 0.into());
        prop_assert!(prepared.polynomial().iter().zip(&wanted).all(|(a, b)| is_zero(a - b)));
        let g = 1 / (1 - sum(&plane, &unit));
        let division = prepared.divide(&g).unwrap();
        prop_assert!(is_zero(division.quotient() * f + assembled(&plane, division.remainder()) - g));
    }
}

#[test]
fn a_series_that_is_not_regular_is_offered_other_coordinates() {
    for text in ["x*y", "x*sin(y) + x^3", "x*(x - y)"] {
        let f = read(&plane(), text);
        let message = f.prepare().unwrap_err().to_string();
        let (name, value) =
            message.split_once("coordinates ").unwrap().1.split_once(" -> ").unwrap();
        assert_eq!(
            f.substitute(name, &read(&plane(), value)).prepare().unwrap().lambda(),
            2,
            "{message}"
        );
    }
    assert_eq!(kind(read(&variables(Integers, 2), "2*y + x").prepare()), Some(ErrorKind::Domain));
    assert_eq!(kind(read(&plane(), "x + O(x, y)^5").prepare()), Some(ErrorKind::Precision));
    assert!(read(&variables(qp(3), 2), "3*y + x").prepare_at_prime().is_err());
}
