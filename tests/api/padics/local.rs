//! Factoring over completions.

use crate::support::*;
use proptest::prelude::*;
use seriatim::local::{self, LocalFactorization};
use seriatim::*;

/// The degree, ramification and multiplicity of each factor, in a fixed order.
fn pattern<R: Pid>(factorization: &LocalFactorization<R>) -> Vec<[usize; 3]> {
    let mut all: Vec<_> = factorization
        .factors()
        .iter()
        .map(|f| [f.degree(), f.ramification(), f.multiplicity()])
        .collect();
    all.sort();
    all
}

pub fn multiplies_back<R: Pid>(
    f: &Poly<R>,
    completion: &Completion<R>,
    digits: i64,
) -> Vec<[usize; 3]> {
    let factorization = local::factor(f, completion).unwrap();
    let leading = Poly::constant(completion.clone(), factorization.leading().clone());
    let product = factorization
        .factors()
        .iter()
        .fold(leading, |product, g| product * g.polynomial().pow(g.multiplicity() as u32));
    assert_eq!(product.degree(), f.degree());
    for (lazy, exact) in product.coefficients().iter().zip(f.coefficients()) {
        assert!(
            lazy.agrees_to(&completion.element(exact.clone()), digits).unwrap(),
            "{f} at {completion:?}"
        );
    }
    pattern(&factorization)
}

fn polynomials() -> impl Strategy<Value = (u32, Poly<Integers>)> {
    small_prime().prop_flat_map(|p| {
        (
            Just(p),
            prop_oneof![
                nested(p),
                ramified(p),
                (nested(p), ramified(p)).prop_map(|(f, g)| f * g.pow(2))
            ],
        )
    })
}

properties! {
    #![proptest_config(seeded(150))]

    #[test]
    fn factors_multiply_back_and_keep_their_type_under_substitution((p, f) in polynomials(), digits in 1..60i64, shift in -9..9i64) {
        prop_assume!(!f.is_zero());
        let pattern = multiplies_back(&f, &qp(p), digits);
        let moved = f.compose(&Poly::from_integers(Integers, [shift, p.into()]));
        prop_assert_eq!(multiplies_back(&moved, &qp(p), 3), pattern);
    }

    #[test]
    fn few_digits_are_a_prefix_of_many((p, f) in polynomials(), steps in prop::collection::vec(0..90i64, 1..5)) {
        prop_assume!(!f.is_zero());
        let [stepwise, direct] = [(); 2].map(|()| local::factor(&f, &qp(p)).unwrap());
        direct.compute(100).unwrap();
        for digits in steps {
            for (g, h) in stepwise.factors().iter().zip(direct.factors()) {
                for (a, b) in g.polynomial().coefficients().iter().zip(h.polynomial().coefficients()) {
                    prop_assert_eq!(a.residue(digits).unwrap(), b.residue(digits).unwrap());
                }
            }
        }
    }
}

#[test]
fn the_hard_families_have_the_types_that_pari_finds() {
    let (e2, p) = ("((x^2 + 5)^2 + 4*5^3*x)", |text: &str| poly(&Integers, text));
    let e3 = format!("({e2}^3 + 5^11)");
    let e5 = format!("({e3}^3 + 5^29*x*{e2})^2 + 4*5^42*x*(x^2 + 5)*{e3}^2");
    assert_eq!(multiplies_back(&p(&e5), &qp(5), 80), [[72, 72, 1]]);
    assert_eq!(multiplies_back(&p("(x + 1)^128 + 3^101"), &qp(3), 120), [[128, 128, 1]]);
    assert_eq!(multiplies_back(&p("(x^2 - 2x + 4)^3 + 7^1000"), &qp(7), 1200), [[3, 3, 1]; 2]);
    assert_eq!(multiplies_back(&p("(x^11 - 1)^8/(x - 1)^8 + 2^51"), &qp(2), 60), [[80, 8, 1]]);
    assert_eq!(
        multiplies_back(&p("x^200 + x + 7"), &qp(101), 12)
            .iter()
            .map(|[degree, ..]| degree)
            .sum::<usize>(),
        200
    );
}

#[test]
fn roots_and_hensel_lifts() {
    let (field, f) = (qp(7), poly(&Integers, "(x^2 - 2)^2*(7x - 1)*(x^2 + 1)"));
    let roots: Vec<_> = local::roots(&f, &field)
        .unwrap()
        .iter()
        .map(|(root, count)| (root.residue(1).unwrap().to_string(), *count))
        .collect();
    assert!(
        roots.len() == 3
            && [("1/7", 1), ("3", 2), ("4", 2)]
                .iter()
                .all(|&(root, count)| roots.contains(&(root.into(), count)))
    );

    let root = local::hensel_root(&poly(&Integers, "x^3 - 10"), &qp(3), 4).unwrap();
    assert!(root.agrees_to(&qp(3).element(10).root(3), 300).unwrap());
    assert_eq!(
        kind(local::hensel_root(&poly(&Integers, "x^3 - 10"), &qp(3), 1)),
        Some(ErrorKind::Domain)
    );

    let parts = ["x^2 + 1", "(x - 3)^2"].map(|text| poly(&Integers, text));
    let lifted = local::hensel_factors(&f, &field, &parts).unwrap();
    assert!(lifted[1].coefficient(1).agrees_to(&(-2 * field.element(2).sqrt()), 200).unwrap());
    assert_eq!(
        kind(local::hensel_factors(&f, &field, &[poly(&Integers, "x - 3")])),
        Some(ErrorKind::Domain)
    );

    let halves = local::factor_rational(&poly(&Rationals, "x^2/14 - 1/7"), &field).unwrap();
    assert_eq!((halves.roots().len(), halves.leading().valuation().unwrap()), (2, Some(-1)));
    assert_eq!(kind(local::factor(&Poly::zero(Integers), &field)), Some(ErrorKind::Domain));
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn factors_lifted_together_are_those_lifted_alone(
        p in prop::sample::select(vec![2u64, 3, 101, 1_000_003, (1 << 45) + 59, (1 << 61) - 1]),
        lists in prop::collection::vec(small_integers(2..16), 2..5),
        extra in 0..4usize,
        digits in 1..400usize,
    ) {
        let extra = poly(&Integers, &["1".into(), format!("1 + {p}*x^3"), format!("(x - 1)^2 + {p}"), "(x^2 + x + 3)^2".to_string()][extra]);
        let f = lists.into_iter().map(|list| Poly::from_integers(Integers, list.into_iter().chain([1]))).product::<Poly<_>>() * extra;
        let field = Qp::with_prime(p)?;
        let [together, alone] = [local::factor(&f, &field)?, local::factor(&f, &field)?];
        together.compute(digits as i64)?;
        for more in [0, 7] {
            prop_assert_eq!(format!("{together:.*}", digits + more), format!("{alone:.*}", digits + more));
        }
    }
}
