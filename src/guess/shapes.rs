//! Searching the shapes of an equation, over one field.

use crate::algebra::poly::Poly;
use crate::algebra::ring::Ring;
use crate::budget;
use crate::engine::relation::{hermite, minimal};
use crate::error::{Result, error};
use crate::order;

/// The most series in one relation.
const MOST_SERIES: usize = 24;
/// So many candidates of one kind are checked against all the terms.
const MOST_CANDIDATES: usize = 4;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Rational,
    Algebraic,
    Holonomic,
}

/// What is known of the weights of a relation before their values are.
#[derive(Clone, PartialEq)]
pub struct Pattern {
    /// `None` for a weight that is zero.
    pub degrees: Vec<Option<usize>>,
    /// The greatest distance between two successive terms of one weight.
    pub gap: usize,
    /// So many first terms leave no other relation of these degrees.
    pub used: usize,
}

impl Pattern {
    /// The coefficients, less one for the scale, if only one in each `stride` can occur.
    pub fn unknowns(&self, stride: usize) -> usize {
        self.degrees
            .iter()
            .flatten()
            .map(|degree| degree / stride + 1)
            .sum::<usize>()
            .saturating_sub(1)
    }
}

/// Polynomials with which the [`series`] add up to zero, as far as they are known.
pub struct Candidate<R: Ring> {
    pub weights: Vec<Poly<R>>,
    pub pattern: Pattern,
}

impl<R: Ring> Candidate<R> {
    pub fn new(weights: Vec<Poly<R>>) -> Candidate<R> {
        let gap = weights.iter().flat_map(steps).max().unwrap_or(0);
        let mut pattern =
            Pattern { degrees: weights.iter().map(Poly::degree).collect(), gap, used: 0 };
        pattern.used = pattern.unknowns(1);
        Candidate { weights, pattern }
    }

    /// The same with the terms that really fix it, which are more if the first ones follow a simpler rule. `None`
    /// unless that still fits.
    fn settled(
        mut self,
        series: &[Poly<R>],
        fits: &dyn Fn(&Pattern) -> bool,
    ) -> Result<Option<Candidate<R>>> {
        while fits(&self.pattern) {
            if hermite::dimension(series, &self.pattern.degrees, self.pattern.used)? == 1 {
                return Ok(Some(self));
            }
            self.pattern.used += 1 + (self.pattern.used - self.unknowns()) / 2;
        }
        Ok(None)
    }

    pub fn unknowns(&self) -> usize {
        self.pattern.unknowns(1)
    }
}

/// The distances between successive terms.
pub fn steps<R: Ring>(f: &Poly<R>) -> Vec<usize> {
    let exponents: Vec<_> =
        (0..f.len()).filter(|&n| !f.ring().is_zero(&f.coefficients()[n])).collect();
    exponents.windows(2).map(|pair| pair[1] - pair[0]).collect()
}

/// So many series that an equation relates: 1, and then the powers of f, or its terms times the powers of their index.
/// That index starts at `first`.
pub fn series<R: Ring>(
    kind: Kind,
    f: &Poly<R>,
    many: usize,
    length: usize,
    first: usize,
) -> Vec<Poly<R>> {
    if kind != Kind::Holonomic {
        return minimal::powers(f, many, length);
    }
    let ring = f.ring();
    let next = |g: &Poly<R>| {
        Some(
            g.with(
                g.coefficients()
                    .iter()
                    .zip(first as i64..)
                    .map(|(c, n)| ring.mul(c, &ring.int(n)))
                    .collect(),
            ),
        )
    };
    std::iter::once(Poly::one(ring.clone()))
        .chain(std::iter::successors(Some(f.truncate(length)), next))
        .take(many)
        .collect()
}

/// The Padé approximant with the fewest coefficients, from all that Euclid's algorithm meets.
fn fraction<R: Ring>(f: &Poly<R>, length: usize) -> Result<Candidate<R>> {
    let (ring, one) = (f.ring(), Poly::one(f.ring().clone()));
    let (mut earlier, mut latest) =
        ([one.shift(length), f.with(Vec::new())], [f.clone(), one.clone()]);
    let mut best = Candidate::new(vec![-f, one]);
    while !latest[0].is_zero() {
        budget::poll()?;
        let (quotient, rest) = earlier[0].div_rem(&latest[0]).ok_or_else(|| {
            error!(Domain, "guessing needs Z or a field, and {} is neither", ring.name())
        })?;
        let next = [rest, &earlier[1] - quotient * &latest[1]];
        let scale = if next[0].is_zero() { ring.one() } else { next[0].leading() };
        earlier =
            std::mem::replace(&mut latest, next.map(|part| part.unscale(&scale).unwrap_or(part)));
        if latest[0].len() + latest[1].deg() < best.unknowns()
            && !ring.is_zero(&latest[1].coefficient(0))
        {
            best = Candidate::new(vec![-&latest[0], latest[1].clone()]);
        }
    }
    Ok(best)
}

/// The most promising relations for the first terms of f, the smallest first. `fits` says whether a pattern
/// leaves enough to spare.
#[inline(never)]
pub fn candidates<R: Ring>(
    kind: Kind,
    f: &Poly<R>,
    length: usize,
    first: usize,
    fits: &dyn Fn(&Pattern) -> bool,
) -> Result<Vec<Candidate<R>>> {
    if kind == Kind::Rational {
        return Ok(Some(fraction(f, length)?)
            .into_iter()
            .filter(|found| fits(&found.pattern))
            .collect());
    }
    let (all, mut found) =
        (series(kind, f, MOST_SERIES, length, first), Vec::<Candidate<R>>::new());
    for many in 3..=MOST_SERIES {
        // An equation with more series has more unknowns than the best so far, or is a multiple of it.
        if many + 2 > length
            || found.iter().any(|best| kind == Kind::Algebraic || best.unknowns() < 2 * many)
        {
            break;
        }
        // A recurrence is also sought without the exceptions at its start that the series 1 allows.
        for skipped in 0..=usize::from(kind == Kind::Holonomic) {
            for (_, weights) in hermite::basis(&all[skipped..many], &vec![0; many], length)? {
                let candidate =
                    Candidate::new([vec![f.with(Vec::new()); skipped], weights].concat());
                let is_alike = |other: &Candidate<R>| {
                    other.unknowns() == candidate.unknowns() && other.weights.len() == many
                };
                if !candidate.weights[many - 1].is_zero() && !found.iter().any(is_alike) {
                    found.extend(candidate.settled(&all, fits)?);
                }
            }
        }
    }
    order::sort_by_key(&mut found, Candidate::unknowns);
    found.truncate(MOST_CANDIDATES);
    Ok(found)
}
