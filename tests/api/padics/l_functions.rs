//! The series of Kubota and Leopoldt, against generalised Bernoulli numbers.

use crate::support::*;
use proptest::prelude::*;
use seriatim::iwasawa::*;
use seriatim::weierstrass::Preparation;
use seriatim::*;

fn prepared(discriminant: i64, twist: i64, p: u32) -> Preparation<Integers> {
    Preparation::new(
        &kubota_leopoldt(&Character::kronecker(discriminant).unwrap(), twist, &qp(p)).unwrap(),
    )
    .unwrap()
}

/// L_p(1 - n, χ ω^twist) by its definition, as a sum of Bernoulli polynomials.
fn bernoulli_value<R: Pid>(
    character: &Character,
    twist: i64,
    field: &Completion<R>,
    p: i64,
    n: i64,
) -> Adic<R> {
    let q = if p == 2 { 4 } else { p };
    let (period, x) = (num_integer::lcm(character.conductor() as i64, q), Series::x(Rationals));
    let numbers = (&x / (x.exp() - 1)).to_ordinary().coefficients(n as usize + 1).unwrap();
    let mut binomial = Rationals.one();
    let term = |(number, j): (&BigRational, i64)| {
        let term = number * &binomial * BigInt::from(period).pow(j as u32);
        binomial *= BigRational::new((n - j).into(), (j + 1).into());
        term
    };
    let mut terms: Vec<_> = numbers.iter().zip(0..).map(term).collect();
    terms.reverse();
    let polynomial = Poly::new(Rationals, terms);
    let root = character.root_of_unity(field).unwrap();
    let summand = |a: i64| {
        let omega = if p == 2 { field.int(2 - a % 4) } else { field.int(a).teichmuller() };
        let value = polynomial.evaluate(&Rationals.int(a));
        let value = field.integer(value.numer()) / field.integer(value.denom());
        Some(root.pow(character.exponent(a)? as i64) * omega.pow(twist - n) * value)
    };
    (1..period).filter(|a| a % p != 0).filter_map(summand).fold(field.zero(), |a, b| a + b)
        / (-n * period)
}

fn interpolates<R: Pid>(
    character: &Character,
    twist: i64,
    field: &Completion<R>,
    p: i64,
    n: i64,
) -> Result<bool> {
    let f = kubota_leopoldt(character, twist, field)?;
    f.evaluate(&t_of(&field.int(1 - n)))
        .agrees_to(&bernoulli_value(character, twist, field, p, n), 10)
}

#[test]
fn known_invariants_and_zeros() {
    let (zero, _) = prepared(1, 32, 37).factors().unwrap().roots().remove(0);
    assert_eq!(s_of(&zero).digits(0..5).unwrap(), [13, 20, 30, 8, 11].map(BigInt::from));
    assert!(t_of(&s_of(&zero)).agrees_to(&zero, 30).unwrap());
    assert_eq!((prepared(1, 30, 37).lambda(), prepared(-239, 1, 3).lambda()), (0, 6));
    // Ferrero and Kida: at 2, the prime 31 alone gives lambda 2^(v(31^2 - 1) - 3) - 1.
    assert_eq!((prepared(-31, 1, 2).mu(), prepared(-31, 1, 2).lambda()), (1, 7));
}

#[test]
fn text_gives_a_value() {
    // L_5(-1, ω^2) = -(1 - 5) B_2/2.
    let text: text::Expression = "compose(kubota_leopoldt(1, 2), 6^(-1) - 1)".parse().unwrap();
    assert!(text.to_padic(&qp(5)).unwrap().agrees_to(&(qp(5).one() / 3), 20).unwrap());
}

#[test]
fn a_trivial_zero_is_exact() {
    let f = kubota_leopoldt(&Character::kronecker(-56).unwrap(), 1, &qp(3)).unwrap();
    assert!(f.ring().is_zero(&f.coefficient(0).unwrap()));
    let roots = Preparation::new(&f).unwrap().factors().unwrap().roots();
    assert_eq!((roots.len(), roots[0].0.valuation().unwrap()), (2, None));
}

#[test]
fn the_series_vanishes_at_its_zeros_in_ramified_fields() {
    let (mut wild, mut all) = (0, 0);
    for discriminant in [-239, -311, -843, -907, -47] {
        let character = Character::kronecker(discriminant).unwrap();
        for factor in prepared(discriminant, 1, 3).factors().unwrap().factors() {
            let zero = factor.adjoin_root("w").unwrap();
            let f = kubota_leopoldt(&character, 1, zero.completion()).unwrap();
            assert_eq!(f.evaluate(&zero).approximate(24).unwrap().valuation(), None);
            (wild, all) = (wild + usize::from(factor.ramification() % 3 == 0), all + 1);
        }
    }
    assert!(wild > 0 && all > 5);
}

#[test]
fn characters_follow_conreys_labels() {
    let exponents = |character: Character, count| {
        (0..count).map(|n| character.exponent(n).map_or(-1, |k| k as i64)).collect::<Vec<_>>()
    };
    assert_eq!(exponents(Character::conrey(7, 3).unwrap(), 7), [-1, 0, 2, 1, 4, 5, 3]);
    assert_eq!(exponents(Character::conrey(16, 3).unwrap(), 8), [-1, 0, -1, 3, -1, 3, -1, 0]);
    assert_eq!(exponents(Character::kronecker(-8).unwrap(), 8), [-1, 0, -1, 0, -1, 1, -1, 1]);
    let induced = Character::conrey(45, 26).unwrap();
    assert_eq!((induced.conductor(), induced.order()), (3, 2));
    for refused in [
        Character::kronecker(0),
        Character::kronecker(-1),
        Character::kronecker(45),
        Character::conrey(9, 3),
    ] {
        assert_eq!(kind(refused), Some(ErrorKind::Domain));
    }
    assert_eq!(kind(Character::kronecker(i64::MIN)), Some(ErrorKind::Limit));
}

properties! {
    #![proptest_config(seeded(40))]

    #[test]
    fn any_character_does_so_over_the_field_of_its_values(
        (modulus, index) in prop::sample::select(vec![(7, 2), (7, 3), (5, 2), (13, 3), (13, 5), (11, 3), (35, 2), (21, 2), (28, 3)]),
        p in prop::sample::select(vec![2u32, 3, 5, 7]), half in 0..3i64, n in 30..36i64,
    ) {
        let character = Character::conrey(modulus, index)?;
        prop_assume!(character.conductor() != u64::from(p));
        let twist = 2 * half + i64::from(character.exponent(-1) != Some(0));
        prop_assert!(interpolates(&character, twist, &character.field(&qp(p))?, p.into(), n)?);
    }

    #[test]
    fn few_digits_are_the_start_of_many(p in prop::sample::select(vec![2u32, 3, 5]), j in 0..12usize, digits in 1..12i64) {
        let series = || kubota_leopoldt(&Character::kronecker(-7).unwrap(), 1, &qp(p)).unwrap().coefficient(j).unwrap();
        prop_assert_eq!(series().approximate(digits)?.residue(), series().approximate(60).map(|all| qp(p).rational(&all.residue()))?.residue(digits)?);
    }
}

/// Ten digits are interpolated from values with n up to 15.
#[test]
fn a_quadratic_character_takes_the_bernoulli_values_at_other_points() {
    let input = (
        prop::sample::select(vec![1i64, -3, -4, 5, -7, 12, -15, 21, -20, 28, -23]),
        prop::sample::select(vec![2u32, 3, 5, 7, 13]),
        0..6i64,
        30..50i64,
    );
    Skips::in_property(40, 25, input, |skips, (discriminant, p, half, n)| {
        let (character, twist) =
            (Character::kronecker(discriminant)?, 2 * half + i64::from(discriminant < 0));
        let may_be_trivial = [1, 4, p].contains(&(discriminant.unsigned_abs() as u32));
        let is_trivial = |error: &Error| may_be_trivial && error.to_string().contains("trivial");
        let outcome = interpolates(&character, twist, &qp(p), p.into(), n);
        prop_assert_ne!(skips.answer_unless(outcome, is_trivial), Some(false));
        Ok(())
    });
}
