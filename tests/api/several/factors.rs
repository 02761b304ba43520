//! Primes, and Hensel's factors.

use super::{agree, plane, read, sum, terms, variables};
use crate::support::{briefly, kind, patiently, properties, seeded};
use proptest::prelude::*;
use seriatim::multivariate::{MultivariateSeries, Variables};
use seriatim::text::Readable;
use seriatim::*;

/// The orders and multiplicities of the primes, once their product is seen to be the series.
fn shape<K: Field>(f: &MultivariateSeries<K>) -> Vec<(usize, usize)> {
    let found = patiently(|| f.factor()).unwrap();
    let powers =
        found.factors().iter().map(|prime| prime.series().pow(prime.multiplicity() as i64));
    agree(
        &powers.fold(found.unit().clone(), |product, power| product * power),
        f,
        f.order().unwrap().unwrap() + 5,
    );
    assert_eq!(found.unit().order().unwrap(), Some(0));
    let mut all =
        Vec::from_iter(found.factors().iter().map(|prime| (prime.order(), prime.multiplicity())));
    all.sort();
    all
}

/// Each branch is y^a - x^b with coprime exponents and higher terms, in slanted coordinates.
fn branches_are_found<K: Field>(
    field: K,
    branches: &[(usize, usize)],
    noise: &super::Terms,
    slant: i64,
) {
    let plane = variables(field, 2);
    let [x, y] = plane.generators().try_into().unwrap();
    let (x, noise, mut wanted) = (&x + slant * &y, sum(&plane, noise), Vec::new());
    let mut f = 1 + &noise;
    for (&(a, b), &(multiplicity, is_used)) in
        [(1, 1), (2, 3), (3, 2), (2, 5), (1, 3)].iter().zip(branches)
    {
        if is_used > 0 {
            f *= (y.pow(a) - x.pow(b) * (1 + &noise)).pow(multiplicity as i64);
            wanted.push((a.min(b) as usize, multiplicity));
        }
    }
    wanted.sort();
    assert_eq!(shape(&f), wanted);
    assert_eq!(f.is_irreducible().unwrap(), matches!(wanted[..], [(_, 1)]));
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn a_product_of_branches_is_taken_apart(branches in prop::collection::vec((1..3usize, 0..2usize), 5), noise in terms(2, 1), slant in 0..2i64) {
        branches_are_found(Rationals, &branches, &noise, slant);
        branches_are_found(FiniteField::with_order(4).unwrap(), &branches, &noise, slant);
        branches_are_found(FiniteField::with_order(3).unwrap(), &branches, &noise, slant);
    }

    #[test]
    fn hensels_factors_are_those_that_were_multiplied(a in terms(2, 3), b in terms(2, 3), c in terms(2, 3)) {
        // (z - 1 - a) (z^2 + b z + c)
        let (a, b, c) = (-1 - sum(&plane(), &a).sin(), sum(&plane(), &b), sum(&plane(), &c));
        let mut found = MultivariateSeries::hensel_factors(&[&a * &c, &c + &a * &b, &a + &b, a.pow(0)]).unwrap();
        found.sort_by_key(Vec::len);
        prop_assert_eq!(Vec::from_iter(found.iter().map(Vec::len)), [2, 3]);
        [(&found[0][0], a), (&found[1][0], c), (&found[1][1], b)].iter().for_each(|(f, g)| agree(f, g, 10));
    }
}

fn shape_of<K: Field + Readable>(variables: &Variables<K>, text: &str) -> Vec<(usize, usize)> {
    shape(&read(variables, text))
}

#[test]
fn the_field_decides_how_a_series_splits() {
    let over = |order: u32| variables(FiniteField::with_order(order).unwrap(), 2);
    assert_eq!(shape_of(&plane(), "x^2 + y^2 + x^3"), [(2, 1)]);
    assert_eq!(shape_of(&over(3), "x^2 + y^2 + x^3"), [(2, 1)]);
    assert_eq!(shape_of(&over(9), "x^2 + y^2 + x^3"), [(1, 1), (1, 1)]);
    assert_eq!(shape_of(&over(2), "x^2 + y^2 + x^3"), [(2, 1)]);
    assert_eq!(shape_of(&over(2), "x^2 + y^2 + x^4"), [(1, 2)]);
    assert_eq!(shape_of(&plane(), "(y^2 - x^3)^2 - 4*x^5*y - x^7"), [(4, 1)]);
    assert_eq!(shape_of(&plane(), "(y^2 - x^3)^2 - x^7"), [(2, 1), (2, 1)]);
    assert_eq!(shape_of(&plane(), "sin(y)^2 - x^2*exp(x)"), [(1, 1), (1, 1)]);
    assert_eq!(shape_of(&plane(), "exp(x*y) - 1"), [(1, 1), (1, 1)]);
    assert_eq!(shape_of(&plane(), "2 + x"), []);
}

#[test]
fn in_more_variables_nothing_is_guessed() {
    let space = variables(Rationals, 3);
    assert_eq!(shape_of(&space, "x^2 + y^2 + z^2 + x^5"), [(2, 1)]);
    assert_eq!(shape_of(&space, "z^2 - x^2*(1 + y)"), [(1, 1), (1, 1)]);
    assert_eq!(shape_of(&space, "x*y*(z + x^2)^2"), [(1, 1), (1, 1), (1, 2)]);
    assert_eq!(kind(read(&space, "z^2 - x^3 - y^5").factor()), Some(ErrorKind::Undecided));
}

#[test]
fn what_cannot_be_factored_is_named() {
    assert_eq!(kind(read(&plane(), "0").factor()), Some(ErrorKind::Domain));
    assert_eq!(kind(read(&plane(), "y^2 + O(x, y)^9").factor()), Some(ErrorKind::Precision));
    assert!(briefly(|| read(&plane(), "y^2 - 2*y*sin(x) + 1 - cos(x)^2").factor()).is_err());
    let [x, y] = plane().generators().try_into().unwrap();
    assert_eq!(kind(MultivariateSeries::hensel_factors(&[x, 1 + y])), Some(ErrorKind::Domain));
}
