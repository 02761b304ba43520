//! The reader: the forms it takes, the forms it refuses, and that nothing makes it panic.

mod accounting;
mod lines;
mod names;
mod ranges;

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::{Expression, FileOptions, Limits};
use seriatim::*;

fn q(text: &str) -> String {
    format!(
        "{:.6}",
        text.parse::<Series<Rationals>>().unwrap_or_else(|error| panic!("{text}: {error}"))
    )
}

/// The first six terms over Q, or the error.
fn outcome(expression: Result<Expression>) -> String {
    let terms = expression.and_then(|expression| expression.to_expansion(&Rationals)?.truncate(6));
    terms.map_or_else(|error| format!("error: {error}"), |terms| terms.to_string())
}

/// Each text has the first terms of the plain one beside it.
fn read_as(cases: &[(&str, &str)]) {
    for (text, plain) in cases {
        assert_eq!(outcome(text.parse()), expanded(plain, 6).unwrap(), "{text}");
    }
}

/// Each text is an error that has these words.
fn refused(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let outcome = outcome(text.parse());
        assert!(outcome.starts_with("error") && outcome.contains(words), "{text}: {outcome}");
    }
}

/// Each text draws a warning that has these words.
fn warned(cases: &[(&str, &str)]) {
    for (text, words) in cases {
        let warnings = text.parse::<Expression>().unwrap().warnings().concat();
        assert!(warnings.contains(words), "{text}: {warnings}");
    }
}

#[test]
fn each_system_is_read_as_it_prints() {
    let groups: [&[&str]; 7] = [
        &[
            "1 - 2*x + 3*x^2",
            "%4 = 3*x^2 - 2*x + 1",
            "f := 1 - 2 theta + 3 theta^2:",
            "Out[3]= 1 - 2 x + 3 x^2",
            "3x2-2x+1",
            "Pol([3, -2, 1])",
            "Polrev([1, -2, 3]~)",
            "{1, -2, 3}",
            "$1 – 2×𝑥 + 3𝑥²$",
            "f(x) = 1 - 2x + 3x^2  # note",
            "1 - 2*x1 + 3*x1^2",
            r"1 - 2\,x_{1} + 3x_{1}^{2}",
            "1 + 3x^2 = 2x",
        ],
        &[
            "1 + x + O(x^3)",
            "1 + x + O[x]^3",
            r"1 + q + \mathcal{O}\left(q^{3}\right)",
            "Ser([1, 1, 0])",
            "SeriesData[x, 0, {1, 1}, 0, 3, 1]",
            "1 + $.1 + O($.1^3)",
            "x*(x^-1 + 1 + O(x^2))",
            "1 + x + x^7 + Order(x**3)",
        ],
        &["exp(2x)", "e^(2*x)", "E^(2 x)", r"e^{2x}", "Exp[x]^2", "1 + integrate(2*exp(2*x), x)"],
        &[
            "x/2 + x^3/6",
            r"\frac12 x + \frac{x^3}{3!}",
            "0.5x + x^3/3!",
            "5e-1*x + Rational(1, 6)*x**3",
            "5.0 E-1*x + 6^-1 x^3",
            "x÷2 + x³⁄6",
        ],
        &["(1 + x)^(1/3)", r"\sqrt[3]{1 + x}", "exp(ln(1 + x)/3)"],
        &["123456*x", "123\\\n456*x", "123456\n*x;\n"],
        &["sin(x)/x", r"\frac{\sin x}{x}", "x^-1*Sin[x]", "(1/x)(sin(x))", "x⁻¹ sin(x)"],
    ];
    for group in groups {
        group.iter().for_each(|text| assert_eq!(q(text), q(group[0]), "{text}"));
    }
    let read = |text: &str| text.parse::<Expression>().unwrap();
    assert_eq!(
        read("x2y3-2xy").to_plane_curve(&Rationals).unwrap(),
        read("u^2*v^3 = 2u v").to_plane_curve(&Rationals).unwrap()
    );
    assert_eq!(
        read("Mod(3, 7)*x + Mod(8, 7)").to_polynomial(&Zmod::new(7).unwrap()).unwrap().to_string(),
        "1 + 3*x"
    );
    assert_eq!(
        read("2*5^-1 + 3 + O(5^2)").to_padic(&qp(5)).unwrap().to_string(),
        "2*5^-1 + 3 + O(5^2)"
    );
    assert_eq!(
        read("sqrt(16) + Mod(0, 7^2)").to_padic(&qp(7)).unwrap().to_string(),
        "3 + 6*7 + O(7^2)"
    );
    assert_eq!(z("x/2 + (x + 2x^2)/2").to_string(), "x + x^2");
}

#[test]
fn two_readings_draw_a_warning() {
    let warnings = |text: &str| text.parse::<Expression>().unwrap().warnings().len();
    assert_eq!(
        ["1/2x", "1/2(1 + x)", "x2 + 3*x", "1/2*x", r"\frac{1}{2}x", "x2+3x"].map(warnings),
        [1, 1, 1, 0, 0, 0]
    );
    assert_eq!(q("1/2x"), "1/2*x");
}

#[test]
fn errors_point_at_their_column() {
    let cases = [
        ("6 + x +", 8, "ends"),
        ("6 + (x", 5, "never closed"),
        ("6 + x]", 6, "closes no"),
        ("6 − x ? 2", 7, "'?'"),
        ("1 000 + x", 3, "between two numbers"),
        ("1,000 + x", 2, "comma"),
        ("6 + x + ...", 9, "O(x^5)"),
        ("gudermann(x)", 1, "not known"),
        ("6 + x + y", 9, "second variable"),
        ("2^x", 2, "exponent"),
        ("1/(x - x)", 2, "division by zero"),
        ("6 + O(5^3)", 5, "O(125)"),
    ];
    for (text, column, words) in cases {
        let error = text.parse::<Series<Rationals>>().unwrap_err();
        assert!(
            error.position() == Some((1, column)) && error.to_string().contains(words),
            "{text}: {error}"
        );
    }
    assert_eq!("1 +\n  * x".parse::<Expression>().unwrap_err().position(), Some((2, 3)));
    assert_eq!(kind("1/(2 + x)".parse::<Series<Integers>>()), Some(ErrorKind::NotDivisible));
    assert_eq!(kind("6 + x/2".parse::<Poly<Integers>>()), Some(ErrorKind::NotDivisible));
}

#[test]
fn limits_refuse_at_once_and_can_be_raised() {
    let deep = format!("{}x{}", "(1 + ".repeat(10_001), ")".repeat(10_001));
    for text in [
        "x^(10^12)",
        "9^9^9^9",
        "1e999999999",
        "(1 + x)^1000000",
        "x^20000000 + 1",
        "(10^9)!",
        "((2 + x)^99999)^99999",
        "1/((1 + x)^(10^8) - 1)",
        &deep,
    ] {
        assert_eq!(kind(text.parse::<Series<Integers>>()), Some(ErrorKind::Limit), "{text:.20}");
    }
    let raised = Expression::parse(&deep, &[], &Limits::new().with_nesting(20_000)).unwrap();
    assert_eq!(raised.to_polynomial(&Integers).unwrap().to_string(), "10001 + x");
    assert_eq!(
        kind(
            Expression::parse("x^9", &[], &Limits::new().with_degree(8))
                .unwrap()
                .to_series(&Integers)
        ),
        Some(ErrorKind::Limit)
    );
    let large = "(1 + x)^100000000 + x^999999999"
        .parse::<Expression>()
        .unwrap()
        .to_expansion(&Integers)
        .unwrap();
    assert_eq!(large.coefficient(1).unwrap(), 100_000_000.into());
}

#[test]
fn definitions_may_come_in_any_order() {
    let expand = |text, definitions: &[&str]| {
        Expression::parse(text, definitions, &Limits::new())?
            .to_series(&Rationals)?
            .truncate(5)
            .map(|f| f.to_string())
    };
    assert_eq!(
        expand("A", &["A = D/x + x*A", "D = sin(x)"]).unwrap(),
        "1 + x + 5/6*x^2 + 5/6*x^3 + 101/120*x^4"
    );
    assert_eq!(expand("C", &["C(x) = 1 + xC^2"]).unwrap(), "1 + x + 2*x^2 + 5*x^3 + 14*x^4");
    assert_eq!(expand("A", &["A = 1 + x*A(x^2)"]).unwrap(), "1 + x + x^3");
    assert_eq!(kind(expand("A", &["A = B", "B = A + x"])), Some(ErrorKind::Circular));
    assert_eq!(kind(expand("A", &["A = x", "A = 1"])), Some(ErrorKind::Syntax));
}

fn soup() -> impl Strategy<Value = String> {
    let pieces = "x|x|y|2|0|1|3|10|99999999|0.5|+|-|*|/|^|**|(|)|(|)|[|]|{|}|,|!|=|O(|O(x^3)|O(5^2)|sqrt(|exp(|log(|revert(|compose(|Mod(|Pol(|\
        sum(k=1,oo,|Sum_{k>=0} |prod(|k|k|A(x)|A'|..| where |G(k+1)|G.f.: |sinh(|Integral | dx|\
        derivative(|integral(|\\frac|\\sqrt[|\\|$.1|x2|²|⁻|−|e|.|;|\n| |\"|#|%|_|\u{feff}";
    prop::collection::vec(prop::sample::select(pieces.split('|').collect::<Vec<_>>()), 0..12)
        .prop_map(|pieces| pieces.concat())
}

fn well_formed() -> impl Strategy<Value = String> {
    let leaf = prop::sample::select(vec![
        "x", "x", "0", "1", "2", "-3", "1/2", "O(x^4)", "O(5)", "[1, 2]", "x^9999",
    ])
    .prop_map(String::from);
    leaf.prop_recursive(5, 24, 2, |inner| {
        let binary = (
            inner.clone(),
            prop::sample::select(vec!["+", "-", "*", "/", "^", "+", "*"]),
            inner.clone(),
        );
        let unary = (
            prop::sample::select(vec![
                "sqrt",
                "exp",
                "log",
                "tan",
                "revert",
                "derivative",
                "integral",
                "O",
            ]),
            inner.clone(),
        );
        prop_oneof![
            4 => binary.prop_map(|(a, op, b)| format!("({a}){op}({b})")),
            2 => unary.prop_map(|(name, a)| format!("{name}({a})")),
            1 => (inner.clone(), inner).prop_map(|(a, b)| format!("compose({a}, {b})")),
        ]
    })
}

/// An answer or an error with a message; anything else is a panic, or never returns.
fn survives(outcome: Result<Expression>) {
    let evaluate = |expression: Expression| {
        let padic = expression.to_padic(&qp(5)).and_then(|a| a.approximate(4)).err();
        let modular = expression.to_expansion(&Zmod::new(12)?).and_then(|f| f.coefficient(4)).err();
        Ok([padic, modular, expression.to_series(&Integers).and_then(|f| f.coefficient(4)).err()])
    };
    let errors =
        hurriedly(|| outcome.and_then(evaluate)).unwrap_or_else(|error| [Some(error), None, None]);
    assert!(errors.iter().flatten().all(|error| error.to_string().len() > 10));
}

properties! {
    #![proptest_config(seeded(4000))]

    #[test]
    fn no_text_makes_the_reader_panic(text in prop_oneof![3 => soup(), 2 => well_formed(), 1 => "\\PC{0,12}"]) {
        let limits = Limits::new().with_literal(10_000).with_degree(20_000).with_size(1 << 22);
        survives(Expression::parse(&text, &[], &limits));
        survives(Expression::from_file(text.as_bytes(), &FileOptions::new().with_limits(limits)));
    }

    #[test]
    fn what_is_printed_is_read_back(terms in prop::collection::vec((-99..99i64, 1..5i64), 1..8), truncated: bool) {
        let f = Series::polynomial(Rationals, terms.iter().map(|&(a, b)| BigRational::new(a.into(), b.into())).collect());
        let text = if truncated { f.big_o(terms.len() - 1) } else { f }.to_string();
        prop_assert_eq!(text.parse::<Series<Rationals>>().unwrap().to_string(), text);
    }
}

#[test]
fn a_name_may_have_indices() {
    for text in ["x(1)^2 - x(2)^3", "x[1]^2 - x[2]^3", "x(9)^2 - x(10)^3"] {
        let germ: curve::Germ<Rationals> = text.parse().unwrap();
        assert_eq!(germ.singularity().unwrap().milnor(), 2, "{text}");
    }
}

#[test]
fn a_deep_pole_is_seen_from_the_first_terms() {
    let x = Series::x(Rationals);
    let guarded = Series::try_from_fn(Rationals, |n| match n {
        ..100 => Ok(Rationals.one()),
        _ => Err(Error::new(ErrorKind::Limit, "read too far")),
    });
    assert_eq!((guarded / x.pow(9999)).coefficient(0).unwrap_err().kind(), ErrorKind::NotDivisible);
}
