//! Each function against an independent construction. The library has its equation, and the reader a formula.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

type Method<T> = fn(&T) -> T;

fn ratio(a: i64, b: i64) -> BigRational {
    BigRational::new(a.into(), b.into())
}

properties! {
    #![proptest_config(seeded(8))]

    #[test]
    fn functions_of_series(first in 1..4i64, rest in small_integers(0..3)) {
        let f = Series::from_integers(Rationals, [0, first].into_iter().chain(rest));
        let cases: [(Method<Series<Rationals>>, &str); 22] = [
            (Series::sinh, "sinh(U)"),
            (Series::cosh, "cosh(U)"),
            (Series::tanh, "tanh(U)"),
            (Series::sec, "sec(U)"),
            (Series::sech, "sech(U)"),
            (Series::asin, "asin(U)"),
            (Series::asinh, "asinh(U)"),
            (Series::atanh, "atanh(U)"),
            (|f| (f.cot().unwrap() * Laurent::from(f.clone())).to_series(), "U*cot(U)"),
            (|f| (f.csc().unwrap() * Laurent::from(f.clone())).to_series(), "U*csc(U)"),
            (|f| (f.coth().unwrap() * Laurent::from(f.clone())).to_series(), "U*coth(U)"),
            (|f| (f.csch().unwrap() * Laurent::from(f.clone())).to_series(), "U*csch(U)"),
            (Series::lambert_w, "Sum_{n>=1} (-n)^(n - 1)*U^n/n!"),
            (|f| f.polylog(3), "Sum_{n>=1} U^n/n^3"),
            (|f| f.polylog(-2), "U*(1 + U)/(1 - U)^3"),
            (|f| f.hypergeometric(&[ratio(1, 2), ratio(1, 2)], &[ratio(3, 2)]), "asin(sqrt(U))/sqrt(U)"),
            (|f| f.bessel_i(2), "Sum_{k>=0} (U/2)^(2*k + 2)/(k!*(k + 2)!)"),
            (|f| f.bessel_j(-3), "BesselJ(-3, U)"),
            (Series::euler_function, "Product_{k>=1} (1 - U^k)"),
            (Series::theta, "1 + 2*Sum_{k>=1} U^(k^2)"),
            (|f| (2 + f).q_pochhammer(f, None), "Sum_{n>=0} (-2 - U)^n*U^binomial(n, 2)/QPochhammer(U, U, n)"),
            (|f| (1 + f).pow_series(f), "Sum_{k>=0} binomial(U, k)*U^k"),
        ];
        for (method, text) in cases {
            let text = text.replace('U', &format!("({f})"));
            prop_assert_eq!(expanded(&text, 8).map_err(|error| error.to_string()), Ok(method(&f).truncate(8)?.to_string()), "{}", text);
        }
        prop_assert!(f.exp().to_ordinary().to_exponential().agrees_to(&f.exp(), 12)?);
    }

    #[test]
    fn functions_of_padic_numbers(p in prop::sample::select(vec![2, 3, 5]), unit in 1..30i64) {
        let (field, z) = (qp(p), i64::from(if p == 2 { 4 } else { p }) * unit);
        let cases: [(Method<Padic>, &str); 10] = [
            (Padic::sinh, "sinh(U)"),
            (Padic::cosh, "cosh(U)"),
            (Padic::tanh, "tanh(U)"),
            (Padic::asin, "asin(U)"),
            (Padic::asinh, "asinh(U)"),
            (Padic::atanh, "atanh(U)"),
            (Padic::lambert_w, "LambertW(U)"),
            (|z| z.polylog(2), "polylog(2, U)"),
            (|z| z.hypergeometric(&[ratio(1, 7)], &[ratio(2, 7)]), "hypergeom([1/7], [2/7], U)"),
            (|z| (1 + z).pow_padic(z), "(1 + U)^U"),
        ];
        for (method, text) in cases {
            // Sixty terms of the series give twelve digits.
            let sum = text.replace('U', "x").parse::<Series<Rationals>>()?.truncate(60)?.evaluate(&ratio(z, 1));
            let value = method(&field.element(z));
            prop_assert!(value.agrees_to(&(field.element(sum.numer().clone()) / field.element(sum.denom().clone())), 12)?, "{}", text);
            let read = text.replace('U', &format!("({z} + O({p}^99))")).parse::<Expression>()?.to_padic(&field)?;
            prop_assert!(read.agrees_to(&value, 30)?, "{}", text);
        }
    }
}

#[test]
fn a_series_is_summed_only_where_it_converges() {
    let q5 = qp(5);
    let outside = [
        q5.element(2).lambert_w(),
        q5.element(2).polylog(2),
        q5.element(5).hypergeometric(&[ratio(1, 5)], &[]),
        q5.element(2).pow_padic(&q5.element(5)),
    ];
    outside
        .into_iter()
        .for_each(|value| assert_eq!(kind(value.modulo(3)), Some(ErrorKind::Domain)));
}

#[test]
fn inverse_functions_undo_theirs() {
    let forms = [
        "x",
        "cos(acos(x))",
        "1 - cos(acos(1 - x))",
        "cosh(acosh(1 + x)) - 1",
        "1/cot(acot(1/x))",
        "sec(asec(1 + x)) - 1",
        "1/csc(acsc(1/x))",
        "1/coth(acoth(1/x))",
        "1 - sech(asech(1 - x))",
        "1/csch(acsch(1/x))",
        "cbrt(x^3)",
        "sinh(asinh(x))",
    ];
    all_alike(&forms, 6);
}

#[test]
fn arithmetic_functions_have_their_values() {
    let values = [
        ("sigma_2(12)", 210),
        ("DivisorSigma[0, 12]", 6),
        ("phi(36)", 12),
        ("mu(30)", -1),
        ("prime(100)", 541),
        ("fibonacci(-8)", -21),
        ("lucas(10)", 123),
        ("catalan(6)", 132),
        ("C(9, 4)", 126),
        ("binomial(-2, 3)", -4),
        ("7!!", 105),
        ("ceil(7/2)", 4),
        ("lcm(4, 6)", 12),
        ("max(2, 9)", 9),
        ("17 mod 5", 2),
        ("pochhammer(3, 3)", 60),
        ("gamma(5)", 24),
        (r"\binom{5}{2}", 10),
    ];
    for (text, value) in values {
        assert_eq!(expanded(text, 1).unwrap(), value.to_string(), "{text}");
    }
}

#[test]
fn a_name_is_a_function_only_where_it_is_used_as_one() {
    all_alike(
        &[
            "x + x^2",
            "mu(1 + mu)",
            "sigma + sigma^2",
            "sum*(1 + sum)",
            "eta(x) where eta(x) = x + x^2",
            "h(1)*x + x^2 where h(i) = i*(i + 1)/2",
        ],
        5,
    );
}

#[test]
fn constants_may_cancel_and_are_never_rounded() {
    all_alike(
        &[
            "1 + x",
            "exp(log(2 + 2x) - log(2))",
            "sqrt(2 + 2x)^2/2",
            "sin(1 + x)^2 + cos(1 + x)^2 + x",
            "e^(1 + log(1 + x))/e",
            "(1 + x)*(1 + sqrt(2))/(1 + cbrt(2))*(1 + cbrt(2))*(sqrt(2) - 1)",
            "acos(x) + asin(x) - Pi/2 + 1 + x",
            "2*cos(Pi/3) + x",
            "2^x*2^(-x) + x",
            "1 - sqrt(-x)^2",
            "2^x/exp(x*log(2)) + x",
        ],
        6,
    );
    for text in ["exp(1 + x)", "sqrt(2 + x)", "log(2 + x) - log(3)", "1 + sqrt(2)*x^5", "Pi*x"] {
        assert_eq!(kind(expanded(text, 6)), Some(ErrorKind::Domain), "{text}");
    }
}

#[test]
fn an_integral_series_reduces_though_its_formula_has_fractions() {
    for text in [
        "(1 - sqrt(1 - 4x))/(2x)",
        "exp(Sum_{k>=1} sigma(k)*x^k/k)",
        "hypergeom([1/3, 2/3], [1], 27x)",
        "y'(x) = y(x)^2 where y(0) = 1",
        "A(x) = x*exp(Sum_{k>=1} A(x^k)/k)",
    ] {
        let expression: Expression = text.parse().unwrap();
        let integral = expression.to_series(&Integers).unwrap();
        for ring in [2, 9, 7].map(|m| Zmod::new(m).unwrap()) {
            let reduced = integral.change_ring(ring, move |n| ring.integer(&n));
            assert!(
                expression.to_series(&ring).unwrap().agrees_to(&reduced, 25).unwrap(),
                "{text} over {ring:?}"
            );
        }
    }
}

#[test]
fn a_function_has_its_usual_spellings() {
    all_alike(
        &[
            "hypergeom([1/2, 1/2], [1], 16x)",
            "2F1(1/2, 1/2; 1; 16x)",
            "Hypergeometric2F1[1/2, 1/2, 1, 16 x]",
        ],
        6,
    );
    all_alike(
        &[
            "1/eta(x)",
            "1/(x; x)_inf",
            "1/(x; x)_{oo}",
            "Sum_{n>=0} x^n/(x; x)_n",
            r"1/(x; x)_\infty",
        ],
        9,
    );
    all_alike(&["-LambertW(-x)", "-W(-x)", "G.f.: T, T = x*exp(T) (conjectured)."], 6);
    all_alike(&["1 - cos(x)^2", "sin^2(x)"], 6);
    all_alike(&["Integral exp(-x^2) dx", "sqrt(Pi)*erf(x)/2", r"\int_0^x e^{-t^2} dt"], 6);
    all_alike(
        &[
            "revert(x - x^2)",
            "x + Sum_{n>=1} d^(n-1)/dx^(n-1) x^(2*n)/n!",
            "x + Sum_{n>=1} diff(x^(2*n), x, n - 1)/n!",
        ],
        9,
    );
    all_alike(
        &[
            "diff(x^5, x, 2)",
            "(d^2/dx^2) x^5",
            r"\frac{d^2}{dx^2} x^5",
            "(x^5)''",
            "D[D[x^5, x], x]",
        ],
        6,
    );
    all_alike(&["x/(1 - x)", "G.f.: Sum_{k>=0} t/(1 - t^2), t = x^2^k"], 40);
    assert!(expanded("Sum_{k>=0} diff(x^k*exp(x), x, k)", 2).unwrap_err().is_undecided());
    assert_eq!("c(-x)".parse::<Expression>().unwrap().warnings().len(), 1);
}

#[test]
fn a_term_that_vanishes_in_the_ring_is_not_lost() {
    let cases = [
        ("log(1 + 3x)/3", 3),
        ("(exp(2x) - 1)/2", 2),
        ("integral(3x^2)", 3),
        ("borel(2x^2)", 2),
        ("1/sqrt(1 - 4x)", 4),
        ("polylog(2, 2x)", 2),
        ("G(0) where G(k) = 1 + x/G(k + 1)", 2),
        ("G(0) where G(k) = 1 + x/G(k + 1)", 7),
    ];
    for (text, m) in cases {
        let (expression, ring) = (text.parse::<Expression>().unwrap(), Zmod::new(m).unwrap());
        let reduce = move |q: BigRational| {
            ring.divide(&ring.integer(q.numer()), &ring.integer(q.denom())).unwrap()
        };
        let reduced = expression.to_series(&Rationals).unwrap().change_ring(ring, reduce);
        assert!(expression.to_series(&ring).unwrap().agrees_to(&reduced, 20).unwrap(), "{text}");
    }
}
