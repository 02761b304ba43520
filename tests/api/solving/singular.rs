//! Poles, fractional exponents, logarithms, and Frobenius's basis.

use crate::support::*;
use proptest::prelude::*;
use seriatim::frobenius::{solutions, solutions_over};
use seriatim::text::Expression;
use seriatim::*;

fn read(text: &str) -> Expression {
    text.parse().unwrap()
}

fn below(f: &PuiseuxSeries<Rationals>, end: i64) -> Result<Vec<(Ratio<i64>, BigRational)>> {
    f.terms(end.into())
}

fn logarithmic(text: &str) -> Result<LogarithmicSeries<Rationals>> {
    read(text).to_logarithmic(&Rationals)
}

fn is_zero_below(f: &LogarithmicSeries<Rationals>, end: i64) -> bool {
    f.puiseux().terms(end.into()).unwrap().is_empty()
}

fn equation(text: &str) -> Result<DifferentialEquation<Rationals>> {
    read(text).to_differential_equation(&Rationals)
}

/// The sum of x^i P_i(θ), where P_0 has these roots and each later P_i these coefficients.
fn in_theta(roots: &[BigRational], later: &[Vec<i64>]) -> DifferentialEquation<Rationals> {
    let theta = Poly::x(Rationals);
    let indicial = roots.iter().map(|root| &theta - Poly::constant(Rationals, root.clone()));
    let later =
        later.iter().map(|c| Poly::from_integers(Rationals, c.clone()).truncate(roots.len() + 1));
    let mut coefficients = vec![Poly::zero(Rationals); roots.len() + 1];
    for (i, p) in
        [indicial.fold(Poly::one(Rationals), |a, b| a * b)].into_iter().chain(later).enumerate()
    {
        // Newton's differences write P in falling factorials, which are the x^j D^j.
        let mut rest = p;
        for (j, c) in coefficients.iter_mut().enumerate() {
            *c += Poly::constant(Rationals, rest.coefficient(0)).shift(i + j);
            rest = (rest.compose(&(&theta + 1)) - &rest)
                .scale(&BigRational::new(1.into(), (j + 1).into()));
        }
    }
    DifferentialEquation::new(coefficients, Poly::zero(Rationals)).unwrap()
}

fn exponent() -> impl Strategy<Value = BigRational> {
    (-4i64..5, prop::sample::select(vec![1i64, 1, 2]))
        .prop_map(|(a, b)| BigRational::new(a.into(), b.into()))
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_basis_solves_its_equation_and_is_in_echelon_form(
        roots in prop::collection::vec(exponent(), 1..5),
        later in prop::collection::vec(prop::collection::vec(-3i64..4, 0..5), 0..3),
    ) {
        let equation = in_theta(&roots, &later);
        let basis = solutions(&equation)?;
        prop_assert_eq!((basis.rational().len(), basis.algebraic().len()), (roots.len(), 0));
        for (i, solution) in basis.rational().iter().enumerate() {
            let y = solution.to_logarithmic()?;
            let derivatives = std::iter::successors(Some(y.clone()), |y| Some(y.derivative()));
            let terms = equation.coefficients().iter().zip(derivatives);
            let terms = terms.map(|(c, y)| y * LogarithmicSeries::from(Series::from(c.clone())));
            prop_assert!(is_zero_below(&terms.reduce(|a, b| a + b).unwrap(), 16));
            for (j, other) in basis.rational().iter().enumerate() {
                let exponent = other.exponent().to_string().parse().unwrap();
                prop_assert_eq!(y.part(other.power()).coefficient(exponent)?, Rationals.int((i == j).into()));
            }
        }
    }

    #[test]
    fn the_integral_undoes_the_derivative(power in 0u32..4, a in -5i64..6, b in 1i64..4, c in -3i64..4) {
        let f = logarithmic(&format!("x^({a}/{b})*(log(x) + {c}*x)^{power}/(1 - x*log(x))"))?;
        prop_assert!(is_zero_below(&(f.integral().derivative() - &f), 8));
    }

    #[test]
    fn a_singular_unknown_is_the_branch_that_its_start_names(a in -4i64..5, e in 1i64..4, c in 1i64..4) {
        prop_assume!(a != 0);
        let branch = read(&format!("x^({a}/{e})*(1 + {c}*x)^(1/{e})")).to_puiseux(&Rationals)?;
        let start = format!("x^({a}/{e}) + O(x^({}/{e}))", a + 1);
        let solved = read(&format!("y(x)^{e} = x^({a})*(1 + {c}*x)")).with_initial(&start)?.to_puiseux(&Rationals)?;
        prop_assert_eq!(below(&solved, 9)?, below(&branch, 9)?);
        let side = branch.pow_ratio(e, 1)?;
        let by_closure = read(&start).to_puiseux(&Rationals)?.implicit(move |y| y.pow_ratio(e, 1).unwrap() - &side)?;
        prop_assert_eq!(below(&by_closure, 9)?, below(&branch, 9)?);
    }
}

#[test]
fn an_equation_moves_to_a_point_and_to_infinity() -> Result<()> {
    let gauss = equation("x*(1 - x)*y'' + (1/5 - (1/2 + 1/3 + 1)*x)*y' = y/6")?;
    let exponents = |equation: &DifferentialEquation<Rationals>| {
        let basis = solutions(equation).unwrap();
        Vec::from_iter(basis.rational().iter().map(|y| y.exponent().to_string()))
    };
    assert_eq!(exponents(&gauss), ["4/5", "0"]);
    assert_eq!(exponents(&gauss.at(&Rationals.one())), ["0", "-19/30"]);
    assert_eq!(exponents(&gauss.at(&Rationals.int(2))), ["1", "0"]);
    let far = solutions(&gauss.at_infinity())?;
    let expected: Series<Rationals> = "hypergeom([1/2, 1/2 + 4/5], [1/2 - 1/3 + 1], x)".parse()?;
    assert!(far.rational()[0].parts()[0].agrees_to(&expected, 200)?);
    Ok(())
}

#[test]
fn algebraic_exponents_may_resonate() -> Result<()> {
    // The indicial polynomial is (r^2 - 2)((r - 1)^2 - 2).
    let text = "x^4*y'''' + 4*x^3*y''' - 2*x^2*y'' + (2 + x)*y = 0";
    let basis = solutions(&equation(text)?)?;
    let mut shapes =
        Vec::from_iter(basis.algebraic().iter().map(|y| (y.conjugates(), y.parts().len())));
    shapes.sort_unstable();
    assert_eq!((basis.rational().len(), shapes), (0, vec![(2, 1), (2, 2)]));
    let field = basis.algebraic()[0].parts()[0].ring().clone();
    let split = solutions_over(&read(text).to_differential_equation(&field)?)?;
    assert_eq!(Vec::from_iter(split.iter().map(|y| y.conjugates())), [1; 4]);
    for y in basis.algebraic().iter().chain(&split) {
        // With θ = x d/dx, the equation is P(θ) y + x y = 0.
        let ring = y.parts()[0].ring().clone();
        let theta = |f: &[Series<NumberField>]| {
            let part = |j: usize| f[j].derivative().shift(1) + f[j].scale(y.exponent());
            Vec::from_iter(
                (0..f.len())
                    .map(|j| f.get(j + 1).map_or(part(j), |next| part(j) + next * (j as i64 + 1))),
            )
        };
        let powers = std::iter::successors(Some(y.parts().to_vec()), |f| Some(theta(f)));
        let sum = powers
            .zip([2, 4, -3, -2, 1])
            .fold(y.parts()[0].shift(1), |sum, (f, c)| sum + &f[0] * c);
        assert!(sum.agrees_to(&Series::polynomial(ring, Vec::new()), 12)?);
    }
    Ok(())
}

#[test]
fn what_has_no_basis_says_why() {
    let cases = [
        ("x^2*y'(x) = y(x)", "irregular singular point"),
        ("y'(x) = y(x) + 1", "homogeneous"),
        ("y'(x) = y(x)^2", "linear"),
        ("y'(x) = y(2*x)", "linear"),
        ("y'(x)*y(x) = y(x)", "linear"),
        ("y'(x) = exp(x)*y(x)", "rational functions"),
        ("y'(x) = y(x), y(0) = 1", "no initial terms"),
        ("x^2*y'' + x*y' + (x - 10^18)*y = 0", "apart"),
        ("1 + x", "linear"),
    ];
    for (text, cause) in cases {
        let error = equation(text).and_then(|equation| solutions(&equation)).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn logarithms_obey_their_rules() -> Result<()> {
    let pairs = [
        ("log(x^2 + x^3)", "2*log(x) + log(1 + x)"),
        ("derivative(x^x)", "x^x*(1 + log(x))"),
        ("x^(3/2 + x)", "sqrt(x)*x*x^x"),
        ("exp(log(sin(x)))", "sin(x)"),
        ("integral(1/(x - x^2))", "log(x/(1 - x))"),
        ("y(x) = 1 + x*log(x)*y(x)", "Sum_{n>=0} (x*log(x))^n"),
    ];
    for (a, b) in pairs {
        assert!(
            !is_zero_below(&logarithmic(a)?, 8)
                && is_zero_below(&(logarithmic(a)? - logarithmic(b)?), 8),
            "{a}"
        );
    }
    for text in [
        "1/log(x)",
        "log(2*x)",
        "log(log(x))",
        "compose(x*log(x), x^2)",
        "revert(x + x^2*log(x))",
        "y'(x) = y(x)*log(x), y(0) = 1",
    ] {
        assert!(logarithmic(text).and_then(|f| f.puiseux().terms(4.into())).is_err(), "{text}");
    }
    Ok(())
}

#[test]
fn a_recursion_finds_its_own_pole_and_ramification() -> Result<()> {
    let pairs = [
        ("y(x) = 1/x + x^2*y(x)^2", "(1 - sqrt(1 - 4*x))/(2*x^2)"),
        ("y(x) = sqrt(x) + x*y(x)", "sqrt(x)/(1 - x)"),
        ("y(x) = 1 + x^(7/2)*y(x)", "1/(1 - x^(7/2))"),
        ("y'(x) = -y(x)^2 - 1, starting 1/x + O(1)", "cot(x)"),
        ("x*y'(x) = y(x)/3 + x*y(x), starting x^(1/3) + O(x)", "x^(1/3)*exp(x)"),
    ];
    for (equation, formula) in pairs {
        let [a, b] =
            [equation, formula].map(|text| below(&read(text).to_puiseux(&Rationals).unwrap(), 12));
        assert_eq!(a?, b?, "{equation}");
    }
    let wrong = read("x*y(x)^2 - y(x) + 3 = 0, starting 2/x + O(1)").to_puiseux(&Rationals);
    assert_eq!(kind(wrong), Some(ErrorKind::Domain));
    Ok(())
}

#[test]
fn terms_are_too_few_only_if_two_solutions_have_them() {
    let message = |text: &str| expanded(text, 12).unwrap_err().to_string();
    for text in ["y''(x) = x*y(x), starting [1]", "x*y'(x) = 5*y(x) + x^7", "y'(x) = y(x)^2"] {
        assert!(message(text).starts_with("too few initial terms"), "{text}");
    }
    // Each has one solution.
    for text in ["A(x)*B(x) = x^2, A(x) + B(x) = 2*x", "y(x)^2 = (1 + x)^2, y(x)^3 = (1 + x)^3"] {
        assert!(message(text).starts_with("not decided"), "{text}: {}", message(text));
    }
}

#[test]
fn further_equations_and_whole_sums_fix_terms() {
    all_alike(&["1/(1 - x^2) + x", "y(x) + y(-x) = 2/(1 - x^2), y(x) - y(-x) = 2*x"], 12);
    all_alike(&["exp(x)", "y'(x) = y(x), y(x)^2 = exp(2*x), y(0) = 1"], 12);
    assert_eq!(
        kind(expanded("y'(x) = y(x), y(x)^2 = exp(3*x), y(0) = 1", 12)),
        Some(ErrorKind::Domain)
    );
    let solved = "A(x) where 1 = Sum_{n>=0} ((1 + x)^n - A(x))^n, A(0) = 1";
    let a = expanded(solved, 20).unwrap();
    assert!(a.starts_with("1 + x + x^2 + 8*x^3 + 89*x^4"), "{a}");
    assert_eq!(expanded(&format!("Sum_{{n>=0}} ((1 + x)^n - ({a}))^n"), 20).unwrap(), "1");
}
