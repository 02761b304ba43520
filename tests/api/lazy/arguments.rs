//! Whatever returns a `Result` refuses a bad argument, promptly and with its cause.

use crate::algebra::rings::{number_ring, over_finite, tower};
use crate::support::*;
use seriatim::factor::{Hints, Verdict};
use seriatim::weierstrass::{Preparation, prepare_filtered};
use seriatim::*;

const HUGE: usize = usize::MAX;

#[test]
fn what_no_machine_could_hold_is_over_a_limit() {
    let (ones, q5) = (Series::from_fn(Integers, |_| 1.into()), qp(5));
    let (fifth, cubic) = (1 / q5.element(5), poly(&Integers, "1 + x^3"));
    let prepared = Preparation::new(&q5.embed(&(4 + &ones)).unwrap()).unwrap();
    let refusals = [
        kind(ones.tail(HUGE).coefficient(0)),
        kind(ones.known_terms(HUGE)),
        kind(ones.shift(HUGE).sqrt().coefficient(0)),
        kind(Series::recursive_with_order(Integers, HUGE, |f| f + &ones).coefficient(0)),
        kind(z("2 + x").pow(1 << 50).coefficient(0)),
        kind(z("4 + x").pow_ratio(i64::MAX, 2).coefficient(0)),
        kind(z("1 + x").pow(1 << 40).compose(&z("-1 + x")).coefficient(0)),
        kind(Laurent::new(z("x"), i64::MIN).to_series().coefficient(0)),
        kind(z("x").shift(HUGE).factor()),
        kind(z("6 + x").factor_with(&Hints::new().factor(z("1 + x"), HUGE))),
        kind(z("6 + x").factor().unwrap().compute(HUGE)),
        kind(factor::normal_form_by_recursion(&q5, &z("5 + x"), HUGE)),
        kind(fifth.pow(i64::MAX).modulo(3)),
        kind(q5.big_o(i64::MIN).approximate_at_most(3)),
        kind(chain(q5.big_o(-9), 70, |a| &a * &a).approximate_at_most(3)),
        kind(local::factor(&cubic, &q5).unwrap().compute(i64::MAX)),
        kind(prepared.supported_digits(HUGE)),
        kind(prepare_filtered(&q5, &z("5 + x"), HUGE, 2)),
    ];
    for (number, refusal) in refusals.into_iter().enumerate() {
        assert_eq!(refusal, Some(ErrorKind::Limit), "case {number}");
    }
    assert_eq!((&ones + ones.big_o(3000)).known_terms(HUGE).unwrap(), 3000);
    assert_eq!((1 + q5.big_o(3)).approximate_at_most(1 << 31).unwrap().precision(), 3);
    let endless = Series::try_from_fn(field(), |_| Ok(1));
    assert_eq!(kind(hurriedly(|| endless.known_terms(HUGE))), Some(ErrorKind::Budget));
    let lazy = (2 + Series::x(q5.clone())).pow(1 << 40).coefficient(0).unwrap();
    assert!(lazy.agrees_to(&q5.element(2).pow(1 << 40), 5).unwrap());
    assert_eq!(z("-1 + x").pow(1 << 50).coefficient(1).unwrap(), (-1i64 << 50).into());
}

#[test]
fn only_a_squarefree_polynomial_is_split() {
    fn check<R: Ufd + text::Readable>(ring: R) {
        for text in ["0", "3", "(x^2 + x + 1)^2"] {
            assert_eq!(kind(ring.split_squarefree(&poly(&ring, text))), Some(ErrorKind::Domain));
        }
        assert_eq!(ring.split_squarefree(&poly(&ring, "x^2 - 1")).unwrap().len(), 2);
    }
    check(Integers);
    check(Rationals);
    check(PrimeField::new(5).unwrap());
    check(tower());
    check(over_finite(5));
    check(NumberRing::gaussian());
}

#[test]
fn a_ring_that_is_not_principal_gives_no_false_verdict() {
    let verdict = |modulus: &str, text: &str| {
        let ring = number_ring(modulus);
        Series::from(poly(&ring, text)).irreducibility().map(|answer| answer.verdict())
    };
    // Each of these constants is irreducible, though its norm has two primes.
    for (modulus, text) in
        [("x^2 + 5", "1 + w + x"), ("x^2 + 6", "w + x"), ("x^2 - 10", "2 + w + x")]
    {
        assert!(hurriedly(|| verdict(modulus, text)).is_err(), "{text}");
    }
    for text in ["6 + x", "w*(1 + w) + x", "7 + 7w + x"] {
        assert_eq!(verdict("x^2 + 5", text).unwrap(), Verdict::Reducible);
    }
    // In a ring that is proved principal the norm need not be factored.
    let text = "(10^60 + 3*w)*(10^61 + 7*w) + x";
    assert_eq!(verdict("x^2 + 1", text).unwrap(), Verdict::Reducible);
}

#[test]
fn a_true_hint_never_makes_a_polynomial_undecided() {
    let hints = Hints::new().factor(z("3 + x"), 2);
    let factorization = briefly(|| z("(3 + x)^3").factor_with(&hints)).unwrap();
    assert_eq!(factorization.factors().iter().map(|f| f.multiplicity()).collect::<Vec<_>>(), [3]);
    assert_eq!(kind(z("3 + x^40").factor_with(&hints)), Some(ErrorKind::NotDivisible));
}
