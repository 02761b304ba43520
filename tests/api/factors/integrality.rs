//! A series that is factored, prepared or evaluated is proved to be integral, refused, or said to be trusted.

use crate::support::*;
use proptest::prelude::*;
use seriatim::factor::{FactorKind, Reason};
use seriatim::text::Expression;
use seriatim::weierstrass::Preparation;
use seriatim::{ErrorKind, Integers, Qp, Rationals, Result, Ring, Series};

/// So many terms confirm what was proved.
const FAR: usize = 72;

fn local(text: &str, p: u32) -> Result<Series<Qp>> {
    text.parse::<Expression>()?.to_padic_series(&qp(p))
}

fn prepared(text: &str, p: u32) -> Result<Preparation<Integers>> {
    Preparation::new(&local(text, p)?)
}

/// Formulas without a constant term, of which some have denominators.
fn formula() -> impl Strategy<Value = String> {
    let scalar = || prop::sample::select(vec!["1", "-1", "2", "3", "4", "9", "1/2", "1/3"]);
    let leaf = prop::sample::select(vec![
        "x",
        "x^2",
        "(x + x^2)",
        "x/(1 - x)",
        "(eta(x) - 1)",
        "(theta_3(x) - 1)",
        "Sum_{k>=1} (k*x^(k^2))",
        "Sum_{k>=1} (x^k/k)",
        "Sum_{k>=1} (x^k/(2 - x^k))",
        "(Product_{k>=1} ((1 - x^k)^k) - 1)",
    ]);
    leaf.prop_map(String::from).prop_recursive(3, 8, 2, move |inner| {
        (inner.clone(), inner, scalar(), 0..16).prop_map(|(f, g, c, operation)| match operation {
            0 => format!("({f} + ({c})*{g})"),
            1 => format!("({f}*{g})"),
            2 => format!("({f}/({c} + {g}))"),
            3 => format!("(sqrt(1 + ({c})*{f}) - 1)"),
            4 => format!("((1 + ({c})*{f})^(2/3) - 1)"),
            5 => format!("(exp(({c})*{f}) - 1)"),
            6 => format!("log(1 + ({c})*{f})"),
            7 => format!("atan(({c})*{f})"),
            8 => format!("compose({f}, ({c})*x + x*{g})"),
            9 => format!("revert(({c})*x + x*{f})"),
            10 => format!("(x*derivative({f}))"),
            11 => format!("integral(compose({f}, ({c})*x))"),
            12 => format!("(({c})*{f})"),
            13 => format!("sin(({c})*{f})"),
            14 => format!("((1 - sqrt(1 - 4*{f}))/2)"),
            _ => format!("(x*sqrt(4*x^2 + ({c})*x^2*{f}))"),
        })
    })
}

#[test]
fn what_is_proved_holds_far_out() {
    let input = (formula(), -3..4i64, prop::sample::select(vec![2u32, 3, 67]), any::<bool>());
    let unproved = Skips::in_property(120, 62, input, |skips, (f, c, p, is_recursive)| {
        let text = match is_recursive {
            true => format!("A where A = 1 + x*{f}*A + ({c})*x*A^2"),
            false => format!("1 + {f}"),
        };
        let proved = prepared(&text, p).ok().filter(|prepared| prepared.trusted().is_empty());
        skips.count(proved.is_some());
        let Some(prepared) = proved else { return Ok(()) };
        let terms = text.parse::<Series<Rationals>>()?.coefficients(FAR)?;
        let scale = Rationals.pow(&Rationals.int(p.into()), prepared.mu().unsigned_abs());
        for (n, c) in terms.iter().enumerate() {
            prop_assert!(
                (c * &scale).denom() % p != 0.into(),
                "{} at {}: term {} is {}",
                text,
                p,
                n,
                c
            );
        }
        Ok(())
    });
    assert!(unproved >= 15, "only {unproved} inputs put the proof to the test");
}

#[test]
fn the_usual_series_are_proved_to_lie_over_z() {
    let texts = [
        "12*sqrt(1 - 4x) + x^2",
        "6 + x*(1 - 9x)^(1/3)",
        "5 + (1 - sqrt(1 - 4x))/(2x)",
        "5 + 1/sqrt(1 - 6x + x^2)",
        "6 + x*eta(x)*(1 - x - sqrt(1 - 2x - 3x^2))/(2x^2)",
        "6 + x*eta(x)^24/theta_3(x)",
        "14 + revert(x - x^2 - x^3)",
        "A(x) = 6 + x*A(x)^3",
        "A(x) = 6 + x*A(x^2)*A(x) + x^2*A'(x)",
        "6 + x*A where A = 1 + x*B^2, B = 1/(1 - x*A)",
        "6 + A where A^3 + A = x, A(0) = 0",
        "6 + A where A = x + A^2",
        "6 + Sum_{n>=1} x^(n*(n + 1)/2)*(-1)^n*(2n + 1)",
        "6 + Sum_{n>=1} n!*sigma(n)*x^n/(1 - x^n)",
        "5 + Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)",
        "5 + Product_{n>=1} 1/(1 - x^n)^n",
        "5 + A where A = Sum_{n>=0} x^n*A^n",
        "5 + G(0) where G(k) = 1 + x^(k + 1)/G(k + 1)",
        "a(n) = n*a(n - 1) + (-1)^n, a(0) = 6",
        "(12 + 2x*eta(x))/2",
        "6 + x*eta(x) + O(x^3000)",
    ];
    for text in texts {
        assert_eq!(z(text).factor().expect(text).trusted(), [""; 0], "{text}");
    }
    let x = Series::x(Integers);
    let trees = Series::recursive(Integers, |a| a.euler_transform().shift(1));
    for f in [6 + trees, 12 * (1 - 4 * &x).sqrt() + &x, opaque(&(6 + &x))] {
        assert!(f.factor().unwrap().trusted().is_empty());
    }
}

#[test]
fn a_denominator_far_out_is_refused_or_trusted() {
    let unbounded = ["log(1 + x)", "x*exp(x)/eta(x) + 1", "1 + x^2*cos(x^900)", "atan(x + x^2)^1"];
    for (text, p) in unbounded.into_iter().flat_map(|text| [67, 1_000_003].map(|p| (text, p))) {
        assert_eq!(kind(prepared(text, p)), Some(ErrorKind::Domain), "{text} at {p}");
    }
    assert_eq!(kind(prepared("log(1 + x)^2", 67)), Some(ErrorKind::Domain));
    assert_eq!(
        kind(Preparation::with_mu(&local("log(1 + x)", 1009).unwrap(), 0)),
        Some(ErrorKind::Domain)
    );
    assert_eq!(kind(z("6 + x*cos(x^90)").factor()), Some(ErrorKind::NotDivisible));
    assert_eq!(
        kind(z("2 + x + 2^200*x*sqrt(1 + x)").irreducibility()),
        Some(ErrorKind::NotDivisible)
    );
    assert_eq!(z("2 + x + 2^900*x*sqrt(1 + x)").irreducibility().unwrap().trusted().len(), 1);
    let divisor = prepared("x^2 - 3", 3).unwrap();
    assert_eq!(kind(divisor.divide(&local("exp(x)", 3).unwrap())), Some(ErrorKind::Domain));
    assert_eq!(
        local("exp(x)", 1009).unwrap().evaluate(&qp(1009).element(1009)).modulo(2).unwrap(),
        1010.into()
    );
}

#[test]
fn trust_travels_to_all_that_comes_of_it() {
    let f = local("log(1 + x)^2 - 1009^2", 1009).unwrap();
    let (prepared, point) = (Preparation::new(&f).unwrap(), qp(1009).element(1009));
    let division = prepared.divide(&local("x^3", 1009).unwrap()).unwrap();
    let lists = [
        prepared.polynomial().coefficient(0).trusted().unwrap(),
        prepared.unit().trusted().unwrap(),
        prepared.factors().unwrap().roots()[0].0.trusted().unwrap(),
        division.trusted(),
        (&division.remainder()[0] + 1).trusted().unwrap(),
    ];
    assert!(f.evaluate(&point).trusted().unwrap().is_empty());
    assert_eq!(prepared.trusted(), ["every coefficient of the series is integral in Q_1009"]);
    assert!(lists.iter().all(|list| *list == prepared.trusted()), "{lists:?}");
    assert!(
        f.trusted().unwrap().is_empty()
            && Preparation::with_mu(&f, 0).unwrap().trusted().is_empty()
    );

    let factorization = z("6 + A where A = x*exp(Sum_{k>=1} A(x^k)/k)").factor().unwrap();
    assert_eq!(factorization.trusted().len(), 1);
    assert_eq!(factorization.factors()[0].series().trusted().unwrap(), factorization.trusted());
    assert_eq!(factorization.unit().trusted().unwrap(), factorization.trusted());
}

#[test]
fn a_bound_at_one_prime_gives_mu() {
    patiently(|| {
        let cases = [
            ("exp(5x) - 1", 5, (1, 1)),
            ("log(1 + 5x)/25 + x^2", 5, (-1, 1)),
            ("25*(5 + x*eta(x))", 5, (2, 1)),
            ("artin_hasse(x) - 1", 3, (0, 1)),
            ("5 + x + (sqrt(1 + x) - 1)^64/5^64", 5, (-64, 64)),
        ];
        for (text, p, invariants) in cases {
            let prepared = prepared(text, p).expect(text);
            assert_eq!(
                ((prepared.mu(), prepared.lambda()), prepared.trusted().len()),
                (invariants, 0),
                "{text}"
            );
        }
    });
}

#[test]
fn a_content_or_a_power_that_is_written_out_is_used() {
    let shape = |text: &str| -> Vec<_> {
        let factorization = z(text).factor().expect(text);
        assert!(factorization.unit().coefficients(12).is_ok(), "{text}");
        factorization
            .factors()
            .iter()
            .map(|factor| (factor.kind(), factor.multiplicity()))
            .collect()
    };
    use FactorKind::{Constant, Series, X};
    assert_eq!(shape("4*(x*eta(x)^24 + 3)"), [(Constant, 2), (Series, 1)]);
    assert_eq!(shape("6 + 2x*eta(x)"), [(Constant, 1), (Series, 1)]);
    assert_eq!(shape("(2 + x*eta(x))^3"), [(Series, 3)]);
    assert_eq!(shape("-x*(2 + x)^2*(3 + x*eta(x))^2/eta(x)"), [(X, 1), (Series, 2), (Series, 2)]);
    assert_eq!(z("(2 + x*eta(x))^2").irreducibility().unwrap().reason(), Reason::RepeatedFactor);
    assert_eq!(z("2*(2 + x*eta(x))").irreducibility().unwrap().reason(), Reason::Content);
    let zeros = prepared("3*(5 + x*eta(x))^2", 5).unwrap().factors().unwrap().roots();
    assert!(zeros.len() == 1 && zeros[0].1 == 2);
}
