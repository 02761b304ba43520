//! Which words are names, which are products of letters, and which are errors.

use super::{outcome, read_as, refused, warned};
use seriatim::text::Expression;
use seriatim::*;

const CATALAN: &str = "C where C = 1 + x*C^2";

/// The first terms in a variable, with t as a parameter.
fn with_t(text: &str, variable: &str) -> String {
    let expression = text.parse::<Expression>().unwrap().with_variable(variable);
    expression.to_series(&PolyRing::new(Rationals, "t")).unwrap().truncate(5).unwrap().to_string()
}

#[test]
fn a_run_of_letters_may_hold_the_variable_or_a_defined_name() {
    assert_eq!(with_t("1/(1 - tz - tz^2)", "z"), with_t("1/(1 - t*x - t*x^2)", "x"));
    assert_eq!(with_t("G.f.: G=1+tzG^3", "z"), with_t("G = 1 + t*x*G^3", "x"));
    read_as(&[
        ("A(x) = 1 + xA(x)^2", CATALAN),
        ("A = 1 + xA^2", CATALAN),
        ("Sum_{n>=1} Sum_{d|n} x^(dn)", "x + x^2 + x^3 + 2x^4 + x^5"),
        ("sinx + xe^x + xln(1 + x)", "sin(x) + x*exp(x) + x*log(1 + x)"),
        ("cos(pi)*p + x where p = 3", "x - 3"),
    ]);
    assert_eq!("1/(1 - qx)".parse::<Expression>().unwrap().parameters(&Rationals), ["q"]);
}

#[test]
fn a_declared_name_stays_whole() {
    for name in ["xy", "x2", "rate"] {
        let expression = format!("1/(1 - 2 {name})").parse::<Expression>();
        assert_eq!(
            outcome(expression.map(|f| f.with_variable(name))),
            outcome("1/(1 - 2x)".parse())
        );
    }
    let f: Expression = "1/(1 - rate x)".parse().unwrap();
    let square = f.to_series(&PolyRing::new(Rationals, "rate")).unwrap().coefficient(2).unwrap();
    assert_eq!(square.format("r"), "r^2");
    assert_eq!(
        "alpha x + rate*x".parse::<Expression>().unwrap().parameters(&Rationals),
        ["alpha", "rate"]
    );
}

#[test]
fn a_word_of_prose_is_no_parameter() {
    refused(&[
        ("Inverse of 1 - x", "'Inverse'"),
        ("1/(1 - x) at 0", "'at'"),
        ("1/(1 - x) for n > 0", "'for'"),
        ("1/(1 - x) (approximately)", "'approximately'"),
        ("G.f.: 1/(1 - x) - Stephan", "'Stephan'"),
        ("G.f.: x*A123456", "sequence of the OEIS"),
        ("Formula: 1/(1 - x)", "'Formula:'"),
        ("L.g.f.: -log(1 - x)", "'L.g.f.'"),
        ("1/(1 - x) ~ 1 + x", "asymptotic"),
    ]);
    assert!("x roughly".parse::<Expression>().unwrap().parameters(&Rationals).is_empty());
    assert!(
        "y^2 minus x^3"
            .parse::<curve::Germ<Rationals>>()
            .unwrap_err()
            .to_string()
            .contains("'minus'")
    );
}

#[test]
fn an_unknown_function_is_no_factor() {
    for text in [
        "Si(x)",
        "Ei(-x)",
        "K(x)",
        "K(1 - x)",
        "sn(x, k)",
        "c(4,2)*x",
        "F(5)*x",
        "E4(x)",
        "x*T(x^2)",
        "G.f.: c(-x)",
    ] {
        refused(&[(text, "is not known")]);
    }
    warned(&[("a(1 - x)", "a product")]);
    read_as(&[("Sum_{n>=0} n(n + 1)*x^n", "2x/(1 - x)^3"), ("t(2t)", "2x^2")]);
}

#[test]
fn a_number_may_be_given_by_its_equation() {
    read_as(&[
        ("1/(1 - i*x) + 1/(1 + i*x), where i^2 = -1", "2/(1 + x^2)"),
        ("1/(1 - w*x) + 1/(1 + w*x), where w^2 = 2", "2/(1 - 2x^2)"),
        ("1/(1 - w*x) + 1/(1 - w^2*x), where w^2 + w + 1 = 0", "(2 + x)/(1 + x + x^2)"),
        ("1/(1 - w^3*x), where w^3 = -2", "1/(1 + 2x)"),
        ("1/(1 - w*x), where w^3 = 8", "1/(1 - 2x)"),
    ]);
    refused(&[("1/(1 - w*x), where w^3 + w + 1 = 0", "choose the ring Q[w]/(")]);
    let ring = NumberRing::new(&"x^2 - 2".parse().unwrap(), "w").unwrap();
    let over_ring =
        |text: &str| text.parse::<Expression>()?.to_polynomial(&ring).map(|f| f.to_string());
    assert_eq!(over_ring("w*x where w^2 = 2").unwrap(), "w*x");
    assert!(over_ring("w*x where w^2 = 3").unwrap_err().to_string().contains("differ"));
}
