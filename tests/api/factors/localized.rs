//! Factoring over Z[1/N] and Z_p.

use crate::support::*;
use proptest::prelude::*;
use seriatim::factor::Verdict;
use seriatim::text::Expression;
use seriatim::weierstrass::Preparation;
use seriatim::*;

fn over(ring: &LocalizedIntegers, f: &Poly<Integers>) -> Series<LocalizedIntegers> {
    f.map(ring.clone(), |c| ring.integer(c)).into()
}

#[test]
fn the_units_are_the_divisors_of_a_power() {
    let ring = LocalizedIntegers::new(-12).unwrap();
    assert_eq!(ring, LocalizedIntegers::new(6).unwrap());
    assert_ne!(ring, LocalizedIntegers::new(2).unwrap());
    assert!(ring.inverse(&ring.int(-1 << 40)).is_some() && ring.inverse(&ring.int(10)).is_none());
    assert_eq!(kind(LocalizedIntegers::new(0)), Some(ErrorKind::Domain));
    assert_eq!(
        kind(ring.canonical(BigRational::new(1.into(), 10.into()))),
        Some(ErrorKind::Domain)
    );
    assert_eq!(kind(Completion::new(ring.clone(), ring.int(3))), Some(ErrorKind::Domain));
}

#[test]
fn verdicts_over_the_padic_integers() {
    let verdict = |text: &str| {
        Preparation::new(&text.parse::<Expression>()?.to_padic_series(&qp(5))?)?.verdict()
    };
    let cases = [
        ("6 + x", Verdict::Unit),
        ("10*exp(5*x)", Verdict::Irreducible),
        ("25 + 25*x", Verdict::Reducible),
        ("5*x", Verdict::Reducible),
        ("x/(1 - x)", Verdict::Irreducible),
        ("x^2 - 50", Verdict::Irreducible),
        ("x^2 + 25 + O(x^3)", Verdict::Reducible),
        ("(5 + x)^2*exp(5*x)", Verdict::Reducible),
    ];
    for (text, expected) in cases {
        assert_eq!(verdict(text).unwrap(), expected, "{text}");
    }
    assert_eq!(kind(verdict("x/5")), Some(ErrorKind::NotDivisible));
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn the_primes_are_those_over_z_that_do_not_become_units(
        constant in prop::sample::select(vec![360, -90, 1050, 8, 0]),
        rest in small_integers(1..6),
        inverted in prop::sample::select(vec![1, 2, 6, 35]),
    ) {
        let f = Poly::from_integers(Integers, [constant].into_iter().chain(rest).chain([4]));
        let ring = LocalizedIntegers::new(inverted).unwrap();
        let (ours, over_z) = (over(&ring, &f).factor().unwrap(), Series::from(f.clone()).factor().unwrap());
        let stays = |factor: &&factor::Factor<Integers>| factor.prime().is_none_or(|p| BigInt::from(inverted) % p != BigInt::ZERO);
        let kept: Vec<_> = over_z.factors().iter().filter(stays).collect();
        prop_assert_eq!(ours.factors().len(), kept.len());
        let mut product = ours.unit().clone();
        for (own, theirs) in ours.factors().iter().zip(kept) {
            prop_assert_eq!(format!("{:.12}", own.normal_form()), format!("{:.12}", theirs.normal_form()));
            product *= own.series().pow(own.multiplicity() as i64);
        }
        prop_assert!(product.agrees_to(&over(&ring, &f), 12).unwrap());
    }
}
