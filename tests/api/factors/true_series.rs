//! Factoring series that are opaque or truncated, and the quotient rings.

use super::factoring::{forms, product};
use crate::algebra::rings::over_finite;
use crate::support::*;
use proptest::prelude::*;
use seriatim::factor::*;
use seriatim::*;

fn squarefree() -> impl Strategy<Value = (u32, Poly<Integers>)> {
    let close = |p| {
        (ramified(p), 3..14u32).prop_map(move |(f, k)| {
            f.pow(2) + Poly::constant(Integers, BigInt::from(p).pow(k)).shift(1)
        })
    };
    let polynomials =
        small_prime().prop_flat_map(move |p| (Just(p), prop_oneof![ramified(p), close(p)]));
    polynomials.prop_filter("primitive and squarefree", |(_, f)| {
        f.content().unwrap() == 1.into()
            && f.squarefree().unwrap().factors().iter().all(|(_, count)| *count == 1)
    })
}

properties! {
    #![proptest_config(seeded(120))]

    #[test]
    fn an_opaque_series_has_the_factors_of_its_polynomial((_, f) in squarefree(), terms in 1..50usize) {
        let (exact, series) = (Series::from(f.clone()), Series::from(f) * z("sqrt(1 - 4x)"));
        let factorization = series.factor().unwrap();
        prop_assert_eq!(forms(&factorization, terms), forms(&exact.factor().unwrap(), terms));
        prop_assert!(product(&factorization).agrees_to(&series, terms).unwrap());
        prop_assert_eq!(series.irreducibility().unwrap().verdict(), exact.irreducibility().unwrap().verdict());
    }

    #[test]
    fn a_weierstrass_polynomial_gives_back_its_prime((_, f) in squarefree()) {
        for factor in Series::from(f).factor().unwrap().factors() {
            let series = series_with_weierstrass_polynomial(factor.weierstrass().unwrap().polynomial()).unwrap();
            prop_assert!(series.agrees_to(factor.series(), 40).unwrap());
        }
    }
}

#[test]
fn what_a_truncation_gives_holds_for_every_continuation() {
    let input = (squarefree(), 1..30usize, small_integers(1..6));
    Skips::in_property(120, 25, input, |skips, ((_, f), known, tail)| {
        let truncated = Series::from(f.clone()).big_o(known);
        let continued =
            Series::from(f.truncate(known) + Poly::from_integers(Integers, tail).shift(known));
        if let Some(answer) = skips.answer_unless(truncated.irreducibility(), lacks_precision) {
            prop_assert_eq!(answer.verdict(), continued.irreducibility().unwrap().verdict());
        }
        if let Some(rough) = skips.answer_unless(truncated.factor(), lacks_precision) {
            let exact = continued.factor().unwrap();
            prop_assert_eq!(rough.factors().len(), exact.factors().len());
            for factor in rough.factors() {
                let terms = factor.series().known_terms(200).unwrap();
                let agrees =
                    |other: &Factor<_>| other.series().agrees_to(factor.series(), terms).unwrap();
                prop_assert!(terms <= known && exact.factors().iter().any(agrees));
            }
        }
        Ok(())
    });
}

#[test]
fn a_truncation_fixes_as_many_terms_of_a_lone_factor() {
    let factorization = z("6 + x + O(x^9)").factor().unwrap();
    assert!(
        factorization.factors().iter().all(|factor| factor.series().known_terms(50).unwrap() == 9)
    );
    assert_eq!(
        z("(2 + x)(2 + 3x) + O(x^40)").factor().unwrap().factors()[0]
            .series()
            .known_terms(50)
            .unwrap(),
        38
    );
}

#[test]
fn what_cannot_be_proved_is_undecided_until_it_is_asserted() {
    let f = opaque(&z("3 + x*sqrt(1 - 4x)"));
    let square = opaque(&f.pow(2)) * z("2 + x");
    assert!(briefly(|| square.factor()).unwrap_err().to_string().contains("repeated factor"));
    assert_eq!(
        kind(opaque(&f.pow(2)).irreducibility()),
        Some(ErrorKind::Budget),
        "the default budget ends it too"
    );
    assert_eq!(kind(briefly(|| opaque(&(4 * &f)).factor())), Some(ErrorKind::Budget));

    let whole = 4 * square;
    let factorization = whole.factor_with(&Hints::new().content(4).factor(f.clone(), 2)).unwrap();
    assert_eq!(
        factorization.factors().iter().map(Factor::multiplicity).collect::<Vec<_>>(),
        [2, 1, 2]
    );
    assert!(product(&factorization).agrees_to(&whole, 30).unwrap());
    assert_eq!(kind(f.factor_with(&Hints::new().content(3))), Some(ErrorKind::NotDivisible));

    assert!(!f.divides(&z("3 + x")).unwrap() && z("x*sqrt(1 - 4x)").divides(&f.shift(2)).unwrap());
    assert_eq!(f.shift(1).gcd(&z("x^2*(3 + x)")).unwrap().to_string(), "x");
    assert_eq!(kind(briefly(|| f.divides(&f))), Some(ErrorKind::Budget));
    assert_eq!(kind(briefly(|| f.gcd(&f))), Some(ErrorKind::Budget));
}

#[test]
fn opaque_series_factor_over_other_rings() {
    fn check<R: Pid + text::Readable>(ring: R, text: &str) {
        let f = Series::from(poly(&ring, text));
        let lazy = opaque(&(&f / (1 - Series::x(ring))));
        assert_eq!(forms(&lazy.factor().unwrap(), 8), forms(&f.factor().unwrap(), 8), "{text}");
    }
    check(over_finite(2), "(t + x^2)*(t^2 + t^3 + x^2)");
    check(PolyRing::new(Rationals, "t"), "(t^2 + 1)^2 + x^2 + t*x^3");
    check(NumberRing::gaussian(), "10 + 2i*x + x^2");
}

#[test]
fn quotient_rings_are_classified_and_the_map_is_a_homomorphism() {
    let describe = |text| {
        z(text).quotient_ring().map(|ring| {
            (
                ring.kind(),
                ring.is_dvr(),
                ring.weierstrass().map(|p| (p.ramification(), p.residue_degree())),
            )
        })
    };
    assert_eq!(describe("x + x^2").unwrap(), (QuotientKind::Base, None, None));
    assert_eq!(describe("5 + 5x").unwrap(), (QuotientKind::ResidueSeries, Some(true), None));
    assert_eq!(describe("25 + x").unwrap(), (QuotientKind::Order, Some(true), Some((1, 1))));
    assert_eq!(describe("9 + x^2").unwrap(), (QuotientKind::Order, Some(false), Some((1, 2))));
    assert_eq!(describe("8 + x^2").unwrap(), (QuotientKind::Order, Some(false), Some((2, 1))));
    assert_eq!(kind(describe("6 + x")), Some(ErrorKind::Domain));

    let (f, g) = (z("9 + 3x*sqrt(1 - 4x) + 2x^2"), z("(1 - 9x)^(1/3)"));
    let image = |ring: &Series<Integers>, g: Series<Integers>| {
        ring.quotient_ring().unwrap().map(&g).unwrap()
    };
    let Image::Order(coordinates) = image(&f, g.pow(3) + &f * &g) else { panic!("an order") };
    assert!(
        coordinates.iter().zip([1, -9]).all(|(c, n)| c.agrees_to(&qp(3).element(n), 40).unwrap())
    );
    assert!(
        matches!(image(&z("2"), g.clone()), Image::ResidueSeries(h) if format!("{h:.3}") == "1 + x + x^2 + O(x^3)")
    );
    assert!(matches!(image(&z("x"), g + 4), Image::Base(n) if n == 5.into()));
}
