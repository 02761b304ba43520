//! The promises of the lazy engine: work done once and no sooner than needed, no deep recursion,
//! no leaks, no deadlock, and no spoiled memo.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Barrier, OnceLock};
use std::thread;

#[test]
fn a_product_reads_each_coefficient_once_and_none_early() {
    let x = Series::x(field());
    let ((a, a_read), (b, b_read)) = (counted(&x.exp()), counted(&(1 / (1 - 3 * &x))));
    let (product, quotient) = (&a * &b + &a * &a, &a / &b);
    assert_eq!((a_read(), b_read()), (0, 0), "building reads nothing");
    for n in (0..1200).chain([5000, 5001, 9000]) {
        product.coefficient(n).unwrap();
        quotient.coefficient(n).unwrap();
        assert_eq!((a_read(), b_read()), (n + 1, n + 1));
    }
}

#[test]
fn a_deep_chain_evaluates_and_drops_on_a_small_stack() {
    on_a_small_stack(|| {
        let x = Series::x(field());
        let step = |f: Series<Zmod>, k: u32| match k % 4 {
            0 => f + &x,
            1 => f * (1 + &x),
            2 => f.map(field(), |c| c),
            _ => 1 / f.inverse(),
        };
        assert_eq!((0..100_000).fold(1 + &x, step).coefficient(1).unwrap(), 50_001);
        assert_eq!(
            (0..100_000).fold(1 / (1 - &x), |f, _| f + 1 / (1 + &x)).coefficient(2).unwrap(),
            100_001
        );
        let third = 1 / qp(5).element(3);
        let number = (0..100_000)
            .fold(third.clone(), |a, k| if k % 2 == 0 { a + &third } else { 1 / a.inverse() });
        assert!(number.agrees_to(&(50_001 * third), 20).unwrap());
    });
}

#[test]
fn a_dropped_definition_frees_its_memory() {
    let token = Arc::new(());
    let held = Arc::clone(&token);
    let source =
        Series::from_fn(Rationals, move |n| Rationals.int((n * Arc::strong_count(&held)) as i64));
    let system = Series::system(Rationals, 2, |f| {
        let first = f[0].clone();
        vec![&source * f[1].exp(), Series::sum(Rationals, 1, move |k| first.inflate(k))]
    });
    let kept = system[1].clone();
    drop((system, source));
    kept.coefficient(10).unwrap();
    assert_eq!(Arc::strong_count(&token), 2);
    drop(kept);
    assert_eq!(Arc::strong_count(&token), 1);

    let held = Arc::clone(&token);
    let number = qp(5)
        .recursive(|y| qp(5).sum_of_digits(move |_| Arc::strong_count(&held).into()) + 5 * y * y);
    number.digit(20).unwrap();
    drop(number);
    assert_eq!(Arc::strong_count(&token), 1);
}

fn tangle() -> Vec<Series<Zmod>> {
    let x = Series::x(field());
    Series::system(field(), 3, |f| {
        let through_closure = f[1].clone();
        let read = Series::try_from_fn(field(), move |n| through_closure.coefficient(n));
        vec![1 + &x * &f[1] * &f[2], 1 + (&f[0] * &f[2]).integral(), 1 + &x * read / &f[0]]
    })
}

#[test]
fn eight_threads_agree_on_mutually_recursive_series() {
    let expected: Vec<_> = tangle().iter().map(|f| f.coefficients(700).unwrap()).collect();
    for _ in 0..10 {
        let (shared, barrier) = (tangle(), Barrier::new(8));
        thread::scope(|scope| {
            for id in 0..8 {
                let (shared, barrier, expected) = (&shared, &barrier, &expected);
                scope.spawn(move || {
                    barrier.wait();
                    for n in (id..700).step_by(1 + 7 * (id % 3)) {
                        assert_eq!(
                            shared[(id + n) % 3].coefficient(n).unwrap(),
                            expected[(id + n) % 3][n]
                        );
                    }
                });
            }
        });
    }
}

#[test]
fn closures_that_need_each_other_fail_in_both_threads() {
    let (pair, barrier) =
        (Arc::new(OnceLock::<[Series<Zmod>; 2]>::new()), Arc::new(Barrier::new(2)));
    let series = [1, 0].map(|other| {
        let (pair, barrier, mut first) = (Arc::downgrade(&pair), Arc::clone(&barrier), true);
        Series::try_from_fn(field(), move |n| {
            if std::mem::take(&mut first) {
                barrier.wait();
            }
            pair.upgrade().unwrap().get().unwrap()[other].coefficient(n)
        })
    });
    thread::scope(|scope| {
        for f in pair.get_or_init(|| series) {
            scope.spawn(|| assert_eq!(kind(f.coefficient(0)), Some(ErrorKind::Circular)));
        }
    });
}

#[test]
fn closures_that_read_earlier_terms_of_each_other_succeed_in_both_threads() {
    for _ in 0..20 {
        let (pair, barrier) = (Arc::new(OnceLock::<[Series<Zmod>; 2]>::new()), Barrier::new(2));
        let series = [1, 0].map(|other| {
            let pair = Arc::downgrade(&pair);
            Series::from_fn(field(), move |n| {
                thread::yield_now();
                let other = pair.upgrade().unwrap().get().unwrap()[other].clone();
                n.checked_sub(1).map_or(0, |n| (&other * 1 + 1).coefficient(n).unwrap() + 1)
            })
        });
        thread::scope(|scope| {
            for f in pair.get_or_init(|| series) {
                scope.spawn(|| {
                    barrier.wait();
                    assert_eq!(f.coefficient(200).unwrap(), 201);
                });
            }
        });
    }
}

#[test]
fn a_failure_or_panic_leaves_the_value_usable() {
    let mut calls = 0;
    let flaky = Series::try_from_fn(field(), move |n| {
        calls += 1;
        match calls {
            40 => Err(Error::new(ErrorKind::Domain, "not now")),
            80 => panic!("nor now"),
            _ => Ok(n as u64 + 1),
        }
    });
    let square = &flaky * &flaky;
    assert_eq!(square.coefficient(100).unwrap_err().to_string(), "not now");
    assert!(thread::scope(|scope| scope.spawn(|| square.coefficient(100)).join()).is_err());
    assert!(square.agrees_to(&(1 - Series::x(field())).pow(-4), 200).unwrap());
}

#[test]
fn errors_name_their_cause() {
    let x = Series::x(Integers);
    let cases = [
        (Series::recursive(Integers, |a| 1 + a), ErrorKind::Circular, "its own term 0"),
        (Series::recursive(Integers, |a| &x + a * a), ErrorKind::Circular, "its own term 0"),
        (
            Series::recursive_with_order(Integers, 1, |a| 1 + a * a),
            ErrorKind::Domain,
            "no solution",
        ),
        (Series::recursive(Integers, |a| &x / a), ErrorKind::Domain, "nonzero constant term"),
        (
            Series::system(Integers, 2, |_| vec![x.clone()]).remove(0),
            ErrorKind::Domain,
            "2 unknowns",
        ),
        ((2 + 2 * &x + x.pow(3)) / 2, ErrorKind::NotDivisible, "at x^3"),
        (&x * (1 / &x), ErrorKind::NotDivisible, "x^-1"),
        (1 / (&x - &x), ErrorKind::Domain, "division by zero"),
        (1 / opaque(&(&x - &x)), ErrorKind::Budget, "divisor is zero"),
        ((1 + &x).big_o(3).pow(2), ErrorKind::Precision, "O(x^"),
        (Series::from_iterator(Integers, [1.into(), 2.into()]), ErrorKind::Precision, "O(x^2)"),
        ((1 + &x).exp(), ErrorKind::Domain, "constant term 0"),
        (&x * (1 + &x).sin(), ErrorKind::Domain, "constant term 0"),
        ((2 + &x).log(), ErrorKind::Domain, "constant term 1"),
        ((2 + &x).sqrt(), ErrorKind::Domain, "no root"),
        (x.sqrt(), ErrorKind::Domain, "not a power series"),
        ((2 * &x).revert(), ErrorKind::NotDivisible, "not a unit"),
        (opaque(&x).compose(&(1 + &x)), ErrorKind::Domain, "constant term 0"),
        (
            Series::sum(Integers, 0, |_| Series::x(Integers)),
            ErrorKind::Domain,
            "not divisible by x^2",
        ),
    ];
    for (series, expected, words) in cases {
        for _ in 0..2 {
            let error = briefly(|| series.coefficient(5)).unwrap_err();
            assert!(
                error.kind() == expected && error.to_string().contains(words),
                "{error} lacks {words}"
            );
        }
    }
    let mixed = Series::x(field()) + Series::x(Zmod::new(7).unwrap());
    assert_eq!(kind(mixed.coefficient(0)), Some(ErrorKind::RingMismatch));
    assert_eq!(kind(opaque(&x).coefficient(usize::MAX)), Some(ErrorKind::Limit));
}

#[test]
fn cancelled_work_can_be_resumed() {
    let (flag, x) = (Arc::new(AtomicBool::new(false)), Series::x(field()));
    let catalan = Series::recursive(field(), |c| 1 + &x * c * c);
    let raise = Arc::clone(&flag);
    let budget = Budget::new()
        .with_cancel_flag(flag)
        .with_observer(move |_| raise.store(true, Ordering::SeqCst));
    assert_eq!(kind(budget.run(|| catalan.coefficient(10_000))), Some(ErrorKind::Cancelled));
    assert!((2 * &x * catalan).agrees_to(&(1 - (1 - 4 * &x).sqrt()), 10_000).unwrap());
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn any_order_of_requests_gives_the_same_values(requests in prop::collection::vec((0..5usize, 0..900usize), 1..25)) {
        let build = || {
            let f = tangle().remove(0);
            let g = &f * f.derivative();
            [(&f - 1).revert(), g.compose(&(&f - 1)), 1 / &g, f.root(3), g]
        };
        let (scrambled, straight) = (build(), build());
        straight.iter().for_each(|f| drop(f.coefficient(900)));
        for (which, n) in requests {
            prop_assert_eq!(scrambled[which].coefficient(n).unwrap(), straight[which].coefficient(n).unwrap());
        }
    }
}
