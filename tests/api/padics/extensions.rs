//! Finite extensions of Q_p.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::weierstrass::Preparation;
use seriatim::*;

type Element = Adic<LocalRing>;

/// A prime, a modulus, e and f. Among them are wild ramification, a generator that is not integral, and rings of
/// integers that w does not generate.
const FIELDS: [(u32, &str, usize, usize); 10] = [
    (7, "w^2 - 7", 2, 1),
    (3, "w^2 - 45", 1, 2),
    (2, "w^3 + w + 1", 1, 3),
    (5, "w^4 + 5*w + 10", 4, 1),
    (2, "w^2 + 1", 2, 1),
    (3, "3*w^2 - 1", 2, 1),
    (3, "w^3 + 9", 3, 1),
    (2, "(w^2 + w + 1)^2 + 8*w", 2, 2),
    (3, "(w^2 + 1)^2 + 9*w + 9", 1, 4),
    (5, "2*w - 3", 1, 1),
];

fn extension(p: u32, modulus: &str) -> LocalField {
    qp(p).extension(&poly(&Rationals, modulus), "w").unwrap()
}

fn any_field() -> impl Strategy<Value = LocalField> {
    prop::sample::select(&FIELDS[..]).prop_map(|(p, modulus, ..)| extension(p, modulus))
}

fn at<R: Ring>(f: &Poly<R>, root: &Element, image: impl Fn(&R::Element) -> Element) -> Element {
    f.map(root.completion().clone(), image).evaluate(root)
}

/// An integer with these digits, times a unit that no fraction equals.
fn integer(field: &LocalField, digits: &[i64]) -> Element {
    let residues = field.residue_field();
    let unit = field.element(residues.lift(&residues.field().generator()));
    let step = |sum: Element, &digit: &i64| sum * (field.uniformiser() + &unit) + digit;
    digits.iter().fold(field.one(), step) * field.element(field.base().pow(field.prime(), 9)).exp()
}

fn is_zero(a: &Element, digits: i64) -> bool {
    a.approximate(digits).unwrap().valuation().is_none()
}

#[test]
fn each_field_has_its_invariants() {
    for (p, modulus, e, f) in FIELDS {
        let field = extension(p, modulus);
        assert_eq!(
            (field.ramification(), field.residue_degree(), field.degree()),
            (e, f, e * f),
            "{modulus}"
        );
        assert_eq!(field.residue_field().field().degree(), f);
        assert_eq!(field.int(p.into()).valuation().unwrap(), Some(e as i64));
        assert_eq!(field.uniformiser().norm().valuation().unwrap(), Some(f as i64));
        let value =
            at(field.base().modulus(), &field.generator(), |c| field.padic(&qp(p).rational(c)));
        assert!(is_zero(&value, 60), "{modulus}");
    }
}

#[test]
fn a_bad_modulus_or_element_is_refused() {
    for modulus in ["w^2 - 2", "w^2", "(w^2 - 7)^2", "w^3 - 7*w", "(w^2 - 7)*(w^2 - 14)"] {
        let error = qp(7).extension(&poly(&Rationals, modulus), "w").unwrap_err();
        assert!(error.to_string().contains("reducible over Q_7"), "{error}");
    }
    assert_eq!(kind(qp(7).extension(&poly(&Rationals, "3"), "w")), Some(ErrorKind::Domain));
    let field = extension(7, "w^2 - 7");
    assert_eq!(kind(field.padic(&qp(5).one()).approximate(1)), Some(ErrorKind::RingMismatch));
    let fraction = field.base().fractions().inverse(field.prime()).unwrap();
    assert_eq!(kind(field.element(fraction).approximate(1)), Some(ErrorKind::Domain));
}

#[test]
fn text_is_read_over_an_extension() {
    let field = extension(3, "3*w^2 - 1");
    let read = |text: &str| text.parse::<Expression>().unwrap().to_element(&field).unwrap();
    assert!(is_zero(&read("p*w^2 - 1"), 30));
    assert_eq!(read("w + O(3^4)").approximate_at_most(100).unwrap().precision(), 8);
    assert!(read("norm(w)").agrees_to(&(field.int(-1) / 3), 30).unwrap());
}

#[test]
fn an_inexact_factor_gives_the_digits_of_its_root_that_it_supports() {
    let q3 = qp(3);
    let factor = |digits| {
        let f = Poly::new(q3.clone(), vec![3 + q3.big_o(digits), q3.zero(), q3.zero(), q3.one()]);
        local::factor_completed(&f).unwrap().factors()[0].adjoin_root("w")
    };
    // The derivative has valuation 5, and the error 3 times 10.
    assert_eq!(factor(10).unwrap().approximate_at_most(100).unwrap().precision(), 25);
    assert_eq!(kind(factor(2)), Some(ErrorKind::Precision));
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_factor_vanishes_at_its_root(
        (p, f) in small_prime().prop_flat_map(|p| (Just(p), prop_oneof![nested(p), ramified(p).prop_map(|f| f.reverse())])),
    ) {
        prop_assume!(f.degree() < Some(10));
        for factor in local::factor(&f, &qp(p))?.factors() {
            let root = factor.adjoin_root("w")?;
            let field = root.completion();
            prop_assert_eq!((field.ramification(), field.residue_degree()), (factor.ramification(), factor.residue_degree()));
            prop_assert!(is_zero(&at(factor.polynomial(), &root, |c| field.padic(c)), 60));
            let sign = if factor.degree() % 2 == 0 { 1 } else { -1 };
            prop_assert!(root.norm().agrees_to(&(sign * factor.polynomial().coefficient(0)), 20)?);
        }
    }

    #[test]
    fn the_norm_is_multiplicative_and_the_trace_additive(
        field in any_field(), a in small_integers(0..4), b in small_integers(0..4), shift in -3..4i64,
    ) {
        let (a, b) = (integer(&field, &a) * field.uniformiser().pow(shift), integer(&field, &b));
        prop_assert!((&a * &b).norm().agrees_to(&(a.norm() * b.norm()), 25)?);
        prop_assert!((&a + &b).trace().agrees_to(&(a.trace() + b.trace()), 25)?);
        let small = b * field.ground().prime().pow(2);
        prop_assert!(small.exp().norm().agrees_to(&small.trace().exp(), 25)?);
        let sum = a.coordinates().iter().rev().fold(field.zero(), |sum, c| sum * field.generator() + field.padic(c));
        prop_assert!(sum.agrees_to(&a, 40)?);
    }

    #[test]
    fn log_undoes_exp_and_takes_products_to_sums(
        field in any_field(), a in small_integers(0..3), b in small_integers(0..3), shift in -2..3i64,
    ) {
        let [a, b] = [a, b].map(|digits| 1 + integer(&field, &digits) * field.uniformiser());
        let p = u32::try_from(field.ground().prime())? as usize;
        let small = &a * field.uniformiser().pow((field.ramification() / (p - 1) + 1) as i64);
        prop_assert!(small.exp().log().agrees_to(&small, 40)?);
        prop_assert!((small.sin().pow(2) + small.cos().pow(2)).agrees_to(&field.one(), 40)?);
        prop_assert!(small.tan().atan().agrees_to(&small, 40)?);
        let a = a * field.uniformiser().pow(shift);
        prop_assert!((&a * &b).log().agrees_to(&(a.log() + b.log()), 40)?);
        prop_assert!((&a * p as i64).log().agrees_to(&a.log(), 40)?);
        prop_assert!(a.log().trace().agrees_to(&a.norm().log(), 15)?);
    }

    #[test]
    fn what_inexact_input_gives_holds_for_its_completions(
        field in any_field(), a in small_integers(0..3), noise in small_integers(0..3), known in 2..12i64, choice in 0..4usize,
    ) {
        let a = 1 + integer(&field, &a) * field.uniformiser();
        let function = |a: Element| match choice {
            0 => a.log(),
            1 => field.padic(&a.norm()),
            2 => field.padic(&a.coordinates()[field.degree() - 1]),
            _ => (a - 1).artin_hasse(),
        };
        let claim = function(&a + field.big_o(known));
        let digits = claim.approximate_at_most(60)?.precision();
        prop_assert!(digits >= known - 16 && digits < 60);
        let completion = a + integer(&field, &noise) * field.uniformiser().pow(known);
        prop_assert!(function(completion).agrees_to(&claim, digits)?);
    }

    #[test]
    fn frobenius_is_an_automorphism_that_raises_roots_of_unity_to_the_power_p(
        field in any_field().prop_filter("unramified", |field| field.ramification() == 1),
        a in small_integers(0..4), b in small_integers(0..4),
    ) {
        let (a, b, p) = (integer(&field, &a), integer(&field, &b), i64::try_from(field.ground().prime())?);
        prop_assert!((&a * &b / p).frobenius().agrees_to(&(a.frobenius() * b.frobenius() / p), 30)?);
        prop_assert!(chain(a.clone(), field.degree(), |a| a.frobenius()).agrees_to(&a, 30)?);
        if a.approximate(1)?.valuation().is_some() {
            let root = a.teichmuller();
            prop_assert!(root.agrees_to(&a, 1)? && root.frobenius().agrees_to(&root.pow(p), 30)?);
        }
    }

    #[test]
    fn planted_roots_are_found_and_prepared(field in any_field(), a in small_integers(1..3), b in small_integers(1..3)) {
        let (ring, pi) = (field.base(), field.uniformiser());
        let [a, b] = [a, b].map(|digits| (integer(&field, &digits) * &pi).modulo(6).unwrap());
        let linear = |root: &_| Poly::new(ring.clone(), vec![ring.neg(root), ring.one()]);
        let eisenstein = Poly::x(ring.clone()).pow(2) - Poly::constant(ring.clone(), field.prime().clone());
        let f = linear(&a) * linear(&b) * eisenstein;
        let roots = local::roots(&f, &field)?;
        prop_assert_eq!(roots.iter().map(|(_, count)| count).sum::<usize>(), 2);
        for root in [a, b] {
            prop_assert!(roots.iter().any(|(found, _)| is_zero(&(found - field.element(root.clone())), 30)));
        }
        let series = field.embed(&(Series::from(f.clone()) * (1 + Series::x(ring.clone()))))?;
        let prepared = Preparation::new(&opaque(&series))?;
        prop_assert!(prepared.polynomial().coefficient(0).agrees_to(&field.element(f.coefficient(0)), 16)?);
        prop_assert!(field.element(f.coefficient(1)).pow(2).sqrt().pow(2).agrees_to(&field.element(f.coefficient(1)).pow(2), 30)?);
    }
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn roots_of_a_high_degree_are_those_of_the_factorization(
        p in prop::sample::select(vec![2u64, 3, 101, (1 << 61) - 1]),
        planted in prop::collection::vec((-30..30i64, 1..4i64), 0..16), rest in small_integers(64..70),
    ) {
        let field = Qp::with_prime(p)?;
        let product = planted.iter().map(|&(a, b)| Poly::from_integers(Integers, [a, b])).product::<Poly<Integers>>();
        let f = product * Poly::from_integers(Integers, rest.into_iter().chain([1]));
        let sorted = |roots: Vec<(Padic, usize)>| {
            let mut all: Vec<_> = roots.iter().map(|(root, count)| (root.residue(12).unwrap(), *count)).collect();
            all.sort();
            all
        };
        prop_assert_eq!(sorted(local::roots(&f, &field)?), sorted(local::factor(&f, &field)?.roots()));
    }

    #[test]
    fn division_by_a_sparse_polynomial_has_the_planted_parts(
        terms in prop::collection::vec((0..80usize, -9..9i64), 0..9), quotient in small_integers(40..200), rest in small_integers(0..80),
    ) {
        let [one, quotient, rest] = [vec![1], quotient, rest].map(|all| Poly::from_integers(field(), all));
        let divisor = terms.iter().fold(one.shift(80), |sum, &(n, c)| sum + one.shift(n) * c);
        prop_assert_eq!((&quotient * &divisor + &rest).div_rem(&divisor), Some((quotient, rest)));
    }

    #[test]
    fn a_long_gcd_is_the_planted_one(
        p in prop::sample::select(vec![2u32, 3, 998_244_353]),
        common in small_integers(0..300), first in small_integers(260..600), second in small_integers(1..300),
    ) {
        let field = PrimeField::new(p)?;
        let monic = |lower: Vec<i64>| Poly::from_integers(field.clone(), lower.into_iter().chain([1]));
        let (common, first) = (monic(common), monic(first));
        let coprime = &first * monic(second) + 1;
        prop_assert_eq!((&coprime * &common).gcd(&((&coprime + &first) * &common))?, common);
    }
}

#[test]
fn a_zero_that_is_not_proved_has_a_norm_and_a_trace() {
    let zero = extension(3, "w^2 + w + 1").generator().log();
    for value in [zero.norm(), zero.trace()] {
        assert_eq!(value.approximate(30).unwrap().valuation(), None);
    }
}
