//! Factoring and preparing algebraic series through their norms.

use crate::support::*;
use proptest::prelude::*;
use seriatim::factor::{Factorization, Reason};
use seriatim::text::Expression;
use seriatim::weierstrass::Preparation;
use seriatim::*;

/// An integral algebraic series without content or, but for chance, repeated factor.
fn algebraic() -> impl Strategy<Value = String> {
    let root = prop::sample::select(vec![
        "sqrt(1 - 4*x)",
        "(1 + 9*x)^(1/3)",
        "(1 + revert(x + x^2))",
        "1/sqrt(1 - 6*x + x^2)",
    ]);
    (prop::sample::select(vec![2, 4, 6, 9, 12, 25]), root, 1..4, 0..3)
        .prop_map(|(c, root, k, a)| format!("({c}*{root} + {a}*{c}*x + x^{k})"))
}

fn listed(factorization: &Factorization<Integers>, terms: usize) -> Vec<(Vec<BigInt>, usize)> {
    factorization
        .factors()
        .iter()
        .map(|f| (f.series().coefficients(terms).unwrap(), f.multiplicity()))
        .collect()
}

fn by_terms(text: &str) -> Series<Integers> {
    z(text).map(Integers, |c| c)
}

fn digits(f: &[Padic], count: usize) -> Vec<BigInt> {
    f.iter().map(|c| c.modulo(count).unwrap()).collect()
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn factors_through_the_norm_are_those_from_the_terms(text in algebraic()) {
        prop_assert_eq!(listed(&z(&text).factor().unwrap(), 600), listed(&by_terms(&text).factor().unwrap(), 600));
    }

    #[test]
    fn content_and_multiplicities_are_proved(text in algebraic(), power in 2..4usize, content in 1..4usize) {
        let found = listed(&z(&format!("7^{content}*{text}^{power}")).factor().unwrap(), 12);
        let constant = [vec![7.into()], vec![BigInt::ZERO; 11]].concat();
        let once = listed(&by_terms(&text).factor().unwrap(), 12).into_iter().map(|(f, count)| (f, count * power));
        prop_assert_eq!(found, [(constant, content)].into_iter().chain(once).collect::<Vec<_>>());
    }

    #[test]
    fn a_common_factor_is_found(text in algebraic()) {
        let (f, a, b) = (z(&text), z("7*sqrt(1 + 4*x) + x"), z("11 + x"));
        let divisor = (10 * &f * &f * &a).gcd(&(15 * &f * b)).unwrap();
        prop_assert_eq!(listed(&(&divisor / 5).factor().unwrap(), 12), listed(&f.factor().unwrap(), 12));
        prop_assert!(f.divides(&(&f * &a)).unwrap() && f.is_associate(&(&f * z("sqrt(1 + 4*x)"))).unwrap());
        prop_assert!(!(&f * &f).divides(&(&f * (&f + z("x^90")))).unwrap());
    }

    #[test]
    fn a_preparation_through_the_norm_is_that_from_the_terms(text in algebraic(), mu in -2..3i64, zeros in 0..2) {
        let (text, field) = (format!("x^{zeros}*{text}^2"), qp(2));
        let scaled = format!("2^({mu})*{text}").parse::<Expression>().unwrap().to_padic_series(&field).unwrap();
        let [ours, plain] = [scaled, field.embed(&by_terms(&text)).unwrap()].map(|f| Preparation::new(&f).unwrap());
        prop_assert_eq!((ours.mu(), ours.lambda()), (mu, plain.lambda()));
        let values = |p: &Preparation<Integers>| digits(&[p.unit().coefficients(3).unwrap(), p.polynomial().coefficients().to_vec()].concat(), 600);
        prop_assert_eq!(values(&ours), values(&plain));
        prop_assert!(ours.factors().unwrap().factors().iter().all(|f| f.multiplicity() == 2 || f.degree() == 1 && zeros == 1));
    }
}

#[test]
fn irreducibility_is_decided_by_content_and_repeated_factors() {
    patiently(|| {
        let reason = |text: &str| z(text).irreducibility().unwrap().reason();
        assert_eq!(reason("9 + 9*x*sqrt(1 - 4*x)"), Reason::Content);
        assert_eq!(reason("(3*sqrt(1 - 4*x) + x)^2"), Reason::RepeatedFactor);
        assert_eq!(reason("9*sqrt(1 - 4*x) + x^101"), Reason::WeierstrassIrreducible);
    });
}

#[test]
fn many_terms_of_a_factor_read_few_of_the_series() {
    let f = z("12*sqrt(1 - 4*x) + x^2");
    let (ours, norm) = (
        listed(&f.factor().unwrap(), 20_000),
        listed(&z("144*(1 - 4*x) - x^4").factor().unwrap(), 20_000),
    );
    assert!(ours.len() == 3 && ours.iter().all(|factor| norm.contains(factor)));
}

#[test]
fn a_series_that_is_not_integral_is_still_refused() {
    let x = Series::x(Integers);
    let late = 6 * (1 + 2 * x.pow(100)).sqrt() + &x;
    let fault = late.factor().and_then(|all| all.factors()[0].series().coefficients(5000));
    assert_eq!(kind(fault), Some(ErrorKind::NotDivisible));
    let unbounded = "sqrt(1 + x)/2".parse::<Expression>().unwrap().to_padic_series(&qp(2)).unwrap();
    assert_eq!(kind(Preparation::new(&unbounded)), Some(ErrorKind::Domain));
}

#[test]
fn the_norm_serves_other_rings() {
    patiently(|| {
        let ring = PolyRing::new(Rationals, "t");
        let f = "t*(t*sqrt(1 + x) + x)^2".parse::<Expression>().unwrap().to_series(&ring).unwrap();
        assert_eq!(
            f.factor().unwrap().factors().iter().map(|f| f.multiplicity()).collect::<Vec<_>>(),
            [1, 2]
        );
        let f = "3*((1 + i)*sqrt(1 - 4*x) + x)^3"
            .parse::<Expression>()
            .unwrap()
            .to_series(&NumberRing::gaussian())
            .unwrap();
        assert_eq!(
            f.factor().unwrap().factors().iter().map(|f| f.multiplicity()).collect::<Vec<_>>(),
            [1, 3]
        );
    });
}
