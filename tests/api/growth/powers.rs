//! High powers over a finite ring.

use super::*;
use seriatim::text::{Expression, Limits};
use seriatim::{BigInt, Rationals, Zmod};

/// By squarings of which none is seen to be part of a power.
fn squared(f: &Series<Zmod>, exponent: &BigInt) -> Series<Zmod> {
    (0..exponent.bits()).rev().fold(f.pow(0), |power, bit| {
        if exponent.bit(bit) { &power * &power * f } else { &power * &power }
    })
}

properties! {
    #![proptest_config(seeded(60))]

    #[test]
    fn any_exponent_is_read(
        m in prop_oneof![modulus(), Just(101), Just(2003)],
        list in small_integers(1..4),
        (digits, low) in (prop::sample::select(vec![3u32, 6, 18, 40]), 0..5000i64),
        divides: bool,
        is_negative: bool,
        requests in requests(),
    ) {
        let (ring, exponent) = (Zmod::new(m)?, BigInt::from(10).pow(digits) + low);
        let list = [&list[..], &[0, 0]].concat();
        let base = format!("(({}) + ({})*x + ({})*x^2)/(1 - {}*x)", list[0], list[1], list[2], u8::from(divides));
        let read = |text: &str| text.parse::<Expression>()?.to_expansion(&ring);
        let f = read(&base)?;
        let is_negative = is_negative && ring.inverse(&ring.int(list[0])).is_some();
        let plain = squared(&opaque(&if is_negative { f.inverse() } else { f.clone() }), &exponent);
        let exponent = if is_negative { -exponent } else { exponent };
        let expected = outcome(&plain, &[130], 130);
        prop_assert_eq!(&outcome(&read(&format!("({base})^({exponent})"))?, &requests, 130), &expected);
        if let Ok(exponent) = i64::try_from(exponent) {
            prop_assert_eq!(outcome(&f.pow(exponent), &requests, 130), expected);
        }
    }
}

#[test]
fn only_the_cost_is_limited() {
    let read =
        |text: &str| text.parse::<Expression>()?.to_expansion(&Zmod::new(7)?)?.coefficients(9);
    assert_eq!(read("3^(10^18) + 3^(-10^30)*x + 3^(10^9)*x^2").unwrap()[..3], [4, 2, 4]);
    assert_eq!(read("(1 + x)^(7^40 + 1) + x^(10^30)").unwrap(), read("1 + x").unwrap());
    assert_eq!(read("(1 + 2x + x^2)^((7^40 + 2)/2)").unwrap(), read("(1 + x)^2").unwrap());
    for text in ["(1 + x)^(10^(10^6))", "(1 + 1/x)^(10^18)", "x^(-10^18)"] {
        assert_eq!(kind(read(text)), Some(ErrorKind::Limit), "{text}");
    }
    assert!(read("7^(-10^18)").is_err());
    let over_q = "(2 + x)^(10^18)".parse::<Expression>().unwrap().to_expansion(&Rationals);
    assert_eq!(kind(over_q), Some(ErrorKind::Limit));
}

#[test]
fn a_limit_on_exponents_that_is_set_holds_over_a_finite_ring() {
    let read = |limits: Limits| {
        Expression::parse("(1 + x)^(10^10)", &[], &limits)?
            .to_expansion(&Zmod::new(101)?)?
            .coefficient(1)
    };
    assert_eq!(read(Limits::new()).unwrap(), 100);
    assert_eq!(
        read(Limits::new().with_exponent(1000)).unwrap_err().kind(),
        seriatim::ErrorKind::Limit
    );
}
