//! Guessing over Q: the shape is found modulo one prime, and the coefficients by Chinese remaindering and rational
//! reconstruction from as many as they need.

use super::shapes::{self, Candidate, Kind, Pattern};
use crate::algebra::poly::Poly;
use crate::algebra::poly::content::without_scalar;
use crate::algebra::ring::{Rationals, Ring, Zmod, primes, rationals};
use crate::engine::relation::hermite;
use crate::error::Result;
use crate::kernel;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{One, Zero};

/// A reconstruction counts if it leaves so many bits of the modulus unused.
const MARGIN: u64 = 24;
/// Terms that each further prime is given, beyond those that fix the relation.
const EXTRA_TERMS: usize = 16;

/// The terms modulo each prime below 2^62 that divides neither a denominator nor the first.
fn images(terms: &[BigRational]) -> impl Iterator<Item = Poly<Zmod>> {
    (0..1u64 << 62).rev().filter(|&n| primes::is_word_prime(n)).filter_map(move |p| {
        let field = Zmod::new(p).ok()?;
        let residues: Vec<_> = terms
            .iter()
            .map(|c| field.divide(&field.integer(c.numer()), &field.integer(c.denom())))
            .collect::<Option<_>>()?;
        (residues[0] != 0 || terms[0].is_zero()).then(|| Poly::trusted(field, residues))
    })
}

/// The fractions with these residues, if they are all small. They share most of their denominator.
fn reconstructed(residues: &[BigInt], modulus: &BigInt) -> Option<Vec<BigRational>> {
    let mut denominator = BigInt::one();
    let fraction = |residue: &BigInt| {
        let [above, below] = kernel::short_vector(
            &kernel::div_floor(&kernel::mul(residue, &denominator), modulus).1,
            modulus,
        );
        denominator *= &below;
        (!below.is_zero() && above.bits() + denominator.bits() + MARGIN <= modulus.bits())
            .then(|| rationals::fraction(above, &denominator))
    };
    residues.iter().map(fraction).collect()
}

/// The series that a relation is among, given the image of the terms.
type Related<'a> = &'a dyn Fn(&Poly<Zmod>) -> Vec<Poly<Zmod>>;

/// The relation over Q that has the degrees of this one, and holds for so many terms.
fn lifted(
    terms: &[BigRational],
    series: Related<'_>,
    length: usize,
    shape: &Candidate<Zmod>,
) -> Result<Option<Candidate<Rationals>>> {
    let degrees = &shape.pattern.degrees;
    // By Cramer's rule, the coefficients are quotients of determinants of this many bits at most.
    let entry = terms.iter().map(|c| c.denom().bits()).sum::<u64>()
        + terms.iter().map(|c| c.numer().bits()).max().unwrap_or(0)
        + 32;
    let most_bits = 2 * entry * (degrees.len() * length) as u64;
    let (mut residues, mut modulus, mut tried) =
        (vec![BigInt::ZERO; shape.unknowns() + 1], BigInt::one(), 0);
    for (f, count) in images(terms).zip(1..=most_bits / 61 + 4) {
        let field = *f.ring();
        let Some(weights) = hermite::within(&series(&f), degrees, length)? else { break };
        // A prime at which a leading coefficient vanishes is skipped.
        if !weights.iter().map(Poly::degree).eq(degrees.iter().copied()) {
            continue;
        }
        let flat: Vec<u64> = weights.iter().flat_map(Poly::coefficients).copied().collect();
        let Some((scale, step)) =
            field.inverse(&flat[shape.unknowns()]).zip(field.inverse(&field.integer(&modulus)))
        else {
            continue;
        };
        for (residue, c) in residues.iter_mut().zip(flat) {
            *residue += &modulus
                * field.mul(&field.sub(&field.mul(&c, &scale), &field.integer(residue)), &step);
        }
        modulus *= field.modulus();
        if 4 * count < 5 * tried {
            continue;
        }
        tried = count;
        if let Some(all) = reconstructed(&residues, &modulus) {
            let mut all = all.into_iter();
            let mut weights: Vec<_> = weights
                .iter()
                .map(|c| Poly::trusted(Rationals, all.by_ref().take(c.len()).collect()))
                .collect();
            without_scalar(&mut weights.iter_mut().collect::<Vec<_>>());
            return Ok(Some(Candidate { weights, pattern: shape.pattern.clone() }));
        }
    }
    Ok(None)
}

/// As [`shapes::candidates`], with integer coefficients. There is at least one term.
pub fn candidates(
    kind: Kind,
    terms: &[BigRational],
    length: usize,
    first: usize,
    fits: &dyn Fn(&Pattern) -> bool,
) -> Result<Vec<Candidate<Rationals>>> {
    let Some(image) = images(terms).next() else { return Ok(Vec::new()) };
    let shapes = shapes::candidates(kind, &image, length, first, fits)?;
    let lift = |shape: &Candidate<Zmod>| {
        let (many, length) = (shape.weights.len(), length.min(shape.pattern.used + EXTRA_TERMS));
        let series = |f: &Poly<Zmod>| shapes::series(kind, f, many, length, first);
        lifted(&terms[..length.min(terms.len())], &series, length, shape)
    };
    shapes.iter().filter_map(|shape| lift(shape).transpose()).collect()
}

/// What is likely the least Hermite–Padé approximant of some series, of which so many terms each are in one list.
pub fn approximant(
    terms: &[BigRational],
    degrees: &[usize],
    count: usize,
) -> Result<Option<Vec<Poly<Rationals>>>> {
    let series = |all: &Poly<Zmod>| {
        Vec::from_iter((0..degrees.len()).map(|place| all.tail(place * count).truncate(count)))
    };
    let bounds = Vec::from_iter(degrees.iter().copied().map(Some));
    let Some(image) = images(terms).next() else { return Ok(None) };
    let Some(weights) = hermite::within(&series(&image), &bounds, count)? else { return Ok(None) };
    Ok(lifted(terms, &series, count, &Candidate::new(weights))?.map(|found| found.weights))
}
