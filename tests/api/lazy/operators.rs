//! The traits that a Rust user expects, and series as coefficients.

use crate::support::*;
use proptest::prelude::*;
use seriatim::curve::Germ;
use seriatim::*;
use std::collections::HashSet;

/// Takes a value v to 6 v^2 - 9 by the assigning operators.
macro_rules! assigned {
    ($value:expr) => {{
        let (start, mut v) = ($value.clone(), $value.clone());
        v *= &start;
        v += v.clone();
        v -= &start;
        v += start;
        v *= 3;
        v -= 10;
        v += 1;
        v
    }};
}

#[test]
fn assigning_operators_and_scalars_work_on_every_type() {
    let wanted = poly(&Rationals, "6*(1 + x)^2 - 9");
    let f = poly(&Rationals, "1 + x");
    let half = BigRational::new(1.into(), 2.into());
    assert_eq!(assigned!(f), wanted);
    assert_eq!(BigInt::from(2) * (&half - &f) + 1, poly(&Rationals, "-2x"));

    let mut series = assigned!(Series::from(f.clone()));
    series /= 3;
    series /= Series::from(wanted);
    assert!(series.agrees_to(&(Series::x(Rationals).pow(0) / 3), 9).unwrap());

    let mut pole = assigned!(Laurent::new(f.clone().into(), -1));
    pole /= &half;
    assert_eq!((1 - &pole / 2).to_string(), "-6*x^-2 - 12*x^-1 + 4");

    let germ = assigned!("x + y".parse::<Germ<Rationals>>().unwrap());
    assert_eq!((-germ).to_string(), "9 - 6*x^2 - 12*x*y - 6*y^2");

    let q5 = qp(5);
    let mut number = assigned!(q5.element(2));
    number /= &half;
    assert!(number.agrees_to(&q5.element(30), 20).unwrap());
    let line = (&number * Series::x(q5.clone()) + &half) / q5.element(3);
    assert!((6 * line).agrees_to(&Series::from_integers(q5, [1, 60]), 3).unwrap());
}

#[test]
fn sums_and_products_take_any_number_of_operands() {
    for count in 0..12usize {
        let factors: Vec<_> = (1..=count).map(|k| Poly::x(Integers) + k as i64).collect();
        let product = factors.iter().fold(Poly::one(Integers), |all, f| all * f);
        assert_eq!(factors.iter().product::<Poly<_>>(), product);
        let series: Series<_> = factors.iter().cloned().map(Series::from).product();
        assert_eq!(series.to_polynomial().unwrap(), Some(product));
        let sum: Laurent<_> = factors.into_iter().map(|f| Laurent::new(f.into(), -1)).sum();
        assert_eq!(sum.coefficient(-1).unwrap(), (count * (count + 1) / 2).into());
    }
    let harmonic: Padic = (1..=4).map(|k| 1 / qp(5).element(k)).sum();
    assert_eq!(harmonic.valuation().unwrap(), Some(2));
    assert!(
        std::panic::catch_unwind(|| std::iter::empty::<Series<Zmod>>().sum::<Series<_>>()).is_err()
    );
}

#[test]
fn a_series_iterates_and_a_polynomial_hashes() {
    let mut outcomes = Vec::new();
    for term in &z("1 + 2x + O(x^2)") {
        outcomes.push(term.ok());
    }
    assert_eq!(outcomes, [Some(1.into()), Some(2.into()), None]);
    let field = FiniteField::with_order(4).unwrap();
    #[allow(clippy::mutable_key_type, reason = "the ring's caches take no part in the hash")]
    let set: HashSet<_> = ["x + a^2", "x + a + 1", "x + a"].map(|text| poly(&field, text)).into();
    assert_eq!(set.len(), 2);
}

#[test]
fn factorizations_and_germs_print_as_they_are_written() {
    let f = poly(&Integers, "-2*x^2*(x - 1)*(x^2 + 1)^3");
    assert_eq!(f.factor().unwrap().to_string(), "-2 * (-1 + x) * x^2 * (1 + x^2)^3");
    let shown = format!("{:.3}", z("25*x*(6 + x)").factor().unwrap());
    assert_eq!(
        shown,
        "(1 - x + O(x^3)) * 5^2 * x * (2 + x + x^2 + O(x^3)) * (3 + 2*x + x^2 + O(x^3))"
    );
    let local = local::factor(&poly(&Integers, "3*x*(x^2 + 1)"), &qp(5)).unwrap();
    assert_eq!(format!("{local:.2}"), "3 * x * (3 + 3*5 + O(5^2) + x) * (2 + 5 + O(5^2) + x)");
    let lazy = Germ::from_fn(Rationals, |i, j| Rationals.int(i as i64 - j as i64));
    assert_eq!(format!("{lazy:.3}"), "x - y + 2*x^2 - 2*y^2 + O(x, y)^3");
}

properties! {
    #![proptest_config(seeded(16))]

    #[test]
    fn series_over_series_agree_with_series_over_polynomials(a in small_integers(1..4), b in small_integers(1..4)) {
        fn built<R: Ring>(ring: R, [a, b]: [R::Element; 2]) -> Series<R> {
            let x = Series::x(ring.clone());
            let (a, b) = (x.scale(&a), x.scale(&b));
            let tree = Series::recursive(ring, |f| 1 + &a * f * f + &b);
            (tree.log() / (1 - &b)).exp().compose(&(&x + &x * a).revert()) + (1 + b).sqrt()
        }
        let given = [a, b].map(|c| Poly::from_integers(Rationals, c));
        let lazy = built(SeriesRing::new(Rationals, "t"), given.each_ref().map(|c| opaque(&c.clone().into())));
        let plain = built(PolyRing::new(Rationals, "t"), given);
        for n in 0..7 {
            prop_assert_eq!(lazy.coefficient(n).unwrap().truncate(20).unwrap(), plain.coefficient(n).unwrap().truncate(20));
        }
    }
}

#[test]
fn a_series_of_series_divides_and_compares_with_three_answers() {
    let ring = SeriesRing::new(Integers, "t");
    let read = |text: &str| text.parse::<text::Expression>().unwrap().to_series(&ring).unwrap();
    assert!(read("(t^2 - x^2)/(t + x)").agrees_to(&read("t - x"), 6).unwrap());
    assert!(read("sqrt(1 - 4t - 4x)^2").coefficient(1).unwrap().agrees_to(&z("-4"), 9).unwrap());
    assert_eq!(format!("{:.2}", read("(1 + t)*x + t")), "t + (1 + t)*x");
    let hidden = Series::constant(ring.clone(), z("O(x^3)"));
    assert_eq!(kind(hidden.agrees_to(&read("0"), 1)), Some(ErrorKind::Precision));
    assert!(
        ring.inverse(&ring.generator()).is_none()
            && ring.try_root(&ring.generator(), 2).unwrap().is_none()
    );
}
