//! Roots of any degree in a number field, one prime q of the degree at a time.
//!
//! For a small q, x^q - a is factored. A field of degree below q - 1 has no q-th root of unity, so
//! there is at most one root, and two searches take turns. One lifts the root modulo powers of a
//! prime and reads it as fractions. The other looks for a prime of degree one at which `a` is no
//! q-th power. By Chebotarev's theorem, one of them ends.

use super::{Algebraic, BaseField, Extension, Field};
use crate::algebra::poly::Poly;
use crate::algebra::ring::primes::is_word_prime;
use crate::algebra::ring::{BigZmod, Internal, PrimeField, Ring, power, primes};
use crate::error::Result;
use crate::order;
use crate::{budget, kernel, limit};
use num_bigint::BigInt;
use num_traits::{One, Zero};

/// Up to this prime, factoring is the quicker way.
const FACTORED_DEGREE: u64 = 13;
/// A candidate is checked to twice the digits that found it, and so many more.
const CHECKED_DIGITS: usize = 16;

/// Every `n`-th root of `a`, in the field's order. The characteristic is 0.
pub fn number_roots<K: BaseField>(
    field: &Extension<K>,
    a: &Algebraic<K>,
    n: u32,
) -> Result<Vec<Algebraic<K>>> {
    if n == 0 || field.is_zero(a) {
        return Ok((n > 0).then(|| field.zero()).into_iter().collect());
    }
    let mut roots = vec![a.clone()];
    for (q, count) in primes::factor(&n.into())? {
        let q = u64::try_from(q).unwrap_or(1);
        for _ in 0..count {
            let next = roots.iter().map(|a| budget::stoppable(|| of_prime_degree(field, a, q)));
            roots = next.collect::<Result<Vec<_>>>()?.concat();
        }
    }
    order::sort_by(&mut roots, &|a, b| field.compare(a, b));
    Ok(roots)
}

fn of_prime_degree<K: BaseField>(
    field: &Extension<K>,
    a: &Algebraic<K>,
    q: u64,
) -> Result<Vec<Algebraic<K>>> {
    if q <= FACTORED_DEGREE.max(field.degree() as u64 + 1) {
        let pure =
            Poly::one(field.clone()).shift(q as usize) - Poly::constant(field.clone(), a.clone());
        let linear = pure.irreducible_parts()?.into_iter().filter(|(factor, _)| factor.deg() == 1);
        return Ok(linear.map(|(factor, _)| field.neg(&factor.monic().coefficient(0))).collect());
    }
    let mut witnesses = (1..).map(|k| 2 * k * q + 1).filter(|&p| is_word_prime(p));
    let mut helpers = (101..).filter(|&p| is_word_prime(p));
    for effort in (3..).map(|k| 1usize << k) {
        budget::poll()?;
        for p in witnesses.by_ref().take(effort) {
            let residues = PrimeField::new(p)?;
            let image =
                embed(field, &residues)?.and_then(|roots| image(field, a, &residues, &roots));
            if image.is_some_and(|a| residues.pow(&a, (p - 1) / q) > BigInt::one()) {
                return Ok(Vec::new());
            }
        }
        if let Some(root) = helpers.find_map(|p| candidate(field, a, q, p, effort)).flatten() {
            limit::power(field, &root, q)?;
            if field.equal(&field.pow(&root, q), a) {
                return Ok(vec![root]);
            }
        }
    }
    Ok(Vec::new())
}

/// A rational coordinate modulo m, unless its denominator is in the way.
fn residue<K: BaseField, R: Ring>(prime: &K, c: &K::Element, ring: &R) -> Option<R::Element> {
    let (numerator, denominator) = prime.ratio(c, Internal);
    ring.divide(&ring.integer(&numerator), &ring.integer(&denominator))
}

/// A simple root modulo p of each defining polynomial, if there are such. By Hensel's lemma they
/// embed the field in Q_p.
fn embed<K: BaseField>(field: &Extension<K>, residues: &PrimeField) -> Result<Option<Vec<BigInt>>> {
    let mut roots = Vec::new();
    for (_, f) in field.defining_polynomials() {
        let images = f.coefficients().iter().map(|c| image(f.ring(), c, residues, &roots));
        let Some(images) = images.collect() else { return Ok(None) };
        let factors = Poly::trusted(residues.clone(), images).irreducible_parts()?;
        let simple = factors.iter().find(|(factor, count)| factor.deg() == 1 && *count == 1);
        let Some((factor, _)) = simple else { return Ok(None) };
        roots.push(residues.neg(&factor.monic().coefficient(0)));
    }
    Ok(Some(roots))
}

/// An element modulo p, given the images of the generators.
fn image<K: BaseField>(
    field: &Extension<K>,
    a: &Algebraic<K>,
    residues: &PrimeField,
    roots: &[BigInt],
) -> Option<BigInt> {
    let Some((top, (root, lower))) = field.top_polynomial().zip(roots.split_last()) else {
        return residue(field.prime_field(), &field.prime_field().of_tower(a), residues);
    };
    let parts = field.split(top.ring(), a);
    let images = parts.coefficients().iter().map(|c| image(top.ring(), c, residues, lower));
    Some(Poly::trusted(residues.clone(), images.collect::<Option<_>>()?).evaluate(root))
}

/// The span of the field's basis, modulo an integer that divides no denominator.
struct Reduced<'a, K: BaseField> {
    field: &'a Extension<K>,
    ring: BigZmod,
}

impl<'a, K: BaseField> Reduced<'a, K> {
    fn new(field: &'a Extension<K>, p: u64, digits: usize) -> Option<Reduced<'a, K>> {
        Some(Reduced { field, ring: BigZmod::new(kernel::pow(&p.into(), digits as u64)).ok()? })
    }

    fn coordinates(&self, a: &Algebraic<K>) -> Option<Vec<BigInt>> {
        a.coordinates().iter().map(|c| residue(self.field.prime_field(), c, &self.ring)).collect()
    }

    fn reduce(&self, a: &Algebraic<K>) -> Algebraic<K> {
        let coordinates = self.coordinates(a).unwrap_or_default();
        self.field.element(coordinates.iter().map(|c| self.field.prime_field().integer(c)))
    }

    /// a b^exponent.
    fn times_power(&self, a: &Algebraic<K>, b: &Algebraic<K>, exponent: &BigInt) -> Algebraic<K> {
        let mul = |a: &Algebraic<K>, b: &Algebraic<K>| self.reduce(&self.field.mul(a, b));
        mul(a, &power(b, exponent, mul))
    }
}

/// What the root must be if `digits` digits at p determine it; `None` if p does not serve.
fn candidate<K: BaseField>(
    field: &Extension<K>,
    a: &Algebraic<K>,
    q: u64,
    p: u64,
    digits: usize,
) -> Option<Option<Algebraic<K>>> {
    let (first, prime) = (Reduced::new(field, p, 1)?, field.prime_field());
    let polynomials = field.defining_polynomials();
    let mut given = polynomials.iter().flat_map(|(_, f)| f.coefficients()).chain([a]);
    given.try_for_each(|c| first.coordinates(c).map(drop))?;
    // Unless p ramifies, this is a multiple of the order of every unit modulo p.
    let order: BigInt =
        (1..=field.degree()).map(|f| kernel::pow(&p.into(), f as u64) - 1).product();
    let exponent = &order - kernel::inverse_mod(&q.into(), &order)?;
    let mut inverse = first.times_power(&field.one(), a, &exponent);
    if !field.is_one(&first.times_power(a, &inverse, &q.into())) || p == q {
        return None;
    }
    for k in 1..=digits.ilog2() {
        let ring = Reduced::new(field, p, 1 << k)?;
        let defect = field.sub(&field.one(), &ring.times_power(a, &inverse, &q.into()));
        let step = field.divide(&field.mul(&inverse, &defect), &field.integer(&q.into()))?;
        inverse = ring.reduce(&field.add(&inverse, &step));
    }
    let ring = Reduced::new(field, p, digits)?;
    let fraction = |c: &BigInt| {
        let [numerator, denominator] = kernel::short_vector(c, ring.ring.modulus());
        let is_integral = !(&denominator % p).is_zero();
        prime
            .divide(&prime.integer(&numerator), &prime.integer(&denominator))
            .filter(|_| is_integral)
    };
    let coordinates = ring.coordinates(&ring.times_power(a, &inverse, &(q - 1).into()))?;
    let root =
        coordinates.iter().map(fraction).collect::<Option<Vec<_>>>().map(|c| field.element(c));
    // The power of a wrong candidate could be huge, so it is first checked to many more digits.
    let finer = Reduced::new(field, p, 2 * digits + CHECKED_DIGITS)?;
    let fits = |root: &Algebraic<K>| {
        field.equal(&finer.times_power(&field.one(), root, &q.into()), &finer.reduce(a))
    };
    Some(root.filter(fits))
}
