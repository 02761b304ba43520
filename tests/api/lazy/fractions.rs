//! A polynomial or rational series finds its fraction on request, however it was made.

use crate::support::*;
use proptest::prelude::*;
use seriatim::*;

/// The result of a random program on a few rational series, all with constant term 1.
fn built<R: Ring>(ring: &R, program: &[(u8, usize, usize)]) -> Series<R> {
    let x = Series::x(ring.clone());
    let mut made = vec![1 + &x, 1 / (1 - 2 * &x), (1 + x.pow(2)) / (1 + &x)];
    for &(operation, i, j) in program {
        let (a, b) = (&made[made.len() - 1 - i % 2], &made[j % made.len()]);
        made.push(match operation {
            0 => a + b - 1,
            1 => 1 - (a - b),
            2 => a * b,
            3 => a / b,
            4 => 1 + a.derivative().shift(1),
            5 => 1 + a.tail(j % 4).shift(2),
            6 => a.inflate(1 + j % 2),
            7 => a.compose(&(&x / (1 - &x))),
            8 => (1 + &x + x.pow(2)).compose(&(a - 1)),
            _ => 2 - (-a).pow(2),
        });
    }
    made.pop().unwrap()
}

fn has_its_fraction<R: Ufd>(ring: R, program: &[(u8, usize, usize)]) {
    let f = built(&ring, program);
    let (numerator, denominator) = f.to_fraction().unwrap().unwrap();
    assert_eq!(numerator.gcd(&denominator).unwrap().degree(), Some(0));
    let expansion = Series::rational(numerator, denominator);
    assert!(expansion.agrees_to(&f, 60).unwrap());
    assert_eq!((f - expansion).valuation().unwrap(), None);
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn the_fraction_is_coprime_and_expands_to_the_series(program in prop::collection::vec((0..10u8, 0..2usize, 0..50usize), 1..9)) {
        has_its_fraction(Integers, &program);
        has_its_fraction(PrimeField::new(3).unwrap(), &program);
        let ring = Zmod::new(12).unwrap();
        let f = built(&ring, &program);
        prop_assert_eq!((&f * &f / &f - &f + Series::x(ring).pow(70)).valuation().unwrap(), Some(70));
    }
}

#[test]
fn many_derivatives_have_a_small_fraction() {
    let f = chain(z("1/(1 - x)"), 200, |f| f.derivative());
    let (numerator, denominator) = f.to_fraction().unwrap().unwrap();
    assert_eq!(numerator.coefficients(), [(1..=200).map(BigInt::from).product()]);
    assert_eq!(denominator, poly(&Integers, "(1 - x)^201"));
    let mixed = chain(z("1/(1 - x - x^2)"), 70, |f| &f + f.derivative());
    assert_eq!(mixed.to_fraction().unwrap().unwrap().1.degree(), Some(142));
}

#[test]
fn what_only_looks_large_is_described() {
    let f = chain(z("1/(1 - x)"), 80, |f| (&f * &f - 1) / (&f - 1) - 1);
    assert_eq!(f.to_fraction().unwrap(), z("1/(1 - x)").to_fraction().unwrap());
    on_a_small_stack(|| {
        let x = Series::x(field());
        let moved = chain(1 / (1 - &x), 20_000, |f| f.compose(&(&x / (1 + &x))));
        let wanted = (1 + 20_000 * &x) / (1 + 19_999 * &x);
        assert!(moved.agrees_to(&wanted, 4).unwrap());
        assert_eq!((moved - wanted).valuation().unwrap(), None);
    });
}

#[test]
fn what_is_too_large_to_write_out_is_read_as_opaque() {
    let x = Series::x(Integers);
    let catalan = Series::recursive(Integers, |c| 1 + &x * c * c);
    for rounds in [24, 40, 70, 2000] {
        let c = chain(z("1"), rounds, |c| 1 + &x * &c * &c);
        assert!(c.kind() == Kind::Polynomial && c.agrees_to(&catalan, 20).unwrap());
        assert_eq!([kind(c.to_polynomial()), kind(c.to_fraction())], [Some(ErrorKind::Limit); 2]);
        assert_eq!((&c + 5).factor().unwrap().factors().len(), 2);
        assert!((1 / &c).compose(&x.pow(2).scale(&2.into())).coefficient(9).is_ok());
        assert_eq!(kind(briefly(|| (&c - &c).valuation())), Some(ErrorKind::Budget));
    }
    let x = Series::x(field());
    let power = (1 + &x).pow(1 << 40).compose(&(&x + x.pow(2)));
    assert!(power.agrees_to(&(1 + &x + x.pow(2)).pow(1 << 40), 20).unwrap());
}

#[test]
fn no_exponent_saturates() {
    const HUGE: usize = usize::MAX;
    let (x, limit) = (Series::x(field()), Some(ErrorKind::Limit));
    assert_eq!(x.shift(HUGE - 1).valuation().unwrap(), Some(HUGE));
    let beyond =
        [x.shift(HUGE), x.shift(HUGE - 1).shift(5), x.pow(2).inflate(HUGE), x.pow(i64::MAX).pow(4)];
    for f in beyond {
        assert_eq!((f.kind(), f.coefficients(3).unwrap()), (Kind::Polynomial, vec![0; 3]));
        assert_eq!([kind(f.valuation()), kind((1 / &f).coefficient(0))], [limit; 2]);
    }
    // Each of these is x, or too far to reach.
    for f in [x.shift(HUGE - 1).tail(HUGE - 1), x.shift(HUGE).shift(9).tail(HUGE).tail(9)] {
        assert_eq!(kind((&f * (1 + &x)).coefficient(1)), limit);
    }
    let [high, low] = [i64::MAX, i64::MIN].map(|shift| Laurent::new(1 + &x, shift));
    assert_eq!(format!("{high:.2}"), format!("x^{} + x^{}", i64::MAX, 1u64 << 63));
    assert_eq!((&high * &low).coefficient(0).unwrap(), 2);
    for f in [&high * &high, &low * &low, low.derivative(), high.divide(&low).unwrap()] {
        assert_eq!([kind(f.coefficient(0)), kind(f.valuation())], [limit; 2]);
    }
    assert_eq!(
        [kind(high.pow_ratio(2, 1)), kind(Laurent::new(x, i64::MAX).valuation())],
        [limit; 2]
    );
}

#[test]
fn a_term_that_is_near_is_found_without_the_fraction() {
    // Writing out these fractions, of degree 2^24, would not end within any patience.
    let x = Series::x(field());
    let step = |c: Series<Zmod>| 1 / (1 - &x * &c * &c);
    let early = chain(x.pow(0), 23, step);
    assert_eq!((step(early.clone()) - early).valuation().unwrap(), Some(24));
}

#[test]
fn a_common_factor_is_no_pole() {
    let x = Series::x(Integers);
    let f = (1 - x.pow(2)) / (1 - &x);
    for inner in [x.pow(0), 1 + &x, 1 / (1 - &x)] {
        assert!(f.compose(&inner).agrees_to(&(1 + &inner), 5).unwrap());
        assert_eq!(f.compose(&inner).to_fraction().unwrap(), (1 + inner).to_fraction().unwrap());
    }
}

#[test]
fn what_is_too_large_to_write_out_is_not_taken_to_be_integral() {
    let (q5, huge) = (qp(5), 1 << 40);
    let (x, t) = (Series::x(q5.clone()), Series::x(Rationals));
    let five = q5.element(5);
    for f in [
        (1 + x.pow(10) / 5).pow(huge),
        (1 / (1 - x.pow(10) / 5)).pow(huge),
        q5.embed_rational(&(1 + t.shift(1 << 30) / 5)).unwrap(),
        q5.embed_rational(&(1 / (1 - t.pow(10) / 5)).pow(huge)).unwrap(),
    ] {
        // A bound with a slope may serve for a value, if its digits are few enough.
        let value = f.evaluate(&five).modulo(2).map_err(|error| error.kind());
        assert!([Ok(1.into()), Err(ErrorKind::Limit)].contains(&value), "{value:?}");
        assert_eq!(kind(weierstrass::Preparation::new(&f)), Some(ErrorKind::Limit));
    }
    for f in
        [(1 / (1 - &x / 3)).pow(huge), q5.embed_rational(&(1 / (1 - t / 3)).pow(huge)).unwrap()]
    {
        assert!(f.evaluate(&five).agrees_to(&(q5.element(-3) / 2).pow(huge), 4).unwrap());
    }
}

#[test]
fn a_rational_function_is_composed_though_it_is_no_series() {
    let x = Series::x(Integers);
    for (outer, inner, wanted) in [
        (1 / &x, 1 + &x, "1/(1 + x)"),
        (1 / (2 - &x), 1 + &x, "1/(1 - x)"),
        (2 / (2 - &x), 2 * &x, "1/(1 - x)"),
        ((1 / &x).derivative() + 1, 1 / (1 - &x), "2x - x^2"),
        ((1 / &x).compose(&(&x + x.pow(2))) * (1 + &x), 1 + &x, "1/(1 + x)"),
    ] {
        let value = outer.compose(&inner);
        assert!(value.agrees_to(&z(wanted), 8).unwrap());
        assert_eq!(value.to_fraction().unwrap(), z(wanted).to_fraction().unwrap());
    }
    for (outer, inner) in
        [(1 / &x, 2 * &x), ((&x / x.pow(3) * &x).tail(1), 1 + &x), (1 / (&x - &x), 1 + &x)]
    {
        assert!(outer.compose(&inner).shift(4).coefficient(0).is_err());
    }
}
