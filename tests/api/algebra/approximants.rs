//! Padé and Hermite–Padé approximants, and the continued fractions of a series.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

fn sparse(length: usize) -> impl Strategy<Value = Vec<i64>> {
    prop::collection::vec(prop::sample::select(vec![0, 0, 0, 1, -1, 2, 7]), 0..length)
}

/// Checks the definition, and returns the degrees.
fn approximant<R: Ring>(
    ring: &R,
    lists: &[Vec<i64>],
    degrees: &[usize],
) -> Result<Vec<Option<usize>>> {
    let all = Vec::from_iter(
        lists.iter().map(|terms| Series::from_integers(ring.clone(), terms.clone())),
    );
    let weights = Series::hermite_pade(&all, degrees)?;
    let sum = weights
        .iter()
        .zip(&all)
        .map(|(weight, f)| Series::from(weight.clone()) * f)
        .reduce(|a, b| a + b);
    assert!(sum.unwrap().truncate(degrees.iter().sum::<usize>() + degrees.len() - 1)?.is_zero());
    assert!(weights.iter().any(|weight| !weight.is_zero()));
    assert!(weights.iter().zip(degrees).all(|(weight, &bound)| weight.degree() <= Some(bound)));
    Ok(weights.iter().map(Poly::degree).collect())
}

properties! {
    #![proptest_config(seeded(40))]

    /// Over a finite field the sizes cross the threshold of the method by halves. Over Q(i) the plain iteration runs.
    #[test]
    fn an_approximant_meets_its_definition(problem in prop::collection::vec((sparse(300), 0usize..90), 1..4)) {
        let (lists, degrees): (Vec<_>, Vec<_>) = problem.into_iter().unzip();
        approximant(&Zmod::new(2)?, &lists, &degrees)?;
        approximant(&field(), &lists, &degrees)?;
        let small = Vec::from_iter(degrees.iter().map(|degree| degree / 8));
        let exact = approximant(&Rationals, &lists, &small)?;
        prop_assert_eq!(&approximant(&Integers, &lists, &small)?, &exact);
        prop_assert_eq!(&approximant(&NumberField::new(Rationals), &lists, &small)?, &exact);
    }

    #[test]
    fn a_fraction_is_its_own_approximant(above in sparse(70), below in sparse(70), spare in (0usize..9, 0usize..9)) {
        let ring = field();
        let (above, below) = (Poly::from_integers(ring, above), Poly::from_integers(ring, below).shift(1) + 1);
        let [m, n] = [&above, &below].map(|part| part.degree().unwrap_or(0));
        let (p, q) = Series::rational(above.clone(), below.clone()).pade(m + spare.0, n + spare.1)?;
        prop_assert_eq!(&p * below, &q * above);
        prop_assert_eq!(q.coefficient(0), 1);
        prop_assert!(q.degree() <= Some(n) && p.degree() <= Some(m));
    }

    #[test]
    fn the_levels_of_a_fraction_come_back(levels in prop::collection::vec((-3i64..4, prop::sample::select(vec![-2i64, 1, 3])), 1..7)) {
        let (x, zero) = (Series::x(Integers), z("0"));
        let jacobi = levels.iter().rev().fold(zero.clone(), |tail, &(b, c)| c / (1 - b * &x - &x * &x * tail));
        let stieltjes = levels.iter().rev().fold(zero, |tail, &(_, c)| c / (1 - &x * tail));
        let (b, c): (Vec<i64>, Vec<i64>) = levels.into_iter().unzip();
        let [b, c] = [b, c].map(|all| Series::from_integers(Integers, all));
        let found = jacobi.j_fraction();
        prop_assert!(found.0.agrees_to(&b, 12)? && found.1.agrees_to(&c, 12)? && stieltjes.s_fraction().agrees_to(&c, 12)?);
    }
}

#[test]
fn a_prime_that_lowers_the_degrees_does_not_mislead() -> Result<()> {
    // This is the first prime that is tried.
    let f: Series<Rationals> = "1/(1 - x - 4611686018427387847*x^2)".parse()?;
    assert_eq!(f.pade(1, 2)?.1.to_string(), "1 - x - 4611686018427387847*x^2");
    Ok(())
}

#[test]
fn what_has_no_approximant_or_fraction_says_so() {
    use ErrorKind::*;
    let (above, below) = Series::x(Rationals).cos().pade(1, 1).unwrap();
    assert_eq!(format!("{above}/{below}"), "1/1");
    assert_eq!(kind(z("1 + 2*x + x^2").pade(1, 1)), Some(NotDivisible));
    assert_eq!(kind(z("1 + x + O(x^2)").pade(1, 1)), Some(Precision));
    assert_eq!(kind(z("1 + x").pade(usize::MAX, 1)), Some(Limit));
    assert_eq!(kind(Series::x(Zmod::new(4).unwrap()).pade(1, 1)), Some(Domain));
    assert_eq!(kind(Series::hermite_pade(&[z("x")], &[1, 1])), Some(Domain));
    assert_eq!(kind(Series::<Integers>::hermite_pade(&[], &[])), Some(Domain));
    assert_eq!(kind(z("1 + x^3").j_fraction().0.coefficients(3)), Some(Domain));
    assert_eq!(kind(z("1 + x^2").s_fraction().coefficients(3)), Some(Domain));
    assert_eq!(kind(z("2 + x").s_fraction().coefficients(3)), Some(NotDivisible));
}
