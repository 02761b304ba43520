//! Continued fractions, whose levels are multiplied by halves.

use super::*;
use seriatim::text::Expression;
use seriatim::{Integers, Rationals, Zmod};

/// The terms of b, of a and of a divisor of a, in each level of a period.
type Period = Vec<[Vec<(i64, usize)>; 3]>;

/// Every level at a multiple of `hidden` is known only by its terms.
fn fraction<R: Ring>(ring: R, period: &Period, hidden: usize) -> Series<R> {
    let period = period.clone();
    Series::continued_fraction(ring.clone(), move |k| {
        let [b, a, divisor] = period[k % period.len()].each_ref();
        let a = starting_with(&ring, k as i64 + 1, a).shift(1) / starting_with(&ring, 1, divisor);
        (shown((k + 1) % hidden == 0, starting_with(&ring, 1, b)), a)
    })
}

fn agrees<R: Ring>(
    ring: R,
    period: &Period,
    hidden: usize,
    count: usize,
) -> Result<(), TestCaseError> {
    let [quick, plain] = [hidden, 1].map(|hidden| fraction(ring.clone(), period, hidden));
    prop_assert_eq!(outcome(&quick, &[], count), outcome(&plain, &[], count));
    // A small number may be a zero divisor, and then the first convergents need not exist.
    prop_assert!(
        quick.coefficients(count).is_ok()
            || ring.is_finite() && ring.inverse(&ring.int(42)).is_none()
    );
    Ok(())
}

properties! {
    #![proptest_config(seeded(16))]

    #[test]
    fn explicit_levels_give_the_terms_of_any_others(
        m in modulus(),
        period in prop::collection::vec([few_terms(), few_terms(), few_terms()], 1..4),
        hidden in prop::sample::select(vec![7, 40, usize::MAX]),
    ) {
        agrees(Zmod::new(m)?, &period, hidden, 70)?;
        agrees(Integers, &period, hidden, 20)?;
        agrees(Rationals, &period, hidden, 10)?;
    }
}

#[test]
fn a_deep_fraction_is_that_of_its_rule() {
    let x = Series::x(field());
    let level = move |k: usize| {
        let k = k as i64 + 1;
        (1 - k * &x, -k * &x * &x / (1 + k * &x))
    };
    let rule = "G(0) where G(k) = 1 - (k + 1)*x - (k + 1)*x^2/(1 + (k + 1)*x)/G(k + 1)";
    let by_rule = rule.parse::<Expression>().unwrap().to_expansion(&field()).unwrap();
    assert!(Series::continued_fraction(field(), level).agrees_to(&by_rule, 3000).unwrap());
}
