//! Equations that are no recursions: a solution satisfies its equation, and a planted one is found.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::{Expression, Limits};
use seriatim::*;

/// An operator from a program, with every kind of operation on the unknown. It needs y(0) = 0.
fn operator<R: Ring>(program: &[(u8, i64)], y: &Series<R>) -> Series<R> {
    let x = Series::x(y.ring().clone());
    program.iter().fold(y.clone(), |f, &(operation, c)| match operation {
        0 => f + c * y * y,
        1 => f * (1 + c * y),
        2 => f / (1 + c * &x + y),
        3 => f + c * y.derivative().shift(1),
        4 => f.derivative() + c * y,
        5 => f * y.exp(),
        6 => f + c * y.inflate(2),
        7 => f + y.compose(&(&x * y + c * &x * &x)),
        8 => f + c * (y * y).integral(),
        9 => f * (1 + y).sqrt(),
        10 => &f * &f + c * y.shift(1),
        11 => f + (&x + &x * y).revert() * y,
        _ => f.shift(1) + c * y.derivative().derivative().shift(2),
    })
}

fn program() -> impl Strategy<Value = Vec<(u8, i64)>> {
    prop::collection::vec((0..13u8, -3..=3i64), 1..4)
}

fn solved(text: &str, initial: &[&str], definitions: &[&str], terms: usize) -> Result<String> {
    let expression = Expression::parse(text, definitions, &Limits::new())?;
    let expression =
        initial.iter().try_fold(expression, |expression, terms| expression.with_initial(terms))?;
    Ok(expression.to_series(&Rationals)?.truncate(terms)?.to_string())
}

/// However few initial terms are given, each term that comes out is that of the planted solution.
#[test]
fn a_planted_solution_is_the_one_that_is_found() {
    let input = (program(), small_integers(5..9), 1..5usize);
    Skips::in_property(150, 26, input, |skips, (program, terms, given)| {
        let planted = Series::from_integers(field(), terms).shift(1) / (1 - Series::x(field()));
        let side = operator(&program, &planted);
        let found = Series::implicit(field(), planted.coefficients(given)?, move |y| {
            operator(&program, y) - &side
        });
        let known = found.known_terms(24)?;
        prop_assert!(known >= given && found.agrees_to(&planted, known)?);
        skips.count(known == 24);
        Ok(())
    });
}

properties! {
    #![proptest_config(seeded(12))]

    #[test]
    fn long_solutions_satisfy_their_equations(c in small_integers(3..4)) {
        let x = Series::x(field());
        let (a, b, d) = (c[0], c[1], c[2]);
        type Equation = Box<dyn Fn(&Series<Zmod>) -> Series<Zmod> + Send + Sync>;
        let equations = |x: Series<Zmod>| -> [(Vec<u64>, Equation); 3] {
            let [s, t] = [x.clone(), x.clone()];
            [
                (vec![1], Box::new(move |y| y.pow(3) - 1 + a * &s * y + b * &s * &s * y.pow(5))),
                (vec![0, 1], Box::new(move |y| y * y - &t * &t * (1 + a * y + d * &t))),
                (vec![1], Box::new(move |y| y.derivative().derivative().shift(1) + y * y.derivative() - b * y - d * &x)),
            ]
        };
        for ((initial, equation), (_, again)) in equations(x.clone()).into_iter().zip(equations(x)) {
            let y = Series::implicit(field(), initial.clone(), equation);
            let start = y.coefficients(7)?;
            prop_assert!(again(&y).truncate(700)?.is_zero());
            prop_assert!(y.coefficients(700)?.starts_with(&start) && start.starts_with(&initial));
        }
    }

    #[test]
    fn a_system_has_the_planted_solution(a in small_integers(2..5), b in small_integers(2..5)) {
        let [u, v] = [a, b].map(|terms| (1 + Series::from_integers(field(), terms).shift(1)).sqrt());
        let sides = |y: &[Series<Zmod>]| [&y[0] * &y[1] + &y[0], y[0].derivative().shift(1) + &y[0] * &y[0] - 3 * &y[1]];
        let wanted = sides(&[u.clone(), v.clone()]);
        let equations = move |y: &[Series<Zmod>]| sides(y).into_iter().zip(&wanted).map(|(f, g)| f - g).collect();
        let found = Series::implicit_system(field(), vec![vec![1], vec![1]], equations);
        prop_assert!(found[0].agrees_to(&u, 200)? && found[1].agrees_to(&v, 200)?);
    }

    #[test]
    fn a_fixed_point_satisfies_its_equation(p in small_prime(), c in small_integers(3..4)) {
        let (field, p) = (qp(p), i64::from(p));
        let map = move |a: &Padic| p * c[0] + a * a * c[1] + p * a.pow(3) * c[2];
        let a = field.fixed_point(map.clone());
        let first = a.modulo(3)?;
        prop_assert!(map(&a).agrees_to(&a, 300)?);
        prop_assert_eq!(a.modulo(300)? % p.pow(3), first);
    }
}

#[test]
fn a_term_that_acts_late_is_not_overlooked() {
    let x = Series::x(field());
    let found = Series::implicit(field(), vec![], |y| y - 1 - (y * y).shift(300));
    assert!(
        found.agrees_to(&Series::recursive(field(), |y| 1 + x.pow(300) * y * y), 1000).unwrap()
    );
    assert_eq!(kind(expanded("x^1000*A(x) = x^999", 3)), Some(ErrorKind::Domain));
}

#[test]
fn the_three_failures_are_told_apart() {
    let cases: [(&str, &[&str], &str); 9] = [
        ("A(x)^2 = 2 + x", &[], "no solution"),
        ("A(x) = 1 + A(x)", &[], "no solution"),
        ("A(x) = 1 + x*A(x)^2", &["[1, 2]"], "no solution"),
        ("x*y'(x) - 20*y(x) = x^20", &[], "no solution"),
        ("A(x)^2 = 25 + x", &[], "several solutions: one may start with -5 + O(x), or 5 + O(x)"),
        ("A(x)^2 = x^2 + x^3", &[], "several solutions"),
        ("y'(x) = y(x)", &[], "too few initial terms"),
        ("y''(x) = y(x)", &["[1]"], "too few initial terms"),
        ("y''(x) - y(x) = 0", &["[1]"], "too few initial terms"),
    ];
    for (text, initial, words) in cases {
        let error = solved(text, initial, &[], 5).unwrap_err();
        assert!(error.to_string().starts_with(words), "{text}: {error}");
        assert_eq!(error.is_undecided(), words != "no solution");
    }
}

#[test]
fn each_notation_for_an_equation_is_solved() {
    all_alike(
        &[
            "(1 - sqrt(1 - 4x))/2",
            "A = x + A^2",
            "A(x) = x + A(x)^2",
            "G.f. A(x) satisfies: A(x - x^2) = x.",
            "x*c where c = 1 + x*c^2",
        ],
        9,
    );
    all_alike(
        &[
            "2*exp(x)",
            "y'(x) = y(x) where y(0) = 2",
            "A(x) = 2 + Integral A(x) dx",
            "d/dx A(x) = A(x), with A(0) = 2",
            r"\frac{d}{dx} 2 e^x",
        ],
        9,
    );
    all_alike(&["LambertW(x)", "A(x)*exp(A(x)) = x", "Series_Reversion(x*e^x)"], 9);
    all_alike(&["x^2*serlaplace(1/(1 - x)^2) + x", "x^2*y'(x) = y(x) - x"], 9);
    all_alike(
        &[
            "sin(x)",
            "y'' + y = 0, y(0) = 0, y'(0) = 1",
            "d^2y/dx^2 = -y, y(0) = 0, y'(0) = 1",
            "dy/dx = cos(x), y(0) = 0",
            r"\frac{dy}{dx} = cos(x), y(0) = 0",
            "diff(y(x), x, x) + y(x) = 0, y(0) = 0, y'(0) = 1",
        ],
        9,
    );
    let quartic = "A(x)^4 - 4*A(x)^3 + 6*A(x)^2 - 4*A(x) + 1 = x^4 + x^5";
    assert_eq!(
        solved(quartic, &["[1, 1]"], &[], 9).unwrap(),
        expanded("1 + x*(1 + x)^(1/4)", 9).unwrap()
    );
    assert_eq!(
        solved("y^2 = 1 + x", &["-1 + O(x)"], &[], 9).unwrap(),
        expanded("-sqrt(1 + x)", 9).unwrap()
    );
    let circle = solved("S", &["S = [0]", "C = [1]"], &["S'(x) = C(x)", "C'(x) = -S(x)"], 9);
    assert_eq!(circle.unwrap(), expanded("sin(x)", 9).unwrap());
    assert_eq!(solved("B", &[], &["A + B = 2 + x", "A - B = x"], 9).unwrap(), "1");
}

#[test]
fn a_known_function_of_an_unknown_is_no_label() {
    let terms = |text: &str| solved(text, &[], &[], 6).unwrap();
    for (text, solution) in [
        ("exp(A) = 1 + x", "log(1 + x)"),
        ("G.f.: sin(A) = x", "asin(x)"),
        ("sinh(A) = x", "asinh(x)"),
        ("exp(A) = 1 + x*A + x", "exp(A) - 1 = x*A + x"),
        // The argument is the variable here, so the left side is a label.
        ("phi(x) = 1/(1 - x)", "1/(1 - x)"),
        ("exp(t) = Sum_{n>=0} t^n/n!", "exp(x)"),
    ] {
        assert_eq!(terms(text), terms(solution), "{text}");
    }
}

#[test]
fn what_is_said_to_be_equal_is_checked() {
    assert_eq!(solved("1/(1 - x)", &["[1, 1]"], &[], 3).unwrap(), "1 + x + x^2");
    assert_eq!(kind(solved("1/(1 - x)", &["[1, 1, 2]"], &[], 1)), Some(ErrorKind::Domain));
    assert_eq!(kind(expanded("G.f.: 1/(1 - x) = 1/(1 - x) + x^900", 1)), Some(ErrorKind::Domain));
    let late = "E.g.f.: exp(x) = exp(x) + Sum_{k>=40} x^k";
    assert_eq!(
        (kind(expanded(late, 30)), kind(expanded(late, 41))),
        (None, Some(ErrorKind::Domain))
    );
    all_alike(
        &[
            "1/(1 - x)",
            "G.f.: A(x) = 1/(1-x) = 1 + x + x^2 + ... - _A. Name_, Jan 01 2000",
            "G.f.: A(x) = 1 + x*A(x) = 1/(1 - x).",
        ],
        9,
    );
}

#[test]
fn a_contraction_may_divide_by_the_prime() {
    let a = "a = 625 + a^2/5".parse::<Expression>().unwrap().to_padic(&qp(5)).unwrap();
    assert!((625 + &a * &a / 5).agrees_to(&a, 40).unwrap());
}
