//! A polynomial at another that has a constant term.

use super::*;
use seriatim::text::Expression;
use seriatim::{Integers, Poly, Rationals, Zmod};

fn agrees<R: Ring>(ring: R, lists: [&[i64]; 2], requests: &[usize]) -> Result<(), TestCaseError> {
    let [f, g] = lists.map(|list| Poly::from_integers(ring.clone(), list.iter().copied()));
    let step = |sum: Poly<R>, c: &R::Element| sum * &g + Poly::constant(ring.clone(), c.clone());
    let by_horner = f.coefficients().iter().rev().fold(Poly::zero(ring.clone()), step);
    prop_assert_eq!(&f.compose(&g), &by_horner);
    let value = Series::from(f).compose(&g.into());
    prop_assert_eq!(outcome(&value, requests, 40), outcome(&by_horner.clone().into(), &[], 40));
    prop_assert_eq!(value.to_polynomial()?, Some(by_horner));
    Ok(())
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn it_is_the_value_by_horner(
        m in prop_oneof![modulus(), Just(101), Just(53 * 1009)],
        f in small_integers(0..130),
        g in prop_oneof![small_integers(2..3), small_integers(0..5)],
        requests in requests(),
    ) {
        agrees(Zmod::new(m)?, [&f, &g], &requests)?;
        agrees(Integers, [&f, &g], &requests)?;
        agrees(Rationals, [&f[..f.len() / 2], &g], &[])?;
    }
}

#[test]
fn a_long_polynomial_or_fraction_is_translated() {
    for ring in [field(), Zmod::new(3).unwrap()] {
        let read = |text: &str| text.parse::<Expression>().unwrap().to_expansion(&ring).unwrap();
        for (composed, value) in [
            ("f(2x + 1) where f(x) = (1 + x)^5000", "(2 + 2x)^5000"),
            ("f(x + 1) where f(x) = (3 + x)^2000/(1 + x^1500)", "(4 + x)^2000/(1 + (1 + x)^1500)"),
            ("f(2x) where f(x) = (1 + x)^5000", "(1 + 2x)^5000"),
        ] {
            assert!(read(composed).agrees_to(&read(value), 5100).unwrap(), "{composed}");
        }
    }
}
