//! Convergence, and the values and zeros of a series on a closed disc.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::weierstrass::{Disc, Preparation};
use seriatim::*;

/// A truncation of this length is far longer than a few digits need.
const LONG: usize = 160;

fn over(field: &Qp, text: &str) -> Series<Qp> {
    text.parse::<Expression>().unwrap().to_padic_series(field).unwrap()
}

fn number(text: &str, p: u32, digits: usize) -> Result<BigInt> {
    text.parse::<Expression>()?.to_padic(&qp(p))?.modulo(digits)
}

fn is_zero(text: &str, p: u32) -> bool {
    number(text, p, 25).unwrap() == BigInt::ZERO
}

/// A series over Q without a constant term, whose denominators are mostly unbounded.
fn formula() -> impl Strategy<Value = String> {
    let leaf = (1..7i32, 1..4i32, -3..4i32).prop_map(|(a, b, c)| format!("({a}*x/{b} + {c}*x^2)"));
    leaf.prop_recursive(3, 6, 2, |inner| {
        let unary = [
            "(exp(#) - 1)",
            "log(1 + #)",
            "sin(#)",
            "tan(#)",
            "atan(#)",
            "(sqrt(1 + #) - 1)",
            "(1/(1 - #) - 1)",
            "integral(1 + #)",
            "x^2*derivative(#)",
            "revert(x + x*#)",
            "polylog(2, #)",
            "(eta(#) - 1)",
            "borel(#)",
            "(hypergeom([1/2, 1/3], [5/4], #) - 1)",
        ];
        let unary = (prop::sample::select(unary.to_vec()), inner.clone())
            .prop_map(|(f, u)| format!("({})", f.replace('#', &u)));
        let binary = (inner.clone(), prop::sample::select(vec!["+", "*"]), inner)
            .prop_map(|(u, op, v)| format!("({u} {op} {v})"));
        prop_oneof![3 => unary, 1 => binary]
    })
}

/// The terms of a truncation, and a closed disc well inside that of convergence.
fn with_disc(text: &str, field: &Qp, margin: Ratio<i64>) -> (Series<Qp>, Series<Qp>, Ratio<i64>) {
    let (f, exact) =
        (over(field, text), text.parse::<Series<Rationals>>().unwrap().truncate(LONG).unwrap());
    let slope = f.converges_above().unwrap().unwrap_or_default();
    (f, field.embed_rational(&exact.into()).unwrap(), (slope * 4).ceil() / 4 + margin)
}

fn congruent(a: &[Padic], b: &[Padic], digits: i64) -> bool {
    a.len() == b.len() && a.iter().zip(b).all(|(a, b)| a.agrees_to(b, digits).unwrap())
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_terms_that_a_value_leaves_out_are_small_far_out(text in formula(), p in small_prime(), unit in 1..50i64) {
        let field = qp(p);
        let (f, long, radius) = with_disc(&text, &field, Ratio::new(1, 2));
        let point = field.element(p).pow(radius.ceil().to_integer()) * unit;
        let value = f.evaluate(&point);
        prop_assert!(value.trusted()?.is_empty());
        for digits in [1, 4, 12] {
            prop_assert!(value.agrees_to(&long.evaluate(&point), digits)?);
        }
        let line = Series::polynomial(field.clone(), vec![point, field.one()]);
        prop_assert!(congruent(&f.evaluate_series(&line)?.coefficients(3)?, &long.compose(&line).coefficients(3)?, 6));
    }

    #[test]
    fn the_zeros_are_those_of_a_long_truncation(text in formula(), p in small_prime(), level in 0..5u32, quarters in 2..7i64) {
        let (field, text) = (qp(p), format!("{text} - {}", p.pow(level)));
        let (f, long, radius) = with_disc(&text, &field, Ratio::new(quarters, 4));
        let (ours, theirs) = (Disc::new(&f, radius)?, Disc::new(&long, radius)?);
        let weight = |(n, c): (usize, &Padic)| c.valuation().unwrap().map(|v| (-(radius * n as i64 + v), n));
        let last_largest = long.coefficients(LONG)?.iter().enumerate().filter_map(weight).max().unwrap().1;
        prop_assert_eq!((ours.count(), ours.trusted()), (last_largest, Vec::new()));
        prop_assert!(congruent(ours.polynomial().coefficients(), theirs.polynomial().coefficients(), 8));
        let product = ours.unit() * Series::from(ours.polynomial().clone());
        prop_assert!(congruent(&product.coefficients(6)?, &f.coefficients(6)?, 8));
        for (zero, _) in ours.roots()? {
            prop_assert!(long.evaluate(&zero).agrees_to(&field.zero(), 8)?);
            prop_assert!(zero.agrees_to(&field.zero(), radius.ceil().to_integer())?);
        }
        let g = over(&field, "1 + x^3 + x^7");
        let division = ours.divide(&g)?;
        let again = division.quotient() * &f + Series::polynomial(field.clone(), division.remainder().to_vec());
        prop_assert!(congruent(&again.coefficients(5)?, &g.coefficients(5)?, 6));
    }

    #[test]
    fn a_verdict_on_a_disc_fits_the_far_terms(text in formula(), p in prop::sample::select(vec![2u32, 3, 5]), halves in -2..4i64) {
        let (f, radius) = (over(&qp(p), &text), Ratio::new(halves, 2));
        let weights = Vec::from_iter(f.coefficients(LONG)?.iter().zip(0..).map(|(c, n)| c.valuation().unwrap().map(|v| radius * n + v)));
        let [near, far] = [&weights[..25], &weights[25..]].map(|part| part.iter().flatten().min().copied());
        match f.converges_on(radius) {
            Ok(true) => prop_assert!(far.is_none() || far > near),
            Ok(false) => prop_assert!(far.unwrap() <= near.unwrap() + 5),
            Err(doubt) => prop_assert!(doubt.is_undecided() && radius <= f.converges_above()?.unwrap()),
        }
    }

    #[test]
    fn digits_from_inexact_terms_hold_for_every_completion(p in small_prime(), terms in small_integers(6..7), noise in small_integers(9..10)) {
        let term = |n: usize, rest: String| format!("({}*{p}^{} + {rest})*x^{n}", terms[n] * i64::from(p) + 1, [3, 1, 0, 0, 1, 0][n]);
        let inexact = Vec::from_iter((0..6).map(|n| term(n, format!("O({p}^7)")))).join(" + ") + " + O(x^6)";
        let known = (0..6).map(|n| term(n, format!("{}*{p}^7", noise[n])));
        let exact = Vec::from_iter(known.chain((6..9).map(|n| format!("{}*x^{n}", noise[n])))).join(" + ");
        let [ours, theirs] = [inexact, exact].map(|text| Disc::new(&over(&qp(p), &text), 1.into()).unwrap());
        prop_assert_eq!(ours.count(), theirs.count());
        for (a, b) in ours.polynomial().coefficients().iter().zip(theirs.polynomial().coefficients()) {
            let digits = a.approximate_at_most(30)?.precision();
            prop_assert!(digits >= 3 && a.agrees_to(b, digits)?);
        }
    }

    #[test]
    fn a_resultant_is_the_product_of_the_values(text in formula(), p in small_prime(), units in small_integers(1..4)) {
        let field = qp(p);
        let (f, _, radius) = with_disc(&format!("1 + {text}"), &field, Ratio::new(1, 2));
        let roots = Vec::from_iter(units.iter().map(|&u| field.element(p).pow(radius.ceil().to_integer()) * u));
        let monic = roots.iter().fold(Poly::one(field.clone()), |f, a| f * Poly::new(field.clone(), vec![-a, field.one()]));
        let product = roots.iter().fold(field.one(), |product, a| product * f.evaluate(a));
        prop_assert!(f.product_over_roots(&monic)?.agrees_to(&product, 10)?);
    }

    #[test]
    fn a_sum_of_numbers_is_the_limit_of_its_partial_sums(
        p in small_prime(),
        small in prop::sample::select(vec!["n!", "p^n", "(2n)!/n!", "p^(2n)/n!", "(3*p)^(n^2 - n)", "p^n/(1 - p^n)", "n!^2/(n + 1)!"]),
        other in prop::sample::select(vec!["n^3 - 7n", "1/(n^2 + 1)", "(-1)^n/(2n - 9)", "1/binomial(2n, n)", "sigma_3(n)", "binomial(-5, n)", "catalan(n)/p^3"]),
    ) {
        let term = format!("({small})*({other})").replace('p', &p.to_string());
        let gap = format!("p^3*((Sum_{{n>=1}} {term}) - (Sum_{{n=1..{}}} {term}))", if small.contains("n^2") { 12 } else { 20 * p + 60 });
        prop_assert_eq!(number(&gap, p, 12)?, BigInt::ZERO);
    }
}

#[test]
fn divergence_and_doubt_are_told_apart() {
    let field = qp(5);
    let verdict =
        |text: &str, above, below| over(&field, text).converges_on(Ratio::new(above, below));
    for (text, above, below) in [
        ("exp(x)", 1, 4),
        ("log(1 + x)", 0, 1),
        ("1/(5 - x)", 1, 1),
        ("x + sqrt(1 + x)", 0, 1),
        ("eta(x)", 0, 1),
    ] {
        assert!(!verdict(text, above, below).unwrap(), "{text}");
        assert!(verdict(text, above * 8 + below, below * 8).unwrap(), "{text}");
    }
    // This is the constant 1, which its formula does not show.
    assert_ne!(verdict("exp(x)*exp(-x)", 0, 1).ok(), Some(false));
    assert_eq!(kind(verdict("Sum_{n>=1} x^n/sigma(n)", 1, 1)), Some(ErrorKind::Undecided));
    assert_eq!(kind(number("compose(exp(x), 1)", 5, 5)), Some(ErrorKind::Domain));
    assert_eq!(kind(number("Sum_{n>=1} 1/n", 5, 5)), Some(ErrorKind::Domain));
    assert_eq!(kind(number("Sum_{n>=0} 5^n/(n - 30)", 5, 5)), Some(ErrorKind::Domain));
    assert_eq!(kind(number("Sum_{n>=1} fibonacci(n)", 5, 5)), Some(ErrorKind::Undecided));
}

#[test]
fn a_rational_function_past_its_disc_has_no_bound_from_its_terms() {
    let field = qp(5);
    let f = over(&field, "1/(1 - x)").compose(&over(&field, "6 + x*eta(x)"));
    assert_ne!(f.converges_on(1.into()).ok(), Some(true));
}

#[test]
fn an_asserted_bound_is_used_and_checked() {
    assert!(is_zero("compose(bounded(Sum_{n>=1} x^n/n^2, 0, 0, 2), 5) - polylog(2, 5)", 5));
    assert_eq!(kind(number("compose(bounded(exp(x), 0, 0), 5)", 5, 20)), Some(ErrorKind::Domain));
}

#[test]
fn classical_values() {
    for (text, p) in [
        ("1 + Sum_{n>=0} n*n!", 7),
        ("compose(cot(x), 5)*tan(5) - 1", 5),
        ("compose(compose(exp(x), 4 + x), 8) - exp(12)", 2),
        ("eta(3) - Product_{n>=1} (1 - 3^n)", 3),
        ("12*zeta(-1) - 1", 2),
        ("12*zeta(-1) - 2", 3),
    ] {
        assert!(is_zero(text, p), "{text}");
    }
    assert_eq!(kind(number("zeta(1)", 5, 5)), Some(ErrorKind::Domain));
}

#[test]
fn the_exponential_of_dwork_is_a_root_of_unity_at_one() {
    for p in [2u32, 3, 5] {
        let field = qp(p).extension(&poly(&Rationals, &format!("x^{} + {p}", p - 1)), "w").unwrap();
        let value = format!("compose(exp(w*(x - x^{p})), 1)")
            .parse::<Expression>()
            .unwrap()
            .to_element(&field)
            .unwrap();
        assert!(
            value.pow(p.into()).agrees_to(&field.one(), 20).unwrap()
                && value.trusted().unwrap().is_empty()
        );
        assert!(value.agrees_to(&(field.generator() + 1), 2).unwrap());
    }
}

#[test]
fn stickelberger_agrees_with_the_terms_of_the_l_function() {
    for (p, arguments, order) in [(3, "-239, 1", 9), (5, "1, 2", 5), (2, "5, 0", 4), (3, "8, 0", 3)]
    {
        let layer = format!("((1 + x)^{order} - 1)/((1 + x)^{} - 1)", order / p);
        let f = format!("kubota_leopoldt({arguments})");
        // The second series has the same terms, and is not known to be an L-function.
        let gap = format!("resultant({layer}, {f}) - resultant({layer}, ({f} + x) - x)");
        assert_eq!(number(&gap, p, 10).unwrap(), BigInt::ZERO, "{f}");
    }
}

#[test]
fn a_common_zero_needs_a_proof() {
    let gcd = |f: &str, g: &str| {
        Preparation::new(&over(&qp(3), f))?.gcd(&Preparation::new(&over(&qp(3), g))?)
    };
    assert_eq!(gcd("3 + x*eta(x)", "6 + x*eta(x)").unwrap().degree(), Some(0));
    assert_eq!(gcd("x^2*(x + 3)*eta(x)", "x*(x^2 - 9)").unwrap().degree(), Some(2));
    assert!(briefly(|| gcd("3 + x*eta(x)", "6 + 2*x*eta(x)")).unwrap_err().is_undecided());
}

#[test]
fn the_terms_of_a_preparation_are_counted() {
    let read = |text| Preparation::new(&over(&qp(5), text)).unwrap().terms_read(10).unwrap();
    assert_eq!(
        ["25 + 5x + x^2*eta(x)", "25 + 5x + x^2 + x^3", "25 + 5x + x^2 + O(x^7)"].map(read),
        [11, 4, 7]
    );
}

#[test]
fn a_written_power_gives_a_repeated_zero() {
    for text in ["(x - 5)^2*exp(x)", "(exp(x) - 6)^2/(1 - x)"] {
        let roots = Disc::new(&over(&qp(5), text), 1.into()).unwrap().roots().unwrap();
        assert!(matches!(roots[..], [(_, 2)]), "{text}");
        assert!(over(&qp(5), text).evaluate(&roots[0].0).agrees_to(&qp(5).zero(), 30).unwrap());
    }
}

#[test]
fn a_product_whose_factors_stay_away_from_one_diverges() {
    for text in ["Product_{n>=1} 2", "Product_{n>=1} (1 + n)"] {
        assert_eq!(kind(number(text, 5, 3)), Some(ErrorKind::Domain), "{text}");
    }
}
