//! Operations, against their definitions and each other.

use super::{Terms, agree, opaque, plane, read, sum, terms, try_read, variables};
use crate::support::{field, kind, properties, qp, seeded};
use proptest::prelude::*;
use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::*;
use std::collections::BTreeMap;

fn by_definition<R: Ring>(
    f: &MultivariateSeries<R>,
    g: &MultivariateSeries<R>,
    degree: usize,
) -> MultivariateSeries<R> {
    let (variables, mut all) = (f.variables(), BTreeMap::new());
    let (ring, others) = (variables.ring(), g.terms(degree).unwrap());
    for (left, a) in f.terms(degree).unwrap() {
        for (right, b) in &others {
            let exponents = Vec::from_iter(left.iter().zip(right).map(|(i, j)| i + j));
            let total = all.entry(exponents).or_insert_with(|| ring.zero());
            *total = ring.add(total, &ring.mul(&a, b));
        }
    }
    variables.polynomial(all)
}

fn ring_laws<R: Ring>(variables: &Variables<R>, [a, b]: [&Terms; 2], degree: usize) {
    let (a, b) = (sum(variables, a), sum(variables, b));
    let (f, g) = (1 / (1 - &a), (&a + &b) / (1 + &b));
    agree(&(&f * &g), &by_definition(&f, &g, degree), degree);
    agree(&(opaque(&f) * (1 - &a)), &a.pow(0), degree);
    agree(&(opaque(&g) * opaque(&f) / opaque(&f)), &g, degree);
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn products_and_quotients_over_each_ring(a in terms(2, 5), b in terms(2, 5), weights in [1..4u32, 1..4u32]) {
        ring_laws(&variables(Integers, 2).with_weights(&weights).unwrap(), [&a, &b], 16);
        ring_laws(&plane(), [&a, &b], 10);
        ring_laws(&variables(field(), 2), [&a, &b], 40);
        ring_laws(&variables(Zmod::new(12).unwrap(), 2), [&a, &b], 12);
        ring_laws(&variables(FiniteField::with_order(9).unwrap(), 2), [&a, &b], 10);
    }

    #[test]
    fn products_and_quotients_in_more_variables(a in terms(3, 6), b in terms(3, 6), c in terms(5, 6), d in terms(5, 6)) {
        ring_laws(&variables(field(), 3), [&a, &b], 14);
        ring_laws(&variables(Integers, 5), [&c, &d], 14);
    }

    #[test]
    fn a_division_is_exact_whatever_the_lowest_form(a in terms(3, 4), b in terms(3, 4)) {
        let space = variables(Integers, 3);
        let (f, g) = (1 / (1 - sum(&space, &a)), sum(&space, &b) + read(&space, "2*x - 3*y*z^5 + y^5"));
        prop_assume!(g.order().unwrap().is_some());
        agree(&(opaque(&(&f * &g)) / &g), &f, 8);
    }

    #[test]
    fn functions_have_their_identities(a in terms(2, 4), b in terms(2, 4)) {
        let (f, g) = (sum(&plane(), &a), sum(&plane(), &b));
        agree(&(&f + &g).exp(), &(f.exp() * opaque(&g).exp()), 10);
        agree(&f.exp().log(), &f, 10);
        agree(&(f.sin().pow(2) + f.cos().pow(2)), &f.pow(0), 10);
        agree(&(1 + &f).pow_ratio(2, 3).pow(3), &(1 + &f).pow(2), 10);
        agree(&f.apply(&Series::x(Rationals).tan()).atan(), &f, 10);
        agree(&(&f + &g).euler_transform(), &(f.euler_transform() * g.euler_transform()), 10);
    }

    #[test]
    fn derivatives_follow_the_chain_rule(a in terms(2, 4), b in terms(2, 3), c in terms(2, 3)) {
        let (f, map) = (sum(&plane(), &a).exp(), [sum(&plane(), &b), sum(&plane(), &c).sin()]);
        let part = |name: &str, place: usize| f.derivative(name).compose(&map) * map[place].derivative("y");
        agree(&f.compose(&map).derivative("y"), &(part("x", 0) + part("y", 1)), 8);
        agree(&f.integral("x").derivative("x"), &f, 8);
    }

    #[test]
    fn a_substitution_is_that_of_the_terms(a in terms(2, 5), b in terms(3, 3), c in terms(3, 3)) {
        let (f, space) = (1 / (1 - sum(&variables(field(), 2), &a)), variables(field(), 3));
        let values = [sum(&space, &b), sum(&space, &c)];
        let term = |(e, c): (Vec<usize>, u64)| (values[0].pow(e[0] as i64) * values[1].pow(e[1] as i64)).scale(&c);
        let wanted = f.terms(10).unwrap().into_iter().map(term).reduce(|f, g| f + g).unwrap();
        agree(&opaque(&f).compose(&values), &wanted, 10);
    }

    #[test]
    fn the_inverse_of_a_map_undoes_it(a in terms(2, 3), b in terms(2, 3), c in -3..4i64) {
        let plane = variables(Integers, 2);
        let [x, y] = plane.generators().try_into().unwrap();
        let map = [&x + c * &y + &y * sum(&plane, &a), &y + &x * sum(&plane, &b)];
        let inverse = MultivariateSeries::inverse_map(&map).unwrap();
        agree(&map[0].compose(&inverse), &x, 9);
        agree(&inverse[1].compose(&map), &y, 9);
    }

    #[test]
    fn weights_change_no_coefficient(a in terms(2, 5), weights in [1..4u32, 1..4u32]) {
        let weighted = plane().with_weights(&weights).unwrap();
        let (f, g) = (sum(&plane(), &a).exp(), sum(&weighted, &a).exp());
        agree(&g.in_variables(&plane()), &f, 7);
        agree(&f.in_variables(&weighted), &g, 12);
        for n in 0..5 {
            prop_assert_eq!(g.diagonal().coefficient(n).unwrap(), f.coefficient(&[n, n]).unwrap());
            prop_assert_eq!(g.restrict("y").coefficient(n).unwrap(), f.coefficient(&[0, n]).unwrap());
            prop_assert_eq!(g.coefficient_in("x", 2).coefficient(&[0, n]).unwrap(), f.coefficient(&[2, n]).unwrap());
        }
    }

    #[test]
    fn what_an_inexact_input_gives_holds_for_its_completions(a in terms(2, 4), b in terms(2, 4), known in 1..6usize) {
        let [x, y] = plane().generators().try_into().unwrap();
        let f = sum(&plane(), &a);
        let formula = |f: &MultivariateSeries<Rationals>| (f.exp().compose(&[&x * &y, &x + &y]) - 1).integral("x") * f / &x;
        let (rough, whole) = (formula(&f.big_o(known)), formula(&(&f + (&x - 2 * &y).pow(known as i64 - 1) * sum(&plane(), &b))));
        let reached = (0..30).find(|&degree| rough.homogeneous_part(degree).is_err()).unwrap_or(30);
        prop_assert!(reached >= known);
        agree(&rough, &whole, reached);
    }

    #[test]
    fn the_order_of_reading_changes_nothing(a in terms(2, 6), first in 0..60usize) {
        let make = || opaque(&(1 / (1 - sum(&variables(field(), 2), &a)))).sqrt();
        let (f, g) = (make(), make());
        f.terms(first).unwrap();
        (0..60).for_each(|degree| drop(g.homogeneous_part(degree).unwrap()));
        prop_assert_eq!(f.terms(60).unwrap(), g.terms(60).unwrap());
    }

    #[test]
    fn over_q_p_the_digits_are_those_over_q(a in terms(2, 4)) {
        let (f, g) = (sum(&plane(), &a).exp(), sum(&variables(qp(3), 2), &a).exp());
        for (exponents, c) in f.terms(7).unwrap() {
            let difference = g.coefficient(&exponents).unwrap() * c.denom() - c.numer();
            prop_assert_eq!(difference.modulo(12).unwrap(), 0.into());
        }
    }
}

#[test]
fn text_means_what_the_methods_do() {
    let [x, y] = plane().generators().try_into().unwrap();
    let f = (&x + &x * &y).exp();
    let cases = [
        ("(sin(x) - sin(y))/(x - y)", (x.sin() - y.sin()) / (&x - &y)),
        ("diff(exp(x + x*y), y, 2)", &x * &x * &f),
        ("integral(exp(x + x*y), y)", f.integral("y")),
        ("coeff(exp(x + x*y), y, 1)", &x * x.exp()),
        ("subst(exp(x + x*y), x, y, y, x)", f.compose(&[y.clone(), x.clone()])),
        ("C(x + y) where C(x) = 1 + x*C(x)^2", 2 / (1 + (1 - 4 * &x - 4 * &y).sqrt())),
        ("Sum_{k>=0} (x*y)^k", 1 / (1 - &x * &y)),
        ("sqrt(x^2 + 2*x*y + y^2 + (x + y)^3)", (&x + &y) * (1 + &x + &y).sqrt()),
    ];
    cases.iter().for_each(|(text, wanted)| agree(&read(&plane(), text), wanted, 8));
    let rough = read(&plane(), "y*(1 + x + O(x, y)^2)");
    assert_eq!(format!("{rough:.3}"), "y + x*y + O(x, y)^3");
    assert_eq!(kind(rough.terms(4)), Some(ErrorKind::Precision));
}

#[test]
fn bad_input_is_named_and_spoils_nothing() {
    let cases = [
        ("x/y", ErrorKind::NotDivisible),
        ("(x + y^3)/(x + y^2)", ErrorKind::NotDivisible),
        ("subst(exp(x + y), x, 1 + y)", ErrorKind::Domain),
        ("log(x + y)", ErrorKind::Domain),
        ("sqrt(x*y)", ErrorKind::Domain),
    ];
    for (text, wanted) in cases {
        assert_eq!(kind(try_read(&plane(), text).and_then(|f| f.terms(6))), Some(wanted), "{text}");
    }
    let [x, y] = plane().generators().try_into().unwrap();
    assert_eq!(kind(x.coefficient(&[1])), Some(ErrorKind::Domain));
    assert_eq!(kind(x.derivative("t").terms(2)), Some(ErrorKind::Domain));
    assert_eq!(kind(x.compose(std::slice::from_ref(&y)).terms(2)), Some(ErrorKind::Domain));
    assert_eq!(
        kind((&x + &variables(Rationals, 3).generators()[0]).terms(2)),
        Some(ErrorKind::RingMismatch)
    );
    assert!(MultivariateSeries::inverse_map(&[&x + &y, &x + &y + &x * &x]).is_err());
    assert!(
        Variables::new(Rationals, &[]).is_err() && Variables::new(Rationals, &["x", "x"]).is_err()
    );
    assert!(plane().with_weights(&[1, 0]).is_err() && plane().with_weights(&[1]).is_err());

    let large = read(&variables(Rationals, 5), "exp(x + y + z + w + v)");
    assert_eq!(kind(large.terms(2000)), Some(ErrorKind::Limit));
    assert_eq!(large.terms(3).unwrap().len(), 21);
}

#[test]
fn a_sparse_series_goes_far() {
    let f = read(&variables(Integers, 5), "1/(1 - x*y*z*w*v)");
    assert_eq!(f.terms(5001).unwrap().len(), 1001);
}
