//! The closed formulas, against the engine's own answers.

use crate::support::*;
use proptest::prelude::*;
use seriatim::lagrange::*;
use seriatim::*;

fn agrees(formula: Result<RootFormula>, root: &Padic, digits: usize) {
    let formula = formula.unwrap();
    let sum = root.completion().rational(&formula.partial_sum(formula.terms_needed(digits)));
    assert!(
        sum.agrees_to(root, digits as i64).unwrap()
            && formula.value().agrees_to(root, digits as i64).unwrap()
    );
}

properties! {
    #![proptest_config(seeded(30))]

    #[test]
    fn every_root_formula_gives_the_hensel_root(p in small_prime(), c in small_integers(5..6), start in -5..5i64, l in 2..4usize, gap in 1..3usize, digits in 1..11usize) {
        let (field, p) = (qp(p), i64::from(p));
        let (a0, a1) = (p * c[0], 1 + p * c[1]);
        let root = |f: &Poly<Integers>, start: i64| local::hensel_root(f, &field, start).unwrap();
        let g = Poly::from_integers(Integers, [a0, a1, c[2], c[3], c[4]]);
        agrees(RootFormula::by_inversion(&g, &field), &root(&g, 0), digits);
        agrees(RootFormula::by_binomials(&g, &field), &root(&g, 0), digits);

        let moved = |g: Poly<Integers>| g.compose(&Poly::from_integers(Integers, [-start, 1]));
        let [quadratic, cubic, quartic] = [3, 4, 5].map(|length| moved(g.truncate(length)));
        agrees(RootFormula::quadratic(&quadratic, &field, start), &root(&quadratic, start), digits);
        agrees(RootFormula::cubic(&cubic, &field, start), &root(&cubic, start), digits);
        agrees(RootFormula::hensel(&quartic, &field, start), &root(&quartic, start), digits);
        let singular = moved(Poly::from_integers(Integers, [a0 * p * p, a1 * p, c[2], c[3]]));
        agrees(RootFormula::hensel(&singular, &field, start), &root(&singular, start), digits);

        let trinomial = g.truncate(2) + Poly::one(Integers).shift(l);
        agrees(RootFormula::trinomial(l, a1, -a0, &field), &root(&trinomial, 0), digits);
        let quadrinomial = g.truncate(2) + Poly::from_integers(Integers, [-3]).shift(l) + Poly::from_integers(Integers, [2]).shift(l + gap);
        agrees(RootFormula::quadrinomial(&quadrinomial, &field), &root(&quadrinomial, 0), digits);
        if p > 2 && start % p != 0 {
            agrees(RootFormula::teichmuller(&field, start), &field.element(start).teichmuller(), digits);
        }
    }

    #[test]
    fn lemma_2_1_is_reversion(alpha in small_integers(1..6)) {
        let factorial = |n: usize| (1..=n).map(BigInt::from).product::<BigInt>();
        let alpha: Vec<_> = alpha.into_iter().map(|a| Rationals.int(a)).collect();
        let scaled = alpha.iter().zip(1..).map(|(a, r)| a / factorial(r));
        let inverse = Series::polynomial(Rationals, [Rationals.one()].into_iter().chain(scaled).collect()).shift(1).revert();
        for (beta, n) in inverse_coefficients(&alpha, 9).into_iter().zip(1..) {
            prop_assert_eq!(beta / factorial(n), inverse.coefficient(n + 1).unwrap());
        }
    }

    #[test]
    fn theorem_4_2_splits_off_the_prime_of_a_root(p in small_prime(), l in 1..3u32, gamma in 1..6i64, rest in small_integers(0..3)) {
        let (field, power) = (qp(p), BigInt::from(p).pow(l));
        let start = [power.pow(2) * p, (gamma * i64::from(p) - 1) * &power, 1.into()];
        let f = Poly::from_integers(Integers, start.into_iter().chain(rest.into_iter().map(BigInt::from)));
        let series = Series::from(f);
        let factorization = series.factor().unwrap();
        prop_assert_eq!(factorization.factors().len(), 2);
        for factor in factorization.factors() {
            let (a, b) = explicit_factorization(&series, &factor.weierstrass().unwrap().root().unwrap()).unwrap();
            prop_assert!((&a * b).agrees_to(&series, 9).unwrap());
            prop_assert_eq!(factor::normal_form_by_recursion(&field, &a, 9).unwrap(), factor.series().truncate(9).unwrap());
        }
    }
}

#[test]
fn bell_polynomials_and_refusals() {
    let ring = PolyRing::new(Integers, "t");
    let x = ["t", "t^10", "t^100"].map(|text| poly(&Integers, text));
    assert_eq!(partial_bell(&ring, 4, 2, &x), poly(&Integers, "4t^101 + 3t^20"));
    assert!(partial_bell(&ring, 2, 3, &x).is_zero());

    let (f, field) = (poly(&Integers, "17 + 6x + 2x^2"), qp(5));
    for refused in [
        RootFormula::quadratic(&f, &field, 1),
        RootFormula::hensel(&f, &field, 1),
        RootFormula::by_inversion(&f, &field),
    ] {
        assert_eq!(kind(refused), Some(ErrorKind::Domain));
    }
    let (a, b) =
        explicit_factorization(&z("9 + 12x + 7x^2 + 8x^3/(1 - x)"), &qp(3).element(3)).unwrap();
    assert!(
        a.agrees_to(&z("3 - x"), 12).unwrap()
            && b.agrees_to(&z("(3 - x)(1 + x)/(1 - x)"), 12).unwrap()
    );
    assert_eq!(
        kind(explicit_factorization(&z("9 + x^2"), &qp(3).element(3)).unwrap().1.coefficient(5)),
        Some(ErrorKind::NotDivisible)
    );
}

#[test]
fn a_series_has_the_same_formulas() -> Result<()> {
    for (p, text) in [(2, "6 + x*sqrt(1 - 4x)"), (5, "50 + 2*x*eta(x)"), (3, "x/(1 - x)")] {
        let (f, field) = (z(text), qp(p));
        let zero = weierstrass::Preparation::new(&field.embed(&f)?)?.polynomial().coefficient(0);
        let formulas = [
            lagrange::SeriesRoot::by_inversion(&f, &field)?,
            lagrange::SeriesRoot::by_binomials(&f, &field)?,
        ];
        assert_eq!(formulas[0].terms(6)?, formulas[1].terms(6)?);
        assert_eq!(formulas[0].terms(3)?, formulas[0].terms(6)?[..3]);
        assert!(
            formulas[0].value().agrees_to(&-&zero, 14)?
                && formulas[1].value().agrees_to(&-&zero, 14)?
        );
    }
    let short = lagrange::SeriesRoot::by_inversion(&z("5 + x + O(x^3)"), &qp(5))?;
    assert_eq!((short.terms(2)?.len(), kind(short.terms(3))), (2, Some(ErrorKind::Precision)));
    assert_eq!(
        kind(lagrange::SeriesRoot::by_inversion(&z("5 + 5x"), &qp(5))),
        Some(ErrorKind::Domain)
    );
    Ok(())
}
