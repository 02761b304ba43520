//! The axioms, run over every ring.

use crate::support::*;
use proptest::prelude::*;
use seriatim::text::{Expression, Readable};
use seriatim::*;

/// Elements from a seed: polynomials with assorted integer coefficients in the ring's generators.
pub fn elements<R: Readable>(ring: &R, seed: &[i64]) -> Vec<R::Element> {
    let generators: Vec<_> =
        ["t", "a", "b", "w", "i"].iter().filter_map(|name| ring.constant(name)).collect();
    let element = |digits: &[i64]| {
        let step = |sum, (k, &digit): (usize, &i64)| {
            let by = generators
                .get(k % generators.len().max(1))
                .cloned()
                .unwrap_or_else(|| ring.int(1_000_003));
            ring.add(&ring.mul(&sum, &by), &ring.int(digit))
        };
        digits.iter().enumerate().fold(ring.zero(), step)
    };
    seed.chunks(3).map(element).collect()
}

fn ring_axioms<R: Readable>(ring: &R, seed: &[i64]) {
    let all = elements(ring, seed);
    let (a, b, c) = (&all[0], &all[1], &all[2]);
    let same = |x: R::Element, y: R::Element| {
        assert!(ring.equal(&x, &y), "{x:?} != {y:?} in {}", ring.name())
    };
    same(ring.mul(a, b), ring.mul(b, a));
    same(ring.mul(&ring.mul(a, b), c), ring.mul(a, &ring.mul(b, c)));
    same(ring.mul(a, &ring.sub(b, c)), ring.add(&ring.mul(a, b), &ring.neg(&ring.mul(a, c))));
    same(ring.pow(a, 3), ring.mul(a, &ring.mul(a, a)));
    same(ring.integer(&ring.characteristic()), ring.zero());
    ring.divide(a, b).into_iter().for_each(|q| same(ring.mul(&q, b), a.clone()));
    same(ring.format(a).parse::<Expression>().unwrap().to_element(ring).unwrap(), a.clone());
    let (f, g) = all.split_at(all.len() / 3);
    for (n, coefficient) in ring.convolve(f, g).into_iter().enumerate() {
        let pairs = || {
            (0..f.len())
                .filter(|i| (0..g.len()).contains(&n.wrapping_sub(*i)))
                .map(|i| (&f[i], &g[n - i]))
        };
        same(
            coefficient.clone(),
            pairs().fold(ring.zero(), |sum, (x, y)| ring.add(&sum, &ring.mul(x, y))),
        );
        same(coefficient, ring.dot(pairs()));
    }
}

fn field_axioms<K: Field + Readable>(field: &K, seed: &[i64]) {
    ring_axioms(field, seed);
    let a = &elements(field, seed)[0];
    assert!(field.is_zero(a) || field.is_one(&field.mul(a, &field.inverse(a).unwrap())));
    let square = field.mul(a, a);
    assert!(field.equal(&field.pow(&field.root(&square, 2).unwrap(), 2), &square));
}

fn domain_axioms<R: Pid + Readable>(ring: &R, seed: &[i64]) {
    ring_axioms(ring, seed);
    let all = elements(ring, seed);
    let (a, m, c) = (&all[0], &all[1], &all[2]);
    if ring.is_zero(m) {
        return;
    }
    let (q, r) = ring.div_rem(a, m);
    assert!(ring.equal(a, &ring.add(&ring.mul(&q, m), &r)));
    assert!(
        ring.equal(&r, &ring.divider(m)(ring.add(a, &ring.mul(c, m))).1),
        "a residue depends on the class only"
    );
    let mut rest = m.clone();
    for (prime, exponent) in ring.factor(m).unwrap() {
        rest = ring.divide(&rest, &ring.pow(&prime, exponent as u64)).unwrap();
        let residues = ring.residue_field(&prime).unwrap();
        let (field, class) = (residues.field(), residues.reduce(a));
        assert!(
            field.equal(&residues.reduce(&ring.mul(a, c)), &field.mul(&class, &residues.reduce(c)))
        );
        assert!(ring.divide(&ring.sub(a, &residues.lift(&class)), &prime).is_some());
        assert!(
            ring.equal(&ring.factor(&ring.neg(&prime)).unwrap()[0].0, &prime),
            "a prime is always the same element"
        );
    }
    assert!(ring.inverse(&rest).is_some());
}

pub fn number_ring(modulus: &str) -> NumberRing {
    NumberRing::new(&poly(&Integers, modulus), "w").unwrap()
}

pub fn over_finite(q: u32) -> PolyRing<FiniteField> {
    PolyRing::new(FiniteField::with_order(q).unwrap(), "t")
}

pub fn tower() -> NumberField {
    let q = Extension::new(Rationals);
    let k = q.extend(&poly(&q, "x^2 - 2"), "a").unwrap();
    k.extend(&poly(&k, "x^2 - a"), "b").unwrap()
}

properties! {
    #![proptest_config(seeded(24))]

    #[test]
    fn every_ring_keeps_the_axioms(seed in small_integers(9..260), m in 2..u64::MAX) {
        ring_axioms(&Zmod::new(m).unwrap(), &seed);
        ring_axioms(&BigZmod::new(BigInt::from(m).pow(3)).unwrap(), &seed);
        field_axioms(&Rationals, &seed);
        field_axioms(&PrimeField::new((BigInt::from(1) << 127) - 1).unwrap(), &seed);
        field_axioms(&FiniteField::with_order(81).unwrap(), &seed);
        let short = &seed[..seed.len().min(40)];
        field_axioms(&tower(), short);
        domain_axioms(&Integers, &seed);
        domain_axioms(&PolyRing::new(Rationals, "t"), short);
        domain_axioms(&over_finite(4), short);
        for modulus in ["w^2 + 1", "w^2 + w + 1", "w^2 - 2", "w^2 - 94", "w^3 - 2", "w^3 - w^2 - 2w + 1", "w^4 + w^3 + w^2 + w + 1"] {
            domain_axioms(&number_ring(modulus), short);
        }
    }
}

#[test]
fn bad_rings_are_refused_with_the_reason() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert!(message(PrimeField::new(91).err()).contains("not a prime"));
    assert!(message(FiniteField::with_order(12).err()).contains("not a prime power"));
    assert!(message(Zmod::new(1).err()).contains("at least 2"));
    assert!(message(NumberRing::new(&poly(&Integers, "x^2 - 1"), "w").err()).contains("reducible"));
    assert!(message(NumberRing::new(&poly(&Integers, "2x^2 - 1"), "w").err()).contains("monic"));
    let [order, imaginary, real] = ["w^2 + 3", "w^2 + 5", "w^2 - 10"].map(number_ring);
    assert!(message(order.factor(&order.int(2)).err()).contains("not maximal at 2"));
    assert_eq!(order.factor(&order.int(7)).unwrap().len(), 2);
    assert!(message(imaginary.factor(&imaginary.int(2)).err()).contains("no generator"));
    assert!(message(real.factor(&real.int(2)).err()).contains("has no generator"));
    let cubic = number_ring("w^3 - 11");
    assert!(
        message(hurriedly(|| cubic.factor(&cubic.int(2))).err()).contains("no generator was found")
    );
    assert_eq!(
        kind(Completion::new(NumberRing::gaussian(), NumberRing::gaussian().int(5))),
        Some(ErrorKind::Domain)
    );
}

#[test]
fn generators_are_found_for_large_primes_and_large_regulators() {
    for (modulus, n, primes) in [
        ("w^2 + 1", "10^40 + 121", 2),
        ("w^2 - 331", "3", 2),
        ("w^2 - w - 102", "2", 2),
        ("w^3 - 2", "10^12 + 61", 2),
    ] {
        let ring = number_ring(modulus);
        assert_eq!(ring.factor(&poly(&ring, n).coefficient(0)).unwrap().len(), primes, "{modulus}");
    }
}

#[test]
fn integers_of_every_shape_are_factored() {
    let number = |text: &str| poly(&Integers, text).coefficient(0);
    let [p, q, r] = ["2^31 - 1", "2^89 - 1", "2^1279 - 1"].map(number);
    assert_eq!(
        Integers.factor(&(-12 * p.pow(3) * &q)).unwrap(),
        [(2.into(), 2), (3.into(), 1), (p, 3), (q.clone(), 1)]
    );
    assert_eq!(
        Integers.factor(&(&r * 1_000_003)).unwrap(),
        [(1_000_003.into(), 1), (r.clone(), 1)]
    );
    assert_eq!(Integers.prime_power(&q.pow(30)).unwrap(), Some((q.clone(), 30)));
    assert_eq!(kind(hurriedly(|| Integers.factor(&(r * q)))), Some(ErrorKind::Budget));
}
