//! Intersection multiplicities, the numbers of Milnor and Tjurina, and curves in characteristic p.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::{Center, Germ, Parametrisation, Plane, Projective, Puiseux};
use seriatim::text::{Expression, Readable};
use seriatim::*;

fn plane<K: Field + Readable>(field: &K, text: &str) -> Plane<K> {
    text.parse::<Expression>().unwrap().to_plane_curve(field).unwrap()
}

fn germ<K: Field + Readable>(field: &K, text: &str) -> Germ<K> {
    text.parse::<Expression>().unwrap().to_germ(field).unwrap()
}

fn gf(q: u32) -> FiniteField {
    FiniteField::with_order(q).unwrap()
}

/// The same germ, which is not seen to be a polynomial.
fn lazy<K: Field>(f: &Germ<K>) -> Germ<K> {
    let own = f.clone();
    Germ::try_from_fn(f.field().clone(), move |i, j| own.coefficient(i, j))
}

/// A polynomial without a constant term.
fn curve() -> impl Strategy<Value = String> {
    let term = (-2..3i32, 0..6u32, 0..5u32)
        .prop_map(|(c, i, j)| format!("({c})*x^{}*y^{j}", i.max(2 - j.min(2))));
    (prop::collection::vec(term, 1..4), 1..5u32, 1..7u32, -1..2i32)
        .prop_map(|(terms, a, b, c)| format!("((y + ({c})*x)^{a} + x^{b} + {})", terms.join(" + ")))
}

fn small_field() -> impl Strategy<Value = FiniteField> {
    prop::sample::select(vec![2, 3, 4, 5, 7]).prop_map(gf)
}

#[test]
fn large_milnor_numbers_need_no_branches() {
    let cases = [
        ("(y - x*y - x)^2 - x^401", 400),
        ("(y - x*y - x)^3 - x^1001", 2000),
        ("(y^2 - x^201)*(x^2 - y^301)", 507),
        ("x*y*(x + y)", 4),
        ("x + y^9", 0),
        ("1 + x^2", 0),
    ];
    for (text, milnor) in cases {
        assert_eq!(germ(&Rationals, text).milnor().unwrap(), Some(milnor), "{text}");
    }
    assert_eq!(germ(&Rationals, "(y^2 - x^3 + x*y^2)^2*(1 + x + y)").milnor().unwrap(), None);
}

#[test]
fn wild_ramification_has_branches_and_no_expansions() {
    let (field, text) = (gf(3), "y^3 - x^2*y - x^2");
    let branches = germ(&field, text).branches().unwrap();
    assert_eq!((branches.count(), branches.delta()), (1, 1));
    let refusal = Puiseux::over(&plane(&field, text), &Center::origin()).unwrap_err();
    assert!(refusal.to_string().contains("wildly ramified"));
    let tame = Puiseux::over(&plane(&field, "y^2 + x^2 + x^3"), &Center::origin()).unwrap();
    assert_eq!(tame.expansions()[0].residue_degree(), 2);
    // Every line over GF(2) is a branch, so no change of coordinates avoids the tangents.
    let lines = germ(&gf(2), "x*y*(x + y)*(y^2 + x^5)").branches().unwrap();
    assert_eq!((lines.count(), lines.delta()), (4, 14));
}

#[test]
fn genera_over_finite_fields() {
    let cases = [
        (2, "y^2 + y + x^7", Some(3)),
        (2, "y^2 + x^5 + x^2", Some(0)),
        (9, "y^3 + y - x^4", Some(3)),
        (3, "x^2 + y^2", None),
        (2, "x^4 + x*y^3 + y^4", None),
    ];
    for (q, text, genus) in cases {
        assert_eq!(
            Projective::over(&plane(&gf(q), text), None).unwrap().genus().unwrap(),
            genus,
            "{text}"
        );
    }
    assert_eq!(
        kind(Projective::over(&plane(&gf(2), "y^2 + x^4"), None).unwrap().genus()),
        Some(ErrorKind::Domain)
    );
}

#[test]
fn too_few_terms_and_a_repeated_parametrisation_are_named() {
    assert_eq!(germ(&Rationals, "y^2 - x^3 + O(x, y)^4").milnor().unwrap(), Some(2));
    assert_eq!(kind(germ(&Rationals, "y^2 + O(x, y)^6").milnor()), Some(ErrorKind::Precision));
    let t = Series::x(Rationals);
    let u = t.pow(2) + t.pow(3);
    assert!(
        Parametrisation::new(&u.pow(2), &u.pow(3)).unwrap_err().to_string().contains("2 times")
    );
    let zero = Series::polynomial(*t.ring(), Vec::new());
    for (x, y) in [(&t + 1, t.clone()), (zero.clone(), zero.clone()), (t.pow(2), zero)] {
        assert_eq!(kind(Parametrisation::new(&x, &y)), Some(ErrorKind::Domain));
    }
}

proptest! {
    #![proptest_config(seeded(96))]

    #[test]
    fn the_short_way_gives_milnors_formula(f in curve(), g in curve()) {
        let f = germ(&Rationals, &format!("{f}*{g} + x^13"));
        let expected = f.is_reduced().unwrap().then(|| f.singularity().unwrap().milnor());
        prop_assert_eq!(f.milnor().unwrap(), expected);
        if let Some(milnor) = expected {
            prop_assert_eq!(patiently(|| lazy(&f).milnor()).unwrap(), expected);
            let tjurina = f.tjurina().unwrap().unwrap();
            prop_assert!(tjurina <= milnor && 3 * milnor <= 4 * tjurina);
        }
    }

    #[test]
    fn delta_adds_up_with_the_intersection(field in small_field(), f in curve(), g in curve()) {
        let [f, g] = [f, g].map(|text| germ(&field, &format!("{text} + y^11")));
        let (product, meeting) = (&f * &g, f.intersection_multiplicity(&g).unwrap());
        prop_assert_eq!(g.intersection_multiplicity(&f).unwrap(), meeting);
        if !product.is_reduced().unwrap() {
            prop_assert!(meeting.is_none() || f.tjurina().unwrap().zip(g.tjurina().unwrap()).is_none());
            return Ok(());
        }
        let [f, g, whole] = [&f, &g, &product].map(|germ| germ.branches().unwrap());
        prop_assert_eq!(whole.delta(), f.delta() + g.delta() + meeting.unwrap());
        let mut classes = [f.classes(), g.classes()].concat();
        classes.sort();
        prop_assert_eq!(whole.classes(), classes);
        // Deligne's inequality.
        prop_assert!(product.milnor().unwrap().is_none_or(|milnor| milnor + whole.count() > 2 * whole.delta()));
    }

    #[test]
    fn a_parametrisation_has_the_branch_of_its_equation(field in small_field(), m in 1..7i64, n in 1..10i64, rest in small_integers(0..4), g in curve()) {
        let t = Series::x(field.clone());
        let tail = Series::from_integers(field.clone(), rest).shift(n as usize + 1);
        let curve = Parametrisation::new(&(t.pow(m) + t.pow(m + 2)), &(t.pow(n) + tail + t.pow(17))).unwrap();
        let branches = patiently(|| curve.germ().branches()).unwrap();
        prop_assert_eq!(branches.classes(), [curve.branch().clone()]);
        prop_assert_eq!(branches.delta(), curve.branch().delta());
        let g = germ(&field, &g);
        if let meeting @ Some(_) = curve.intersection_multiplicity(&g).unwrap() {
            prop_assert_eq!(patiently(|| curve.germ().intersection_multiplicity(&g)).unwrap(), meeting);
        }
    }
}
