//! Long chains cost time in proportion to their length and no stack, and reading a little more
//! does not start again.

use crate::support::*;
use seriatim::*;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

/// Quadratic work at this depth would not end within any patience.
const DEEP: usize = 60_000;

fn ones() -> Series<Zmod> {
    Series::from_fn(field(), |_| 1)
}

#[test]
fn nested_reversions_read_at_most_twice_as_far() {
    let steps: [fn(Series<Zmod>) -> Series<Zmod>; 3] = [
        |f| f.revert(),
        |f| (f.revert().exp() - 1).shift(1).tail(1),
        |f| (ones() - 1).compose(&f).integral().derivative(),
    ];
    for step in steps {
        let (source, read) = counted(&(ones() - 1));
        let (stepped, whole) = (chain(source, 24, step), chain(ones() - 1, 24, step));
        for (n, wanted) in whole.coefficients(40).unwrap().into_iter().enumerate() {
            assert_eq!(stepped.coefficient(n).unwrap(), wanted);
            assert!(read() <= 2 * (n + 1), "{} terms were read for term {n}", read());
        }
    }
}

#[test]
fn running_ahead_stops_short_of_an_o_term() {
    let inverse = chain((ones() - 1).big_o(45), 30, |f| f.revert());
    let terms: Vec<_> = inverse.iter().map_while(Result::ok).collect();
    assert_eq!(terms, (ones() - 1).coefficients(45).unwrap());
}

#[test]
fn chains_of_definitions_are_linear() {
    on_a_small_stack(|| {
        let x = Series::x(field());
        assert_eq!(chain(ones() - 1, DEEP, |f| f.exp() - 1).coefficient(2).unwrap(), 30_001);
        assert_eq!(chain(ones() - 1, DEEP, |f| f.revert()).coefficient(2).unwrap(), 1);
        let summed = chain(ones(), DEEP, |f| Series::recursive(field(), |g| &f + &x * g));
        assert_eq!(summed.coefficient(1).unwrap(), 60_001);
        let q5 = qp(5);
        let number = chain(q5.one(), DEEP / 4, |a| q5.recursive(|y| &a + 5 * y));
        assert!(number.agrees_to(&q5.element(-4).pow(-(DEEP as i64) / 4), 3).unwrap());
    });
}

#[test]
fn chains_of_padic_divisions_are_linear() {
    on_a_small_stack(|| {
        let third = 1 / qp(5).element(3);
        let (high, lazy) = (&third * BigInt::from(5).pow(DEEP as u32), 15 * &third);
        for value in [
            chain(high.clone(), DEEP, |a| a / 5),
            chain(high, DEEP, |a| a / &lazy),
            chain(third.clone(), DEEP, |a| a * 5 / 5),
            chain(third.clone(), DEEP, |a| 25 / a),
        ] {
            assert!(value.agrees_to(&third, 5).unwrap());
        }
    });
}

#[test]
fn nested_evaluations_need_no_stack() {
    on_a_small_stack(|| {
        let q5 = qp(5);
        for (text, wanted) in [("x/(1 + x)", 1 + 5 * DEEP as i64), ("x", 1)] {
            let f = q5.embed(&z(text)).unwrap();
            let value = chain(q5.element(5), DEEP, |a| f.evaluate(&a));
            assert!(value.agrees_to(&(q5.element(5) / wanted), 8).unwrap());
        }
        let (x, five) = (Series::x(q5.clone()), q5.element(5));
        let constant = |a| Series::constant(q5.clone(), a);
        let above = chain(q5.one(), DEEP / 20, |a| (constant(a) / (1 - &x)).evaluate(&five));
        assert!(above.agrees_to(&q5.element(-4).pow(-(DEEP as i64) / 20), 4).unwrap());
        let below = chain(q5.one(), DEEP / 20, |a| (1 / (constant(a) - &x)).evaluate(&five));
        assert!(below.agrees_to(&chain(q5.one(), DEEP / 20, |a| 1 / (a - 5)), 4).unwrap());
    });
}

#[test]
fn a_padic_value_read_digit_by_digit_is_refined_only_now_and_then() {
    let (q5, calls) = (qp(5), Arc::new(AtomicUsize::new(0)));
    let seen = Arc::clone(&calls);
    let value = (5 * q5.sum_of_digits(move |_| seen.fetch_add(1, SeqCst).into())).exp();
    let mut refinements = std::collections::BTreeSet::new();
    for digits in 1..500 {
        assert!(
            value.agrees_to(&q5.element(value.modulo(digits).unwrap()), digits as i64).unwrap()
        );
        refinements.insert(calls.load(SeqCst));
    }
    assert!(refinements.len() <= 16 && calls.load(SeqCst) <= 1000, "{refinements:?}");
}

#[test]
fn nested_sums_need_no_stack() {
    on_a_small_stack(|| {
        let summed =
            chain(ones(), DEEP / 20, |f| Series::sum(field(), 0, move |k| (1 / &f).shift(k)));
        assert_eq!(summed.coefficients(3).unwrap(), [1, 1, 1]);
    });
}

#[test]
fn digits_before_the_point_are_doubled_too() {
    let (q5, calls) = (qp(5), Arc::new(AtomicUsize::new(0)));
    let seen = Arc::clone(&calls);
    let unit = (5 * q5.sum_of_digits(move |_| seen.fetch_add(1, SeqCst).into())).exp();
    let value = unit / q5.element(5).pow(500);
    let refinements: std::collections::BTreeSet<_> =
        (-500..0).map(|i| value.digit(i).map(|_| calls.load(SeqCst)).unwrap()).collect();
    assert!(refinements.len() <= 16, "{refinements:?}");
}
