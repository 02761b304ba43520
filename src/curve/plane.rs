//! Polynomials in two variables, term by term.

use super::Plane;
use crate::algebra::poly::{Poly, PolyRing};
use crate::algebra::ring::Ring;
use crate::budget;

/// The terms other than zero, each with the exponents of the inner and the outer variable.
pub fn terms<K: Ring>(f: &Plane<K>) -> impl Iterator<Item = ([usize; 2], &K::Element)> {
    let rows = f.coefficients().iter().enumerate();
    let all = rows
        .flat_map(|(j, row)| row.coefficients().iter().enumerate().map(move |(i, c)| ([i, j], c)));
    all.filter(|(_, c)| !f.ring().base().is_zero(c))
}

/// The sum of such terms.
pub fn sum<K: Ring>(
    ring: &PolyRing<K>,
    terms: impl Iterator<Item = ([usize; 2], K::Element)>,
) -> Plane<K> {
    let (field, mut rows) = (ring.base(), Vec::<Vec<K::Element>>::new());
    for ([i, j], c) in terms {
        budget::spend(4);
        rows.resize(rows.len().max(j + 1), Vec::new());
        let row = &mut rows[j];
        row.resize_with(row.len().max(i + 1), || field.zero());
        row[i] = field.add(&row[i], &c);
    }
    Poly::trusted(
        ring.clone(),
        rows.into_iter().map(|row| Poly::trusted(field.clone(), row)).collect(),
    )
}

pub fn total_degree<K: Ring>(f: &Plane<K>) -> usize {
    terms(f).map(|([i, j], _)| i + j).max().unwrap_or(0)
}

/// The polynomial with a added to the inner variable, and b to the outer.
pub fn translated<K: Ring>(f: &Plane<K>, [a, b]: [&K::Element; 2]) -> Plane<K> {
    fn moved<R: Ring>(f: &Poly<R>, by: &R::Element) -> Poly<R> {
        if f.ring().is_zero(by) {
            f.clone()
        } else {
            f.compose(&f.with(vec![by.clone(), f.ring().one()]))
        }
    }
    moved(
        &f.image(f.ring().clone(), |row| moved(row, a)),
        &Poly::constant(f.ring().base().clone(), b.clone()),
    )
}
