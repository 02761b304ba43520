//! The factors of a polynomial over K\[t\], modulo a prime where it keeps its degree and is squarefree.
//!
//! The other primes divide its leading coefficient or its discriminant. If it is separable, they are finitely many. Over a
//! small field they may include every t - a, so primes of higher degree are tried next.

use crate::algebra::field::Field;
use crate::algebra::pid::Completion;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use crate::random::Random;

/// So many values of t are compared, as fewer factors are less to lift.
const SMALL_POINTS: usize = 4;
/// So many random polynomials of each degree are asked for their primes.
const TRIALS_PER_DEGREE: usize = 3;

/// A prime of good reduction, with the factors there.
pub struct Reduction<K: Field> {
    pub place: Completion<PolyRing<K>>,
    /// They are monic. Modulo the prime they are irreducible and distinct.
    pub factors: Vec<Poly<PolyRing<K>>>,
}

impl<K: Field> Reduction<K> {
    /// The one with the fewest factors among the first few primes t - a, if any of those is good.
    pub fn at_small_point(f: &Poly<PolyRing<K>>) -> Result<Option<Reduction<K>>> {
        let mut best: Option<Reduction<K>> = None;
        for prime in linear_primes(f.ring().base()).take(SMALL_POINTS) {
            let Some(next) = Reduction::modulo(f, prime)? else { continue };
            if next.factors.len() == 1 {
                return Ok(Some(next));
            }
            if best.as_ref().is_none_or(|best| next.factors.len() < best.factors.len()) {
                best = Some(next);
            }
        }
        Ok(best)
    }

    /// The first that is found beyond those primes.
    pub fn of_separable(f: &Poly<PolyRing<K>>) -> Result<Reduction<K>> {
        let field = f.ring().base();
        for prime in linear_primes(field).skip(SMALL_POINTS) {
            if let Some(reduction) = Reduction::modulo(f, prime)? {
                return Ok(reduction);
            }
        }
        let (mut random, mut trials) = (Random::new(0), 0);
        loop {
            let multiple = random_monic(field, 1 + trials / TRIALS_PER_DEGREE, &mut random);
            for (prime, _) in multiple.irreducible_parts()? {
                if let Some(reduction) = Reduction::modulo(f, prime.monic())? {
                    return Ok(reduction);
                }
            }
            trials += 1;
        }
    }

    /// `None` if the prime is bad.
    fn modulo(f: &Poly<PolyRing<K>>, prime: Poly<K>) -> Result<Option<Reduction<K>>> {
        budget::poll()?;
        let place = Completion::new(f.ring().clone(), prime)?;
        let image = place.residual(f);
        if image.len() < f.len() || !matches!(image.squarefree_parts()?[..], [(_, 1)]) {
            return Ok(None);
        }
        let parts = image.irreducible_parts()?;
        let factors = parts.iter().map(|(part, _)| place.lift_residual(&part.monic())).collect();
        Ok(Some(Reduction { place, factors }))
    }
}

/// The primes t - a for a = 0, 1, -1, 2, -2, ..., until they repeat.
fn linear_primes<K: Field>(field: &K) -> impl Iterator<Item = Poly<K>> {
    let count = i64::try_from(field.characteristic()).ok().filter(|&p| p > 0).unwrap_or(i64::MAX);
    let points = (0..count).map(|k| if k % 2 == 1 { (k + 1) / 2 } else { -k / 2 });
    points.map(|a| Poly::from_integers(field.clone(), [-a, 1]))
}

/// A monic polynomial over a finite field whose characteristic fits a word.
fn random_monic<K: Field>(field: &K, degree: usize, random: &mut Random) -> Poly<K> {
    let tower = field.tower();
    let coefficient = |_| {
        let coordinate = |_| tower.prime_field().integer(&random.word().into());
        field.of_tower(&tower.element((0..tower.degree()).map(coordinate)))
    };
    Poly::trusted(field.clone(), (0..degree).map(coefficient).chain([field.one()]).collect())
}
