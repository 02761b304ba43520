//! Lazy p-adic numbers.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

fn same(a: &Padic, b: &Padic, digits: i64) {
    assert!(a.agrees_to(b, digits).unwrap(), "{a} != {b}");
}

fn fraction() -> impl Strategy<Value = BigRational> {
    (1..2000i64, 1..2000i64, any::<bool>()).prop_map(|(a, b, negative)| {
        BigRational::new(if negative { -a } else { a }.into(), b.into())
    })
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn field_operations_match_those_of_q(p in small_prime(), a in fraction(), b in fraction(), c in fraction()) {
        let field = qp(p);
        let [x, y, w] = [&a, &b, &c].map(|q| field.rational(q));
        let (lazy, exact) = ((&x - &y) * &w + x.pow(-2) / -&y, (&a - &b) * &c - a.pow(-2) / &b);
        prop_assert_eq!(lazy.approximate(400).unwrap().reconstruct(), Some(exact.clone()));
        let digits = lazy.digits(-40..9).unwrap().into_iter().rev();
        let sum = digits.fold(BigInt::from(0), |sum, digit| sum * p + digit);
        prop_assert_eq!(BigRational::new(sum, BigInt::from(p).pow(40)), field.rational(&exact).residue(9).unwrap());
    }

    #[test]
    fn roots_and_analytic_functions_agree(p in small_prime(), a in fraction(), n in 2..13u32, digits in 1..150i64) {
        let field = qp(p);
        let x = field.rational(&a);
        let power = x.pow(n.into());
        same(&power.root(n).pow(n.into()), &power, digits);
        let unit = &x / field.element(p).pow(x.valuation().unwrap().unwrap());
        let root_of_unity = unit.teichmuller();
        same(&root_of_unity.pow(2 * i64::from(p - 1)), &field.one(), digits);
        same(&(x.log().exp() * &root_of_unity), &unit, digits);
        let small = &unit * i64::from(if p == 2 { 4 } else { p });
        same(&small.exp().log(), &small, digits);
        same(&(small.sin().pow(2) + small.cos().pow(2)), &field.one(), digits);
        same(&small.tan().atan(), &small, digits);
    }

    #[test]
    fn definitions_satisfy_their_equations(p in small_prime(), a in -50..50i64, b in fraction(), digits in 1..300i64) {
        let (field, p) = (qp(p), i64::from(p));
        let b = field.rational(&b);
        let b = &b / field.element(p).pow(b.valuation().unwrap().unwrap());
        let equation = |y: &Padic| &b + p * (a * y * y - 1 / y) + (field.element(p) / &b) * y.pow(3);
        let y = field.recursive(equation);
        same(&equation(&y), &y, digits);
        let pair = field.system(2, |v| vec![a - p * &v[1], 1 + &v[0] * p * &v[1]]);
        same(&(1 + (a - p * &pair[1]) * p * &pair[1]), &pair[1], digits);
    }
}

#[test]
fn inexact_data_never_gives_a_digit_that_could_change() {
    let input = (small_prime(), 1..500i64, 1..500i64, 10..16i64, any::<i32>());
    Skips::in_property(60, 5, input, |skips, (p, a, b, k, noise)| {
        let field = qp(p);
        let formula = |x: Padic| {
            [
                &x * &x + b,
                b / &x,
                x.log(),
                (4 * i64::from(p) * &x).exp(),
                x.pow(6).root(6),
                x.pow(2).sqrt(),
            ]
        };
        for (rough, exact) in formula(a + field.big_o(k))
            .iter()
            .zip(formula(a + field.element(p).pow(k) * i64::from(noise)))
        {
            let Some(known) = skips.answer(rough.approximate_at_most(1000)) else { continue };
            prop_assert_eq!(known.residue(), exact.residue(known.precision()).unwrap());
            prop_assert_eq!(
                kind(rough.approximate(known.precision() + 1)),
                Some(ErrorKind::Precision)
            );
        }
        let x = a + field.big_o(k);
        prop_assert_eq!(
            x.inverse().approximate_at_most(1000).unwrap().precision(),
            k - 2 * x.valuation().unwrap().unwrap()
        );
        Ok(())
    });
}

#[test]
fn a_definition_may_pass_through_any_function() {
    let y = qp(7).recursive(|y| 7 * (2 + y).sqrt() + (7 * y).exp() - 1);
    same(&(7 * (2 + &y).sqrt() + (7 * &y).exp() - 1), &y, 40);
    let rough = qp(7).recursive(|y| 1 + qp(7).big_o(5) + 7 * y * y);
    assert_eq!(rough.approximate_at_most(50).unwrap().precision(), 5);
}

#[test]
fn faults_are_named() {
    let field = qp(5);
    let zero = field.element(36).log() - 2 * field.element(6).log();
    let cases = [
        (field.recursive(|y| 1 + y), ErrorKind::Circular),
        (field.recursive(|y| 5 + 5 / y), ErrorKind::Domain),
        (field.element(2).sqrt(), ErrorKind::Domain),
        (field.element(5).sqrt(), ErrorKind::Domain),
        (field.element(6).root(5), ErrorKind::Domain),
        (field.element(1).exp(), ErrorKind::Domain),
        (field.element(0).log(), ErrorKind::Domain),
        (field.element(10).teichmuller(), ErrorKind::Domain),
        (1 / field.element(0), ErrorKind::Domain),
        (1 / field.big_o(9), ErrorKind::Precision),
        (1 / &zero, ErrorKind::Budget),
        (field.element(1) + qp(7).element(1), ErrorKind::RingMismatch),
    ];
    for (i, (value, expected)) in cases.into_iter().enumerate() {
        assert_eq!(kind(briefly(|| value.approximate(5))), Some(expected), "case {i}");
    }
    assert_eq!(zero.approximate(30).unwrap().valuation(), None);
    assert_eq!(kind((1 / field.element(5)).modulo(3)), Some(ErrorKind::Domain));
    assert_eq!(kind(Qp::with_prime(6)), Some(ErrorKind::Domain));
}

#[test]
fn digit_closures_and_series_give_numbers() {
    let field = qp(3);
    same(&field.sum_of_digits(|i| (i + 1).into()), &(1 / field.element(4)), 200);
    let x = Series::x(field.clone());
    let root = field.element(7).sqrt();
    let f =
        (Series::constant(field.clone(), field.element(7)) + 3 * &x).sqrt() / (1 - x.scale(&root));
    let point = field.element(6);
    same(&f.evaluate(&point), &(field.element(25).sqrt() / (1 - 6 * root)), 25);
    let rough = field.embed(&z("1 + x + x^2 + O(x^3)")).unwrap();
    assert_eq!(
        rough.evaluate(&field.element(9)).approximate_at_most(50).unwrap().to_string(),
        "1 + 3^2 + 3^4 + O(3^6)"
    );
    assert_eq!(kind(rough.evaluate(&field.one()).approximate(1)), Some(ErrorKind::Domain));
}
