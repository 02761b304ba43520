//! No term is given before what it rests on is checked, and no sound definition is called circular.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;
use std::sync::{Arc, OnceLock};

type S = Series<Rationals>;

fn x() -> S {
    Series::x(Rationals)
}

/// The series f that is the sum of x^(12 + k)/f from `start` on.
fn sum_over_unknown(start: usize) -> S {
    Series::recursive(Rationals, |f| {
        let f = f.clone();
        Series::sum(Rationals, start, move |k| x().shift(11 + k) / &f)
    })
}

/// Values that are no power series, or are not known to be.
fn unsound() -> Vec<S> {
    let hidden = x().big_o(0).shift(2);
    vec![
        1 / x(),
        (1 / x()).big_o(5),
        1 / &hidden,
        hidden.sqrt(),
        x().big_o(0).exp(),
        (2 + x()).big_o(9).log(),
        x().sqrt(),
        x().pow(2).revert(),
        x().exp().compose(&(1 + x()).big_o(4)),
        Series::try_from_fn(Rationals, |n| (1 / x()).coefficient(n)),
        Series::recursive_with_order(Rationals, 9, |f| x().pow(5) + f * f),
        Series::recursive(Rationals, |f| x().pow(12) / f),
        Series::recursive(Rationals, |f| x().pow(12) * f.inverse()),
        Series::recursive(Rationals, |f| x().pow(12) * f.log()),
        Series::recursive(Rationals, |f| x() + x().pow(12) * f.sqrt()),
        Series::recursive(Rationals, |f| x().pow(12) * (f + 1).revert()),
        x().inflate(0),
        Series::try_from_fn(Rationals, |n| {
            Series::recursive(Rationals, |f| x().pow(12) / f).coefficient(n)
        }),
        Series::sum(Rationals, 0, |k| (1 / x()).shift(k)),
        sum_over_unknown(0),
        sum_over_unknown(5),
    ]
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn nothing_built_on_an_unsound_part_gives_a_term(steps in prop::collection::vec(0..12u8, 1..5)) {
        for (number, part) in unsound().into_iter().enumerate() {
            let value = steps.iter().fold(part, |f, step| match step {
                0 => f.shift(7),
                1 => x().pow(5) * f,
                2 => f * x().sin().pow(3),
                3 => 1 + f.shift(3),
                4 => f.integral(),
                5 => f.hadamard(&x().pow(4)),
                6 => f * Series::polynomial(Rationals, Vec::new()),
                7 => f.shift(2).exp(),
                8 => Series::recursive(Rationals, |g| 1 + x().pow(4) * &f * g),
                9 => (1 + x()).compose(&f.shift(2)),
                10 => f.pow(0),
_ => f.shift(3) / (3 + x()),
            });
            for _ in 0..2 {
                prop_assert!(value.coefficient(0).is_err() && value.valuation().is_err(), "part {}", number);
                prop_assert!(Laurent::new(value.clone(), 3).coefficient(0).is_err());
                prop_assert_eq!(format!("{value} {value:?}"), "O(1) O(1)");
            }
        }
    }
}

#[test]
fn a_divisor_inside_a_definition_may_start_late() {
    let f = Series::recursive(Rationals, |f| x() + x().pow(12) / f);
    assert!((&f * &f).agrees_to(&(x() * &f + x().pow(12)), 60).unwrap());
    let g = Series::recursive(Rationals, |g| x().pow(2) + x().pow(5) * g.sqrt());
    assert!((&g - x().pow(2)).pow(2).agrees_to(&g.shift(10), 40).unwrap());

    let mut escaped = None;
    let catalan = Series::recursive(Rationals, |c| 1 + x() * escaped.insert(c.clone()).clone() * c);
    assert!((x() / (escaped.unwrap() - 1)).agrees_to(&catalan.pow(-2), 20).unwrap());
}

#[test]
fn a_zero_divisor_gives_no_leading_zeros() {
    // The quotient is x^4 - 2 x^3.
    let x = Series::x(Zmod::new(4).unwrap());
    assert_eq!(kind((x.pow(5) / (2 + &x)).coefficient(3)), Some(ErrorKind::NotDivisible));
    // This is the square of 3 + x.
    let x = Series::x(Zmod::new(9).unwrap());
    assert!((6 * &x + x.pow(2)).sqrt().coefficient(0).unwrap_err().is_undecided());
}

#[test]
fn a_padic_definition_gives_no_digit_unless_its_parts_are_integral() {
    let equations: [fn(&Padic) -> Padic; 5] = [
        |y| 1 + 125 * (y / 625),
        |y| 1 + 25 / (y - 1),
        |y| 1 + 125 * (y * qp(5).big_o(-4)),
        |y| 1 + 125 * (1 + 125 * (y / 625)).sqrt(),
        |y| 2 + 125 * y.sqrt(),
    ];
    for equation in equations {
        let y = qp(5).recursive(equation);
        assert!(y.modulo(1).is_err() && (25 * &y).modulo(1).is_err() && y.valuation().is_err());
    }
}

#[test]
fn a_closure_is_given_no_digit_of_an_unsound_value() {
    let unsound = || qp(5).recursive(|y| 1 + 125 * (y / 625));
    let read = move |n| {
        Series::try_from_fn(
            Integers,
            move |k| if k < n { Ok(0.into()) } else { unsound().modulo(2) },
        )
    };
    let mapped =
        Series::from_integers(Integers, [1]).try_map(Integers, move |_, _| unsound().modulo(2));
    for series in [read(0), read(1), read(2), mapped] {
        let quotient = Series::x(Integers).pow(9) / &series;
        assert_eq!(kind(quotient.coefficient(0)), Some(ErrorKind::Domain));
        assert_eq!(kind(series.coefficient(2)), Some(ErrorKind::Domain));
    }
}

/// The series with terms n f_n, read through a closure that takes no error.
fn weighted(f: &S) -> S {
    let f = f.clone();
    Series::from_fn(Rationals, move |n| f.coefficient(n).unwrap() * BigInt::from(n))
}

#[test]
fn a_closure_may_read_earlier_terms_of_the_unknown() {
    let equations: [fn(S) -> S; 6] = [
        |g| 1 + x() * g,
        |g| 1 + x() * (1 + &g) * weighted(&g),
        |g| 1 + x() / (1 - g),
        |g| 1 + x() * g.exp(),
        |g| 1 + x() * (1 + g).compose(&x().sin()),
        |g| 1 + x() * (1 + 4 * g).sqrt(),
    ];
    for equation in equations {
        let f = Series::recursive(Rationals, |f| equation(weighted(f)));
        let terms: Vec<_> = f.iter().take(80).collect::<Result<_>>().unwrap();
        assert_eq!(equation(f.derivative().shift(1)).coefficients(80).unwrap(), terms);
    }
    let q5 = qp(5);
    let y = q5.recursive(|y| {
        let y = y.clone();
        1 + 5 * q5.sum_of_digits(move |n| y.digit(n as i64).unwrap())
    });
    assert!(y.agrees_to(&(q5.element(-1) / 4), 50).unwrap());
}

#[test]
fn a_closure_may_close_a_circle_by_itself() {
    let tie = |equation: fn(&S) -> S| {
        let cell = Arc::new(OnceLock::<S>::new());
        let weak = Arc::downgrade(&cell);
        let g = Series::try_from_fn(Rationals, move |n| {
            weak.upgrade().unwrap().get().unwrap().coefficient(n)
        });
        (cell.get_or_init(|| equation(&g)).clone(), g, cell)
    };
    let expected = Series::recursive(Rationals, |g| 1 + x() / g);
    for first in [0, 1] {
        let (h, g, _cell) = tie(|g| 1 + x() / g);
        assert!([&g, &h][first].agrees_to(&expected, 20).unwrap());
        let (h, g, _cell) = tie(|g| x().pow(12) * g.inverse());
        assert!([&g, &h][first].coefficient(0).is_err() && g.coefficient(0).is_err());
    }
}

#[test]
fn series_over_qp_are_compared_with_three_answers() {
    let q5 = qp(5);
    let x = Series::x(q5.clone());
    assert!((&x / 3).agrees_to(&(2 * &x / 6), 5).unwrap());
    assert!((&x / 3).exp().log().agrees_to(&(&x / 3), 12).unwrap());
    assert_eq!((&x / 3 * 3 - &x + x.pow(2)).valuation().unwrap(), Some(2));
    assert!(((&x / 3 * 3 - &x + x.pow(2)) / x.pow(2)).agrees_to(&x.pow(0), 4).unwrap());
    assert_eq!(kind((1 / (&x / 3 * 3 - &x)).coefficient(0)), Some(ErrorKind::Domain));

    let factor = Poly::x(q5.clone()) + Poly::constant(q5.clone(), 1 / q5.element(3));
    assert!(factor.pow(2).divide_exactly(&factor).is_some());
    assert_eq!(kind(weierstrass::Preparation::new(&(&x / 3 * 3 - &x))), Some(ErrorKind::Domain));
    let square = weierstrass::Preparation::new(&((5 + &x).pow(2) / 3)).unwrap();
    assert_eq!(square.factors().unwrap().factors()[0].multiplicity(), 2);

    let root = x.scale(&q5.element(6).sqrt());
    assert!(root.agrees_to(&root, 5).unwrap());
    assert!(briefly(|| root.pow(2).agrees_to(&(6 * x.pow(2)), 5)).unwrap_err().is_undecided());
    let blurred = &x + Series::constant(q5.clone(), q5.big_o(4));
    assert!(!blurred.agrees_to(&(2 * &x), 2).unwrap(), "a later term decides it");
    assert_eq!(kind(blurred.agrees_to(&x, 2)), Some(ErrorKind::Precision));
    assert_eq!(kind(blurred.valuation()), Some(ErrorKind::Precision));
    for series in
        [blurred.exp(), blurred.revert(), &x / &blurred, &blurred / &x, (1 + &blurred).log()]
    {
        assert_eq!(kind(series.coefficient(0)), Some(ErrorKind::Precision));
    }
}

#[test]
fn a_definition_may_revert_its_unknown_twice() {
    let f = Series::recursive(Rationals, |f| x() + x() * f.revert().revert());
    assert!(f.agrees_to(&(x() / (1 - x())), 8).unwrap());
}

#[test]
fn a_padic_unknown_may_be_a_coefficient() {
    fn constant(y: &Padic) -> Series<Qp> {
        Series::constant(qp(5), y.clone())
    }
    let sides: [fn(&Padic, Series<Qp>) -> Padic; 4] = [
        |y, x| (1 / (constant(y) + x)).coefficient(1).unwrap(),
        |y, x| (constant(y) + x).sqrt().coefficient(1).unwrap(),
        |y, x| (x / constant(y)).evaluate(&qp(5).element(5)),
        |y, x| (1 / (constant(y) - x)).evaluate(&(5 * y)),
    ];
    for side in sides {
        let y = qp(5).recursive(|y| 1 + 5 * side(y, Series::x(qp(5))));
        assert!(y.agrees_to(&(1 + 5 * side(&y, Series::x(qp(5)))), 12).unwrap());
    }
    let by_zero = qp(5).recursive(|y| {
        5 * (Series::x(qp(5)) / (constant(y) + Series::x(qp(5)))).coefficient(0).unwrap()
    });
    assert!(by_zero.modulo(2).is_err());
}

#[test]
fn a_closure_that_reads_the_unknown_may_stand_for_it() {
    let sides: [fn(&Padic, &Padic) -> Padic; 4] = [
        |_, s| 5 * (1 / qp(5).element(3)) * s,
        |_, s| s * (qp(5).element(5) / 3),
        |_, s| 5 * s * s,
        |y, s| 5 / (s + qp(5).zero() * y),
    ];
    for side in sides {
        let y = qp(5).recursive(|y| {
            let read = y.clone();
            1 + side(y, &qp(5).sum_of_digits(move |n| read.digit(n as i64).unwrap()))
        });
        assert!(y.agrees_to(&(1 + side(&y, &y)), 20).unwrap());
    }
    let f = Series::recursive(Rationals, |f| {
        let f = f.clone();
        let copy = Series::try_from_fn(Rationals, move |n| f.coefficient(n));
        1 + Laurent::from(x()).divide(&copy.into()).unwrap().to_series()
    });
    assert!(f.agrees_to(&(1 + x() / &f), 20).unwrap());
}
