//! Recurrences as text.

use crate::lazy::relations::q;
use crate::support::*;
use seriatim::text::Expression;
use seriatim::*;

#[test]
fn a_recurrence_is_read_as_people_write_it() {
    for (text, series) in [
        ("a(n) = a(n-1) + a(n-2), a(0) = 0, a(1) = 1", "x/(1 - x - x^2)"),
        ("a(0) = a(1) = 1; a(n) = a(n-1) + a(n-2) for n > 1", "1/(1 - x - x^2)"),
        ("F(n + 2) = F(n + 1) + F(n) with F(1) = 1 and F(2) = 1", "x/(1 - x - x^2)"),
        ("a(n) = (4n - 2)/(n + 1)*a(n - 1), a(0) = 1", "(1 - sqrt(1 - 4*x))/(2*x)"),
        ("u(k + 1) = -u(k)/(k + 1), starting [1]", "exp(-x)"),
        ("a(n) = a(n - 1)/n, a(0) = 1", "exp(x)"),
        (
            "a(n) - n^2 = 2*(a(n - 1) + 1), a(0) = 0",
            "(x*(1 + x)/(1 - x)^3 + 2*x/(1 - x))/(1 - 2*x)",
        ),
        ("a(n) = 0, a(0) = 1, a(1) = 3", "1 + 3*x"),
        ("a(n) = a(n - 1) + 2^n, a(0) = 1", "1/((1 - x)*(1 - 2*x))"),
        (
            "a(n + 1) = 2*a(n) - n*3^(2n - 1) + 1, a(0) = 0",
            "(x/(1 - x) - 3*x^2/(1 - 9*x)^2)/(1 - 2*x)",
        ),
        ("a(n) = a(n - 1) + (-1)^n*3^n/2^(n + 1), a(0) = 1/2", "1/((2 + 3*x)*(1 - x))"),
        ("a(n) = n*a(n - 1) + (-1)^n, a(0) = 1", "serlaplace(exp(-x)/(1 - x))"),
    ] {
        assert!(q(text).equals(&q(series)).unwrap(), "{text}");
    }
}

#[test]
fn a_recurrence_that_fixes_no_sequence_says_why() {
    for (text, words) in [
        ("a(n) = a(n - 1)^2 + 1, a(0) = 0", "linear"),
        ("a(n) = a(n - 1)*a(n - 2), a(0) = 1, a(1) = 2", "linear"),
        ("a(n) = a(n - 1) + b(n - 1), a(0) = 0", "one sequence"),
        ("a(n) = a(n - 1) + a(n/2), a(0) = 0", "one sequence"),
        ("a(n) = 2^n*a(n - 1), a(0) = 1", "rational functions"),
        ("a(n) = a(n - 1) + exp(n), a(0) = 1", "rational functions"),
        ("a(n) = a(n - 1) + a(n - 2), a(0) = 1", "too few initial terms"),
        ("a(n) = a(n - 1) for n >= 3, a(0) = 1", "too few initial terms"),
        ("a(n) = a(n - 1), a(0) = 1, a(2) = 1", "consecutive"),
        ("(n - 3)*a(n) = a(n - 1), a(0) = 1", "no solution"),
    ] {
        let error = expanded(text, 9).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn initial_terms_that_are_given_twice_must_agree() {
    let read = |text: &str, terms: &str| {
        text.parse::<Expression>()?.with_initial(terms)?.to_series(&Rationals)?.coefficient(5)
    };
    for text in ["y'(x) = y(x), y(0) = 1", "n*a(n) = a(n - 1), a(0) = 1"] {
        assert_eq!(read(text, "[1, 1]").unwrap().to_string(), "1/120");
        assert_eq!(kind(read(text, "[2]")), Some(ErrorKind::Domain));
    }
}
