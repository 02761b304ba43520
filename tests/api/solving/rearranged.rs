//! Equations whose unknown is on both sides to first order. They take a few evaluations for each doubling of the terms.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Expression;
use seriatim::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

const TERMS: usize = 600;
/// One evaluation for each term would be over three times as many.
const MOST_EVALUATIONS: usize = 190;

type Equations<R> = fn(&Series<R>, &[Series<R>]) -> Vec<Series<R>>;

/// Checks the solution against its equations, and the number of times that they were evaluated.
fn solved<R: Ring>(
    ring: R,
    initial: &[&[i64]],
    terms: usize,
    equations: Equations<R>,
) -> Vec<Series<R>> {
    let (x, calls) = (Series::x(ring.clone()), Arc::new(AtomicUsize::new(0)));
    let initial =
        initial.iter().map(|terms| terms.iter().map(|&c| ring.int(c)).collect()).collect();
    let (variable, counter) = (x.clone(), Arc::clone(&calls));
    let all = Series::implicit_system(ring.clone(), initial, move |y| {
        counter.fetch_add(1, Relaxed);
        equations(&variable, y)
    });
    let found = |f: &Series<R>| {
        Series::truncated(ring.clone(), patiently(|| f.coefficients(terms)).unwrap())
    };
    for residual in equations(&x, &Vec::from_iter(all.iter().map(found))) {
        assert!(residual.truncate(terms - 2).unwrap().is_zero());
    }
    assert!(
        calls.load(Relaxed) <= MOST_EVALUATIONS * all.len(),
        "{} evaluations",
        calls.load(Relaxed)
    );
    all
}

#[test]
fn polya_operators_take_newton_steps() {
    let series_reduced =
        solved(Integers, &[&[0, 1]], 300, |x, y| vec![2 * &y[0] - x + 1 - y[0].euler_transform()]);
    assert_eq!(series_reduced[0].coefficient(10).unwrap(), 2312.into());
    assert!(series_reduced[0].trusted().unwrap().is_empty());
    solved(field(), &[&[0, 1]], TERMS, |x, y| {
        vec![(2 * &y[0] + 1 - x).log() - (-(1 - x).log()).dirichlet_product(&y[0])]
    });
    solved(field(), &[&[0, 1], &[0, 1]], TERMS, |x, y| {
        vec![
            3 * &y[0] - 2 * x + 1 - y[1].euler_transform(),
            2 * &y[1] - x - &y[0] * y[0].euler_transform(),
        ]
    });
}

#[test]
fn integrals_dilations_and_hadamard_products_take_newton_steps() {
    let equations: [Equations<Zmod>; 6] = [
        |_, y| vec![y[0].compose(&(3 * Series::x(field()))) - y[0].pow(3)],
        |x, y| {
            vec![
                3 * &y[0] - 2 - x - y[0].pow(2)
                    + (x * y[0].sqrt()).integral()
                    + (&y[0] - 1).exp().integral()
                    - x,
            ]
        },
        |x, y| vec![y[0].integral() - x * &y[0] / (1 + x * &y[0]) - x * x / 2],
        |x, y| {
            vec![
                y[0].hadamard(&(1 - x).pow(-2))
                    - 1
                    - x * y[0].derivative() / &y[0]
                    - x * &y[0] * y[0].inflate(2)
                    + &y[0]
                    - 1
                    - x,
            ]
        },
        |x, y| vec![y[0].compose(&(5 * x)) - y[0].log() - (&y[0] - 1).euler_transform() - 3 * x],
        |x, y| {
            vec![
                2 * y[0].compose(&-x) + y[0].derivative().shift(1) * 3
                    - x
                    - 2 * &y[0] * y[0].compose(&(x * x + x.pow(3))),
            ]
        },
    ];
    for (place, equation) in equations.into_iter().enumerate() {
        solved(field(), &[&[1, 1][..if place == 0 { 2 } else { 1 }]], TERMS, equation);
    }
    solved(Rationals, &[&[1], &[1]], 200, |x, y| {
        vec![&y[0] * &y[1] - 1 - y[0].integral(), y[0].compose(&(2 * x)) - &y[1] - x * &y[0]]
    });
}

#[test]
fn every_arrangement_of_a_text_has_the_same_solution() {
    let terms = |text: &str| {
        let formula = text.parse::<Expression>()?.with_initial("[0,1]")?;
        patiently(|| formula.to_series(&field())?.coefficients(4001))
    };
    let expected = terms("2*A(x) = x - 1 + exp(Sum_{k>=1} A(x^k)/k)").unwrap();
    assert_eq!(expected[4000], 178_358_374);
    for text in [
        "A(x) = (x - 1 + exp(Sum_{k>=1} A(x^k)/k))/2",
        "A(x) = x - 1 - A(x) + exp(A(x))*exp(Sum_{k>=2} A(x^k)/k)",
        "log(2*A(x) + 1 - x) = Sum_{k>=1} A(x^k)/k",
        "2*A(x) + 1 - x = Product_{k>=1} exp(A(x^k))^(1/k)",
    ] {
        assert_eq!(terms(text).unwrap(), expected, "{text}");
    }
}

/// The sum of y(x^k)/k, from a closure.
fn polya(y: &Series<Zmod>) -> Series<Zmod> {
    let y = y.clone();
    Series::sum(field(), 1, move |k| y.inflate(k) / k as i64)
}

#[test]
fn a_sum_from_a_closure_takes_newton_steps() {
    let by_closure =
        solved(field(), &[&[0, 1]], TERMS, |x, y| vec![2 * &y[0] - x + 1 - polya(&y[0]).exp()]);
    let direct =
        solved(field(), &[&[0, 1]], TERMS, |x, y| vec![2 * &y[0] - x + 1 - y[0].euler_transform()]);
    assert!(by_closure[0].agrees_to(&direct[0], TERMS).unwrap());
    // A later term of the closure might be anything.
    assert_eq!(by_closure[0].trusted().unwrap().len(), 1);
    let trees = Series::recursive(field(), |a| polya(a).exp().shift(1));
    assert!(
        trees
            .agrees_to(&Series::recursive(field(), |a| a.euler_transform().shift(1)), 3000)
            .unwrap()
    );
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn inflated_terms_add_up_as_any_others(terms in small_integers(1..40), form in 0..4, shift in 0..3usize, zeros in 0..2usize) {
        let g = Series::truncated(field(), terms.iter().map(|&c| field().int(c)).collect()).shift(zeros);
        let term = move |k: usize| match (g.inflate(k), k as i64) {
            (f, _) if form == 0 => f.shift(k),
            (f, k) if form == 1 => -f / k,
            (f, k) if form == 2 => (k - 5) * f.shift(shift),
            (f, _) => f.inflate(k),
        };
        let other = term.clone();
        let sums = [Series::sum(field(), 4, term), Series::sum(field(), 4, move |k| other(k).try_map(field(), |_, c| Ok(c)))];
        let [fast, plain] = sums.map(|f| f.iter().take(150).map(|c| c.map_err(|error| error.to_string())).collect::<Vec<_>>());
        prop_assert_eq!(fast, plain);
    }
}

#[test]
fn an_euler_product_of_the_unknown_has_a_solution_by_proof() {
    let solution =
        |text: &str| text.parse::<Expression>()?.with_initial("[0]")?.to_series(&Integers);
    let a = solution("2*A(x) = x - 1 + Product_{k>=1} (1 + A(x^k))").unwrap();
    assert!(a.trusted().unwrap().is_empty());
    let a = Series::truncated(Integers, a.coefficients(60).unwrap());
    let product = (1..60).map(|k| 1 + a.inflate(k)).reduce(|f, g| f * g).unwrap();
    assert!((2 * a).agrees_to(&(Series::x(Integers) - 1 + product), 60).unwrap());
}

#[test]
fn a_dilation_is_no_differential_equation_modulo_a_prime() {
    let formula = "A(2*x) = x + A(x) + x^2*A'(x)^2"
        .parse::<Expression>()
        .unwrap()
        .with_initial("[0]")
        .unwrap();
    assert_eq!(formula.to_series(&Zmod::new(101).unwrap()).unwrap().trusted().unwrap().len(), 1);
}

#[test]
fn long_initial_terms_are_checked_from_their_start() {
    let formula: Expression = "A(x) = x + A(x)^2*exp(x)".parse().unwrap();
    let given = |terms: Vec<String>| {
        formula.clone().with_initial(&format!("[{}]", terms.join(","))).unwrap()
    };
    let start = given(vec!["0".into()]);
    let exact = start.to_series(&Rationals).unwrap();
    let terms = exact.coefficients(70).unwrap().iter().map(ToString::to_string).collect();
    assert!(given(terms).to_series(&Rationals).unwrap().agrees_to(&exact, 80).unwrap());
    // The residues are wrong over Q from the fourth on. To evaluate the equation at all of them would take minutes.
    let residues = start.to_series(&field()).unwrap().coefficients(10_000).unwrap();
    let wrong = given(residues.iter().map(u64::to_string).collect());
    assert_eq!(kind(wrong.to_series(&Rationals)), Some(ErrorKind::Domain));
    assert_eq!(wrong.to_series(&field()).unwrap().coefficients(10_000).unwrap(), residues);
}
