//! Recursive and implicit definitions.

use super::{agree, plane, read, sum, terms, variables};
use crate::support::{field, kind, properties, seeded};
use proptest::prelude::*;
use seriatim::*;

properties! {
    #![proptest_config(seeded(16))]

    #[test]
    fn a_recursion_and_its_implicit_form_have_one_solution(a in terms(2, 4), b in terms(2, 4)) {
        let plane = variables(field(), 2);
        let (a, b, [x, y]) = (sum(&plane, &a), sum(&plane, &b), plane.generators().try_into().unwrap());
        let side = move |f: &multivariate::MultivariateSeries<Zmod>| &a + &b * f * f + &x * f.compose(&[y.clone(), &x + &y]);
        let solution = plane.recursive(&side);
        agree(&side(&solution), &solution, 12);
        agree(&plane.implicit(&plane.constant(0), 1, move |f| side(f) - f), &solution, 7);
    }

    #[test]
    fn an_algebraic_equation_has_its_root(a in terms(3, 5)) {
        let space = variables(Rationals, 3);
        let (one, radicand) = (sum(&space, &a).pow(0), 1 + sum(&space, &a));
        let wanted = -radicand.sqrt();
        let root = space.implicit(&-one, 1, move |f| f * f - &radicand);
        agree(&root, &wanted, 9);
        prop_assert!(root.trusted().unwrap().is_empty());
    }

    #[test]
    fn a_formal_group_law_comes_from_an_endomorphism(b in -3..4i64, c in -3..4i64) {
        let t = Series::x(Rationals);
        let logarithm = &t + b * t.pow(2) + c * t.pow(3);
        let (double, [x, y]) = (logarithm.revert().compose(&(2 * &logarithm)), plane().generators().try_into().unwrap());
        let wanted = (x.apply(&logarithm) + y.apply(&logarithm)).apply(&logarithm.revert());
        let images = [x.apply(&double), y.apply(&double)];
        agree(&plane().implicit(&(x + y), 2, move |f| f.compose(&images) - f.apply(&double)), &wanted, 7);
    }
}

#[test]
fn systems_are_solved_in_both_forms() {
    let [x, y] = plane().generators().try_into().unwrap();
    let trees = plane().system(&[1, 1], |f| vec![&x * f[1].exp(), &y * f[0].exp()]);
    // There are 3^1 2^2 spanning trees of K(3, 2), and each has three roots on the first side.
    assert_eq!(trees[0].coefficient(&[3, 2]).unwrap() * BigInt::from(12), BigInt::from(36).into());
    let zero = plane().polynomial([]);
    let again = plane().implicit_system(&[zero.clone(), zero], 1, move |f| {
        vec![&f[0] * (-&f[1]).exp() - &x, &f[1] * (-&f[0]).exp() - &y]
    });
    agree(&again[1], &trees[1], 8);
    agree(&read(&plane(), "A where A = x*exp(B), B = y*exp(A)"), &trees[0], 8);
}

#[test]
fn an_equation_that_does_not_fix_its_solution_is_refused() {
    let [x, y] = plane().generators().try_into().unwrap();
    assert_eq!(kind(plane().recursive(|f| f + &x).terms(2)), Some(ErrorKind::Circular));
    let swapped = [y.clone(), x.clone()];
    assert!(plane().implicit(&(&x + &y), 2, move |f| f.compose(&swapped) - f).terms(3).is_err());
    assert!(plane().implicit(&x.pow(0), 1, move |f| f * f - 4 - &y).terms(1).is_err());
}
