//! The equations of series, the zero test that rests on them, and terms by recurrence.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;

pub fn q(text: &str) -> Series<Rationals> {
    text.parse().unwrap()
}

fn polynomial_text() -> impl Strategy<Value = String> + Clone {
    (-3..4, 1..4, 1..4).prop_map(|(a, b, k)| format!("({a}*x + {b}*x^{k}*x)"))
}

/// Algebraic series with constant term 0.
pub fn algebraic_text() -> impl Strategy<Value = String> {
    let leaf = (polynomial_text(), 0..5).prop_map(|(p, form)| match form {
        0 => p,
        1 => format!("(sqrt(1 + {p}) - 1)"),
        2 => format!("((1 + {p})^(-2/3) - 1)"),
        3 => format!("(x/(1 - {p}))"),
        _ => "revert(x - x^2)".into(),
    });
    (leaf.clone(), leaf, 0..5).prop_map(|(a, b, form)| match form {
        0 => format!("({a} + {b})"),
        1 => format!("({a}*(1 + {b}))"),
        2 => format!("({a}/(2 + {b}))"),
        3 => format!("(x*derivative({a}))"),
        _ => a,
    })
}

pub fn holonomic_text() -> impl Strategy<Value = String> {
    let names = vec![
        "exp(#)",
        "log(1 + #)",
        "sin(#)",
        "cosh(#)",
        "atan(#)",
        "asin(#)",
        "hypergeom([1/2], [3], #)",
        "polylog(2, #)",
        "BesselJ(1, #)",
        "sqrt(1 + #)",
    ];
    let argument = prop::sample::select(vec!["x", "(2*x)", "x^2", "(x/(1 - x))", "(-x)"]);
    let leaf = (prop::sample::select(names), argument).prop_map(|(name, u)| name.replace('#', u));
    (leaf.clone(), leaf, 0..6).prop_map(|(a, b, form)| match form {
        0 => format!("({a} + {b})"),
        1 => format!("({a}*{b})"),
        2 => format!("integral({a}/(1 + x))"),
        3 => format!("serlaplace({a})"),
        4 => format!("({a}/exp(x) + x^7)"),
        _ => format!("borel({a})"),
    })
}

fn is_root<R: Ring>(f: &Series<R>, polynomial: &Poly<PolyRing<R>>) -> bool {
    let zero = Series::from_integers(f.ring().clone(), [0]);
    let value = polynomial
        .coefficients()
        .iter()
        .rev()
        .fold(zero.clone(), |sum, c| sum * f + Series::from(c.clone()));
    polynomial.degree() > Some(0) && value.agrees_to(&zero, 60).unwrap()
}

fn has_its_equations<R: Ring>(f: &Series<R>) -> bool {
    let (ring, equation, recurrence) =
        (f.ring(), f.differential_equation().unwrap(), f.recurrence().unwrap());
    let derivatives = std::iter::successors(Some(f.clone()), |g| Some(g.derivative()));
    let left =
        equation.coefficients().iter().zip(derivatives).map(|(c, g)| Series::from(c.clone()) * g);
    let holds_at = |n: usize| {
        let terms = recurrence.coefficients().iter().zip((0..=n).rev());
        let sum = terms.fold(ring.zero(), |sum, (c, k)| {
            ring.add(&sum, &ring.mul(&c.evaluate(&ring.int(n as i64)), &f.coefficient(k).unwrap()))
        });
        ring.is_zero(&sum)
    };
    left.reduce(|a, b| a + b).unwrap().agrees_to(&equation.right_side().clone().into(), 50).unwrap()
        && (recurrence.start()..recurrence.start() + 30).all(holds_at)
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn an_algebraic_series_is_a_root_of_an_irreducible_polynomial(text in algebraic_text()) {
        let f = q(&text);
        let polynomial = f.minimal_polynomial().unwrap();
        prop_assert!(is_root(&f, &polynomial));
        let factors = polynomial.factor().unwrap();
        prop_assert!(matches!(factors.factors(), [(_, 1)]));
        let modular = text.parse::<Expression>().unwrap().to_series(&Zmod::new(101).unwrap()).unwrap();
        prop_assert!(is_root(&modular, &modular.minimal_polynomial().unwrap()));
        prop_assert!(has_its_equations(&modular));
    }

    #[test]
    fn a_series_satisfies_its_differential_equation_and_recurrence(text in holonomic_text()) {
        prop_assert!(has_its_equations(&q(&text)));
    }

    #[test]
    fn a_series_that_differs_far_out_is_not_called_equal(text in holonomic_text(), far in 5000..6000usize) {
        let (f, x) = (q(&text), Series::x(Rationals));
        let same = (&f * (1 + &x)).derivative().integral() / (1 + &x) + f.coefficient(0).unwrap() / (1 + &x);
        prop_assert!(same.equals(&q(&text)).unwrap());
        prop_assert_eq!((&same - &f + x.exp().shift(far)).valuation().unwrap(), Some(far));
        prop_assert!(!(same + x.pow(far as i64)).equals(&f).unwrap());
    }

    #[test]
    fn a_large_request_has_the_terms_of_small_ones(text in prop_oneof![algebraic_text(), holonomic_text()]) {
        let read = || text.parse::<Expression>().unwrap().to_series(&field()).unwrap();
        let (fast, plain) = (read(), opaque(&read().map(field(), |c| c)));
        prop_assert!(fast.agrees_to(&plain, 20_000).unwrap());
    }
}

#[test]
fn identities_are_proved() {
    for (a, b) in [
        ("sin(x)^2 + cos(x)^2", "1"),
        ("tan(2*x)", "2*tan(x)/(1 - tan(x)^2)"),
        ("x/(exp(x) - 1) + x/2", "x/2*coth(x/2)"),
        ("sqrt(1 + x)*sqrt(1 + 2*x)", "sqrt(1 + 3*x + 2*x^2)"),
        ("exp(log(1 + x)/3)", "(1 + x)^(1/3)"),
        ("hypergeom([1/2, 1/2], [3/2], x^2)", "asin(x)/x"),
        ("hypergeom([1/4, 1/3], [13/12], x)^2", "hypergeom([1/2, 2/3, 7/12], [7/6, 13/12], x)"),
        ("polylog(2, x) + polylog(2, -x)", "polylog(2, x^2)/2"),
        ("cos(sqrt(x))", "hypergeom([], [1/2], -x/4)"),
        ("sin(3*asin(x))", "3*x - 4*x^3"),
        ("sqrt(exp(x)*(1 + x))", "exp(x/2)*sqrt(1 + x)"),
        ("A(x) = 1/(1 - x*A(x))", "(1 - sqrt(1 - 4*x))/(2*x)"),
        ("A where A = x + B^2, B = x + A^2", "revert(x - x^2)"),
        ("y''(x) + y(x) = 0, y(0) = 0, y'(0) = 1", "sin(x)"),
        ("A(x) = 1 + integral(2*x*A(x))", "exp(x^2)"),
        ("A(x) = sqrt(1 + 2*x*A(x))", "x + sqrt(1 + x^2)"),
    ] {
        assert!(q(a).equals(&q(b)).unwrap(), "{a}");
        assert_eq!((q(a) - q(b) + q("x^300")).valuation().unwrap(), Some(300), "{a}");
    }
}

#[test]
fn a_difference_that_no_term_of_the_text_shows_is_found() {
    // The two agree up to the root 61 of the indicial polynomial.
    let (x, zero) = (Series::x(Rationals), Rationals.zero());
    let equation = DifferentialEquation::new(
        vec![Poly::from_integers(Rationals, [-61, -1]), Poly::x(Rationals)],
        Poly::zero(Rationals),
    )
    .unwrap();
    let late = Series::from_differential_equation(
        &equation,
        [vec![zero; 61], vec![Rationals.one()]].concat(),
    );
    assert_eq!((x.sin().pow(2) + x.cos().pow(2) - 1 + late).valuation().unwrap(), Some(61));
    assert_eq!(q("(sqrt(1 + x) - 1)^40 + sqrt(1 + x)^2 - 1 - x").valuation().unwrap(), Some(40));
}

#[test]
fn a_divisor_that_is_proved_zero_is_an_error_and_others_stay_undecided() {
    let x = Series::x(Rationals);
    let zero = x.sin().pow(2) + x.cos().pow(2) - 1;
    assert_eq!((1 / &zero).coefficient(0).unwrap_err().to_string(), "division by zero");
    assert_eq!((x.pow(200) / (zero + x.pow(200))).coefficient(0).unwrap(), Rationals.one());
    for hidden in [x.lambert_w() * x.lambert_w().exp() - &x, opaque(&x.exp()) - x.exp()] {
        assert!(briefly(|| hidden.valuation()).unwrap_err().is_undecided());
        assert_eq!(kind(hidden.differential_equation()), Some(ErrorKind::Undecided));
    }
    assert_eq!(kind(x.exp().minimal_polynomial()), Some(ErrorKind::Undecided));
    assert_eq!(kind(x.exp().big_o(50).equals(&x.exp())), Some(ErrorKind::Precision));
    let composite = Series::x(Zmod::new(15).unwrap());
    assert_eq!(kind((1 + composite).sqrt().minimal_polynomial()), Some(ErrorKind::Undecided));
}

#[test]
fn products_of_terms_and_linear_systems_have_recurrences() {
    let x = Series::x(Rationals);
    assert!(
        q("1/sqrt(1 - 4*x)")
            .hadamard(&q("1/sqrt(1 - 4*x)"))
            .equals(&q("hypergeom([1/2, 1/2], [1], 16*x)"))
            .unwrap()
    );
    assert!(has_its_equations(&q("1/(1 - x - x^2)").hadamard(&q("1/sqrt(1 - 6*x + x^2) + x^3"))));
    let pair = Series::system(Rationals, 2, |f| {
        vec![(&f[1] / (1 - &x)).integral(), 1 + (&x * &f[0] + x.exp()).integral()]
    });
    assert!(pair.iter().all(has_its_equations));
}

#[test]
fn a_minimal_polynomial_is_found_over_rings_with_parameters() {
    let ring = PolyRing::new(Rationals, "t");
    let read = |text: &str| text.parse::<Expression>().unwrap().to_series(&ring).unwrap();
    for (text, degree) in [
        ("sqrt(1 + t*x) + sqrt(1 - x)", 4),
        ("sqrt(1 + t*x)*sqrt(1 + x) + sqrt((1 + t*x)*(1 + x))", 2),
        ("sqrt((1 + t*x)^2)", 1),
    ] {
        let polynomial = read(text).minimal_polynomial().unwrap();
        assert!(polynomial.degree() == Some(degree) && is_root(&read(text), &polynomial), "{text}");
    }
    assert!(read("exp(t*x)*exp(x)").equals(&read("exp((t + 1)*x)")).unwrap());
}

#[test]
fn the_recurrence_minds_singular_indices_and_the_characteristic() {
    let ternary = |ring: Zmod| Series::recursive(ring, |t| 1 + Series::x(ring) * t.pow(3));
    let ring = Zmod::new(20_011).unwrap();
    let (fast, plain) = (ternary(ring), ternary(ring).map(ring, |c| c));
    assert!(fast.agrees_to(&plain, 9000).unwrap() && fast.agrees_to(&plain, 45_000).unwrap());
    // Terms 700 and 900 are not fixed by the earlier ones.
    let text = "sqrt(1 - 4*x)*(1 + x^700/(1 - x)^70) + x^900*sqrt(1 + 4*x)^3";
    assert!(z(text).agrees_to(&z(text).map(Integers, |c| c), 1500).unwrap());
    let late = (1 + Series::x(Integers).pow(700)).sqrt() / (1 - 4 * Series::x(Integers)).sqrt();
    assert_eq!(kind(late.coefficients(2000)), Some(ErrorKind::NotDivisible));
    assert!(late.coefficient(699).is_ok());
}

#[test]
fn a_series_from_a_recurrence_says_which_term_is_not_fixed() {
    let c = |coefficients: &[i64]| Poly::from_integers(Rationals, coefficients.to_vec());
    let recurrence = Recurrence::new(vec![c(&[-5, 1]), c(&[5, -1])], 1).unwrap();
    let read =
        |initial: usize| Series::from_recurrence(&recurrence, vec![Rationals.one(); initial]);
    assert_eq!(
        (kind(read(0).coefficient(0)), kind(read(1).coefficient(5))),
        (Some(ErrorKind::Precision), Some(ErrorKind::Precision))
    );
    assert!(read(6).equals(&q("1/(1 - x)")).unwrap());
    assert_eq!(kind(Recurrence::new(vec![c(&[0]), c(&[1])], 1)), Some(ErrorKind::Domain));
    assert_eq!(kind(DifferentialEquation::new(vec![c(&[0])], c(&[1]))), Some(ErrorKind::Domain));
}

#[test]
fn deep_recipes_do_not_use_the_stack() {
    on_a_small_stack(|| {
        let x = Series::x(Rationals);
        let root = (1 + &x).sqrt();
        assert!(patiently(|| chain(root.clone(), 20_000, |f| -f + &x).equals(&root)).unwrap());
        assert_eq!(
            kind(chain(root, 2000, |f| f.compose(&(&x + &x * &x))).minimal_polynomial()),
            Some(ErrorKind::Undecided)
        );
    });
}
