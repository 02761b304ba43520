//! Nothing that is given is dropped: each part shapes the answer, or draws a message.

use super::{outcome, warned};
use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

/// The terms or the error, and whether there is a message.
fn reading(text: &str) -> (String, bool) {
    let expression = text.parse::<Expression>();
    let is_warned = expression.as_ref().is_ok_and(|read| !read.warnings().is_empty());
    let terms = expression.and_then(|read| read.to_expansion(&Rationals)?.truncate(16));
    let has_message = is_warned || terms.is_err();
    (terms.map_or_else(|error| error.to_string(), |terms| terms.to_string()), has_message)
}

/// Without any one part, the text has another answer or a message, unless the whole has a message.
fn check(parts: &[String], text: &dyn Fn(&[String]) -> String) -> Result<bool, TestCaseError> {
    let (whole, has_message) = reading(&text(parts));
    for place in (0..parts.len()).filter(|_| !has_message) {
        let fewer = [&parts[..place], &parts[place + 1..]].concat();
        let (other, has_message) = reading(&text(&fewer));
        prop_assert!(has_message || other != whole, "{} drops {}", text(parts), parts[place]);
    }
    Ok(!has_message)
}

fn some_of(
    all: &[&str],
    count: std::ops::Range<usize>,
) -> impl Strategy<Value = Vec<String>> + use<> {
    prop::sample::subsequence(all.iter().map(|part| part.to_string()).collect::<Vec<_>>(), count)
        .prop_shuffle()
}

/// Runs a property, which says whether its case was answered without a message. Enough of them must be.
fn run<S: Strategy>(cases: S, property: impl Fn(S::Value) -> Result<bool, TestCaseError>) {
    Skips::in_property(100, 85, cases, |skips, case| {
        property(case).map(|is_answered| skips.count(is_answered))
    });
}

#[test]
fn no_clause_is_dropped() {
    let texts: [(&str, &[&str]); 6] = [
        ("1/(1 - c*x*B)", &["c = 2", "B = 1 + x"]),
        ("G.f.: A(x) = 1 + x*h(A(x))", &["h(u) = u^2 + c", "c = 3"]),
        ("y''(x) = c*y(x)", &["y(0) = 1", "y'(0) = 2", "c = -1"]),
        ("a(n) = a(n - 1) + c*a(n - 2)", &["a(0) = 1", "a(1) = 2", "c = 2"]),
        ("G(0)", &["G(k) = 1 + B*x*G(k + 1)", "B = 1 - x"]),
        ("Sum_{k>=1} t/(1 - w^2*t)", &["t = x^k", "w^2 = -1"]),
    ];
    let strays = [
        "d = 5",
        "E(x) = 1 + x*E(x)",
        "y(1) = 1",
        "z(0) = 1",
        "G(0) = 1",
        "s = x^k",
        "n > 1",
        "v^2 = -1",
    ];
    let cases = prop::sample::select(texts.to_vec()).prop_flat_map(move |(main, own)| {
        let clauses = some_of(&strays, 0..2).prop_map(move |strays| {
            own.iter().map(|own| own.to_string()).chain(strays).collect::<Vec<_>>()
        });
        (Just(main), clauses.prop_shuffle(), prop::sample::select(vec![", ", " where ", " with "]))
    });
    // From n = 2 on is where that recurrence holds in any case.
    let cases = cases.prop_filter("a range that says nothing", |(main, clauses, _)| {
        !main.starts_with("a(n)") || !clauses.contains(&"n > 1".into())
    });
    run(cases, |(main, clauses, word)| {
        check(&clauses, &|clauses| format!("{main}{word}{}", clauses.join(", ")))
    });
}

#[test]
fn no_limit_or_condition_is_dropped() {
    // Each rules out an index that all the others allow.
    let conditions = ["k odd", "k != 7", "k > 3/2", "k <> 5", "2*k < 26", "gcd(k, 9) < 9"];
    let starts =
        prop::sample::select(vec!["k >= 0", "0 <= k", "-1/2 < k", "k = 0..14", "k | 16380"]);
    let cases = (starts, some_of(&conditions, 0..4), any::<bool>(), any::<bool>());
    run(cases, |(start, mut parts, has_limit, is_product)| {
        let is_bounded = parts.iter().any(|part| part.starts_with("2*k"));
        parts.extend((has_limit && !is_bounded).then(|| "^{11}".into()));
        check(&parts, &|parts| {
            let (limit, conditions): (Vec<_>, Vec<_>) =
                parts.iter().cloned().partition(|part| part.starts_with('^'));
            let subscript = [vec![start.to_string()], conditions].concat().join(", ");
            let (word, term) =
                if is_product { ("prod", "(1 + x^(k + 1))") } else { ("sum", "x^(k + 1)") };
            format!(r"\{word}_{{{subscript}}}{} {term}", limit.concat())
        })
    });
}

#[test]
fn a_part_that_is_not_used_is_named() {
    warned(&[
        ("A = 1 + x, B = 2", "the clause for B is not used"),
        ("G(0) where G(k) = 1 + x*G(k + 1), G(0) = 1", "the initial terms of G are not used"),
        ("f(t) = 1/(1 - x*t)", "--variable t"),
        ("1 + x\n2 + x", "a factor of the one before"),
    ]);
    assert_eq!(outcome("A = 1 + x, B = 2".parse()), "1 + x");
}

#[test]
fn a_curve_loses_no_equation() {
    let germ = |text: &str| text.parse::<curve::Germ<Rationals>>();
    for text in ["x = t^2, y = t^3", "u = t^2; v = t^3", "{x = t^2, y = 0}"] {
        assert!(germ(text).unwrap_err().to_string().contains("would be lost"), "{text}");
    }
    assert_eq!(germ("y^2 = x^3, a = 2").unwrap().singularity().unwrap().milnor(), 2);
    let unequal = "G.f.: y^2 = y^2 + y^5".parse::<Expression>().unwrap().to_plane_curve(&Rationals);
    assert!(unequal.unwrap_err().to_string().contains("in y^5"));
}
