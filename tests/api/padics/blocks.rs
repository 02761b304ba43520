//! Long series over Q_p, against the same arithmetic done one term at a time.

use crate::support::{counted, kind, properties, qp, seeded, small_prime};
use proptest::prelude::*;
use seriatim::weierstrass::Preparation;
use seriatim::{
    Approximation, BigInt, ErrorKind, Integers, Padic, Poly, Qp, Rationals, Ring, Series,
};

/// More digits than any inexact value here has.
const ALL_DIGITS: i64 = 2000;

/// A number, an exponent of p, and the digits that are known beyond that: all of them if negative.
type Term = (i64, i64, i64);

/// Dense or sparse terms, whose valuations are level or follow a slope. Some or all are inexact.
fn terms() -> impl Strategy<Value = Vec<Term>> {
    let term = (-40..=40i64, 0..3i64, 0..12i64, 0..100i64);
    let slope = prop::sample::select(vec![0, 0, 0, -6, -3, -1, 3]);
    let percentages =
        [prop::sample::select(vec![0, 0, 50, 95]), prop::sample::select(vec![0, 0, 30, 97])];
    (prop::collection::vec(term, 20..110), slope, percentages).prop_map(
        |(all, slope, [zeros, exact])| {
            let term = |((c, order, digits, luck), i)| match luck < zeros {
                true => (0, 0, -1),
                false => (
                    c,
                    order + slope * i / 3,
                    if (luck * 37 + i) % 100 < exact { -1 } else { 5 + digits },
                ),
            };
            all.into_iter().zip(0i64..).map(term).collect()
        },
    )
}

fn power(field: &Qp, exponent: i64) -> Padic {
    field.element(field.prime().clone()).pow(exponent)
}

fn values(field: &Qp, terms: &[Term]) -> Vec<Padic> {
    let value = |&(c, order, digits): &Term| match (c, digits) {
        (0, ..0) => field.zero(),
        (_, ..0) => c * power(field, order),
        _ => c * power(field, order) + field.big_o(order + digits),
    };
    terms.iter().map(value).collect()
}

fn series(field: &Qp, values: &[Padic]) -> Series<Qp> {
    Poly::new(field.clone(), values.to_vec()).into()
}

/// The same digits, with no chain of operations under them.
fn detached(value: &Padic) -> Padic {
    let (field, known) = (value.completion(), value.approximate_at_most(ALL_DIGITS).unwrap());
    field.rational(&known.residue()) + field.big_o(known.precision())
}

/// Coefficient n of a product, as one sum.
fn term_of_product(field: &Qp, a: &[Padic], b: &[Padic], n: usize) -> Padic {
    field.dot(a.iter().enumerate().filter_map(|(i, a)| Some((a, b.get(n.checked_sub(i)?)?))))
}

fn known(value: &Padic, digits: i64) -> (i64, Option<i64>, BigInt) {
    let value: Approximation<Integers> = value.approximate_at_most(digits).unwrap();
    (value.precision(), value.valuation(), value.unit().clone())
}

/// Reads some coefficients to some digits, which must change no later answer.
fn disturb(f: &Series<Qp>, requests: &[(usize, i64)]) {
    for &(n, digits) in requests {
        f.coefficient(n).unwrap().approximate_at_most(digits).unwrap();
    }
}

fn requests() -> impl Strategy<Value = Vec<(usize, i64)>> {
    prop::collection::vec((0..120usize, -20..90i64), 0..6)
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_product_has_the_digits_of_the_schoolbook(p in small_prime(), a in terms(), b in terms(), is_square: bool, requests in requests(), digits in 0..120i64) {
        let field = qp(p);
        let b = if is_square { a.clone() } else { b };
        let product = series(&field, &values(&field, &a)) * series(&field, &values(&field, &b));
        disturb(&product, &requests);
        let (a, b) = (values(&field, &a), values(&field, &b));
        for n in 0..a.len() + b.len() {
            let (found, expected) = (product.coefficient(n)?, term_of_product(&field, &a, &b, n));
            prop_assert_eq!(known(&found, digits), known(&expected, digits), "term {}", n);
            // Only an exact value prints with no O() term.
            prop_assert_eq!(found.to_string(), expected.to_string(), "term {}", n);
        }
    }

    #[test]
    fn an_inverse_has_the_digits_of_its_recurrence(p in small_prime(), mut b in terms(), order in 0..3i64, requests in requests(), digits in 0..60i64) {
        let field = qp(p);
        b[0] = (1, order, 20);
        let inverse = series(&field, &values(&field, &b)).inverse();
        disturb(&inverse, &requests);
        let b = values(&field, &b);
        let mut expected = vec![b[0].inverse()];
        for n in 1..100 {
            let next = -term_of_product(&field, &b[1..], &expected, n - 1) * &expected[0];
            prop_assert_eq!(known(&inverse.coefficient(n)?, digits), known(&next, digits), "term {}", n);
            expected.push(detached(&next));
        }
    }

    #[test]
    fn an_exponential_has_true_digits_and_no_fewer_than_its_recurrence(p in 2..4u32, terms in prop::collection::vec((-9..9i64, 10..200i64), 140), is_integral: bool, requests in requests()) {
        let field = qp(p);
        let g = Series::from(Poly::from_integers(Rationals, [1].into_iter().chain(terms.iter().map(|term| term.0))));
        let f = if is_integral { g.log() } else { g - 1 };
        let truth = field.embed_rational(&f.exp())?;
        let inexact = || {
            let blurred = terms.iter().zip(1..).map(|(term, n)| field.rational(&f.coefficient(n).unwrap()) + field.big_o(term.1));
            [field.zero()].into_iter().chain(blurred).collect::<Vec<_>>()
        };
        let [found, fresh] = [(); 2].map(|()| series(&field, &inexact()).exp());
        disturb(&found, &requests);
        let slope: Vec<_> = inexact().iter().zip(0i64..).skip(1).map(|(c, n)| n * c).collect();
        let mut plain = vec![field.one()];
        for n in 1..=terms.len() {
            plain.push(detached(&(term_of_product(&field, &slope, &plain, n - 1) / n as i64)));
            let (term, digits) = (found.coefficient(n)?, known(&found.coefficient(n)?, 50).0);
            prop_assert!(digits >= known(&plain[n], 50).0, "term {}", n);
            prop_assert_eq!(known(&term, 50), known(&truth.coefficient(n)?, digits), "term {}", n);
            prop_assert_eq!(known(&term, 50), known(&fresh.coefficient(n)?, 50), "term {}", n);
        }
    }
}

#[test]
fn a_power_with_a_lazy_exponent_is_the_binomial_series_and_needs_few_digits_of_it() {
    let field = qp(3);
    let digits = field.element(7).sqrt().digits(0..ALL_DIGITS).unwrap();
    let (digits, read) = counted(&Poly::new(Integers, digits).into());
    let exponent = field.sum_of_digits(move |i| digits.coefficient(i).unwrap());
    let base = 1 + Series::x(field.clone());
    let power = base.pow_series(&Series::constant(field.clone(), exponent));
    let (root, mut binomial) = (field.element(7).sqrt(), field.one());
    for n in 0..1000 {
        assert_eq!(known(&power.coefficient(n).unwrap(), 10), known(&binomial, 10), "term {n}");
        binomial = binomial * (&root - n as i64) / (n as i64 + 1);
    }
    // The recurrence alone would lose 498 digits.
    assert!(read() <= 200, "{} digits were read", read());
}

#[test]
fn a_power_of_a_short_polynomial_keeps_the_digits_of_its_coefficients() {
    let field = qp(3);
    let power = |c: Padic| series(&field, &[field.one(), c, field.int(5)]).pow_ratio(-3, 4);
    let [inexact, lazy] =
        [2 + field.big_o(30), field.int(4) / 2 + field.one() / 2 * 2 - 1].map(power);
    let truth = Series::from(Poly::from_integers(Rationals, [1, 2, 5])).pow_ratio(-3, 4);
    for n in [63, 64, 65, 300] {
        let expected = known(&field.rational(&truth.coefficient(n).unwrap()), 30);
        assert_eq!(known(&lazy.coefficient(n).unwrap(), 30), expected, "term {n}");
        assert_eq!(known(&inexact.coefficient(n).unwrap(), 30) == expected, n >= 64, "term {n}");
    }
}

#[test]
fn a_fault_spoils_only_the_terms_that_depend_on_it() {
    let field = qp(5);
    for fault in
        [field.big_o(3).inverse(), field.element(2).sqrt(), field.zero().inverse(), qp(7).one()]
    {
        let mut a = vec![field.one() / 3; 100];
        a[41] = fault.clone();
        let even: Vec<_> =
            (0..100).map(|n| if n % 2 == 0 { field.one() / 7 } else { field.zero() }).collect();
        let product = series(&field, &a) * series(&field, &even);
        for n in (0..200).rev() {
            let read =
                |c: Padic| c.approximate(8).map(|c| c.to_string()).map_err(|error| error.kind());
            let expected = read(term_of_product(
                &field,
                series(&field, &a).truncate(100).unwrap().coefficients(),
                &even,
                n,
            ));
            assert_eq!(expected.is_err(), n % 2 == 1 && (41..140).contains(&n), "term {n}");
            assert_eq!(read(product.coefficient(n).unwrap()), expected, "term {n}");
        }
    }
}

#[test]
fn a_coefficient_of_a_long_product_is_proved_zero() {
    let field = qp(3);
    let f = Series::from_fn(field.clone(), move |n| field.int(n as i64 + 2) / 5);
    let one = &f * f.inverse();
    assert!(f.ring().try_is_zero(&one.coefficient(70).unwrap()).unwrap());
}

#[test]
fn a_chain_that_loses_its_digits_ever_faster_is_right_or_refused() {
    let field = qp(3);
    let third = field.one() / 3;
    // Each step doubles the number of digits that a low precision lacks, and the value stays 1.
    let step = |x: Padic| (&x * &x - 1) * &third + 1;
    let one = (0..200).fold(field.one() / 2 * 2, |x, _| step(x));
    assert_eq!(one.modulo(5).unwrap(), 1.into());
    let huge = (0..40).fold(third.clone(), |x, _| &x * &x);
    assert_eq!(kind(huge.approximate(1)), Some(ErrorKind::Limit));
}

#[test]
fn a_unit_is_the_same_when_terms_and_digits_rise_together() {
    let field = qp(3);
    let unit = |terms: usize| {
        let f = field.embed(&"3*sqrt(1-4*x) + x^3/(1-x-x^2)".parse().unwrap()).unwrap();
        Preparation::new(&f.big_o(terms)).unwrap().unit().clone()
    };
    for terms in [150, 10_000] {
        let (rising, at_once) = (unit(terms), unit(terms));
        at_once.approximate_at_most(120, 120).unwrap();
        for n in 0..120 {
            let [found, expected] =
                [&rising, &at_once].map(|u| known(&u.coefficient(n).unwrap(), n as i64 + 1));
            assert_eq!(found, expected, "term {n}");
        }
    }
}
