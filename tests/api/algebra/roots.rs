//! Roots: one is found wherever one exists, and "there is none" is said only if it is true.

use super::rings::{elements, number_ring, over_finite, tower};
use crate::support::*;
use proptest::prelude::*;
use seriatim::text::Readable;
use seriatim::*;

/// The root of a power is found, and is a root.
fn finds<R: Ring>(ring: &R, a: &R::Element, n: u32) {
    let power = ring.pow(a, n.into());
    let root = ring.try_root(&power, n).unwrap().expect("a root");
    assert!(ring.equal(&ring.pow(&root, n.into()), &power), "{a:?}^{n} in {}", ring.name());
}

/// The same for a lazy power in a completion; times the prime, it has no root.
fn finds_locally<R: Pid + Readable>(ring: R, prime: &str, seed: &[i64], n: u32) {
    let place = Completion::new(ring.clone(), poly(&ring, prime).coefficient(0)).unwrap();
    let all = elements(&ring, seed);
    if all[..2].iter().any(|a| ring.is_zero(a)) {
        return;
    }
    let power = (place.element(all[0].clone()) / place.element(all[1].clone())).pow(n.into());
    let root = place.try_root(&power, n).unwrap().expect("a root");
    assert!(root.pow(n.into()).agrees_to(&power, 40).unwrap(), "{place:?}, degree {n}");
    let odd = power * place.element(place.prime().clone());
    assert!(place.try_root(&odd, n).unwrap().is_none());
}

#[test]
fn every_residue_has_a_root_exactly_if_it_is_a_power() {
    for m in (2..=72).chain([81, 125, 128, 243, 360]) {
        let ring = Zmod::new(m).unwrap();
        for n in [2, 3, 4, 5, 6, 9, 16] {
            let powers: Vec<u64> = (0..m).map(|a| ring.pow(&a, n.into())).collect();
            for a in 0..m {
                let root = ring.try_root(&a, n).unwrap();
                assert_eq!(
                    root.map(|r| powers[r as usize]),
                    powers.contains(&a).then_some(a),
                    "{a} mod {m}, {n}"
                );
            }
        }
    }
}

#[test]
fn a_finite_field_gives_its_first_root() {
    for (p, n) in
        [(8423, 4211), (65537, 8192), (65537, 65536), (163, 27), (163, 12), (40961, 5 << 10)]
    {
        let (field, words) = (PrimeField::new(p).unwrap(), Zmod::new(p).unwrap());
        for a in [words.pow(&3, n.into()), words.pow(&1234, n.into()), 5, p - 1] {
            let least = (0..p).find(|r| words.pow(r, n.into()) == a);
            assert_eq!(field.try_root(&a.into(), n).unwrap(), least.map(BigInt::from));
        }
    }
    // A prime degree that divides p - 1 twice, with too many roots to compare.
    let q = 2_000_003u32;
    let p = (1..).find_map(|k| PrimeField::new(BigInt::from(q).pow(2) * 2 * k + 1).ok()).unwrap();
    finds(&p, &123_456_789_012u64.into(), q);
}

#[test]
fn a_unit_of_a_ramified_completion_has_a_root_exactly_if_its_digits_allow() {
    let ring = NumberRing::gaussian();
    let place = Completion::new(ring.clone(), Poly::from_integers(Integers, [1, 1])).unwrap();
    let pairs =
        (0..16).flat_map(|a| (0..16).map(move |b| [a, b])).filter(|[a, b]| (a + b) % 2 == 1);
    let units: Vec<_> =
        pairs.map(|pair| place.element(Poly::from_integers(Integers, pair))).collect();
    for n in [2, 4, 6] {
        let powers: Vec<_> = units.iter().map(|u| u.pow(n.into()).modulo(8).unwrap()).collect();
        for unit in &units {
            let expected = powers.contains(&unit.modulo(8).unwrap());
            assert_eq!(place.try_root(unit, n).unwrap().is_some(), expected, "{unit}, {n}");
        }
    }
}

#[test]
fn a_number_field_has_roots_of_any_degree() {
    let (field, ring) = (tower(), number_ring("x^2 + x + 1"));
    let element = |text| poly(&field, text).coefficient(0);
    for n in [17, 4099, 8192, 2 * 5003] {
        finds(&field, &element("(1 - a + 2*b)/3"), n % 1000);
        finds(&ring, &poly(&Integers, "2 + 3*x"), n);
        finds(&ring, &ring.generator(), n);
        assert_eq!(field.try_root(&element("3 + b"), n).unwrap(), None);
    }
    assert_eq!(ring.try_root(&ring.int(2), 4_294_967_291).unwrap(), None);
}

#[test]
fn what_is_not_known_is_not_denied() {
    let undecided = |outcome: Result<bool>| outcome.unwrap_err().is_undecided();
    let ring = weierstrass::MultiSeries::new(Rationals, 1);
    assert!(undecided(ring.try_root(&ring.int(4), 2).map(|root| root.is_some())));
    // 1 + 6t is the square of 1 + 3t.
    let ring = PolyRing::new(Zmod::new(9).unwrap(), "t");
    assert!(undecided(
        ring.try_root(&poly(&ring, "1 + 6t").coefficient(0), 2).map(|root| root.is_some())
    ));

    let ring = over_finite(2);
    let place = Completion::new(ring.clone(), ring.generator()).unwrap();
    let one = ring.one();
    let ones = place.sum_of_digits(move |_| one.clone());
    assert!(place.try_root(&ones, 2).unwrap().is_none());
    let square = ones.pow(2);
    assert!(undecided(briefly(|| place.try_root(&square, 2)).map(|root| root.is_some())));
    assert!(undecided(qp(2).try_root(&(1 + qp(2).big_o(2)), 2).map(|root| root.is_some())));
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn the_root_of_a_power_is_found(seed in small_integers(6..7), n in 2..13u32, bits in 0..900u64) {
        let large = Integers.pow(&3.into(), bits) + seed[0];
        finds(&Integers, &large, n * n);
        prop_assert!(bits < 4 || Integers.try_root(&(large.pow(n) + 1), n).unwrap().is_none());
        for field in [16, 81, 343].map(|q| FiniteField::with_order(q).unwrap()) {
            finds(&field, &elements(&field, &seed)[0], n);
        }
        for ring in [2, 9].map(over_finite) {
            finds(&ring, &elements(&ring, &seed)[0], n);
        }
        finds(&BigZmod::new(BigInt::from(6).pow(40)).unwrap(), &large, n);
    }

    #[test]
    fn every_completion_has_its_roots(seed in small_integers(6..7), n in 2..10u32) {
        for p in ["2", "3", "7"] {
            finds_locally(Integers, p, &seed, n);
        }
        for prime in ["1 + i", "3", "2 + i"] {
            finds_locally(NumberRing::gaussian(), prime, &seed, n);
        }
        finds_locally(number_ring("x^2 + x + 1"), "1 - w", &seed, n);
        finds_locally(PolyRing::new(Rationals, "t"), "t", &seed, n);
        finds_locally(over_finite(4), "t", &seed, n);
        finds_locally(over_finite(3), "t^2 + 1", &seed, n);
    }
}

#[test]
fn a_series_has_roots_whose_degree_the_characteristic_divides() {
    let field = FiniteField::with_order(9).unwrap();
    let x = Series::x(field.clone());
    let f = (&x + x.pow(2).scale(&field.generator())) / (1 - x.pow(3));
    for n in [3, 6, 9, 18] {
        let power = f.pow(n.into());
        for radicand in [opaque(&power), power] {
            assert!(radicand.root(n).pow(n.into()).agrees_to(&radicand, 100).unwrap());
        }
    }
    let spoiled = 1 + x.pow(3) + x.pow(10);
    assert_eq!(kind(spoiled.root(3).coefficient(0)), Some(ErrorKind::Domain));
    assert_eq!(kind(opaque(&spoiled).root(3).coefficient(3)), Some(ErrorKind::Domain));
    for modulus in [2 * 3, 4, 8] {
        let square = (1 + Series::x(Zmod::new(modulus).unwrap())).pow(2);
        assert!(square.sqrt().coefficient(1).unwrap_err().is_undecided());
    }
}

/// The root of f^n is the one that the series has, and f^n with one more term has none.
fn agrees_with_the_series<R: Ring>(ring: R, seed: &[i64], order: usize, n: u32) {
    let coefficients = [-2].iter().chain(seed).chain(&[1]).copied();
    let f = Poly::from_integers(ring.clone(), coefficients).shift(order);
    let (power, polynomials) = (f.pow(n), PolyRing::new(ring, "t"));
    let expected = Series::from(power.clone()).root(n).truncate(order + seed.len() + 2).unwrap();
    assert_eq!(polynomials.try_root(&power, n).unwrap(), Some(expected));
    let spoiled = &power + Poly::one(f.ring().clone()).shift(power.degree().unwrap() - 1);
    let outcome = polynomials.try_root(&spoiled, n);
    assert!(outcome.map_or_else(|error| error.is_undecided(), |root| root.is_none()), "{spoiled}");
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn a_polynomial_has_the_root_of_its_series(seed in small_integers(2..200), order in 0..3usize, n in 2..6u32) {
        agrees_with_the_series(Integers, &seed, order, n);
        agrees_with_the_series(Rationals, &seed, order, n);
        agrees_with_the_series(field(), &seed, order, n);
        agrees_with_the_series(Zmod::new(7 * 7).unwrap(), &seed, order, n);
        agrees_with_the_series(FiniteField::with_order(9).unwrap(), &seed, order, n);
        agrees_with_the_series(NumberRing::gaussian(), &seed, order, n);
    }

    #[test]
    fn a_residue_has_the_root_of_its_p_adic_number(p in small_prime(), seed in 1..1000u32, n in 2..19u32, digits in 12..200u32) {
        let ring = BigZmod::new(BigInt::from(p).pow(digits)).unwrap();
        let power = ring.pow(&ring.integer(&(BigInt::from(seed).pow(300) * p - 1)), n.into());
        let expected = match Integers.try_root(&power, n)? {
            Some(exact) => exact,
            None => qp(p).element(power.clone()).root(n).modulo(digits as usize)?,
        };
        prop_assert_eq!(ring.try_root(&power, n)?, Some(expected));
    }
}

#[test]
fn a_polynomial_with_lazy_coefficients_has_its_root() {
    let (place, ring) = (qp(5), PolyRing::new(qp(5), "t"));
    let f =
        Poly::new(place.clone(), vec![place.element(1), place.element(2) / 15, place.element(7)]);
    let root = ring.try_root(&f.pow(3), 3).unwrap().expect("a root");
    assert!(ring.try_is_zero(&(root - &f)).unwrap());
    assert!(ring.try_root(&(f.pow(3) + Poly::x(place).pow(5)), 3).unwrap().is_none());
}
