//! Factoring polynomials in R[[x]], by one test over every ring.

use crate::algebra::rings::{elements, number_ring, over_finite};
use crate::padics::local::multiplies_back;
use crate::support::*;
use proptest::prelude::*;
use seriatim::factor::*;
use seriatim::text::Readable;
use seriatim::*;
use std::collections::BTreeMap;

/// The first terms of each normal form, with the multiplicities added up.
pub fn forms<R: Pid>(factorization: &Factorization<R>, terms: usize) -> BTreeMap<String, usize> {
    let mut forms = BTreeMap::new();
    for factor in factorization.factors() {
        *forms.entry(factor.normal_form().truncate(terms).unwrap().to_string()).or_default() +=
            factor.multiplicity();
    }
    forms
}

pub fn product<R: Pid>(factorization: &Factorization<R>) -> Series<R> {
    let unit = factorization.unit();
    assert!(unit.ring().inverse(&unit.coefficient(0).unwrap()).is_some(), "{unit} is a unit");
    factorization
        .factors()
        .iter()
        .fold(unit.clone(), |product, f| product * f.series().pow(f.multiplicity() as i64))
}

fn properties<R: Pid + Readable>(f: &Poly<R>, g: &Poly<R>, unit: &[i64], terms: usize) {
    let ring = f.ring();
    let [f, g] = [f, g].map(|f| Series::from(f.clone()));
    let factorization = f.factor().unwrap();
    let (few, mut expected) = (forms(&factorization, 3), forms(&f.factor().unwrap(), terms));
    assert!(
        product(&factorization).agrees_to(&f, terms).unwrap(),
        "the product is the input, for {f}"
    );
    assert_eq!(forms(&factorization, terms), expected, "more terms continue the few");
    assert_eq!(
        few.values().sum::<usize>() == 1,
        f.irreducibility().unwrap().verdict() == Verdict::Irreducible
    );

    let short = factorization.shortened().unwrap();
    assert!(product(&short).agrees_to(&f, terms).unwrap());
    for factor in short.factors().iter().filter(|factor| factor.kind() == FactorKind::Series) {
        let completion = factor.weierstrass().unwrap().polynomial().ring().clone();
        let again = normal_form_by_recursion(&completion, factor.series(), terms).unwrap();
        assert_eq!(
            again,
            factor.normal_form().truncate(terms).unwrap(),
            "a normal form is canonical"
        );
    }

    let unit = 1 + Series::polynomial(ring.clone(), elements(ring, unit)).shift(1);
    assert_eq!(
        forms(&(-&f * &unit).factor().unwrap(), terms),
        expected,
        "a unit changes no normal form"
    );
    assert_eq!(forms(&(&f / &unit).factor().unwrap(), terms), expected);
    assert!(f.is_associate(&(&f / &unit)).unwrap() && f.divides(&(&f * &g)).unwrap());

    forms(&g.factor().unwrap(), terms)
        .into_iter()
        .for_each(|(form, count)| *expected.entry(form).or_default() += count);
    assert_eq!(
        forms(&(&f * &g).factor().unwrap(), terms),
        expected,
        "the factors of fg are those of f and of g"
    );
}

/// A polynomial whose coefficients have these valuations at a prime.
fn shaped<R: Pid + Readable>(ring: &R, prime: &R::Element, shape: &[(u64, [i64; 3])]) -> Poly<R> {
    let coefficient =
        |(k, seed): &(u64, [i64; 3])| ring.mul(&ring.pow(prime, *k), &elements(ring, seed)[0]);
    let constant = ring.mul(&ring.pow(prime, shape[0].0 + 1), &ring.add(prime, &ring.one()));
    Poly::new(
        ring.clone(),
        [constant].into_iter().chain(shape[1..].iter().map(coefficient)).collect(),
    )
}

type Shape = Vec<(u64, [i64; 3])>;

fn over<R: Pid + Readable>(ring: R, prime: &str, (f, g): &(Shape, Shape), unit: &[i64]) {
    let prime = poly(&ring, prime).coefficient(0);
    let (f, g) = (shaped(&ring, &prime, f), shaped(&ring, &prime, g));
    properties(&f, &g, unit, 6);
    let nested = f.pow(2) + Poly::constant(ring.clone(), ring.pow(&prime, 7)) * &g;
    multiplies_back(&nested, &Completion::new(ring, prime).unwrap(), 6);
}

fn shape() -> impl Strategy<Value = Shape> {
    prop::collection::vec((0..3u64, prop::array::uniform3(-1..=1i64)), 2..5)
}

fn pairs() -> impl Strategy<Value = (Poly<Integers>, Poly<Integers>)> {
    let near_zero = |p| {
        (ramified(p), 2..9u32, 0..2usize).prop_map(move |(f, k, j)| {
            f.pow(2) + Poly::constant(Integers, BigInt::from(p).pow(2 * k + 1)).shift(j + 1)
        })
    };
    small_prime().prop_flat_map(move |p| (prop_oneof![ramified(p), near_zero(p)], ramified(p)))
}

properties! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_properties_hold_over_z((f, g) in pairs(), unit in small_integers(1..7), terms in 1..70usize) {
        properties(&f, &g, &unit, terms);
    }

    #[test]
    fn coprime_parts_multiply_back(constant in 2..3000i64, rest in small_integers(1..5)) {
        let f = Series::from_integers(Integers, [-constant].into_iter().chain(rest)) * z("sqrt(1 - 4x)");
        let parts = f.split_by_primes().unwrap();
        prop_assert_eq!(parts.len(), Integers.factor(&constant.into()).unwrap().len());
        prop_assert!(parts.into_iter().reduce(|a, b| a * b).unwrap().agrees_to(&f, 25).unwrap());
    }
}

properties! {
    #![proptest_config(seeded(16))]

    #[test]
    fn the_properties_hold_over_every_ring(shapes in (shape(), shape()), unit in small_integers(1..4)) {
        over(over_finite(2), "t", &shapes, &unit);
        over(over_finite(2), "t^2 + t + 1", &shapes, &unit);
        over(over_finite(9), "t + a", &shapes, &unit);
        over(PolyRing::new(Rationals, "t"), "t", &shapes, &unit);
        over(PolyRing::new(Rationals, "t"), "t^2 + 1", &shapes, &unit);
        over(NumberRing::gaussian(), "1 + i", &shapes, &unit);
        over(number_ring("w^2 + w + 1"), "2", &shapes, &unit);
        over(number_ring("w^2 - 2"), "3 + w", &shapes, &unit);
        over(number_ring("w^3 - 2"), "1 + w", &shapes, &unit);
    }
}

/// The conversion by halves, with exact values and with rectangular splitting, against Lemma 4.1.
fn halves_match_the_recursion<R: Pid + Readable>(ring: R, text: &str, terms: usize) {
    let f = Series::from(poly(&ring, text));
    for source in [f.clone(), opaque(&f)] {
        let factorization = source.factor().unwrap();
        let factor = &factorization.factors()[0];
        let expected =
            normal_form_by_recursion(factor.weierstrass().unwrap().polynomial().ring(), &f, terms)
                .unwrap();
        factor.series().coefficient(terms / 3).unwrap();
        assert!(factor.series().truncate(terms).unwrap() == expected, "{text}");
    }
}

#[test]
fn long_normal_forms_match_the_printed_algorithm() {
    halves_match_the_recursion(Integers, "7 + 3x + 2x^2", 1500);
    halves_match_the_recursion(Integers, "9 + 3x + 2x^2 + 6x^3", 1800);
    halves_match_the_recursion(Integers, "-4 + 2x^2 + x^3", 1700);
    halves_match_the_recursion(over_finite(5), "t + (t + 1)x + t*x^2", 420);
    halves_match_the_recursion(NumberRing::gaussian(), "3 + (1 + i)x^2", 500);
}

properties! {
    #![proptest_config(seeded(40))]

    /// Blocks go in words from 136 terms on, unless a digit or a run is too large for that.
    #[test]
    fn normal_forms_in_words_match_the_printed_algorithm(
        p in prop::sample::select(vec![2i64, 3, 7, 101, 65_537, 2_147_483_647, 4_294_967_311]),
        t in 1..4u32,
        degree in 1..6u32,
        middle in small_integers(5..6),
        higher in small_integers(0..3),
        leading in 1..2000i64,
        terms in 100..900usize,
    ) {
        // The polygon is one side with no lattice point inside it, so the series is irreducible.
        let (t, prime) = (if t > 1 && degree % t == 0 { 1 } else { t }, BigInt::from(p));
        let lower = (1..degree).zip(middle).map(|(i, c)| c * prime.pow((t * (degree - i)).div_ceil(degree)));
        let all = [-prime.pow(t)].into_iter().chain(lower).chain([(leading * p + 1).into()]);
        let f = Poly::new(Integers, all.chain(higher.into_iter().map(BigInt::from)).collect());
        halves_match_the_recursion(Integers, &f.to_string(), if p > 101 { terms / 3 + 100 } else { terms });
    }
}

#[test]
fn the_quartic_has_two_factors_that_divide_it_far_out() {
    let f = z("49 + 21x + 2x^2 + 5x^3 + 3x^4");
    let factorization = f.factor().unwrap();
    factorization.compute(30_000).unwrap();
    assert_eq!(factorization.factors().len(), 2);
    for factor in factorization.factors() {
        let (terms, root) = (
            factor.series().truncate(30_000).unwrap(),
            factor.weierstrass().unwrap().root().unwrap(),
        );
        assert!(terms.coefficients()[1..].iter().all(|c| (0.into()..7.into()).contains(c)));
        let value = qp(7).embed(factor.series()).unwrap().evaluate(&root);
        assert_eq!(value.approximate(30_000).unwrap().valuation(), None);
    }
}

#[test]
fn verdicts_come_with_their_reasons() {
    let hard = "1522605027922533360535618378132637429718068114961380688657908494580122963258952897654000350692006139 + x";
    let cases = [
        ("0", Reason::Zero),
        ("-1 + 2x", Reason::UnitConstant),
        ("x + 5x^2", Reason::AssociateOfX),
        ("2x", Reason::MultipleOfX),
        (hard, Reason::CoprimeConstant),
        ("(1 + x)(2 + x)", Reason::PrimeConstant),
        ("4 + 2x", Reason::Content),
        ("(2^127 - 1)^3 + x^2", Reason::WeierstrassIrreducible),
        ("4 - x^2", Reason::PolygonSplits),
        ("9 + 12x + 7x^2 + 8x^3/(1 - x)", Reason::RepeatedFactor),
    ];
    for (text, reason) in cases {
        assert_eq!(z(text).irreducibility().unwrap().reason(), reason, "{text}");
    }
    assert_eq!(kind(hurriedly(|| z(hard).factor())), Some(ErrorKind::Budget));
    assert_eq!(kind(z("0").factor()), Some(ErrorKind::Domain));
    let partial_sums =
        (3..12).map(|n| Series::from(z("9 + 12x + 7x^2 + 8x^3/(1 - x)").truncate(n).unwrap()));
    assert!(
        partial_sums
            .into_iter()
            .all(|f| f.irreducibility().unwrap().verdict() == Verdict::Irreducible)
    );
}

#[test]
fn a_factor_tells_its_polynomial() {
    let factorization = z("12x*(2 - 5x)^2*(6 + x)*(1 + x)*(4 + 2x + x^2)").factor().unwrap();
    let polynomials: Vec<_> = factorization
        .factors()
        .iter()
        .map(|f| f.polynomial().unwrap().map_or("-".into(), |g| g.to_string()))
        .collect();
    assert_eq!(polynomials, ["2", "3", "x", "2 - 5*x", "-", "4 + 2*x + x^2", "-"]);
}

#[test]
fn gcds_and_divisibility_are_exact_for_rational_series() {
    let (f, g) = (z("6x*(2 + x)*(3 + x)/(1 - x)"), z("4x^2*(2 + x)*(1 + x)"));
    assert!(f.gcd(&g).unwrap().is_associate(&z("2x*(2 + x)")).unwrap());
    assert!(
        !f.divides(&g).unwrap()
            && !g.divides(&f).unwrap()
            && f.divides(&z("0")).unwrap()
            && !z("0").divides(&f).unwrap()
    );
    assert!(
        z("(2 + x)(1 + 7x)").is_associate(&z("-2 - x")).unwrap()
            && !z("2 + x").is_associate(&z("2 - x")).unwrap()
    );
    assert_eq!(z("6 + x").gcd(&z("2 + x")).unwrap().to_string(), "1");
}

#[test]
fn a_real_quadratic_ring_decides_whether_a_prime_is_principal() {
    let over = |d: i64, text: &str| {
        let ring = NumberRing::new(&poly(&Integers, &format!("x^2 - {d}")), "w")?;
        patiently(|| Series::from(poly(&ring, text)).factor()).map(|found| found.factors().len())
    };
    for (d, text) in [(10, "2 + x"), (10, "3 + x"), (79, "3 + x"), (82, "11 + x")] {
        assert!(over(d, text).unwrap_err().to_string().contains("has no generator"), "{d}");
    }
    assert_eq!(over(10, "31 + x").unwrap(), 2);
    // The class number is 1, and the fundamental unit has over 600 digits.
    assert_eq!(over(1_000_039, "3 + x").unwrap(), 2);
}
