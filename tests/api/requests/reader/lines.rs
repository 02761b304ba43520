//! Whole lines as the OEIS and other systems print them.

use super::{outcome, read_as, refused, warned};
use seriatim::text::Expression;
use seriatim::*;

const CATALAN: &str = "(1 - sqrt(1 - 4x))/(2x)";

#[test]
fn what_stands_before_a_formula_is_no_part_of_it() {
    for text in [
        "(2) A(x) = 1 + x*A(x)^2.",
        "2. A(x) = 1 + x*A(x)^2",
        "A(x) = 1 + x*A(x)^2   (3)",
        "G.f. A(x) satisfies: (1a) A(x) = 1 + x*A(x)^2.",
        "Expansion of 2/(1 + sqrt(1 - 4*x)).",
        "Expansion of g.f. A(x) satisfying A(x) = 1 + x*A(x)^2.",
        "%F A000108 G.f.: 2/(1 + sqrt(1 - 4*x)). - _A. Name_, Jan 01 2000",
        "%N A000108 Expansion of 2/(1 + sqrt(1 - 4*q)) in powers of q.",
        "G.f. A(x) = Sum_{n>=0} a(n)*x^n satisfies A(x) = 1 + x*A(x)^2.",
        "G.f.: Sum_{n>=0} a(n)*x^n = 2/(1 + sqrt(1 - 4*x)).",
        "A(x) = 1 + x*A(x)^2, where A(x) = Sum_{n>=0} a(n)*x^n.",
        "G.f.: 1 + x*B(x)^2, where B(x) satisfies B(x) = 1/(1 - x*B(x)).",
        "G.f. A(x) satisfies B(x) = x*A(x), A(x) = 1 + x*A(x)^2.",
        "Recurrence: (n+1)*a(n) = (4*n-2)*a(n-1), a(0) = 1.",
        "Conjecture: D-finite with recurrence (n+1)*a(n) +(-4*n+2)*a(n-1) = 0, a(0) = 1.",
    ] {
        read_as(&[(text, CATALAN)]);
    }
    read_as(&[
        ("(2) x + 1", "1 + 2x"),
        ("G.f. A(x) = Sum_{n>=1} a(n)*x^n satisfies A(x)^2 - A(x) + x = 0.", "revert(x - x^2)"),
    ]);
    refused(&[
        ("G.f. B(x) = x*A(x) satisfies B(x) = x + B(x)^2.", "only a name"),
        ("%S A000108 1,1,2,5", "no formula"),
    ]);
    let with_factorials: Expression =
        "A(x) = Sum_{n>=0} a(n)*x^n/n! satisfies A(x) = exp(x*A(x))".parse().unwrap();
    assert!(with_factorials.is_exponential());
}

#[test]
fn a_remark_is_understood_or_refused() {
    read_as(&[
        (
            "G.f.: Sum_{k>=1} phi(k)*x^k/(1 - x^k), where phi(k) is Euler's totient function.",
            "x/(1 - x)^2",
        ),
        ("G.f.: Sum_{k>=1} mu(k)*x^k/(1 - x^k), where mu = A008683.", "x"),
        (
            "G.f.: Sum_{k>=1} d(k)*x^k, where d(n) is the number of divisors of n (A000005).",
            "Sum_{k>=1} x^k/(1 - x^k)",
        ),
        ("G.f.: 1/((1 - phi*x)*(1 + x/phi)), where phi is the golden ratio.", "1/(1 - x - x^2)"),
        (
            "G.f.: phi(q)*psi(q^2), where phi(), psi() are Ramanujan theta functions.",
            "(1 + x + x^3)^2",
        ),
        ("G.f.: c(x)*B(x), where c(x) is the g.f. of A000108 and B(x) = 1 + sqrt(1 - 4*x).", "2"),
        ("G.f.: C, where C = 1 + x*C^2 is the g.f. for the Catalan numbers.", CATALAN),
    ]);
    refused(&[
        (
            "G.f.: Sum_{k>=1} phi(k)*x^k, where phi is the Jordan totient function.",
            "not understood",
        ),
        (
            "G.f.: Sum_{k>=1} sigma(k)*x^k, where sigma(n) is the sum of the odd divisors of n.",
            "not understood",
        ),
        (
            "G.f.: Sum_{k>=1} phi(k)*x^k. Here phi(k) is the number of partitions of k.",
            "not understood",
        ),
        ("G.f.: Sum_{k>=1} tau(k)*x^k (tau is Ramanujan's function).", "not understood"),
    ]);
    warned(&[
        ("G.f.: 1/(1 - x) (without the initial term).", "is skipped"),
        ("Expansion of eta(q)^24.", "q^(1/24)"),
    ]);
}

#[test]
fn the_printed_forms_of_other_systems_are_read() {
    read_as(&[
        ("diff(y(x),x,x)+y(x)=0, y(0)=0, D(y)(0)=1", "sin(x)"),
        ("{y(0) = 0, diff(y(x),x$2)+y(x), (D(y))(0) = 1}", "sin(x)"),
        ("{(D@@3)(y)(x) = 0, y(0)=0, D(y)(0)=0, (D@@2)(y)(0)=2}", "x^2"),
        ("{y''[x] == -y[x], y[0] == 0, y'[0] == 1}", "sin(x)"),
        ("y'[x] == y[x] && y[0] == 1", "exp(x)"),
        ("Eq(Derivative(y(x), (x, 2)), -y(x)), y(0) = y'(0) = 1", "sin(x) + cos(x)"),
        ("{(-4*n-2)*u(n)+(n+2)*u(n+1), u(0) = 1}", CATALAN),
        ("[{-u(n)+(n+1)*u(n+1), u(0) = 1}, egf]", "exp(x)"),
    ]);
    for text in [
        "series(1+2*x+4*x^2+O(x^3),x,3)",
        "series(1/(1-2*x),x=0,3)",
        "CoefficientList[Series[1/(1 - 2 x), {x, 0, 2}], x]",
        "[1, 2, 4, ...]",
        r"{1, 2, 4, \ldots}",
        "1, 2, 4, …",
        "Polrev([1, 2, 4, ...])",
    ] {
        assert_eq!(super::q(text), "1 + 2*x + 4*x^2 + O(x^3)", "{text}");
    }
    refused(&[
        ("series(1/x, x=1, 3)", "--at"),
        ("[1, 2, ..., 5]", "dots"),
        ("Pol([1, 2, ...])", "dots"),
    ]);
}

#[test]
fn dots_may_repeat_the_levels_of_a_continued_fraction() {
    read_as(&[
        ("1/(1 - x/(1 - x/(1 - x/(1 - ...))))", CATALAN),
        (r"\cfrac{1}{1 - \cfrac{x}{1 - \cfrac{x}{1 - \ddots}}}", CATALAN),
        (
            "G.f.: 1/(1-x-x^2/(1-2x-x^2/(1-2x-x^2/(1-2x-x^2/(1-...))))) (continued fraction).",
            CATALAN,
        ),
        ("1/(1 - x/(1 - 2x/(1 - x/(1 - 2x/(...)))))", "2/(1 + x + sqrt(1 - 6x + x^2))"),
    ]);
    refused(&[
        ("1/(1 - x/(1 - 2x/(1 - 3x/(1 - ...))))", "plainly repeat"),
        ("1/(1 - x/(1 - x/(1 - 2x/(1 - 2x/(1 - ...)))))", "plainly repeat"),
        ("Sum_{k>=1} x^k/(1 - k*x/(1 - k*x/(1 - ...)))", "outside any sum"),
    ]);
}

#[test]
fn a_value_may_be_given_at_any_rational_point() {
    for (point, a, b) in [("-1", -1, 1), ("1/2", 1, 2)] {
        let center = curve::Center::Point(BigRational::new(a.into(), b.into()));
        let expression = format!("y'(x) = y(x)^2 where y({point}) = 1").parse::<Expression>();
        assert_eq!(
            outcome(expression.map(|f| f.with_center(center))),
            outcome("1/(1 - x)".parse())
        );
    }
    read_as(&[("y(0) = c, y'(x) = y(x), c = 2", "2*exp(x)")]);
    refused(&[
        ("y'(x) = y(x), y(-1) = 1", "a value at -1"),
        ("y'(x) = y(x), y(pi) = 1", "rational number"),
        ("y'(x) = y(x), y(0) = 1, y(0) = 2", "two values"),
        ("y''(x) = y(x), y'(0) = 1", "needs that of y"),
    ]);
}

#[test]
fn initial_terms_are_read_as_a_text_is() {
    let started = |text: &str, terms: &str| text.parse::<Expression>()?.with_initial(terms);
    for terms in ["[1, 1, ...]", "1, 1, ...", "y(0) = 1, y'(0) = 1"] {
        assert_eq!(outcome(started("y''(x) = y(x)", terms)), outcome("exp(x)".parse()), "{terms}");
    }
    assert!(outcome(started("y'(x) = y(x)", "y(1) = 2")).contains("a value at 1"));
    assert!(started("y'(x) = y(x)", "[c2]").unwrap().warnings().concat().contains("short form"));
    let ordered = |order: &str| "sum(k=1,oo,x^phi(k))".parse::<Expression>()?.with_order(order);
    assert!(ordered("1/8k").unwrap().warnings().concat().contains("in the order"));
    assert!(ordered("k/j").unwrap_err().to_string().contains("one name"));
}

#[test]
fn a_recurrence_keeps_its_range_and_its_constants() {
    read_as(&[("a(0) = 1; for n > 0, a(n) = c*a(n - 1), c = 2", "1/(1 - 2x)")]);
    refused(&[
        ("a(n) = a(n - 1) for n > 0, a(0) = 1, a(1) = 5", "term 1 is given"),
        ("a(n) = a(n - 1) for m > 2, a(0) = 1", "n > k"),
    ]);
}
