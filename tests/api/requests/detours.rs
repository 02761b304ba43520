//! A formula over a ring of positive characteristic means the same, whether or not it goes through Q.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::{ErrorKind, PolyRing, Rationals, Result, Ring, Series, Zmod};

const TERMS: usize = 12;

fn modulo(text: &str, m: u64) -> Result<Series<Zmod>> {
    text.parse::<Expression>()?.to_series(&Zmod::new(m)?)
}

#[test]
fn a_term_that_is_given_is_the_reduction_of_that_over_q() {
    let functions = [
        "sin(x)",
        "log(1 + x)",
        "exp(x)",
        "atan(x)",
        "Sum_{k>=1} (x^k/k)",
        "polylog(2, x)",
        "sin(x)^3",
    ];
    let shapes = [
        "M*F",
        "F*(M + x)",
        "(M*x + x^3)*F",
        "(M/x)*(x*F)",
        "(1/x^2 + (M - 1)/x^2)*(x^2*F)",
        "sin(M*x + x^2)*F",
        "M*F/(1 - x)",
        "M*x/(1 + x*F)",
        "integral(M*x^2) + F",
        "A where A = x + (M + x)*x*F*(1 + A)",
    ];
    let cases = (
        prop::sample::select(functions.to_vec()),
        prop::sample::select(shapes.to_vec()),
        prop::sample::select(vec![2, 3, 4, 5, 7, 9]),
    );
    Skips::in_property(300, 16, cases, |skips, (f, shape, m)| {
        let text = shape.replace('F', f).replace('M', &m.to_string());
        let (exact, ring) =
            (text.parse::<Series<Rationals>>()?.coefficients(TERMS)?, Zmod::new(m)?);
        let reduced = modulo(&text, m);
        for (n, q) in exact.iter().enumerate() {
            let Some(c) = skips.answer(reduced.clone().and_then(|f| f.coefficient(n))) else {
                break;
            };
            let image = ring.divide(&ring.integer(q.numer()), &ring.integer(q.denom()));
            prop_assert_eq!(image, Some(c), "term {} of {} modulo {}", n, text, m);
        }
        Ok(())
    });
}

#[test]
fn a_factor_that_vanishes_hides_nothing() {
    assert_eq!(modulo("6*sin(x)", 3).unwrap().coefficients(5).unwrap(), [0, 0, 0, 2, 0]);
    assert_eq!(modulo("7*log(1 + x)", 7).unwrap().coefficient(7).unwrap(), 1);
    // The ring's own root is kept, where Q's is not integral.
    assert_eq!(modulo("sqrt(1 + x^2)", 2).unwrap().coefficients(3).unwrap(), [1, 1, 0]);
}

#[test]
fn the_way_through_q_takes_the_roots_of_the_ring() {
    Skips::at_most(45, |skips| {
        for p in [5, 7, 11, 13] {
            for (base, degree) in (1..8u64).flat_map(|base| [(base, 2), (base, 3)]) {
                for c in [base, base.pow(degree)] {
                    let root = format!("({c} + x)^(1/{degree})");
                    let terms = |text: &str| modulo(text, p).and_then(|f| f.coefficients(4));
                    let own = terms(&root);
                    if kind(own.clone()) == Some(ErrorKind::Domain) {
                        // There is no root to compare.
                        continue;
                    }
                    if let Some(other) = skips.answer(terms(&format!("{p}*{root}/{p}"))) {
                        assert_eq!(own.unwrap(), other, "{root} modulo {p}");
                    }
                }
            }
        }
    });
    // Over Q this is 4 + ..., but modulo 7 the roots of 2 and of 8 are chosen apart.
    let product = "sqrt(2 + x)*sqrt(8 + x)";
    assert!(modulo(&format!("7*{product}/7"), 7).and_then(|f| f.coefficient(0)).is_err());
}

#[test]
fn constants_cancel_beside_a_parameter() {
    let ring = PolyRing::new(Rationals, "t");
    let read = |text: &str| text.parse::<Expression>()?.to_series(&ring)?.coefficients(6);
    assert_eq!(
        read("exp(t*x)*cos(sqrt(5)*x)").unwrap(),
        read("exp(t*x)*Sum_{k>=0} (-5x^2)^k/(2k)!").unwrap()
    );
    assert_eq!(read("t*exp(1 + x)/exp(1)").unwrap(), read("t*exp(x)").unwrap());
    assert_eq!(read("t*sin(sqrt(5)*x)").unwrap_err().kind(), ErrorKind::Domain);
}

#[test]
fn a_fault_that_the_detour_meets_too_is_told_as_the_ring_met_it() {
    let formula: seriatim::text::Expression = "exp(x*exp(x*x))".parse().unwrap();
    let terms = formula.to_expansion(&Zmod::new(1024).unwrap()).and_then(|f| f.coefficients(12));
    assert!(terms.unwrap_err().to_string().contains("needs a division by 2"));
}
