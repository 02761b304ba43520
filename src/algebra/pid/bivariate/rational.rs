//! Factors and gcds in Q[t][x], on integer coefficients and through a value of t.
//!
//! An irreducible factor at t = a is lifted in powers of t - a, modulo one prime after another. If that gives a
//! divisor, the divisor is irreducible. By Hilbert's irreducibility theorem, at most points every factor does.

use crate::algebra::field::{BaseField, Field};
use crate::algebra::pid::bezout::Bezout;
use crate::algebra::poly::{Poly, PolyRing, balanced_digits, value_at};
use crate::algebra::ring::primes::is_word_prime;
use crate::algebra::ring::rationals::clear_denominators;
use crate::algebra::ring::{Integers, Internal, Ring, Ufd, Zmod};
use crate::budget;
use crate::error::Result;
use crate::random::Random;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

pub type Plane = Poly<PolyRing<Integers>>;
/// The coefficients of the powers of one variable.
type Rows = Vec<Poly<Zmod>>;

/// Coefficients that are so many bits short of their modulus are most likely final, and worth a division.
const SPARE_BITS: u64 = 12;
/// The first point for a gcd has so many bits more than the coefficients.
const POINT_BITS: u64 = 16;
/// Factors are lifted modulo the primes just below this.
const PRIME_BOUND: u64 = 1 << 61;

/// The polynomial without its denominators, if the field is Q.
pub fn cleared<K: Field>(f: &Poly<PolyRing<K>>) -> Option<Plane> {
    let field = f.ring().base();
    let tower = Some(field).filter(|field| field.characteristic().is_zero())?.tower();
    let fraction = |c: &K::Element| {
        let (prime, c) = (tower.prime_field(), field.to_tower(c));
        let (above, below) = prime.ratio(&prime.of_tower(&c), Internal);
        BigRational::new_raw(above, below)
    };
    let all = (tower.degree() == 1)
        .then(|| f.coefficients().iter().flat_map(Poly::coefficients).map(fraction))?;
    let mut all = clear_denominators(&all.collect::<Vec<_>>()).0.into_iter();
    Some(f.image(PolyRing::new(Integers, "t"), |c| {
        Poly::trusted(Integers, all.by_ref().take(c.len()).collect())
    }))
}

/// The polynomial with coefficients in another ring.
pub fn over<K: Ring>(ring: &PolyRing<K>, f: &Plane) -> Poly<PolyRing<K>> {
    f.image(ring.clone(), |c| c.image(ring.base().clone(), |n| ring.base().integer(n)))
}

fn height(f: &Plane) -> u64 {
    f.coefficients().iter().flat_map(Poly::coefficients).map(BigInt::bits).max().unwrap_or(0)
}

/// A polynomial that is not zero, over its content in Z[t].
fn primitive(f: Plane) -> Result<Plane> {
    let mut content = f.leading();
    for c in f.coefficients() {
        if c.divide_exactly(&content).is_none() {
            content = content.gcd(c)?;
        }
    }
    Ok(f.unscale(&content).unwrap_or(f))
}

/// The primitive gcd of two polynomials that are not zero, from its value at a large power of two.
///
/// Where `a` keeps its degree, the gcd of the values has no lower degree than the gcd. So a common divisor of that
/// degree is the gcd; and every large enough point gives one.
pub fn gcd(a: &Plane, b: &Plane) -> Result<Plane> {
    let mut width = height(a) + POINT_BITS;
    loop {
        budget::poll()?;
        let [u, v] = [a, b].map(|f| f.image(Integers, |c| value_at(c.coefficients(), width)));
        let common = Integers.polynomial_gcd(&u, &v)?;
        let scaled = common.scale(&(u.leading() / common.leading()));
        let candidate =
            primitive(scaled.image(a.ring().clone(), |c| balanced_digits(c.clone(), width)))?;
        if b.divide_exactly(&candidate).is_some() && a.divide_exactly(&candidate).is_some() {
            return Ok(candidate);
        }
        width *= 2;
    }
}

/// The irreducible factors of a squarefree polynomial.
pub fn split(f: Plane) -> Result<Vec<Plane>> {
    let (mut rest, mut factors, mut random) = (primitive(f)?, Vec::new(), Random::new(0));
    let mut reach = 1;
    loop {
        budget::poll()?;
        // The points spread out, so that no polynomial is special at many of them.
        reach += 1;
        let point = random.bits(reach) + 2;
        let image = rest.image(Integers, |c| c.evaluate(&point));
        if image.len() < rest.len() || !matches!(image.squarefree_parts()?[..], [(_, 1)]) {
            continue;
        }
        let mut pieces = image.irreducible_parts()?;
        crate::order::sort_by_key(&mut pieces, |(piece, _)| piece.deg());
        for (piece, _) in pieces {
            if piece.deg() == rest.deg() {
                factors.push(rest);
                return Ok(factors);
            }
            let Some([factor, cofactor]) = factor_over(&rest, &point, &piece)? else { break };
            factors.push(factor);
            rest = cofactor;
        }
    }
}

/// The factor that is a multiple of `piece` at the point, and its cofactor; `None` if there is none. A piece that belongs to no
/// factor lifts to one modulo finitely many primes only.
fn factor_over(f: &Plane, point: &BigInt, piece: &Poly<Integers>) -> Result<Option<[Plane; 2]>> {
    let (mut known, mut modulus) = (Poly::zero(f.ring().clone()), BigInt::from(1));
    for p in (0..PRIME_BOUND).rev().filter(|&p| is_word_prime(p)) {
        let field = Zmod::new(p)?;
        let (ring, point) = (PolyRing::new(field, "t"), field.integer(point));
        let rows = |f: &Poly<PolyRing<Zmod>>| {
            f.image(ring.clone(), |c| shifted(c, point)).transpose("x").into_coefficients()
        };
        let (image, piece) = (over(&ring, f), piece.image(field, |c| field.integer(c)).monic());
        let (leading, scaled) =
            (shifted(&image.leading(), point), rows(&image.scale(&image.leading())));
        let keeps_degree = scaled.first().is_some_and(|first| first.len() == f.len());
        let Some(bezout) = keeps_degree.then(|| Bezout::of_factor(&scaled[0], piece)).flatten()
        else {
            continue;
        };
        let Some(found) = lift(&scaled, &leading, &bezout) else { return Ok(None) };
        let found = Poly::trusted(ring.clone(), found).transpose("t");
        let change =
            found.image(ring.clone(), |c| shifted(c, field.neg(&point))) - over(&ring, &known);
        let inverse = field.inverse(&field.integer(&modulus)).expect("the primes differ");
        let step = |c: &u64| {
            &modulus * (field.add(&field.mul(c, &inverse), &(p / 2)) as i64 - p as i64 / 2)
        };
        known += change.image(f.ring().clone(), |c| c.image(Integers, step));
        modulus *= p;
        if height(&known) + SPARE_BITS < modulus.bits() {
            let factor = primitive(known.clone())?;
            if let Some(cofactor) = f.divide_exactly(&factor) {
                return Ok(Some([factor, cofactor]));
            }
        }
    }
    unreachable!("no coefficient needs all the primes")
}

/// f(t + by).
fn shifted(f: &Poly<Zmod>, by: u64) -> Poly<Zmod> {
    let (m, mut all) = (f.ring().0, f.coefficients().to_vec());
    for low in 1..all.len() {
        budget::spend(all.len());
        (low..all.len()).rev().for_each(|k| all[k - 1] = m.add(all[k - 1], m.mul(all[k], by)));
    }
    f.with(all)
}

/// Given the coefficients of the powers of t in `leading` times a polynomial that `leading` leads: those of the factor that
/// continues the first of `bezout`, where both factors have that leading coefficient. `None` if it is no polynomial in t.
fn lift(rows: &[Poly<Zmod>], leading: &Poly<Zmod>, bezout: &Bezout) -> Option<Rows> {
    let (ring, [g, h]) = (PolyRing::new(*leading.ring(), "x"), bezout.factors());
    let (degrees, first) = ([g.deg(), h.deg()], leading.coefficient(0));
    let over_first = ring.base().inverse(&first)?;
    let (mut factors, mut heights) = ([vec![g.scale(&first)], vec![h.scale(&over_first)]], [0, 0]);
    for (k, row) in rows.iter().enumerate().skip(1) {
        for (factor, degree) in factors.iter_mut().zip(degrees) {
            factor.push(row.with(vec![leading.coefficient(k)]).shift(degree));
        }
        let [u, v] = bezout.solve(row - ring.dot(factors[0].iter().zip(factors[1].iter().rev())));
        for (side, change) in [u.scale(&first), v.scale(&over_first)].into_iter().enumerate() {
            factors[side][k] += change;
            heights[side] = if factors[side][k].is_zero() { heights[side] } else { k };
        }
        // The product must have no more rows than are compared.
        if heights[0] + heights[1] >= rows.len() {
            return None;
        }
    }
    factors.into_iter().next()
}
