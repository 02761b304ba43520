//! Morita's gamma function, the Artin-Hasse exponential, and the functions of completions other than Q_p.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

fn value(text: &str, p: u32) -> Padic {
    text.parse::<Expression>().unwrap().to_padic(&qp(p)).unwrap()
}

#[test]
fn gamma_is_moritas_unless_its_argument_has_an_index() {
    assert_eq!(value("gamma(5)", 7).residue(3).unwrap(), value("-24", 7).residue(3).unwrap());
    assert!(value("sum(k = 1, 4, gamma(k))", 7).agrees_to(&qp(7).int(10), 9).unwrap());
    assert!(value("sum(k = 1, 4, morita_gamma(k))", 7).agrees_to(&qp(7).int(4), 9).unwrap());
    assert_eq!(expanded("gamma(5)*x", 3).unwrap(), "24*x");
}

#[test]
fn a_function_of_an_exact_series_takes_its_constant_term_from_the_completion() {
    let series = "exp(3 + x)".parse::<Expression>().unwrap().to_padic_series(&qp(3)).unwrap();
    assert!(series.coefficient(2).unwrap().agrees_to(&value("exp(3)/2", 3), 30).unwrap());
}

#[test]
fn a_named_series_at_zero_is_a_number() {
    assert!(
        value("artin_hasse(0) + polylog(2, 0) + LambertW(0) + eta(0)", 5)
            .agrees_to(&qp(5).int(2), 9)
            .unwrap()
    );
}

#[test]
fn a_gauss_sum_is_a_value_of_gamma() {
    // Gross and Koblitz: with π^4 = -5, the square of π^2 Γ(1/2) is that of the quadratic Gauss sum.
    let field = qp(5).extension(&poly(&Rationals, "w^4 + 5"), "w").unwrap();
    let sum = "(w^2*gamma(1/2))^2".parse::<Expression>().unwrap().to_element(&field).unwrap();
    assert!(sum.agrees_to(&field.int(5), 80).unwrap());
}

#[test]
fn the_artin_hasse_series_is_integral_and_gives_a_root_of_unity() {
    all_alike(&["artin_hasse(x, 3)", "exp(x + x^3/3 + x^9/9 + x^27/27)"], 40);
    let series =
        "artin_hasse(x, 2)".parse::<Expression>().unwrap().to_series(&Zmod::new(2).unwrap());
    assert_eq!(series.unwrap().coefficients(8).unwrap(), [1, 1, 1, 0, 0, 1, 0, 1]);
    // E(a) is a p-th root of unity where log E(a) = a + a^3/3 + a^9/9 + ... vanishes.
    let field = qp(3).extension(&poly(&Rationals, "w^2 + 3"), "w").unwrap();
    let image = field.generator().artin_hasse();
    let sum = (0..5)
        .map(|k| field.generator().pow(3i64.pow(k)) / 3i64.pow(k))
        .fold(field.zero(), |a, b| a + b);
    assert!(image.log().agrees_to(&sum, 60).unwrap());
    assert!(
        image.pow(3).agrees_to(&field.one(), 6).unwrap()
            && !image.agrees_to(&field.one(), 2).unwrap()
    );
}

#[test]
fn other_completions_have_the_functions_that_make_sense() {
    let ring = PolyRing::new(Rationals, "t");
    let t = Completion::new(ring.clone(), ring.generator()).unwrap().element(ring.generator());
    assert_eq!(format!("{:.4}", t.exp()), "1 + t + 1/2*t^2 + 1/6*t^3 + O(t^4)");
    assert!(t.sin().exp().log().asin().agrees_to(&t, 30).unwrap());
    assert!((t.lambert_w() * t.lambert_w().exp()).agrees_to(&t, 20).unwrap());
    for refused in
        [(2 + &t).log(), t.log(), (1 + &t).exp(), (1 + &t).teichmuller(), t.artin_hasse()]
    {
        assert_eq!(kind(refused.approximate(3)), Some(ErrorKind::Domain));
    }
    let ring = PolyRing::new(FiniteField::with_order(3).unwrap(), "t");
    let t = Completion::new(ring.clone(), poly(ring.base(), "t^2 + 1"))
        .unwrap()
        .element(ring.generator());
    assert!((t.teichmuller().pow(2) + 1).approximate(30).unwrap().valuation().is_none());
    assert_eq!(kind((&t * &t + 1).exp().approximate(3)), Some(ErrorKind::Domain));
    let ring = NumberRing::gaussian();
    for prime in ["3", "2 + i", "1 + i"] {
        let place = Completion::new(ring.clone(), poly(&Integers, prime)).unwrap();
        let (i, small) =
            (place.element(ring.generator()), place.element(place.prime().clone()).pow(3));
        assert!((&i * &small).exp().agrees_to(&(small.cos() + &i * small.sin()), 40).unwrap());
        assert!((&i * small.exp()).log().agrees_to(&small, 40).unwrap());
    }
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn gamma_of_a_natural_number_is_its_product(p in small_prime(), n in 0..6000i64, digits in 1..24usize) {
        let modulus = BigInt::from(p).pow(digits as u32);
        let product = (1..n).filter(|k| k % i64::from(p) != 0).fold(BigInt::from(1), |a, k| a * k % &modulus);
        let value = qp(p).element(product * (1 - 2 * (n % 2)));
        prop_assert!(qp(p).int(n).gamma().agrees_to(&value, digits as i64)?);
    }

    #[test]
    fn gamma_has_its_functional_equation_and_the_digits_of_its_argument(p in small_prime(), n in -99..99i64, known in 0..9i64) {
        let (field, p) = (qp(p), i64::from(p));
        let x = field.int(n) / (1 + 2 * p);
        let factor = if n % p == 0 { field.int(-1) } else { -&x };
        prop_assert!((&x + 1).gamma().agrees_to(&(factor * x.gamma()), 120)?);
        let claim = (&x + field.big_o(known)).gamma();
        let digits = claim.approximate_at_most(20)?.precision();
        prop_assert_eq!(digits, if (p, known) == (2, 2) { 1 } else { known });
        prop_assert!((x + 5 * field.int(p).pow(known)).gamma().agrees_to(&claim, digits)?);
    }

    #[test]
    fn artin_hasse_of_a_number_is_the_sum_of_its_series(p in small_prime(), n in -20..20i64) {
        let (field, x) = (qp(p), qp(p).int(n * i64::from(p)));
        let series = "artin_hasse(x)".parse::<Expression>()?.to_padic_series(&field)?;
        prop_assert!(x.artin_hasse().agrees_to(&series.evaluate(&x), 40)?);
    }
}
