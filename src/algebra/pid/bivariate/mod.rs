//! Factors and gcds in K[t][x]. Unless K is Q, factor over the completion at a prime t - a, then try the subsets.

mod rational;

use super::Completion;
use crate::algebra::field::Field;
use crate::algebra::poly::{self, Poly, PolyRing};
use crate::algebra::ring::Ring;
use crate::budget;
use crate::error::Result;
use crate::local;

/// The polynomial with an integer in place of t.
fn specialise<K: Field>(f: &Poly<PolyRing<K>>, point: i64) -> Poly<K> {
    let field = f.ring().base();
    f.image(field.clone(), |c| c.evaluate(&field.int(point)))
}

/// The primitive gcd.
pub fn gcd<K: Field>(
    ring: &PolyRing<K>,
    a: &Poly<PolyRing<K>>,
    b: &Poly<PolyRing<K>>,
) -> Result<Poly<PolyRing<K>>> {
    for point in [1, -1, 2] {
        let [u, v] = [a, b].map(|f| specialise(f, point));
        if u.len() == a.len() && ring.base().polynomial_gcd(&u, &v)?.len() == 1 {
            return Ok(Poly::one(ring.clone()));
        }
    }
    match [a, b].map(|f| rational::cleared(f).filter(|f| !f.is_zero())) {
        [Some(a), Some(b)] => rational::over(ring, &rational::gcd(&a, &b)?).primitive_part(),
        _ => poly::subresultant_gcd(a, b),
    }
}

/// The irreducible factors of a squarefree polynomial.
pub fn split<K: Field>(f: &Poly<PolyRing<K>>) -> Result<Vec<Poly<PolyRing<K>>>> {
    match rational::cleared(f) {
        Some(cleared) => rational::split(cleared)?
            .iter()
            .map(|g| rational::over(f.ring(), g).primitive_part())
            .collect(),
        None => split_by_subsets(&f.primitive_part()?),
    }
}

/// The same for a primitive one.
fn split_by_subsets<K: Field>(f: &Poly<PolyRing<K>>) -> Result<Vec<Poly<PolyRing<K>>>> {
    let ring = f.ring();
    // Any point will do, but one with few simple factors is quickest.
    let mut best = (usize::MAX, 0);
    for point in [0, 1, -1, 2, -2, 3, -3] {
        let image = specialise(f, point);
        if image.len() == f.len() && matches!(image.squarefree_parts()?[..], [(_, 1)]) {
            best = best.min((image.irreducible_parts()?.len(), point));
        }
        if best.0 == 1 {
            return Ok(vec![f.clone()]);
        }
    }
    let completion =
        Completion::new(ring.clone(), Poly::from_integers(ring.base().clone(), [-best.1, 1]))?;
    // leading(f) g / leading(g) has no higher degree in t than f, for any factor g.
    let digits = f.coefficients().iter().map(Poly::len).max().unwrap_or(1);
    let modular = completion.modulo(digits);
    let mut pieces = Vec::new();
    for factor in local::factor(f, &completion)?.factors() {
        let (primitive, shift) = factor.primitive(digits)?;
        pieces.push((modular.reduce_poly(&primitive), shift));
    }
    let (mut rest, mut factors, mut chosen) = (f.clone(), Vec::new(), vec![0]);
    while 2 * chosen.len() <= pieces.len() {
        budget::poll()?;
        let shift = chosen.iter().map(|&i| pieces[i].1).sum();
        let leading = Poly::constant(
            modular.clone(),
            modular.reduce(completion.lower(rest.leading(), shift)),
        );
        let constant = chosen
            .iter()
            .fold(leading.coefficient(0), |c, &i| modular.mul(&c, &pieces[i].0.coefficient(0)));
        let plausible = constant.is_zero()
            || ring.divide(&(rest.leading() * rest.coefficient(0)), &constant).is_some();
        if plausible {
            let product = chosen.iter().fold(leading, |product, &i| product * &pieces[i].0);
            let candidate = product.over(ring.clone()).primitive_part()?;
            if let Some(quotient) = rest.divide_exactly(&candidate) {
                chosen.iter().rev().for_each(|&i| drop(pieces.remove(i)));
                (rest, chosen) = (quotient, (0..chosen.len()).collect());
                factors.push(candidate);
                continue;
            }
        }
        next_subset(&mut chosen, pieces.len());
    }
    factors.push(rest);
    Ok(factors)
}

/// The next subset of 0..n of the same size, or else the first that is one larger.
fn next_subset(chosen: &mut Vec<usize>, n: usize) {
    let size = chosen.len();
    match (0..size).rev().find(|&i| chosen[i] + size - i < n) {
        Some(i) => {
            let first = chosen[i] + 1;
            chosen.splice(i.., first..first + size - i);
        }
        None => *chosen = (0..=size).collect(),
    }
}
