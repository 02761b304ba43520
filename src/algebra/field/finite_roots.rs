//! Roots of any degree in a finite field: Adleman, Manders and Miller, *On taking roots in finite
//! fields*.
//!
//! The units form a cyclic group of order N. With g = gcd(n, N), the n-th roots of `a` are the g-th
//! roots of a power of it. Each prime power of g is taken in turn: a power of the radicand is right
//! up to an element of the Sylow subgroup, and a discrete logarithm there mends it.

use super::Field;
use super::SPARE_RANDOM_BITS;
use crate::algebra::ring::{Integers, Ring, power, primes};
use crate::error::Result;
use crate::order;
use crate::random::Random;
use crate::{budget, kernel};
use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, ToPrimitive, Zero};

/// Up to this many roots are all compared.
const MOST_COMPARED: u64 = 1 << 20;
/// If there are more, so many small integers are tried first.
const SMALL_CANDIDATES: i64 = 1 << 16;
/// A product in the field counts as so many operations on words.
const PRODUCT_COST: usize = 16;

fn pow<K: Ring>(field: &K, a: &K::Element, exponent: &BigInt) -> K::Element {
    let mul = |a: &K::Element, b: &K::Element| {
        budget::spend(PRODUCT_COST);
        field.mul(a, b)
    };
    if exponent.is_zero() { field.one() } else { power(a, exponent, mul) }
}

/// The first `n`-th root in the field's order, or a fixed one if there are too many to compare.
pub fn finite_root<K: Field>(field: &K, a: &K::Element, n: u32) -> Result<Option<K::Element>> {
    if n == 0 || field.is_zero(a) {
        return Ok((n > 0).then(|| field.zero()));
    }
    budget::stoppable(|| {
        let units = kernel::pow(&field.characteristic(), field.tower().degree() as u64) - 1u32;
        let count = (&units % n).gcd(&n.into());
        let powers = &units / &count;
        if !field.is_one(&pow(field, a, &powers)) {
            return Ok(None);
        }
        let exponent = kernel::inverse_mod(&(n / &count), &powers).unwrap_or_default();
        let (mut root, mut unity) = (pow(field, a, &exponent), field.one());
        for (q, k) in primes::factor(&count)? {
            let sylow = Sylow::new(field, &units, q);
            root = sylow.root(&root, k);
            unity = field.mul(&unity, &sylow.root_of_unity(k));
        }
        Ok(Some(choose(field, root, &unity, count.to_u64().unwrap_or(1), n)))
    })
}

/// One of the `count` roots, given any and a primitive root of unity of that order.
fn choose<K: Field>(
    field: &K,
    root: K::Element,
    unity: &K::Element,
    count: u64,
    n: u32,
) -> K::Element {
    if count > MOST_COMPARED {
        let raise = |a: &K::Element| pow(field, a, &n.into());
        let radicand = raise(&root);
        let mut small = (1..=SMALL_CANDIDATES).map(|k| field.int(k));
        return small.find(|k| field.equal(&raise(k), &radicand)).unwrap_or(root);
    }
    let next = |root: &K::Element| {
        budget::spend(PRODUCT_COST);
        Some(field.mul(root, unity))
    };
    let all = std::iter::successors(Some(root.clone()), next).take(count as usize);
    all.min_by(|a, b| field.compare(a, b)).unwrap_or(root)
}

/// The units whose order is a power of the prime q, where N = q^height cofactor.
struct Sylow<'a, K: Field> {
    field: &'a K,
    q: BigInt,
    height: usize,
    cofactor: BigInt,
    generator: K::Element,
}

impl<'a, K: Field> Sylow<'a, K> {
    fn new(field: &'a K, units: &BigInt, q: BigInt) -> Sylow<'a, K> {
        let mut cofactor = units.clone();
        let height = primes::remove(&mut cofactor, &q);
        let (tower, mut random) = (field.tower(), Random::new(0));
        let bits = field.characteristic().bits() + SPARE_RANDOM_BITS;
        let generator = loop {
            let coordinate = |_| tower.prime_field().integer(&random.bits(bits));
            let z = field.of_tower(&tower.element((0..tower.degree()).map(coordinate)));
            if !field.is_zero(&z) && !field.is_one(&pow(field, &z, &(units / &q))) {
                break pow(field, &z, &cofactor);
            }
        };
        Sylow { field, q, height, cofactor, generator }
    }

    fn q_to(&self, k: usize) -> BigInt {
        Integers.pow(&self.q, k as u64)
    }

    /// A primitive root of unity of order q^k.
    fn root_of_unity(&self, k: usize) -> K::Element {
        pow(self.field, &self.generator, &self.q_to(self.height - k))
    }

    /// A root of degree q^k of an element that has one.
    fn root(&self, a: &K::Element, k: usize) -> K::Element {
        let (field, degree) = (self.field, self.q_to(k));
        let rough =
            pow(field, a, &kernel::inverse_mod(&degree, &self.cofactor).unwrap_or_default());
        let defect = field.divide(a, &pow(field, &rough, &degree)).unwrap_or_else(|| field.one());
        field.mul(&rough, &pow(field, &self.generator, &(self.logarithm(defect) / degree)))
    }

    /// The exponent of the generator that gives `a`, a digit at a time (Pohlig and Hellman).
    fn logarithm(&self, mut a: K::Element) -> BigInt {
        let (field, unity) = (self.field, self.root_of_unity(1));
        let mut inverse = field.inverse(&self.generator).unwrap_or_else(|| field.one());
        let (mut logarithm, mut place) = (BigInt::ZERO, BigInt::one());
        for lower in (0..self.height).rev() {
            if field.is_one(&a) {
                break;
            }
            let digit = self.digit(&unity, pow(field, &a, &self.q_to(lower)));
            a = field.mul(&a, &pow(field, &inverse, &digit.into()));
            inverse = pow(field, &inverse, &self.q);
            logarithm += &place * digit;
            place *= &self.q;
        }
        logarithm
    }

    /// The logarithm in the group of order q, by Shanks's baby steps and giant steps.
    fn digit(&self, unity: &K::Element, a: K::Element) -> u64 {
        let field = self.field;
        if field.is_one(&a) {
            return 0;
        }
        let q = self.q.to_u64().unwrap_or(1);
        let stride = q.isqrt() + 1;
        let walk = |start: K::Element, by: K::Element| {
            let next = move |a: &K::Element| {
                budget::spend(PRODUCT_COST);
                Some(field.mul(a, &by))
            };
            std::iter::successors(Some(start), next).zip(0..stride)
        };
        let mut babies: Vec<_> = walk(field.one(), unity.clone()).collect();
        order::sort_by(&mut babies, &|a, b| field.compare(&a.0, &b.0));
        let found = |(giant, i): (K::Element, u64)| {
            let place = babies.binary_search_by(|baby| field.compare(&baby.0, &giant)).ok()?;
            Some((i * stride + babies[place].1) % q)
        };
        walk(a, field.pow(unity, q - stride % q)).find_map(found).unwrap_or(0)
    }
}
