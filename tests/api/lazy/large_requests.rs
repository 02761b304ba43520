//! A large request takes other methods than small ones. They give the same terms, and later reads go on from them.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

/// A function of two series that start with zero.
fn function<R: Ring>(which: usize, f: &Series<R>, g: &Series<R>) -> Series<R> {
    match which {
        0 => (3 + g) / (1 + f),
        1 => g.shift(2) / (1 + f).shift(3),
        2 => (1 + f) * (2 + g),
        3 => f.exp(),
        4 => (1 + f).log(),
        5 => (4 + f).sqrt(),
        6 => (1 + f).root(3),
        7 => f.tan(),
        8 => g.compose(f),
        9 => (f.shift(1) + Series::x(f.ring().clone())).revert(),
        _ => (1 / (1 + f)).pow(5),
    }
}

/// Reads after these many terms each, and then a few more singly; against a copy that is read singly throughout.
fn agrees<R: Ring>(
    ring: R,
    which: usize,
    lists: &[Vec<i64>; 2],
    counts: &[usize],
    wrap: impl Fn(Series<R>) -> Series<R>,
) -> Result<bool> {
    let operands = || {
        lists
            .each_ref()
            .map(|list| wrap(Series::from_integers(ring.clone(), list.iter().copied()).shift(1)))
    };
    let ([f, g], [u, v]) = (operands(), operands());
    let (quick, plain) = (function(which, &f, &g), function(which, &opaque(&u), &opaque(&v)));
    let mut total = 0;
    for count in counts {
        total += count;
        quick.coefficients(total)?;
    }
    let text = |f: &Series<R>| {
        f.iter().take(total + 5).map(|c| Ok(format!("{:?}", c?))).collect::<Result<Vec<_>>>()
    };
    Ok(text(&quick)? == text(&plain)?)
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn modulo_a_word(
        which in 0..11usize,
        m in prop::sample::select(vec![12_289, 998_244_353, 1_000_000_007, (1 << 61) - 1]),
        lists in [small_integers(1..400), small_integers(1..100)],
        counts in prop::collection::vec(1..400usize, 1..4),
    ) {
        prop_assert!(agrees(Zmod::new(m)?, which, &lists, &counts, |f| f)?);
    }
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn over_the_rationals(which in 0..11usize, lists in [small_integers(1..70), small_integers(1..70)], known in 0..12usize, has_factorials: bool) {
        let wrap = |f: Series<Rationals>| if has_factorials { f.to_exponential() } else { f / 2 };
        prop_assert!(agrees(Rationals, which, &lists, &[known, 100], wrap)?);
    }

    #[test]
    fn over_the_integers(which in prop::sample::select(vec![0, 1, 2, 6, 8, 9, 10]), lists in [small_integers(1..70), small_integers(1..70)], known in 0..12usize) {
        prop_assert!(agrees(Integers, which, &lists, &[known, 100], |f| 9 * f)?);
    }
}

/// One short request and then single reads, against single reads alone. They give the same terms, and end with the same error.
fn ends_alike<R: Ring>(
    ring: R,
    which: usize,
    lists: &[Vec<i64>; 2],
    count: usize,
    is_cut: bool,
) -> bool {
    let series = || {
        let [f, g] = lists.each_ref().map(|list| {
            let terms =
                std::iter::once(0).chain(list.iter().copied()).map(|c| ring.int(c)).collect();
            if is_cut {
                Series::truncated(ring.clone(), terms)
            } else {
                Series::polynomial(ring.clone(), terms)
            }
        });
        // A logarithm or a quotient is built differently if its operand is known to start with 1.
        let unit = 1 + &f;
        let _ = unit.coefficients(2);
        match which {
            11 => unit.log(),
            12 => unit.inverse(),
            13.. => {
                let term = lists[0][0] * Series::x(ring.clone()).pow(1 + lists[1].len() as i64 % 3);
                let functions = [
                    Series::sin,
                    Series::cos,
                    Series::tan,
                    Series::sinh,
                    Series::cosh,
                    Series::tanh,
                ];
                functions[which - 13](&term)
            }
            _ => function(which, &f, &g),
        }
    };
    let (quick, plain) = (series(), series());
    let text =
        |f: &Series<R>| f.iter().take(count + 9).map(|c| format!("{c:?}")).collect::<Vec<_>>();
    let (request, expected) = (quick.coefficients(count), text(&plain));
    let is_readable = expected.iter().take(count).all(|term| term.starts_with("Ok"));
    request.is_ok() == is_readable && text(&quick) == expected
}

properties! {
    #![proptest_config(seeded(300))]

    #[test]
    fn short_requests_end_as_single_reads_do(
        which in 0..19usize,
        m in prop::sample::select(vec![17, 35, 998_244_353, u64::MAX - 58]),
        lists in [small_integers(1..30), small_integers(1..30)],
        count in 1..36usize,
        is_cut: bool,
    ) {
        prop_assert!(ends_alike(Zmod::new(m)?, which, &lists, count, is_cut));
        prop_assert!(ends_alike(Integers, which, &lists, count, is_cut));
        prop_assert!(ends_alike(Rationals, which, &lists, count, is_cut));
    }
}

#[test]
fn a_formula_goes_on_from_the_terms_of_each_request() {
    let f = Series::from_integers(field(), 0..300);
    let (mixed, plain) = (f.exp(), f.exp().coefficients(200).unwrap());
    for count in [2, 3, 30, 31, 32, 90, 91, 199, 200] {
        assert_eq!(mixed.coefficients(count).unwrap(), plain[..count]);
    }
}

#[test]
fn a_power_reads_only_what_it_needs_of_a_base_that_starts_with_zeros() {
    let (f, reads) = counted(&Series::from_integers(Integers, 0..300));
    assert_eq!(f.pow(3).coefficients(200).unwrap()[4], 6.into());
    assert_eq!(reads(), 198);
}

#[test]
fn a_fault_is_met_in_its_place() {
    let dense = Series::from_integers(Integers, (0..400).map(|n| n % 7 + 2));
    let quotient = (&dense * &dense + Series::x(Integers).shift(299)) / opaque(&dense);
    assert_eq!(kind(quotient.coefficients(500)), Some(ErrorKind::NotDivisible));
    assert!(quotient.agrees_to(&dense, 300).unwrap());

    let ring = Zmod::new(257).unwrap();
    let exp = Series::from_fn(ring, |n| n as u64 % 256).exp();
    assert!(exp.coefficients(500).is_err() && exp.coefficients(257).is_ok());

    let exp = Series::truncated(field(), (0..300).collect()).exp();
    assert_eq!(kind(exp.coefficients(500)), Some(ErrorKind::Precision));
    assert_eq!(exp.known_terms(500).unwrap(), 300);
}

#[test]
fn a_product_runs_ahead_only_over_what_is_known() {
    let (f, reads) = counted(&Series::from_integers(field(), 1..2000));
    let known = Series::truncated(field(), (1..1500).collect());
    let (mixed, square) = (&f * &known, &known * &known);
    for n in 0..1499 {
        assert_eq!(mixed.coefficient(n).unwrap(), square.coefficient(n).unwrap());
        assert_eq!(reads(), n + 1);
    }
    assert_eq!(kind(square.coefficient(1499)), Some(ErrorKind::Precision));
}
