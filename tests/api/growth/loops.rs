//! Series that are built by a loop of operators.

use super::*;
use seriatim::{Integers, Rationals, Zmod};

/// An operator, with the constant term and the other terms of its operand.
type Link = (usize, i64, Vec<(i64, usize)>);

/// The operators are drawn from a range, so that some loops have just one kind.
fn links() -> impl Strategy<Value = Vec<Link>> {
    let constant = || prop_oneof![60 => Just(1), 10 => Just(-1), 1 => -2..4i64];
    (0..9usize, 1..9usize).prop_flat_map(move |(first, count)| {
        prop::collection::vec((first..first + count, constant(), few_terms()), 20..90)
    })
}

fn looped<R: Ring>(start: Series<R>, links: &[Link], is_hidden: bool) -> Series<R> {
    let ring = start.ring().clone();
    links.iter().fold(start, |f, (operator, constant, terms)| {
        // A hidden zero cannot be seen to be one.
        let constant =
            if *constant == 0 && [2, 4].contains(&(operator % 9)) { &5 } else { constant };
        let g = shown(is_hidden, starting_with(&ring, *constant, terms));
        match operator % 9 {
            0 => f * g,
            1 => g * f,
            2 => f / g,
            3 => f + g,
            4 => f - 1 / g,
            5 => g - f.shift(1),
            6 => -f * &g + g,
            7 => 1 + (g / (1 + f.shift(1))).shift(1),
            _ => g / (1 - 2 * f.shift(2)),
        }
    })
}

fn agrees<R: Ring>(
    ring: R,
    links: &[Link],
    requests: &[usize],
    count: usize,
) -> Result<(), TestCaseError> {
    let [quick, plain] = [false, true]
        .map(|is_hidden| looped(Series::from_integers(ring.clone(), [1, 2]), links, is_hidden));
    prop_assert_eq!(outcome(&quick, requests, count), outcome(&plain, &[count], count));
    Ok(())
}

properties! {
    #![proptest_config(seeded(48))]

    #[test]
    fn a_loop_has_the_terms_of_its_steps(m in modulus(), links in links(), requests in requests()) {
        agrees(Zmod::new(m)?, &links, &requests, 200)?;
        agrees(Integers, &links, &[20], 30)?;
        agrees(Rationals, &links, &[], 12)?;
    }

    #[test]
    fn a_closure_under_a_loop_is_read_no_further(m in modulus(), links in links(), requests in requests()) {
        let ring = Zmod::new(m)?;
        let [quick, plain] = [false, true].map(|is_hidden| {
            let (start, reads) = counted(&Series::truncated(ring, (1..150).collect()));
            (looped(start, &links, is_hidden), reads)
        });
        for n in (0..40).chain(requests) {
            let [a, b] = [&quick, &plain].map(|(f, _)| f.coefficient(n).map_err(|error| error.kind()));
            prop_assert_eq!(a, b);
            prop_assert!(quick.1() <= plain.1());
        }
    }
}

#[test]
fn a_loop_may_start_from_an_unknown() {
    let links: Vec<Link> = (0..70).map(|k| (k % 5, 1, vec![(k as i64 - 9, 1 + k % 3)])).collect();
    let [quick, plain] = [false, true].map(|is_hidden| {
        Series::recursive(field(), |f| 1 + looped(f * f, &links, is_hidden).shift(1))
    });
    assert!(quick.agrees_to(&plain, 300).unwrap());
}

/// Step by step, this would take gigabytes.
#[test]
fn a_long_product_is_read_whole() {
    let (x, n) = (Series::x(field()), 40_000);
    let product = (1..=n).fold(x.pow(0), |product, k| product * (1 + k * &x));
    let factorial = (1..=n).fold(1, |f, k| field().mul(&f, &field().int(k)));
    assert_eq!(product.coefficient(n as usize).unwrap(), factorial);
}

#[test]
fn every_partial_product_may_be_read_in_any_order() {
    let partials = |is_hidden: bool| -> Vec<_> {
        let factor = |k| shown(is_hidden, Series::from_integers(field(), [k, 1]));
        let step = |product: &mut Series<Zmod>, k| {
            *product *= factor(k);
            Some(product.clone())
        };
        (1..200).scan(factor(1), step).collect()
    };
    for (quick, plain) in partials(false).iter().zip(partials(true)).rev() {
        assert!(quick.agrees_to(&plain, 120).unwrap());
    }
}
