//! A term or a solution that does not exist is found from the formula, however far out the fault lies.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::{ErrorKind, Integers, Rationals, Series};

fn trusted(text: &str) -> Vec<String> {
    text.parse::<Expression>().and_then(|text| text.to_series(&Rationals)?.trusted()).expect(text)
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_sum_exists_unless_its_divisor_has_a_root_in_the_range(root in -9..100_000i64, halves in any::<bool>(), other in 1..9i64) {
        let factor = if halves { format!("(2k - {})", 2 * root + 1) } else { format!("(k - ({root}))") };
        let text = format!("Sum_{{k>=0}} x^(5k)/({factor}*(k^2 + {other}))");
        match expanded(&text, 3) {
            Ok(_) => prop_assert!((halves || root < 0) && trusted(&text).is_empty(), "{}", text),
            Err(error) => prop_assert!(!halves && root >= 0 && error.kind() == ErrorKind::Domain, "{}: {}", text, error),
        }
    }

    #[test]
    fn an_equation_is_solvable_unless_it_resonates(n in 5..3000i64, shift in 0..2i64) {
        let text = format!("x*y'(x) - {n}*y(x) = x^{} + x", n + shift);
        match expanded(&text, 3) {
            Ok(_) => prop_assert!(shift == 1 && trusted(&text).is_empty(), "{}", text),
            Err(error) => prop_assert!(shift == 0 && error.to_string().contains("no solution"), "{}: {}", text, error),
        }
    }
}

#[test]
fn a_fault_far_out_is_an_error_at_once() {
    let texts = [
        "Sum_{k>=1} x^k/(k - 10^12)",
        "Sum_{k>=1} x^k/(2^k - 2^40)",
        "Sum_{k>=1} x^k*(500 - k)!",
        "Sum_{k>=1} x^k*sigma(300 - k)",
        "Sum_{k>=1} x^k*(k - 70)^(-2)",
        "Sum_{k>=1} x^(9k)/mu(k)",
        "Sum_{k>=1} x^(9k)*Sum_{j=1..k} 1/(k - 90)",
        "Product_{k>=1} (1 + x^k/(k^2 - 10000))",
        "sum(k=1, 10^9, x^k/(k - 5000))",
        "hypergeom([1], [-2000], x)",
        "A(x^2) = x^2 + x^21",
        "A(x^3) = 1/(1 - x^40)",
        "A(2x) - 2^30*A(x) = x + x^30",
        "x^2*y''(x) - 1500*x*y'(x) = x^2 + x^1501, y(0) = 0",
        "y(x) = 1/(1 - x) + x^9*diff(y(x), x, 9)/9!",
        "(n - 3000)*a(n) = a(n - 1), a(0) = 1",
        "x*y'(x)/2 - 1000*y(x) = x^2000*exp(x) + x",
    ];
    for text in texts {
        let error = expanded(text, 3).expect_err(text);
        assert!(matches!(error.kind(), ErrorKind::Domain | ErrorKind::Circular), "{text}: {error}");
    }
    assert_eq!(kind(expanded("x*y'(x) - 10^8*y(x) = x + x^(10^8)", 3)), Some(ErrorKind::Undecided));
}

#[test]
fn what_the_formula_proves_is_not_trusted() {
    let proved = [
        "Sum_{n>=0} x^n/((2n - 1)*n!*binomial(2n, n))",
        "Sum_{n>=1} x^n/(2^n - 3)",
        "Sum_{n>=0} x^(n^2)/Product_{k=1..n} (1 - x^k)",
        "Sum_{n>=1} x^n*Sum_{d|n} phi(n/d)/d",
        "Sum_{n>=1} x^n*Sum_{d|n, d<n} d",
        "Sum_{n>=1, n != 30} x^n/(n - 30)",
        "sum(k=1, 4000, x^k/(k - 5000))",
        "hypergeom([-3], [-2000], x)",
        "A(A(x)) = x + x^2, starting [0, 1]",
        "A(x)^2 = 1 + x, starting [1]",
        "x*y'(x) - 2000*y(x) = x",
        "y(x) = 1/(1 - x) - x^9*diff(y(x), x, 9)",
        "(n - 3000)*a(n) = (n - 9)*a(n - 1), a(0) = 1",
    ];
    for text in proved {
        assert_eq!(trusted(text), [""; 0], "{text}");
    }
    for text in
        ["A(x^2) = x^2 + x^20", "A(2x) + A(x) = exp(x)", "Sum_{k>=1} x^k/(sigma(k) - 2k + 3/2)"]
    {
        assert_eq!(trusted(text).len(), 1, "{text}");
    }
    // It travels through a sum that has it as a part.
    assert_eq!(trusted("Sum_{k>=1} x^k*A(x)^k where A(2x) + A(x) = exp(x)").len(), 1);
}

#[test]
fn a_power_that_is_never_read_meets_no_limit() {
    all_alike(
        &[
            "sum(k=1, oo, k*x^k/(1 - x^(k!)))",
            "sum(k=1, 4, k*x^k/(1 - x^(k!))) + sum(k=5, oo, k*x^k)",
        ],
        40,
    );
}

#[test]
fn equal_parts_of_a_quotient_cancel() {
    let factor = "(1 - 2x)^n/((1 - 2x)^n - x^n)";
    all_alike(&[&format!("prod(n=1, oo, {factor})"), &format!("prod(n=1, 12, {factor})")], 12);
}

#[test]
fn an_unknown_has_the_zeros_that_are_asserted() {
    let x = Series::x(Integers);
    let powers = Series::recursive_with_order(Integers, 1, |s| &x + s.inflate(2));
    assert_eq!(powers.to_string(), "x + x^2 + x^4 + x^8 + O(x^10)");
    let none = Series::recursive_with_order(Integers, 1, |s| 1 + &x + s.inflate(2));
    assert_eq!(kind(none.coefficient(0)), Some(ErrorKind::Domain));
}

#[test]
fn the_denominators_of_exponents_come_from_the_formula() {
    let term = |text: &str, above: i64| {
        text.parse::<Expression>()?.to_puiseux(&Rationals)?.coefficient((above, 2).into())
    };
    let one = Ok(seriatim::BigRational::from_integer(1.into()));
    let cases = [
        ("Sum_{k>=1} x^(300k + 1/2)", 601),
        ("Sum_{k>=1} x^(300k)*sqrt(x)", 601),
        ("Product_{k>=1} (1 + x^(300k + 1/2))", 601),
        ("Sum_{k>=0} x^(k + binomial(k, 4)/2)", 9),
        ("G(0) where G(k) = 1 + x^(1 + binomial(k, 4)/2)*G(k + 1)", 11),
    ];
    for (text, above) in cases {
        assert_eq!(term(text, above).map_err(|error| error.to_string()), one, "{text}");
    }
    let unproved = "Sum_{k>=1} x^(k + floor(k/200)/2)";
    assert_eq!(trusted(unproved).len(), 1);
}
